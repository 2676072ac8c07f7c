// SPDX-License-Identifier: GPL-2.0-only

// Builds the JSON document of a run, from which every format is printed.

#pragma once

#include "ns3/coded-edge-alternatives.h"
#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-model-plan.h"
#include "ns3/coded-edge-rates.h"
#include "ns3/coded-edge-run-stats.h"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// What a report needs beyond RunStats. RoundMonitor::GetDescription fills in what a helper knows.
struct RunDescription
{
    Scenario scenario;
    Rates rates; ///< the scenario in real units, except what the network or setup replace
    Design design;
    std::optional<ModelPlan> plan; ///< replaces `design`
    uint64_t field = 0;
    uint32_t seed = 1;
    uint64_t run = 1; ///< the first RngRun
    Json layers;      ///< the report's "layers", without results; null for a single W
    Alternatives alternatives;
    bool usesSockets = false;
    /// Further keys of the report's "scenario", such as "network", "pool" and "arrivalRate".
    Json options = Json::object();

    /// If true, the text has only the results, and its advice names no option of run.
    bool isScript = true;
    std::optional<bool> isSearched;     ///< whether a search chose the design, if that is known
    double roundingError = NO_ESTIMATE; ///< relative to the largest output
    std::string measuredOn;             ///< the inputs on which a precision was measured
    std::vector<std::string> warnings;  ///< added to those that FormatWarnings derives
};

/// The fields of the report that do not depend on RunStats. A process can send them to another.
Json ToJson(const RunDescription& description);

/// @param description the result of ToJson(RunDescription)
Json MakeRunReport(Json description, const RunStats& stats);

/// A report's "exposure". If some packets cannot be seen, a count of 0 is unknown, and so null.
Json DescribeExposure(const ExposureCounts& counts);

/// Adds the fields that DrawCdfPlot needs.
void AddDistribution(Json& report, const RunStats& stats);

} // namespace ns3::codededge
