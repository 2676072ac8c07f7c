// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include <cmath>
#include <format>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

double
At(const Json& report, const std::string& pointer)
{
    return report.at(Json::json_pointer(pointer)).get<double>();
}

const char* const QUICK_SEARCH = "coded-edge-optimize --family=paper --maxNodes=4 --samples=256 ";

/// Every block count divides the 180 rows, so real units charge no padding.
TEST(RealUnits, RandomRunsAndSearchesEqualTheirNormalizedTwins)
{
    Random random(3);
    for (int trial = 0; trial < 8; ++trial)
    {
        const auto draw = [&](uint64_t max) {
            return static_cast<double>(1 + random.DrawUniformInteger(max));
        };
        const double users = draw(9);
        const double cols = draw(80);
        const double cost = draw(8);
        const double node = draw(50);
        const double user = draw(900);
        const double up = draw(200);
        const double down = draw(900);
        const double setup = draw(900);
        const double tau = users * cols * cost / (node * 1e9);
        const std::string common =
            std::format("{}--rows=180 --decodingCost=erasure --users={:.10g} --cols={:.10g} "
                        "--fieldCost={:.10g}{}",
                        trial < 6 ? "coded-edge-run --rounds=20 " : QUICK_SEARCH,
                        users,
                        cols,
                        cost,
                        trial % 2 == 0 ? " --field=65537" : "");
        const double bits = users * (trial % 2 == 0 ? 17 : 31);
        const Json real = ExecuteForJson(
            std::format("{} --nodeRate={:.10g}G --userRate={:.10g}M --uplink={:.10g}Mbps "
                        "--downlink={:.10g}kB/s --setup={:.10g}us --deadline=50ms",
                        common,
                        node,
                        user,
                        up,
                        down,
                        setup));
        const Json twin = ExecuteForJson(
            std::format("{}{}{}{}{}{}{}",
                        trial < 6 ? common : common.substr(0, common.find(" --field=")),
                        " --userWork=all --tau=" + FormatExact(tau),
                        " --delta=" + FormatExact(cols * cost / (user * 1e6 * tau)),
                        " --gamma=" + FormatExact(bits / (up * 1e6 * tau)),
                        " --downloadGamma=" + FormatExact(bits / (down * 8e3 * tau)),
                        " --eta=" + FormatExact(1e6 / setup),
                        " --deadline=" + FormatExact(0.05 / tau)));
        for (const std::string& key :
             SplitString("/latency/mean /latency/p50 /deadline/value "
                         "/scenario/nodeRate /scenario/userRate /scenario/tau "
                         "/scenario/setup /alternatives/local/mean",
                         ' '))
        {
            EXPECT_NEAR(At(real, key) / At(twin, key), 1, 1e-9) << trial << key;
        }
        EXPECT_EQ(real["scenario"]["uplink"], up * 1e6);
        EXPECT_EQ(real["scenario"]["userWork"], "all");
        EXPECT_NEAR(At(real, "/seconds/mean") / At(real, "/latency/mean") / tau, 1, 1e-12);
        EXPECT_NEAR(At(real, "/alternatives/local/seconds"), 180 * cols / (user * 1e6), 1e-12);
    }
}

TEST(RealUnits, FilesSetTheSizesAndTheFieldFirst)
{
    const TemporaryDirectory directory;
    directory.Write("w.csv", "1,2,3\n4,5,6\n");
    directory.Write("x.csv", "1,2,3\n");
    const Json report =
        ExecuteForJson("coded-edge-run --matrix=w.csv --inputs=x.csv --code=plain --rounds=1 "
                       "--nodeRate=1k --fieldCost=5 --uplink=32kbps --downlink=3.2kbps "
                       "--setupTimes=50ms --userRate=pi4 --userWork=decoding",
                       directory);
    EXPECT_NEAR(At(report, "/seconds/mean"), 0.003 + 0.05 + 0.006 + 0.02, 1e-12);
    EXPECT_NEAR(At(report, "/alternatives/plain/seconds"), 0.079, 1e-12);
    EXPECT_EQ(report["scenario"]["userRate"], 5.9e9);
    EXPECT_EQ(report["scenario"]["userWork"], "decoding");
}

TEST(RealUnits, NonsenseNamesItsCause)
{
    const std::vector<std::pair<std::string, std::string>> cases{
        {"--nodeRate=0", "nodeRate=0': the value must be above 0"},
        {"--uplink=-5Mbps", "must be above 0"},
        {"--setup=0ms", "must be above 0"},
        {"--userRate=5Q", "no unit 'Q'"},
        {"--downlink=50mph", "no unit 'mph'"},
        {"--deadline=3days", "no unit 'days'"},
        {"--setup=20", "with its unit"},
        {"--userRate=watch", "no device 'watch'; the names are esp32, stm32l4r5, pi4"},
        {"--fieldCost=0", "fieldCost must be from"},
        {"--nodeRate=1e30 --userRate=1M --uplink=1Mbps --setup=1ms",
         "nodeRate of 1e+30 is out of range"},
        {"--nodeRate=1G --tau=0.0005", "--nodeRate and --tau"},
        {"--delta=2 --userRate=1G", "--userRate and --delta"},
        {"--gamma=1 --uplink=1Mbps", "--uplink and --gamma"},
        {"--gamma=2 --downlink=1Mbps", "--downlink and --gamma"},
        {"--downloadGamma=2 --downlink=1Mbps", "--downlink and --downloadGamma"},
        {"--eta=2 --setup=1s", "--setup and --eta"},
        {"--setup=1s --setupTrace=t.csv", "--setup and --setupTrace"},
        {"--nodeRate=1G --userRate=1M", "missing: --uplink, --setup"},
        {"--rtt=-1ms", "at least 0"},
        {"--messageOverhead=-1us", "at least 0"},
        {"--messageOverhead=1us --network=wifi", "simulates its own overhead"}};
    const auto expect = [](const std::string& command, const std::string& cause) {
        const Outcome outcome = Execute(command);
        EXPECT_EQ(outcome.status, 1) << command;
        EXPECT_TRUE(Contains(outcome.err, cause)) << command;
    };
    for (const auto& [options, cause] : cases)
    {
        expect("coded-edge-run " + options, cause);
        expect("coded-edge-optimize " + options, cause);
    }
    expect("coded-edge-optimize --field=65537", "--field would have no effect");
    expect("coded-edge-run --network=wifi --uplink=1Mbps", "has its own rates");
    expect("coded-edge-run --code=plain --privacy=1", "--privacy must be 0");
    expect("coded-edge-run --code=plain --storage=0.5", "--storage must be 1");
    expect("coded-edge-run --code=plain --pads=1", "neither pads nor verify");
}

