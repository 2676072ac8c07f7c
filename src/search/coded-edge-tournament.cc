// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-tournament.h"

#include "ns3/coded-edge-design-check.h"
#include "ns3/coded-edge-linear-design.h"
#include "ns3/coded-edge-parallel-for.h"
#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-sampling.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

constexpr size_t HEAT_SIZE = 1024;
constexpr size_t MAX_FINALISTS = 512;

RaceRules
MakeHeatRules(RaceRules rules)
{
    rules.samples = std::min(rules.samples, rules.score.heatSamples);
    rules.budget /= 8;
    return rules;
}

} // namespace

double
EstimatePercentile(const Design& design, const RaceRules& rules)
{
    constexpr uint64_t SAMPLES = 16384;
    return Measure(design, rules.scenario, SAMPLES, rules.seed, rules.threads, rules.stragglers)
        .p99;
}

uint64_t
HashDesign(const Design& design)
{
    uint64_t hash = 0;
    const auto add = [&](const std::vector<uint32_t>& values) {
        for (const uint32_t value : values)
        {
            hash = Random(hash, value).DrawUint64();
        }
        hash = Random(hash, UINT64_MAX).DrawUint64();
    };
    // Scheme 3 without a code on W is Scheme 2.
    add({std::min(design.scheme, 2U),
         design.shares,
         design.threshold,
         design.dataBlocks,
         design.codedBlocks,
         design.wait,
         static_cast<uint32_t>(design.decoder)});
    for (const NodeAssignment& node : design.nodes)
    {
        add(node.blocks);
        add(node.shares);
    }
    if (design.linear)
    {
        for (const std::vector<LinearDesign::Task>& tasks : design.linear->nodes)
        {
            for (const auto [block, share] : tasks)
            {
                const auto fold = [&](const LinearDesign::Row& row) {
                    for (const int64_t coefficient : row)
                    {
                        hash = Random(hash, coefficient).DrawUint64();
                    }
                };
                fold(design.linear->blockRows[block]);
                fold(design.linear->shareRows[share]);
            }
        }
    }
    return hash;
}

Tournament::Tournament(const RaceRules& rules)
    : m_rules(rules),
      m_heatRules(MakeHeatRules(rules)),
      m_bound(rules.scenario, rules.seed, m_heatRules.samples, rules.stragglers)
{
}

bool
Tournament::Admits(const DesignParameters& parameters)
{
    if (m_finalists.empty() || !m_rules.dropsLosers)
    {
        return true;
    }
    const double leader = m_finalists.front().mean;
    if (m_rules.score.kind == RaceScore::WHOLE_MISSES)
    {
        // A slower design can have the better tail, but not if even its mean is past the deadline.
        return m_bound.Get(parameters) <= std::max(m_rules.scenario.deadline, 1.5 * leader);
    }
    // The margin keeps designs that may win on more samples, or after local moves.
    const double margin = m_rules.CountsMisses()
                              ? 0.1 * leader
                              : std::min(0.03 * leader, 0.1 * m_rules.GetNoiseScale());
    return m_bound.Get(parameters) <= leader + margin;
}

void
Tournament::Enter(std::function<Design()> make)
{
    m_entries.push_back(std::move(make));
    // The first heat is small, to give Admits a leader soon.
    if (m_entries.size() >= (m_finalists.empty() ? HEAT_SIZE / 8 : HEAT_SIZE))
    {
        RunHeat();
    }
}

std::vector<ScoredDesign>
Tournament::Finish()
{
    RunHeat();
    if (m_rules.score.kind == RaceScore::SMOOTHED_MISSES && !m_finalists.empty())
    {
        m_rules.scenario.deadline = EstimatePercentile(m_finalists.front().design, m_rules);
    }
    std::vector<Design> designs;
    designs.reserve(m_finalists.size());
    for (const ScoredDesign& finalist : m_finalists)
    {
        designs.push_back(finalist.design);
    }
    return RunRace(std::move(designs), m_rules);
}

void
Tournament::RunHeat()
{
    std::vector<Design> entrants(m_entries.size());
    std::vector<std::optional<uint64_t>> hashes(entrants.size());
    ParallelFor(entrants.size(), m_rules.threads, [&](size_t i) {
        entrants[i] = m_rules.stragglers.AssignToNodes(m_entries[i](), m_rules.scenario);
        if (m_rules.stragglers.Allows(entrants[i], m_rules.scenario) &&
            FindFault(entrants[i], m_rules.scenario).empty())
        {
            hashes[i] = HashDesign(entrants[i]);
        }
    });
    m_entries.clear();

    std::vector<Design> designs;
    if (!m_finalists.empty()) // entrants that are clearly behind the leader are dropped
    {
        designs.push_back(m_finalists.front().design);
    }
    for (size_t i = 0; i < entrants.size(); ++i)
    {
        if (hashes[i] && m_seen.insert(*hashes[i]).second)
        {
            designs.push_back(std::move(entrants[i]));
        }
    }
    for (ScoredDesign& scored : RunRace(std::move(designs), m_heatRules))
    {
        if (m_finalists.empty() || !(scored.design == m_finalists.front().design))
        {
            m_finalists.push_back(std::move(scored));
        }
    }
    std::ranges::stable_sort(m_finalists, std::less());
    if (m_rules.dropsLosers)
    {
        m_finalists.resize(std::min(m_finalists.size(), MAX_FINALISTS));
    }
}

} // namespace ns3::codededge
