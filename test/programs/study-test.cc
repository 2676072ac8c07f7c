// SPDX-License-Identifier: GPL-2.0-only

// The options of run for load, sockets, models, liars and pads.

#include "test-support.h"

#include "ns3/coded-edge-matrix-file.h"
#include "ns3/coded-edge-onnx.h"

#include <algorithm>
#include <cstddef>
#include <format>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

double
GetMean(const std::string& command)
{
    return ExecuteForJson(command)["latency"]["mean"].get<double>();
}

TEST(Study, ReportsAndListsRequestsOfUsersOnTheirOwn)
{
    const TemporaryDirectory directory;
    const Json report = ExecuteForJson("coded-edge-run --arrivals=perUser --arrivalRate=0.1 "
                                       "--rounds=50 --users=4 --inFlight=all --requests=r.csv",
                                       directory);
    EXPECT_EQ(report["requests"], Json({{"count", 200}, {"completed", 200}, {"correct", 200}}));
    const std::vector<std::string> lines = SplitString(directory.Read("r.csv"), '\n');
    ASSERT_EQ(lines.size(), 202U);
    EXPECT_EQ(lines[0], "user,arrivalSeconds,completed,correct,latency,round,cause,latencySeconds");
    double sum = 0;
    for (size_t line = 1; line <= 200; ++line)
    {
        sum += ParseReal(SplitString(lines[line], ',').at(4)).value_or(0);
    }
    EXPECT_NEAR(report["latency"]["mean"].get<double>(), sum / 200, 1e-6);
}

TEST(Study, OverlapCutsTheWaiting)
{
    const std::string command = "coded-edge-run --arrivalRate=0.3 --inFlight=";
    EXPECT_LT(GetMean(command + "all"), 0.6 * GetMean(command + "1"));
}

TEST(Study, AnAttributeTakesEffectOrIsRejected)
{
    const std::string wifi =
        "coded-edge-run --network=wifi --users=1 --rounds=1 --setupTimes=0,0,0,0,0,0,0,0,0 ";
    const double plain = GetMean(wifi);
    for (const char* slower : {"--ns3::PointToPointChannel::Delay=1s",
                               "--ns3::PointToPointNetDevice::DataRate=100kbps",
                               "--ns3::ConstantRateWifiManager::DataMode=VhtMcs0",
                               "--ns3::codededge::SocketTransport::SegmentSize=64"})
    {
        EXPECT_GT(GetMean(wifi + slower), plain) << slower;
    }
    const std::string run = "coded-edge-run --rounds=1 ";
    const std::string uniform =
        "--ns3::codededge::EdgeApplication::SetupTime=ns3::UniformRandomVariable ";
    for (const auto& [command, cause] : std::vector<std::pair<std::string, const char*>>{
             {wifi + "--ns3::TcpSocket::SegmentSize=500", "SocketTransport::SegmentSize"},
             {wifi + "--ns3::LteRlcUm::MaxTxBufferSize=500", "uses no ns3::LteRlcUm"},
             {wifi + "--transport=udp --ns3::TcpSocket::DelAckCount=1", "no effect"},
             {run + "--ns3::codededge::FadingChannel::Snr=3", "uses no"},
             {run + "--network=fading --ns3::codededge::FadingChannel::ReferenceLoss=3",
              "no effect"},
             {run + "--ns3::ExponentialRandomVariable::Mean=3", "sets it itself"},
             {run + uniform + "--eta=3", "cannot be given together"},
             {run + uniform + "--setupTimes=0,0,0,0,0,0,0,0,0", "together"},
             {wifi + "--eta=3", "cannot be given together"},
             {wifi + "--upload=multicast", "multicast"},
             {run + "--transport=udp", "--transport would have no effect"},
             {run + "--liars=10", "node 10"},
             {"NS_ATTRIBUTE_DEFAULT=ns3::PointToPointChannel::Delay=1s " + run, "uses no"},
             {"NS_ATTRIBUTE_DEFAULT=ns3::Nothing::Delay=1s " + run, "NS_ATTRIBUTE_DEFAULT"}})
    {
        const TemporaryDirectory directory;
        const Outcome outcome = Execute(command + " --records=r.csv", directory);
        EXPECT_EQ(outcome.status, 1) << command;
        EXPECT_TRUE(Contains(outcome.err, cause));
        EXPECT_TRUE(outcome.out.empty() && directory.List().empty()) << command;
    }
}

TEST(Study, WarnsOfAttributesWhoseObjectsNs3Hides)
{
    const std::string run =
        "coded-edge-run --users=1 --nodes=3 --rounds=1 --rows=6 --setupTimes=0,0,0 ";
    for (const auto& [network, option] :
         {std::pair("--network=wifi ",
                    "--ns3::TcpSocketState::EnablePacing=true "
                    "--ns3::TcpSocketState::MaxPacingRate=50kbps "
                    "--ns3::TcpSocketState::PaceInitialWindow=true"),
          {"--network=lte ", "--ns3::LteUePowerControl::Pcmax=-15"}})
    {
        const Outcome outcome = Execute(run + network + option + " --runs=2");
        EXPECT_EQ(outcome.status, 0);
        const std::string warning = SplitString(option, '=').front().substr(2) + " is set, but";
        EXPECT_TRUE(Contains(outcome.err, warning));
        EXPECT_EQ(outcome.err.find(warning), outcome.err.rfind(warning));
        EXPECT_NE(GetMean(run + network + option), GetMean(run + network)) << option;
    }
    const Outcome cubic = Execute(
        run +
        "--network=wifi --ns3::TcpL4Protocol::SocketType=ns3::TcpCubic --ns3::TcpCubic::Beta=0.5");
    EXPECT_EQ(cubic.status, 0) << cubic.err;
}

