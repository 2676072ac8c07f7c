// SPDX-License-Identifier: GPL-2.0-only

#include "wired-system.h"

#include <cstdint>
#include <vector>

namespace ns3::codededge
{

namespace
{

Scenario
ChargeAll(Scenario scenario = {})
{
    scenario.userWork = UserWork::ALL;
    return scenario;
}

/// Adds up the seconds for which a node's processor computes.
class BusyClock
{
  public:
    explicit BusyClock(const Ptr<Node>& node)
    {
        Processor::Of(node)->TraceConnectWithoutContext(
            "Activity",
            Callback<void, Processor::Activity>([this](Processor::Activity activity) {
                seconds += m_isBusy ? (Simulator::Now() - m_since).GetSeconds() : 0;
                m_since = Simulator::Now();
                m_isBusy = activity == Processor::Activity::COMPUTING;
            }));
    }

    double seconds = 0;

  private:
    Time m_since;
    bool m_isBusy = false;
};

/// Of the default design: two masks, and nine shares of three terms, each of 50 symbols.
constexpr double DEFAULT_SHARING = (2 + 9 * 5) * 50 * 3 / 99.0;

TEST(UserWork, TheSimulationAgreesWithTheEvaluatorOnTwoGammas)
{
    Random random(21);
    for (int trial = 0; trial < 1000; ++trial)
    {
        auto [design, scenario] = trial % 4 == 0 ? DrawLinearSystem(random) : DrawSystem(random);
        scenario.downloadGamma = 0.5 * static_cast<double>(random.DrawUniformInteger(7));
        scenario.userWork = trial % 5 == 0 ? UserWork::DECODING : UserWork::ALL;
        std::vector<double> times(design.nodes.size());
        for (double& time : times)
        {
            time = trial % 3 == 0 ? 2000 * random.DrawUniformReal()
                                  : 50.0 * static_cast<double>(random.DrawUniformInteger(12));
        }
        SystemUnderTest system(design, scenario);
        system.helper.SetSetupTimes(times);
        system.Run(2);
        const RoundRecord& record = system.records.at(1);
        const double expected = Evaluator(design, scenario).GetLatency(times);
        ASSERT_NEAR(record.latency, expected, 1e-4) << trial;
        ASSERT_NEAR(AddPhases(record.phases), expected, 1e-4) << trial;
        ASSERT_TRUE(record.correct) << trial;
    }
}

TEST(UserWork, SharesDelayTheUploadAndKeepTheProcessorBusy)
{
    const RoundRecord before = SystemUnderTest().Run();
    SystemUnderTest system(MakePaperDesign(), ChargeAll());
    const BusyClock clock(system.users.Get(4));
    const RoundRecord& record = system.Run();
    EXPECT_NEAR(record.latency - before.latency, DEFAULT_SHARING, 1e-6);
    EXPECT_NEAR(record.phases.upload, 900 + DEFAULT_SHARING, 1e-6);
    EXPECT_NEAR(clock.seconds, (DEFAULT_SHARING + before.phases.decoding) * 0.0005, 1e-8);
}

TEST(UserWork, ALinearDesignPaysOnlyForTheTermsOfTheSharesThatItSends)
{
    LinearDesign code;
    code.shareRows = {{0, 1}, {1, 1}, {1, 2}}; // the mask itself, x plus it, and one that none gets
    code.blockRows = {{1}};
    code.nodes = {{{0, 0}}, {{0, 1}}};
    const Design design = MakeLinearDesign(code);
    EXPECT_NEAR(Evaluator(design, ChargeAll()).GetLatency({0, 0}) -
                    Evaluator(design, {}).GetLatency({0, 0}),
                (1 + 3) * 50 * 3 / 99.0,
                1e-9);
}

TEST(UserWork, APadCostsItsDrawItsSharesAndItsUse)
{
    std::vector<double> busy;
    for (const Scenario& scenario : {Scenario(), ChargeAll()})
    {
        SystemUnderTest system(MakePaperDesign(), scenario);
        system.helper.SetPads(1);
        const BusyClock clock(system.users.Get(0));
        system.Install();
        system.helper.ScheduleRound(Seconds(100));
        Simulator::Run();
        ASSERT_TRUE(system.requests.at(0).hadPad && system.requests.at(0).correct);
        ASSERT_EQ(system.monitor->GetRefillCount(), 2U);
        busy.push_back(clock.seconds / scenario.tau);
    }
    EXPECT_NEAR(busy[1] - busy[0], 2 * (DEFAULT_SHARING + 50 * 3 / 99.0), 1e-4);
}

TEST(UserWork, TheStepsOfAModelCountOffloadedAndLocally)
{
    const auto run = [](double work) {
        Scenario scenario = ChargeAll();
        scenario.fieldCost = 2;
        LayeredModel model;
        model.Append("first", {{1, 2}, {3, 4}, {5, 6}}, [](std::vector<double> y) { return y; });
        model.Append("second", {{1, 1, 1}});
        model.layers[0].workBefore = work;
        model.layers[1].workAfter = 2 * work;
        SystemUnderTest system(MakePaperDesign(), scenario);
        system.helper.SetLayeredModel(model);
        system.Install();
        system.helper.ScheduleRound(Seconds(0), RealMatrix(9, 2));
        Simulator::Run();
        EXPECT_TRUE(system.requests.at(0).correct);
        const Alternatives others = system.monitor->GetAlternatives();
        EXPECT_NEAR(others.local, (9 + 3 + 3 * work) * 3 / 50 / 2, 1e-9); // weights, one step
        EXPECT_EQ(others.weightBytes, 36U);
        return system.requests.at(0).latency;
    };
    EXPECT_NEAR(run(1000) - run(0), 3000.0 * 3 / 50 / 2, 1e-6);
}

TEST(UserWork, OthersGoOnWhenAUserStopsWhileItMakesShares)
{
    SystemUnderTest system(MakePaperDesign(), ChargeAll());
    system.Install();
    system.helper.GetUser(3)->SetStopTime(MilliSeconds(10));
    system.Run(2);
    ASSERT_EQ(system.requests.size(), 18U);
    for (const RequestRecord& request : system.requests)
    {
        EXPECT_EQ(request.correct, request.user != 3);
        EXPECT_EQ(request.outcome == RoundOutcome::USER_STOPPED, request.user == 3);
    }
}

TEST(UserWork, OthersGoOnWhenAUserStopsAsItsRoundOpens)
{
    SystemUnderTest system(MakePaperDesign(), ChargeAll());
    system.Install();
    Listen(system.helper.GetCoordinator(), "RoundStarted", [&](const RoundStep& step) {
        Processor::Of(system.users.Get(3))->SetPower(step.round != 1);
    });
    system.Run(2);
    ASSERT_EQ(system.requests.size(), 18U);
    for (const RequestRecord& request : system.requests)
    {
        EXPECT_EQ(request.correct, request.user != 3);
    }
}

/// Users ask on their own, keep pads and catch a liar, so each has its shares at another time.
void
ExpectCorrectUnderLoad(SystemUnderTest& system, uint32_t requests)
{
    system.helper.SetInFlight(3);
    system.helper.SetPads(1);
    system.helper.SetVerify(true);
    system.Install();
    system.helper.GetEdge(1)->SetAttribute("Lies", BooleanValue(true));
    system.helper.ScheduleRequests(requests, 0.2);
    system.helper.StopWhenDone();
    Simulator::Run();
    ASSERT_EQ(system.requests.size(), requests * system.users.GetN());
    for (const RequestRecord& request : system.requests)
    {
        ASSERT_TRUE(request.correct) << request.cause;
        ASSERT_NEAR(AddPhases(request.phases), request.latency, 1e-6);
    }
    for (const RoundRecord& record : system.records)
    {
        ASSERT_NEAR(AddPhases(record.phases), record.latency, 1e-6);
    }
}

TEST(UserWork, GoesWithOverlapPadsAndChecks)
{
    ForSeeds(10, [](uint32_t /* seed */) {
        Scenario scenario = ChargeAll({3, 60, 10});
        scenario.delta = 30;
        SystemUnderTest system(MakePaperDesign(), scenario);
        ExpectCorrectUnderLoad(system, 20);
    });
}

using UserWorkOnSockets = OnSockets;
CODED_EDGE_ON_BOTH_PROTOCOLS(UserWorkOnSockets);

TEST_P(UserWorkOnSockets, SharesLeaveWhenTheyAreMade)
{
    Scenario scenario = ChargeAll({2, 1, 100});
    scenario.delta = 30'000; // so that they take longer than a round may make no progress
    WiredSystem system(MakePaperDesign(), Wire(), scenario);
    system.Install();
    std::vector<double> sent;
    Listen(system.helper.GetUser(1), "ShareSent", [&](const RoundStep& step) {
        sent.push_back(step.time);
    });
    system.helper.ScheduleRounds(1);
    system.helper.StopWhenDone();
    Simulator::Run();
    const RoundRecord& record = system.records.at(0);
    const double sharing = (2 + 9 * 5) * 100 * 30'000 / 199.0;
    ASSERT_EQ(sent.size(), 18U);
    EXPECT_NEAR(sent.front(), sharing, 1e-4);
    EXPECT_TRUE(record.correct);
    EXPECT_GT(record.phases.upload, sharing);
    EXPECT_NEAR(AddPhases(record.phases), record.latency, 1e-6);
}

TEST_P(UserWorkOnSockets, GoesWithOverlapPadsAndChecks)
{
    ForSeeds(2, [](uint32_t /* seed */) {
        Scenario scenario = ChargeAll({2, 60, 10});
        scenario.delta = 30;
        WiredSystem system(MakePaperDesign(), Wire(), scenario);
        ExpectCorrectUnderLoad(system, 5);
    });
}

} // namespace

} // namespace ns3::codededge
