// SPDX-License-Identifier: GPL-2.0-only

// Processors, overlapping rounds, and users who ask on their own.

#include "system-under-test.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// So many nodes with one block each, all of them needed. A slot takes 50, a task 600 over their
/// number, and a download as long. One unit is a second.
class Lockstep : public SystemUnderTest
{
  public:
    Lockstep(uint32_t nodes, const Scenario& scenario)
        : SystemUnderTest(MakeDesign(nodes), scenario)
    {
    }

    static Design MakeDesign(uint32_t nodes)
    {
        Design design{.scheme = 2, .dataBlocks = nodes, .codedBlocks = nodes, .nodes = {}};
        for (uint32_t node = 0; node < nodes; ++node)
        {
            design.nodes.push_back({{node}, {0}});
        }
        return design;
    }

    static Scenario MakeScenario(uint32_t users)
    {
        return {users, 600, 50, 1, 1, 1, 0.5, 0, 0};
    }
};

TEST(Overlap, TwoNodesThatAreBothNeededAreAForkJoinQueue)
{
    for (const double rate : {0.1, 0.25, 0.35})
    {
        Lockstep system(2,
                        {.users = 1,
                         .rows = 2,
                         .cols = 1,
                         .storage = 1,
                         .gamma = 0,
                         .tau = 1e-6,
                         .eta = 0.5,
                         .delta = 0,
                         .privacy = 0});
        system.helper.SetInFlight(RoundCoordinator::ALL_ROUNDS);
        system.Install();
        system.helper.ScheduleRounds(rate > 0.3 ? 200'000 : 50'000, rate);
        Simulator::Run();
        const double expected = (12 - rate / 0.5) / (8 * (0.5 - rate));
        EXPECT_NEAR(system.monitor->GetSummary().mean * 1e-6, expected, 0.03 * expected);
    }
}

TEST(Overlap, ChannelsAndProcessorsServeTheOldestRoundFirst)
{
    for (const auto& [inFlight, third] : {std::pair(1U, 3 * 1350.0), {2, 2 * 1350}, {3, 2750}})
    {
        Lockstep system(1, Lockstep::MakeScenario(1));
        system.helper.SetSetupTimes({100});
        system.helper.SetInFlight(inFlight);
        system.Install();
        for (int round = 0; round < 3; ++round)
        {
            system.helper.ScheduleRound(Seconds(0));
        }
        Simulator::Run();
        // With overlap, the processor is what each round waits for: 700 after the one before.
        EXPECT_NEAR(system.records.at(1).latency, inFlight == 1 ? 2700 : 2050, 1e-6);
        EXPECT_NEAR(system.records.at(2).latency, inFlight == 2 ? 2750 : third, 1e-6);
        EXPECT_NEAR(AddPhases(system.records[2].phases), system.records[2].latency, 1e-6);
    }
}

TEST(Overlap, ADeterminedRoundDropsItsSetupsAndFinishesItsTasks)
{
    for (const auto& [setup, free] : {std::pair(5000.0, 650.0), {200, 900}})
    {
        SystemUnderTest system({.scheme = 2, .nodes = {{{0}, {0}}, {{0}, {0}}}},
                               Lockstep::MakeScenario(1));
        system.helper.SetSetupTimes({0, setup});
        system.helper.SetInFlight(2);
        system.Install();
        std::map<uint32_t, double> began;
        Listen(system.helper.GetEdge(1), "SetupStarted", [&](const RoundStep& step) {
            began[step.round] = step.time;
        });
        system.Run(2);
        EXPECT_NEAR(began.at(2), free, 1e-6);
    }
}

TEST(Overlap, AUserDecodesOneRoundAtATime)
{
    Scenario slowUser;
    slowUser.delta = 300;
    SystemUnderTest system(MakePaperDesign(), slowUser);
    system.helper.SetInFlight(2);
    const double decoding = system.Run(2).phases.decoding;
    EXPECT_NEAR(system.records.at(1).latency - system.records[0].latency, decoding, 1e-6);
}

TEST(Overlap, SystemsOnTheSameNodesShareTheirProcessors)
{
    Lockstep system(1, Lockstep::MakeScenario(1));
    system.helper.SetSetupTimes({100});
    system.Install();
    CodedEdgeHelper second(Lockstep::MakeDesign(1), Lockstep::MakeScenario(1));
    second.SetSetupTimes({100});
    second.Install(system.users, system.edges);
    const auto monitor = second.InstallMonitor();
    second.ScheduleRound(Seconds(10));
    EXPECT_NEAR(system.Run().latency, 1350, 1e-6);
    EXPECT_NEAR(monitor->GetSummary().mean, 1350 + 690, 1e-6);
}

