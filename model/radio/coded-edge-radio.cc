// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-radio.h"

#include "ns3/coded-edge-error.h"
#include "ns3/coded-edge-event-queue.h"
#include "ns3/coded-edge-text.h"
#include "ns3/mac48-address.h"
#include "ns3/packet.h"

#include <cstddef>
#include <cstdint>
#include <utility>

namespace ns3::codededge
{

NS_OBJECT_ENSURE_REGISTERED(RadioChannel);

TypeId
RadioChannel::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::codededge::RadioChannel").SetParent<Channel>().SetGroupName("CodedEdge");
    return tid;
}

std::size_t
RadioChannel::GetNDevices() const
{
    return m_devices.size();
}

Ptr<NetDevice>
RadioChannel::GetDevice(std::size_t i) const
{
    return m_devices.at(i);
}

void
RadioChannel::Check() const
{
    Require(m_queue == nullptr, "a channel serves one system; create another for the second");
}

void
RadioChannel::Install(EventQueue& queue,
                      const NodeContainer& senders,
                      const NodeContainer& receivers,
                      Callbacks callbacks)
{
    m_queue = &queue;
    m_callbacks = std::move(callbacks);
    m_senders = senders.GetN();
    const NodeContainer stations(senders, receivers);
    for (uint32_t station = 0; station < stations.GetN(); ++station)
    {
        m_devices.push_back(CreateObject<RadioDevice>());
        m_devices.back()->channel = this;
        m_devices.back()->SetAddress(Mac48Address::Allocate());
        stations.Get(station)->AddDevice(m_devices.back());
        if (station >= m_senders)
        {
            m_receiverIds.push_back(stations.Get(station)->GetId());
        }
    }
}

void
RadioChannel::DoDispose()
{
    m_devices.clear();
    Channel::DoDispose();
}

Ptr<Node>
RadioChannel::GetSenderNode(uint32_t sender) const
{
    return m_devices.at(sender)->GetNode();
}

Ptr<Node>
RadioChannel::GetReceiverNode(uint32_t receiver) const
{
    return m_devices.at(m_senders + receiver)->GetNode();
}

double
RadioChannel::GetTau() const
{
    return m_queue->GetTau();
}

void
RadioChannel::NotifyQueued(uint32_t sender, const Ptr<const Packet>& packet) const
{
    if (const auto& trace = m_devices[sender]->txTrace; !trace.IsEmpty())
    {
        trace(packet);
    }
}

void
RadioChannel::NotifyReceived(uint32_t receiver, const Ptr<const Packet>& packet) const
{
    if (const auto& trace = m_devices[m_senders + receiver]->rxTrace; !trace.IsEmpty())
    {
        trace(packet);
    }
}

NS_OBJECT_ENSURE_REGISTERED(RadioDevice);

TypeId
RadioDevice::GetTypeId()
{
    static const TypeId tid = TypeId("ns3::codededge::RadioDevice")
                                  .SetParent<NetDevice>()
                                  .SetGroupName("CodedEdge")
                                  .AddConstructor<RadioDevice>()
                                  .AddTraceSource("Tx",
                                                  "A message was queued for the channel.",
                                                  MakeTraceSourceAccessor(&RadioDevice::txTrace),
                                                  "ns3::Packet::TracedCallback")
                                  .AddTraceSource("Rx",
                                                  "A message arrived.",
                                                  MakeTraceSourceAccessor(&RadioDevice::rxTrace),
                                                  "ns3::Packet::TracedCallback");
    return tid;
}

bool
RadioDevice::Send(Ptr<Packet> packet, const Address& dest, uint16_t protocolNumber)
{
    return SendFrom(packet, m_address, dest, protocolNumber);
}

bool
RadioDevice::SendFrom(Ptr<Packet> /* packet */,
                      const Address& /* source */,
                      const Address& /* dest */,
                      uint16_t /* protocolNumber */)
{
    throw Error("a RadioDevice carries only its system's shares and results; give other traffic a "
                "device of its own, and assign this one no IP address");
}

Ptr<Channel>
RadioDevice::GetChannel() const
{
    return channel;
}

Address
RadioDevice::GetAddress() const
{
    return m_address;
}

Address
RadioDevice::GetBroadcast() const
{
    return Mac48Address::GetBroadcast();
}

Address
RadioDevice::GetMulticast(Ipv4Address group) const
{
    return Mac48Address::GetMulticast(group);
}

Address
RadioDevice::GetMulticast(Ipv6Address group) const
{
    return Mac48Address::GetMulticast(group);
}

Ptr<Node>
RadioDevice::GetNode() const
{
    return m_node;
}

void
RadioDevice::SetNode(Ptr<Node> node)
{
    m_node = node;
}

void
RadioDevice::DoDispose()
{
    channel = nullptr;
    m_node = nullptr;
    NetDevice::DoDispose();
}

} // namespace ns3::codededge
