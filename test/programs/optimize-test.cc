// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include <format>
#include <string>

namespace ns3::codededge
{

namespace
{

const char* const SMALL = "coded-edge-optimize --maxNodes=5 --samples=512 --effort=0.05";

TEST(Optimize, SavesADesignWhoseMeanNs3Confirms)
{
    const TemporaryDirectory directory;
    const Json found =
        ExecuteForJson(std::format("{} --decodingCost=erasure --save=best.json", SMALL), directory);
    const Json run =
        ExecuteForJson("coded-edge-run --decodingCost=erasure --design=best.json --rounds=10000",
                       directory);
    EXPECT_EQ(run["design"], found["design"]);
    EXPECT_EQ(run["correct"], 10000);
    EXPECT_GE(found["samples"], 100'000);
    EXPECT_LT(run["latency"]["ci95"][0], found["latency"]["ci95"][1]);
    EXPECT_GT(run["latency"]["ci95"][1], found["latency"]["ci95"][0]);
    EXPECT_LE(found["latency"]["mean"], found["comparisons"]["paper"]["latency"]["mean"]);
    EXPECT_LT(found["comparisons"]["noPrivacy"]["latency"]["mean"], found["latency"]["mean"]);
    EXPECT_LT(found["floor"], found["latency"]["mean"]);

    directory.Write("point.jsonl", found.dump());
    ExecuteForJson("coded-edge-optimize --merge=point.jsonl --save=again.json", directory);
    EXPECT_EQ(directory.Read("again.json"), directory.Read("best.json"));
}

TEST(Optimize, ComparesWithTheBetterOfThePapersTwoReadings)
{
    const std::string command = std::format("{} --decodingCost=erasure --gamma=3", SMALL);
    const Json several = ExecuteForJson(command + " --family=paper")["latency"]["mean"];
    const Json one =
        ExecuteForJson(command + " --family=paper --sharesPerNode=1")["latency"]["mean"];
    ASSERT_LT(one, several);
    const TemporaryDirectory directory;
    const Json report = ExecuteForJson(command);
    EXPECT_EQ(report["comparisons"]["paper"]["latency"]["mean"], several);
    EXPECT_EQ(report["comparisons"]["paperBest"]["latency"]["mean"], one);
    directory.Write("point.jsonl", report.dump());
    EXPECT_TRUE(Contains(Execute("coded-edge-optimize --merge=point.jsonl", directory).out,
                         "Paper's family    mean " + std::format("{:.1f}", one.get<double>())));
}

TEST(Optimize, DoesNotDependOnTheThreads)
{
    for (const char* objective : {"mean", "p99", "deadline"})
    {
        const std::string command = std::format("{} --objective={} --threads=", SMALL, objective);
        EXPECT_EQ(ExecuteForJson(command + "1"), ExecuteForJson(command + "3"));
    }
}

TEST(Optimize, GivesTheSameSweepWholeAndInShards)
{
    const TemporaryDirectory directory;
    const std::string sweep =
        std::format("{} --gamma=0:0.3:0.1 --privacy=1:4:3 --format=json", SMALL);
    const std::string unsharded = Execute(sweep, directory).out;
    ASSERT_EQ(SplitString(unsharded, '\n').size(), 9U);
    EXPECT_TRUE(Contains(unsharded, "\"gamma\":0.3,"));
    EXPECT_TRUE(Contains(unsharded, "\"infeasible\":\"storage binds"));
    directory.Write("1", Execute(sweep + " --shard=1/3").out);
    directory.Write(
        "2",
        Execute("OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=3 " + sweep + " --shard=auto").out);
    directory.Write(
        "3",
        Execute("SLURM_ARRAY_TASK_ID=7 SLURM_ARRAY_TASK_MIN=5 SLURM_ARRAY_TASK_COUNT=3 " + sweep +
                " --shard=auto")
            .out);
    EXPECT_EQ(SplitString(Execute("cat 1 2 3", directory).out, '\n').size(), 9U);
    EXPECT_EQ(
        Execute("coded-edge-optimize --merge=3,1,2,1 --format=json --plot=p.svg", directory).out,
        unsharded);
    EXPECT_TRUE(Contains(directory.Read("p.svg"), "best with z = 0"));
}

TEST(Optimize, OpensSavedLinesOfVersion1)
{
    const std::string stored = "'" CODED_EDGE_ROOT "/test/data/sweep-v1.jsonl'";
    const Outcome text = Execute("coded-edge-optimize --plot=p.png --merge=" + stored);
    EXPECT_EQ(text.status, 0);
    for (const char* part :
         {"Always survives", "Best with z = 0", "Infeasible", "nonprivate baseline"})
    {
        EXPECT_TRUE(Contains(text.out, part));
    }
    EXPECT_EQ(Execute("coded-edge-optimize --format=json --merge=" + stored + " | sort").out,
              Execute("sort " + stored).out);
}

TEST(Optimize, GivesTheBaselineOnlyWithoutPrivacy)
{
    const Json report = ExecuteForJson("coded-edge-optimize --scheme=nonprivate --gamma=5");
    EXPECT_EQ(Execute("coded-edge-optimize --scheme=nonprivate --privacy=2").status, 1);
    EXPECT_NEAR(report["latency"]["mean"].get<double>(), 4621, 1);
    EXPECT_EQ(report["privacy"]["achieved"], 0);
}

} // namespace

} // namespace ns3::codededge
