// SPDX-License-Identifier: GPL-2.0-only

#include "markov-queue.h"

#include "ns3/coded-edge-beta.h"
#include "ns3/coded-edge-statistics.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <gtest/gtest.h>
#include <numeric>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Returns the latencies from 1 to `count` in a random order. The `failureCount` highest fail.
LatencyStatistics
CollectPermutation(size_t count, double deadline, size_t failureCount = 0)
{
    std::vector<double> latencies(count, INFINITE_TIME);
    std::iota(latencies.data(), latencies.data() + count - failureCount, 1);
    Random random(1);
    for (size_t i = 1; i < count; ++i)
    {
        std::swap(latencies[i], latencies[random.DrawUniformInteger(i + 1)]);
    }
    return CollectStatistics({latencies}, deadline);
}

TEST(Statistics, GivesTheMeanStudentsInterval)
{
    const LatencySummary summary = CollectPermutation(10, 8).Summarize();
    EXPECT_DOUBLE_EQ(summary.mean, 5.5);
    EXPECT_NEAR(summary.meanInterval.high, 5.5 + 2.262157 * std::sqrt(55.0 / 60), 1e-5);
}

TEST(Statistics, GivesTheMissesClopperAndPearsonsInterval)
{
    const LatencySummary summary = CollectPermutation(10, 8).Summarize();
    EXPECT_DOUBLE_EQ(summary.missProbability, 0.2); // a latency equal to the deadline meets it
    EXPECT_NEAR(summary.missInterval.low, 0.02521, 1e-5);
    EXPECT_NEAR(summary.missInterval.high, 0.55610, 1e-5);
}

TEST(Statistics, GivesTheMedianTheIntervalOfTheSignTest)
{
    const LatencySummary summary = CollectPermutation(100, 8).Summarize();
    EXPECT_EQ(summary.p50, 50);
    EXPECT_EQ(summary.p50Interval.low, 40);
    EXPECT_EQ(summary.p50Interval.high, 61);
}

TEST(Statistics, GivesNoIntervalToAPercentileThatTheSampleCannotBound)
{
    const LatencySummary summary = CollectPermutation(100, 8).Summarize();
    EXPECT_EQ(summary.p99, 99);
    EXPECT_TRUE(std::isnan(summary.p99Interval.low));
    EXPECT_FALSE(summary.tooShort);
}

TEST(Statistics, GivesNoNegativeLatency)
{
    const LatencySummary summary = CollectStatistics({{1, 9}}).Summarize();
    EXPECT_EQ(summary.meanInterval.low, 0);
    EXPECT_NEAR(summary.meanInterval.high, 5 + 12.7062 * 4, 1e-3);
}

TEST(Statistics, CountsAFailureAsAMissAndOmitsItFromTheMean)
{
    EXPECT_TRUE(std::isnan(CollectStatistics({{INFINITE_TIME}}).Summarize().mean));
    const LatencySummary summary = CollectStatistics({{INFINITE_TIME, 3}}, 8).Summarize();
    EXPECT_EQ(summary.mean, 3);
    EXPECT_EQ(summary.missProbability, 0.5);
    EXPECT_TRUE(std::isnan(summary.meanInterval.low));
}

TEST(Statistics, CountsAFailureAsInfinitelyLateInPercentiles)
{
    const LatencySummary summary = CollectPermutation(1000, 8, 45).Summarize();
    EXPECT_EQ(summary.p50, 500);
    EXPECT_EQ(summary.p95, 950);
    EXPECT_EQ(summary.p95Interval.low, 936);
    EXPECT_EQ(summary.p95Interval.high, INFINITE_TIME);
    EXPECT_EQ(summary.p99, INFINITE_TIME);
}

