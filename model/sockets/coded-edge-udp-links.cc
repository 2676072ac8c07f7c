// SPDX-License-Identifier: GPL-2.0-only

// A session is a SelectiveRepeat. The user counts sessions and the node its incarnations, and every
// datagram names both, so each end notices when the other has begun anew.

#include "ns3/coded-edge-link.h"
#include "ns3/coded-edge-selective-repeat.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/ipv4.h"
#include "ns3/ipv6.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/socket.h"
#include "ns3/udp-socket-factory.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeUdpLinks");

namespace
{

constexpr int ACKNOWLEDGEMENT_DELAY_MS = 20;
constexpr int SHORTEST_TIMEOUT_MS = 200;

/// After this many consecutive timeouts, an end waits for a probe or for a packet from its peer.
constexpr uint32_t MAX_TIMEOUTS = 8;

constexpr uint32_t TIMEOUTS_BEFORE_PROBING = 3;
constexpr uint32_t PROBE_BYTES = 16;

/// The longest segment that leaves the node unfragmented, whichever interface it takes.
template <typename Ip>
uint32_t
FitSegment(const Ptr<Node>& node, uint32_t size, uint32_t ipHeader)
{
    const auto ip = node->GetObject<Ip>();
    const uint32_t headers = ipHeader + 8 + DatagramHeader::SIZE;
    for (uint32_t interface = 0; interface < ip->GetNInterfaces(); ++interface)
    {
        size = std::min(size, std::max<uint32_t>(ip->GetMtu(interface), 2 * headers) - headers);
    }
    return size;
}

class UdpEnd : public Link
{
  public:
    using Link::Link;

  protected:
    void SetPeer(const Ptr<Socket>& socket, const Address& peer)
    {
        m_socket = socket;
        m_peer = peer;
        if (m_segmentSize == 0)
        {
            m_segmentSize = Inet6SocketAddress::IsMatchingType(peer)
                                ? FitSegment<Ipv6>(m_node, m_settings.segmentSize, 40)
                                : FitSegment<Ipv4>(m_node, m_settings.segmentSize, 20);
        }
    }

    /// For a datagram of the present session.
    void Absorb(const DatagramHeader& datagram)
    {
        const uint64_t sessions = m_endedSessions;
        const size_t keptBefore = m_stream.CountSegmentsKept();
        const std::vector<Ptr<Packet>> segments = m_stream.Absorb(datagram, Simulator::Now());
        SetRoundTrip(m_stream.GetRoundTrip());
        if (std::exchange(m_timeouts, 0) > 0 || m_stream.CountSegmentsKept() < keptBefore)
        {
            Simulator::Remove(m_timeout);
        }
        ScheduleFlush();
        NotifyPeerActivity();
        for (size_t i = 0; i < segments.size() && sessions == m_endedSessions; ++i)
        {
            Read(*segments[i]);
        }
    }

    void Flush() override
    {
        // A radio repeats each frame to an absent host many times, while all others wait behind it.
        // So a peer that may be absent gets one segment at a time, and new segments are short.
        const bool isProbing = !GetLastReceiveTime() || m_timeouts >= TIMEOUTS_BEFORE_PROBING;
        const auto source = [&]() -> Ptr<Packet> {
            const bool mayTake = HasBacklog() && !(isProbing && m_stream.HasUnacknowledged());
            return mayTake ? TakeBytes(isProbing ? PROBE_BYTES : m_segmentSize) : nullptr;
        };
        while (std::optional<DatagramHeader> datagram =
                   m_socket ? m_stream.Emit(Simulator::Now(), source) : std::nullopt)
        {
            Transmit(*datagram);
        }
        if (!m_stream.OwesAcknowledgement())
        {
            Simulator::Remove(m_acknowledgement);
        }
        else if (m_acknowledgement.IsExpired())
        {
            m_acknowledgement = Simulator::Schedule(MilliSeconds(ACKNOWLEDGEMENT_DELAY_MS), [this] {
                m_stream.Acknowledge();
                Flush();
            });
        }
        if (!m_stream.HasUnacknowledged())
        {
            Simulator::Remove(m_timeout);
        }
        else if (m_timeout.IsExpired() && m_timeouts < MAX_TIMEOUTS)
        {
            m_timeout = Simulator::Schedule(GetTimeout(), &UdpEnd::Expire, this);
        }
    }

    void Transmit(DatagramHeader datagram) const
    {
        datagram.user = m_user;
        datagram.session = m_session;
        datagram.incarnation = m_incarnation;
        m_socket->SendTo(datagram.ToPacket(), 0, m_peer);
    }

    void Expire()
    {
        NS_LOG_LOGIC("segments of user " << m_user + 1 << " are sent again");
        ++m_timeouts;
        m_stream.Expire(m_timeouts >= TIMEOUTS_BEFORE_PROBING);
        Flush();
    }

    uint64_t CountUnacknowledged() const override
    {
        return m_stream.CountUnacknowledged();
    }

    void EndSession() override
    {
        m_stream = {};
        m_timeouts = 0;
        ++m_endedSessions;
        Simulator::Remove(m_timeout);
        Simulator::Remove(m_acknowledgement);
    }

