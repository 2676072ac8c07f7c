// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include "ns3/coded-edge-matrix-file.h"
#include "ns3/coded-edge-model-plan.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <format>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// A slow user beside quick nodes, for whom the digits network's first layer is worth offloading.
std::string
DigitsSystem(const std::string& link = " --uplink=10Mbps --downlink=10Mbps")
{
    return std::format(" --model={} --inputs={} --userRate=20k --nodeRate=100M --setup=2ms "
                       "--storage=1 --decodingCost=erasure --deadline=1s{}",
                       Digits("network.onnx"),
                       Digits("network-inputs.csv"),
                       link);
}

std::string
Plan(const std::string& options)
{
    return "coded-edge-optimize --maxNodes=3 --samples=4096 --effort=0.02" + options;
}

std::string
ListLocations(const Json& report)
{
    std::string locations;
    for (const Json& layer : report.at("layers"))
    {
        locations += layer.at("where").get<std::string>() + " ";
    }
    return locations;
}

TEST(Plans, RunAsPredictedWithSeedsAndAPrecision)
{
    for (const std::string options : {"", " --shareSeeds=true --precision=1e-3", " --userMemory=0"})
    {
        const TemporaryDirectory directory;
        const std::string slow = DigitsSystem() + " --fieldCost=2 --setup=10ms";
        const std::string system = slow + options;
        const Json plan = ExecuteForJson(Plan(system + " --save=plan.json"), directory);
        const bool isLimited = options == " --userMemory=0";
        EXPECT_EQ(ListLocations(plan), isLimited ? "edge edge " : "edge user ");
        EXPECT_EQ(plan["userBytes"], isLimited ? 0 : 4 * 320);
        EXPECT_GT(plan["gain"], 1.2);

        const Json run =
            ExecuteForJson("coded-edge-run --design=plan.json --rounds=400 --output=y.csv" + system,
                           directory);
        EXPECT_EQ(run["design"], plan["design"]);
        EXPECT_EQ(ListLocations(run), ListLocations(plan));
        EXPECT_EQ(run["scenario"]["symbolBits"], plan["scenario"]["symbolBits"]);
        EXPECT_EQ(run["privacy"], plan["privacy"]);
        EXPECT_EQ(run["alternatives"]["local"], plan["alternatives"]["local"]);
        const double predicted = plan["latency"]["mean"];
        EXPECT_NEAR(run["latency"]["mean"], predicted, 0.015 * predicted) << options;
        EXPECT_LT(GetRelativeError(ReadMatrix(directory.GetPath("y.csv")),
                                   ReadMatrix(Digits("network-expected.csv"))),
                  run["scenario"]["precision"].is_null() ? 1e-6 : 1e-3);

        const Json described =
            ExecuteForJson("coded-edge-run --design=plan.json --describe" + system, directory);
        EXPECT_EQ(described["layers"][0]["bytesUp"], plan["layers"][0]["bytesUp"]);
        EXPECT_EQ(described["layers"][1]["bytesDown"], plan["layers"][1]["bytesDown"]);
    }
}

TEST(Plans, SayWhenLocalIsBest)
{
    const TemporaryDirectory directory;
    const std::string system = DigitsSystem(" --uplink=1kbps --downlink=1kbps");
    const Outcome outcome = Execute(Plan(system + " --save=plan.json --precision=1e-3"), directory);
    EXPECT_TRUE(Contains(outcome.out, "compute locally, and offload nothing"));
    EXPECT_TRUE(Contains(outcome.out, "does not pay"));

    const std::string run = "coded-edge-run --design=plan.json --rounds=3 --output=y.csv" + system;
    const Json report = ExecuteForJson(run, directory);
    EXPECT_EQ(ListLocations(report), "user user ");
    const double local = report["alternatives"]["local"]["mean"];
    EXPECT_NEAR(report["latency"]["mean"], local, 1e-9 * local);
    EXPECT_LT(GetRelativeError(ReadMatrix(directory.GetPath("y.csv")),
                               ReadMatrix(Digits("network-expected.csv"))),
              1e-9);
    EXPECT_TRUE(Contains(Execute(run, directory).out, "x never leaves the user"));
    for (const char* servers : {" --speeds=1,2,3", " --pool=3 --speeds=1,2,3"})
    {
        EXPECT_NEAR(ExecuteForJson(run + servers, directory)["latency"]["mean"],
                    local,
                    1e-9 * local);
    }
}

