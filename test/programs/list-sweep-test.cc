// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include <format>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

const char* const SMALL_RUN = "coded-edge-run --users=2 --rows=9 --cols=2 --rounds=6 ";
const char* const SMALL_SEARCH =
    "coded-edge-optimize --family=paper --scheme=2 --maxNodes=4 --samples=64 ";

TEST(ListSweep, EachPointOfRunIsThePlainCommand)
{
    const std::string common = std::format("{}--pool=12 ", SMALL_RUN);
    const std::vector<Json> lines =
        ExecuteForJsonLines(common + "--select=random,leastLoaded --uplink=1Mbps,500kbps");
    ASSERT_EQ(lines.size(), 4U);
    EXPECT_EQ(lines[2]["study"]["values"], Json({{"select", "leastLoaded"}, {"uplink", 1000}}));
    const Json plain = ExecuteForJson(common + "--select=leastLoaded --uplink=1Mbps");
    EXPECT_EQ(lines[2]["latency"], plain["latency"]);
    EXPECT_EQ(lines[2]["settings"], plain["settings"]);
}

TEST(ListSweep, OptimizeSweepsAnySetting)
{
    const std::string common =
        std::format("{}--userRate=9M --nodeRate=1G --setup=1ms ", SMALL_SEARCH);
    const std::vector<Json> lines =
        ExecuteForJsonLines(common + "--uplink=1Mbps:2Mbps:1Mbps --rtt=0ms,30ms");
    ASSERT_EQ(lines.size(), 4U);
    EXPECT_EQ(lines[3]["seconds"], ExecuteForJson(common + "--uplink=2Mbps --rtt=30ms")["seconds"]);
    EXPECT_NEAR(lines[3]["seconds"]["mean"].get<double>() -
                    lines[2]["seconds"]["mean"].get<double>(),
                0.03,
                1e-6);
}

TEST(ListSweep, ShardsMergeInTheOrderOfTheList)
{
    const TemporaryDirectory directory;
    for (const std::string& sweep :
         {std::format("{}--upload=tdma,multicast --gamma=2,0.5,1", SMALL_RUN),
          std::format("{}--users=3,1,2 --privacy=2,1", SMALL_SEARCH),
          std::format("{}--gamma=2,0.5,1", SMALL_SEARCH)})
    {
        const std::string merge = sweep.substr(0, sweep.find(' ')) + " --format=json --merge=";
        Execute(std::format("for i in 1 2; do {} --format=json --shard=$i/2 > $i; done", sweep),
                directory);
        EXPECT_EQ(Execute(merge + "2,1", directory).out, Execute(sweep + " --format=json").out)
            << sweep;
        EXPECT_TRUE(Contains(Execute(merge + "1", directory).err, "is missing")) << sweep;
    }
}

TEST(ListSweep, ASettingNeedsAnEffectAtOnlyOnePoint)
{
    const std::vector<Json> lines =
        ExecuteForJsonLines(std::format("{}--network=ideal,fading --snr=5", SMALL_RUN));
    ASSERT_EQ(lines.size(), 2U);
    EXPECT_FALSE(lines[0]["settings"].contains("snr"));
    EXPECT_EQ(lines[1]["scenario"]["snr"], 5);
    EXPECT_TRUE(Contains(Execute(std::format("{}--gamma=1,2 --snr=5", SMALL_RUN)).err,
                         "--snr would have no effect"));
}

TEST(ListSweep, AllPointsAndCandidatesHaveOneDecodingCost)
{
    const TemporaryDirectory directory;
    directory.Write("paper.json", "{}");
    directory.Write("linear.json", R"({"code": "lagrange"})");
    const std::string compare = std::format("{}--compare=paper.json,linear.json", SMALL_RUN);
    EXPECT_EQ(
        ExecuteForJson(compare, directory)["differences"][0]["mean"],
        ExecuteForJson(compare + " --decodingCost=erasure", directory)["differences"][0]["mean"]);
    EXPECT_EQ(Execute(compare + " --decodingCost=paper", directory).status, 1);
    EXPECT_EQ(ExecuteForJsonLines(std::format("{}--code=paper,lagrange", SMALL_RUN))
                  .at(0)["scenario"]["decodingCost"],
              "erasure");
}

TEST(ListSweep, RecordsCoverAllPoints)
{
    const TemporaryDirectory directory;
    ExecuteForJsonLines(
        std::format("{}--nodes=3,6 --runs=2 --records=r.csv --requests=q.csv", SMALL_RUN),
        directory);
    for (const auto& [name, rowsPerRun] : {std::pair("r.csv", 6U), std::pair("q.csv", 12U)})
    {
        const std::vector<std::string> rows = SplitString(directory.Read(name), '\n');
        ASSERT_EQ(rows.size(), 2 + 4 * rowsPerRun);
        EXPECT_TRUE(rows[0].ends_with(",run,sweep.nodes"));
        EXPECT_TRUE(rows[1].ends_with(",1,3"));
        EXPECT_TRUE(rows[size_t{4} * rowsPerRun].ends_with(",2,6"));
        EXPECT_EQ(SplitString(rows[1], ',').size(), SplitString(rows[0], ',').size());
    }
}

TEST(ListSweep, MergeSkipsTheStandardErrorThatSrunAddsToItsFiles)
{
    const TemporaryDirectory directory;
    const std::string sweep = std::format("{}--gamma=0:2:1 --format=json", SMALL_RUN);
    Execute(std::format("for i in 0 1; do SLURM_PROCID=$i SLURM_STEP_NUM_TASKS=2 {} --shard=auto > "
                        "part$i 2>&1; done",
                        sweep),
            directory);
    ASSERT_TRUE(Contains(directory.Read("part1"), "shard 2/2, from srun's task"));
    EXPECT_EQ(Execute("coded-edge-run --merge=part0,part1 --format=json", directory).out,
              Execute(sweep).out);
}

TEST(ScriptStudy, TheBuiltInCandidateOfTheExampleIsThePlainCommand)
{
    const std::string options = " --users=2 --rows=90 --cols=2 --rounds=20 --gamma=1";
    const std::vector<Json> lines =
        ExecuteForJsonLines("coded-edge-compare --copyTimeout=0,400" + options);
    ASSERT_EQ(lines.size(), 2U);
    EXPECT_EQ(lines[1]["latency"], ExecuteForJson("coded-edge-run" + options)["latency"]);
    EXPECT_EQ(lines[0]["differences"][0]["mean"], 0);
    EXPECT_GT(lines[1]["differences"][0]["mean"], 0);
    EXPECT_EQ(lines[1]["differences"][0]["file"], "waiting");
}

TEST(ScriptStudy, ItsShardsMergeWithRunAndWithTheScript)
{
    const TemporaryDirectory directory;
    const std::string study =
        "coded-edge-compare --users=2 --rows=9 --cols=2 --rounds=5 --format=json";
    Execute(std::format("for i in 1 2; do {} --shard=$i/2 > $i; done", study), directory);
    const std::string expected = Execute(study).out;
    EXPECT_EQ(SplitString(expected, '\n').size(), 5U);
    EXPECT_EQ(Execute("coded-edge-run --merge=1,2 --format=json", directory).out, expected);
    EXPECT_EQ(Execute("coded-edge-compare --merge=1,2 --format=json", directory).out, expected);
}

} // namespace

} // namespace ns3::codededge
