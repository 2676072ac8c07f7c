// SPDX-License-Identifier: GPL-2.0-only

// Coverage of the 95% intervals on queues whose steady state is known.

#include "coverage.h"
#include "markov-queue.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <format>
#include <iostream>
#include <vector>

namespace ns3::codededge
{

namespace
{

constexpr uint64_t SEED_COUNT = 200;

SummaryCoverage
MeasureCoverage(const MarkovQueue& queue)
{
    SummaryCoverage coverage;
    for (uint64_t seed = 0; seed < SEED_COUNT; ++seed)
    {
        coverage.Add(queue.Summarize(seed), queue.GetSteadyState());
    }
    return coverage;
}

class QueueIntervals : public testing::TestWithParam<MarkovQueue>
{
};

TEST_P(QueueIntervals, CoverTheSteadyState)
{
    const SummaryCoverage coverage = MeasureCoverage(GetParam());
    for (const Coverage& statistic : {coverage.mean, coverage.p50, coverage.p95, coverage.miss})
    {
        EXPECT_TRUE(statistic.IsSufficient(0.85));
        std::cout << std::format("{}/{} ", statistic.coveringCount, statistic.intervalCount);
    }
    EXPECT_TRUE(coverage.p99.IsSufficient(GetParam().arrivalRate > 0 ? 0 : 0.9));
    std::cout << std::format("{}/{}\n", coverage.p99.coveringCount, coverage.p99.intervalCount);
}

INSTANTIATE_TEST_SUITE_P(
    Markov,
    QueueIntervals,
    testing::Values(MarkovQueue{.rounds = 1000},
                    MarkovQueue{.rounds = 250, .runs = 8},
                    MarkovQueue{.arrivalRate = 0.1, .rounds = 1000},
                    MarkovQueue{.arrivalRate = 0.2, .rounds = 40, .runs = 100},
                    MarkovQueue{.arrivalRate = 0.5, .rounds = 2000},
                    MarkovQueue{.arrivalRate = 0.5, .rounds = 300, .runs = 16},
                    MarkovQueue{.arrivalRate = 0.5, .rounds = 2000, .runs = 4},
                    MarkovQueue{.arrivalRate = 0.8, .rounds = 16'000},
                    MarkovQueue{.arrivalRate = 0.8, .rounds = 2500, .runs = 8}),
    [](const auto& test) {
        return std::format("Load{:.0f}Rounds{}Runs{}",
                           100 * test.param.arrivalRate,
                           test.param.rounds,
                           test.param.runs);
    });

TEST(IntervalCoverage, HoldsForARareMiss)
{
    const MarkovQueue oneRun{.arrivalRate = 0.5, .missProbability = 0.002};
    EXPECT_TRUE(MeasureCoverage(oneRun).miss.IsSufficient(0.85));
    const MarkovQueue fourRuns{.arrivalRate = 0.5, .runs = 4, .missProbability = 0.0005};
    EXPECT_TRUE(MeasureCoverage(fourRuns).miss.IsSufficient());
}

TEST(IntervalCoverage, HoldsForPercentilesWithFailures)
{
    // With 2% of failures, the 95th percentile is the quantile 0.95 / 0.98 of the completed rounds.
    Coverage coverage;
    for (uint64_t seed = 0; seed < SEED_COUNT; ++seed)
    {
        RunLatencies latencies = MarkovQueue().Simulate(seed).first;
        Random random(seed, 1);
        for (double& latency : latencies.front())
        {
            latency = random.DrawUniformReal() < 0.02 ? INFINITE_TIME : latency;
        }
        coverage.Add(CollectStatistics(latencies).Summarize().p95Interval,
                     -std::log(1 - 0.95 / 0.98));
    }
    EXPECT_TRUE(coverage.IsSufficient());
}

TEST(IntervalCoverage, HoldsForTheBandsOfTheDistribution)
{
    for (const MarkovQueue& queue : {MarkovQueue(),
                                     MarkovQueue{.arrivalRate = 0.5, .rounds = 2000},
                                     MarkovQueue{.arrivalRate = 0.5, .rounds = 300, .runs = 8}})
    {
        Coverage body;
        Coverage tail;
        for (uint64_t seed = 0; seed < 30; ++seed)
        {
            const auto [latencies, dependence] = queue.Simulate(seed);
            for (const auto& point : CollectStatistics(latencies).GetDistribution(dependence))
            {
                const double expected = 1 - std::exp(-point.latency / queue.GetSteadyState().mean);
                (point.probability < 0.98 ? body : tail).Add(point.interval, expected);
            }
        }
        EXPECT_TRUE(body.IsSufficient(0.9));
        EXPECT_TRUE(tail.IsSufficient(0.9));
    }
}

TEST(SteadyState, IsNotClaimedByShortRunsHoweverMany)
{
    for (const MarkovQueue& queue :
         {MarkovQueue{.arrivalRate = 0.9, .rounds = 1000},
          MarkovQueue{.arrivalRate = 0.9, .rounds = 100, .runs = 40},
          MarkovQueue{.arrivalRate = 0.5, .rounds = 20, .runs = 100},
          MarkovQueue{.arrivalRate = 0.1, .rounds = 2, .runs = 500},
          MarkovQueue{.arrivalRate = 0.95, .rounds = 2000, .runs = 4, .overlapsRounds = true}})
    {
        for (uint64_t seed = 0; seed < 50; ++seed)
        {
            const LatencySummary summary = queue.Summarize(seed);
            EXPECT_TRUE(summary.isTransient) << queue.arrivalRate << " " << queue.rounds;
            for (const ConfidenceInterval& interval : {summary.meanInterval,
                                                       summary.missInterval,
                                                       summary.p50Interval,
                                                       summary.p95Interval,
                                                       summary.p99Interval})
            {
                EXPECT_TRUE(std::isnan(interval.low) && std::isnan(interval.high));
            }
        }
    }
}

TEST(SteadyState, IsNotClaimedByTheBandsOfShortRuns)
{
    const auto [latencies, dependence] =
        MarkovQueue{.arrivalRate = 0.9, .rounds = 100, .runs = 40}.Simulate(1);
    const auto points = CollectStatistics(latencies).GetDistribution(dependence);
    EXPECT_GT(points.size(), 100U);
    EXPECT_TRUE(std::ranges::all_of(points, [](const DistributionPoint& point) {
        return std::isnan(point.interval.low);
    }));
}

TEST(SteadyState, IsCoveredWithTheRequiredRounds)
{
    for (const MarkovQueue& shortRuns : {MarkovQueue{.arrivalRate = 0.2, .rounds = 30},
                                         MarkovQueue{.arrivalRate = 0.5, .rounds = 100},
                                         MarkovQueue{.arrivalRate = 0.5, .rounds = 30, .runs = 10},
                                         MarkovQueue{.arrivalRate = 0.7, .rounds = 100, .runs = 4}})
    {
        Coverage coverage;
        for (uint64_t seed = 0; seed < SEED_COUNT; ++seed)
        {
            MarkovQueue longRuns = shortRuns;
            longRuns.rounds = static_cast<uint32_t>(shortRuns.Summarize(seed).requiredRounds);
            coverage.Add(longRuns.Summarize(seed).meanInterval, longRuns.GetSteadyState().mean);
        }
        EXPECT_TRUE(coverage.IsSufficient(0.85)) << shortRuns.arrivalRate;
    }
}

} // namespace

} // namespace ns3::codededge
