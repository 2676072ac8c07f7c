// SPDX-License-Identifier: GPL-2.0-only

#include "system-under-test.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <map>
#include <set>
#include <sstream>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

TEST(Helper, ARoundWaitsItsTurnAndAnswersEachUser)
{
    Scenario scenario;
    scenario.users = 2;
    SystemUnderTest system(MakePaperDesign(), scenario);
    system.helper.SetModel({{1, 2}, {3, -4}, {0, 5}});
    system.Install();
    std::map<std::pair<uint32_t, uint32_t>, std::vector<double>> answers;
    const auto collect = [&](const Answer& answer) {
        answers[{answer.round, answer.user}] = answer.values;
    };
    system.helper.ScheduleRound(Seconds(7.001), {{0.5, 0}, {0, 0}}, collect);
    system.helper.ScheduleRound(Seconds(7), {{1, 1}, {2, -1}}, collect);
    Simulator::Run();
    const decltype(answers) expected{{{1, 0}, {3, -1, 5}},
                                     {{1, 1}, {0, 10, -5}},
                                     {{2, 0}, {0.5, 1.5, 0}},
                                     {{2, 1}, {0, 0, 0}}};
    EXPECT_EQ(answers, expected);
    EXPECT_EQ(system.records[0].start, Seconds(7));
    EXPECT_NEAR(system.records[1].phases.waiting, system.records[0].latency - 2, 1e-3);
}

TEST(Helper, MayBeDestroyedBeforeTheSimulationRuns)
{
    Ptr<RoundMonitor> monitor;
    {
        CodedEdgeHelper helper(MakePaperDesign());
        helper.Install(NodeContainer(2), NodeContainer(9));
        monitor = helper.InstallMonitor();
        helper.ScheduleRounds(5, 1);
    }
    Simulator::Run();
    Simulator::Destroy();
    EXPECT_EQ(monitor->GetCorrectCount(), 5U);
}

TEST(Helper, SaysWhenTheSimulationStoppedInMidRound)
{
    SystemUnderTest system;
    system.Install();
    system.helper.ScheduleRounds(20);
    system.helper.ScheduleRound(Seconds(1e4));
    Listen(system.helper.GetCoordinator(), "RoundStarted", [](const RoundStep& step) {
        if (step.round == 4)
        {
            Simulator::Stop();
        }
    });
    Simulator::Run();
    Simulator::Destroy();
    std::ostringstream text;
    system.monitor->Print(text);
    EXPECT_TRUE(Contains(text.str(), "18 rounds still running"));
}

TEST(Helper, StopsWhenAllSystemsThatAskedForItAreDone)
{
    SystemUnderTest brief;
    SystemUnderTest lasting;
    for (SystemUnderTest* system : {&brief, &lasting})
    {
        system->Install();
        system->helper.ScheduleRounds(system == &brief ? 3 : 50);
        system->helper.StopWhenDone();
    }
    Simulator::Schedule(Seconds(1e5), [] { FAIL(); });
    Simulator::Run();
    EXPECT_EQ(brief.records.size() + lasting.records.size(), 53U);
}

TEST(Helper, RejectsAllUseAfterTheSimulatorIsDestroyed)
{
    SystemUnderTest system;
    system.Run();
    Simulator::Destroy();
    CodedEdgeHelper& helper = system.helper;
    const std::vector<std::function<void()>> uses{
        [&] { helper.ScheduleRounds(1); },
        [&] { helper.ScheduleRound(Seconds(100)); },
        [&] { helper.ScheduleRequests(1, 1); },
        [&] { helper.ScheduleRequest(Seconds(100), 0); },
        [&] { helper.AssignStreams(0); },
        [&] { helper.StopWhenDone(); },
        [&] { helper.InstallMonitor(); },
        [&] { helper.GetUser(0)->Receive(Create<Packet>(3)); },
        [&] { helper.GetEdge(0)->Receive(Create<Packet>(3)); },
        [&] { CodedEdgeHelper(MakePaperDesign()).Install(system.users, system.edges); }};
    for (const auto& use : uses)
    {
        EXPECT_TRUE(Contains(GetErrorMessage(use), "Simulator::Destroy"));
    }
    helper.GetEdge(0)->Fail(); // harmless
}

TEST(Helper, RejectsCallsInTheWrongOrder)
{
    SystemUnderTest system;
    EXPECT_TRUE(
        Contains(GetErrorMessage([&] { system.helper.InstallMonitor(); }), "after Install"));
    system.Install();
    EXPECT_TRUE(Contains(GetErrorMessage([&] { system.helper.SetField(11); }), "before Install"));
}

