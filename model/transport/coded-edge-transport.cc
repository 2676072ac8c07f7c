// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-transport.h"

#include "ns3/coded-edge-lost-nodes.h"
#include "ns3/coded-edge-node-worker.h"
#include "ns3/coded-edge-result-writer.h"
#include "ns3/coded-edge-round-recorder.h"
#include "ns3/coded-edge-server-ranker.h"
#include "ns3/coded-edge-share-seed.h"
#include "ns3/coded-edge-text.h"
#include "ns3/coded-edge-user-round.h"
#include "ns3/log.h"

#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeTransport");
NS_OBJECT_ENSURE_REGISTERED(Transport);

TypeId
Transport::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::codededge::Transport").SetParent<Object>().SetGroupName("CodedEdge");
    return tid;
}

Transport::Transport() = default;
Transport::~Transport() = default;

void
Transport::Check(const Scenario& scenario, const NodeContainer& /* nodes */) const
{
    Require(m_planner == nullptr, "a transport serves one system; create another for the second");
    if (scenario.shareSeeds)
    {
        RequireSeedGenerator();
    }
}

void
Transport::Install(const SystemContext& system,
                   std::vector<Ptr<UserApplication>> users,
                   std::vector<Ptr<EdgeApplication>> edges)
{
    m_planner = &system.planner;
    m_queue = &system.queue;
    m_recorder = &system.recorder;
    m_control = &system.control;
    m_writer = std::make_unique<ResultWriter>(system.planner.GetField(), m_edges);
    m_users = std::move(users);
    m_edges = std::move(edges);
    DoInstall();
}

void
Transport::DoInstall()
{
}

void
Transport::DoDispose()
{
    m_ranker.reset();
    m_users.clear();
    m_edges.clear();
    Object::DoDispose();
}

void
Transport::AssignStream(int64_t /* stream */)
{
}

void
Transport::SetSelector(std::shared_ptr<ServerSelector> selector, uint32_t perRound)
{
    m_ranker = std::make_unique<ServerRanker>(std::move(selector),
                                              perRound,
                                              *m_planner,
                                              *this,
                                              ListNodes(m_users),
                                              ListNodes(m_edges));
}

std::vector<uint32_t>
Transport::SelectServers(uint32_t user, uint32_t layer, uint64_t submission) const
{
    return m_ranker ? m_ranker->SelectServers(user, layer, submission)
                    : m_planner->GetLayers()[layer].defaultServers;
}

void
Transport::RecordResponses(const RoundPlan& round,
                           uint32_t user,
                           const std::vector<uint32_t>& senders)
{
    if (!m_ranker)
    {
        return;
    }
    m_properties.correlatesRounds = m_properties.correlatesRounds || m_ranker->HasReadHistory();
    for (const uint32_t server : senders)
    {
        m_ranker->GetHistory().RecordResult(round, user, server);
    }
    if (m_users[user]->GetState(round.number).HasEnough())
    {
        m_ranker->GetHistory().EndRequest(round, user, ResponseHistory::Outcome::ANSWERED);
    }
}

void
Transport::EndRequest(const RoundPlan& round, uint32_t user)
{
    using Outcome = ResponseHistory::Outcome;
    if (m_ranker)
    {
        const bool hasFailed =
            m_users[user]->IsUp() && !m_users[user]->GetState(round.number).HasEnough();
        m_ranker->GetHistory().EndRequest(round,
                                          user,
                                          hasFailed ? Outcome::FAILED : Outcome::CANCELLED);
    }
}

bool
Transport::IsUnresponsive(uint32_t /* user */, uint32_t server) const
{
    return !m_edges[server]->IsUp();
}

uint32_t
Transport::GetLoad(uint32_t /* user */, uint32_t server) const
{
    return m_edges[server]->GetWorker().GetLoad();
}

bool
Transport::IsReady(uint32_t /* user */) const
{
    return true;
}

bool
Transport::MakesProgress(const RoundPlan& /* round */, uint32_t /* user */) const
{
    return false;
}

bool
Transport::IsUnanswerable(const RoundPlan& /* round */, uint32_t /* user */) const
{
    return false;
}

ExposureCounts
Transport::GetExposure() const
{
    return {};
}

void
Transport::DeliverToEdge(uint32_t node, const Ptr<const Packet>& packet)
{
    m_edges[node]->Receive(packet);
}

void
Transport::DeliverToUser(uint32_t user, const Ptr<const Packet>& packet)
{
    m_users[user]->ReceiveFrom(packet, m_origin);
}

void
Transport::DeliverFrom(uint32_t origin, uint32_t user, const Ptr<const Packet>& packet)
{
    m_origin = origin;
    DeliverToUser(user, packet);
    m_origin = UINT32_MAX;
}

void
Transport::CloseRound(const RoundPlan& round)
{
    m_liars.erase(round.number);
}

void
Transport::RecordLiar(const RoundPlan& round, uint32_t server, uint32_t result)
{
    m_liars[round.number].insert(server);
    NS_LOG_INFO("round " << round.number << ": node " << server + 1 << " has lied");
    m_recorder->GetTraces().liarCaught(round.MakeStep(server, result));
}

LostNodes
Transport::FindLostNodes(const RoundPlan& round, const Placement& placement) const
{
    LostNodes lost;
    if (const auto liars = m_liars.find(round.number); liars != m_liars.end())
    {
        lost.lying = liars->second;
    }
    for (const uint32_t server : placement.servers)
    {
        if (m_edges[server]->IsLost(round))
        {
            lost.dead.insert(server);
        }
    }
    return lost;
}

} // namespace ns3::codededge