TEST(Statistics, KeepsPercentilesWithinTheirErrorBound)
{
    std::vector<double> latencies = MarkovQueue{.rounds = 100'000}.Simulate(1).first.front();
    const std::vector<double> percentiles = CollectStatistics({latencies}).GetPercentiles();
    std::ranges::sort(latencies);
    ASSERT_EQ(percentiles.size(), 100U);
    for (size_t percent = 1; percent <= 100; ++percent)
    {
        EXPECT_NEAR(percentiles[percent - 1] / latencies[1000 * percent - 1], 1.000125, 0.000126);
    }
}

TEST(Statistics, EndsTheDistributionAtTheFractionThatCompleted)
{
    const std::vector<DistributionPoint> points = CollectPermutation(1000, 8, 45).GetDistribution();
    EXPECT_EQ(points.front().latency, 1);
    EXPECT_EQ(points.back().latency, 955);
    for (const DistributionPoint& point : points)
    {
        EXPECT_DOUBLE_EQ(point.probability, point.latency / 1000);
    }
}

TEST(Statistics, GivesEachDecadeOfTheTailSeveralPoints)
{
    const std::vector<DistributionPoint> points =
        CollectStatistics(MarkovQueue{.rounds = 100'000}.Simulate(1).first).GetDistribution();
    EXPECT_LT(points.size(), 200U);
    for (const double tail : {1e-1, 1e-2, 1e-3, 1e-4})
    {
        const auto isInDecade = [tail](const DistributionPoint& point) {
            return 1 - point.probability < tail && 1 - point.probability >= tail / 10;
        };
        EXPECT_GE(std::ranges::count_if(points, isInDecade), 8) << tail;
    }
}

TEST(Statistics, DetectsAnUndeclaredDependence)
{
    for (uint64_t seed = 0; seed < 100; ++seed)
    {
        const RunLatencies growing = MarkovQueue{.arrivalRate = 1.2}.Simulate(seed).first;
        EXPECT_TRUE(CollectStatistics(growing).Summarize().tooShort);
        EXPECT_FALSE(MarkovQueue().Summarize(seed).tooShort);
    }
}

TEST(Statistics, NeedsBatchesLongerThanAnOutage)
{
    const LatencyStatistics statistics = CollectStatistics({std::vector(1200, 0.1)});
    EXPECT_NEAR(statistics.Summarize({.outageLength = 100}).meanInterval.high, 0.1, 1e-12);
    const LatencySummary summary = statistics.Summarize({.outageLength = 101});
    EXPECT_TRUE(summary.tooShort);
    EXPECT_FALSE(summary.isTransient);
    EXPECT_GE(summary.requiredRounds, 12U * 101);
}

TEST(Statistics, PoolsRunsAndTakesTheIntervalFromTheirMeans)
{
    LatencyStatistics runs = CollectStatistics({{11, 13}}, 15);
    runs.Merge(CollectStatistics({{14, 14}, {12, 20}}, 15));
    const LatencySummary summary = runs.Summarize();
    EXPECT_EQ(summary.rounds, 6U);
    EXPECT_DOUBLE_EQ(summary.mean, 14);
    EXPECT_NEAR(summary.meanInterval.high, 14 + 4.302653 * 2 / std::sqrt(3), 1e-5);
    EXPECT_EQ(summary.p50, 13);
    EXPECT_EQ(summary.p99, 20);
    EXPECT_DOUBLE_EQ(summary.missProbability, 1.0 / 6);
}

TEST(Statistics, WeightsRunsByTheirCompletedRounds)
{
    EXPECT_DOUBLE_EQ(CollectStatistics({{11, 13}, {21, INFINITE_TIME}}).Summarize().mean, 15);
}

TEST(Statistics, InvertsTheBetaDistribution)
{
    EXPECT_NEAR(GetBetaQuantile(5, 5, 0.5), 0.5, 1e-12);
    EXPECT_NEAR(GetBetaQuantile(1, 1e9, 0.975) * 1e9, -std::log(0.025), 1e-6);
}

TEST(Statistics, InvertsStudentsDistributionForAnySampleSize)
{
    // For t with d degrees of freedom, t^2 / (d + t^2) has a beta distribution.
    for (uint32_t degrees = 1; degrees < 1'000'000'000; degrees += (degrees + 49) / 50)
    {
        const double d = degrees;
        const double square = std::pow(GetStudentQuantile(d, 0.975), 2);
        EXPECT_NEAR(GetBetaProbability(0.5, d / 2, square / (d + square)), 0.95, 1e-7) << d;
    }
}

} // namespace

} // namespace ns3::codededge
