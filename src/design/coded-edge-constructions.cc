// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-constructions.h"

#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-polynomial-rows.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

LinearDesign
MakeEmptyDesign(uint32_t nodes, uint32_t privacy, uint32_t dataBlocks, uint32_t inputParts)
{
    RequireCountUpTo("nodes", nodes, limits::NODES);
    Require(dataBlocks >= 1 && inputParts >= 1, "dataBlocks and inputParts must be at least 1");
    Require(std::max({privacy, dataBlocks, inputParts}) <= limits::RANK_UNKNOWNS,
            "privacy, dataBlocks and inputParts may be at most {}",
            limits::RANK_UNKNOWNS);
    LinearDesign linear{.dataBlocks = dataBlocks, .inputParts = inputParts};
    linear.nodes.resize(nodes);
    return linear;
}

/// Adds a block for each node j: the polynomial through the first `codedCount` row blocks,
/// evaluated at the point codedCount + 1 + j.
void
AddLagrangeBlocks(LinearDesign& linear, uint32_t codedCount)
{
    for (uint32_t node = 0; node < linear.nodes.size(); ++node)
    {
        linear.blockRows.push_back(MakeLagrangeRow(codedCount + 1 + node, codedCount));
        linear.blockRows.back().resize(linear.dataBlocks);
    }
}

/// Gives each node a task for each step: its block times a share that equals x at the step's roots.
void
AddSteps(LinearDesign& linear,
         uint32_t codedCount,
         uint32_t privacy,
         const std::vector<std::vector<int64_t>>& steps)
{
    for (size_t step = 0; step < steps.size(); ++step)
    {
        for (uint32_t node = 0; node < linear.nodes.size(); ++node)
        {
            linear.nodes[node].push_back(
                {.block = node, .share = static_cast<uint32_t>(linear.shareRows.size())});
            linear.shareRows.push_back(MakeShareRow(codedCount + 1 + node, steps, step, privacy));
        }
    }
}

} // namespace

Design
MakeLagrangeDesign(uint32_t nodes, uint32_t privacy, uint32_t dataBlocks)
{
    LinearDesign linear = MakeEmptyDesign(nodes, privacy, dataBlocks, 1);
    std::vector<int64_t> roots(dataBlocks);
    std::ranges::iota(roots, 1);
    AddLagrangeBlocks(linear, dataBlocks);
    AddSteps(linear, dataBlocks, privacy, {roots});
    return MakeLinearDesign(std::move(linear));
}

Design
MakeStaircaseDesign(uint32_t nodes, uint32_t privacy)
{
    LinearDesign linear = MakeEmptyDesign(nodes, privacy, 2, 1);
    AddLagrangeBlocks(linear, 2);
    AddSteps(linear, 2, privacy, {{1, 2}, {1}});
    return MakeLinearDesign(std::move(linear));
}

Design
MakeTwoStepDesign(uint32_t nodes, uint32_t privacy)
{
    LinearDesign linear = MakeEmptyDesign(nodes, privacy, 3, 1);
    AddLagrangeBlocks(linear, 2);
    AddSteps(linear, 2, privacy, {{2}, {1}});
    linear.blockRows.push_back({0, 0, 1});
    for (std::vector<LinearDesign::Task>& tasks : linear.nodes)
    {
        tasks.push_back({.block = nodes, .share = tasks.front().share});
    }
    return MakeLinearDesign(std::move(linear));
}

Design
MakeMatDotDesign(uint32_t nodes, uint32_t privacy, uint32_t inputParts)
{
    LinearDesign linear = MakeEmptyDesign(nodes, privacy, 1, inputParts);
    for (uint32_t node = 0; node < nodes; ++node)
    {
        LinearDesign::Row row = MakePowerRow(node + 1, inputParts + 1);
        const int64_t factor = row.back();
        row.pop_back();
        linear.blockRows.emplace_back(row.rbegin(), row.rend());
        AppendMasks(row, factor, node + 1, privacy);
        linear.shareRows.push_back(std::move(row));
        linear.nodes[node] = {{.block = node, .share = node}};
    }
    return MakeLinearDesign(std::move(linear));
}

} // namespace ns3::codededge
