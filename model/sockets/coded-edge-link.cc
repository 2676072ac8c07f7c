// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-link.h"

#include "ns3/coded-edge-text.h"
#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/ipv4.h"
#include "ns3/ipv6.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/socket.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeLink");

Link::Link(const Ptr<Node>& node, const LinkSettings& settings)
    : m_node(node),
      m_settings(settings),
      m_reader(settings.longestMessage)
{
}

void
Link::Encrypt(const Cipher& cipher, double secondsPerByte)
{
    m_cipher = cipher;
    m_cipherSecondsPerByte = secondsPerByte;
}

void
Link::LimitRate(double bitsPerSecond, Time& channelFreeTime)
{
    m_maxBitRate = bitsPerSecond;
    m_channelFreeTime = &channelFreeTime;
}

void
Link::Send(uint32_t round, const Ptr<const Packet>& message)
{
    m_backlog.push_back({round, message});
    m_lastSendTime = Simulator::Now();
    m_awaitingSince = m_awaitingSince.value_or(m_lastSendTime);
    ScheduleFlush();
}

size_t
Link::Withdraw(uint32_t round)
{
    return std::erase_if(m_backlog, [round](const Waiting& one) { return one.round == round; });
}

bool
Link::IsBusy() const
{
    return HasBacklog() || CountUnacknowledged() > 0;
}

bool
Link::HasBacklog() const
{
    return m_frame || !m_backlog.empty();
}

bool
Link::IsDelivering() const
{
    return Simulator::Now() < m_openedAt || (IsBusy() && !IsUnresponsive() && !CarriesOnlyPings());
}

bool
Link::CarriesOnlyPings() const
{
    const auto isPing = [](const Waiting& one) { return one.round == NO_ROUND; };
    return std::ranges::all_of(m_backlog, isPing) && !m_frame &&
           CountUnacknowledged() <= m_pingBytes && m_reader.CountBytes() == 0;
}

Time
Link::GetResponseDelay() const
{
    return m_awaitingSince ? Simulator::Now() - *m_awaitingSince : Time();
}

void
Link::SetRoundTrip(const Time& roundTrip)
{
    m_roundTrip = roundTrip;
    m_minRoundTrip = m_minRoundTrip.IsZero() ? roundTrip : Min(m_minRoundTrip, roundTrip);
}

Time
Link::GetResponseTimeout() const
{
    return 2 * m_settings.pollInterval + 4 * m_roundTrip;
}

bool
Link::IsUnresponsive() const
{
    return GetResponseDelay() >= GetResponseTimeout();
}

void
Link::Close()
{
    ++m_closedSessions;
    m_backlog.clear();
    m_frame = nullptr;
    m_pingBytes = 0;
    m_reader = FrameReader(m_settings.longestMessage);
    EndSession();
}

void
Link::Restart()
{
    NS_LOG_INFO("a session is lost, with " << m_backlog.size() << " messages waiting");
    Close();
    callbacks.onRestart();
}

/// A separate event lets the messages of one instant share packets.
void
Link::ScheduleFlush()
{
    if (!std::exchange(m_flushIsDue, true))
    {
        Simulator::ScheduleWithContext(m_node->GetId(), Time(), [this] {
            m_flushIsDue = false;
            Flush();
        });
    }
}

Ptr<Packet>
Link::TakeBytes(uint32_t maxSize)
{
    const auto bytes = Create<Packet>();
    while (bytes->GetSize() < maxSize && HasBacklog())
    {
        if (!m_frame)
        {
            const Ptr<const Packet> message = callbacks.onLeave(m_backlog.front().message);
            m_frame = m_cipher ? MakeFrame(*m_cipher->Seal(*message)) : MakeFrame(*message);
            const bool isPing = m_backlog.front().round == NO_ROUND;
            m_pingBytes = isPing ? m_pingBytes + m_frame->GetSize() : 0;
            m_backlog.pop_front();
        }
        const uint32_t size = std::min(m_frame->GetSize(), maxSize - bytes->GetSize());
        bytes->AddAtEnd(m_frame->CreateFragment(0, size));
        m_frame->RemoveAtStart(size);
        m_frame = m_frame->GetSize() > 0 ? m_frame : nullptr;
    }
    return bytes;
}

