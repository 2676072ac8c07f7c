// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-paired-comparison.h"

#include "ns3/coded-edge-intervals.h"
#include "ns3/coded-edge-normalized-time.h"
#include "ns3/coded-edge-statistics.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <format>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

size_t
GetPercent(Statistic percentile)
{
    return percentile == Statistic::P50 ? 50 : percentile == Statistic::P95 ? 95 : 99;
}

/// @param values not empty
double
ComputeStatistic(std::vector<double> values, Statistic statistic)
{
    if (statistic == Statistic::MEAN)
    {
        return std::accumulate(values.begin(), values.end(), 0.0) /
               static_cast<double>(values.size());
    }
    const size_t index = (GetPercent(statistic) * values.size() - 1) / 100;
    std::nth_element(values.data(), values.data() + index, values.data() + values.size());
    return values[index];
}

/// Returns the elements from the fraction begin / partCount of `values` to end / partCount.
template <typename Value>
std::vector<Value>
GetSlice(const std::vector<Value>& values, size_t begin, size_t end, size_t partCount)
{
    return {values.data() + begin * values.size() / partCount,
            values.data() + end * values.size() / partCount};
}

std::vector<double>
GetSection(const RunLatencies& runs, size_t index, size_t sectionCount)
{
    if (runs.size() == 1)
    {
        return GetSlice(runs.front(), index, index + 1, sectionCount);
    }
    std::vector<double> section;
    for (const std::vector<double>& run : GetSlice(runs, index, index + 1, sectionCount))
    {
        section.insert(section.end(), run.begin(), run.end());
    }
    return section;
}

/// Returns why the statistic of one candidate has no interval; empty if it has one.
std::string
ExplainMissingInterval(const LatencySummary& summary, Statistic statistic)
{
    if (summary.overloaded)
    {
        return "a candidate is overloaded";
    }
    if (summary.requiredRounds > 0 && std::isnan(summary.meanInterval.low))
    {
        return std::format("the runs are too short; each needs about {} rounds",
                           summary.requiredRounds);
    }
    const ConfidenceInterval interval = statistic == Statistic::MEAN  ? summary.meanInterval
                                        : statistic == Statistic::P50 ? summary.p50Interval
                                        : statistic == Statistic::P95 ? summary.p95Interval
                                                                      : summary.p99Interval;
    if (interval.high == INFINITE_TIME)
    {
        return "the percentile of a candidate may fall among its failed requests";
    }
    return std::isnan(interval.high) ? "the runs are too short; simulate more rounds" : "";
}

/// Returns the interval of the mean, around `value`, from the series of differences.
ConfidenceInterval
EstimateMeanDifferenceInterval(const RunLatencies& first,
                               const RunLatencies& second,
                               double value,
                               const Dependence& dependence)
{
    RunLatencies differences(first.size());
    for (size_t run = 0; run < first.size(); ++run)
    {
        // The longer run is sampled evenly, which can only widen the interval.
        const size_t count = std::min(first[run].size(), second[run].size());
        for (size_t i = 0; i < count; ++i)
        {
            differences[run].push_back(second[run][i * second[run].size() / count] -
                                       first[run][i * first[run].size() / count]);
        }
    }
    const LatencyStatistics statistics = CollectStatistics(differences);
    const auto [low, high] = statistics.GetMeanInterval(dependence);
    const double shift = value - statistics.GetMean();
    return {.low = low + shift, .high = high + shift};
}

ConfidenceInterval
EstimatePercentileDifferenceInterval(RunLatencies first,
                                     RunLatencies second,
                                     Statistic percentile,
                                     size_t effectiveCount,
                                     bool hasWarmUp)
{
    // Each section needs two independent latencies above the percentile.
    const size_t tailCount = effectiveCount * (100 - GetPercent(percentile)) / 100;
    const size_t maxSectionCount =
        first.size() == 1 ? BATCH_COUNT : std::min(BATCH_COUNT, first.size());
    size_t sectionCount = std::clamp<size_t>(tailCount / 2, 2, maxSectionCount);
    const auto estimateInterval = [&] {
        return EstimateDifference(first, second, percentile, sectionCount).interval;
    };
    // In a short section, the percentile may fall among the failures by chance.
    while (sectionCount > 2 && std::isnan(estimateInterval().low))
    {
        --sectionCount;
    }
    const ConfidenceInterval interval = estimateInterval();
    if (!hasWarmUp || std::isnan(interval.low))
    {
        return interval;
    }
    for (size_t run = 0; run < first.size(); ++run)
    {
        first[run] = GetSlice(first[run], 1, COOL_DOWN_BATCH, BATCH_COUNT);
        second[run] = GetSlice(second[run], 1, COOL_DOWN_BATCH, BATCH_COUNT);
    }
    return JoinIntervals(interval, estimateInterval());
}

} // namespace

