// SPDX-License-Identifier: GPL-2.0-only

// A session is a TCP connection, which the user opens and greets with its index and a count.

#include "ns3/coded-edge-link.h"
#include "ns3/coded-edge-text.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/tcp-socket-base.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <array>
#include <boost/endian/conversion.hpp>
#include <cstdint>
#include <deque>
#include <functional>
#include <iterator>
#include <map>
#include <memory>
#include <utility>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeTcpLinks");

namespace
{

constexpr uint32_t GREETING = 8;
constexpr uint32_t SMALLEST_BUFFER = 64;

/// For how many poll intervals a handshake may take. Further ones begin meanwhile.
constexpr int HANDSHAKE_POLLS = 60;

/// ns-3's Close sends all that is buffered first, and then a FIN for ever. Its abort is protected.
struct Aborter : TcpSocketBase
{
    static void Abort(TcpSocketBase& socket)
    {
        (socket.*&Aborter::CloseAndNotify)();
    }
};

void
ClearCallbacks(Socket& socket)
{
    socket.SetConnectCallback({}, {});
    socket.SetCloseCallbacks({}, {});
    socket.SetRecvCallback({});
    socket.SetSendCallback({});
}

/// TCP may be on the stack, and may have events of this instant that point to the socket.
void
Abort(const Ptr<Socket>& socket)
{
    Simulator::ScheduleNow([socket] {
        ClearCallbacks(*socket);
        Aborter::Abort(*DynamicCast<TcpSocketBase>(socket));
        Simulator::ScheduleNow([socket] {});
    });
}

Ptr<Socket>
CreateSocket(const Ptr<Node>& node, const LinkSettings& settings)
{
    Ptr<Socket> socket = Socket::CreateSocket(node, TcpSocketFactory::GetTypeId());
    // TCP would wait for ever for a window that holds a whole segment.
    uint64_t segmentSize = settings.segmentSize;
    for (const char* name : {"RcvBufSize", "SndBufSize"})
    {
        UintegerValue buffer;
        socket->GetAttribute(name, buffer);
        Require(buffer.Get() >= SMALLEST_BUFFER,
                "ns3::TcpSocket::{} must be at least {} bytes, to hold a segment",
                name,
                SMALLEST_BUFFER);
        segmentSize = std::min(segmentSize, buffer.Get() / 2);
    }
    socket->SetAttribute("SegmentSize", UintegerValue(segmentSize));
    socket->SetAttribute("ConnTimeout", TimeValue(HANDSHAKE_POLLS * settings.pollInterval));
    socket->SetAttribute("ConnCount", UintegerValue(1));
    return socket;
}

class TcpEnd : public Link
{
  public:
    using Link::Link;

    ~TcpEnd() override
    {
        if (m_socket)
        {
            ClearCallbacks(*m_socket);
        }
    }

    /// Takes a connection in place of any earlier one.
    void Adopt(const Ptr<Socket>& socket)
    {
        if (m_socket)
        {
            Restart();
        }
        m_socket = socket;
        UintegerValue buffer;
        socket->GetAttribute("SndBufSize", buffer);
        m_bufferSize = buffer.Get();
        m_room = socket->GetTxAvailable();
        socket->SetRecvCallback(MakeCallback(&TcpEnd::OnReadable, this));
        socket->SetSendCallback(MakeCallback(&TcpEnd::OnWritable, this));
        socket->SetCloseCallbacks(MakeCallback(&TcpEnd::OnBroken, this),
                                  MakeCallback(&TcpEnd::OnBroken, this));
        NotifyPeerActivity();
        ScheduleFlush();
        OnReadable(socket);
    }

    uint32_t session = 0;

  protected:
    void Flush() override
    {
        if (m_socket && HasBacklog() && m_socket->GetTxAvailable() > 0 &&
            m_socket->Send(TakeBytes(m_socket->GetTxAvailable())) < 0)
        {
            Restart();
        }
        m_room = m_socket ? m_socket->GetTxAvailable() : 0;
    }

