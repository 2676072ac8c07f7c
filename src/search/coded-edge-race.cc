// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-race.h"

#include "ns3/coded-edge-evaluator.h"
#include "ns3/coded-edge-intervals.h"
#include "ns3/coded-edge-parallel-for.h"
#include "ns3/coded-edge-timing.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The samples of a candidate are summed in this many batches, in every stage.
constexpr size_t BATCHES = 8;

/**
 * Importance sampling. A miss is rare, so a race by deadline scales exponential setup times by
 * these factors in turn. Each sample is weighted by its likelihood divided by its likelihood under
 * the mixture.
 */
std::span<const double>
GetSetupScales(const RaceRules& rules)
{
    static constexpr std::array<double, 1> UNSCALED{1};
    static constexpr std::array<double, 8> FOR_ONE_IN_A_MILLION{1, 1, 1.5, 2, 2.5, 3, 4, 7};
    static constexpr std::array<double, 4> FOR_ONE_PERCENT{1, 2, 2.5, 3};
    if (!rules.CountsMisses() || !rules.stragglers.IsExponential())
    {
        return UNSCALED;
    }
    return rules.score.kind == RaceScore::WHOLE_MISSES
               ? std::span<const double>(FOR_ONE_IN_A_MILLION)
               : FOR_ONE_PERCENT;
}

double
GetLikelihoodRatio(const std::vector<double>& times, const RaceRules& rules)
{
    const std::span<const double> scales = GetSetupScales(rules);
    if (scales.size() == 1)
    {
        return 1;
    }
    const double total =
        std::accumulate(times.begin(), times.end(), 0.0) / rules.scenario.GetMeanSetupTime();
    double mixture = 0;
    for (const double scale : scales)
    {
        mixture +=
            std::exp(total * (1 - 1 / scale) - static_cast<double>(times.size()) * std::log(scale));
    }
    return static_cast<double>(scales.size()) / mixture;
}

/// How much `latency` counts as a miss of the deadline, from 0 to 1.
double
GetMissFraction(double latency, const RaceRules& rules)
{
    if (rules.score.kind == RaceScore::WHOLE_MISSES)
    {
        return MissesDeadline(latency, rules.scenario.deadline) ? 1 : 0;
    }
    constexpr double SMOOTHING = 0.1;
    const double excess = latency / rules.scenario.deadline - 1;
    return std::clamp(0.5 + excess / (2 * SMOOTHING), 0.0, 1.0);
}

using BatchSums = std::array<double, BATCHES>;

struct Candidate
{
    ScoredDesign scored;
    BatchSums scores{};
    BatchSums latencies{};
    double sortKey = 0;
};

void
RunBatches(Candidate& candidate,
           size_t first,
           size_t count,
           uint64_t batchSize,
           const RaceRules& rules)
{
    Evaluator evaluator = rules.stragglers.MakeEvaluator(candidate.scored.design, rules.scenario);
    std::vector<double> times(candidate.scored.design.nodes.size());
    const std::span<const double> scales = GetSetupScales(rules);
    for (size_t batch = first; batch < first + count; ++batch)
    {
        double score = 0;
        double unscaledSum = 0;
        for (uint64_t sample = batch * batchSize; sample < (batch + 1) * batchSize; ++sample)
        {
            // Each scale has its own sequence of samples.
            const size_t index = sample % scales.size();
            const double scale = scales[index];
            rules.stragglers.Draw(rules.scenario,
                                  rules.seed + index,
                                  sample / scales.size(),
                                  times,
                                  scale);
            const double latency = evaluator.GetLatency(times);
            unscaledSum += scale == 1 ? latency : 0;
            if (const double miss = rules.CountsMisses() ? GetMissFraction(latency, rules) : 0;
                miss > 0)
            {
                score += miss * GetLikelihoodRatio(times, rules);
            }
        }
        candidate.scores[batch] = rules.CountsMisses() ? score : unscaledSum;
        candidate.latencies[batch] = unscaledSum;
    }
}

/// Evaluates the batches from index `first` on.
void
RunStage(std::vector<Candidate>& candidates, size_t first, uint64_t samples, const RaceRules& rules)
{
    // Long evaluations are split into tasks, so that few candidates keep all threads busy.
    const size_t tasksPerCandidate = std::clamp<size_t>(samples / 512, 1, BATCHES / 2);
    const size_t batchesPerTask = (BATCHES - first) / tasksPerCandidate;
    ParallelFor(candidates.size() * tasksPerCandidate, rules.threads, [&](size_t task) {
        RunBatches(candidates[task / tasksPerCandidate],
                   first + task % tasksPerCandidate * batchesPerTask,
                   batchesPerTask,
                   samples / BATCHES,
                   rules);
    });
    const auto sampleCount = static_cast<double>(samples);
    const std::span<const double> scales = GetSetupScales(rules);
    const double unscaledCount = sampleCount * static_cast<double>(std::ranges::count(scales, 1)) /
                                 static_cast<double>(scales.size());
    for (Candidate& candidate : candidates)
    {
        candidate.scored.score =
            std::accumulate(candidate.scores.begin(), candidate.scores.end(), 0.0) / sampleCount;
        candidate.scored.mean =
            std::accumulate(candidate.latencies.begin(), candidate.latencies.end(), 0.0) /
            unscaledCount;
    }
}

/// A difference of two means on the same samples.
struct Difference
{
    double mean;
    double error; ///< the standard error
};

