// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include <format>
#include <string>
#include <utility>

namespace ns3::codededge
{

namespace
{

const char* const RACE = "coded-edge-optimize --family=paper --maxNodes=4 --samples=128";

/// The command with which run repeats a race's fresh runs.
std::string
RepeatFreshRuns(const Json& report)
{
    return std::format("coded-edge-run --design=best.json --runs={} --rounds={} --RngRun={}",
                       report["search"]["runs"].dump(),
                       report["search"]["rounds"].dump(),
                       report["race"]["freshRun"].dump());
}

TEST(OptimizeOnNetwork, LeavesOutAServerThatIsFarAway)
{
    const TemporaryDirectory directory;
    directory.Write("at.csv", "x,y\n0,0\n175,0\n10,0\n0,10\n5,5\n");
    const std::string system =
        " --users=1 --storage=1 --tau=1e-9 --setup=1us --network=physical --positions=at.csv";
    const std::string command = std::format("{}{} --runs=8 --rounds=10", RACE, system);
    const Json report = ExecuteForJson(command + " --save=best.json --threads=3", directory);
    EXPECT_TRUE(report["design"]["nodes"][0]["shares"].empty());
    EXPECT_LT(report["race"]["difference"]["ci95"][1], 0);
    EXPECT_EQ(report["race"]["candidates"][0]["design"], report["design"]);
    EXPECT_FALSE(report.contains("comparisons"));
    EXPECT_TRUE(report["alternatives"]["plain"].is_null());
    EXPECT_EQ(ExecuteForJson(command + " --threads=1", directory), report);
    EXPECT_DOUBLE_EQ(ExecuteForJson(RepeatFreshRuns(report) + system, directory)["latency"]["mean"],
                     report["latency"]["mean"]);
}

TEST(OptimizeOnNetwork, SavesNoWinnerThatCompletesNoRound)
{
    const TemporaryDirectory directory;
    directory.Write("at.csv", "x,y\n0,0\n90000,0\n0,90000\n-90000,0\n0,-90000\n");
    const Outcome outcome =
        Execute(std::format("{} --users=1 --storage=1 --tau=1e-9 --eta=1e6 --network=physical "
                            "--positions=at.csv --runs=2 --rounds=2 --save=best.json",
                            RACE),
                directory);
    EXPECT_EQ(outcome.status, 1);
    EXPECT_TRUE(Contains(outcome.err, "completed none of 4 rounds"));
    EXPECT_EQ(directory.List().size(), 1U);
}

TEST(OptimizeOnNetwork, ClaimsNoPrivacyThatWifiBreaks)
{
    const TemporaryDirectory directory;
    const std::string system = " --users=1 --rows=12 --cols=4 --storage=1 --setup=5ms "
                               "--network=wifi --transport=udp --encrypt=false";
    const std::string command =
        std::format("{}{} --maxNodes=2 --scheme=2 --runs=2 --rounds=2", RACE, system);
    const Json report = ExecuteForJson(command + " --save=best.json", directory);
    EXPECT_EQ(report["exposure"]["toOneBystander"], 4);
    EXPECT_DOUBLE_EQ(ExecuteForJson(RepeatFreshRuns(report) + system, directory)["latency"]["mean"],
                     report["latency"]["mean"]);
    directory.Write("point.jsonl", report.dump());
    const std::string text = Execute("coded-edge-optimize --merge=point.jsonl", directory).out;
    EXPECT_TRUE(Contains(text, "broken by the network"));
    EXPECT_TRUE(Contains(text, "simulated in ns-3 on wifi"));
    EXPECT_FALSE(Contains(text, "holds against"));
    EXPECT_TRUE(
        Contains(Execute("coded-edge-optimize --merge=point.jsonl --format=csv", directory).out,
                 ",wifi,udp,false,"));
    EXPECT_TRUE(Contains(Execute(command + " --encrypt=true").out, "none in 4 requests"));
}

TEST(OptimizeOnNetwork, RejectsWhatHasNoEffect)
{
    for (const auto& [options, reason] :
         {std::pair("--runs=4", "needs a --network"),
          {"--transport=udp --network=fading", "--transport would have no effect"},
          {"--network=physical", "needs --positions"},
          {"--network=wifi --gamma=1:2:1", "its own rates"},
          {"--network=lte --uplink=1Mbps", "its own rates"},
          {"--network=fading --scheme=nonprivate", "ideal network"},
          {"--network=fading --objective=p99 --rounds=2", "at least 400"}})
    {
        EXPECT_TRUE(Contains(Execute(std::format("{} {}", RACE, options)).err, reason));
    }
}

} // namespace

} // namespace ns3::codededge