    uint64_t CountUnacknowledged() const override
    {
        return m_socket ? m_bufferSize - m_socket->GetTxAvailable() : 0;
    }

    void EndSession() override
    {
        if (m_socket)
        {
            Abort(std::exchange(m_socket, nullptr));
        }
    }

    Ptr<Socket> m_socket;

  private:
    void OnReadable(Ptr<Socket> socket)
    {
        while (socket == m_socket && socket->GetRxAvailable() > 0)
        {
            NotifyPeerActivity();
            Read(*socket->Recv());
        }
    }

    /// Room in the buffer grows only by acknowledgements.
    void OnWritable(Ptr<Socket> socket, uint32_t available)
    {
        if (socket == m_socket && std::exchange(m_room, available) < available)
        {
            NotifyPeerActivity();
            ScheduleFlush();
        }
    }

    void OnBroken(Ptr<Socket> socket)
    {
        if (socket == m_socket)
        {
            NS_LOG_INFO("a connection broke");
            Restart();
        }
    }

    uint64_t m_bufferSize = 0;
    uint32_t m_room = 0;
};

/**
 * After an outage, TCP may back off for a minute. So this end opens new connections alongside an
 * unresponsive one, and moves to the first that comes up.
 */
class TcpUserEnd final : public TcpEnd
{
  public:
    TcpUserEnd(const Ptr<Node>& node,
               uint32_t user,
               std::function<Address()> findPort,
               const LinkSettings& settings)
        : TcpEnd(node, settings),
          m_user(user),
          m_findPort(std::move(findPort))
    {
    }

    ~TcpUserEnd() override
    {
        for (const Attempt& attempt : m_attempts)
        {
            ClearCallbacks(*attempt.socket);
        }
    }

    void Probe() override
    {
        // A move loses the messages under way, so a path that is merely slow gets ever more time.
        const double timeout = GetResponseTimeout().GetSeconds() * (1 << std::min(m_moves, 16U));
        const double responseDelay = GetResponseDelay().GetSeconds();
        m_needsReconnect = m_needsReconnect || responseDelay >= 2 * timeout;
        if (m_socket && !m_needsReconnect && responseDelay < timeout)
        {
            // On a long path some ping is always under way, so the link is never quite idle.
            m_moves = CarriesOnlyPings() ? 0 : m_moves;
            return;
        }
        if (Simulator::Now() >= m_nextAttempt)
        {
            BeginAttempt();
        }
    }

  private:
    struct Attempt
    {
        Ptr<Socket> socket;
        Time start;
    };

    void BeginAttempt()
    {
        const Address port = m_findPort();
        const Ptr<Socket> socket = CreateSocket(m_node, m_settings);
        BindAnywhere(*socket, Inet6SocketAddress::IsMatchingType(port));
        socket->SetConnectCallback(MakeCallback(&TcpUserEnd::OnConnected, this), {});
        const Time now = Simulator::Now();
        while (!m_attempts.empty() &&
               now - m_attempts.front().start > HANDSHAKE_POLLS * m_settings.pollInterval)
        {
            Abort(m_attempts.front().socket);
            m_attempts.pop_front();
        }
        m_attempts.push_back({socket, now});
        m_nextAttempt = now + m_settings.pollInterval * std::min<int64_t>(++m_tries / 4, 2);
        m_nextAttempt += m_settings.pollInterval / 2;
        socket->Connect(port);
    }

    void OnConnected(Ptr<Socket> socket)
    {
        const auto attempt =
            std::ranges::find_if(m_attempts, [&](auto& other) { return other.socket == socket; });
        if (attempt == m_attempts.end())
        {
            return;
        }
        const bool isNeeded = !m_socket || m_needsReconnect || IsUnresponsive();
        if (isNeeded)
        {
            SetRoundTrip(Simulator::Now() - attempt->start);
            m_attempts.erase(attempt);
        }
        EndAttempts();
        if (!isNeeded)
        {
            return;
        }
        NS_LOG_INFO("user " << m_user + 1 << (m_socket ? " moves to a new" : " has a")
                            << " connection");
        m_moves += m_socket ? 1 : 0;
        std::array<uint8_t, GREETING> greeting{};
        boost::endian::store_big_u32(greeting.data(), m_user);
        boost::endian::store_big_u32(greeting.data() + 4, ++session);
        socket->Send(greeting.data(), GREETING, 0);
        socket->TraceConnectWithoutContext("RTT", MakeCallback(&TcpUserEnd::OnRoundTrip, this));
        Adopt(socket);
    }

