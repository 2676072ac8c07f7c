// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-client-round.h"

#include "ns3/coded-edge-user-round.h"
#include "ns3/log.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeClientRound");

ClientRound::ClientRound(const RoundPlan& round,
                         const RoundRecorder& recorder,
                         const UserApplication& user,
                         const std::vector<Link*>& links,
                         Signalling::Packets shares,
                         std::optional<double> maxSurplus)
    : m_round(round.shared_from_this()),
      m_placement(round),
      m_user(user),
      m_recorder(recorder),
      m_shares(std::move(shares))
{
    if (maxSurplus)
    {
        m_prefetcher.emplace(round, *maxSurplus);
    }
    for (Link* link : links)
    {
        m_peers.emplace_back().link = link;
    }
}

void
ClientRound::Start()
{
    m_hasStarted = true;
    m_state = std::make_unique<RoundState>(*m_placement.coding->code, *m_round->coding->policy);
    for (uint32_t node = 0; node < m_peers.size(); ++node)
    {
        ResetPeer(node);
    }
    if (m_prefetcher)
    {
        RequestTasks(m_prefetcher->SelectInitialTasks(m_placement,
                                                      ListUnfinishedTasks(),
                                                      GetMinRoundTrip()));
    }
    for (uint32_t node = 0; node < m_peers.size(); ++node)
    {
        SendFeedback(node); // first, so that a request does not wait behind the shares
        SendShares(node);
    }
}

void
ClientRound::AddServers(Placement placement, const std::vector<Link*>& links)
{
    const Placement before = std::exchange(m_placement, std::move(placement));
    std::vector<Peer> known = std::exchange(m_peers, std::vector<Peer>(links.size()));
    if (m_state) // it is rebuilt from the results that have arrived
    {
        m_state = std::make_unique<RoundState>(*m_placement.coding->code, *m_round->coding->policy);
        for (ResultId result = 0; result < m_round->code.CountResults(); ++result)
        {
            if (m_user.GetState(m_round->number).IsSettled(result))
            {
                m_state->Settle(result);
            }
        }
    }
    for (uint32_t node = 0; node < links.size(); ++node)
    {
        if (const uint32_t old = before.FindNode(m_placement.servers[node]); old < known.size())
        {
            m_peers[node] = std::move(known[old]);
            m_peers[node].needsFeedback = true;
            AddCopies(node);
            continue;
        }
        m_peers[node].link = links[node];
        if (m_hasStarted)
        {
            ResetPeer(node);
            SendShares(node);
        }
    }
}

std::vector<uint32_t>
ClientRound::ListLost() const
{
    std::vector<uint32_t> lost;
    for (uint32_t node = 0; node < m_peers.size(); ++node)
    {
        if (m_peers[node].IsLost())
        {
            lost.push_back(m_placement.servers[node]);
        }
    }
    return lost;
}

void
ClientRound::ResetPeer(uint32_t node)
{
    const size_t taskCount = m_placement.coding->code->GetNodes()[node].tasks.size();
    Peer& peer = m_peers[node];
    peer.finished.assign(taskCount, false);
    peer.requested = peer.finished;
    peer.lastFeedback.assign(2 * taskCount, false);
    peer.queued = 0;
}

void
ClientRound::SendShares(uint32_t node)
{
    for (const uint32_t share : m_placement.coding->code->GetNodes()[node].shares)
    {
        Send(node, m_shares[share]);
    }
}

void
ClientRound::Send(uint32_t node, const Ptr<const Packet>& message)
{
    ++m_peers[node].queued;
    m_peers[node].link->Send(m_round->number, message);
}

void
ClientRound::Finish()
{
    for (uint32_t node = 0; node < m_peers.size(); ++node)
    {
        SendDone(node);
    }
    m_hasFinished = true;
    m_state.reset();
    m_shares.clear();
}

void
ClientRound::SendDone(uint32_t node)
{
    // DONE is needed only if some message of this round has left for the node.
    if (!std::exchange(m_peers[node].isDismissed, true) &&
        m_peers[node].link->Withdraw(m_round->number) < m_peers[node].queued)
    {
        Send(node, ControlHeader(ControlHeader::DONE, m_round->number).ToPacket());
    }
}

