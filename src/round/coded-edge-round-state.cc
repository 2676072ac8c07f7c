// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-round-state.h"

#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <format>
#include <utility>
#include <vector>

namespace ns3::codededge
{

RoundState::RoundState(const Code& code, Policy& policy)
    : RoundView(code),
      m_policy(policy)
{
    Reset();
}

void
RoundState::Reset()
{
    for (Worker& worker : m_workers)
    {
        worker.next = 0;
        worker.current = NO_TASK;
    }
    std::ranges::fill(m_states, TaskState::OPEN);
    std::ranges::fill(m_results, ResultState{});
    std::ranges::fill(m_blockCounts, Tally{});
    m_finished.clear();
    m_history.clear();
    m_distrusted.clear();
    m_taken->Reset();
    m_time = m_waitsUntil = 0;
    RebuildQueue();
    m_halted = m_haltDue = m_hasResumed = false;
}

void
RoundState::RejectTask(uint32_t node, uint32_t task)
{
    throw Error(std::format("the policy chose task {} of node {}, which is not open", task, node));
}

void
RoundState::Excuse(uint32_t node, uint32_t task)
{
    m_states[m_workers[node].first + task] = TaskState::CANCELLED;
}

void
RoundState::RemoveNode(uint32_t node)
{
    m_workers[node].current = NO_TASK;
    for (uint32_t task = 0; task < CountTasks(node); ++task)
    {
        if (std::exchange(m_states[m_workers[node].first + task], TaskState::CANCELLED) !=
            TaskState::FINISHED)
        {
            continue;
        }
        const ResultId result = GetResult(node, task);
        Tally& counts = m_blockCounts[GetBlock(result)];
        --counts.copies;
        if (--m_results[result].copies == 0)
        {
            --counts.distinct;
        }
        m_waitsUntil = 0;
    }
    RebuildQueue();
}

void
RoundState::Settle(ResultId result)
{
    if (m_taken->IsSettled(result))
    {
        m_history.push_back(result);
    }
    else
    {
        AddUnsettled(result);
    }
}

void
RoundState::AddUnsettled(ResultId result)
{
    Decoder& taken = *m_taken;
    m_history.push_back(result);
    taken.Add(result);
    m_isWaitingStale = true;
    m_waitsUntil = 0;
    // Advances the queue's head to the first result that is still unsettled.
    for (size_t word = m_queueHead / 64; word < m_queueEnd / 64 && !taken.IsComplete(); ++word)
    {
        for (uint64_t& bits = m_queue[word]; bits != 0; bits &= bits - 1)
        {
            m_queueHead = 64 * word + std::countr_zero(bits);
            if (!taken.IsSettled(GetMostCopied()))
            {
                return;
            }
        }
    }
    m_queueHead = m_queueEnd;
}

/// Recomputes the queue after copies were lost, or results became unsettled.
void
RoundState::RebuildQueue()
{
    std::erase_if(m_finished, [this](ResultId result) { return CountCopies(result) == 0; });
    std::ranges::fill(m_queue, 0);
    m_queueHead = m_queueEnd;
    m_isWaitingStale = true;
    for (uint32_t order = 0; order < m_finished.size(); ++order)
    {
        m_results[m_finished[order]].order = order;
        Enqueue(m_finished[order]);
    }
}

void
RoundState::Reopen(ResultId result)
{
    std::erase(m_history, result);
    m_taken->Reset();
    for (const ResultId other : m_history)
    {
        if (!IsComplete() && !m_taken->IsSettled(other))
        {
            m_taken->Add(other);
        }
    }
    RebuildQueue();
    for (Worker& worker : m_workers)
    {
        worker.next = 0;
    }
    m_waitsUntil = 0;
}

void
RoundState::Distrust(ResultId result)
{
    m_distrusted.push_back(result);
}

void
RoundState::Resume()
{
    m_hasResumed = m_halted;
    for (uint32_t node = 0; m_halted && node < CountNodes(); ++node)
    {
        for (uint32_t task = 0; task < CountTasks(node); ++task)
        {
            if (!HasShare(node, task)) // the halt has ended the upload
            {
                Excuse(node, task);
            }
        }
    }
}

bool
RoundState::QueryHalt()
{
    m_haltDue = false;
    m_halted = m_policy.ShouldHalt(*this);
    Require(!m_halted || !m_policy.Pushes(), "a policy that pushes may not halt");
    return m_halted;
}

RoundState::Download
RoundState::Take()
{
    while (!IsComplete() && GetNextChoice() <= GetEndOfInstant(m_time))
    {
        m_time = std::max(m_time, m_waitsUntil); // the policy sees exactly its wake-up time
        Policy::Choice choice = m_policy.ChooseResult(*this);
        if (!choice.result || !choice.senders.empty() || !IsWaiting(*choice.result))
        {
            CheckChoice(choice);
        }
        if (!choice.result)
        {
            m_waitsUntil = choice.until;
            continue;
        }
        const ResultId result = *choice.result;
        m_senders = std::move(choice.senders);
        if (!m_distrusted.empty() && std::ranges::contains(m_distrusted, result))
        {
            m_senders = {GetSenders(result).front()};
        }
        AddUnsettled(result);
        return {.result = result,
                .senders = m_senders.empty() ? CountCopies(result)
                                             : static_cast<uint32_t>(m_senders.size())};
    }
    return {.result = 0, .senders = 0};
}

std::vector<uint32_t>
RoundState::GetSenders(ResultId result) const
{
    return m_senders.empty() ? GetHolders(result) : m_senders;
}

bool
RoundState::IsWaiting(ResultId result) const
{
    return result < m_results.size() && CountCopies(result) > 0 && !m_taken->IsSettled(result);
}

void
RoundState::CheckChoice(Policy::Choice& choice) const
{
    if (!choice.result)
    {
        Require(!m_policy.Pushes(), "a policy that pushes may not wait");
        Require(choice.until > m_time,
                "at time {:.10g} the policy chose to wait until {:.10g}, which is not later",
                m_time,
                choice.until);
        return;
    }
    const ResultId result = *choice.result;
    Require(IsWaiting(result), "the policy chose to send result {}, which is not waiting", result);
    if (!choice.senders.empty())
    {
        std::ranges::sort(choice.senders);
        const std::vector<uint32_t> holders = GetHolders(result);
        Require(std::ranges::includes(holders, choice.senders),
                "the policy chose senders for result {} that are not distinct holders of it",
                result);
    }
}

} // namespace ns3::codededge