void
Link::Read(const Packet& bytes)
{
    if (m_reader.CountBytes() == 0)
    {
        m_firstByteTime = Simulator::Now();
    }
    m_reader.Append(bytes);
    while (const Ptr<Packet> message = m_reader.Next())
    {
        Open(message);
        m_firstByteTime = Simulator::Now();
    }
    if (m_reader.IsBroken())
    {
        if (m_cipher)
        {
            callbacks.onForgery();
        }
        Restart();
    }
}

void
Link::Open(const Ptr<const Packet>& received)
{
    if (!m_cipher && m_channelFreeTime == nullptr)
    {
        return callbacks.onMessage(received);
    }
    const Ptr<const Packet> message =
        m_cipher ? Ptr<const Packet>(m_cipher->Open(*received)) : received;
    if (!message) // its content is lost, so both ends must restart the session
    {
        callbacks.onForgery();
        return Restart();
    }
    if (m_channelFreeTime != nullptr)
    {
        *m_channelFreeTime = Max(*m_channelFreeTime, m_firstByteTime) +
                             Seconds(8.0 * received->GetSize() / m_maxBitRate);
        m_openedAt = Max(m_openedAt, *m_channelFreeTime);
    }
    const double seconds = m_cipherSecondsPerByte * received->GetSize();
    m_openedAt = Max(m_openedAt, Simulator::Now()) + Seconds(seconds);
    Simulator::Schedule(m_openedAt - Simulator::Now(), [this, message, session = m_closedSessions] {
        if (session == m_closedSessions)
        {
            callbacks.onMessage(message);
        }
    });
}

void
Link::NotifyPeerActivity()
{
    m_lastReceiveTime = Simulator::Now();
    m_awaitingSince = IsBusy() ? m_lastReceiveTime : std::nullopt;
    callbacks.onPeerActivity();
}

void
Port::SetUp(bool up)
{
    m_isUp = up;
    for (const std::unique_ptr<Link>& link : links)
    {
        link->Close();
    }
}

uint16_t
BindAnywhere(Socket& socket, bool ipv6)
{
    Address bound;
    Require((ipv6 ? socket.Bind6() : socket.Bind()) == 0 && socket.GetSockName(bound) == 0,
            "ns-3's node {} has no free port",
            socket.GetNode()->GetId());
    return ipv6 ? Inet6SocketAddress::ConvertFrom(bound).GetPort()
                : InetSocketAddress::ConvertFrom(bound).GetPort();
}

namespace
{

std::optional<Address>
FindIpv4Address(const Ptr<Node>& node)
{
    const auto ip = node->GetObject<Ipv4>();
    for (uint32_t interface = 0; ip && interface < ip->GetNInterfaces(); ++interface)
    {
        if (ip->GetNAddresses(interface) > 0 &&
            !ip->GetAddress(interface, 0).GetLocal().IsLocalhost())
        {
            return ip->GetAddress(interface, 0).GetLocal();
        }
    }
    return std::nullopt;
}

std::optional<Address>
FindIpv6Address(const Ptr<Node>& node)
{
    const auto ip = node->GetObject<Ipv6>();
    for (uint32_t interface = 0; ip && interface < ip->GetNInterfaces(); ++interface)
    {
        for (uint32_t i = 0; i < ip->GetNAddresses(interface); ++i)
        {
            if (ip->GetAddress(interface, i).GetScope() == Ipv6InterfaceAddress::GLOBAL)
            {
                return ip->GetAddress(interface, i).GetAddress();
            }
        }
    }
    return std::nullopt;
}

} // namespace

std::optional<Address>
FindIpAddress(const Ptr<Node>& node, const Ptr<Node>& peer)
{
    const auto ipv4 = FindIpv4Address(node);
    const auto ipv6 = FindIpv6Address(node);
    return ipv4 && (!ipv6 || FindIpv4Address(peer)) ? ipv4 : ipv6;
}

} // namespace ns3::codededge
