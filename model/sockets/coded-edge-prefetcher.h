// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-round-plan.h"
#include "ns3/coded-edge-round-state.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/**
 * Selects the results that one user requests in one round before their nodes have finished them.
 * That saves the round trip of a request, but another node may finish first, and the result is
 * then sent unused. So each round has a budget of surplus requests.
 */
class Prefetcher
{
  public:
    using TaskLists = std::vector<std::vector<uint32_t>>; ///< task indices, by node

    /// @param maxSurplus the budget, as a fraction of the needed results, or of 64 KiB if less
    Prefetcher(const RoundPlan& round, double maxSurplus);

    /**
     * Call once, before the shares are sent. It selects all tasks if the budget allows that. If
     * nodes finish within a round trip, it selects one decodable set, for which the user is to
     * wait.
     * @param tasks those of the nodes in reach
     * @param roundTrip normalized
     */
    TaskLists SelectInitialTasks(const Placement& placement,
                                 const TaskLists& tasks,
                                 double roundTrip);

    /// A node's first status has arrived at `time`.
    void OnNodeSetUp(double time);

    /// Until this time, the user requests nothing else: shortly after the last OnNodeSetUp.
    double GetWaitEnd() const
    {
        return m_waitEnd;
    }

    /// Whether `state` has changed since SelectFinalTasks, and lacks no more than the budget.
    bool IsNearCompletion(RoundState& state) const;

    /**
     * Selects the tasks of each node that would complete `state` alone, while the budget lasts.
     * @param tasks the unfinished ones of the nodes in reach
     * @param requested a flag for each node and task
     */
    TaskLists SelectFinalTasks(const Code& code,
                               RoundState& state,
                               const TaskLists& tasks,
                               const std::vector<std::vector<bool>>& requested);

  private:
    const RoundPlan* m_round;
    double m_maxSurplus;
    size_t m_neededCount = 0;
    size_t m_budget = 0;
    size_t m_settledCount = 0; ///< at the last SelectFinalTasks
    double m_waitDuration = 0;
    double m_waitEnd = 0;
};

} // namespace ns3::codededge
