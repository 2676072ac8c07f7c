// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-short-list.h"

#include "ns3/coded-edge-latency-bound.h"
#include "ns3/coded-edge-linear-design.h"
#include "ns3/coded-edge-local-moves.h"
#include "ns3/coded-edge-text.h"
#include "ns3/coded-edge-tournament.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <format>
#include <functional>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Named settings for low-effort searches, each with other link rates or one more restriction.
std::vector<std::pair<std::string, SearchSettings>>
ListVariants(SearchSettings quick, uint32_t nodes)
{
    quick.samples = std::min<uint64_t>(quick.samples, 2048);
    quick.effort /= 8;
    std::vector<std::pair<std::string, SearchSettings>> variants;
    const auto add = [&](const std::string& name) -> SearchSettings& {
        return variants.emplace_back(name, quick).second;
    };
    for (const double factor : {4.0, 0.25})
    {
        Scenario& scenario = add(factor > 1 ? "slower links" : "faster links").scenario;
        scenario.downloadGamma =
            std::min(factor * scenario.GetDownloadGamma(), Scenario::MAX_GAMMA);
        scenario.gamma = std::min(factor * scenario.gamma, Scenario::MAX_GAMMA);
    }
    const uint32_t minNodes = CountNodesNeeded(quick.scenario);
    for (const uint32_t max : std::set{minNodes, (minNodes + nodes) / 2, nodes - 1})
    {
        if (max >= minNodes && max < nodes && !quick.stragglers.IsUnequal())
        {
            add("at most " + FormatCount(max, "node")).space.maxNodes = max;
        }
    }
    if (quick.space.sharesPerNode > 1)
    {
        add("one share a node").space.sharesPerNode = 1;
    }
    for (const uint32_t scheme : {1, 2})
    {
        if (quick.space.schemes.size() > 1 && quick.space.Allows(scheme))
        {
            add(std::format("Scheme {}", scheme)).space.schemes = {scheme};
        }
    }
    return variants;
}

/// The best layout with the fewest blocks. The evaluator has no cost per message, so its own
/// winners have many small messages, which a real network charges for.
std::optional<Design>
FindCoarseDesign(const SearchSettings& settings)
{
    const Scenario& scenario = settings.scenario;
    constexpr uint64_t SAMPLES = 2048;
    const SearchSpace& space = settings.space;
    Tournament tournament({.scenario = scenario,
                           .stragglers = settings.stragglers.ForRanking(),
                           .seed = settings.seed,
                           .threads = settings.threads,
                           .samples = SAMPLES,
                           .budget = 8 * SAMPLES});
    const uint32_t blocks = CountMinBlocks(scenario);
    for (uint32_t nodes = blocks * (scenario.privacy + 1); nodes <= space.maxNodes; ++nodes)
    {
        // Each group of nodes holds all of W, a block each, and gets a share of its own.
        Design design;
        design.scheme = space.schemes.front();
        design.dataBlocks = design.codedBlocks = blocks;
        design.shares = scenario.privacy == 0 ? 1 : (nodes + blocks - 1) / blocks;
        for (uint32_t node = 0; node < nodes; ++node)
        {
            design.nodes.push_back(
                {.blocks = {node % blocks}, .shares = {node / blocks % design.shares}});
        }
        tournament.Enter([&, design] { return Canonicalize(design, space, scenario); });
    }
    const std::vector<ScoredDesign> ranking = tournament.Finish();
    return ranking.empty() ? std::nullopt : std::optional(ranking.front().design);
}

} // namespace

std::vector<Design>
ListCoarseDesigns(const SearchSettings& settings)
{
    std::vector<Design> designs;
    SearchSettings variant = settings;
    for (const double storage : std::set{settings.scenario.storage, 1.0})
    {
        variant.scenario.storage = storage;
        const uint32_t minNodes =
            CountMinBlocks(variant.scenario) * (settings.scenario.privacy + 1);
        const uint32_t all = settings.space.maxNodes;
        for (const uint32_t max : std::set{std::min(minNodes, all), all})
        {
            variant.space.maxNodes = max;
            if (const std::optional<Design> design = FindCoarseDesign(variant))
            {
                designs.push_back(*design);
            }
        }
    }
    return designs;
}

Demand::Demand(const Design& design)
{
    for (size_t node = 0; node < design.nodes.size(); ++node)
    {
        const auto& [blocks, shares] = design.nodes[node];
        nodes += shares.empty() ? 0 : 1;
        uploads += shares.size();
        tasks += design.linear ? design.linear->nodes[node].size() : blocks.size() * shares.size();
    }
}

std::vector<ListedDesign>
MakeShortList(const Design& idealWinner,
              const SearchSettings& settings,
              const std::function<std::optional<Winner>(const SearchSettings&)>& search,
              bool addsCoarse)
{
    std::vector<ListedDesign> list;
    std::set<std::tuple<uint32_t, uint32_t, uint32_t, uint32_t>> kinds;
    const auto add = [&](const Design& design, const std::string& origin) {
        const Demand demand(design);
        if (kinds.emplace(design.scheme, demand.nodes, demand.uploads, demand.tasks).second)
        {
            list.push_back({.design = design, .origin = origin});
        }
    };
    add(idealWinner, "the ideal search");

    SearchSettings fitted = settings;
    fitted.freshSamples = fitted.maxFreshSamples = std::min<uint64_t>(fitted.freshSamples, 8192);
    fitted.progress = SliceProgress(settings.progress, 0, 0.4);
    const std::optional<Winner> best = search(fitted);
    const Design& fittedWinner = best ? best->design : idealWinner;
    add(fittedWinner, "the fitted gamma");

    auto variants = ListVariants(fitted, Demand(fittedWinner).nodes);
    const double part = 0.6 / static_cast<double>(variants.size());
    double done = 0.4;
    for (auto& [origin, variant] : variants)
    {
        variant.progress = SliceProgress(settings.progress, done, done + part);
        done += part;
        if (const std::optional<Winner> found = search(variant))
        {
            add(found->design, origin);
        }
    }
    if (const auto coarse = addsCoarse ? FindCoarseDesign(settings) : std::nullopt)
    {
        add(*coarse, "fewest blocks");
    }
    return list;
}

Scenario
WithGamma(Scenario scenario, double gamma, bool isDownloadOnly)
{
    scenario.downloadGamma = isDownloadOnly ? std::optional(gamma) : std::nullopt;
    scenario.gamma = isDownloadOnly ? scenario.gamma : gamma;
    return scenario;
}

double
FitGamma(const Design& design,
         const SearchSettings& settings,
         const std::vector<ObservedRound>& rounds,
         bool isDownloadOnly)
{
    const auto isSlower = [&](double gamma) {
        Evaluator evaluator =
            settings.stragglers.MakeEvaluator(design,
                                              WithGamma(settings.scenario, gamma, isDownloadOnly));
        double excess = 0;
        for (const ObservedRound& round : rounds)
        {
            excess += evaluator.GetLatency(round.setupTimes) - round.latency;
        }
        return excess >= 0;
    };
    double low = 0;
    double high = isSlower(0) ? 0 : Scenario::MAX_GAMMA;
    for (int step = 0; step < 70 && high - low > 1e-3 * high; ++step)
    {
        const double middle = (low + high) / 2;
        if (isSlower(middle))
        {
            high = middle;
        }
        else
        {
            low = middle;
        }
    }
    return high;
}

} // namespace ns3::codededge