TEST(Requests, ARoundOfFewerUsersTakesTheirPartOfTheTime)
{
    Lockstep system(1, Lockstep::MakeScenario(4));
    system.helper.SetSetupTimes({100});
    system.Install();
    system.helper.ScheduleRequest(Seconds(0), 2);
    for (const uint32_t user : {3, 0, 3})
    {
        system.helper.ScheduleRequest(Seconds(12.5), user);
    }
    Simulator::Run();
    ASSERT_EQ(system.records.size(), 3U);
    const double alone = 100 + 1250.0 / 4;
    const std::vector<std::pair<uint32_t, double>> expected{{2, alone},
                                                            {0, alone - 12.5 + 725},
                                                            {3, alone - 12.5 + 725},
                                                            {3, 2 * alone - 12.5 + 725}};
    for (size_t i = 0; i < expected.size(); ++i)
    {
        EXPECT_EQ(system.requests.at(i).user, expected[i].first);
        EXPECT_NEAR(system.requests[i].latency, expected[i].second, 1e-6);
    }
}

TEST(Requests, EachUserHasItsOwnPoissonProcessAndInput)
{
    SystemUnderTest system(MakePaperDesign(), {.users = 3});
    system.helper.SetModel({{2, 0}});
    system.Install().Start(Seconds(500));
    system.helper.ScheduleRequests(400, 0.02, {{1, 0}, {2, 0}, {3, 0}}, [](const Answer& answer) {
        EXPECT_EQ(answer.values, std::vector<double>{2.0 * answer.user + 2});
    });
    Simulator::Run();
    std::vector<double> last(3);
    for (const RequestRecord& request : system.requests)
    {
        ASSERT_GT(request.arrival.GetSeconds(), std::max(last[request.user], 500.0));
        last[request.user] = request.arrival.GetSeconds();
    }
    for (uint32_t user = 0; user < 3; ++user)
    {
        EXPECT_NEAR(last[user], 500 + 400 / 0.02, 4 * 20 / 0.02);
        EXPECT_EQ(system.monitor->GetUserTotals(user).correct, 400U);
    }
    EXPECT_GT(system.records.size(), 1150U); // few requests meet
}

TEST(Requests, AStoppedUserLeavesTheOthersTheirAnswers)
{
    ForSeeds(20, [](uint32_t seed) {
        SystemUnderTest system(MakeSchemeDesign(1 + seed % 3), {.users = 3});
        system.Install().Get(1)->SetStopTime(Seconds(0.01 + 0.2 * (seed - 1)));
        system.Run(5);
        EXPECT_EQ(system.monitor->GetUserTotals(0).correct, 5U);
        EXPECT_EQ(system.monitor->GetUserTotals(2).correct, 5U);
        EXPECT_EQ(system.monitor->GetUserTotals(1).count, 5U);
        EXPECT_EQ(system.records.at(4).outcome, RoundOutcome::USER_STOPPED);
        EXPECT_TRUE(Contains(system.records[4].cause, "user 2"));
    });
}

TEST(Overlap, RandomSystemsWithFailuresAccountForEveryRequest)
{
    Random random(7);
    uint64_t completed = 0;
    uint64_t all = 0;
    for (int trial = 0; trial < 600; ++trial)
    {
        auto [design, scenario] = DrawSystem(random);
        scenario.tau = 0.0005;
        SystemUnderTest system(design, scenario);
        system.helper.SetInFlight(trial % 4 == 0 ? RoundCoordinator::ALL_ROUNDS : trial % 4);
        system.helper.SetPads(trial % 5 == 0 ? 1 : 0);
        const ApplicationContainer applications = system.Install();
        system.helper.GetCoordinator()->SetAttribute("Timeout",
                                                     TimeValue(Seconds(trial % 7 == 0 ? 4 : 0)));
        for (int change = 0; change < 8; ++change)
        {
            Simulator::Schedule(
                Seconds(30 * random.DrawUniformReal()),
                change % 3 == 0 ? &EdgeApplication::Fail : &EdgeApplication::Recover,
                system.helper.GetEdge(
                    static_cast<uint32_t>(random.DrawUniformInteger(design.nodes.size()))));
        }
        applications.Get(0)->SetStopTime(
            Seconds(trial % 6 == 0 ? 30 * random.DrawUniformReal() : 0));
        system.helper.ScheduleRounds(4, trial % 2 == 0 ? 0.5 : 0);
        system.helper.ScheduleRequests(4, 0.2);
        Simulator::Run();
        ASSERT_EQ(system.requests.size(), 8 * scenario.users) << trial;
        ASSERT_EQ(system.helper.GetCoordinator()->CountUnfinishedRequests(), 0U) << trial;
        for (const RequestRecord& request : system.requests)
        {
            ASSERT_TRUE(request.outcome == RoundOutcome::COMPLETED ? request.correct
                                                                   : !request.cause.empty())
                << trial;
            ASSERT_NE(request.outcome, RoundOutcome::MESSAGES_LOST) << trial;
        }
        completed += system.monitor->GetRequestTotals().completed;
        all += system.requests.size();
    }
    EXPECT_GT(completed, all / 3);
    EXPECT_LT(completed, all - all / 20);
}

} // namespace

} // namespace ns3::codededge
