// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-search-setup.h"

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// The winners at z = 0 by their settings. The points of a sweep over z share them.
using NonPrivateWinners = std::map<std::string, std::optional<Winner>>;

struct SolvedPoint
{
    /// If no design is feasible, its "design" is null and "infeasible" says why.
    Json report;
    /// For a model: the best designs of all layers, including those that stay local.
    std::vector<Design> layerDesigns{};
};

/// Runs the searches of one point.
SolvedPoint SolveSearch(const SearchSetup& setup, NonPrivateWinners& cache);

/// The winner of a family, which includes the families before it.
std::optional<Winner> SearchFamily(const SearchSettings& point, const std::string& family);

} // namespace ns3::codededge
