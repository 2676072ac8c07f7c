// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-policy.h"
#include "ns3/coded-edge-timing.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace ns3::codededge
{

/// What a node is to do next in a round.
struct NextTask
{
    enum Kind
    {
        COMPUTE,
        AWAIT_SHARE, ///< ask again when the task's share has arrived
        DONE
    };

    Kind kind;
    uint32_t task; ///< an index into the node's list
};

/**
 * The state machine of one round. Its driver reports events and queries the next action, which the
 * Policy chooses. It has no clock and no payloads, so the simulation and the evaluator share it.
 * Within one instant, a driver reports arrivals, runs the nodes in index order, and then calls
 * TestHalt and Take.
 */
class RoundState : public RoundView
{
  public:
    struct Download
    {
        ResultId result;
        uint32_t senders; ///< how many; GetSenders names them

        explicit operator bool() const
        {
            return senders > 0;
        }
    };

    /// Both arguments must outlive the round.
    RoundState(const Code& code, Policy& policy);

    /// Starts a new round. Arrival times are kept, since they are constant in the evaluator.
    void Reset();

    /// @name Events
    /// @{
    void SetTime(double time)
    {
        m_time = time;
    }

    /// Sets the arrival time of a share in the node's list; INFINITE_TIME means not yet known.
    void SetArrival(uint32_t node, uint32_t shareIndex, double time)
    {
        m_arrivals[m_workers[node].firstArrival + shareIndex] = time;
    }

    /// The node has finished the task that BeginTask gave it, if it gave one.
    void FinishTask(uint32_t node);
    /// The node reports that it holds the result of `task`.
    void AddCopy(uint32_t node, uint32_t task);
    /// Cancels a task that no user needs.
    void Excuse(uint32_t node, uint32_t task);
    /// The node is down or out of reach, and its copies are gone.
    void RemoveNode(uint32_t node);
    /// A result arrived that Take did not return.
    void Settle(ResultId result);
    /// A result that was taken did not arrive, or was rejected. Nodes may have work again.
    void Reopen(ResultId result);
    /// A jointly sent result was wrong. From now on it has only one sender at a time.
    void Distrust(ResultId result);
    /// Results that the halt relied on were lost. Nodes resume with the shares that they have.
    void Resume();
    /// @}

    /// @name Actions
    /// @{
    NextTask BeginTask(uint32_t node);

    bool MayCompute() const
    {
        return !m_halted || m_hasResumed;
    }

    /// True once: at the instant at which nodes and upload must stop.
    bool TestHalt()
    {
        return m_haltDue && QueryHalt();
    }

    /// The earliest time at which Take may return a result: 0, a wake-up time, or INFINITE_TIME.
    double GetNextChoice() const
    {
        if (m_queueHead == m_queueEnd)
        {
            return INFINITE_TIME;
        }
        return m_waitsUntil;
    }

    /// Settles the result that is to be sent now, if there is one.
    Download Take();

    /// The senders of the result that Take last returned.
    std::vector<uint32_t> GetSenders(ResultId result) const;

    /// Whether the results that were taken determine W x.
    bool IsComplete() const
    {
        return m_taken->IsComplete();
    }

    Decoder& GetDecoder()
    {
        return *m_taken;
    }

    /// @}

  private:
    [[noreturn]] static void RejectTask(uint32_t node, uint32_t task);
    bool QueryHalt();
    void AddUnsettled(ResultId result);
    void Enqueue(ResultId result);
    void RebuildQueue();
    bool IsWaiting(ResultId result) const;
    void CheckChoice(Policy::Choice& choice) const;

    Policy& m_policy;
    std::vector<ResultId> m_history; ///< the results that were taken or arrived
    std::vector<ResultId> m_distrusted;
    std::vector<uint32_t> m_senders; ///< of the last result taken; empty for all its holders
    double m_waitsUntil = 0;
    bool m_haltDue = false;
    bool m_hasResumed = false;
};

// A search spends most of its time in these four.

inline NextTask
RoundState::BeginTask(uint32_t node)
{
    const uint32_t task =
        !MayCompute() || IsComplete() ? NO_TASK : m_policy.ChooseTask(*this, node);
    if (task == NO_TASK)
    {
        return {.kind = NextTask::DONE, .task = 0};
    }
    Worker& worker = m_workers[node];
    if (task >= worker.count || m_states[worker.first + task] != TaskState::OPEN)
    {
        RejectTask(node, task);
    }
    if (m_arrivals[m_tasks[worker.first + task].arrival] > GetEndOfInstant(m_time))
    {
        return {.kind = NextTask::AWAIT_SHARE, .task = task};
    }
    worker.current = task;
    return {.kind = NextTask::COMPUTE, .task = task};
}

inline void
RoundState::FinishTask(uint32_t node)
{
    if (const uint32_t task = std::exchange(m_workers[node].current, NO_TASK); task != NO_TASK)
    {
        AddCopy(node, task);
    }
}

/// If the result is not settled, moves its bit to the row of m_queue for its number of copies.
inline void
RoundState::Enqueue(ResultId result)
{
    if (m_taken->IsSettled(result))
    {
        return;
    }
    const size_t position =
        m_queueEnd - CountCopies(result) * m_queueStride + m_results[result].order;
    const uint64_t bit = uint64_t{1} << position % 64;
    m_queue[(position + m_queueStride) / 64] &= ~bit;
    m_queue[position / 64] |= bit;
    m_queueHead = std::min(m_queueHead, position);
}

inline void
RoundState::AddCopy(uint32_t node, uint32_t task)
{
    const uint32_t index = m_workers[node].first + task;
    if (std::exchange(m_states[index], TaskState::FINISHED) == TaskState::FINISHED)
    {
        return;
    }
    const ResultId result = m_tasks[index].result;
    Tally& counts = m_blockCounts[m_tasks[index].block];
    ++counts.copies;
    if (m_results[result].copies++ == 0)
    {
        ++counts.distinct;
        m_results[result].order = static_cast<uint32_t>(m_finished.size());
        m_results[result].finished = m_time;
        m_finished.push_back(result);
        m_isWaitingStale = true;
    }
    Enqueue(result);
    m_waitsUntil = 0;
    m_haltDue = !m_halted;
}

} // namespace ns3::codededge