    Ptr<Socket> m_socket;
    uint32_t m_user = 0;
    uint32_t m_session = 0;
    uint32_t m_incarnation = 0;
    uint32_t m_timeouts = 0; ///< in a row

  private:
    /// It backs off no further than to the poll interval, so that an outage is over when it ends.
    Time GetTimeout() const
    {
        const Time measured = m_stream.GetTimeout();
        const Time first = measured.IsZero()
                               ? m_settings.pollInterval
                               : Max(measured + MilliSeconds(ACKNOWLEDGEMENT_DELAY_MS),
                                     MilliSeconds(SHORTEST_TIMEOUT_MS));
        return Min(first * (int64_t{1} << m_timeouts), Max(first, m_settings.pollInterval));
    }

    SelectiveRepeat m_stream;
    Address m_peer;
    uint32_t m_segmentSize = 0;
    uint64_t m_endedSessions = 0;
    EventId m_timeout;
    EventId m_acknowledgement;
};

class UdpUserEnd final : public UdpEnd
{
  public:
    UdpUserEnd(const Ptr<Node>& node,
               uint32_t user,
               std::function<Address()> findPort,
               const LinkSettings& settings)
        : UdpEnd(node, settings),
          m_findPort(std::move(findPort))
    {
        m_user = user;
        m_session = 1;
    }

    void Probe() override
    {
        if (!m_socket)
        {
            const Address port = m_findPort();
            SetPeer(Socket::CreateSocket(m_node, UdpSocketFactory::GetTypeId()), port);
            BindAnywhere(*m_socket, Inet6SocketAddress::IsMatchingType(port));
            m_socket->SetRecvCallback(MakeCallback(&UdpUserEnd::OnReadable, this));
            ScheduleFlush();
        }
        else if (m_timeouts >= MAX_TIMEOUTS && Simulator::Now() >= m_nextProbe)
        {
            m_nextProbe = Simulator::Now() + m_settings.pollInterval / 2;
            Expire();
        }
    }

  private:
    void OnReadable(Ptr<Socket> socket)
    {
        while (const Ptr<Packet> packet = socket->Recv())
        {
            const std::optional<DatagramHeader> datagram = DatagramHeader::Read(*packet);
            if (!datagram || datagram->user != m_user || datagram->session != m_session ||
                datagram->incarnation < std::max(m_incarnation, 1U))
            {
                continue;
            }
            if (m_incarnation != 0 && datagram->incarnation > m_incarnation)
            {
                NS_LOG_INFO("user " << m_user + 1 << " learns that a node has lost its state");
                Restart();
                continue;
            }
            m_incarnation = datagram->incarnation;
            Absorb(*datagram);
        }
    }

    void EndSession() override
    {
        UdpEnd::EndSession();
        ++m_session;
        m_incarnation = 0;
    }

    std::function<Address()> m_findPort;
    Time m_nextProbe;
};

class UdpNodeEnd final : public UdpEnd
{
  public:
    UdpNodeEnd(const Ptr<Node>& node, uint32_t user, const LinkSettings& settings)
        : UdpEnd(node, settings)
    {
        m_user = user;
        m_incarnation = 1;
    }

    void Receive(const DatagramHeader& datagram, const Ptr<Socket>& socket, const Address& from)
    {
        if (datagram.session < m_session)
        {
            return;
        }
        if (datagram.session > m_session)
        {
            Restart();
            m_session = datagram.session;
        }
        SetPeer(socket, from);
        if (datagram.incarnation != 0 && datagram.incarnation != m_incarnation)
        {
            return Transmit({});
        }
        const uint32_t incarnation = m_incarnation;
        Absorb(datagram);
        // The cipher rejects a message that the node had opened before it failed. Without this
        // reply, a user who has had no acknowledgement would retransmit it forever.
        if (m_incarnation != incarnation)
        {
            Transmit({});
        }
    }

  private:
    void EndSession() override
    {
        UdpEnd::EndSession();
        ++m_incarnation;
    }
};

class UdpPort final : public Port
{
  public:
    UdpPort(const Ptr<Node>& node, uint32_t users, const LinkSettings& settings)
        : m_node(node)
    {
        for (uint32_t user = 0; user < users; ++user)
        {
            links.push_back(std::make_unique<UdpNodeEnd>(node, user, settings));
        }
    }

    uint16_t Bind(bool ipv6) override
    {
        m_socket = Socket::CreateSocket(m_node, UdpSocketFactory::GetTypeId());
        m_socket->SetRecvCallback(MakeCallback(&UdpPort::OnReadable, this));
        return BindAnywhere(*m_socket, ipv6);
    }

  private:
    void OnReadable(Ptr<Socket> socket)
    {
        Address from;
        while (const Ptr<Packet> packet = socket->RecvFrom(from))
        {
            if (const std::optional<DatagramHeader> datagram = DatagramHeader::Read(*packet);
                m_isUp && datagram && datagram->user < links.size())
            {
                static_cast<UdpNodeEnd&>(*links[datagram->user]).Receive(*datagram, socket, from);
            }
        }
    }

    Ptr<Node> m_node;
    Ptr<Socket> m_socket;
};

} // namespace

LinkProtocol
GetUdpLinks()
{
    return LinkProtocol::Create<UdpUserEnd, UdpPort>();
}

} // namespace ns3::codededge
