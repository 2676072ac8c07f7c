// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/address.h"
#include "ns3/coded-edge-cipher.h"
#include "ns3/coded-edge-framing.h"
#include "ns3/node.h"
#include "ns3/nstime.h"
#include "ns3/socket.h"

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace ns3::codededge
{

struct LinkSettings
{
    uint32_t segmentSize;
    uint32_t longestMessage;
    Time pollInterval;
};

/**
 * One end of the messages between one user and one edge node. Within a session they arrive complete
 * and in order. A lost session loses all messages in transit, and each end is notified when it
 * detects the loss. The two ends share no state.
 */
class Link
{
  public:
    struct Callbacks
    {
        std::function<void(const Ptr<const Packet>&)> onMessage;
        /// A message begins to leave. Returns it as it is to travel.
        std::function<Ptr<const Packet>(const Ptr<const Packet>&)> onLeave;
        std::function<void()> onPeerActivity;
        std::function<void()> onRestart;
        std::function<void()> onForgery; ///< authentication failed, which ends the session
    };

    Link(const Ptr<Node>& node, const LinkSettings& settings);
    Link(const Link&) = delete;
    Link& operator=(const Link&) = delete;
    virtual ~Link() = default;

    /// The round number of a ping.
    static constexpr uint32_t NO_ROUND = 0;

    /// Encrypts all messages. Each is delivered `secondsPerByte` later for each of its bytes.
    void Encrypt(const Cipher& cipher, double secondsPerByte);

    /// Delivers received messages no faster than `bitsPerSecond`. The links that share
    /// `channelFreeTime` share that rate, and it must outlive them.
    void LimitRate(double bitsPerSecond, Time& channelFreeTime);

    void Send(uint32_t round, const Ptr<const Packet>& message);

    /// Drops the round's messages that have not begun to leave, and returns their number.
    size_t Withdraw(uint32_t round);

    /// Whether a message waits, or has not been acknowledged.
    bool IsBusy() const;
    bool HasBacklog() const;
    /// Whether it decrypts a message, or sends more than pings to a peer that responds.
    bool IsDelivering() const;

    /// Whether the peer has not responded within GetResponseTimeout.
    bool IsUnresponsive() const;

    std::optional<Time> GetLastReceiveTime() const
    {
        return m_lastReceiveTime;
    }

    Time GetLastSendTime() const
    {
        return m_lastSendTime;
    }

    /// At a user's end, the shortest round trip so far; zero before the first is measured.
    Time GetMinRoundTrip() const
    {
        return m_minRoundTrip;
    }

    /// At a user's end, about once a poll interval: connects, or retries if the peer does not
    /// respond.
    virtual void Probe()
    {
    }

    /// Ends the session without notifying the peer, as a crash does.
    void Close();

    Callbacks callbacks;

  protected:
    /// Sends what can be sent.
    virtual void Flush() = 0;
    /// The bytes that have left, and are not known to have arrived.
    virtual uint64_t CountUnacknowledged() const = 0;
    /// Releases the session. The next one begins when the user's end has something to send.
    virtual void EndSession() = 0;

    void ScheduleFlush();
    /// Removes up to `maxSize` bytes of framed messages from the backlog.
    Ptr<Packet> TakeBytes(uint32_t maxSize);
    /// The next bytes of the other end's stream. The session may end during this call.
    void Read(const Packet& bytes);
    void NotifyPeerActivity();
    void SetRoundTrip(const Time& roundTrip);
    void Restart();
    /// Whether nothing of a round waits, is unacknowledged, or has arrived in part.
    bool CarriesOnlyPings() const;
    Time GetResponseDelay() const;
    Time GetResponseTimeout() const;

    const Ptr<Node> m_node;
    const LinkSettings m_settings;

  private:
    struct Waiting
    {
        uint32_t round;
        Ptr<const Packet> message;
    };

    /// Delivers a message, after the delays of LimitRate and Encrypt.
    void Open(const Ptr<const Packet>& received);

    std::optional<Cipher> m_cipher;
    double m_cipherSecondsPerByte = 0;
    Time m_openedAt; ///< when the last received message is delivered
    double m_maxBitRate = 0;
    Time* m_channelFreeTime = nullptr; ///< null without a limit on the rate
    Time m_firstByteTime;              ///< of the message that is being received
    uint64_t m_closedSessions = 0;
    std::deque<Waiting> m_backlog;
    Ptr<Packet> m_frame;      ///< the rest of the message that has begun to leave
    uint64_t m_pingBytes = 0; ///< that have begun to leave since a round's message last did
    FrameReader m_reader;
    std::optional<Time> m_lastReceiveTime;
    std::optional<Time> m_awaitingSince;
    Time m_lastSendTime;
    Time m_roundTrip;
    Time m_minRoundTrip;
    bool m_flushIsDue = false;
};

/// An edge node's ends of its links with all users, behind one port.
class Port
{
  public:
    virtual ~Port() = default;

    /// Opens a socket on any free port, so that nothing clashes, and returns the port.
    virtual uint16_t Bind(bool ipv6) = 0;

    /// While the node is down, the port answers nothing.
    void SetUp(bool up);

    std::vector<std::unique_ptr<Link>> links; ///< by user

  protected:
    bool m_isUp = false;
};

/// Factories for the two ends of links, for one transport protocol.
struct LinkProtocol
{
    template <typename UserEnd, typename ServerPort>
    static LinkProtocol Create()
    {
        return {
            .makeUserEnd =
                [](const auto&... arguments) { return std::make_unique<UserEnd>(arguments...); },
            .makePort =
                [](const auto&... arguments) {
                    return std::make_unique<ServerPort>(arguments...);
                }};
    }

    /// `findPort` returns the socket address of the server's port.
    std::function<std::unique_ptr<Link>(Ptr<Node> node,
                                        uint32_t user,
                                        std::function<Address()> findPort,
                                        LinkSettings settings)>
        makeUserEnd;
    std::function<std::unique_ptr<Port>(Ptr<Node> node, uint32_t userCount, LinkSettings settings)>
        makePort;
};

LinkProtocol GetTcpLinks();
LinkProtocol GetUdpLinks();

/// Binds a socket to any free port, and returns that. @throws Error if there is none
uint16_t BindAnywhere(Socket& socket, bool ipv6);

/// The node's first IPv4 address, or its first global IPv6 address where it or its peer lacks IPv4.
std::optional<Address> FindIpAddress(const Ptr<Node>& node, const Ptr<Node>& peer);

} // namespace ns3::codededge
