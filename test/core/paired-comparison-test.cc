// SPDX-License-Identifier: GPL-2.0-only

#include "coverage.h"
#include "markov-queue.h"
#include "test-support.h"

#include "ns3/coded-edge-paired-comparison.h"

#include <cmath>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

PairedDifference
CompareQueues(const MarkovQueue& first,
              const MarkovQueue& second,
              Statistic statistic,
              uint64_t seed = 1)
{
    const auto [firstLatencies, firstDependence] = first.Simulate(seed);
    const auto [secondLatencies, secondDependence] = second.Simulate(seed);
    return ComparePaired(firstLatencies,
                         secondLatencies,
                         statistic,
                         firstDependence,
                         secondDependence);
}

void
ExpectDifferencesToCover(const MarkovQueue& first, const MarkovQueue& second)
{
    for (const auto& [statistic, member] : {std::pair(Statistic::MEAN, &LatencySummary::mean),
                                            {Statistic::P50, &LatencySummary::p50},
                                            {Statistic::P95, &LatencySummary::p95}})
    {
        const double expected = second.GetSteadyState().*member - first.GetSteadyState().*member;
        Coverage coverage;
        for (uint64_t seed = 0; seed < 200; ++seed)
        {
            coverage.Add(CompareQueues(first, second, statistic, seed).interval, expected);
        }
        EXPECT_TRUE(coverage.IsSufficient(0.85)) << std::to_underlying(statistic);
    }
}

TEST(PairedComparison, GivesTheMeanThePairedStudentInterval)
{
    const PairedDifference difference =
        ComparePaired({{10, 20, 30}}, {{9, 18, 27}}, Statistic::MEAN);
    EXPECT_DOUBLE_EQ(difference.value, -2);
    EXPECT_NEAR(difference.interval.low, -2 - 4.302653 / std::sqrt(3), 1e-5);
    EXPECT_EQ(difference.noIntervalReason, "");
}

TEST(PairedComparison, TakesTheMeanOverPairsThatBothCompleted)
{
    const PairedDifference difference = ComparePaired({{10, INFINITE_TIME, 30, 40}},
                                                      {{11, 99, INFINITE_TIME, 43}},
                                                      Statistic::MEAN);
    EXPECT_DOUBLE_EQ(difference.value, 2);
    EXPECT_EQ(difference.pairCount, 2U);
}

TEST(PairedComparison, SubtractsTheMeansOfRunsOfUnequalLength)
{
    EXPECT_DOUBLE_EQ(ComparePaired({{1, 3}}, {{1, 3, 11}}, Statistic::MEAN).value, 3);
}

TEST(PairedComparison, HasNoValueIfNoPairCompleted)
{
    const PairedDifference difference =
        ComparePaired({{1, INFINITE_TIME}}, {{INFINITE_TIME, 2}}, Statistic::MEAN);
    EXPECT_TRUE(std::isnan(difference.value));
    EXPECT_TRUE(Contains(difference.noIntervalReason, "no request completed in both"));
}

TEST(PairedComparison, CountsFailuresInPercentiles)
{
    const RunLatencies first{{1, 2, 3, 4, 5}};
    const RunLatencies second{{INFINITE_TIME, INFINITE_TIME, 3, 4, 5}};
    EXPECT_EQ(ComparePaired(first, second, Statistic::P50).value, 2);
    const PairedDifference difference = ComparePaired(first, second, Statistic::P95);
    EXPECT_TRUE(std::isnan(difference.value));
    EXPECT_TRUE(Contains(difference.noIntervalReason, "failed requests"));
}

TEST(PairedComparison, IsNarrowerThanTheIntervalOfOneCandidate)
{
    const ConfidenceInterval paired =
        CompareQueues({}, {.meanServiceTime = 1.05}, Statistic::P95).interval;
    const ConfidenceInterval single = MarkovQueue().Summarize(1).p95Interval;
    EXPECT_LT(paired.high - paired.low, (single.high - single.low) / 10);
}

TEST(PairedComparison, GivesNoIntervalIfOneCandidateIsTransient)
{
    const MarkovQueue light{.arrivalRate = 0.1, .rounds = 100, .runs = 40};
    const MarkovQueue heavy{.arrivalRate = 0.9, .rounds = 100, .runs = 40};
    for (const Statistic statistic : {Statistic::MEAN, Statistic::P95})
    {
        for (const PairedDifference& difference :
             {CompareQueues(light, heavy, statistic), CompareQueues(heavy, light, statistic)})
        {
            EXPECT_TRUE(std::isnan(difference.interval.low));
            EXPECT_TRUE(Contains(difference.noIntervalReason,
                                 std::to_string(heavy.Summarize(1).requiredRounds) + " rounds"));
        }
    }
}

TEST(PairedComparison, CoversTheDifferenceOfIndependentRounds)
{
    ExpectDifferencesToCover({.rounds = 300}, {.rounds = 300, .meanServiceTime = 0.8});
}

TEST(PairedComparison, CoversTheDifferenceUnderLoad)
{
    ExpectDifferencesToCover({.arrivalRate = 0.4, .rounds = 1200},
                             {.arrivalRate = 0.4, .rounds = 1200, .meanServiceTime = 0.8});
}

TEST(PairedComparison, CoversTheDifferenceOfOtherArrivalRatesAndLengths)
{
    ExpectDifferencesToCover({.arrivalRate = 0.2, .rounds = 100, .runs = 8},
                             {.arrivalRate = 0.4, .rounds = 200, .runs = 8});
}

} // namespace

} // namespace ns3::codededge