TEST(Plans, SweepAndMergeLikeDesigns)
{
    const TemporaryDirectory directory;
    const std::string sweep = Plan(DigitsSystem() + " --privacy=0:1:1");
    Execute(sweep + " --format=json > all; head -1 all > first", directory);
    EXPECT_EQ(Execute("coded-edge-optimize --merge=all --plot=p.plt", directory).out,
              Execute(sweep, directory).out);
    EXPECT_EQ(Execute("coded-edge-optimize --merge=first --save=plan.json", directory).status, 0);
    EXPECT_EQ(ModelPlan::Load(directory.GetPath("plan.json")).layers.size(), 2U);
}

TEST(Plans, AreRacedAgainstLocalComputingOnANetwork)
{
    const TemporaryDirectory directory;
    const std::string system = DigitsSystem() + " --network=fading";
    const Json report =
        ExecuteForJson(Plan(system + " --runs=4 --rounds=5 --save=plan.json"), directory);
    EXPECT_LT(report["race"]["difference"]["ci95"][1], 0);
    const Json run = ExecuteForJson(
        std::format("coded-edge-run --design=plan.json --runs=4 --rounds=5 --RngRun={}{}",
                    report["race"]["freshRun"].dump(),
                    system),
        directory);
    EXPECT_DOUBLE_EQ(run["latency"]["mean"], report["latency"]["mean"]);

    // With a fast link the plan offloads. Wi-Fi is too slow for that.
    const std::string quick = std::format(" --model={} --users=1 --userRate=5M --nodeRate=50G "
                                          "--setup=1us --storage=1 --fieldCost=1",
                                          Digits("network.onnx"));
    EXPECT_GT(ExecuteForJson(Plan(quick + " --uplink=400Gbps"))["gain"], 2);
    EXPECT_EQ(ListLocations(ExecuteForJson(Plan(quick + " --network=wifi --runs=2 --rounds=1"))),
              "user user ");
}

TEST(Plans, WithFewBlocksAreRacedToo)
{
    const std::string command =
        Plan(DigitsSystem() +
             " --fieldCost=1 --storage=0.5 --maxNodes=6 --network=fading --runs=2 --rounds=2");
    const auto count = [](const Json& report) {
        const Json& all = report["race"]["candidates"];
        return std::ranges::count_if(all, [](const Json& candidate) {
            return candidate["origin"].get<std::string>().starts_with("fewest blocks, ");
        });
    };
    EXPECT_GT(count(ExecuteForJson(command)), 0);
    EXPECT_EQ(count(ExecuteForJson(command + " --family=paper")), 0);
}

TEST(Plans, AreRacedWithAWholeLayerOnAServer)
{
    // The first layer has under nine tenths of the weights. Cut in two, it would need four nodes.
    const Json report = ExecuteForJson(
        Plan(DigitsSystem("") + " --storage=0.9 --network=wifi --runs=2 --rounds=1"));
    const Json& all = report["race"]["candidates"];
    EXPECT_TRUE(std::ranges::any_of(all, [](const Json& candidate) {
        return candidate["nodes"] == 2 && candidate["tasks"] == 2;
    })) << all;
}

TEST(Plans, AreOverloadedByTheirBusiestPlace)
{
    const TemporaryDirectory directory;
    const std::string system = DigitsSystem() + " --fieldCost=2 --setup=10ms";
    const Json plan = ExecuteForJson(Plan(system + " --save=plan.json"), directory);
    ASSERT_EQ(ListLocations(plan), "edge user ");
    const double edge =
        plan["layers"][0]["latency"].get<double>() * plan["scenario"]["tau"].get<double>();
    for (int seed = 1; seed <= 6; ++seed)
    {
        for (const double load : {0.4, 1.1})
        {
            const Outcome run =
                Execute(std::format("coded-edge-run --design=plan.json --rounds=300{} "
                                    "--arrivalRate={:.10g} --RngRun={}",
                                    system,
                                    load / edge,
                                    seed),
                        directory);
            EXPECT_EQ(Contains(run.err, "the system serves"), load > 1) << run.err;
            EXPECT_TRUE(Contains(run.out, "with no waiting"));
        }
    }
}

