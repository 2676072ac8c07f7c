// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include <format>
#include <string>

namespace ns3::codededge
{

namespace
{

const char* const TIMED_RUN = "coded-edge-run --users=2 --rows=9 --cols=2 --nodes=4 ";

TEST(Duration, ServesJustTheRequestsThatArriveWithinIt)
{
    for (const char* load : {"--arrivalRate=0",
                             "--arrivalRate=0.5 --arrivals=perUser",
                             "--inFlight=3 --arrivals=perUser"})
    {
        const TemporaryDirectory directory;
        const std::string run = std::format("{}{} --requests=r.csv ", TIMED_RUN, load);
        ExecuteForJson(run + "--rounds=150", directory);
        int early = 0;
        for (const std::string& row : SplitString(directory.Read("r.csv"), '\n'))
        {
            early += !row.empty() && ParseReal(SplitString(row, ',')[1]).value_or(20) < 20 ? 1 : 0;
        }
        const Json report = ExecuteForJson(run + "--duration=20s", directory);
        EXPECT_GT(early, 10) << load;
        EXPECT_EQ(report["requests"]["count"], early) << load;
        EXPECT_EQ(report["requests"]["correct"], early) << load;
    }
}

TEST(Duration, HasTheOfferedThroughputHoweverFewArrive)
{
    // Two arrivals of each process in a run, and 800 in all, with a deviation of 3.5%.
    for (const char* arrivals : {"together", "perUser"})
    {
        const Json report = ExecuteForJson(
            std::format("{}--setup=1ms --duration=20s --arrivalRate=0.1 --runs=400 --arrivals={}",
                        TIMED_RUN,
                        arrivals));
        EXPECT_NEAR(report["requests"]["count"], 1600, 170) << arrivals;
        EXPECT_NEAR(report["throughput"], report["requests"]["count"].get<double>() / 8000, 1e-3);
    }
}

std::string
MakeOneSecondRun()
{
    return std::format("timeout 60 {}--duration=1s ", TIMED_RUN);
}

TEST(Duration, EndsOnWifiIfNoRequestArrives)
{
    EXPECT_EQ(ExecuteForJson(MakeOneSecondRun() +
                             "--network=wifi --arrivals=perUser --arrivalRate=1e-6")["rounds"],
              0);
}

TEST(Duration, ReportsNoNanIfNoRequestArrives)
{
    const Outcome idle = Execute(MakeOneSecondRun() + "--arrivalRate=1e-6");
    EXPECT_TRUE(Contains(idle.out, "0 run") && !Contains(idle.out, "nan")) << idle.out;
}

TEST(Duration, EndsIfRoundsFailInZeroTime)
{
    EXPECT_EQ(
        ExecuteForJson(MakeOneSecondRun() + "--gamma=0 --setupTimes=inf,inf,inf,inf")["completed"],
        0);
}

TEST(Duration, ExcludesRounds)
{
    EXPECT_TRUE(
        Contains(Execute(MakeOneSecondRun() + "--rounds=5").err, "cannot be given together"));
}

TEST(Duration, NeedsAUnit)
{
    EXPECT_TRUE(Contains(Execute(MakeOneSecondRun() + "--duration=100").err, "with its unit"));
}

} // namespace

} // namespace ns3::codededge