TEST(Helper, RejectsUnsuitableNodes)
{
    SystemUnderTest system;
    CodedEdgeHelper& helper = system.helper;
    EXPECT_TRUE(Contains(GetErrorMessage([&] { helper.Install(system.users, NodeContainer(8)); }),
                         "9 nodes"));
    const NodeContainer four(4);
    EXPECT_TRUE(Contains(GetErrorMessage([&] {
                             helper.Install(system.users,
                                            NodeContainer(four, four, NodeContainer(1)));
                         }),
                         "twice"));
    EXPECT_TRUE(
        Contains(GetErrorMessage([&] {
                     helper.Install(system.users, system.edges, CreateObject<SocketTransport>());
                 }),
                 "no IP stack"));
}

TEST(Helper, RejectsInputsOfTheWrongShape)
{
    SystemUnderTest system;
    CodedEdgeHelper& helper = system.helper;
    helper.SetModel({{1, 2}});
    system.Install();
    EXPECT_TRUE(Contains(GetErrorMessage([&] { helper.ScheduleRound(Seconds(0), {{1, 2}}); }),
                         "must be 9 x 2"));
}

/// The setup times of the first three nodes, round after round.
std::vector<double>
CollectSetupTimes(const PaperParameters& parameters,
                  uint32_t users,
                  const Ptr<Transport>& transport = nullptr)
{
    Scenario scenario;
    scenario.users = users;
    SystemUnderTest system(MakePaperDesign(parameters), scenario);
    system.Install(transport);
    system.Run(5);
    std::vector<double> times;
    for (const RoundRecord& record : system.records)
    {
        times.insert(times.end(), record.setupTimes.begin(), record.setupTimes.begin() + 3);
    }
    return times;
}