void
ClientRound::OnMessage(uint32_t server, const std::optional<ControlHeader>& control)
{
    const uint32_t node = m_placement.FindNode(server);
    if (node == m_peers.size())
    {
        return;
    }
    Peer& peer = m_peers[node];
    if (!control || control->kind != ControlHeader::STATUS)
    {
        peer.needsFeedback = true;
    }
    else if (m_hasStarted && control->HasFlags(peer.finished.size()))
    {
        std::copy_n(control->flags.begin(), peer.finished.size(), peer.finished.begin());
        AddCopies(node);
        peer.needsFeedback = true;
        if (m_prefetcher && !std::exchange(peer.isSetUp, true))
        {
            m_prefetcher->OnNodeSetUp(m_round->GetTime());
        }
    }
}

void
ClientRound::OnResultUsed(ResultId result)
{
    if (m_user.GetState(m_round->number).HasEnough())
    {
        return Finish();
    }
    if (m_state)
    {
        m_state->Settle(result);
    }
}

void
ClientRound::Ban(uint32_t server)
{
    const uint32_t node = m_placement.FindNode(server);
    DropCopies(node);
    SendDone(node);
}

void
ClientRound::OnRestart(uint32_t server)
{
    const uint32_t node = m_placement.FindNode(server);
    if (m_hasStarted && node < m_peers.size() && !m_peers[node].isDismissed)
    {
        DropCopies(node);
        ResetPeer(node);
        SendShares(node);
        m_peers[node].needsFeedback = true;
    }
}

void
ClientRound::SetUnresponsive(const std::vector<uint32_t>& unresponsive)
{
    m_isStalled = !unresponsive.empty() && !m_placement.CanFinishWithout(unresponsive);
    for (uint32_t node = 0; node < m_peers.size(); ++node)
    {
        const bool isUnresponsive =
            std::ranges::binary_search(unresponsive, m_placement.servers[node]);
        const bool wasUnresponsive = std::exchange(m_peers[node].isUnresponsive, isUnresponsive);
        if (isUnresponsive && !wasUnresponsive)
        {
            DropCopies(node);
        }
        else if (wasUnresponsive && !isUnresponsive)
        {
            AddCopies(node);
        }
    }
}

void
ClientRound::AddCopies(uint32_t node)
{
    const Peer& peer = m_peers[node];
    if (!m_state || peer.IsLost())
    {
        return;
    }
    m_state->SetTime(m_round->GetTime());
    for (uint32_t task = 0; task < peer.finished.size(); ++task)
    {
        if (peer.finished[task])
        {
            m_state->AddCopy(node, task);
        }
    }
}

/// Discards the node's copies, and reopens the results that were requested from it.
void
ClientRound::DropCopies(uint32_t node)
{
    if (!m_state)
    {
        return;
    }
    m_state->RemoveNode(node);
    for (uint32_t task = 0; task < m_peers[node].requested.size(); ++task)
    {
        const ResultId result = m_state->GetResult(node, task);
        if (m_peers[node].requested[task] && !m_user.GetState(m_round->number).IsSettled(result))
        {
            m_peers[node].requested[task] = false;
            m_state->Reopen(result);
        }
    }
    if (m_state->IsHalted() && !m_state->IsComplete() && !std::exchange(m_hasLostCopies, true))
    {
        QueueFeedbackForAll();
    }
}

void
ClientRound::QueueFeedbackForAll()
{
    for (Peer& peer : m_peers)
    {
        peer.needsFeedback = true;
    }
}

double
ClientRound::Serve()
{
    if (!m_state)
    {
        return INFINITE_TIME;
    }
    SettleRequestedCopies();
    const bool awaitsPrefetch = m_prefetcher && m_round->GetTime() < m_prefetcher->GetWaitEnd();
    if (!awaitsPrefetch)
    {
        RequestResults();
    }
    for (uint32_t node = 0; node < m_peers.size(); ++node)
    {
        if (std::exchange(m_peers[node].needsFeedback, false) && !m_peers[node].isDismissed)
        {
            SendFeedback(node);
        }
    }
    return awaitsPrefetch ? m_prefetcher->GetWaitEnd() : m_state->GetNextChoice();
}

