// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstddef>
#include <optional>
#include <vector>

namespace ns3::codededge
{

/// The costs of one option for computing a layer.
struct LayerCost
{
    double time;
    double memory;  ///< at the user
    double storage; ///< the maximum over the servers
    bool isAllowed = true;
    double stepBytes = 0;     ///< at the user, while the layer runs
    double firstPassTime = 0; ///< a part of `time`
};

struct Selection
{
    std::vector<size_t> choices; ///< for each layer
    double time = 0;
    bool isExact = true; ///< false if a frontier exceeded maxFrontierSize
};

/**
 * Selects one option for each layer, to minimize the total time within both limits: a
 * multiple-choice knapsack. Layer by layer, it keeps the Pareto frontier of partial selections.
 * @param maxFrontierSize a larger frontier is reduced to the fastest entry in each cell of a grid
 * @return nothing if no selection was found to fit
 */
std::optional<Selection> SolveKnapsack(const std::vector<std::vector<LayerCost>>& layers,
                                       double memory,
                                       double storage,
                                       size_t maxFrontierSize);

} // namespace ns3::codededge
