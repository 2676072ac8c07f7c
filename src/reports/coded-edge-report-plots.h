// SPDX-License-Identifier: GPL-2.0-only

// Plots of JSON reports, and of the lines of a study of run or a sweep of optimize.

#pragma once

#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-plot.h"

#include <vector>

namespace ns3::codededge
{

/**
 * Plots `statistic` with its intervals over the numeric swept setting that has the most values.
 * Each candidate and each combination of the other settings is a curve. For lines of optimize,
 * Statistic::MEAN selects the search's objective.
 * @throws Error if the lines sweep nothing or different settings, or no point has a value
 */
void DrawStudyPlot(const std::vector<Json>& lines, Statistic statistic, PlotFile& file);

/// Plots the distribution of each point and candidate, and its tail on a logarithmic axis.
void DrawCdfPlot(const std::vector<Json>& lines, PlotFile& file);

/// Plots the "map" of a report of optimize: the gain over local computing by link and user rate.
void DrawMap(const Json& report, PlotFile& file);

/// Plots the time and traffic of each layer in a report of `optimize --model`.
void DrawPlan(const Json& report, PlotFile& file);

} // namespace ns3::codededge
