// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-client-round.h"

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::codededge
{

/// One user's side of the protocol across rounds: it watches its links, and runs a ClientRound in
/// each of its rounds.
class SocketClient
{
  public:
    struct Callbacks
    {
        /// Makes the user's end of its link with a server.
        std::function<std::unique_ptr<Link>(uint32_t server)> connect;
        /// Hands the user's application a message from a server.
        std::function<void(uint32_t server, const Ptr<const Packet>& packet)> deliver;
        /// With a selector: adds servers to a placement in place of the lost ones, which are in
        /// order.
        std::function<
            Placement(const RoundPlan&, const Placement&, const std::vector<uint32_t>& lost)>
            addServers;
    };

    SocketClient(const UserApplication& user,
                 const RoundRecorder& recorder,
                 RoundControl& control,
                 Callbacks callbacks,
                 const Time& pollInterval,
                 std::optional<double> maxSurplus);
    SocketClient(const SocketClient&) = delete;
    SocketClient& operator=(const SocketClient&) = delete;

    /// @param first the servers that it is likely to need first, which it pings as it starts
    void SetUp(bool up, Placement first);

    /// Whether enough of those have responded since it started, or the wait has timed out.
    bool IsReady() const
    {
        return m_isReady;
    }

    void Begin(const RoundPlan& round, Signalling::Packets shares);
    void OnResultUsed(uint32_t round, ResultId result);
    void Ban(uint32_t round, uint32_t server);
    void End(uint32_t round);

    /// Null before Begin and after End.
    const ClientRound* FindRound(uint32_t round) const;
    /// Whether it delivers anything to these servers, or its policy waits for a time.
    bool IsBusy(const ClientRound& round) const;

    // What it has lately learned of a server
    bool IsUnresponsive(uint32_t server) const;
    uint32_t GetLoad(uint32_t server) const;

    std::vector<uint32_t> FindUnresponsiveServers() const;
    bool HasEverReceived() const;

  private:
    Link& GetLink(uint32_t server);
    /// Also connects the links that are new or unused.
    std::vector<Link*> GetLinks(const Placement& placement);
    void AddServers(ClientRound& exchange);
    /// Whether an open round sends the server a share.
    bool IsUsed(uint32_t server) const;
    void PingServer(uint32_t node);
    void AwaitNodes(const Time& latest);
    void OnMessage(uint32_t server, const Ptr<const Packet>& packet);
    void Poll();
    void CheckLinks();
    void ScheduleServing();
    void Serve();
    void StartWaitingExchange();

    const UserApplication& m_user;
    const RoundRecorder& m_recorder;
    RoundControl& m_control;
    Callbacks m_callbacks;
    Time m_pollInterval;
    std::optional<double> m_maxSurplus; ///< for a Prefetcher; empty if users do not prefetch
    Placement m_first;
    std::map<uint32_t, std::unique_ptr<Link>> m_links;     ///< by server, made when first needed
    std::map<uint32_t, ClientRound> m_rounds;              ///< by number
    std::map<uint32_t, std::pair<uint32_t, Time>> m_loads; ///< by server, with the time of receipt
    std::vector<uint32_t> m_unresponsive;                  ///< servers, in order
    bool m_isUp = false;
    bool m_isReady = false;
    bool m_servingIsDue = false;
    EventId m_greeting;
    EventId m_poll;
    EventId m_policyWait;
};

} // namespace ns3::codededge