Difference
Subtract(const BatchSums& minuend, const BatchSums& subtrahend, uint64_t samples)
{
    std::vector<Total> differences;
    differences.reserve(BATCHES);
    for (size_t batch = 0; batch < BATCHES; ++batch)
    {
        differences.push_back({.sum = minuend[batch] - subtrahend[batch],
                               .count = static_cast<double>(samples) / BATCHES});
    }
    const BatchMeans means(differences);
    return {.mean = means.GetMean(), .error = std::sqrt(means.GetVariance())};
}

/// Sorts by score. Removes those that are worse than the leader in a paired test at four standard
/// errors, plus a margin for the tail that few samples do not show.
void
RankByScore(std::vector<Candidate>& candidates,
            uint64_t samples,
            const RaceRules& rules,
            bool dropsLosers)
{
    std::ranges::stable_sort(candidates, std::less(), &Candidate::scored);
    const BatchSums leader = candidates.front().scores;
    const double score = candidates.front().scored.score;
    const double tailScale = rules.CountsMisses() ? score : std::min(score, rules.GetNoiseScale());
    const double margin = 0.3 * tailScale / std::sqrt(static_cast<double>(samples));
    std::erase_if(candidates, [&](const Candidate& candidate) {
        const Difference excess = Subtract(candidate.scores, leader, samples);
        return dropsLosers && excess.mean > 4 * excess.error + margin;
    });
}

/// Sorts all candidates but the first by `getKey` of their Difference from the first. Removes those
/// whose key is `limit` or more.
void
RankAgainstFirst(std::vector<Candidate>& candidates,
                 uint64_t samples,
                 const std::function<double(Difference)>& getKey,
                 double limit)
{
    const Candidate& first = candidates.front();
    for (Candidate& candidate : candidates)
    {
        // Where neither misses the deadline, the mean decides.
        candidate.sortKey = getKey(candidate.scores == first.scores
                                       ? Subtract(candidate.latencies, first.latencies, samples)
                                       : Subtract(candidate.scores, first.scores, samples));
    }
    candidates.front().sortKey = -INFINITE_TIME;
    std::erase_if(candidates,
                  [&](const Candidate& candidate) { return !(candidate.sortKey < limit); });
    std::ranges::stable_sort(candidates, std::less(), &Candidate::sortKey);
}

void
MergeAdjacentBatches(BatchSums& sums)
{
    for (size_t batch = 0; batch < BATCHES / 2; ++batch)
    {
        sums[batch] = sums[2 * batch] + sums[2 * batch + 1];
    }
}

/// After each stage, rank(candidates, samples, isLastStage) sorts the candidates and removes some.
std::vector<ScoredDesign>
RunStages(std::vector<Design> designs,
          const RaceRules& rules,
          const std::function<void(std::vector<Candidate>&, uint64_t, bool)>& rank)
{
    std::vector<Candidate> candidates(designs.size());
    for (size_t i = 0; i < designs.size(); ++i)
    {
        candidates[i].scored.design = std::move(designs[i]);
    }
    // A miss, or a trace's rare outlier, does not show in one sample per batch.
    constexpr size_t TRACE_BATCH_SIZE = 8;
    uint64_t samples = BATCHES * (rules.stragglers.IsExponential() ? GetSetupScales(rules).size()
                                                                   : TRACE_BATCH_SIZE);
    for (size_t firstBatch = 0; !candidates.empty(); firstBatch = BATCHES / 2, samples *= 2)
    {
        RunStage(candidates, firstBatch, samples, rules);
        rank(candidates, samples, samples >= rules.samples);
        if (samples >= rules.samples)
        {
            break;
        }
        constexpr uint64_t MIN_CANDIDATES = 4;
        const uint64_t maxCount = std::max(MIN_CANDIDATES, rules.budget / samples);
        if (rules.dropsLosers && candidates.size() > maxCount)
        {
            candidates.resize(maxCount);
        }
        for (Candidate& candidate : candidates)
        {
            MergeAdjacentBatches(candidate.scores);
            MergeAdjacentBatches(candidate.latencies);
        }
    }
    std::vector<ScoredDesign> ranking;
    ranking.reserve(candidates.size());
    for (Candidate& candidate : candidates)
    {
        ranking.push_back(std::move(candidate.scored));
    }
    return ranking;
}

} // namespace

std::vector<ScoredDesign>
RunRace(std::vector<Design> designs, const RaceRules& rules)
{
    const auto rank = [&](std::vector<Candidate>& candidates, uint64_t samples, bool isLastStage) {
        RankByScore(candidates, samples, rules, rules.dropsLosers && !isLastStage);
    };
    return RunStages(std::move(designs), rules, rank);
}

std::vector<ScoredDesign>
FindImprovements(std::vector<Design> designs, const RaceRules& rules, double minErrors)
{
    const auto getUpperBound = [&](Difference excess) {
        return excess.mean + minErrors * excess.error;
    };
    const auto rank = [&](std::vector<Candidate>& candidates, uint64_t samples, bool isLastStage) {
        // A design that has not differed in 128 samples is taken to be equivalent.
        const double keyOfTie = samples < 128 ? 0 : INFINITE_TIME;
        const auto getTStatistic = [keyOfTie](Difference excess) {
            return excess.mean == 0 ? keyOfTie : excess.mean / excess.error;
        };
        if (isLastStage)
        {
            return RankAgainstFirst(candidates, samples, getUpperBound, 0);
        }
        RankAgainstFirst(candidates, samples, getTStatistic, 2);
        if (candidates.size() == 1) // no challenger is left
        {
            candidates.clear();
        }
    };
    std::vector<ScoredDesign> ranking = RunStages(std::move(designs), rules, rank);
    ranking.erase(ranking.begin(), ranking.begin() + (ranking.empty() ? 0 : 1));
    return ranking;
}

} // namespace ns3::codededge
