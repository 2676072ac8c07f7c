// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include "ns3/coded-edge-matrix-file.h"
#include "ns3/coded-edge-product.h"

#include <algorithm>
#include <cmath>
#include <format>
#include <map>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

std::string
DigitsCommand()
{
    return std::format("coded-edge-run --matrix='{}' --inputs='{}' --output=y.csv",
                       Digits("weights.csv"),
                       Digits("inputs.csv"));
}

class RunOnNetwork : public testing::TestWithParam<const char*>
{
};

TEST_P(RunOnNetwork, DecodesTheDigitsModelUnderEveryScheme)
{
    for (const int scheme : {1, 2, 3})
    {
        const TemporaryDirectory directory;
        const Json report = ExecuteForJson(std::format("{} --rounds=1 --scheme={} --network={}",
                                                       DigitsCommand(),
                                                       scheme,
                                                       GetParam()),
                                           directory);
        EXPECT_EQ(report["correct"], 1);
        EXPECT_EQ(report["scenario"]["users"], 20);
        EXPECT_LT(GetRelativeError(ReadMatrix(directory.GetPath("y.csv")),
                                   ReadMatrix(Digits("expected.csv"))),
                  1e-6);
    }
}

TEST_P(RunOnNetwork, RepeatsItselfWithTheIdealNetworksSetupTimes)
{
    const TemporaryDirectory directory;
    const std::string command = std::format(
        "coded-edge-run --users=3 --rounds=2 --RngRun=7 --records=/dev/stdout --network=");
    const Outcome outcome = Execute(command + GetParam());
    EXPECT_EQ(Execute(command + GetParam()).out, outcome.out);
    const auto getSetupTimes = [](const std::string& text) {
        const std::vector<std::string> cells = SplitString(SplitString(text, '\n').at(2), ',');
        return std::vector<std::string>(cells.end() - 11, cells.end() - 1);
    };
    EXPECT_EQ(getSetupTimes(outcome.out), getSetupTimes(Execute(command + "ideal --scheme=1").out));
}

TEST_P(RunOnNetwork, Serves40Users)
{
    EXPECT_EQ(ExecuteForJson(std::format(
                  "coded-edge-run --users=40 --rounds=1 --scheme=3 --rows=60 --eta=50 --network={}",
                  GetParam()))["correct"],
              1);
}

TEST_P(RunOnNetwork, CarriesMessagesOfOver64Kilobytes)
{
    for (const char* size : {" --rows=3 --cols=17000", " --rows=51000 --cols=1 --delta=0"})
    {
        EXPECT_EQ(ExecuteForJson(std::format("coded-edge-run --users=2 --rounds=1 --scheme=3 "
                                             "--nodes=4 --tau=1e-6 --eta=50{} --network={}",
                                             size,
                                             GetParam()))["correct"],
                  1);
    }
}

INSTANTIATE_TEST_SUITE_P(Each,
                         RunOnNetwork,
                         testing::Values("ideal", "fading", "wifi", "lte"),
                         [](const auto& test) { return std::string(test.param); });

TEST(Run, WritesIntegersExactlyAndASingleRow)
{
    const TemporaryDirectory directory;
    directory.Write("w.csv", "1000000007,-3\n");
    directory.Write("my inputs.csv", "1000000009,1\n0,-5\n");
    for (const int scheme : {1, 2, 3})
    {
        ExecuteForJson(std::format("coded-edge-run --matrix=w.csv --inputs='my inputs.csv' "
                                   "--output=y.csv --rounds=2 --scheme={}",
                                   scheme),
                       directory);
        EXPECT_EQ(directory.Read("y.csv"), "1000000016000000060\n15\n");
    }
}

TEST(Run, IsPreciseForFeaturesOfVeryDifferentSize)
{
    const TemporaryDirectory directory;
    directory.Write("w.csv", "812.5,0.37,-0.00041\n-1333.3,0.11,0.00027\n");
    directory.Write("x.csv", "0.001,1.7,3000\n");
    ExecuteForJson("coded-edge-run --matrix=w.csv --inputs=x.csv --output=y.csv --rounds=1",
                   directory);
    EXPECT_LT(GetRelativeError(ReadMatrix(directory.GetPath("y.csv")), {{0.2115, -0.3363}}), 1e-7);
}

TEST(Run, NamesItsVersion)
{
    EXPECT_TRUE(Contains(Execute("coded-edge-run --version").out, "coded-edge 1."));
}

TEST(Run, WarnsOfOverload)
{
    EXPECT_TRUE(Contains(Execute("coded-edge-run --rounds=100 --arrivalRate=1").err,
                         "overloaded: there is no steady state"));
    EXPECT_EQ(Execute("coded-edge-run --rounds=100 --arrivalRate=0.1").err, "");
}

TEST(Run, HasTheIndependentlyCalculatedMeans)
{
    for (const auto& [options, mean] :
         {std::pair("--scheme=2 --nodes=9 --blocksPerNode=5 --shares=4", 4654),
          {"--scheme=1 --nodes=8 --blocksPerNode=4 --shares=4 --gamma=2.5", 8228}})
    {
        const Json report =
            ExecuteForJson(std::format("coded-edge-run --rounds=20000 {}", options));
        EXPECT_EQ(report["correct"], 20000);
        EXPECT_LT(report["latency"]["ci95"][0], mean);
        EXPECT_GT(report["latency"]["ci95"][1], mean);
    }
}