TEST(Study, ReportsAttributesFromTheEnvironment)
{
    const std::string name = "ns3::codededge::FadingChannel::Snr";
    const std::string run = " coded-edge-run --rounds=2 --network=fading";
    const Json report = ExecuteForJson("NS_ATTRIBUTE_DEFAULT=" + name + "=7" + run);
    EXPECT_EQ(report["scenario"]["attributes"][name], "7");
    EXPECT_EQ(report["scenario"]["snr"], 7);
    EXPECT_EQ(report["latency"]["mean"], GetMean(run + " --snr=7"));
}

TEST(Study, LiarsCorruptAnswersOnlyIfVerificationIsTurnedOff)
{
    const Json unchecked = ExecuteForJson("coded-edge-run --rounds=100 --liars=2,5 --verify=false");
    EXPECT_EQ(unchecked["completed"], 100);
    EXPECT_LT(unchecked["correct"], 50);
    EXPECT_EQ(unchecked["caught"], Json::array());
    const Json checked = ExecuteForJson("coded-edge-run --rounds=100 --liars=2,5");
    EXPECT_EQ(checked["correct"], 100);
    EXPECT_EQ(checked["caught"], Json({2, 5}));
}

class StudyOnNetwork : public testing::TestWithParam<const char*>
{
};

TEST_P(StudyOnNetwork, RunsANetworkWithPadsAndALiarOnDesignsOfBothKinds)
{
    if (!CanReadOnnx())
    {
        GTEST_SKIP() << "built without ONNX";
    }
    const RealMatrix all = ReadMatrix(Digits("network-expected.csv"));
    RealMatrix expected(2, all.GetCols());
    std::copy_n(all[0], 2 * all.GetCols(), expected[0]);
    for (const char* design : {"--scheme=2", "--code=two-step"})
    {
        const TemporaryDirectory directory;
        const Json report = ExecuteForJson(
            std::format("head -n 2 '{}' > x.csv && coded-edge-run --model='{}' --inputs=x.csv "
                        "--output=y.csv --privacy=2 --eta=50 --liars=3 --verify=true --pads=1 "
                        "--rounds=3 --arrivalRate=1 --arrivals=perUser {} --network={}",
                        Digits("network-inputs.csv"),
                        Digits("network.onnx"),
                        design,
                        GetParam()),
            directory);
        EXPECT_EQ(report["requests"]["correct"], 6);
        EXPECT_EQ(report["caught"], Json({3}));
        EXPECT_GT(report["pads"]["hitRate"], 0);
        EXPECT_EQ(report["layers"].size(), 2U);
        EXPECT_LT(GetRelativeError(ReadMatrix(directory.GetPath("y.csv")), expected), 1e-5);
    }
}

INSTANTIATE_TEST_SUITE_P(
    Each,
    StudyOnNetwork,
    testing::Values("ideal", "fading", "wifi", "wifi --transport=udp", "lte --transport=udp"));

TEST(Study, AnInferenceTakesTheSumOfItsLayers)
{
    if (!CanReadOnnx())
    {
        GTEST_SKIP() << "built without ONNX";
    }
    // One node without privacy: slots of 64 and 32, rows at 64/50 and 32/50, and 32 + 10 to
    // download.
    const Json report =
        ExecuteForJson(std::format("coded-edge-run --model='{}' --rounds=4 --nodes=1 --storage=1 "
                                   "--privacy=0 --delta=0 --setupTimes=100",
                                   Digits("network.onnx")));
    EXPECT_EQ(report["rounds"], 4);
    EXPECT_NEAR(report["layers"][0]["latency"].get<double>(), 64 + 100 + 32 * 1.28 + 32, 1e-6);
    EXPECT_NEAR(report["latency"]["mean"].get<double>(), 96 + 200 + 32 * 1.28 + 6.4 + 42, 1e-5);
    const Json failing = ExecuteForJson(std::format(
        "coded-edge-run --model='{}' --rounds=4 --nodes=1 --storage=1 --privacy=0 "
        "--setupTimes=4000 --arrivalRate=2 --ns3::codededge::RoundCoordinator::Timeout=1s",
        Digits("network.onnx")));
    EXPECT_NEAR(failing["load"].get<double>(), 2, 1e-6); // rounds that fail take time too
}

TEST(Study, PadsHideTheCostOfPrivacyAtALightLoad)
{
    const std::string command = "coded-edge-run --code=two-step --privacy=4 --arrivalRate=0.02";
    const Json report = ExecuteForJson(command + " --pads=8");
    EXPECT_EQ(report["rounds"], 1000);
    EXPECT_LT(report["latency"]["mean"], 1950);
    EXPECT_GT(report["pads"]["hitRate"], 0.99);
    EXPECT_GT(GetMean(command), 5500);
}

} // namespace

} // namespace ns3::codededge