LatencyStatistics
CollectStatistics(const RunLatencies& runs, double deadline)
{
    LatencyStatistics statistics(deadline);
    for (size_t index = 0; index < runs.size(); ++index)
    {
        LatencyStatistics run(deadline);
        for (const double latency : runs[index])
        {
            run.Add(latency);
        }
        if (index == 0)
        {
            statistics = std::move(run);
        }
        else
        {
            statistics.Merge(std::move(run));
        }
    }
    return statistics;
}

void
RemoveFailedPairs(RunLatencies& first, RunLatencies& second)
{
    for (size_t run = 0; run < first.size(); ++run)
    {
        for (size_t i = 0; first[run].size() == second[run].size() && i < first[run].size(); ++i)
        {
            if (first[run][i] == INFINITE_TIME || second[run][i] == INFINITE_TIME)
            {
                first[run][i] = second[run][i] = INFINITE_TIME;
            }
        }
        std::erase(first[run], INFINITE_TIME);
        std::erase(second[run], INFINITE_TIME);
    }
}

PairedDifference
EstimateDifference(const RunLatencies& first,
                   const RunLatencies& second,
                   Statistic statistic,
                   size_t sectionCount)
{
    // A section in which either candidate has no latency gives no difference, and a count of 0.
    const auto subtractSections = [&](size_t index, size_t count) {
        std::vector<double> firstSection = GetSection(first, index, count);
        std::vector<double> secondSection = GetSection(second, index, count);
        PairedDifference difference{.pairCount =
                                        std::min(firstSection.size(), secondSection.size())};
        if (difference.pairCount > 0)
        {
            const double reference = ComputeStatistic(std::move(firstSection), statistic);
            const double value = ComputeStatistic(std::move(secondSection), statistic) - reference;
            if (std::isfinite(value))
            {
                const bool isRoundingError = std::abs(value) <= 1e-9 * reference;
                difference.value = isRoundingError ? 0 : value;
            }
        }
        return difference;
    };
    PairedDifference difference = subtractSections(0, 1);
    Total squares;
    for (size_t index = 0; index < sectionCount; ++index)
    {
        if (const PairedDifference section = subtractSections(index, sectionCount);
            section.pairCount > 0)
        {
            squares.Merge({.sum = std::pow(section.value - difference.value, 2), .count = 1});
        }
    }
    const double radius = GetStudentFactor(squares.count) *
                          std::sqrt(squares.sum / squares.count / (squares.count - 1));
    difference.interval = {.low = difference.value - radius, .high = difference.value + radius};
    return difference;
}

PairedDifference
ComparePaired(RunLatencies first,
              RunLatencies second,
              Statistic statistic,
              const Dependence& firstDependence,
              const Dependence& secondDependence)
{
    first.resize(std::min(first.size(), second.size()));
    second.resize(first.size());
    // A slow drift in one candidate may be hidden by the noise of the differences.
    const LatencySummary firstSummary = CollectStatistics(first).Summarize(firstDependence);
    const LatencySummary secondSummary = CollectStatistics(second).Summarize(secondDependence);
    const bool isFirstWorse = std::pair(firstSummary.overloaded, firstSummary.requiredRounds) >
                              std::pair(secondSummary.overloaded, secondSummary.requiredRounds);
    std::string reason =
        ExplainMissingInterval(isFirstWorse ? firstSummary : secondSummary, statistic);
    if (reason.empty())
    {
        reason = ExplainMissingInterval(isFirstWorse ? secondSummary : firstSummary, statistic);
    }

    if (statistic == Statistic::MEAN)
    {
        RemoveFailedPairs(first, second);
    }
    PairedDifference difference = EstimateDifference(first, second, statistic, 0);
    if (std::isnan(difference.value))
    {
        reason = difference.pairCount == 0
                     ? "no request completed in both candidates"
                     : "the percentile of a candidate falls among its failed requests";
    }
    if (!reason.empty())
    {
        difference.noIntervalReason = reason;
        return difference;
    }
    // The candidates have passed the conditions on the length of a run.
    const Dependence dependence{
        .isCorrelated = firstDependence.isCorrelated || secondDependence.isCorrelated ||
                        firstDependence.outageLength + secondDependence.outageLength > 0,
        .queue = {.arrivalRate = std::max(firstDependence.queue.arrivalRate,
                                          secondDependence.queue.arrivalRate)}};
    const double inflation = std::max(firstDependence.GetMinVarianceInflation(),
                                      secondDependence.GetMinVarianceInflation());
    difference.interval =
        statistic == Statistic::MEAN
            ? EstimateMeanDifferenceInterval(first, second, difference.value, dependence)
            : EstimatePercentileDifferenceInterval(
                  std::move(first),
                  std::move(second),
                  statistic,
                  static_cast<size_t>(static_cast<double>(difference.pairCount) / inflation),
                  dependence.queue.arrivalRate > 0);
    if (std::isnan(difference.interval.low))
    {
        difference.noIntervalReason = "the runs are too short; simulate more rounds";
    }
    return difference;
}

} // namespace ns3::codededge
