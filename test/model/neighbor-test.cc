// SPDX-License-Identifier: GPL-2.0-only

// Other radios near a system: cells on its band, a device on its node, and Wi-Fi bystanders.

#include "placed-system.h"

#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/neighbor-cache-helper.h"
#include "ns3/non-communicating-net-device.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/spectrum-wifi-helper.h"
#include "ns3/ssid.h"
#include "ns3/waveform-generator-helper.h"
#include "ns3/waveform-generator.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-psdu.h"

#include <cstdint>
#include <list>
#include <string>

namespace ns3::codededge
{

namespace
{

Ptr<SpectrumChannel>
CreateLossyChannel(bool hasDelay = false)
{
    const auto channel = CreateObject<MultiModelSpectrumChannel>();
    channel->AddPropagationLossModel(CreateObject<LogDistancePropagationLossModel>());
    if (hasDelay)
    {
        channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    }
    return channel;
}

/// In a row along x from `first`.
void
SetRowPositions(const NodeContainer& nodes, Vector first, double spacing)
{
    for (uint32_t i = 0; i < nodes.GetN(); ++i, first.x += spacing)
    {
        nodes.Get(i)->GetObject<MobilityModel>()->SetPosition(first);
    }
}

TEST(Neighbors, TwoCellsOnOneBandTakeFewEvents)
{
    constexpr uint32_t ROUND_COUNT = 60;
    Scenario scenario{.users = 1, .rows = 1000, .cols = 1000, .storage = 1};
    scenario.fieldCost = 4;
    scenario.decodingCost = DecodingCost::ERASURE;
    ForSeeds(4, [&](uint32_t seed) {
        const auto channel = CreateLossyChannel(seed > 2);
        std::list<PlacedSystem> cells;
        int64_t stream = 0;
        for (const double x : {0.0, seed % 2 == 1 ? 1.0 : 30.0})
        {
            PlacedSystem& cell = cells.emplace_back(MakeTwoStepDesign(3, 1), scenario, 0);
            SetRowPositions(cell.users, {x, 30, 0}, 0);
            SetRowPositions(cell.edges, {x - 1, 0, 0}, 1);
            cell.helper.SetUserRate(5.9e9);
            cell.helper.SetNodeRate(1.5e10);
            cell.helper.SetMeanSetup(MicroSeconds(200));
            cell.radio->SetAttribute("SpectrumChannel", PointerValue(channel));
            cell.Install();
            stream += cell.helper.AssignStreams(stream);
            cell.helper.ScheduleRounds(ROUND_COUNT);
        }
        Simulator::Run();
        EXPECT_LE(Simulator::GetEventCount(), 4000 * ROUND_COUNT);
        for (const PlacedSystem& cell : cells)
        {
            EXPECT_EQ(cell.monitor->GetCorrectCount(), ROUND_COUNT);
        }
    });
}

// Each user is next to the other cell's server, so that both start at once and neither gets
// through.
TEST(Neighbors, CellsThatJamEachOtherTakeTurns)
{
    ForSeeds(20, [](uint32_t seed) {
        const auto channel = CreateLossyChannel(seed % 2 == 0);
        std::list<PlacedSystem> cells;
        for (const double side : {-1.0, 1.0})
        {
            PlacedSystem& cell = cells.emplace_back(MakeCopiedDesign(1), MakeOpenScenario(1), 0);
            SetRowPositions(cell.users, {40 * side, 0, 0}, 0);
            SetRowPositions(cell.edges, {-50 * side, 0, 0}, 0);
            cell.radio->SetAttribute("SpectrumChannel", PointerValue(channel));
            cell.Install();
            cell.helper.ScheduleRounds(1);
        }
        Simulator::Run();
        EXPECT_LT(Simulator::GetEventCount(), 500U);
        const double secondsAlone = 50 * 31 / CalculateRate(CalculateSnr(23, 90));
        for (const PlacedSystem& cell : cells)
        {
            EXPECT_TRUE(cell.records.at(0).correct);
            EXPECT_LT(cell.records[0].phases.upload * Scenario{}.tau, 8 * secondsAlone);
        }
    });
}

TEST(Neighbors, AnInterfererOnTheUsersNodeActsAsOneAtItsPosition)
{
    const auto measureLatency = [](double watts, bool isOnUserNode) {
        Scenario scenario{.users = 1};
        scenario.tau = 1e-6;
        scenario.eta = 1000;
        PlacedSystem system(MakePaperDesign({}, scenario), scenario, 0);
        SetRowPositions(system.edges, {0, 20, 0}, 2);
        const NodeContainer other(1);
        other.Get(0)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
        const auto channel = CreateLossyChannel();
        const auto density =
            Create<SpectrumValue>(Create<SpectrumModel>(Bands{{5.19e9, 5.2e9, 5.21e9}}));
        (*density)[0] = watts / 20e6;
        WaveformGeneratorHelper generator;
        generator.SetChannel(channel);
        generator.SetTxPowerSpectralDensity(density);
        generator.SetPhyAttribute("DutyCycle", DoubleValue(1));
        const auto device = generator.Install(isOnUserNode ? system.users : other).Get(0);
        DynamicCast<WaveformGenerator>(DynamicCast<NonCommunicatingNetDevice>(device)->GetPhy())
            ->Start();
        system.radio->SetAttribute("SpectrumChannel", PointerValue(channel));
        Simulator::Stop(Seconds(5));
        system.Run(20);
        return system.monitor->GetSummary().mean;
    };
    const double onUserNode = measureLatency(1e-5, true);
    EXPECT_EQ(onUserNode, measureLatency(1e-5, false));
    EXPECT_GT(onUserNode, 1.5 * measureLatency(0, true));
}

/// Unencrypted sockets over 802.11ax cells on one channel, with all nodes 1 m apart.
class ColoredWifiSystem : public SystemUnderTest
{
  public:
    explicit ColoredWifiSystem(uint32_t userCount)
        : SystemUnderTest(MakeTwoStepDesign(3, 1), {.users = userCount, .rows = 60, .storage = 1})
    {
        Config::SetDefault("ns3::QosTxop::AddBaResponseTimeout", StringValue("100ms"));
        m_phy.SetChannel(CreateLossyChannel(true));
        m_phy.Set("ChannelSettings", StringValue("{36, 20, BAND_5GHZ, 0}"));
        m_wifi.SetStandard(WIFI_STANDARD_80211ax);
        m_wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                       "DataMode",
                                       StringValue("HeMcs5"),
                                       "ControlMode",
                                       StringValue("OfdmRate24Mbps"));
        transport = CreateObject<SocketTransport>();
        transport->SetAttribute("Encrypt", BooleanValue(false));
        AddNodes(NodeContainer(users, edges));
    }

