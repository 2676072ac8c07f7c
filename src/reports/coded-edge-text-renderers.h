// SPDX-License-Identifier: GPL-2.0-only

// Renders each kind of JSON report as text.

#pragma once

#include "ns3/coded-edge-json.h"

#include <string>
#include <vector>

namespace ns3::codededge
{

/// The text of a report of run, or of a script's RoundMonitor.
std::string FormatRunText(const Json& report);

/// Sentences for standard error. If `isTextPrinted`, a missing interval is not repeated.
std::vector<std::string> ListRunWarnings(const Json& report, bool isTextPrinted);

/// The text of a report of optimize: a design or a plan, and any race.
std::string FormatSearchText(const Json& report);

/// A race's network and its settings; empty for a search on the ideal network.
std::string FormatRaceNetwork(const Json& report);

/// A race's comparison with the ideal search's winner, and the table of candidates.
std::string FormatRace(const Json& report);

/// The part of a study's text table that one line yields. Column widths do not depend on results,
/// so each line can be printed as soon as it is complete.
struct StudyTable
{
    std::string header; ///< the fixed options, the units and the column names
    std::string rows;   ///< one for each candidate
};

StudyTable FormatStudyTable(const Json& line);

} // namespace ns3::codededge
