// SPDX-License-Identifier: GPL-2.0-only

// Three phones in one LTE cell, with the edge nodes wired to the core network's gateway.

#include "ns3/coded-edge-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/lte-helper.h"
#include "ns3/mobility-module.h"
#include "ns3/point-to-point-epc-helper.h"
#include "ns3/point-to-point-helper.h"

#include <cstdint>
#include <iostream>

using namespace ns3;
using namespace ns3::codededge;

namespace
{

void
RouteVia(const Ptr<Node>& node, Ipv4Address router)
{
    Ipv4StaticRoutingHelper().GetStaticRouting(node->GetObject<Ipv4>())->SetDefaultRoute(router, 1);
}

} // namespace

int
main(int argc, char* argv[])
{
    // The radio link's default buffer of 10 KiB would drop a burst of results.
    Config::SetDefault("ns3::LteRlcUm::MaxTxBufferSize", UintegerValue(1 << 20));
    Options options("coded-edge-lte", "Private inference over LTE.");
    options.Parse(argc, argv);

    const NodeContainer station(1);
    const NodeContainer users(3);
    const NodeContainer servers(9);
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", DoubleValue(50));
    mobility.Install(NodeContainer(station, users));

    const auto lte = CreateObject<LteHelper>();
    const auto epc = CreateObject<PointToPointEpcHelper>();
    lte->SetEpcHelper(epc);
    const NetDeviceContainer cell = lte->InstallEnbDevice(station);
    const NetDeviceContainer phones = lte->InstallUeDevice(users);
    InternetStackHelper().Install(NodeContainer(users, servers));
    epc->AssignUeIpv4Address(phones);
    lte->Attach(phones, cell.Get(0));
    for (uint32_t i = 0; i < users.GetN(); ++i)
    {
        RouteVia(users.Get(i), epc->GetUeDefaultGatewayAddress());
    }

    PointToPointHelper wire;
    wire.SetDeviceAttribute("DataRate", StringValue("1Gbps"));
    Ipv4AddressHelper addresses("10.1.0.0", "255.255.255.0");
    for (uint32_t i = 0; i < servers.GetN(); ++i, addresses.NewNetwork())
    {
        RouteVia(servers.Get(i),
                 addresses.Assign(wire.Install(epc->GetPgwNode(), servers.Get(i))).GetAddress(0));
    }

    CodedEdgeHelper edge(MakePaperDesign());
    edge.Install(users, servers, CreateObject<SocketTransport>()).Start(Seconds(0.2));
    edge.AssignStreams(0);
    const Ptr<RoundMonitor> monitor = edge.InstallMonitor();
    edge.ScheduleRounds(3);
    edge.StopWhenDone();

    Simulator::Run();
    monitor->Print(std::cout);
    Simulator::Destroy();
}
