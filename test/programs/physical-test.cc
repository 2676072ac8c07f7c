// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include <cmath>
#include <cstddef>
#include <format>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

const char* const PHYSICAL = "coded-edge-run --network=physical --users=2 --rounds=20 ";

std::string
Repeat(const std::string& line, size_t count)
{
    return JoinStrings(std::vector<std::string>(count, line), "");
}

TEST(RunOnPhysical, TakesTheUsersAndThenTheServersFromTheFile)
{
    const TemporaryDirectory directory;
    directory.Write("flat.csv", "x,y\n" + Repeat("0,0\n", 2) + Repeat("60,-80\n", 9));
    directory.Write("high.txt", Repeat("1 2 3\n", 2) + Repeat("1 2 103\n", 9));
    directory.Write("named.csv", "node,x,y\n" + Repeat("3,0,0\n", 2) + Repeat("70,100,0\n", 9));
    directory.Write("one.csv", Repeat("0,0\n", 2) + "900,0\n" + Repeat("100,0\n", 8));
    directory.Write("all.csv", "900,0\n0,0\n" + Repeat("100,0\n", 9));
    const auto run = [&](const char* options) {
        return ExecuteForJson(std::format("{}--setupTimes=9,9,9,9,9,9,9,9,9 {}", PHYSICAL, options),
                              directory);
    };
    for (const auto& [options, slots] : {std::pair("--positions=flat.csv", 18),
                                         std::pair("--positions=high.txt --runs=2", 18),
                                         std::pair("--positions=named.csv", 18),
                                         std::pair("--positions=one.csv", 16)})
    {
        const Json report = run(options);
        EXPECT_EQ(report["correct"], report["rounds"]);
        EXPECT_NEAR(report["phases"]["upload"].get<double>() * 0.0005 / (2 * slots), 21.8e-6, 5e-8);
    }
    EXPECT_TRUE(
        Contains(run("--positions=all.csv")["incomplete"].at(0)["cause"], "9 out of reach"));
    EXPECT_EQ(
        run("--positions=all.csv --ns3::LogDistancePropagationLossModel::Exponent=2")["correct"],
        20);
}

TEST(RunOnPhysical, RejectsWhatDoesNotFit)
{
    const TemporaryDirectory directory;
    directory.Write("p.csv", Repeat("0,1\n", 11));
    directory.Write("wide.csv", Repeat("0,1,2,3\n", 11));
    for (const auto& [options, cause] : std::vector<std::pair<std::string, std::string>>{
             {"", "needs --positions"},
             {"--positions=p.csv --users=3", "p.csv: has 11 positions, but needs 12"},
             {"--positions=p.csv --nodes=6", "but needs 8"},
             {"--positions=wide.csv", "has 4 columns"},
             {"--positions=p.csv --gamma=2", "has its own rates"},
             {"--positions=p.csv --records=p.csv", "p.csv"},
             {"--positions=p.csv --ns3::codededge::PhysicalRadio::Frequency=2e9", "no effect"},
             {"--positions=p.csv --ns3::codededge::PhysicalRadio::Bandwidth=0", "Bandwidth"}})
    {
        const Outcome outcome =
            Execute("coded-edge-run --network=physical " +
                        (Contains(options, "--users") ? options : "--users=2 " + options),
                    directory);
        EXPECT_EQ(outcome.status, 1) << options;
        EXPECT_TRUE(Contains(outcome.err, cause));
    }
    EXPECT_TRUE(Contains(Execute("coded-edge-run --positions=p.csv", directory).err,
                         "needs --network=physical"));
}

TEST(RunOnPhysical, TheDriversLatencyFallsTowardsTheServersAndRisesAfterThem)
{
    std::vector<double> latencies;
    for (const std::string& line : SplitString(Execute("coded-edge-drive").out, '\n'))
    {
        if (const size_t at = line.find(", in "); at != std::string::npos)
        {
            latencies.push_back(std::stod(line.substr(at + 5)));
        }
    }
    ASSERT_EQ(latencies.size(), 7U);
    for (size_t i = 0; i < 3; ++i)
    {
        EXPECT_GT(latencies[i], 1.2 * latencies[i + 1]);
        EXPECT_GT(latencies[6 - i], 1.2 * latencies[5 - i]);
    }
}

} // namespace

} // namespace ns3::codededge
