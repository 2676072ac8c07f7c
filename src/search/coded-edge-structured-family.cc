// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-local-moves.h"
#include "ns3/coded-edge-search-space.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <set>
#include <vector>

namespace ns3::codededge
{

namespace
{

enum class Pattern
{
    ONE_IN_TURN,   ///< blocks step by 1, and neighbors hold different shares
    ONE_IN_GROUPS, ///< blocks step by 1, and neighbors hold the same share
    MANY_IN_TURN,  ///< blocks step by p
    MANY_IN_GROUPS,
    MANY_PER_SHARE ///< blocks step by p from one holder of a share to the next
};

Design
LayOut(const DesignParameters& parameters, uint32_t blocksPerNode, Pattern pattern)
{
    Design design = parameters.codes;
    design.nodes.resize(parameters.nodes);
    const uint32_t groups = design.shares / parameters.sharesPerNode;
    const bool inGroups = pattern == Pattern::ONE_IN_GROUPS || pattern == Pattern::MANY_IN_GROUPS;
    const bool byOne = pattern == Pattern::ONE_IN_TURN || pattern == Pattern::ONE_IN_GROUPS;
    for (uint32_t node = 0; node < parameters.nodes; ++node)
    {
        const uint32_t group = inGroups ? node * groups / parameters.nodes : node % groups;
        for (uint32_t index = 0; index < parameters.sharesPerNode; ++index)
        {
            design.nodes[node].shares.push_back(group + index * groups);
        }
        const uint32_t step = byOne ? 1 : blocksPerNode;
        const uint32_t first =
            pattern == Pattern::MANY_PER_SHARE ? node / groups * step + group : node * step;
        for (uint32_t index = 0; index < blocksPerNode; ++index)
        {
            design.nodes[node].blocks.push_back(
                (first + (byOne ? design.codedBlocks - index : index)) % design.codedBlocks);
        }
    }
    return design;
}

class StructuredFamily
{
  public:
    StructuredFamily(Tournament& tournament, const SearchSpace& space, const Scenario& scenario)
        : m_tournament(tournament),
          m_space(space),
          m_scenario(scenario)
    {
    }

    void Enter(uint32_t nodes)
    {
        m_parameters.nodes = nodes;
        const uint32_t minBlocks = CountMinBlocks(m_scenario);
        for (const uint32_t dataBlocks :
             ListSparseRange(minBlocks, std::max({18U, nodes, 2 * minBlocks})))
        {
            m_parameters.codes.dataBlocks = dataBlocks;
            const uint32_t capacity = m_scenario.GetCapacity(dataBlocks);
            for (const uint32_t perNode : std::set{capacity, std::max(capacity, 2U) - 1})
            {
                EnterSharings(perNode, dataBlocks <= std::max(9U, 2 * minBlocks));
            }
        }
    }

  private:
    /// One share per node, or as few as it takes for the nodes to compute enough results.
    void EnterSharings(uint32_t blocksPerNode, bool mayCode)
    {
        Design& codes = m_parameters.codes;
        const uint32_t privacy = m_scenario.privacy;
        const uint32_t results = m_parameters.nodes * blocksPerNode;
        if (results <= privacy * codes.dataBlocks)
        {
            return;
        }
        const uint32_t spare = results - privacy * codes.dataBlocks;
        const uint32_t perNode = m_parameters.sharesPerNode =
            (codes.dataBlocks + spare - 1) / spare;
        codes.threshold = perNode * privacy + 1;
        if (perNode > m_space.sharesPerNode)
        {
            return;
        }
        for (const uint32_t groups :
             ListSparseRange(privacy + 1, privacy == 0 ? 1 : m_parameters.nodes))
        {
            codes.shares = groups * perNode;
            const uint32_t maxBlocks =
                mayCode && m_space.Allows(3) ? std::min(results, 2 * m_parameters.nodes) : 0;
            for (const uint32_t codedBlocks :
                 ListSparseRange(codes.dataBlocks, std::max(codes.dataBlocks, maxBlocks)))
            {
                codes.codedBlocks = codedBlocks;
                EnterSchemes(blocksPerNode);
            }
        }
    }

    void EnterSchemes(uint32_t blocksPerNode)
    {
        Design& codes = m_parameters.codes;
        const bool coded = codes.codedBlocks > codes.dataBlocks;
        codes.decoder = coded ? DecoderKind::RANK : DecoderKind::PEELING;
        for (const uint32_t scheme : m_space.schemes)
        {
            codes.scheme = scheme;
            codes.wait = 0;
            if ((coded && scheme != 3) || !m_tournament.Admits(m_parameters))
            {
                continue;
            }
            EnterPatterns(blocksPerNode);
            // Local moves tune the wait; here it is none, or halfway to all copies.
            codes.wait = (codes.threshold +
                          m_parameters.nodes * blocksPerNode * m_parameters.sharesPerNode /
                              codes.dataBlocks +
                          1) /
                         2;
            if (scheme == 1)
            {
                EnterPatterns(blocksPerNode);
            }
        }
    }

    void EnterPatterns(uint32_t blocksPerNode)
    {
        for (const Pattern pattern : {Pattern::ONE_IN_TURN,
                                      Pattern::ONE_IN_GROUPS,
                                      Pattern::MANY_IN_TURN,
                                      Pattern::MANY_IN_GROUPS,
                                      Pattern::MANY_PER_SHARE})
        {
            m_tournament.Enter([parameters = m_parameters,
                                blocksPerNode,
                                pattern,
                                &space = m_space,
                                &scenario = m_scenario] {
                return Canonicalize(LayOut(parameters, blocksPerNode, pattern), space, scenario);
            });
        }
    }

    Tournament& m_tournament;
    const SearchSpace& m_space;
    const Scenario& m_scenario;
    DesignParameters m_parameters{};
};

} // namespace

std::vector<uint32_t>
ListSparseRange(uint32_t min, uint32_t max)
{
    std::vector<uint32_t> values;
    for (uint32_t value = max; value >= min && value > 0; --value)
    {
        const uint32_t step = value <= 9 ? 1 : 3 * (1 + value / 19);
        if (value == max || value == min || value % step == 0)
        {
            values.push_back(value);
        }
    }
    return values;
}

void
EnterStructuredFamily(Tournament& tournament,
                      const SearchSpace& space,
                      const Scenario& scenario,
                      const ProgressCallback& progress)
{
    StructuredFamily family(tournament, space, scenario);
    const std::vector<uint32_t> nodeCounts =
        ListSparseRange(CountNodesNeeded(scenario), space.maxNodes);
    for (size_t i = 0; i < nodeCounts.size(); ++i)
    {
        family.Enter(nodeCounts[i]);
        progress(static_cast<double>(i + 1) / static_cast<double>(nodeCounts.size()));
    }
}

} // namespace ns3::codededge
