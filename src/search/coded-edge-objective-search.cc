// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-objective-search.h"

#include "ns3/coded-edge-normalized-time.h"
#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-sampling.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>

namespace ns3::codededge
{

namespace
{

RaceRules
MakeRules(const SearchSettings& settings, std::optional<double> deadline)
{
    RaceRules rules{.scenario = settings.scenario,
                    .stragglers = settings.stragglers.ForRanking(),
                    .score = deadline ? WHOLE_MISS_SCORE : MEAN_SCORE,
                    .seed = GetSeed(settings, SampleStream::RACE),
                    .threads = settings.threads,
                    .samples = settings.samples,
                    .budget = 8 * settings.samples,
                    .dropsLosers = settings.dropsLosers};
    rules.scenario.deadline = deadline.value_or(0);
    return rules;
}

Winner
MeasureWinner(const SearchSettings& settings, const Design& design, double expectedMisses = 1)
{
    constexpr double TARGET_MISSES = 100;
    const auto targetSamples = static_cast<uint64_t>(
        std::min(TARGET_MISSES / expectedMisses, static_cast<double>(settings.maxFreshSamples)));
    const uint64_t samples =
        std::max({settings.freshSamples, settings.samples, targetSamples / 100'000 * 100'000});
    return {.design = design,
            .summary = Measure(design,
                               settings.scenario,
                               samples,
                               GetSeed(settings, SampleStream::REPORT),
                               settings.threads,
                               settings.stragglers)};
}

/**
 * Minimizes the 99th percentile. The design with the fewest misses is the best one if the deadline
 * is its own percentile. That is guessed from `leader`, and a guess that is far off is corrected by
 * a second search.
 */
Design
MinimizePercentile(const SearchSettings& settings, const RaceMethod& method, Design leader)
{
    RaceRules rules = MakeRules(settings, 0);
    double tolerance = 0.04;
    // A trace's percentile can jump to an outlier, so only exponential times allow smoothing.
    if (settings.stragglers.IsExponential())
    {
        rules.score = SMOOTHED_MISS_SCORE;
        rules.budget /= 4;
        rules.samples = (rules.samples + 1) / 2;
        tolerance = 0.25;
    }
    double best = EstimatePercentile(leader, rules);
    rules.scenario.deadline = 0.92 * best; // a typical gain
    for (const ProgressCallback& progress :
         {SliceProgress(settings.progress, 0, 0.8), SliceProgress(settings.progress, 0.8, 1)})
    {
        if (const std::optional<ScoredDesign> found = method(rules, settings.effort, progress))
        {
            const double percentile = EstimatePercentile(found->design, rules);
            leader = percentile < best ? found->design : leader;
            best = std::min(best, percentile);
        }
        if (std::abs(best - rules.scenario.deadline) < tolerance * best)
        {
            break;
        }
        rules.scenario.deadline = best;
    }
    return leader;
}

} // namespace

uint64_t
GetSeed(const SearchSettings& settings, SampleStream stream)
{
    return Random(settings.seed, std::to_underlying(stream)).DrawUint64();
}

std::optional<Winner>
SearchForObjective(const SearchSettings& settings,
                   const std::optional<Winner>& known,
                   const RaceMethod& method)
{
    settings.scenario.Check();
    if (CountNodesNeeded(settings.scenario) > settings.space.maxNodes)
    {
        return std::nullopt;
    }
    if (settings.objective == Objective::DEADLINE)
    {
        Require(settings.scenario.deadline != INFINITE_TIME,
                "--objective=deadline needs a --deadline");
        const auto best = method(MakeRules(settings, settings.scenario.deadline),
                                 settings.effort,
                                 settings.progress);
        if (!best)
        {
            return std::nullopt;
        }
        // If every design always misses the deadline, the mean decides.
        if (Winner winner = MeasureWinner(settings, best->design, best->score);
            winner.summary.missProbability < 1)
        {
            return winner;
        }
    }
    const bool isPercentile = settings.objective == Objective::P99;
    if (isPercentile && known)
    {
        const Design design = MinimizePercentile(settings, method, known->design);
        return design == known->design ? *known : MeasureWinner(settings, design);
    }
    // For a percentile, this search gives only the first leader, and so needs no local moves.
    RaceRules rules = MakeRules(settings, std::nullopt);
    if (isPercentile && settings.stragglers.IsExponential())
    {
        rules.samples = std::min<uint64_t>(rules.samples, 32);
    }
    const auto best = isPercentile ? method(rules, 0, [](double) {})
                                   : method(rules, settings.effort, settings.progress);
    if (!best)
    {
        return std::nullopt;
    }
    return MeasureWinner(settings,
                         isPercentile ? MinimizePercentile(settings, method, best->design)
                                      : best->design);
}

} // namespace ns3::codededge