    void OnRoundTrip(Time /* before */, Time now) // NOLINT(performance-unnecessary-value-param)
    {
        SetRoundTrip(now);
    }

    void EndAttempts()
    {
        for (const Attempt& attempt : std::exchange(m_attempts, {}))
        {
            Abort(attempt.socket);
        }
        m_tries = 0;
        m_needsReconnect = false;
    }

    void EndSession() override
    {
        EndAttempts();
        TcpEnd::EndSession();
    }

    uint32_t m_user;
    std::function<Address()> m_findPort;
    std::deque<Attempt> m_attempts;
    Time m_nextAttempt;
    int64_t m_tries = 0;
    uint32_t m_moves = 0;
    bool m_needsReconnect = false; ///< the server's TCP has backed off too
};

class TcpPort final : public Port
{
  public:
    TcpPort(const Ptr<Node>& node, uint32_t users, const LinkSettings& settings)
        : m_node(node),
          m_settings(settings)
    {
        std::generate_n(std::back_inserter(links), users, [&] {
            return std::make_unique<TcpEnd>(node, settings);
        });
    }

    uint16_t Bind(bool ipv6) override
    {
        m_listener = CreateSocket(m_node, m_settings);
        const uint16_t port = BindAnywhere(*m_listener, ipv6);
        m_listener->Listen();
        m_listener->SetAcceptCallback(MakeCallback(&TcpPort::OnRequest, this),
                                      MakeCallback(&TcpPort::OnAccept, this));
        return port;
    }

  private:
    bool OnRequest(Ptr<Socket> /* socket */, const Address& /* from */)
    {
        return m_isUp;
    }

    /// A user that has abandoned the connection says nothing, so the wait for a greeting must end.
    void OnAccept(Ptr<Socket> socket, const Address& /* from */)
    {
        m_ungreeted[socket] =
            Simulator::Schedule(HANDSHAKE_POLLS * m_settings.pollInterval, [this, socket] {
                m_ungreeted.erase(socket);
                Abort(socket);
            });
        socket->SetRecvCallback(MakeCallback(&TcpPort::OnGreeting, this));
    }

    void OnGreeting(Ptr<Socket> socket)
    {
        // The callback that runs must not be replaced, so the rest is a separate event.
        std::array<uint8_t, GREETING> greeting{};
        const auto waiting = m_ungreeted.find(socket);
        if (socket->GetRxAvailable() < GREETING || waiting == m_ungreeted.end())
        {
            return;
        }
        socket->Recv(greeting.data(), GREETING, 0);
        Simulator::Remove(waiting->second);
        m_ungreeted.erase(waiting);
        Simulator::ScheduleNow([this, socket, greeting] {
            Assign(socket,
                   boost::endian::load_big_u32(greeting.data()),
                   boost::endian::load_big_u32(greeting.data() + 4));
        });
    }

    void Assign(const Ptr<Socket>& socket, uint32_t user, uint32_t session)
    {
        auto* end = user < links.size() ? static_cast<TcpEnd*>(links[user].get()) : nullptr;
        if (!m_isUp || end == nullptr || session <= end->session)
        {
            socket->SetRecvCallback({});
            return Abort(socket);
        }
        end->session = session;
        end->Adopt(socket);
    }

    Ptr<Node> m_node;
    LinkSettings m_settings;
    Ptr<Socket> m_listener;
    std::map<Ptr<Socket>, EventId> m_ungreeted;
};

} // namespace

LinkProtocol
GetTcpLinks()
{
    return LinkProtocol::Create<TcpUserEnd, TcpPort>();
}

} // namespace ns3::codededge
