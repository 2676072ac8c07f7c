// SPDX-License-Identifier: GPL-2.0-only

// An ordinary Wi-Fi study, with walking users, background traffic, FlowMonitor and radio energy.
// Only the lines in main that mention "edge" are this module's.

#include "ns3/applications-module.h"
#include "ns3/basic-energy-source-helper.h"
#include "ns3/coded-edge-module.h"
#include "ns3/core-module.h"
#include "ns3/flow-monitor-helper.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-module.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/ssid.h"
#include "ns3/wifi-radio-energy-model-helper.h"
#include "ns3/yans-wifi-helper.h"

#include <cstdint>
#include <iostream>

using namespace ns3;
using namespace ns3::codededge;

namespace
{

/// Returns the users' devices. The servers are wired to the access point.
NetDeviceContainer
BuildNetwork(const NodeContainer& users, const NodeContainer& servers)
{
    const auto accessPoint = CreateObject<Node>();
    MobilityHelper mobility;
    mobility.Install(accessPoint);
    mobility.SetPositionAllocator("ns3::UniformDiscPositionAllocator", "rho", DoubleValue(8));
    mobility.SetMobilityModel("ns3::RandomWalk2dMobilityModel",
                              "Bounds",
                              RectangleValue({-10, 10, -10, 10}),
                              "Speed",
                              StringValue("ns3::ConstantRandomVariable[Constant=1.4]"));
    mobility.Install(users);

    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiMacHelper mac;
    mac.SetType("ns3::StaWifiMac", "Ssid", SsidValue(Ssid("study")));
    NetDeviceContainer stations = wifi.Install(phy, mac, users);
    mac.SetType("ns3::ApWifiMac", "Ssid", SsidValue(Ssid("study")));
    const NetDeviceContainer cell(wifi.Install(phy, mac, accessPoint), stations);

    InternetStackHelper().Install(NodeContainer(accessPoint, users, servers));
    Ipv4AddressHelper addresses("10.1.0.0", "255.255.255.0");
    addresses.Assign(cell);
    PointToPointHelper wire;
    wire.SetDeviceAttribute("DataRate", StringValue("1Gbps"));
    for (uint32_t i = 0; i < servers.GetN(); ++i)
    {
        addresses.NewNetwork();
        addresses.Assign(wire.Install(accessPoint, servers.Get(i)));
    }
    Ipv4GlobalRoutingHelper::PopulateRoutingTables();
    return stations;
}

void
AddBackgroundTraffic(const Ptr<Node>& from, const Ptr<Node>& to)
{
    const InetSocketAddress sink(to->GetObject<Ipv4>()->GetAddress(1, 0).GetLocal(), 9);
    PacketSinkHelper("ns3::UdpSocketFactory", sink).Install(to);
    OnOffHelper source("ns3::UdpSocketFactory", sink);
    source.SetConstantRate(DataRate("2Mbps"), 1400);
    source.Install(from).Start(Seconds(1));
}

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t rounds = 5;
    Options options("coded-edge-wifi", "Private inference within a Wi-Fi study.");
    options.AddCount("rounds", "rounds to run", rounds, 1, 100'000);
    options.Parse(argc, argv);

    const NodeContainer users(6);
    const NodeContainer servers(9);
    const NetDeviceContainer stations = BuildNetwork(users, servers);
    AddBackgroundTraffic(servers.Get(0), users.Get(0));
    BasicEnergySourceHelper batteries;
    batteries.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(1e6));
    const auto radios = WifiRadioEnergyModelHelper().Install(stations, batteries.Install(users));
    FlowMonitorHelper flowHelper;
    const Ptr<FlowMonitor> flows = flowHelper.Install(NodeContainer(users, servers));

    CodedEdgeHelper edge(MakePaperDesign());
    edge.Install(users, servers, CreateObject<SocketTransport>()).Start(Seconds(1));
    edge.AssignStreams(0);
    const Ptr<RoundMonitor> monitor = edge.InstallMonitor();
    edge.ScheduleRounds(rounds);
    edge.StopWhenDone();

    Simulator::Run();
    monitor->Print(std::cout);
    uint64_t bytes = 0;
    for (const auto& flow : flows->GetFlowStats())
    {
        bytes += flow.second.rxBytes;
    }
    double joules = 0;
    for (uint32_t i = 0; i < radios.GetN(); ++i)
    {
        joules += radios.Get(i)->GetTotalEnergyConsumption();
    }
    std::cout << "FlowMonitor       " << flows->GetFlowStats().size() << " flows, " << bytes
              << " bytes received\nRadio energy      " << joules / (rounds * users.GetN())
              << " J per inference, idle listening and start-up included\n";
    Simulator::Destroy();
}
