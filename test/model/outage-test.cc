// SPDX-License-Identifier: GPL-2.0-only

// Nodes and users that are slow, absent, back again or never there, on a wired star.

#include "wired-system.h"

#include <algorithm>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

namespace
{

using Outages = OnSockets;
CODED_EDGE_ON_BOTH_PROTOCOLS(Outages);

constexpr double UNITS_PER_SECOND = 2000;

TEST_P(Outages, ANodeCutOffInMidRunCostsNoMoreThanItsFailure)
{
    ForSeeds(30, [](uint32_t seed) {
        const auto simulate = [seed](bool cut) {
            Wiring wiring = Wire();
            wiring.delay = "10ms";
            WiredSystem system(MakeSchemeDesign(1 + seed % 3), wiring, {.users = 2});
            system.Install();
            // At the worst moment: just as the node has a result to offer.
            const Ptr<EdgeApplication> edge = system.helper.GetEdge(seed % 9);
            uint32_t results = 0;
            Listen(edge, "ResultFinished", [&](const RoundStep& /* step */) {
                if (++results == 2 + seed % 4)
                {
                    if (cut)
                    {
                        system.Cut(2 + seed % 9, 0.03);
                    }
                    else
                    {
                        edge->Fail();
                    }
                }
            });
            system.Run(8);
            EXPECT_EQ(system.monitor->GetCorrectCount(), 8U);
            return 8 * system.monitor->GetSummary().mean / UNITS_PER_SECOND;
        };
        EXPECT_LT(simulate(true), simulate(false) + 5);
    });
}

TEST_P(Outages, ANodeThatIsNeverThereIsJustADeadOne)
{
    ForSeeds(18, [](uint32_t seed) {
        WiredSystem system(MakeSchemeDesign(1 + seed % 3), Wire());
        system.SetLoss(2 + seed % 9, 1);
        EXPECT_LT(system.Run(5).start, Seconds(0.5));
        ASSERT_EQ(system.monitor->GetCorrectCount(), 5U);
        Scenario instant{.users = 2, .rows = 60, .cols = 10};
        instant.gamma = 0;
        for (RoundRecord record : system.records)
        {
            record.setupTimes[seed % 9] = INFINITE_TIME;
            EXPECT_NEAR(
                record.latency,
                Evaluator(MakeSchemeDesign(1 + seed % 3), instant).GetLatency(record.setupTimes),
                100);
        }
    });
}

TEST_P(Outages, TooFewReachableNodesAreNamed)
{
    WiredSystem system(MakeSchemeDesign(2), Wire());
    for (uint32_t node = 1; node < 8; ++node)
    {
        system.SetLoss(2 + node, 1);
    }
    EXPECT_EQ(system.Run().outcome, RoundOutcome::TIMED_OUT);
    EXPECT_TRUE(Contains(system.records[0].cause, "nodes 2, 3, 4, 5, 6, 7 and 8 out of reach"));
    EXPECT_TRUE(Contains(system.records[0].cause, "user 2 had no answer"));
}

TEST_P(Outages, ACutOffUserKeepsNoOneWaitingAndCatchesUp)
{
    ForSeeds(12, [](uint32_t seed) {
        WiredSystem system(MakeSchemeDesign(1 + seed % 3), Wire());
        system.Install();
        const double from = seed % 4 == 0 ? 0 : 3 + 0.37 * seed;
        system.Cut(0, from, 70);
        std::vector<double> answered[2];
        system.helper.ScheduleRounds(50, 0, {}, [&](const Answer& answer) {
            answered[answer.user].push_back(Simulator::Now().GetSeconds());
        });
        Simulator::Run();
        EXPECT_EQ(system.monitor->GetCorrectCount(), 50U);
        const auto countBefore = [](const std::vector<double>& times, double end) {
            return std::ranges::lower_bound(times, end) - times.begin();
        };
        EXPECT_GT(countBefore(answered[1], 70), 25);
        EXPECT_GT(countBefore(answered[0], 82), countBefore(answered[0], 70)); // no TCP backoff
    });
}

TEST_P(Outages, AUserWhoNeverComesBackLosesOnlyItsOwnRequests)
{
    ForSeeds(6, [](uint32_t seed) {
        WiredSystem system(MakeSchemeDesign(2), Wire());
        system.Install();
        system.Cut(0, seed);
        system.helper.ScheduleRequests(20, 0.1);
        Simulator::Run();
        EXPECT_EQ(system.monitor->GetUserTotals(1).correct, 20U);
        EXPECT_LT(system.monitor->GetUserTotals(1).mean, 5 * UNITS_PER_SECOND);
        EXPECT_EQ(system.monitor->GetUserTotals(0).count, 20U);
        EXPECT_LT(system.monitor->GetUserTotals(0).completed, 5U);
    });
}

TEST_P(Outages, ANodeThatIsBackIsUsedAgainWithinSeconds)
{
    ForSeeds(10, [](uint32_t seed) {
        WiredSystem system(MakeTwoStepDesign(3, 1), Wire()); // all three are needed
        system.helper.SetSetupTimes({100, 100, 100});
        system.Install();
        const double back = 40 + 7.3 * seed;
        if (seed % 2 == 0)
        {
            system.Cut(2, 1, back);
        }
        else
        {
            Simulator::Schedule(Seconds(1), &EdgeApplication::Fail, system.helper.GetEdge(0));
            Simulator::Schedule(Seconds(back), &EdgeApplication::Recover, system.helper.GetEdge(0));
        }
        system.helper.ScheduleRound(Seconds(2));
        Simulator::Run();
        EXPECT_TRUE(system.records.at(0).correct);
        EXPECT_NEAR(2 + system.records[0].latency / UNITS_PER_SECOND, back + 2, 2);
    });
}

TEST_P(Outages, EarlierRestartsOnALongPathDoNotSlowTheNextRecovery)
{
    ForSeeds(10, [](uint32_t seed) {
        Random random(seed);
        Wiring wiring = Wire();
        wiring.delay = "350ms";
        WiredSystem system(MakeTwoStepDesign(3, 1), wiring); // all three are needed
        const double setup = 30; // so that the round outlasts every restart
        system.helper.SetSetupTimes(std::vector<double>(3, setup * UNITS_PER_SECOND));
        system.Install();
        system.helper.GetCoordinator()->SetAttribute("Timeout", TimeValue(Seconds(1000)));
        const Ptr<EdgeApplication> edge = system.helper.GetEdge(0);
        double back = 5;
        for (int restart = 0; restart < 5; ++restart)
        {
            const double down = back + 20 + 2 * random.DrawUniformReal();
            back = down + 6 * random.DrawUniformReal();
            Simulator::Schedule(Seconds(down), &EdgeApplication::Fail, edge);
            Simulator::Schedule(Seconds(back), &EdgeApplication::Recover, edge);
        }
        system.helper.ScheduleRound(Seconds(5));
        Simulator::Run();
        EXPECT_TRUE(system.records.at(0).correct);
        EXPECT_NEAR(5 + system.records[0].latency / UNITS_PER_SECOND, back + setup + 10, 10);
    });
}

TEST_P(Outages, NodesDoNotAgreeFasterThanPacketsTravel)
{
    ForSeeds(6, [](uint32_t seed) {
        Wiring wiring = Wire();
        wiring.delay = "150ms";
        WiredSystem system(MakeSchemeDesign(2), wiring);
        system.helper.SetSetupTimes(std::vector<double>(9, seed));
        system.Install();
        system.helper.ScheduleRound(Seconds(5));
        Simulator::Run();
        ASSERT_TRUE(system.records.at(0).correct);
        EXPECT_GT(system.records[0].latency, 1.2 * UNITS_PER_SECOND); // two round trips
    });
}

TEST_P(Outages, AFailedNodeSendsNothingMore)
{
    ForSeeds(5, [](uint32_t seed) {
        Wiring wiring = Wire();
        wiring.rate = "200kbps";
        WiredSystem system(MakeSchemeDesign(3),
                           wiring,
                           {.users = 1,
                            .rows = 60'000,
                            .cols = 10,
                            .storage = 2.0 / 3,
                            .gamma = 1,
                            .tau = 1e-6,
                            .eta = 50.0 * seed});
        system.Install();
        for (uint32_t node = 0; node < 9; ++node)
        {
            Simulator::Schedule(Seconds(2), &EdgeApplication::Fail, system.helper.GetEdge(node));
        }
        int before = 0;
        int after = 0; // a host's kernel may still reject a segment, with no data
        for (uint32_t node = 0; node < 9; ++node)
        {
            system.edges.Get(node)->GetObject<Ipv4>()->TraceConnectWithoutContext(
                "Tx",
                Callback<void, Ptr<const Packet>, Ptr<Ipv4>, uint32_t>(
                    [&](Ptr<const Packet> packet, Ptr<Ipv4> /* ip */, uint32_t /* interface */) {
                        (Simulator::Now() > Seconds(2) ? after : before) +=
                            packet->GetSize() > 100 ? 1 : 0;
                    }));
        }
        EXPECT_EQ(system.Run().outcome, RoundOutcome::NODES_LOST);
        EXPECT_GT(before, 10);
        EXPECT_EQ(after, 0);
    });
}

TEST_P(Outages, ALongRoundTripOnlyTakesLonger)
{
    ForSeeds(8, [](uint32_t seed) {
        Wiring wiring = Wire();
        wiring.delay = seed % 4 == 0 ? "3s" : "900ms";
        WiredSystem system(MakeSchemeDesign(1 + seed % 3), wiring);
        system.Run(4);
        EXPECT_EQ(system.monitor->GetCorrectCount(), 4U);
        EXPECT_EQ(system.helper.GetEdge(0)->GetDropCount(DropReason::DUPLICATE), 0U); // no restart
    });
}

TEST_P(Outages, PhasesFollowThePathThatDecidedTheAnswer)
{
    ForSeeds(8, [](uint32_t seed) {
        Wiring wiring = Wire();
        wiring.delay = "25ms";
        WiredSystem system(MakeSchemeDesign(2), wiring);
        system.sockets->SetAttribute("AlwaysAsk", BooleanValue(true));
        std::vector<double> times(9, 4000.0 * seed);
        times[0] = 0; // its results are early, and decide nothing
        system.helper.SetSetupTimes(times);
        system.SetLoss(2 + 8, 1); // shares for this node are under way for ever
        system.Run(2);
        const PhaseTimes& phases = system.records.at(1).phases;
        EXPECT_NEAR(phases.upload, 100, 2);
        EXPECT_NEAR(phases.computation, 4000.0 * seed + 40, 40);
        EXPECT_NEAR(phases.download, 300, 10); // status, request and result
        EXPECT_NEAR(AddPhases(phases), system.records[1].latency, 1e-6);
    });
}

TEST_P(Outages, RandomOutagesUnderOverlapLoseNoRequest)
{
    ForSeeds(20, [](uint32_t seed) {
        Random random(seed);
        WiredSystem system(seed % 4 == 0 ? MakeTwoStepDesign(9, 1) : MakeSchemeDesign(seed % 4),
                           Wire(),
                           {.users = 3, .rows = 60, .cols = 10});
        system.helper.SetInFlight(1 + seed % 3);
        system.helper.SetVerify(seed % 2 == 0);
        system.helper.SetPads(seed % 5 == 0 ? 2 : 0);
        system.Install();
        for (uint32_t host = 0; host < 12; ++host)
        {
            const double from = 60 * random.DrawUniformReal();
            const double until = from + 20 * random.DrawUniformReal();
            if (host < 3 || random.DrawUniformInteger(2) == 0)
            {
                system.Cut(host, from, until);
                continue;
            }
            Simulator::Schedule(Seconds(from),
                                &EdgeApplication::Fail,
                                system.helper.GetEdge(host - 3));
            Simulator::Schedule(Seconds(until),
                                &EdgeApplication::Recover,
                                system.helper.GetEdge(host - 3));
        }
        system.helper.ScheduleRequests(12, 0.15);
        Simulator::Run();
        EXPECT_EQ(system.monitor->GetRequestTotals().correct, 36U);
    });
}

} // namespace

} // namespace ns3::codededge
