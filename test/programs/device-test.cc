// SPDX-License-Identifier: GPL-2.0-only

// Devices through the programs. The expected values follow docs/devices.md, in seconds.

#include "test-support.h"

#include <algorithm>
#include <format>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// A directory with two device files, and a design that gives each of two nodes W and one share.
class Devices : public testing::Test
{
  protected:
    static constexpr double ROWS = 300;
    static constexpr double COLS = 200;
    static constexpr double SETUP = 1e-3;
    static constexpr double RTT = 2e-3;

    /// The seconds that a round's user spends in each state.
    struct Timeline
    {
        double compute;
        double send;
        double receive;
        double latency;
    };

    Devices()
    {
        Design design;
        design.scheme = 2;
        design.shares = design.threshold = 2;
        design.nodes = {{.blocks = {0}, .shares = {0}}, {.blocks = {0}, .shares = {1}}};
        design.Save(m_directory.GetPath("pair.json"));
    }

    std::string WriteDevices() const
    {
        m_directory.Write("user.json", m_user.dump());
        m_directory.Write("server.json", m_server.dump());
        return " --userDevice=user.json --nodeDevice=server.json --storage=1 --users=1";
    }

    Json RunPair(const std::string& options = "") const
    {
        return ExecuteForJson("coded-edge-run --rows=300 --cols=200 --rtt=2ms --rounds=2 "
                              "--design=pair.json --setupTimes=1ms,1ms" +
                                  WriteDevices() + options,
                              m_directory);
    }

    Json Optimize(const std::string& options) const
    {
        return ExecuteForJson("coded-edge-optimize --maxNodes=3 --samples=2048 --effort=0.02" +
                                  WriteDevices() + options,
                              m_directory);
    }

    static double CalculateStep(const Json& device, double arithmetic, double bytes, double cipher)
    {
        return device.value("stepOverhead", 0.0) + cipher / device.value("cipherRate", 1e300) +
               std::max(arithmetic, bytes / device.value("memoryBandwidth", 1e300));
    }

    /// @param encryptedBytes of each symbol that travels
    Timeline CalculatePair(double linkRate, double encryptedBytes = 0) const
    {
        const double operation = COLS / (2 * COLS - 1) / m_user["fieldRate"].get<double>();
        const double sharing = CalculateStep(m_user,
                                             COLS * (1 + 3 + 3) * operation,
                                             4 * 2 * COLS,
                                             COLS * (4 + 2 * encryptedBytes));
        const double task = CalculateStep(m_server,
                                          ROWS * COLS / m_server["fieldRate"].get<double>(),
                                          4 * ROWS * COLS,
                                          (ROWS + COLS) * encryptedBytes);
        const double decoding = CalculateStep(m_user,
                                              (3 * ROWS + 8) * operation,
                                              4 * 2 * ROWS,
                                              2 * ROWS * encryptedBytes);
        const double share = 31 * COLS / linkRate;
        const double result = 31 * ROWS / linkRate;
        const double firstDownload = std::max(share + SETUP + task, 2 * share);
        const double secondDownload = std::max(firstDownload + result, 2 * share + SETUP + task);
        return {.compute = sharing + decoding,
                .send = 2 * share,
                .receive = 2 * result,
                .latency = sharing + secondDownload + result + decoding + RTT};
    }

    static void ExpectClose(const Json& actual, double expected, double tolerance = 1e-6)
    {
        ASSERT_TRUE(actual.is_number()) << actual;
        EXPECT_NEAR(actual.get<double>(), expected, tolerance * expected);
    }

    TemporaryDirectory m_directory;
    Json m_user{{"rate", 2e6}, {"fieldRate", 1e6}, {"linkRate", 1e7}};
    Json m_server{{"rate", 3e8}, {"fieldRate", 1e8}};
    const Json m_power{{"compute", 7}, {"send", 4}, {"receive", 3}, {"idle", 0.5}};
};

TEST_F(Devices, ARoundBoundByArithmeticMatchesTheCalculation)
{
    m_user["memoryBandwidth"] = m_server["memoryBandwidth"] = 1e12;
    const Json report = RunPair();
    ExpectClose(report["seconds"]["mean"], CalculatePair(1e7).latency);
    ExpectClose(report["alternatives"]["local"]["seconds"], ROWS * COLS / 2e6);
    EXPECT_TRUE(report["energy"].is_null());
}

