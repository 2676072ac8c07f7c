// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include "ns3/coded-edge-matrix-file.h"

#include <format>
#include <string>
#include <utility>

namespace ns3::codededge
{

namespace
{

const char* const STORED = " --design='" CODED_EDGE_ROOT "/test/data/design-v2.json'";
const char* const SEARCH = "coded-edge-optimize --samples=512 --effort=0.02 --maxNodes=5";

void
ExpectOverlap(const Json& run, const Json& found)
{
    const double margin = 0.01 * found["latency"]["mean"].get<double>();
    EXPECT_EQ(run["design"], found["design"]);
    EXPECT_EQ(run["correct"], run["rounds"]);
    EXPECT_LT(run["latency"]["ci95"][0], found["latency"]["ci95"][1].get<double>() + margin);
    EXPECT_GT(run["latency"]["ci95"][1], found["latency"]["ci95"][0].get<double>() - margin);
}

TEST(LinearRun, EveryCodeGivesTheDigitsOnEveryNetwork)
{
    for (const char* network : {"ideal", "fading", "wifi", "lte"})
    {
        for (const char* code : {"lagrange", "staircase", "two-step", "matdot"})
        {
            SCOPED_TRACE(std::format("{} on {}", code, network));
            const TemporaryDirectory directory;
            const Json report = ExecuteForJson(
                std::format("coded-edge-run --rounds=1 --privacy=2 --nodes=6 --output=y.csv "
                            "--code={} --network={} --matrix='{}' --inputs='{}'",
                            code,
                            network,
                            Digits("weights.csv"),
                            Digits("inputs.csv")),
                directory);
            EXPECT_EQ(report["design"]["version"], 2);
            EXPECT_EQ(report["privacy"]["achieved"], 2);
            EXPECT_LT(GetRelativeError(ReadMatrix(directory.GetPath("y.csv")),
                                       ReadMatrix(Digits("expected.csv"))),
                      1e-6);
        }
    }
}

TEST(LinearRun, ChargesErasuresAndSaysSo)
{
    const TemporaryDirectory directory;
    const Json report = ExecuteForJson(
        std::format("coded-edge-run --rounds=1 --picture=p.svg --timeline=t.svg{}", STORED),
        directory);
    EXPECT_EQ(report["scenario"]["decodingCost"], "erasure");
    EXPECT_NEAR(report["phases"]["decoding"].get<double>(), 4264 * 3.0 / 99, 1e-6);
    EXPECT_TRUE(Contains(directory.Read("p.svg"), "node 4, task 1: block 4 times share 4"));
    EXPECT_TRUE(Contains(directory.Read("t.svg"), "block 4 times share 4"));
    EXPECT_TRUE(Contains(Execute(std::format("coded-edge-run --rounds=1{}", STORED)).out,
                         "charged as erasures"));
}

TEST(LinearRun, RejectsWithTheCause)
{
    for (const auto& [options, message] :
         {std::pair(std::format("{} --privacy=2", STORED),
                    "nodes 1 and 2 together hold shares 1 and 2, and learn x"),
          {std::format("{} --field=5", STORED), "in GF(5): node 4 holds share 4, and learns x"},
          {std::format("{} --storage=1/3", STORED), "exceeds the storage"},
          {std::format("{} --code=matdot", STORED), "--code and --design"},
          {" --code=lagrange --nodes=3", "cannot finish"},
          {" --code=two-step --threshold=3", "--threshold"},
          {" --code=staircase --dataBlocks=3", "--dataBlocks"},
          {" --inputParts=2", "--inputParts"},
          {" --code=raptor", "lagrange"}})
    {
        const Outcome outcome = Execute("coded-edge-run" + options);
        EXPECT_EQ(outcome.status, 1) << options;
        EXPECT_TRUE(Contains(outcome.err, message));
    }
}

TEST(LinearOptimize, SavesAWinnerWhoseMeanNs3Confirms)
{
    const TemporaryDirectory directory;
    const std::string scenario = " --privacy=2 --gamma=0.5 --upload=multicast";
    const Json found =
        ExecuteForJson(SEARCH + scenario + " --family=linear --save=best.json", directory);
    EXPECT_EQ(found["design"]["version"], 2);
    EXPECT_EQ(found["scenario"]["decodingCost"], "erasure");
    EXPECT_LT(found["latency"]["mean"], found["comparisons"]["free"]["latency"]["mean"]);
    ExpectOverlap(
        ExecuteForJson("coded-edge-run --design=best.json --rounds=3000" + scenario, directory),
        found);
}

TEST(LinearOptimize, DesignsForMeasuredSetupTimesAndSpeeds)
{
    const TemporaryDirectory directory;
    directory.Write("cold.csv", "0.1,0.1,0.2,9,0.1\n0.2,0.1,0.1,8,0.3\n0.1,3,0.2,9,0.1\n");
    const std::string nodes = " --setupTrace=cold.csv --speeds=1,2,0.5,1,1";
    const Json found =
        ExecuteForJson(SEARCH + nodes + " --family=linear --save=best.json", directory);
    EXPECT_EQ(found["scenario"]["setupTrace"], "cold.csv");
    EXPECT_TRUE(found["comparisons"]["baseline"].is_null());
    EXPECT_LT(found["floor"], found["latency"]["mean"]);
    ExpectOverlap(
        ExecuteForJson("coded-edge-run --design=best.json --decodingCost=erasure --rounds=3000" +
                           nodes,
                       directory),
        found);

    for (const auto& [options, message] :
         {std::pair("--setupTrace=cold.csv", "5 columns of setup times for 9 nodes"),
          {"--setupTrace=cold.csv --maxNodes=5:6:1", "columns of setup times"},
          {"--setupTrace=cold.csv --maxNodes=5 --eta=2", "--eta and --setupTrace"},
          {"--setupTrace=cold.csv --maxNodes=5 --save=cold.csv", "named twice"},
          {"--speeds=1,2", "2 speeds for 9 nodes"},
          {"--speeds=1,0 --maxNodes=2", "--speeds"},
          {"--speeds=1,2 --maxNodes=2 --scheme=nonprivate", "equal nodes"},
          {"--family=linear --decodingCost=paper", "erasures"},
          {"--family=linear --scheme=1", "--scheme=all or 3"}})
    {
        EXPECT_TRUE(Contains(Execute(std::format("coded-edge-optimize {}", options), directory).err,
                             message));
    }
}

} // namespace

} // namespace ns3::codededge
