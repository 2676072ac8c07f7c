// SPDX-License-Identifier: GPL-2.0-only

// Reads a line of a study: a report with "study", and perhaps "sweep" and "differences".

#pragma once

#include "ns3/coded-edge-json.h"

#include <string>
#include <vector>

namespace ns3::codededge
{

/// Whether the line has swept settings or several candidates.
bool IsStudyLine(const Json& line);

/// The report of each candidate, with its label in "file" and its entry of "differences" in
/// "difference". A line without "differences" is its only candidate.
std::vector<Json> ListCandidateReports(const Json& line);

/// The value that one swept setting has in a line.
struct SweptValue
{
    std::string name;
    Json value; ///< a number or a string
    std::string unit;

    /// Such as "20Mbps".
    std::string Format() const;
};

/// Slowest axis first.
std::vector<SweptValue> ListSweptValues(const Json& line);

/// Such as "gamma = 1" and "uplink = 20Mbps".
std::vector<std::string> FormatSweptValues(const Json& line, const std::string& excludedName = "");

/// Whether a report's times can be shown in normalized units beside those of other points.
bool HasDefaultTimeUnit(const Json& report);

/// The JSON pointer to the value that a report's search minimized.
std::string GetObjectivePointer(const Json& report);

/// The best design of the paper's family among the "comparisons" of a report of optimize.
const Json& GetPaperComparison(const Json& report);

} // namespace ns3::codededge
