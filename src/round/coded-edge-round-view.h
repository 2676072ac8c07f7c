// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace ns3::codededge
{

class Code;
class Decoder;

/**
 * What a Policy sees of one round: the time, the finished results with their holders, and each
 * node's tasks. It holds indices only, never a payload.
 *
 * A result has an id, from which GetBlock and GetShare extract its factors. A task is an index into
 * its node's list. All indices count from 0, and must be in range.
 */
class RoundView
{
  public:
    /// The task index that means no task.
    static constexpr uint32_t NO_TASK = UINT32_MAX;

    RoundView(const RoundView&) = delete;
    RoundView& operator=(const RoundView&) = delete;

    /// The normalized time since the round opened.
    double GetTime() const
    {
        return m_time;
    }

    /// Whether the policy has stopped the nodes.
    bool IsHalted() const
    {
        return m_halted;
    }

    /// The results that some live node holds and that are not settled, the first finished first.
    const std::vector<uint32_t>& GetWaiting() const;

    /// The waiting result with the most copies, and among equals the oldest. One must be waiting.
    uint32_t GetMostCopied() const
    {
        return m_finished[m_queueHead & (m_queueStride - 1)];
    }

    /// How many live nodes hold the result: rho.
    uint32_t CountCopies(uint32_t result) const
    {
        return m_results[result].copies;
    }

    /// The live nodes that hold the result, in order.
    std::vector<uint32_t> GetHolders(uint32_t result) const;

    /// When the first copy of a waiting result was finished.
    double GetFinishTime(uint32_t result) const
    {
        return m_results[result].finished;
    }

    /// Whether the result has been taken for download, or follows from those that have.
    bool IsSettled(uint32_t result) const;

    uint32_t GetBlock(uint32_t result) const; ///< the block of W in this result
    uint32_t GetShare(uint32_t result) const; ///< the share of x in this result

    /// The results of one block that live nodes hold.
    struct Tally
    {
        uint32_t distinct; ///< counting each result once
        uint32_t copies;   ///< counting every copy
    };

    /// The counts for each block.
    const std::vector<Tally>& GetTallies() const
    {
        return m_blockCounts;
    }

    uint32_t CountNodes() const;                            ///< dead ones included
    uint32_t CountTasks(uint32_t node) const;               ///< the length of the node's list
    uint32_t GetResult(uint32_t node, uint32_t task) const; ///< what that task gives

    /// Whether the node has finished this task, and still holds its result.
    bool IsFinished(uint32_t node, uint32_t task) const
    {
        return m_states[m_workers[node].first + task] == TaskState::FINISHED;
    }

    /// Whether the node can still start this task: it has not done it, and it is not settled.
    bool IsOpen(uint32_t node, uint32_t task) const;

    /// The first task in the node's list that is open, or NO_TASK.
    uint32_t FindOpenTask(uint32_t node) const;

    /// Whether the share that this task needs has reached the node.
    bool HasShare(uint32_t node, uint32_t task) const;

  protected:
    /// @cond INTERNAL
    enum class TaskState : uint8_t
    {
        OPEN,
        FINISHED,
        CANCELLED
    };

    struct Task
    {
        uint32_t result;
        uint32_t block;
        uint32_t arrival; ///< of its share, in m_arrivals
        uint32_t next;    ///< the next task with the same result, or NO_TASK
    };

    struct ResultState
    {
        uint32_t copies;
        uint32_t order; ///< its index in m_finished
        double finished;
    };

    struct Worker
    {
        uint32_t first; ///< of its tasks in m_tasks
        uint32_t count;
        uint32_t firstArrival;      ///< of its shares in m_arrivals
        mutable uint32_t next = 0;  ///< no task before this one is open
        uint32_t current = NO_TASK; ///< the task that it computes
    };

    explicit RoundView(const Code& code);
    ~RoundView();

    const Code& m_code;
    std::unique_ptr<Decoder> m_taken;
    std::vector<Worker> m_workers;
    std::vector<Task> m_tasks;
    std::vector<TaskState> m_states; ///< by task
    std::vector<double> m_arrivals;
    std::vector<ResultState> m_results;
    std::vector<Tally> m_blockCounts;
    std::vector<uint32_t> m_firstTasks; ///< by result; see Task::next
    std::vector<uint32_t> m_finished;   ///< the results that live nodes hold, the oldest first

    /// The waiting results, as a bit set whose lowest bit is GetMostCopied. It has a row for each
    /// number of copies, in descending order, and a column for each index of m_finished. The bits
    /// of settled results are cleared only when they come first.
    std::vector<uint64_t> m_queue;
    size_t m_queueStride = 64; ///< the bits in a row; a power of two
    size_t m_queueEnd = 0;     ///< the first bit of the row for no copies
    size_t m_queueHead = 0;    ///< the lowest bit; m_queueEnd if no result waits

    mutable std::vector<uint32_t> m_waiting; ///< the cached result of GetWaiting
    mutable bool m_isWaitingStale = true;
    double m_time = 0;
    bool m_halted = false;
    /// @endcond
};

} // namespace ns3::codededge
