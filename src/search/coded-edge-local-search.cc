// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-local-search.h"

#include "ns3/coded-edge-design-check.h"
#include "ns3/coded-edge-linear-design.h"
#include "ns3/coded-edge-parallel-for.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

constexpr size_t NEIGHBOR_COUNT = 64;

/// The estimated nanoseconds to evaluate one sample.
double
EstimateWork(const Design& design)
{
    if (design.linear)
    {
        double tasks = 0;
        for (const std::vector<LinearDesign::Task>& list : design.linear->nodes)
        {
            tasks += static_cast<double>(list.size());
        }
        return 200 + tasks * (40 + static_cast<double>(design.nodes.size() *
                                                       design.linear->shareRows.front().size()));
    }
    const double unknowns = design.threshold * design.dataBlocks;
    return 200 + unknowns * (20 + 3 * static_cast<double>(design.nodes.size())) +
           (design.decoder == DecoderKind::RANK ? std::pow(unknowns, 3) + 5 * unknowns * unknowns
                                                : 0);
}

/// The generations per unit of effort; more for designs that are fast to evaluate.
double
CountGenerations(const Design& design)
{
    const double sizeFactor = std::max(1.0, static_cast<double>(design.nodes.size()) / 9);
    return std::clamp(40'000 * sizeFactor * sizeFactor / EstimateWork(design), 2.0, 60.0);
}

std::vector<Design>
DrawNeighbors(const Design& design, const NeighborFunction& makeNeighbor, const RaceRules& rules)
{
    constexpr int ATTEMPTS = 20;
    std::vector<Design> drawn(NEIGHBOR_COUNT, design);
    ParallelFor(NEIGHBOR_COUNT, rules.threads, [&](size_t i) {
        Random random(~rules.seed, i);
        for (int attempt = 0; attempt < ATTEMPTS && drawn[i] == design; ++attempt)
        {
            Design neighbor = makeNeighbor(design, random);
            if (rules.stragglers.Allows(neighbor, rules.scenario) &&
                FindFault(neighbor, rules.scenario).empty())
            {
                drawn[i] = std::move(neighbor);
            }
        }
    });
    std::vector<Design> distinct{design};
    for (Design& neighbor : drawn)
    {
        if (std::ranges::count(distinct, neighbor) == 0)
        {
            distinct.push_back(std::move(neighbor));
        }
    }
    return distinct;
}

} // namespace

Design
ImproveLocally(Design design,
               const NeighborFunction& makeNeighbor,
               RaceRules rules,
               double effort,
               const ProgressCallback& progress)
{
    const uint64_t samples = rules.score.moveSamples;
    const double cost = rules.score.generationCost;
    Random seeds(rules.seed, HashDesign(design));
    double spent = 0;
    while (spent + cost / CountGenerations(design) / 2 < effort)
    {
        rules.seed = seeds.DrawUint64();
        rules.samples = samples;
        rules.budget = 4 * samples;
        std::vector<Design> finalists{design};
        for (ScoredDesign& scored :
             FindImprovements(DrawNeighbors(design, makeNeighbor, rules), rules, 0))
        {
            finalists.push_back(std::move(scored.design));
        }
        rules.seed = seeds.DrawUint64();
        rules.samples = 4 * samples;
        if (const auto confirmed = FindImprovements(std::move(finalists), rules, 1);
            !confirmed.empty())
        {
            design = confirmed.front().design;
        }
        progress(spent / effort);
        spent += cost / CountGenerations(design);
    }
    return design;
}

} // namespace ns3::codededge
