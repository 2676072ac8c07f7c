// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-radio-round.h"

#include "ns3/coded-edge-lost-nodes.h"
#include "ns3/coded-edge-node-worker.h"
#include "ns3/log.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeRadioRound");

namespace
{

// Special values of m_awaited, which otherwise holds an index into the node's list of shares.
constexpr uint32_t ANY_SHARE = UINT32_MAX;
constexpr uint32_t NO_SHARE = UINT32_MAX - 1;

} // namespace

RadioRound::RadioRound(const std::vector<Ptr<EdgeApplication>>& edges)
    : m_edges(edges)
{
}

void
RadioRound::Begin(const RoundPlan& round)
{
    if (!m_round || m_round->coding != round.coding)
    {
        m_state = std::make_unique<RoundState>(round.code, *round.coding->policy);
    }
    m_round = round.shared_from_this();
    m_state->Reset();
    for (uint32_t node = 0; node < round.servers.size(); ++node)
    {
        for (uint32_t shareIndex = 0; shareIndex < round.code.GetNodes()[node].shares.size();
             ++shareIndex)
        {
            m_state->SetArrival(node, shareIndex, INFINITE_TIME);
        }
    }
    m_awaited.assign(round.servers.size(), ANY_SHARE);
    m_senders.clear();
    m_unreachable.clear();
    arrivals.clear();
    shares.assign(round.users.size(), {});
    unshared = round.users.size();
    isUploading = true;
    hasChanged = false;
}

NodeWorker&
RadioRound::GetWorker(uint32_t node) const
{
    return m_edges[m_round->servers[node]]->GetWorker();
}

void
RadioRound::AddShare(uint32_t server, uint32_t shareIndex)
{
    const uint32_t node = m_round->FindNode(server);
    m_state->SetArrival(node, shareIndex, m_state->GetTime());
    if (m_awaited[node] == ANY_SHARE || m_awaited[node] == shareIndex)
    {
        m_awaited[node] = NO_SHARE;
        GetWorker(node).Wake(m_round->number);
    }
}

NextTask
RadioRound::BeginTask(uint32_t server)
{
    const uint32_t node = m_round->FindNode(server);
    const NextTask next = m_state->BeginTask(node);
    if (next.kind == NextTask::AWAIT_SHARE)
    {
        m_awaited[node] = m_round->code.GetNodes()[node].tasks[next.task].shareIndex;
    }
    return next;
}

void
RadioRound::RemoveServer(uint32_t server)
{
    if (const uint32_t node = m_round->FindNode(server); node < m_awaited.size())
    {
        m_state->RemoveNode(node);
        m_awaited[node] = NO_SHARE;
    }
}

void
RadioRound::LoseServers(const std::vector<uint32_t>& servers)
{
    for (const uint32_t server : servers)
    {
        NS_LOG_INFO("round " << m_round->number << ": node " << server + 1 << " is out of reach");
        m_unreachable.push_back(server);
        RemoveServer(server);
        m_edges[server]->GetWorker().Abort(m_round->number);
    }
}

void
RadioRound::Halt()
{
    for (uint32_t node = 0; node < m_awaited.size(); ++node)
    {
        GetWorker(node).Abort(m_round->number);
    }
}

const std::vector<uint32_t>&
RadioRound::Send(ResultId result)
{
    for (uint32_t& sender : m_senders.emplace_back(m_state->GetSenders(result)))
    {
        sender = m_round->servers[sender];
    }
    return m_senders.back();
}

uint32_t
RadioRound::CountSent() const
{
    return static_cast<uint32_t>(m_senders.size());
}

std::vector<uint32_t>
RadioRound::GetSenders(uint32_t transmission) const
{
    return transmission < m_senders.size() ? m_senders[transmission] : std::vector<uint32_t>();
}

std::vector<uint32_t>
RadioRound::Reject(uint32_t transmission, ResultId result)
{
    std::vector<uint32_t> senders = GetSenders(transmission);
    if (senders.empty())
    {
        return {};
    }
    m_senders[transmission].clear();
    m_state->Reopen(result);
    NS_LOG_INFO("round " << m_round->number << " needs " << m_round->NameResult(result)
                         << " again");
    if (senders.size() > 1)
    {
        m_state->Distrust(result);
    }
    else
    {
        m_state->RemoveNode(m_round->FindNode(senders.front()));
        m_edges[senders.front()]->GetWorker().Abort(m_round->number);
    }
    WakeThoseWithWork();
    return senders;
}

void
RadioRound::LoseResult(ResultId result, const std::vector<uint32_t>& servers)
{
    m_state->Reopen(result);
    LoseServers(servers);
    if (servers.empty())
    {
        m_state->Distrust(result);
    }
    else
    {
        m_state->Resume();
    }
    WakeThoseWithWork();
}

void
RadioRound::WakeThoseWithWork()
{
    for (uint32_t node = 0; node < m_awaited.size() && m_state->MayCompute(); ++node)
    {
        if (m_awaited[node] != ANY_SHARE && m_state->FindOpenTask(node) != RoundState::NO_TASK)
        {
            GetWorker(node).Wake(m_round->number);
        }
    }
}

bool
RadioRound::IsWorking() const
{
    return std::ranges::any_of(m_round->servers, [this](uint32_t server) {
        return m_edges[server]->GetWorker().IsWorking(m_round->number);
    });
}

TerminationStatus
RadioRound::ExplainFailure(const std::string& limit, LostNodes lost) const
{
    lost.unreachable.insert(m_unreachable.begin(), m_unreachable.end());
    if (!limit.empty())
    {
        return {RoundOutcome::TIMED_OUT, lost.AddTo(limit + " passed")};
    }
    const bool wasComplete = m_state->IsComplete();
    if (!wasComplete && m_round->coding->hasCustomPolicy && lost.AreDispensable(*m_round))
    {
        return {RoundOutcome::GIVEN_UP, lost.AddTo("the policy sent too few results")};
    }
    if (wasComplete || lost.IsEmpty())
    {
        return {RoundOutcome::MESSAGES_LOST, "the network lost messages that were needed"};
    }
    return lost.MakeStatus();
}

} // namespace ns3::codededge
