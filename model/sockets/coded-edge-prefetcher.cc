// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-prefetcher.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// About what Wi-Fi or LTE carries in two round trips. A larger surplus costs more than it saves.
constexpr double SURPLUS_BASE_BITS = 8 * 65536;

/// Adds the results of a node's `tasks` to `decoder`, and returns the tasks that it needed.
std::vector<uint32_t>
AddNeededTasks(const Code::Node& node, const std::vector<uint32_t>& tasks, Decoder& decoder)
{
    std::vector<uint32_t> needed;
    for (const uint32_t task : tasks)
    {
        if (!decoder.IsComplete() && !decoder.IsSettled(node.tasks[task].result))
        {
            decoder.Add(node.tasks[task].result);
            needed.push_back(task);
        }
    }
    return needed;
}

} // namespace

Prefetcher::Prefetcher(const RoundPlan& round, double maxSurplus)
    : m_round(&round),
      m_maxSurplus(maxSurplus)
{
}

Prefetcher::TaskLists
Prefetcher::SelectInitialTasks(const Placement& placement, const TaskLists& tasks, double roundTrip)
{
    const Code& code = *placement.coding->code;
    const std::unique_ptr<Decoder> decoder = code.MakeDecoder();
    TaskLists decodableSet;
    size_t taskCount = 0;
    double longestComputation = 0;
    for (size_t node = 0; node < tasks.size(); ++node)
    {
        const Code::Node& lists = code.GetNodes()[node];
        decodableSet.push_back(AddNeededTasks(lists, tasks[node], *decoder));
        taskCount += tasks[node].size();
        double computation = 0;
        for (const Code::Task& task : lists.tasks)
        {
            computation +=
                m_round->timing.GetTaskTime(placement.servers[node],
                                            lists,
                                            task.result,
                                            static_cast<uint32_t>(m_round->users.size()));
        }
        longestComputation = std::max(longestComputation, computation);
    }
    const Scenario& scenario = m_round->timing.GetScenario();
    const double resultBits = 1.0 * m_round->layer.resultLength * scenario.symbolBits;
    m_neededCount = decoder->CountAdded();
    m_budget = static_cast<size_t>(m_maxSurplus * std::min(static_cast<double>(m_neededCount),
                                                           SURPLUS_BASE_BITS / resultBits));
    if (taskCount <= m_neededCount + m_budget)
    {
        return tasks;
    }
    // The slowest of a few given nodes takes about 1.5 mean setup times longer than the fastest
    // few. A request waits for the channel, and so takes about 1.5 times the shortest round trip.
    if (roundTrip < scenario.GetMeanSetupTime() + longestComputation)
    {
        return {};
    }
    m_waitDuration = roundTrip + 2 * scenario.GetMeanSetupTime();
    return decodableSet;
}

void
Prefetcher::OnNodeSetUp(double time)
{
    m_waitEnd = time + m_waitDuration;
}

bool
Prefetcher::IsNearCompletion(RoundState& state) const
{
    const size_t settledCount = state.GetDecoder().CountAdded();
    return !state.IsComplete() && settledCount != m_settledCount &&
           settledCount + m_budget >= m_neededCount;
}

Prefetcher::TaskLists
Prefetcher::SelectFinalTasks(const Code& code,
                             RoundState& state,
                             const TaskLists& tasks,
                             const std::vector<std::vector<bool>>& requested)
{
    m_settledCount = state.GetDecoder().CountAdded();
    size_t requestCount = 0;
    for (const std::vector<bool>& flags : requested)
    {
        requestCount += std::ranges::count(flags, true);
    }
    const std::unique_ptr<Decoder> decoder = code.MakeDecoder();
    TaskLists selected(tasks.size());
    for (size_t node = 0; node < tasks.size(); ++node)
    {
        decoder->Reset();
        for (ResultId result = 0; !tasks[node].empty() && result < code.CountResults(); ++result)
        {
            if (state.IsSettled(result) && !decoder->IsSettled(result))
            {
                decoder->Add(result);
            }
        }
        std::vector<uint32_t> needed = AddNeededTasks(code.GetNodes()[node], tasks[node], *decoder);
        std::erase_if(needed, [&](uint32_t task) { return requested[node][task]; });
        // Every request that has settled nothing yet may turn out to be surplus.
        if (decoder->IsComplete() && requestCount + needed.size() <= m_settledCount + m_budget)
        {
            requestCount += needed.size();
            selected[node] = std::move(needed);
        }
    }
    return selected;
}

} // namespace ns3::codededge
