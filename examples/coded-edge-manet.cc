// SPDX-License-Identifier: GPL-2.0-only

// Users and edge nodes move in a multi-hop ad hoc network. Nodes move out of range, two leave for
// a while, and one has a small battery; the users still get answers.

#include "ns3/basic-energy-source-helper.h"
#include "ns3/coded-edge-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/mobility-helper.h"
#include "ns3/neighbor-cache-helper.h"
#include "ns3/olsr-helper.h"
#include "ns3/yans-wifi-helper.h"

#include <cstdint>
#include <iostream>
#include <string>
#include <vector>

using namespace ns3;
using namespace ns3::codededge;

namespace
{

/// Builds the network on an area of 300 m by 100 m, with a radio range of 110 m.
void
BuildNetwork(const NodeContainer& all)
{
    const auto area = CreateObjectWithAttributes<RandomRectanglePositionAllocator>(
        "X",
        StringValue("ns3::UniformRandomVariable[Max=300]"),
        "Y",
        StringValue("ns3::UniformRandomVariable[Max=100]"));
    MobilityHelper mobility;
    mobility.SetPositionAllocator(area);
    mobility.SetMobilityModel("ns3::RandomWaypointMobilityModel",
                              "Speed",
                              StringValue("ns3::UniformRandomVariable[Min=1|Max=4]"),
                              "PositionAllocator",
                              PointerValue(area));
    mobility.Install(all);

    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue("OfdmRate24Mbps"));
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(110));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    const NetDeviceContainer devices = wifi.Install(phy, mac, all);

    InternetStackHelper internet;
    internet.SetRoutingHelper(OlsrHelper());
    internet.Install(all);
    NeighborCacheHelper().PopulateNeighborCache(
        Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices));
}

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t requests = 8;
    std::string protocol = "udp";
    Options options("coded-edge-manet", "Private inference in a mobile ad hoc network.");
    options.AddCount("requests", "requests of each user", requests, 1, 100'000);
    options.AddChoice("transport", "the protocol", protocol, {"tcp", "udp"});
    options.Parse(argc, argv);

    const NodeContainer users(4);
    const NodeContainer servers(9);
    const NodeContainer all(users, servers);
    BuildNetwork(all);

    const auto transport = CreateObject<SocketTransport>();
    transport->SetAttribute(
        "Protocol",
        StringValue(protocol == "udp" ? "ns3::UdpSocketFactory" : "ns3::TcpSocketFactory"));
    CodedEdgeHelper edge(MakeTwoStepDesign(9, 1)); // any three nodes suffice
    edge.SetInFlight(4);
    edge.Install(users, servers, transport).Start(Seconds(15)); // when OLSR has found its routes
    edge.AssignStreams(0);
    for (const uint32_t node : {0, 1})
    {
        Simulator::Schedule(Seconds(30), &EdgeApplication::Fail, edge.GetEdge(node));
        Simulator::Schedule(Seconds(60), &EdgeApplication::Recover, edge.GetEdge(node));
    }

    std::vector<Ptr<ComputeEnergyModel>> energyModels;
    for (uint32_t i = 0; i < all.GetN(); ++i)
    {
        BasicEnergySourceHelper battery;
        battery.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(i + 1 == all.GetN() ? 15 : 1e5));
        energyModels.push_back(ComputeEnergyModel::Install(battery.Install(all.Get(i)).Get(0)));
    }

    const Ptr<RoundMonitor> monitor = edge.InstallMonitor();
    edge.ScheduleRequests(requests, 0.1);
    edge.StopWhenDone();
    Simulator::Run();

    monitor->Print(std::cout);
    for (uint32_t user = 0; user < users.GetN(); ++user)
    {
        const RoundMonitor::Totals totals = monitor->GetUserTotals(user);
        std::cout << "User " << user + 1 << ": " << totals.correct << " of " << totals.count
                  << " answered, in " << totals.mean * Scenario().tau << " s on average, for "
                  << energyModels[user]->GetTotalEnergyConsumption() << " J of computing\n";
    }
    std::cout << "Node 9 used " << energyModels.back()->GetTotalEnergyConsumption() << " J, and "
              << (Processor::Of(servers.Get(8))->HasPower() ? "has" : "has no") << " power left\n";
    Simulator::Destroy();
}
