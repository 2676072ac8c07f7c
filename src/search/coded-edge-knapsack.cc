// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-knapsack.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <map>
#include <optional>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// A choice for each of the first layers.
struct PartialSelection
{
    LayerCost sum;
    size_t parent; ///< an index into the previous frontier
    size_t choice;
};

using Frontier = std::vector<PartialSelection>;

/// The selections that no other dominates in time, memory and storage, sorted by time.
Frontier
KeepParetoOptimal(Frontier all)
{
    std::ranges::stable_sort(all, [](const auto& a, const auto& b) {
        return std::tie(a.sum.time, a.sum.memory, a.sum.storage) <
               std::tie(b.sum.time, b.sum.memory, b.sum.storage);
    });
    Frontier kept;
    std::map<double, double> minStorage; // by memory; it decreases as memory grows
    for (const PartialSelection& partial : all)
    {
        const double memory = partial.sum.memory;
        const double storage = partial.sum.storage;
        auto next = minStorage.upper_bound(memory);
        if (next != minStorage.begin() && std::prev(next)->second <= storage)
        {
            continue;
        }
        while (next != minStorage.end() && next->second >= storage)
        {
            next = minStorage.erase(next);
        }
        minStorage[memory] = storage;
        kept.push_back(partial);
    }
    return kept;
}

/// Zero memory or storage has a cell of its own, so a selection that uses none is always kept.
Frontier
KeepFastestPerCell(const Frontier& all, double memoryStep, double storageStep)
{
    Frontier kept;
    std::set<std::pair<double, double>> cells;
    std::ranges::copy_if(all, std::back_inserter(kept), [&](const auto& partial) {
        const auto findCell = [](double used, double step) {
            return used == 0 ? 0 : std::ceil(used / step);
        };
        return cells
            .emplace(findCell(partial.sum.memory, memoryStep),
                     findCell(partial.sum.storage, storageStep))
            .second;
    });
    return kept;
}

/// Whether any selection can exceed `limit`.
bool
CanBind(const std::vector<std::vector<LayerCost>>& layers, double LayerCost::* cost, double limit)
{
    for (const std::vector<LayerCost>& options : layers)
    {
        double max = 0;
        for (const LayerCost& option : options)
        {
            max = std::max(max, option.*cost);
        }
        limit -= max;
    }
    return limit < 0;
}

} // namespace

std::optional<Selection>
SolveKnapsack(const std::vector<std::vector<LayerCost>>& layers,
              double memory,
              double storage,
              size_t maxFrontierSize)
{
    const bool countsMemory = CanBind(layers, &LayerCost::memory, memory);
    const bool countsStorage = CanBind(layers, &LayerCost::storage, storage);
    const double cells = std::pow(maxFrontierSize, countsMemory && countsStorage ? 0.5 : 1);
    Selection best;
    std::vector<Frontier> frontiers{Frontier(1)};
    for (const std::vector<LayerCost>& options : layers)
    {
        Frontier next;
        for (size_t parent = 0; parent < frontiers.back().size(); ++parent)
        {
            for (size_t choice = 0; choice < options.size(); ++choice)
            {
                LayerCost sum = frontiers.back()[parent].sum;
                sum.time += options[choice].time;
                sum.memory += countsMemory ? options[choice].memory : 0;
                sum.storage += countsStorage ? options[choice].storage : 0;
                if (options[choice].isAllowed && std::isfinite(sum.time) && sum.memory <= memory &&
                    sum.storage <= storage)
                {
                    next.push_back({.sum = sum, .parent = parent, .choice = choice});
                }
            }
        }
        if (next = KeepParetoOptimal(std::move(next)); next.size() > maxFrontierSize)
        {
            next = KeepFastestPerCell(next, memory / cells, storage / cells);
            best.isExact = false;
        }
        if (next.empty())
        {
            return std::nullopt;
        }
        frontiers.push_back(std::move(next));
    }
    best.time = frontiers.back().front().sum.time;
    best.choices.resize(layers.size());
    for (size_t layer = layers.size(), index = 0; layer > 0; --layer)
    {
        best.choices[layer - 1] = frontiers[layer][index].choice;
        index = frontiers[layer][index].parent;
    }
    return best;
}

} // namespace ns3::codededge
