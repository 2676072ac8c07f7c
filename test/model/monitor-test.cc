// SPDX-License-Identifier: GPL-2.0-only

#include "system-under-test.h"

#include <cmath>
#include <cstdint>
#include <format>
#include <sstream>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

std::string
PrintToText(const RoundMonitor& monitor)
{
    std::ostringstream text;
    monitor.Print(text);
    return text.str();
}

/// Three nodes that serve about one round per s, quickly simulated.
struct SmallQueue : SystemUnderTest
{
    static Scenario MakeScenario()
    {
        Scenario scenario;
        scenario.users = 2;
        scenario.rows = 3;
        scenario.cols = 1;
        scenario.tau = 0.01;
        return scenario;
    }

    static Design LoadDesign()
    {
        return Design::Load(CODED_EDGE_ROOT "/test/data/design-v1.json");
    }

    explicit SmallQueue(uint32_t inFlight)
        : SystemUnderTest(LoadDesign(), MakeScenario())
    {
        helper.SetInFlight(inFlight);
        helper.SetEdgeAttribute("SetupTime",
                                StringValue("ns3::UniformRandomVariable[Min=0.6|Max=1]"));
        Install();
    }
};

TEST(Monitor, TellsAnOverloadFromABusySystem)
{
    for (const uint32_t inFlight : {1U, RoundCoordinator::ALL_ROUNDS})
    {
        for (const bool perUser : {false, true})
        {
            for (const double rate : {0.0, 0.45, 2.0})
            {
                SCOPED_TRACE(std::format("{} at once, {:.10g} per s{}",
                                         inFlight,
                                         rate,
                                         perUser ? " and user" : ""));
                ForSeeds(10, [&](uint32_t /* seed */) {
                    SmallQueue system(inFlight);
                    perUser ? system.helper.ScheduleRequests(150, rate)
                            : system.helper.ScheduleRounds(150, rate);
                    Simulator::Run();
                    const LatencySummary summary = system.monitor->GetRequestSummary();
                    EXPECT_EQ(summary.overloaded, rate > 1);
                    EXPECT_TRUE(rate < 1 || std::isnan(summary.meanInterval.low));
                    EXPECT_EQ(bool(Contains(PrintToText(*system.monitor), "Overloaded")), rate > 1);
                });
            }
        }
    }
}

TEST(Monitor, CountsWhatIsOpenAndPastItsDeadlineAsAMiss)
{
    struct Case
    {
        bool perUser;
        double deadline; ///< a round takes 8 to 10 s, and the simulation stops at 12 s
        double missProbability;
    };

    for (const Case& test :
         {Case{false, 10, 0.9}, {true, 10, 0.9}, {false, 13, 0}, {true, 13, 0}, {true, 1, 1}})
    {
        Scenario scenario = SmallQueue::MakeScenario();
        scenario.users = 1;
        scenario.deadline = test.deadline / scenario.tau;
        SystemUnderTest system(SmallQueue::LoadDesign(), scenario);
        system.helper.SetSetupTimes(std::vector(3, 7 / scenario.tau));
        system.Install();
        for (int i = 0; i < 11; ++i)
        {
            const Time time = Seconds(i < 10 ? 0 : 100); // the last one never arrives
            test.perUser ? system.helper.ScheduleRequest(time, 0)
                         : system.helper.ScheduleRound(time);
        }
        Simulator::Stop(Seconds(12));
        Simulator::Run();
        EXPECT_DOUBLE_EQ(system.monitor->GetRequestSummary().missProbability, test.missProbability);
        Simulator::Destroy();
        const LatencySummary summary =
            test.perUser ? system.monitor->GetRequestSummary() : system.monitor->GetSummary();
        EXPECT_DOUBLE_EQ(summary.missProbability, test.missProbability);
        EXPECT_EQ(summary.rounds, 1U);
        EXPECT_TRUE(Contains(
            PrintToText(*system.monitor),
            std::format(" s, over only 1 of 10 {}\nMedian", test.perUser ? "requests" : "rounds")));
    }
}

TEST(Monitor, SaysWhenPadsHadNoChance)
{
    SystemUnderTest system;
    system.helper.SetPads(2);
    system.Run(5);
    EXPECT_GT(system.monitor->GetRefillCount(), 0U) << "but only after the last request";
    EXPECT_TRUE(Contains(PrintToText(*system.monitor), "pads had no effect"));
}

} // namespace

} // namespace ns3::codededge
