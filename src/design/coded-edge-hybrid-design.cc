// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-hybrid-design.h"

#include "ns3/coded-edge-error.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Assigns the blocks round-robin to the subsets of `replicas` nodes.
void
AssignToSubsets(Design& design, uint32_t replicas)
{
    std::vector<char> holds(design.nodes.size());
    std::fill_n(holds.begin(), replicas, 1);
    for (uint32_t block = 0; block < design.codedBlocks; ++block)
    {
        for (uint32_t node = 0; node < holds.size(); ++node)
        {
            if (holds[node] != 0)
            {
                design.nodes[node].blocks.push_back(block);
            }
        }
        std::prev_permutation(holds.begin(), holds.end()); // wraps around after the last subset
    }
}

} // namespace

double
CountSubsets(uint32_t n, uint32_t k)
{
    double count = k > n ? 0 : 1;
    for (uint32_t i = 0; k <= n && i < std::min(k, n - k); ++i)
    {
        count = std::round(count * (n - i) / (i + 1));
    }
    return count;
}

Design
MakeHybridDesign(const HybridParameters& parameters, const Scenario& scenario)
{
    scenario.Check();
    const uint32_t nodes = parameters.nodes;
    RequireCountUpTo("nodes", nodes, limits::NODES);
    Require(parameters.replicas || scenario.GetCapacity(nodes) > 0,
            "nodes with a storage of {:.10g} cannot hold W among {} of them; raise nodes or the "
            "storage",
            scenario.storage,
            nodes);
    const uint32_t replicas = parameters.replicas.value_or(scenario.GetCapacity(nodes));
    RequireCountUpTo("replicas", replicas, nodes);
    Require(CountSubsets(nodes, replicas) <= limits::CODE_LENGTH,
            "the hybrid scheme needs a block for each set of {} of the {} nodes, and may have at "
            "most {}; change nodes or replicas",
            replicas,
            nodes,
            limits::CODE_LENGTH);
    const auto sets = static_cast<uint32_t>(CountSubsets(nodes, replicas));

    Design design;
    design.scheme = 3;
    design.codedBlocks = parameters.codedBlocks.value_or(sets);
    RequireCountUpTo("codedBlocks", design.codedBlocks, limits::CODE_LENGTH);
    Require(design.codedBlocks % sets == 0,
            "codedBlocks must be a multiple of {}, the number of sets of {} nodes",
            sets,
            replicas);
    design.dataBlocks = parameters.dataBlocks.value_or(design.codedBlocks);
    RequireCountUpTo("dataBlocks", design.dataBlocks, design.codedBlocks);
    design.nodes.assign(nodes, {.blocks = {}, .shares = {0}});
    AssignToSubsets(design, replicas);

    // The blocks that no awaited node holds must not exceed the code's redundancy, n' - k'.
    uint32_t minAwaited = 1;
    while (CountSubsets(nodes - minAwaited, replicas) * design.codedBlocks >
           1.0 * sets * (design.codedBlocks - design.dataBlocks))
    {
        ++minAwaited;
    }
    design.awaited = parameters.awaited.value_or(minAwaited);
    Require(design.awaited >= minAwaited && design.awaited <= nodes,
            "awaited must be from {}, the fewest nodes that determine W x, to {}, not {}",
            minAwaited,
            nodes,
            design.awaited);
    return design;
}

} // namespace ns3::codededge