TEST(RealUnits, GiveTheDefaultsOfARealSystem)
{
    const Json scenario = ExecuteForJson(
        "coded-edge-run --rounds=1 --userRate=1M --nodeRate=1G --uplink=5Mbps --setup=1ms")
        ["scenario"];
    EXPECT_EQ(scenario["fieldCost"], 4);
    EXPECT_EQ(scenario["decodingCost"], "erasure");
    EXPECT_EQ(scenario["downlink"], 5e6);
    EXPECT_TRUE(scenario["deadline"].is_null());
}

TEST(RealUnits, TheRoundTripOverSocketsIsThatOfTheWire)
{
    const std::string run =
        "coded-edge-run --users=1 --rows=9 --cols=2 --rounds=2 --setup=1ms --network=wifi ";
    EXPECT_EQ(ExecuteForJson(run + "--rtt=20ms")["seconds"],
              ExecuteForJson(run + "--ns3::PointToPointChannel::Delay=10ms")["seconds"]);
    EXPECT_GT(At(ExecuteForJson(run + "--rtt=400ms"), "/seconds/mean"), 0.4);
}

TEST(Alternatives, EveryReportHasThoseOfTheDefaultScenario)
{
    for (const std::string command :
         {"coded-edge-run --rounds=2", "coded-edge-run --rounds=2 --runs=2", QUICK_SEARCH})
    {
        SCOPED_TRACE(command);
        EXPECT_EQ(ExecuteForJson(command)["alternatives"], Json::parse(R"({
            "local": {"mean": 1800, "seconds": 0.9, "weightBytes": 120000, "fitsInMemory": true},
            "plain": {"mean": 5250, "seconds": 2.625}})"));
        EXPECT_TRUE(Contains(Execute(command).out,
                             "times slower than computing locally, which needs all of W"));
        EXPECT_TRUE(Contains(Execute(command + " --format=csv").out, ",1800.0,5250.0,"));
    }
    EXPECT_TRUE(Contains(Execute("coded-edge-run --rounds=2 --delta=1000 --privacy=0 "
                                 "--decodingCost=erasure")
                             .out,
                         "times faster than computing locally"));
}

TEST(Alternatives, PlainIsNullWhereNoFormulaGivesIt)
{
    for (const char* options : {"--network=fading",
                                "--arrivalRate=0.1",
                                "--inFlight=2",
                                "--speeds=2,1,1,1,1,1,1,1,1",
                                "--setupTimes=0,0,0,0,0,0,0,0,1s"})
    {
        const Json report = ExecuteForJson(std::format("coded-edge-run --rounds=2 {}", options));
        EXPECT_TRUE(report["alternatives"]["plain"].is_null()) << options;
        EXPECT_EQ(report["alternatives"]["local"]["mean"], 1800) << options;
    }
}

TEST(Alternatives, ThePlainCodeTakesTheCalculatedTimeAndClaimsNoPrivacy)
{
    const Json report = ExecuteForJson("coded-edge-run --code=plain --rounds=2000 --fieldCost=4");
    EXPECT_EQ(report["alternatives"]["plain"]["mean"], 50 + 4000 + 150 + 600);
    EXPECT_NEAR(At(report, "/latency/mean"), 4800, 4 * 4000 / std::sqrt(2000));
    EXPECT_EQ(report["correct"], 2000);
    EXPECT_EQ(report["privacy"], Json::parse(R"({"requested": 0, "achieved": 0, "holds": false})"));
    EXPECT_TRUE(Contains(Execute("coded-edge-run --code=plain --rounds=1").out,
                         "none: a single node can learn the inputs"));
}

TEST(RealUnits, ShardsMergeWithEachOtherAndWithThoseOfARelease)
{
    const TemporaryDirectory directory;
    const std::string sweep = std::format("{}--gamma=0:1:1 --format=json --shard=", QUICK_SEARCH);
    Json old = Json::parse(Execute(sweep + "1/2").out);
    old.erase("seconds");
    old.erase("alternatives");
    for (const std::string& key :
         SplitString("fieldCost userWork symbolBits nodeRate userRate uplink "
                     "downlink setup deadlineSeconds",
                     ' '))
    {
        ASSERT_EQ(old["scenario"].erase(key), 1U) << key;
    }
    directory.Write("a.jsonl", old.dump() + "\n" + Execute(sweep + "2/2").out);
    const Outcome merged = Execute("coded-edge-optimize --merge=a.jsonl", directory);
    EXPECT_EQ(merged.status, 0) << merged.err;
    EXPECT_TRUE(Contains(merged.err, "merged 2 points"));
}

} // namespace

} // namespace ns3::codededge
