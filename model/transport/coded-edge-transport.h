// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-edge-application.h"
#include "ns3/coded-edge-scenario.h"
#include "ns3/coded-edge-signalling.h"
#include "ns3/coded-edge-user-application.h"
#include "ns3/node-container.h"
#include "ns3/nstime.h"
#include "ns3/object.h"
#include "ns3/packet.h"

#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

namespace ns3::codededge
{

class ResultWriter;
class ServerRanker;
class ServerSelector;
struct TerminationStatus;
struct LostNodes;
struct Placement;

/**
 * What carries one system's messages, and lets its users and nodes agree on what to send. The
 * applications know the network only through this. Scripts create a RadioTransport or a
 * SocketTransport, and pass it to CodedEdgeHelper::Install.
 *
 * To see, change or lose messages, derive from one of those and override DeliverToEdge or
 * DeliverToUser. For another download model, see ZeroForcingChannel.
 */
class Transport : public Object, public Signalling
{
  public:
    static TypeId GetTypeId();
    Transport();
    ~Transport() override;

    /// @cond INTERNAL
    /// @throws Error if the transport already serves a system, or this one does not suit it
    virtual void Check(const Scenario& scenario, const NodeContainer& nodes) const;
    void Install(const SystemContext& system,
                 std::vector<Ptr<UserApplication>> users,
                 std::vector<Ptr<EdgeApplication>> edges);
    virtual void AssignStream(int64_t stream);

    /// Follows Install. @param perRound 0 for the selector's default
    void SetSelector(std::shared_ptr<ServerSelector> selector, uint32_t perRound);
    /// The servers that a user selects for its part of a submission, in order.
    std::vector<uint32_t> SelectServers(uint32_t user, uint32_t layer, uint64_t submission) const;

    bool HasSelector() const
    {
        return m_ranker != nullptr;
    }

    /// What the other classes must know of a kind of network. The defaults are the ideal radio's.
    struct Properties
    {
        /// Whether all users and servers act on one RoundState. If not, a round has two for each
        /// user.
        bool hasSharedState = true;
        bool correlatesRounds = false; ///< by state that it keeps from one round to the next
        Time defaultTimeout{}; ///< for how long a round may make no progress; zero for no limit
    };

    const Properties& GetProperties() const
    {
        return m_properties;
    }

    /// Whether the user considers the server down or out of reach.
    virtual bool IsUnresponsive(uint32_t user, uint32_t server) const;
    virtual uint32_t GetLoad(uint32_t user, uint32_t server) const;

    /// Whether a user that is up may be in a round. RoundControl::OnUserChanged ends the wait.
    virtual bool IsReady(uint32_t user) const;

    /// Whether the user can still get its answer, and a link or processor is working toward it.
    virtual bool MakesProgress(const RoundPlan& round, uint32_t user) const;
    /// Whether the request can never complete, so that the default timeout need not be waited out.
    virtual bool IsUnanswerable(const RoundPlan& round, uint32_t user) const;

    const Overhead& GetOverhead() const
    {
        return m_overhead;
    }

    /// All zero on networks that have no audit.
    virtual ExposureCounts GetExposure() const;

    virtual void OpenRound(const RoundPlan& round) = 0;
    /// The user has its answer, or gives up. A selector learns of it if it has no answer.
    virtual void EndRequest(const RoundPlan& round, uint32_t user);
    /// Drops the unsent messages. The transport also ends the round at the nodes.
    virtual void CloseRound(const RoundPlan& round);

    /// Why the user has no answer. `limit` names the limit that was reached, or is empty if the
    /// round is stuck.
    virtual TerminationStatus ExplainFailure(const RoundPlan& round,
                                             uint32_t user,
                                             const std::string& limit) const = 0;
    /// @endcond

  protected:
    /// Hands a share to an edge node.
    virtual void DeliverToEdge(uint32_t node, const Ptr<const Packet>& packet);
    /// Hands a user its part of a result.
    virtual void DeliverToUser(uint32_t user, const Ptr<const Packet>& packet);

    /// @cond INTERNAL
    virtual void DoInstall();
    void DoDispose() override;

    /// DeliverToUser, with an `origin` that is passed back in Signalling::OnResultUsed.
    void DeliverFrom(uint32_t origin, uint32_t user, const Ptr<const Packet>& packet);

    template <typename Kind>
    static NodeContainer ListNodes(const std::vector<Ptr<Kind>>& applications)
    {
        NodeContainer nodes;
        for (const Ptr<Kind>& application : applications)
        {
            nodes.Add(application->GetNode());
        }
        return nodes;
    }

    /// The user has accepted a result from these servers, which a selector learns of.
    void RecordResponses(const RoundPlan& round,
                         uint32_t user,
                         const std::vector<uint32_t>& senders);

    /// A result that this server alone has sent was wrong.
    void RecordLiar(const RoundPlan& round, uint32_t server, uint32_t result);
    LostNodes FindLostNodes(const RoundPlan& round, const Placement& placement) const;

    Properties m_properties;
    Overhead m_overhead;
    const Planner* m_planner = nullptr;
    EventQueue* m_queue = nullptr;
    RoundRecorder* m_recorder = nullptr;
    RoundControl* m_control = nullptr;
    std::unique_ptr<ResultWriter> m_writer;
    std::unique_ptr<ServerRanker> m_ranker; ///< null without a selector
    std::vector<Ptr<UserApplication>> m_users;
    std::vector<Ptr<EdgeApplication>> m_edges;
    /// @endcond

  private:
    uint32_t m_origin = UINT32_MAX;
    std::map<uint32_t, std::set<uint32_t>> m_liars; ///< by round
};

} // namespace ns3::codededge
