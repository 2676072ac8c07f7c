// SPDX-License-Identifier: GPL-2.0-only

#ifdef CODED_EDGE_WITH_LTE

#include "ns3/coded-edge-ip-networks.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/lte-enb-net-device.h"
#include "ns3/lte-enb-rrc.h"
#include "ns3/lte-helper.h"
#include "ns3/point-to-point-epc-helper.h"

#include <algorithm>
#include <cstdint>

namespace ns3::codededge
{

void
BuildLte(Network& network)
{
    PrepareCell(network);
    SetNetworkDefault("ns3::LteRlcUm::MaxTxBufferSize", "16777216");
    SetNetworkDefault("ns3::LteEnbNetDevice::DlBandwidth", "50");
    SetNetworkDefault("ns3::LteEnbNetDevice::UlBandwidth", "50");
    const auto lte = CreateObject<LteHelper>();
    const auto epc = CreateObject<PointToPointEpcHelper>();
    lte->SetEpcHelper(epc);
    const auto station = CreateObject<Node>();
    PositionAround(station, network.users, 100);
    NetDeviceContainer devices = lte->InstallEnbDevice(station);

    // Each user takes one sounding slot, and a user whose random access is retried takes several.
    const Ptr<LteEnbRrc> rrc = devices.Get(0)->GetObject<LteEnbNetDevice>()->GetRrc();
    for (const uint32_t slots : {80, 160, 320})
    {
        if (rrc->GetSrsPeriodicity() < std::min(slots, 3 * network.users.GetN()))
        {
            rrc->SetSrsPeriodicity(slots);
        }
    }

    const NetDeviceContainer phones = lte->InstallUeDevice(network.users);
    InternetStackHelper().Install(network.users);
    epc->AssignUeIpv4Address(phones);
    for (uint32_t user = 0; user < network.users.GetN(); ++user)
    {
        SetDefaultRoute(network.users.Get(user), epc->GetUeDefaultGatewayAddress());
    }
    lte->Attach(phones, devices.Get(0));
    WireEdges(network, epc->GetPgwNode());

    devices.Add(phones);
    lte->AssignStreams(devices, NETWORK_STREAMS);
    network.startTime = Seconds(0.3);
    network.helpers = {lte, epc};
    network.hiddenTypes.insert(
        network.hiddenTypes.end(),
        {"ns3::LteAmc", "ns3::IsotropicAntennaModel", "ns3::LteFfrAlgorithm"});
}

} // namespace ns3::codededge

#endif
