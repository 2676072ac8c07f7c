// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-packet-watcher.h"

#include "ns3/ipv4.h"
#include "ns3/ipv6.h"
#include "ns3/log.h"
#include "ns3/node-list.h"
#include "ns3/node.h"

#ifdef CODED_EDGE_WITH_WIFI_PHY
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-psdu.h"
#endif

#include <algorithm>
#include <cstdint>
#include <set>
#include <string>
#include <utility>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgePacketWatcher");

void
PacketWatcher::Update()
{
    m_nodes.resize(NodeList::GetNNodes());
    for (uint32_t id = 0; id < m_nodes.size(); ++id)
    {
        const Ptr<Node> node = NodeList::GetNode(id);
        Watched& watched = m_nodes[id];
        if (watched.devices < node->GetNDevices() && !watched.hasIp)
        {
            const bool hasFour = ConnectIp<Ipv4>(node);
            watched.hasIp = ConnectIp<Ipv6>(node) || hasFour;
        }
        for (; watched.devices < node->GetNDevices(); ++watched.devices)
        {
            if (const Ptr<NetDevice> device = node->GetDevice(watched.devices);
                !ConnectDevice(device))
            {
                m_unseen = device->GetInstanceTypeId().GetName();
                NS_LOG_WARN("the packets of " << m_unseen << " cannot be seen");
            }
        }
    }
}

/// Sending counts too, as a base station puts what it receives into a tunnel of its own.
template <typename Ip>
bool
PacketWatcher::ConnectIp(const Ptr<Node>& node)
{
    const auto ip = node->GetObject<Ip>();
    const Callback<void, Ptr<const Packet>, Ptr<Ip>, uint32_t> sink(
        [self = Ptr(this), id = node->GetId()](Ptr<const Packet> packet, Ptr<Ip>, uint32_t) {
            self->listener(id, *packet);
        });
    return ip && ip->TraceConnectWithoutContext("Rx", sink) &&
           ip->TraceConnectWithoutContext("Tx", sink);
}

bool
PacketWatcher::ConnectDevice(const Ptr<NetDevice>& device)
{
    // These hand their node nothing that does not also pass its IP stack or another of its devices.
    static const std::set<std::string> COVERED{"ns3::LoopbackNetDevice",
                                               "ns3::VirtualNetDevice",
                                               "ns3::BridgeNetDevice",
                                               "ns3::MeshPointDevice",
                                               "ns3::LteUeNetDevice",
                                               "ns3::LteEnbNetDevice",
                                               "ns3::NrUeNetDevice",
                                               "ns3::NrGnbNetDevice",
                                               "ns3::codededge::RadioDevice"};
    const Callback<void, Ptr<const Packet>> sink(
        [self = Ptr(this), id = device->GetNode()->GetId()](Ptr<const Packet> packet) {
            self->listener(id, *packet);
        });
    // Other devices use the same names for traces of another signature, which would abort.
    for (TypeId type = device->GetInstanceTypeId();
         type != NetDevice::GetTypeId() && type.HasParent();
         type = type.GetParent())
    {
        const std::string name = type.GetName();
        if (COVERED.contains(name))
        {
            return true;
        }
        if (name == "ns3::PointToPointNetDevice" || name == "ns3::CsmaNetDevice")
        {
            return device->TraceConnectWithoutContext("PhyRxEnd", sink);
        }
        if (name == "ns3::WifiNetDevice")
        {
            return ConnectWifiDevice(device);
        }
    }
    return false;
}

#ifdef CODED_EDGE_WITH_WIFI_PHY

bool
PacketWatcher::ConnectWifiDevice(const Ptr<NetDevice>& device)
{
    const uint32_t id = device->GetNode()->GetId();
    const auto wifi = DynamicCast<WifiNetDevice>(device);
    return std::ranges::all_of(wifi->GetPhys(), [&](const Ptr<WifiPhy>& phy) {
        return ConnectSingleUserFrames(*phy, id) && ConnectMultiUserFrames(*phy, id);
    });
}

/// A PHY filters the frames of another BSS color, which it could decode as well as any other.
bool
PacketWatcher::ConnectSingleUserFrames(Object& phy, uint32_t node)
{
    const Callback<void, Ptr<const Packet>> onReceived(
        [self = Ptr(this), node](Ptr<const Packet> packet) { self->listener(node, *packet); });
    const Callback<void, Ptr<const Packet>, WifiPhyRxfailureReason> onDropped(
        [onReceived](Ptr<const Packet> packet, WifiPhyRxfailureReason reason) {
            if (reason == FILTERED)
            {
                onReceived(packet);
            }
        });
    return phy.TraceConnectWithoutContext("PhyRxEnd", onReceived) &&
           phy.TraceConnectWithoutContext("PhyRxDrop", onDropped);
}

/// No trace of a receiver has the parts of an OFDMA frame that are for others. So a node that reads
/// such a frame's header sees all OFDMA frames of that BSS color which are being sent.
bool
PacketWatcher::ConnectMultiUserFrames(Object& phy, uint32_t node)
{
    const Callback<void, WifiConstPsduMap, WifiTxVector, double> onSendBegin(
        [self = Ptr(this),
         &phy](const WifiConstPsduMap& psdus, const WifiTxVector& vector, double) {
            for (const auto& [station, psdu] : psdus)
            {
                if (vector.IsMu())
                {
                    self->m_multiUserFrames.emplace(
                        &phy,
                        std::pair(vector.GetBssColor(), psdu->GetPacket()));
                }
            }
        });
    const Callback<void, Ptr<const Packet>> onSendEnd(
        [self = Ptr(this), &phy](Ptr<const Packet>) { self->m_multiUserFrames.erase(&phy); });
    const Callback<void, WifiTxVector, Time> onHeader(
        [self = Ptr(this), node](const WifiTxVector& vector, const Time&) {
            for (const auto& [sender, frame] : self->m_multiUserFrames)
            {
                if (vector.IsMu() && vector.GetBssColor() == frame.first)
                {
                    self->listener(node, *frame.second);
                }
            }
        });
    return phy.TraceConnectWithoutContext("PhyTxPsduBegin", onSendBegin) &&
           phy.TraceConnectWithoutContext("PhyTxEnd", onSendEnd) &&
           phy.TraceConnectWithoutContext("PhyRxPayloadBegin", onHeader);
}

#else

bool
PacketWatcher::ConnectWifiDevice(const Ptr<NetDevice>& /* device */)
{
    return false;
}

#endif

} // namespace ns3::codededge