    ~ColoredWifiSystem()
    {
        Config::Reset();
    }

    void AddNodes(const NodeContainer& nodes)
    {
        MobilityHelper().Install(nodes);
        SetRowPositions(nodes, {static_cast<double>(nodes.Get(0)->GetId()), 0, 0}, 1);
        InternetStackHelper().Install(nodes);
    }

    /// Returns the access point's device.
    Ptr<WifiNetDevice> AddCell(const Ptr<Node>& accessPoint,
                               const NodeContainer& stations,
                               uint32_t color,
                               bool usesOfdma = false)
    {
        Config::SetDefault("ns3::HeConfiguration::BssColor", UintegerValue(color));
        const SsidValue name(Ssid("s" + std::to_string(accessPoint->GetId())));
        WifiMacHelper mac;
        mac.SetType("ns3::StaWifiMac", "Ssid", name);
        NetDeviceContainer cell = m_wifi.Install(m_phy, mac, stations);
        mac.SetType("ns3::ApWifiMac", "Ssid", name);
        if (usesOfdma)
        {
            mac.SetMultiUserScheduler("ns3::RrMultiUserScheduler",
                                      "EnableUlOfdma",
                                      BooleanValue(false),
                                      "ForceDlOfdma",
                                      BooleanValue(true));
        }
        cell.Add(m_wifi.Install(m_phy, mac, accessPoint));
        m_stream += m_wifi.AssignStreams(cell, m_stream);
        m_addresses.Assign(cell);
        m_addresses.NewNetwork();
        return DynamicCast<WifiNetDevice>(cell.Get(stations.GetN()));
    }

    ExposureCounts MeasureExposure(uint32_t roundCount)
    {
        Simulator::Schedule(Seconds(0.9), [] { NeighborCacheHelper().PopulateNeighborCache(); });
        Install().Start(Seconds(1));
        helper.StopWhenDone();
        Run(roundCount);
        return monitor->GetExposure();
    }

  private:
    SpectrumWifiPhyHelper m_phy;
    WifiHelper m_wifi;
    Ipv4AddressHelper m_addresses{"10.1.0.0", "255.255.255.0"};
    int64_t m_stream = 1000;
};

TEST(Neighbors, BssColorsHideNoExposure)
{
    for (const uint32_t hasColors : {0, 1})
    {
        ColoredWifiSystem system(1);
        for (uint32_t server = 0; server < 3; ++server)
        {
            system.AddCell(system.edges.Get(server), system.users, hasColors * (server + 1));
        }
        EXPECT_EQ(system.MeasureExposure(4).toOneBystander, 4U) << hasColors;
    }
}

// The user is the access point, so its shares leave in OFDMA frames, which ns-3 shows no bystander.
TEST(Neighbors, ABystanderOfAnotherColorSeesOfdmaFrames)
{
    ColoredWifiSystem system(1);
    const NodeContainer bystander(1);
    system.AddNodes(bystander);
    system.AddCell(bystander.Get(0), NodeContainer(), 2);
    uint32_t multiUserFrameCount = 0;
    system.AddCell(system.users.Get(0), system.edges, 1, true)
        ->GetPhy()
        ->TraceConnectWithoutContext(
            "PhyTxPsduBegin",
            Callback<void, WifiConstPsduMap, WifiTxVector, double>(
                [&](const WifiConstPsduMap&, const WifiTxVector& vector, double) {
                    multiUserFrameCount += vector.IsMu() ? 1 : 0;
                }));
    SetRowPositions(bystander, {0, 30, 0}, 0);
    for (uint32_t server = 0; server < 3; ++server) // so that the bystander receives no result
    {
        const auto phy =
            DynamicCast<WifiNetDevice>(system.edges.Get(server)->GetDevice(1))->GetPhy();
        phy->SetTxPowerStart(0);
        phy->SetTxPowerEnd(0);
    }
    const ExposureCounts counts = system.MeasureExposure(4);
    EXPECT_GE(multiUserFrameCount, 4U);
    EXPECT_EQ(counts.byNode.at(bystander.Get(0)->GetId()), 4U);
}

} // namespace

} // namespace ns3::codededge
