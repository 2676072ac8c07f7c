// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-control-header.h"
#include "ns3/coded-edge-link.h"
#include "ns3/coded-edge-prefetcher.h"
#include "ns3/coded-edge-round-recorder.h"
#include "ns3/coded-edge-round-state.h"
#include "ns3/coded-edge-signalling.h"
#include "ns3/coded-edge-user-application.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace ns3::codededge
{

/**
 * One user's side of the protocol in one round: what it has received from and sent to each node. It
 * keeps a local RoundState, from which its policy requests the results that nodes have announced.
 * A Prefetcher may request others before they are finished.
 */
class ClientRound
{
  public:
    /// @param links one for each of the round's servers, which must outlive this
    /// @param maxSurplus for the Prefetcher; empty for none
    ClientRound(const RoundPlan& round,
                const RoundRecorder& recorder,
                const UserApplication& user,
                const std::vector<Link*>& links,
                Signalling::Packets shares,
                std::optional<double> maxSurplus);

    const RoundPlan& GetRound() const
    {
        return *m_round;
    }

    /// The round's servers, and those that this user has added.
    const Placement& GetPlacement() const
    {
        return m_placement;
    }

    /// Goes on with more servers. @param links one for each of them all
    void AddServers(Placement placement, const std::vector<Link*>& links);
    /// The servers that are unresponsive or have lied, in ascending order.
    std::vector<uint32_t> ListLost() const;

    /// Sends all shares.
    void Start();
    /// Tells the nodes that nothing more is needed.
    void Finish();

    bool HasStarted() const
    {
        return m_hasStarted;
    }

    bool HasFinished() const
    {
        return m_hasFinished;
    }

    /// A message has arrived from the server. Without `control` it is a result, valid or not.
    void OnMessage(uint32_t server, const std::optional<ControlHeader>& control);
    void OnResultUsed(ResultId result);
    /// The server has lied, and has no further part in this round.
    void Ban(uint32_t server);
    /// The session with the server is lost, and perhaps all that the server had.
    void OnRestart(uint32_t server);
    /// @param unresponsive the servers that are out of reach, in order
    void SetUnresponsive(const std::vector<uint32_t>& unresponsive);

    /// Whether the other servers do not suffice.
    bool IsStalled() const
    {
        return m_isStalled;
    }

    /// Asks the policy, and sends the feedback that is due.
    /// @return the round's time at which the policy is to be asked again, or INFINITE_TIME
    double Serve();

    // For the SocketClient
    bool catchesUp = false; ///< it was started after a stall
    bool isReportedStalled = false;

  private:
    struct Peer
    {
        Link* link = nullptr;
        std::vector<bool> finished;     ///< by task
        std::vector<bool> requested;    ///< by task
        std::vector<bool> lastFeedback; ///< the flags of the last feedback
        size_t queued = 0;              ///< messages in this session
        bool isSetUp = false;
        /// Feedback is sent only in reply, so a node that is still setting up costs no packets.
        bool needsFeedback = false;
        bool isUnresponsive = false;
        bool isDismissed = false;

        bool IsLost() const
        {
            return isUnresponsive || isDismissed;
        }
    };

    // Below, `node` is an index into the placement's servers.
    void Send(uint32_t node, const Ptr<const Packet>& message);
    void ResetPeer(uint32_t node);
    void SendShares(uint32_t node);
    void SendFeedback(uint32_t node);
    void SendDone(uint32_t node);
    void AddCopies(uint32_t node);
    void DropCopies(uint32_t node);
    void SettleRequestedCopies();
    void RequestResults();
    /// The shortest round trip to any server, in normalized time; 0 if none is measured.
    double GetMinRoundTrip() const;
    Prefetcher::TaskLists ListUnfinishedTasks() const;
    void RequestTasks(const Prefetcher::TaskLists& tasks);
    void QueueFeedbackForAll();

    std::shared_ptr<const RoundPlan> m_round;
    Placement m_placement;
    const UserApplication& m_user;
    const RoundRecorder& m_recorder;
    Signalling::Packets m_shares;
    std::vector<Peer> m_peers;           ///< by node
    std::unique_ptr<RoundState> m_state; ///< null before Start and after Finish
    std::optional<Prefetcher> m_prefetcher;
    bool m_isStalled = false;
    bool m_hasStarted = false;
    bool m_hasFinished = false;
    bool m_hasLostCopies = false; ///< after a halt, which makes the nodes resume
};

} // namespace ns3::codededge
