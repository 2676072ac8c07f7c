// SPDX-License-Identifier: GPL-2.0-only

// Coverage of the 95% intervals on the simulated system. A long run gives the true values.

#include "coverage.h"

#include "ns3/coded-edge-module.h"
#include "ns3/coded-edge-random.h"
#include "ns3/core-module.h"

#include <cmath>
#include <cstdint>
#include <format>
#include <iostream>

namespace ns3::codededge
{

namespace
{

constexpr double SERVICE_SECONDS = 3.01; ///< the mean of the default design with one user

struct CoverageCase
{
    double load = 0;
    bool hasFailures = false;
};

/// A node is up for 3000 s and down for 600 s on average.
void
AlternateOutages(const Ptr<EdgeApplication>& node, Random* random, bool isUp)
{
    if (isUp)
    {
        node->Recover();
    }
    else
    {
        node->Fail();
    }
    Simulator::Schedule(Seconds(-(isUp ? 3000 : 600) * std::log(random->DrawUniformReal())),
                        &AlternateOutages,
                        node,
                        random,
                        !isUp);
}

LatencySummary
SimulateCoverageCase(const CoverageCase& test, uint32_t rounds, uint64_t run)
{
    const uint64_t previousRun = RngSeedManager::GetRun();
    RngSeedManager::SetRun(run);
    Scenario scenario;
    scenario.users = 1;
    CodedEdgeHelper system(MakePaperDesign(), scenario);
    system.Install(NodeContainer(1), NodeContainer(9));
    system.AssignStreams(0);
    Random random(run);
    for (uint32_t node = 0; node < 9 && test.hasFailures; ++node)
    {
        Simulator::ScheduleNow(&AlternateOutages,
                               system.GetEdge(node),
                               &random,
                               random.DrawUniformInteger(6) > 0);
    }
    const Ptr<RoundMonitor> monitor = system.InstallMonitor();
    system.ScheduleRounds(rounds, test.load / SERVICE_SECONDS);
    system.StopWhenDone();
    Simulator::Run();
    Simulator::Destroy();
    RngSeedManager::SetRun(previousRun);
    return monitor->GetSummary();
}

void
ExpectIntervalsToCover(const CoverageCase& test, double minAvailability)
{
    const LatencySummary expected = SimulateCoverageCase(test, 200'000, 1000);
    ASSERT_GT(expected.missProbability, 0);
    SummaryCoverage coverage;
    for (uint64_t run = 1; run <= 200; ++run)
    {
        coverage.Add(SimulateCoverageCase(test, 1000, run), expected);
    }
    for (const Coverage& statistic : {coverage.mean, coverage.p50, coverage.p95, coverage.miss})
    {
        EXPECT_TRUE(statistic.IsSufficient(minAvailability));
        std::cout << std::format("{}/{} ", statistic.coveringCount, statistic.intervalCount);
    }
    std::cout << std::format("{}/{}\n", coverage.p99.coveringCount, coverage.p99.intervalCount);
}

TEST(SimulatedIntervals, CoverTheTrueValuesOfIndependentRounds)
{
    ExpectIntervalsToCover({}, 1);
}

TEST(SimulatedIntervals, CoverTheSteadyStateUnderLoad)
{
    ExpectIntervalsToCover({.load = 0.5}, 0.8);
}

TEST(SimulatedIntervals, AreOmittedFromAShortRunUnderHeavyLoad)
{
    for (uint64_t run = 1; run <= 20; ++run)
    {
        const LatencySummary summary = SimulateCoverageCase({.load = 0.8}, 1000, run);
        EXPECT_TRUE(summary.isTransient);
        EXPECT_TRUE(std::isnan(summary.meanInterval.low));
    }
}

TEST(SimulatedIntervals, AreOmittedIfOutagesOutlastABatch)
{
    for (uint64_t run = 1; run <= 20; ++run)
    {
        const LatencySummary summary = SimulateCoverageCase({.hasFailures = true}, 1000, run);
        EXPECT_TRUE(std::isnan(summary.meanInterval.low));
        EXPECT_TRUE(std::isnan(summary.missInterval.low));
        EXPECT_TRUE(std::isnan(summary.p95Interval.low));
    }
}

} // namespace

} // namespace ns3::codededge
