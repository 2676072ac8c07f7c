// SPDX-License-Identifier: GPL-2.0-only

#include "wired-system.h"

#include "ns3/coded-edge-baseline.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <vector>

namespace ns3::codededge
{

namespace
{

Scenario
MakeBroadcast(double gamma)
{
    Scenario scenario;
    scenario.privacy = 0;
    scenario.gamma = gamma;
    scenario.upload = Upload::MULTICAST;
    return scenario;
}

/// Only the q-th setup time is random. With its mean in its place, each round gives the mean.
void
ExpectCalculatedMean(const Design& design, const Scenario& scenario, double mean)
{
    double meanSetup = 0;
    for (uint32_t done = 0; done < design.awaited; ++done)
    {
        meanSetup += scenario.GetMeanSetupTime() / static_cast<double>(design.nodes.size() - done);
    }
    SystemUnderTest system(design, scenario);
    system.Run(20);
    Evaluator evaluator(design, scenario);
    for (const RoundRecord& record : system.records)
    {
        std::vector<double> setups = record.setupTimes;
        std::ranges::sort(setups);
        EXPECT_TRUE(record.correct);
        EXPECT_NEAR(record.latency - setups[design.awaited - 1] + meanSetup, mean, 0.01);
        EXPECT_NEAR(record.latency, evaluator.GetLatency(record.setupTimes), 0.01);
    }
}

TEST(Hybrid, HasTheCalculatedMeanOfTheBaseline)
{
    for (const double gamma : {0, 1, 5})
    {
        const Scenario scenario = MakeBroadcast(gamma);
        ExpectCalculatedMean(MakeHybridDesign(),
                             scenario,
                             SearchBaseline(scenario, 9, Objective::MEAN).value().summary.mean);
    }
}

TEST(Hybrid, HasTheCalculatedMeanWhereWIsCoded)
{
    Scenario scenario = MakeBroadcast(0.1);
    scenario.users = 2;
    scenario.delta = 0.001;
    const Baseline best = SearchBaseline(scenario, 6, Objective::MEAN).value();
    ASSERT_EQ(best.nodes, 6U);
    ASSERT_GT(best.expansion, 1);
    // 60 is a multiple of each C(6, rho2), and of each numerator of rho1.
    const auto dataBlocks = static_cast<uint32_t>(60 / best.expansion + 1e-9);
    ExpectCalculatedMean(MakeHybridDesign({6, best.replicas, 60, dataBlocks, best.awaited}),
                         scenario,
                         best.summary.mean);
}

TEST(Hybrid, SurvivesAllButQDeadNodes)
{
    const Design design = MakeHybridDesign({6, 4, {}, {}, 4}); // three would determine W x
    for (const double fourth : {100.0, INFINITE_TIME})
    {
        SystemUnderTest system(design, MakeBroadcast(1));
        system.helper.SetSetupTimes({0, INFINITE_TIME, 10, INFINITE_TIME, 20, fourth});
        EXPECT_EQ(system.Run().outcome == RoundOutcome::NODES_LOST, fourth == INFINITE_TIME);
        EXPECT_EQ(system.records[0].correct, fourth != INFINITE_TIME);
    }
}

TEST(Hybrid, WaitsForEnoughDistinctNodesOfAPool)
{
    SystemUnderTest system(MakeHybridDesign({3}), MakeBroadcast(0));
    system.edges.Create(3);
    system.helper.SetPool(6);
    system.helper.SetSetupTimes({0, 5000, 9000, 0, 9000, 9000}); // servers 1 and 4 play one node
    EXPECT_TRUE(system.Run().correct);
    EXPECT_NEAR(system.records[0].latency, 5000 + 400 + 245.45, 0.01);
}

TEST(Hybrid, FallsBackOnOtherNodesIfAWholeOneLies)
{
    // Node 1 and the liar are whole. Node 3 has finished its first block, which node 1 lacks.
    Design design = MakeHybridDesign({3});
    std::reverse(design.nodes[2].blocks.begin(), design.nodes[2].blocks.end());
    for (const double third : {100, 900})
    {
        SystemUnderTest system(design, MakeBroadcast(1));
        system.helper.SetSetupTimes({0, 0, third});
        system.helper.SetVerify(true);
        system.Install();
        system.helper.GetEdge(1)->SetAttribute("Lies", BooleanValue(true));
        EXPECT_EQ(system.Run().outcome == RoundOutcome::NODES_LOST, third == 900);
        EXPECT_EQ(system.records[0].correct, third == 100);
    }
}

class HybridOnSockets : public OnSockets
{
};

TEST_P(HybridOnSockets, AnswersDespiteALiarAndALostServer)
{
    ForSeeds(4, [&](uint32_t seed) {
        Scenario scenario{.users = 2, .rows = 12, .cols = 4};
        scenario.privacy = 0;
        WiredSystem system(MakeHybridDesign({4}), Wire(), scenario, 8);
        system.helper.SetSelector(std::make_shared<RandomServers>(), 3);
        system.helper.SetVerify(true);
        system.helper.SetInFlight(1 + seed % 2);
        system.Install();
        system.helper.GetEdge(2)->SetAttribute("Lies", BooleanValue(true));
        system.Cut(2 + 1, 0);
        system.helper.ScheduleRequests(5, 0.1);
        system.helper.StopWhenDone();
        Simulator::Run();
        EXPECT_EQ(system.monitor->GetRequestTotals().correct, 10U);
    });
}

CODED_EDGE_ON_BOTH_PROTOCOLS(HybridOnSockets);

} // namespace

} // namespace ns3::codededge