TEST(Streams, SetupTimesArePairedAcrossDesignsAndSimulations)
{
    PaperParameters other;
    other.scheme = 1;
    other.nodes = 8;
    other.blocksPerNode = 4;
    other.shares = 2; // node 3 gets no share
    const std::vector<double> exponential = CollectSetupTimes({}, 9);
    EXPECT_EQ(
        CollectSetupTimes(other, 2, CreateObject<RadioTransport>(CreateObject<FadingChannel>())),
        exponential);
    EXPECT_EQ(std::set(exponential.begin(), exponential.end()).size(), exponential.size());

    Config::SetDefault("ns3::codededge::EdgeApplication::SetupTime",
                       StringValue("ns3::UniformRandomVariable[Min=5|Max=6]"));
    const std::vector<double> uniform = CollectSetupTimes({}, 9);
    EXPECT_EQ(CollectSetupTimes(other, 2), uniform);
    EXPECT_NEAR(uniform[0], 11'000, 1000);
    Config::Reset();

    RngSeedManager::SetRun(2);
    EXPECT_NE(CollectSetupTimes({}, 9), exponential);
    RngSeedManager::SetRun(1);
}

TEST(Streams, NodesDrawApartFromOneSeededVariable)
{
    const auto variable = CreateObject<UniformRandomVariable>();
    variable->SetStream(7);
    SystemUnderTest system;
    system.helper.SetEdgeAttribute("SetupTime", PointerValue(variable));
    system.helper.Install(system.users, system.edges);
    std::set<double> times;
    for (uint32_t node = 0; node < 9; ++node)
    {
        PointerValue setupTime;
        system.helper.GetEdge(node)->GetAttribute("SetupTime", setupTime);
        times.insert(setupTime.Get<RandomVariableStream>()->GetValue());
    }
    EXPECT_EQ(times.size(), 9U);
}

TEST(Load, MeanLatencyMatchesPollaczekKhinchine)
{
    Scenario scenario;
    scenario.users = 1;
    scenario.cols = 5;
    SystemUnderTest system(MakeSchemeDesign(3), scenario);
    system.Install();
    constexpr double RATE = 0.035;
    system.helper.ScheduleRounds(40'000, RATE);
    Simulator::Run();
    double service = 0;
    double squared = 0;
    for (const RoundRecord& record : system.records)
    {
        service += (record.latency - record.phases.waiting) / 40'000;
        squared += std::pow(record.latency - record.phases.waiting, 2) / 40'000;
    }
    const double rate = RATE * scenario.tau;
    const double expected = service + rate * squared / (2 * (1 - rate * service));
    const LatencySummary summary = system.monitor->GetSummary();
    EXPECT_GT(expected, 1.5 * service);
    EXPECT_NEAR(summary.mean, expected, 0.03 * expected);
    EXPECT_NEAR(summary.mean, expected, summary.meanInterval.high - summary.meanInterval.low);
}

/// Two nodes that hold the same, in Scheme 2 without privacy. The upload ends at 100, and a result
/// takes 600.
class TwinNodes : public SystemUnderTest
{
  public:
    explicit TwinNodes(std::vector<double> setupTimes, uint32_t cols = 50)
        : SystemUnderTest({.scheme = 2, .nodes = {{{0}, {0}}, {{0}, {0}}}}, MakeScenario(cols))
    {
        helper.SetSetupTimes(std::move(setupTimes));
        applications = Install();
    }

    void FailAt(double time, uint32_t node) const
    {
        Simulator::Schedule(Seconds(time), &EdgeApplication::Fail, helper.GetEdge(node));
    }

    ApplicationContainer applications;

  private:
    static Scenario MakeScenario(uint32_t cols)
    {
        Scenario scenario;
        scenario.cols = cols;
        scenario.privacy = 0;
        scenario.storage = 1;
        scenario.tau = 1;
        return scenario;
    }
};

TEST(Failures, SpeedScalesTheComputation)
{
    TwinNodes system({0, INFINITE_TIME});
    system.helper.GetEdge(0)->SetAttribute("Speed", DoubleValue(4));
    EXPECT_NEAR(system.Run().latency, 50 + 150 + 600, 1e-6);
}

TEST(Failures, AResultThatOnlyAStoppedNodeHeldLeavesTheQueue)
{
    TwinNodes system({0, 0}, 1000); // node 1 finishes at 1600, and the upload ends at 2000
    system.FailAt(1700, 0);
    EXPECT_NEAR(system.Run().latency, 2000 + 600 + 600, 1e-6);
}

TEST(Failures, AStoppedNodesCopyNoLongerCounts)
{
    for (const bool fails : {false, true})
    {
        Design design{.scheme = 2, .nodes = {{{0}, {0}}, {{0}, {0}}, {{}, {0}}}};
        SystemUnderTest system(design,
                               {.users = 9,
                                .rows = 600,
                                .cols = 1000,
                                .storage = 1,
                                .gamma = 1,
                                .tau = 1,
                                .eta = 1,
                                .delta = 3,
                                .privacy = 0});
        system.helper.SetSetupTimes({0, 0, 0});
        system.Install();
        if (fails) // after both have finished, and before the upload ends at 3000
        {
            Simulator::Schedule(Seconds(2900), &EdgeApplication::Fail, system.helper.GetEdge(0));
        }
        EXPECT_NEAR(system.Run().latency, fails ? 3600 : 3300, 1e-6);
    }
}

TEST(Failures, ANodeThatComesBackJoinsTheNextRound)
{
    TwinNodes system({0, INFINITE_TIME});
    system.FailAt(300, 0);
    Simulator::Schedule(Seconds(1000), &EdgeApplication::Recover, system.helper.GetEdge(0));
    for (const double time : {0, 500, 2000})
    {
        system.helper.ScheduleRound(Seconds(time));
    }
    Simulator::Run();
    const auto& incomplete = system.monitor->GetIncompleteRounds();
    ASSERT_EQ(incomplete.size(), 1U);
    EXPECT_EQ(incomplete[0].count, 2U);
    EXPECT_EQ(incomplete[0].cause, "too few results with nodes 1 and 2 dead");
    EXPECT_TRUE(system.records.at(2).correct);
}

TEST(Failures, ATimeoutEndsTheRound)
{
    TwinNodes system({0, 0});
    system.helper.GetCoordinator()->SetAttribute("Timeout", TimeValue(Seconds(1000)));
    EXPECT_EQ(system.Run().outcome, RoundOutcome::TIMED_OUT);
}

TEST(Failures, AStoppedUserEndsTheOpenRoundAndAllLaterOnes)
{
    TwinNodes system({0, 0});
    system.applications.Get(3)->SetStopTime(Seconds(500));
    EXPECT_EQ(system.Run(2).outcome, RoundOutcome::USER_STOPPED);
    EXPECT_EQ(system.records.at(1).outcome, RoundOutcome::USER_STOPPED);
}

TEST(Failures, ANodeMayFailFromItsOwnTraceSources)
{
    for (const char* name :
         {"ShareReceived", "SetupStarted", "SetupEnded", "ResultStarted", "ResultFinished"})
    {
        TwinNodes system({0, 1000});
        Listen(system.helper.GetEdge(0), name, [&](const RoundStep& /* step */) {
            system.helper.GetEdge(0)->Fail();
        });
        EXPECT_NEAR(system.Run().latency, 100 + 1000 + 600 + 600, 1e-6) << name;
    }
}

TEST(Failures, RandomStopsGiveNoWrongAndNoHungRound)
{
    for (const uint32_t scheme : {1, 2, 3})
    {
        SystemUnderTest system(MakeSchemeDesign(scheme));
        system.Install();
        ExpectSurvivalOfChurn(system, 1000);
    }
}

} // namespace

} // namespace ns3::codededge