TEST_F(Devices, ARoundBoundByMemoryMatchesTheCalculation)
{
    m_user["memoryBandwidth"] = 1e5;
    m_server["memoryBandwidth"] = 1e7;
    const Json report = RunPair(" --weightBits=8");
    ExpectClose(report["seconds"]["mean"], CalculatePair(1e7).latency);
    ExpectClose(report["alternatives"]["local"]["seconds"], ROWS * COLS / 1e5);
    EXPECT_EQ(report["alternatives"]["local"]["weightBytes"], 60'000);
}

TEST_F(Devices, OverheadAndEncryptionAddToEachStep)
{
    m_user.update({{"stepOverhead", 1e-3}, {"cipherRate", 1e6}});
    m_server.update({{"stepOverhead", 3e-4}, {"cipherRate", 1e7}});
    ExpectClose(RunPair()["seconds"]["mean"], CalculatePair(1e7).latency);
    ExpectClose(RunPair(" --encrypt=true")["seconds"]["mean"], CalculatePair(1e7, 4).latency);
}

TEST_F(Devices, TheCacheServesThePartOfTheWeightsThatFitsIt)
{
    // A server stores 240,000 bytes.
    m_user["memoryBandwidth"] = 1e6;
    for (const auto& [cacheSize, meanBandwidth] :
         {std::pair{60'000, 1 / (0.25 / 1e8 + 0.75 / 1e7)}, {240'000, 1e8}, {480'000, 1e8}})
    {
        m_server.update(
            {{"memoryBandwidth", 1e7}, {"cacheBandwidth", 1e8}, {"cacheSize", cacheSize}});
        const Json report = RunPair();
        m_server["memoryBandwidth"] = meanBandwidth;
        ExpectClose(report["seconds"]["mean"], CalculatePair(1e7).latency);
    }
}

TEST_F(Devices, TheSlowestLinkRateCapsTheLink)
{
    ExpectClose(RunPair(" --uplink=1Gbps")["seconds"]["mean"], CalculatePair(1e7).latency);
    ExpectClose(RunPair(" --uplink=1Mbps")["seconds"]["mean"], CalculatePair(1e6).latency);
    m_server["linkRate"] = 2e6;
    ExpectClose(RunPair()["seconds"]["mean"], CalculatePair(2e6).latency);
}

TEST_F(Devices, WideSymbolsTakeTheWideRateAndEightBytes)
{
    m_user["wideFieldRate"] = 2e5;
    m_server.update({{"wideFieldRate", 1e7}, {"memoryBandwidth", 5e7}});
    const std::string options = " --field=2305843009213693951 --uplink=10Mbps";
    const auto getTaskSeconds = [&](const Json& report) {
        const double upload = 61 * COLS / 1e7; // of the second share, during the first task
        return report["phases"]["computation"].get<double>() *
                   report["scenario"]["tau"].get<double>() +
               upload - SETUP;
    };
    ExpectClose(getTaskSeconds(RunPair(options)), 8 * ROWS * COLS / 5e7);
    m_server.erase("memoryBandwidth");
    const Json report = RunPair(options);
    ExpectClose(getTaskSeconds(report), ROWS * COLS / 1e7);
    ExpectClose(report["alternatives"]["local"]["seconds"], ROWS * COLS / 2e6);
}

TEST_F(Devices, EachServerOfAListHasItsOwnDevice)
{
    m_directory.Write("fast.json", R"({"rate": 1e12})");
    m_server["memoryBandwidth"] = 1e7;
    const Json report = RunPair(" --nodeDevice=fast.json,server.json");
    ExpectClose(report["seconds"]["mean"], CalculatePair(1e7).latency - 31 * (ROWS - COLS) / 1e7);
}

TEST_F(Devices, ThePlainOffloadMatchesItsFormula)
{
    m_user.update({{"stepOverhead", 1e-3}, {"cipherRate", 1e6}});
    m_server.update({{"memoryBandwidth", 1e7}, {"cipherRate", 1e7}, {"stepOverhead", 3e-4}});
    const Json report =
        ExecuteForJson("coded-edge-run --code=plain --rows=300 --cols=200 --rounds=2 "
                       "--setupTimes=1ms --weightBits=16 --encrypt=true" +
                           WriteDevices(),
                       m_directory);
    const double expected = 2e-3 + 3e-4 + SETUP + 2 * ROWS * COLS / 1e7 +
                            (ROWS + COLS) * (32 / 1e7 + 4 / 1e6 + 4 / 1e7);
    ExpectClose(report["seconds"]["mean"], expected);
    ExpectClose(report["alternatives"]["plain"]["seconds"], expected);
}

TEST_F(Devices, EnergyIsTheTimeInEachStateTimesItsPower)
{
    m_user["power"] = m_power;
    const Json report = RunPair(" --runs=2");
    const auto [compute, send, receive, latency] = CalculatePair(1e7);
    ExpectClose(report["energy"]["user"],
                7 * compute + 4 * send + 3 * receive + 0.5 * (latency - compute - send - receive));
    ExpectClose(report["energy"]["local"], 7 * ROWS * COLS / 2e6);
}

TEST_F(Devices, TheEnergyObjectiveTradesLatencyForEnergy)
{
    m_user["power"] = {{"compute", 1}, {"send", 10}, {"receive", 1}, {"idle", 0.001}};
    const std::string system = " --rows=300 --cols=200 --setup=20ms";
    const Json fastest = Optimize(system);
    const Json frugal = Optimize(system + " --objective=energy --save=frugal.json");
    EXPECT_LT(frugal["energy"]["user"], 0.8 * fastest["energy"]["user"].get<double>());
    EXPECT_GT(frugal["seconds"]["mean"], fastest["seconds"]["mean"]);
    const Json run = ExecuteForJson("coded-edge-run --scenario=frugal.json", m_directory);
    ExpectClose(run["energy"]["user"], frugal["energy"]["user"], 0.01);
    ExpectClose(run["seconds"]["mean"], frugal["seconds"]["mean"], 0.08);
}

TEST_F(Devices, AnEnergyPlanStaysLocalWhereTheRadioCostsMore)
{
    m_user.update({{"rate", 1e5}, {"power", {{"compute", 1e-3}, {"send", 10}}}});
    const std::string system = " --setup=1ms --model=" + Digits("network.onnx");
    const Json fastest = Optimize(system + " --save=plan.json");
    EXPECT_GT(fastest["energy"]["user"], fastest["energy"]["local"]);
    const Json run = ExecuteForJson("coded-edge-run --scenario=plan.json", m_directory);
    ExpectClose(run["energy"]["user"], fastest["energy"]["user"], 1e-6);
    ExpectClose(run["seconds"]["mean"], fastest["seconds"]["mean"], 0.02);
    const Json frugal = Optimize(system + " --objective=energy");
    ExpectClose(frugal["energy"]["user"], frugal["energy"]["local"]);
    ExpectClose(frugal["seconds"]["mean"], frugal["alternatives"]["local"]["seconds"]);
}

TEST_F(Devices, RunningAtBreakEvenTiesWithLocalComputing)
{
    m_server["memoryBandwidth"] = 1e8;
    for (const std::string& system :
         {std::string(" --rows=300 --cols=200"),
          std::string(" --rows=300 --cols=200 --downlink=5Mbps --messageOverhead=100us"),
          " --precision=1e-3 --model=" + Digits("network.onnx")})
    {
        SCOPED_TRACE(system);
        m_user["rate"] = system.contains("model") ? 1e5 : 2e6;
        const Json found = Optimize(system + " --setup=2ms --rtt=1ms --save=best.json");
        for (const std::string& option :
             {std::format("--uplink={}bps", found["breakEven"]["linkRate"].dump()),
              std::format("--rtt={}s", found["breakEven"]["rtt"].dump())})
        {
            const Json run =
                ExecuteForJson("coded-edge-run --scenario=best.json --rounds=200 " + option,
                               m_directory);
            ExpectClose(run["seconds"]["mean"], run["alternatives"]["local"]["seconds"], 0.02);
        }
    }
}

TEST_F(Devices, BreakEvenIsNullIfNoLinkGivesATie)
{
    const Json found = Optimize(" --rows=300 --cols=200 --setup=1s");
    EXPECT_EQ(found["breakEven"], Json({{"linkRate", nullptr}, {"rtt", nullptr}}));
}

TEST_F(Devices, TheSearchAvoidsTheSlowServerOfAList)
{
    m_directory.Write("slow.json", R"({"rate": 1e9, "memoryBandwidth": 1e4})");
    const Json found = Optimize(" --rows=300 --cols=200 --setup=1ms --save=best.json "
                                "--nodeDevice=slow.json,server.json,server.json");
    EXPECT_LT(found["seconds"]["mean"], 0.02);
    const Json run = ExecuteForJson("coded-edge-run --scenario=best.json", m_directory);
    ExpectClose(run["seconds"]["mean"], found["seconds"]["mean"], 0.03);
}

TEST_F(Devices, AServersMemoryLimitsTheStorage)
{
    m_server["memory"] = 120'000;
    const Outcome outcome = Execute(
        "coded-edge-run --design=pair.json --rows=300 --cols=200 --setup=1ms" + WriteDevices(),
        m_directory);
    EXPECT_TRUE(Contains(outcome.err, "server 1 stores 240000 bytes"));
    const Json found = Optimize(" --rows=300 --cols=200 --setup=1ms --maxNodes=4 --save=best.json");
    EXPECT_EQ(found["scenario"]["storage"], 0.5);
    ExecuteForJson("coded-edge-run --scenario=best.json --rounds=1", m_directory);
}

TEST_F(Devices, NoRatioIsPrintedIfTheModelDoesNotFitTheUser)
{
    m_user["memory"] = 4 * (ROWS * COLS + ROWS + COLS);
    EXPECT_EQ(RunPair()["alternatives"]["local"]["fitsInMemory"], true);
    m_user["memory"] = 4 * (ROWS * COLS + ROWS + COLS) - 1;
    m_directory.Write("report.json", RunPair().dump());
    const std::string text = Execute("coded-edge-run --scenario=report.json", m_directory).out;
    EXPECT_TRUE(Contains(text, "the model does not fit the user's memory"));
    EXPECT_FALSE(text.contains("times faster"));
}

TEST_F(Devices, EightBitWeightsTakeOneByte)
{
    m_user = {{"rate", 1e9}, {"linkRate", 1e7}};
    const std::string system =
        " --setup=1ms --model=" CODED_EDGE_ROOT "/test/data/models/int8.onnx";
    const Json found = Optimize(system + " --userMemory=96kB");
    EXPECT_EQ(found["alternatives"]["local"]["weightBytes"], 63'360);
    EXPECT_EQ(found["userBytes"], 63'360);
    EXPECT_EQ(found["gain"], 1);
    EXPECT_EQ(Optimize(system + " --weightBits=32")["userBytes"], 253'440);
}

TEST_F(Devices, APlanLeavesMemoryForItsLargestStep)
{
    // The layers keep 24,576, 36,864 and 1,920 bytes. An offloaded one's shares take over 5,000.
    m_user = {{"rate", 1e9}, {"linkRate", 1e7}, {"memory", 40'000}};
    const Json found = Optimize(" --setup=1ms --save=plan.json --model=" CODED_EDGE_ROOT
                                "/test/data/models/int8.onnx");
    EXPECT_EQ(found["userBytes"], 24'576 + 1'920);
    EXPECT_EQ(found["alternatives"]["local"]["fitsInMemory"], false);
    ExecuteForJson("coded-edge-run --scenario=plan.json --rounds=1", m_directory);
}

TEST_F(Devices, TheReadmesPlanHoldsOnEncryptedWifi)
{
    const Json plan = ExecuteForJson(
        "coded-edge-optimize --userDevice=esp32 --nodeDevice=pi5 --users=1 --setup=1ms "
        "--precision=1e-3 --encrypt=true --save=plan.json --maxNodes=2 --samples=256 --effort=0.02 "
        "--model=" CODED_EDGE_ROOT "/examples/data/resnet8/network.onnx",
        m_directory);
    ExpectClose(plan["gain"], 1.17, 0.01);
    const Json run = ExecuteForJson("coded-edge-run --scenario=plan.json --network=wifi --rounds=1",
                                    m_directory);
    EXPECT_EQ(run["privacy"]["holds"], true);
    ExpectClose(run["seconds"]["mean"], plan["seconds"]["mean"], 0.1);
}

TEST_F(Devices, ANameAsARateMeansTheDevice)
{
    const std::string command =
        "coded-edge-run --users=1 --rows=4096 --cols=64 --setup=1ms --rounds=3 --encrypt=true";
    const Json byDevice = ExecuteForJson(command + " --userDevice=pi4 --nodeDevice=pi5");
    const Json byRate = ExecuteForJson(command + " --userRate=pi4 --nodeRate=pi5");
    EXPECT_EQ(byRate["seconds"], byDevice["seconds"]);
    ExpectClose(byRate["alternatives"]["local"]["seconds"], 4 * 4096 * 64 / 5.5e9);
}

TEST_F(Devices, AReportRepeatsItsRunFromAnotherDirectory)
{
    m_directory.Write("pi5", R"({"rate": 1e7})");
    const Json report = RunPair(" --userDevice=esp32 --nodeDevice=./pi5,pi5");
    EXPECT_EQ(report["scenario"]["nodeRate"], 1.9e10);
    const TemporaryDirectory other;
    other.Write("report.json", report.dump());
    EXPECT_EQ(ExecuteForJson("coded-edge-run --scenario=report.json", other), report);
}

TEST_F(Devices, AListOfUserDevicesIsASweep)
{
    const std::vector<Json> lines = ExecuteForJsonLines(
        "coded-edge-run --setup=1ms --rounds=2" + WriteDevices() + " --userDevice=esp32,user.json",
        m_directory);
    ASSERT_EQ(lines.size(), 2U);
    EXPECT_EQ(lines[0]["scenario"]["userRate"], 2e7);
    EXPECT_EQ(lines[1]["scenario"]["userRate"], 2e6);
}

TEST_F(Devices, AnInvalidFileIsRejectedWithItsKey)
{
    for (const auto& [content, expected] : std::vector<std::pair<std::string, std::string>>{
             {R"({"memory": 1e9})", "lacks the key 'rate'"},
             {R"({"rate": 1e9, "bandwidth": 1})", "unknown key 'bandwidth'"},
             {R"({"rate": -1})", "'rate' must be above 0"},
             {R"({"rate": "50G"})", "'rate' must be a number"},
             {R"({"rate": 1, "linkRate": -5})", "'linkRate' must be above 0"},
             {R"({"rate": 1, "power": {"idle": -1}})", "'power.idle' must be at least 0"},
             {R"({"rate": 1, "power": {"sleep": 1}})", "unknown key 'sleep'"},
             {R"({"rate": 1, "cacheSize": 1})", "'cacheBandwidth'"},
             {R"({"rate": 1, "version": 2})", "use a newer coded-edge"}})
    {
        m_directory.Write("bad.json", content);
        const Outcome outcome =
            Execute("coded-edge-run --userDevice=bad.json --nodeDevice=pi5 --setup=1ms",
                    m_directory);
        EXPECT_EQ(outcome.status, 1);
        EXPECT_TRUE(Contains(outcome.err, "bad.json: "));
        EXPECT_TRUE(Contains(outcome.err, expected));
    }
}

TEST_F(Devices, ConflictingSettingsAreRejected)
{
    for (const auto& [command, expected] : std::vector<std::pair<std::string, std::string>>{
             {"run --userDevice=pi6 --nodeDevice=pi5", "no device 'pi6'; the names are esp32"},
             {"run --userDevice=pi4 --userRate=1G --nodeDevice=pi5", "cannot be given together"},
             {"run --userDevice=pi4 --nodeDevice=pi5,t4", "has 2 devices for 9 nodes"},
             {"run --userDevice=stm32l4r5 --nodeRate=1G", "missing: --uplink"},
             {"optimize --userRate=1G --nodeDevice=pi5 --objective=energy", "with 'power'"}})
    {
        EXPECT_TRUE(Contains(Execute("coded-edge-" + command + " --setup=1ms").err, expected));
    }
}

} // namespace

} // namespace ns3::codededge