TEST(Plans, HaveAMapWhoseMiddleIsTheirOwnPoint)
{
    const TemporaryDirectory directory;
    const Json report =
        ExecuteForJson(Plan(DigitsSystem() + " --map=map.svg --picture=plan.svg"), directory);
    const Json& map = report["map"];
    const double mean = report["latency"]["mean"];
    EXPECT_NEAR(map[4][4]["private"], mean, 0.02 * mean);
    EXPECT_EQ(map[4][4]["local"], report["alternatives"]["local"]["mean"]);
    EXPECT_EQ(map[4][4]["winner"], "private");
    EXPECT_EQ(map[8][0]["winner"], "local");

    const Json corner =
        ExecuteForJson(Plan(DigitsSystem(" --uplink=1Gbps --downlink=1Gbps") + " --userRate=200"));
    EXPECT_EQ(map[0][8]["uplink"], corner["scenario"]["uplink"]);
    EXPECT_NEAR(map[0][8]["local"].get<double>() / map[0][8]["private"].get<double>(),
                corner["gain"],
                0.05 * corner["gain"].get<double>());
    EXPECT_TRUE(Contains(directory.Read("map.svg"), "local computing wins"));
    EXPECT_TRUE(Contains(directory.Read("plan.svg"), "hidden"));
    EXPECT_EQ(ExecuteForJson(Plan(" --map=w.plt"))["map"][4][4]["local"], 1800);
}

TEST(Plans, RejectWhatCannotWork)
{
    const TemporaryDirectory directory;
    directory.Write("other.json",
                    R"({"version": 3, "layers": [{"name": "conv", "where": "user"}]})");
    const std::string model = " --model=" + Digits("network.onnx");
    for (const auto& [command, cause] : std::vector<std::pair<std::string, std::string>>{
             {"coded-edge-run --design=other.json", "needs its --model"},
             {"coded-edge-run --design=other.json" + model, "does not fit the model"},
             {"coded-edge-run --design=other.json --precision=0.1" + model,
              "does not fit the model"},
             {"coded-edge-run --design=other.json --timeline=t.svg" + model, "no plan"},
             {"coded-edge-run --precision=1e-15" + model, "no field reaches"},
             {"coded-edge-run --precision=1e-3 --field=251", "cannot be given together"},
             {Plan(" --precision=1e-15"), "no field reaches"},
             {Plan(" --userMemory=1MB"), "needs --model"},
             {Plan(model + " --userMemory=1Mb"), "there is no unit"},
             {Plan(model + " --objective=p99"), "--objective must be mean"},
             {Plan(model + " --userMemory=0 --privacy=3"), "raise --userMemory"},
             {Plan(model + " --gamma=0:1:1 --map=m.svg"), "no list or range"},
             {Plan(" --gamma=0 --map=m.svg"), "must be above 0"}})
    {
        const Outcome outcome = Execute(command, directory);
        EXPECT_EQ(outcome.status, 1) << command;
        EXPECT_TRUE(Contains(outcome.err, cause));
    }
    EXPECT_EQ(directory.List().size(), 1U);
}

TEST(PrecisionOption, DrawsWAndXApart)
{
    // An entry of W x then has a deviation of 10. With x as a row of W, one would be near 300.
    for (int run = 1; run <= 5; ++run)
    {
        const TemporaryDirectory directory;
        ExecuteForJson(std::format("coded-edge-run --users=2 --rows=9 --cols=900 --rounds=1 "
                                   "--precision=1e-3 --output=y.csv --RngRun={}",
                                   run),
                       directory);
        const RealMatrix products = ReadMatrix(directory.GetPath("y.csv"));
        for (const double entry : products.GetEntries())
        {
            EXPECT_LT(std::abs(entry), 50);
        }
    }
}

TEST(PrecisionOption, TakesTheSmallestFieldAndPacksItsSymbols)
{
    const TemporaryDirectory directory;
    const std::string data =
        std::format(" --matrix={} --inputs={}", Digits("weights.csv"), Digits("inputs.csv"));
    const std::string run =
        "coded-edge-run --code=staircase --nodes=3 --storage=1 --rounds=1 --records=r.csv" + data;
    const Outcome outcome = Execute(run + " --precision=1e-3 --format=json", directory);
    EXPECT_EQ(outcome.err, "");
    const Json report = Json::parse(outcome.out);
    const uint32_t bits = report["scenario"]["symbolBits"];
    EXPECT_LT(report["roundingError"], 1e-3);
    EXPECT_LT(bits, 31U);
    EXPECT_EQ(ExecuteForJson(Plan(data + " --precision=1e-3"))["scenario"]["symbolBits"], bits);
    const double packed = ReadMatrix(directory.GetPath("r.csv:uploadBytes"))[0][0];
    ExecuteForJson(run, directory);
    EXPECT_LT(packed, ReadMatrix(directory.GetPath("r.csv:uploadBytes"))[0][0]);

    const std::string seeds = Execute("coded-edge-run --rounds=1 --shareSeeds=true").out;
    EXPECT_TRUE(Contains(seeds, "only if they cannot break ChaCha20"));
}

} // namespace

} // namespace ns3::codededge
