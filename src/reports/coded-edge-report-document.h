// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <iosfwd>
#include <string>

namespace ns3::codededge
{

/// The values of `--format`.
enum class ReportFormat
{
    TEXT, ///< for reading
    JSON, ///< one line with all fields
    CSV   ///< a header, and a row for each candidate
};

/**
 * The results of a run, a search or one point of a study. docs/programs.md lists the fields.
 *
 * @code
 * Report report = monitor->GetReport();
 * double seconds = report.GetNumber("/seconds/mean");
 * report.Write("report.json");
 * @endcode
 */
class Report
{
  public:
    /// @param json one line of `--format=json` @throws Error if it is not a report's JSON
    explicit Report(std::string json);

    /// Writes the report, with the header of its table if it has one.
    void Print(std::ostream& os, ReportFormat format = ReportFormat::TEXT) const;

    /// @param path ends in .txt, .json, .jsonl or .csv, which selects the format
    /// @throws Error if the extension is unknown or the file cannot be written
    void Write(const std::string& path) const;

    /**
     * @param pointer a JSON pointer, such as "/latency/p95" or "/latency/ci95/0"
     * @return the field's value; NO_ESTIMATE (NaN) for null, and 1 or 0 for a boolean
     * @throws Error if there is no such field, or it has another type
     */
    double GetNumber(const std::string& pointer) const;

  private:
    std::string m_json;
};

} // namespace ns3::codededge
