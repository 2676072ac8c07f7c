// SPDX-License-Identifier: GPL-2.0-only

// Prints a report from its JSON document alone. The document may be a stored line of any release.
// A malformed one causes a std::exception.

#pragma once

#include "ns3/coded-edge-report-csv.h"
#include "ns3/coded-edge-report-document.h"
#include "ns3/coded-edge-report-json.h"

#include <span>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// Without a header. In text, a line of run's study gives a table row for each candidate.
std::string FormatReport(const Json& report, ReportFormat format);

/**
 * The lines for standard error.
 * @param report of run or optimize, or a line of a study
 * @param format in which the report was printed; what its text already says is not repeated
 * @param program starts each line
 */
std::string FormatWarnings(const Json& report,
                           ReportFormat format = ReportFormat::JSON,
                           const std::string& program = "coded-edge-run");

/// Formats a sequence of reports, and puts a header before each one whose header is new.
class ReportFormatter
{
  public:
    /// @param hasHeaders false for all shards but the first, whose outputs are concatenated
    explicit ReportFormatter(ReportFormat format, bool hasHeaders = true);

    /// For merged `lines`: CSV has the union of their columns, and run's text is always a table.
    ReportFormatter(ReportFormat format, std::span<const Json> lines);

    std::string Format(const Json& report);

  private:
    ReportFormat m_format;
    bool m_hasHeaders = true;
    std::vector<CsvColumn> m_mergedColumns; ///< empty unless lines are merged
    std::string m_lastHeader;
};

} // namespace ns3::codededge