double
ClientRound::GetMinRoundTrip() const
{
    Time minimum;
    for (const Peer& peer : m_peers)
    {
        const Time roundTrip = peer.link->GetMinRoundTrip();
        if (minimum.IsZero() || (!roundTrip.IsZero() && roundTrip < minimum))
        {
            minimum = roundTrip;
        }
    }
    return minimum.GetSeconds() / m_round->clock.GetTau();
}

Prefetcher::TaskLists
ClientRound::ListUnfinishedTasks() const
{
    Prefetcher::TaskLists tasks(m_peers.size());
    for (uint32_t node = 0; node < m_peers.size(); ++node)
    {
        const Peer& peer = m_peers[node];
        for (uint32_t task = 0; !peer.IsLost() && task < peer.finished.size(); ++task)
        {
            if (!peer.finished[task])
            {
                tasks[node].push_back(task);
            }
        }
    }
    return tasks;
}

void
ClientRound::RequestTasks(const Prefetcher::TaskLists& tasks)
{
    for (uint32_t node = 0; node < tasks.size(); ++node)
    {
        for (const uint32_t task : tasks[node])
        {
            m_peers[node].requested[task] = true;
            m_peers[node].needsFeedback = true;
        }
    }
}

/// A prefetched result is in transit once its node has announced it.
void
ClientRound::SettleRequestedCopies()
{
    for (uint32_t node = 0; node < m_peers.size(); ++node)
    {
        const Peer& peer = m_peers[node];
        for (uint32_t task = 0; !peer.IsLost() && task < peer.finished.size(); ++task)
        {
            const ResultId result = m_state->GetResult(node, task);
            if (peer.finished[task] && peer.requested[task] && !m_state->IsSettled(result))
            {
                m_state->Settle(result);
            }
        }
    }
}

void
ClientRound::RequestResults()
{
    m_state->SetTime(m_round->GetTime());
    const bool halts = m_state->TestHalt();
    while (const auto download = m_state->Take())
    {
        // One holder sends; copies give no speed-up here.
        const uint32_t node = m_state->GetSenders(download.result).front();
        uint32_t task = 0;
        while (m_state->GetResult(node, task) != download.result)
        {
            ++task;
        }
        NS_LOG_LOGIC("round " << m_round->number << ": user " << m_user.GetIndex() + 1
                              << " asks node " << m_placement.servers[node] + 1 << " for "
                              << m_round->NameResult(download.result));
        m_peers[node].requested[task] = true;
        m_peers[node].needsFeedback = true;
    }
    if (halts)
    {
        QueueFeedbackForAll();
        m_recorder.GetTraces().halted(m_round->MakeStep(m_user.GetIndex()));
    }
    if (m_prefetcher && m_prefetcher->IsNearCompletion(*m_state))
    {
        std::vector<std::vector<bool>> requested;
        requested.reserve(m_peers.size());
        for (const Peer& peer : m_peers)
        {
            requested.push_back(peer.requested);
        }
        RequestTasks(m_prefetcher->SelectFinalTasks(*m_placement.coding->code,
                                                    *m_state,
                                                    ListUnfinishedTasks(),
                                                    requested));
    }
}

/// Only results that have arrived make a task unneeded, since one in transit may be lost.
void
ClientRound::SendFeedback(uint32_t node)
{
    Peer& peer = m_peers[node];
    const bool halted = m_state->IsHalted() && !m_hasLostCopies;
    ControlHeader feedback(ControlHeader::FEEDBACK, m_round->number);
    for (const Code::Task& task : m_placement.coding->code->GetNodes()[node].tasks)
    {
        // What the node has announced, it neither computes again nor sends unasked.
        feedback.flags.push_back(
            !peer.finished[feedback.flags.size()] &&
            (halted || m_user.GetState(m_round->number).IsSettled(task.result)));
    }
    feedback.flags.insert(feedback.flags.end(), peer.requested.begin(), peer.requested.end());
    if (feedback.flags != peer.lastFeedback)
    {
        Send(node, feedback.ToPacket());
        peer.lastFeedback = std::move(feedback.flags);
    }
}

} // namespace ns3::codededge
