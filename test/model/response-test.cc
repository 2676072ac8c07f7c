// SPDX-License-Identifier: GPL-2.0-only

// What a selector learns from the responses that its user observes.

#include "placed-system.h"
#include "wired-system.h"

#include <algorithm>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Selects the first servers, and stores what it is told.
struct RecordingSelector : ServerSelector
{
    double GetCost(const PoolView& pool, uint32_t server) override
    {
        averages[{pool.GetUser(), server}] = pool.GetResponseTime(server);
        return 0;
    }

    void RecordResponse(const ResponseObservation& observation) override
    {
        observations.push_back(observation);
    }

    std::map<std::pair<uint32_t, uint32_t>, std::optional<double>> averages;
    std::vector<ResponseObservation> observations;
};

/// Every third server is ten times as fast as the others.
void
SetUnequalSpeeds(const SystemUnderTest& system)
{
    for (uint32_t server = 0; server < system.edges.GetN(); ++server)
    {
        system.helper.GetEdge(server)->SetAttribute("Speed",
                                                    DoubleValue(server % 3 == 2 ? 1 : 0.1));
    }
}

template <typename Selector>
double
MeasureLatencyOnUnequalServers()
{
    SystemUnderTest system(MakeTwoStepDesign(4, 1), {.users = 1, .rows = 600, .cols = 4});
    system.edges = NodeContainer(12);
    system.helper.SetPool(12);
    system.helper.SetSelector(std::make_shared<Selector>());
    system.helper.SetInFlight(2);
    system.Install();
    SetUnequalSpeeds(system);
    system.helper.ScheduleRounds(200, 0.05);
    Simulator::Run();
    return system.monitor->GetSummary().mean;
}

TEST(Responses, FastestBeatsRandomAndLeastLoadedOnUnequalServers)
{
    ForSeeds(20, [](uint32_t /* seed */) {
        const double fastest = MeasureLatencyOnUnequalServers<FastestServers>();
        EXPECT_LT(fastest, MeasureLatencyOnUnequalServers<RandomServers>());
        EXPECT_LT(fastest, MeasureLatencyOnUnequalServers<LeastLoadedServers>());
    });
}

TEST(Responses, FastestReturnsToAServerThatHasRecovered)
{
    SystemUnderTest system(MakeCopiedDesign(1), MakeOpenScenario(1));
    system.edges = NodeContainer(2);
    system.helper.SetPool(2);
    system.helper.SetSetupTimes({0, 0});
    system.helper.SetSelector(std::make_shared<FastestServers>());
    system.Install();
    system.helper.GetEdge(1)->SetAttribute("Speed", DoubleValue(0.2));
    system.Run(10);
    EXPECT_EQ(system.records.back().servers, std::vector<uint32_t>{0});
    system.helper.GetEdge(1)->SetAttribute("Speed", DoubleValue(5));
    system.Run(150);
    EXPECT_GT(std::count_if(system.records.end() - 20,
                            system.records.end(),
                            [](const RoundRecord& record) { return record.servers[0] == 1; }),
              15);
}

TEST(Responses, FastestAvoidsAServerWhoseRoundFailsInZeroTime)
{
    PlacedSystem system(MakeCopiedDesign(1), MakeOpenScenario(1), 5000);
    system.edges.Create(1);
    system.edges.Get(1)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
    system.helper.SetPool(2);
    system.helper.SetSelector(std::make_shared<FastestServers>());
    system.Run(100);
    EXPECT_GE(system.monitor->GetCorrectCount(), 90U);
}

TEST(Responses, OfAStragglerRevealOnlyHowLongTheUserWaited)
{
    for (const double stragglerSetup : {1e5, 1e6, INFINITE_TIME})
    {
        SystemUnderTest system(MakeTwoStepDesign(4, 1), {.users = 1});
        const auto selector = std::make_shared<RecordingSelector>();
        system.helper.SetSelector(selector);
        system.helper.SetSetupTimes({100, stragglerSetup, 3000, 9000});
        const RoundRecord record = system.Run();
        const double waited = (record.latency - record.phases.decoding) * Scenario{}.tau;
        ASSERT_EQ(selector->observations.size(), 4U);
        std::vector<uint32_t> order;
        for (const ResponseObservation& observation : selector->observations)
        {
            order.push_back(observation.server);
            EXPECT_EQ(observation.hasResponded, observation.server != 1);
        }
        EXPECT_EQ(order, (std::vector<uint32_t>{0, 2, 3, 1}));
        EXPECT_GT(selector->observations[1].seconds, 3000 * Scenario{}.tau);
        EXPECT_NEAR(selector->observations[3].seconds, waited, 1e-9);
    }
}

TEST(Responses, OfOneUserAreHiddenFromTheOthers)
{
    SystemUnderTest system(MakeTwoStepDesign(3, 1), {.users = 2, .storage = 1});
    const auto selector = std::make_shared<RecordingSelector>();
    system.helper.SetSelector(selector);
    system.helper.SetSetupTimes({0, 1000, 2000});
    system.Install();
    system.helper.ScheduleArrivals({{0, 0}, {100, 0}, {200, 1}});
    Simulator::Run();
    ASSERT_EQ(selector->observations.front().server, 0U);
    EXPECT_EQ(selector->averages.at({0, 0}), selector->observations.front().seconds);
    EXPECT_EQ(selector->averages.at({1, 0}), std::nullopt);
}

using ResponsesOverSockets = OnSockets;

TEST_P(ResponsesOverSockets, LeadFastestToTheFastServers)
{
    ForSeeds(2, [](uint32_t /* seed */) {
        WiredSystem system(MakeTwoStepDesign(4, 1),
                           Wire(),
                           {.users = 1, .rows = 60, .cols = 10},
                           8);
        system.helper.SetSetupTimes({900, 900, 20, 900, 20, 20, 900, 20});
        system.helper.SetSelector(std::make_shared<FastestServers>(), 3);
        system.Install();
        system.helper.StopWhenDone();
        system.Run(8);
        EXPECT_GT(system.records.front().latency, 900);
        EXPECT_LT(system.records.back().latency, 500);
    });
}

CODED_EDGE_ON_BOTH_PROTOCOLS(ResponsesOverSockets);

} // namespace

} // namespace ns3::codededge
