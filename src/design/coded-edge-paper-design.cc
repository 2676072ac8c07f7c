// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-paper-design.h"

#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-privacy.h"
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

/// A permutation with a single cycle.
class Generator
{
  public:
    Generator(std::vector<uint32_t> cycle, uint32_t order)
        : m_cycle(std::move(cycle)),
          m_positions(order)
    {
        std::vector<uint32_t> indices(order);
        std::ranges::iota(indices, 0);
        if (m_cycle.empty())
        {
            m_cycle.assign(indices.rbegin(), indices.rend());
        }
        else
        {
            Require(std::ranges::is_permutation(m_cycle, indices),
                    "this generator must list each index from 0 to {} once",
                    order - 1);
        }
        for (const uint32_t position : indices)
        {
            m_positions[m_cycle[position]] = position;
        }
    }

    uint32_t Apply(int64_t times, uint32_t index) const
    {
        const auto order = static_cast<int64_t>(m_cycle.size());
        return m_cycle[((m_positions[index] + times) % order + order) % order];
    }

  private:
    std::vector<uint32_t> m_cycle;
    std::vector<uint32_t> m_positions;
};

/// Replaces the entries beyond n', the paper's question marks, so that all blocks are used evenly.
void
FillGaps(Design& design, uint32_t blocksPerNode)
{
    std::vector<uint32_t> useCounts(design.codedBlocks);
    std::vector<std::vector<bool>> holds(design.nodes.size(), std::vector<bool>(useCounts.size()));
    const auto recordUse = [&](size_t node, uint32_t block) {
        ++useCounts[block];
        holds[node][block] = true;
    };
    for (size_t node = 0; node < design.nodes.size(); ++node)
    {
        for (const uint32_t block : design.nodes[node].blocks)
        {
            if (block < design.codedBlocks)
            {
                recordUse(node, block);
            }
        }
    }
    for (uint32_t position = 0; position < blocksPerNode; ++position)
    {
        for (size_t node = 0; node < design.nodes.size(); ++node)
        {
            uint32_t& entry = design.nodes[node].blocks[position];
            if (entry < design.codedBlocks)
            {
                continue;
            }
            for (uint32_t block = 0; block < design.codedBlocks; ++block)
            {
                if (!holds[node][block] &&
                    (entry >= design.codedBlocks || useCounts[block] < useCounts[entry]))
                {
                    entry = block;
                }
            }
            recordUse(node, entry);
        }
    }
}

void
AssignBlocks(Design& design, const PaperParameters& parameters, uint32_t blocksPerNode)
{
    const Generator generator(parameters.blockGenerator,
                              std::max(design.codedBlocks, parameters.nodes));
    for (uint32_t node = 0; node < parameters.nodes; ++node)
    {
        for (uint32_t position = 0; position < blocksPerNode; ++position)
        {
            design.nodes[node].blocks.push_back(generator.Apply(position, node));
        }
    }
    FillGaps(design, blocksPerNode);
}

void
AssignShares(Design& design, const PaperParameters& parameters, uint32_t blocksPerNode)
{
    const bool wraps = parameters.dealing == Dealing::MODULO;
    const Generator generator(parameters.shareGenerator,
                              std::max(wraps ? 0 : design.shares, parameters.nodes));
    const uint32_t maxShares = std::min(
        parameters.sharesPerNode.value_or(design.scheme == 3 ? 1 : PaperParameters::ALL_SHARES),
        wraps ? CountNominalShares(parameters.nodes, blocksPerNode, design.shares)
              : PaperParameters::ALL_SHARES);
    const int64_t stride = int64_t{parameters.nodes} - blocksPerNode;
    const uint32_t stepCount = (parameters.nodes + blocksPerNode - 1) / blocksPerNode;
    for (uint32_t node = 0; node < parameters.nodes; ++node)
    {
        std::vector<uint32_t>& list = design.nodes[node].shares;
        for (uint32_t step = 0; step < stepCount && list.size() < maxShares; ++step)
        {
            const uint32_t index = generator.Apply(step * stride, node);
            const uint32_t share = wraps ? index % design.shares : index;
            if (share < design.shares && !std::ranges::contains(list, share))
            {
                list.push_back(share);
            }
        }
    }
}

/// Returns `value` after checking that it is in [1, max].
uint32_t
CheckCount(const char* name, uint32_t value, uint32_t max)
{
    RequireCountUpTo(name, value, max);
    return value;
}

} // namespace

uint32_t
CountNominalShares(uint32_t nodes, uint32_t blocksPerNode, uint32_t shares)
{
    return ((nodes + blocksPerNode - 1) / blocksPerNode * shares + nodes - 1) / nodes;
}

Design
MakePaperDesign(const PaperParameters& parameters, const Scenario& scenario)
{
    scenario.Check();
    Design design;
    design.scheme = CheckCount("scheme", parameters.scheme, 3);
    design.wait = parameters.wait;
    design.decoder = parameters.decoder;
    design.nodes.resize(CheckCount("nodes", parameters.nodes, limits::NODES));
    design.shares =
        CheckCount("shares", parameters.shares.value_or(parameters.nodes), limits::CODE_LENGTH);

    const bool coded = design.scheme == 3;
    const uint32_t defaultBlocks = coded ? std::min(3U, parameters.codedBlocks.value_or(3))
                                         : parameters.codedBlocks.value_or(parameters.nodes);
    design.dataBlocks = CheckCount("dataBlocks",
                                   parameters.dataBlocks.value_or(defaultBlocks),
                                   limits::CODE_LENGTH);
    design.codedBlocks =
        CheckCount("codedBlocks",
                   parameters.codedBlocks.value_or(design.dataBlocks + (coded ? 1 : 0)),
                   limits::CODE_LENGTH);

    const uint32_t capacity = scenario.GetCapacity(design.dataBlocks);
    Require(parameters.blocksPerNode || capacity > 0,
            "a storage of {:.10g} does not hold one block of 1/{} of W; cut W into more blocks or "
            "raise the storage",
            scenario.storage,
            design.dataBlocks);
    const uint32_t blocksPerNode =
        CheckCount("blocksPerNode",
                   parameters.blocksPerNode.value_or(std::min(capacity, design.codedBlocks)),
                   design.codedBlocks);
    AssignBlocks(design, parameters, blocksPerNode);
    AssignShares(design, parameters, blocksPerNode);

    // If no threshold is private, the maximum is used, so that Design::Check names a coalition.
    design.threshold =
        parameters.threshold
            ? *parameters.threshold
            : std::min(FindExposure(design, scenario.privacy).mostShares + 1, design.shares);
    return design;
}

} // namespace ns3::codededge