TEST(Run, ReportsDeadNodes)
{
    const TemporaryDirectory directory;
    const std::string command =
        "coded-edge-run --rounds=2 --nodes=6 --blocksPerNode=4 --sharesPerNode=1 --gamma=0 "
        "--delta=0 --records=r.csv --timeline=t.svg --setupTimes=";
    EXPECT_NEAR(
        ExecuteForJson(command + "0,0,inf,0,0,inf", directory)["latency"]["mean"].get<double>(),
        300,
        1e-6);
    const Json report = ExecuteForJson(command + "0,inf,inf,inf,0,inf", directory);
    EXPECT_EQ(report["completed"], 0);
    EXPECT_TRUE(report["latency"]["mean"].is_null());
    EXPECT_EQ(report["deadline"]["missProbability"], 1);
    EXPECT_FALSE(Contains(Execute(command + "0,inf,inf,inf,0,inf --format=csv").out, ",null,,"));
    for (const char* file : {"r.csv", "t.svg"})
    {
        EXPECT_TRUE(
            Contains(directory.Read(file), "too few results with nodes 2, 3, 4 and 6 dead"));
    }
}

TEST(Run, TheTimelineEndsASetupWhenTheNodeDropsIt)
{
    const TemporaryDirectory directory;
    ExecuteForJson("coded-edge-run --rounds=1 --nodes=6 --blocksPerNode=4 --sharesPerNode=1 "
                   "--setupTimes=1,1,1e6,1,1,1 --timeline=t.svg",
                   directory);
    std::map<std::string, double> lastStart;
    std::map<std::string, double> lastEnd;
    std::istringstream lines(directory.Read("t.svg"));
    for (std::string line; std::getline(lines, line);)
    {
        for (const char* kind : {"setup", "download:"})
        {
            if (Contains(line, std::format("<title>{}", kind)))
            {
                const double x = std::stod(line.substr(line.find("x='") + 3));
                const double width = std::stod(line.substr(line.find("width='") + 7));
                lastStart[kind] = std::max(lastStart[kind], x);
                lastEnd[kind] = std::max(lastEnd[kind], x + width);
            }
        }
    }
    EXPECT_NEAR(lastEnd.at("setup"), lastStart.at("download:"), 0.02);
}

TEST(Run, GivesTheSameOutputWithEveryKernel)
{
    for (const std::string& command :
         {DigitsCommand(), std::string("coded-edge-run --output=y.csv")})
    {
        const auto run = [&](const std::string& kernel) {
            return Execute(std::format(
                               "{} --rounds=20 --scheme=3 --decoder=rank --kernel={} && cat y.csv",
                               command,
                               kernel))
                .out;
        };
        const std::string portable = run("portable");
        EXPECT_TRUE(Contains(portable, "20 correct"));
        for (const std::string& kernel : ListKernels())
        {
            EXPECT_EQ(run(kernel), portable);
        }
    }
}

TEST(Run, TakesNs3AttributesAndWritesCaptures)
{
    const Json report = ExecuteForJson(
        "coded-edge-run --rounds=1 --users=9.0 "
        "'--ns3::codededge::EdgeApplication::SetupTime=ns3::ConstantRandomVariable[Constant=0]'");
    EXPECT_NEAR(report["latency"]["mean"].get<double>(), 4500, 1e-6);
    EXPECT_EQ(report["scenario"]["attributes"].size(), 1U);
    const TemporaryDirectory directory;
    ExecuteForJson("coded-edge-run --rounds=1 --users=1 --network=wifi --pcap=cell", directory);
    EXPECT_GT(directory.Read("cell-wifi.pcap").size(), 10'000U);
    EXPECT_GT(directory.Read("cell-node9.pcap").size(), 400U);
}

TEST(Run, LeavesOldFilesWholeWhenInterrupted)
{
    const TemporaryDirectory directory;
    directory.Write("r.csv", "old");
    EXPECT_EQ(
        Execute(
            "timeout -s INT 1 coded-edge-run --rounds=1000000000 --records=r.csv --output=y.csv",
            directory)
            .status,
        124);
    EXPECT_EQ(directory.List(), std::vector<std::string>{"r.csv"});
    EXPECT_EQ(directory.Read("r.csv"), "old");
}

TEST(Run, HasAsManyCsvCellsAsHeadings)
{
    const std::vector<std::string> lines =
        SplitString(Execute("coded-edge-run --rounds=3 --format=csv").out, '\n');
    ASSERT_EQ(lines.size(), 3U);
    EXPECT_EQ(SplitString(lines[0], ',').size(),
              SplitString(lines[1].substr(0, lines[1].find('"')), ',').size());
}

TEST(Run, SaysWhenPadsHadNoChance)
{
    const std::string command = "coded-edge-run --rows=18 --cols=2 --users=2 --rounds=30 --pads=2 ";
    for (const char* busy :
         {"", "--arrivals=perUser", "--inFlight=all", "--arrivalRate=100", "--runs=2"})
    {
        EXPECT_TRUE(Contains(Execute(command + busy).out, "pads had no effect")) << busy;
        EXPECT_TRUE(Contains(Execute(command + busy + " --format=json").err, "pads had no effect"));
    }
    const Outcome idle = Execute(command + "--arrivalRate=0.05");
    EXPECT_TRUE(Contains(idle.out, "% of the requests had one"));
    EXPECT_FALSE(Contains(idle.out + idle.err, "no effect"));
}

TEST(Run, SaysOnTheMeansLineThatItLeavesRoundsOut)
{
    const std::string command = "coded-edge-run --users=1 --rounds=20 --runs=2 ";
    const std::string timeout = "--ns3::codededge::RoundCoordinator::Timeout=3s";
    const Json completed = ExecuteForJson(command + timeout)["completed"];
    EXPECT_TRUE(Contains(Execute(command + timeout + " | grep 'Mean latency'").out,
                         "over only " + completed.dump() + " of 40 rounds"));
    EXPECT_FALSE(Contains(Execute(command).out, "over only"));
}

} // namespace

} // namespace ns3::codededge
