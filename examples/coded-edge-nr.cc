// SPDX-License-Identifier: GPL-2.0-only

// Two phones in one 5G cell of 5G-LENA, with the edge nodes wired to the core network's gateway.

#include "ns3/coded-edge-module.h"
#include "ns3/core-module.h"
#include "ns3/internet-module.h"
#include "ns3/mobility-module.h"
#include "ns3/nr-module.h"
#include "ns3/point-to-point-helper.h"

#include <cstdint>
#include <iostream>

using namespace ns3;
using namespace ns3::codededge;

namespace
{

/// Puts the base station on a mast, and the users in a row from 30 m on.
void
SetPositions(const NodeContainer& station, const NodeContainer& users)
{
    const auto positions = CreateObject<ListPositionAllocator>();
    positions->Add(Vector(0, 0, 10));
    for (uint32_t user = 0; user < users.GetN(); ++user)
    {
        positions->Add(Vector(30, 10.0 * user, 1.5));
    }
    MobilityHelper mobility;
    mobility.SetPositionAllocator(positions);
    mobility.Install(NodeContainer(station, users));
}

void
WireServers(const NodeContainer& servers, const Ptr<Node>& gateway)
{
    PointToPointHelper wire;
    wire.SetDeviceAttribute("DataRate", StringValue("1Gbps"));
    Ipv4AddressHelper addresses("10.1.0.0", "255.255.255.0");
    for (uint32_t i = 0; i < servers.GetN(); ++i, addresses.NewNetwork())
    {
        const Ipv4InterfaceContainer link = addresses.Assign(wire.Install(gateway, servers.Get(i)));
        Ipv4StaticRoutingHelper()
            .GetStaticRouting(servers.Get(i)->GetObject<Ipv4>())
            ->SetDefaultRoute(link.GetAddress(0), 1);
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    // The radio link's default buffer of 10 KiB would drop a burst of results.
    Config::SetDefault("ns3::NrRlcUm::MaxTxBufferSize", UintegerValue(1 << 20));
    uint32_t rounds = 5;
    codededge::Options options("coded-edge-nr",
                               "Private inference over 5G."); // ns-3's DHCPv6 has one too
    options.AddCount("rounds", "rounds to run", rounds, 1, 100'000);
    options.Parse(argc, argv);

    const NodeContainer station(1);
    const NodeContainer users(2);
    const NodeContainer servers(9);
    SetPositions(station, users);

    // One carrier of 40 MHz at 3.5 GHz, in an urban micro cell with a line of sight
    OperationBandInfo band = CcBwpCreator().CreateOperationBandContiguousCc({3.5e9, 40e6, 1});
    const auto channels = CreateObject<NrChannelHelper>();
    channels->ConfigureFactories("UMi", "LOS", "ThreeGpp");
    channels->AssignChannelsToBands({band});
    const BandwidthPartInfoPtrVector bandwidthParts = CcBwpCreator::GetAllBwps({band});

    const auto nr = CreateObject<NrHelper>();
    const auto epc = CreateObject<NrPointToPointEpcHelper>();
    nr->SetEpcHelper(epc);
    const auto beamforming = CreateObject<IdealBeamformingHelper>();
    beamforming->SetBeamformingMethod(DirectPathBeamforming::GetTypeId());
    nr->SetBeamformingHelper(beamforming);
    nr->SetGnbPhyAttribute("Numerology", UintegerValue(1)); // slots of 0.5 ms
    nr->SetGnbPhyAttribute("TxPower", DoubleValue(30));
    nr->SetUePhyAttribute("TxPower", DoubleValue(23));
    const NetDeviceContainer cell = nr->InstallGnbDevice(station, bandwidthParts);
    const NetDeviceContainer phones = nr->InstallUeDevice(users, bandwidthParts);
    nr->AssignStreams(NetDeviceContainer(cell, phones), 100'000);
    InternetStackHelper().Install(NodeContainer(users, servers));
    epc->AssignUeIpv4Address(phones);
    nr->AttachToClosestGnb(phones, cell);
    WireServers(servers, epc->GetPgwNode());

    CodedEdgeHelper edge(MakePaperDesign());
    edge.SetUserRate(500e6);
    edge.SetNodeRate(50e9);
    edge.SetMeanSetup(MilliSeconds(1));
    edge.Install(users, servers, CreateObject<SocketTransport>()).Start(Seconds(0.1));
    edge.AssignStreams(0);
    const Ptr<RoundMonitor> monitor = edge.InstallMonitor();
    edge.ScheduleRounds(rounds);
    edge.StopWhenDone();

    Simulator::Run();
    monitor->Print(std::cout);
    Simulator::Destroy();
}
