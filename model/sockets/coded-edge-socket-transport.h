// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/address.h"
#include "ns3/coded-edge-transport.h"
#include "ns3/data-rate.h"
#include "ns3/socket.h"

#include <cstdint>
#include <map>
#include <memory>
#include <string>

namespace ns3::codededge
{

class Link;

/**
 * TCP or UDP between every user and every edge node that holds a share, over whatever IPv4 or IPv6
 * network the nodes have. Every decision rests on packets that have arrived, and no one waits for a
 * node or user that is out of reach. Gamma is ignored, and copies give no speed-up. The links have
 * their own delay and overhead, so Install rejects a scenario with `rtt` or `messageOverhead`.
 * docs/networks.md introduces the protocol.
 *
 * @code
 * auto transport = CreateObject<SocketTransport>();
 * transport->SetAttribute("Protocol", StringValue("ns3::UdpSocketFactory"));
 * edge.Install(stations, servers, transport);
 * @endcode
 *
 * Its attributes are read when the first application starts.
 *
 * An interval below is one PollInterval.
 * - The first round waits until each user has reached enough nodes, but at most three intervals.
 * - A node computes a task for the g users whose share is there and who need it, in g/u of its
 *   time. It sets up again for a later user if all earlier ones were done by then.
 * - A link is unresponsive if nothing was acknowledged for two intervals plus four round trips. A
 * user then asks another holder. Once back in reach, it works off what it missed one round at a
 * time.
 * - If a node has had no packet from a user for four intervals, other users' work goes first.
 * - In a pool, a user connects as it starts to the servers that it would select, and to others when
 *   it first selects them. A server tells a user its load as that user's round begins and ends
 * there.
 * - Without a Timeout, a round ends after a time with no progress. That is 120 s, or 120 intervals
 *   if that is more, plus the larger of the deadline and an estimate of the work: 30 mean setup
 * times by eta, W times every share of a node, and decoding. Progress is a message getting through,
 * a node setting up or computing, or the user checking or decoding, while enough nodes are in
 * reach. The round ends at once if there is no progress and nodes that are needed have lied or
 * never set up.
 *
 * Every message follows a 4-byte length. Shares and results have a MessageHeader. The others have 5
 * bytes, and one or two bits for each of the node's tasks. An ASCII trace prints all headers. After
 * a forged message, a link begins anew.
 *
 * TCP's segments have SegmentSize, or half of RcvBufSize or SndBufSize if that is less. After an
 * outage, new connections are tried beside the unresponsive one, so that TCP's backoff is not
 * waited out. Each move to one doubles the wait before the next. A round trip may take 60
 * intervals.
 *
 * UDP's datagrams are cut to the sender's smallest MTU, and have a 40-byte header with a CRC.
 * Losses are repaired by selective repeat, in a congestion window of 4 to 64 segments. The timeout
 * backs off only to one interval. A node that has never answered, or not for three timeouts, gets
 * one datagram at a time.
 */
class SocketTransport : public Transport
{
  public:
    static TypeId GetTypeId();
    SocketTransport();
    ~SocketTransport() override;

    /**
     * Where users reach an edge node. Without this it is the node's first IPv4 address, or its
     * first global IPv6 address where IPv4 is lacking.
     * @param node the edge node, from 0
     * @param address an Ipv4Address or an Ipv6Address
     * @throws Error for any other kind of address
     */
    void SetEdgeAddress(uint32_t node, const Address& address);

    /// @cond INTERNAL
    /// Declares that the network has added `rtt` to its wires, so that the scenario may have it
    /// too.
    void SetWireRtt(const Time& rtt);
    void Check(const Scenario& scenario, const NodeContainer& nodes) const override;
    bool IsReady(uint32_t user) const override;
    bool IsUnresponsive(uint32_t user, uint32_t server) const override;
    uint32_t GetLoad(uint32_t user, uint32_t server) const override;
    bool MakesProgress(const RoundPlan& round, uint32_t user) const override;
    bool IsUnanswerable(const RoundPlan& round, uint32_t user) const override;
    ExposureCounts GetExposure() const override;
    void OpenRound(const RoundPlan& round) override;
    void EndRequest(const RoundPlan& round, uint32_t user) override;
    void CloseRound(const RoundPlan& round) override;
    TerminationStatus ExplainFailure(const RoundPlan& round,
                                     uint32_t user,
                                     const std::string& limit) const override;

    void OnUserUp(uint32_t user, bool up) override;
    void SendShares(const RoundPlan& round, uint32_t user, Packets shares) override;
    void OnResultUsed(const RoundPlan& round,
                      uint32_t user,
                      uint32_t result,
                      uint32_t origin) override;
    void OnResultRejected(const RoundPlan& round,
                          uint32_t user,
                          uint32_t result,
                          uint32_t origin) override;
    void OnNodeUp(uint32_t node, bool up) override;
    void OnShare(const RoundPlan& round,
                 uint32_t node,
                 uint32_t user,
                 uint32_t shareIndex,
                 bool fromAll) override;
    NextTask BeginTask(const RoundPlan& round, uint32_t node, uint32_t& users) override;
    void FinishTask(const RoundPlan& round, uint32_t node) override;
    /// @endcond

  protected:
    void DoInstall() override;
    void DoDispose() override;

  private:
    struct Impl;

    Time ComputeDefaultTimeout() const;
    /// Whether a node computes for the user's request, a message of it is in transit, or the user
    /// works.
    bool IsActive(const RoundPlan& round, uint32_t user) const;
    Impl& GetImpl();
    /// A server gets its port and its state when it is first selected.
    void AddNode(uint32_t node);
    void JoinRound(const RoundPlan& round, uint32_t server);
    void AddUser(uint32_t user);
    Address FindPort(uint32_t node);
    /// Prepares either end of a link with a server.
    void ConfigureLink(Link& link, uint32_t user, uint32_t server, bool isUsersEnd);

    TypeId m_protocol;
    uint32_t m_segmentSize = 0;
    Time m_pollInterval;
    Time m_wireRtt;
    bool m_alwaysAsk = false;
    double m_maxSurplus = 0;
    bool m_encrypts = false;
    DataRate m_cipherRate;
    std::map<uint32_t, Address> m_edgeAddresses; ///< as set by the script
    std::unique_ptr<Impl> m_impl;
};

} // namespace ns3::codededge
