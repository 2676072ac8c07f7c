// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-round-view.h"

#include "ns3/coded-edge-code.h"
#include "ns3/coded-edge-normalized-time.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace ns3::codededge
{

RoundView::RoundView(const Code& code)
    : m_code(code),
      m_taken(code.MakeDecoder()),
      m_results(code.CountResults()),
      m_blockCounts(code.GetShape().blocks),
      m_firstTasks(code.CountResults(), NO_TASK)
{
    uint32_t shares = 0;
    m_workers.reserve(code.GetNodes().size());
    for (const Code::Node& node : code.GetNodes())
    {
        const auto first = static_cast<uint32_t>(m_tasks.size());
        m_workers.push_back({.first = first,
                             .count = static_cast<uint32_t>(node.tasks.size()),
                             .firstArrival = shares});
        for (const Code::Task& task : node.tasks)
        {
            m_tasks.push_back({.result = task.result,
                               .block = code.GetBlock(task.result),
                               .arrival = shares + task.shareIndex,
                               .next = NO_TASK});
        }
        shares += static_cast<uint32_t>(node.shares.size());
    }
    m_states.resize(m_tasks.size());
    m_arrivals.resize(shares, INFINITE_TIME);

    size_t resultCount = 0;
    uint32_t maxCopies = 0;
    for (auto task = static_cast<uint32_t>(m_tasks.size()); task-- > 0;)
    {
        const ResultId result = m_tasks[task].result;
        m_tasks[task].next = std::exchange(m_firstTasks[result], task);
        resultCount += m_tasks[task].next == NO_TASK ? 1 : 0;
        maxCopies = std::max(maxCopies, ++m_results[result].copies); // RoundState resets the counts
    }
    m_queueStride = std::max(m_queueStride, std::bit_ceil(resultCount));
    m_queueEnd = maxCopies * m_queueStride;
    m_queue.resize((m_queueEnd + m_queueStride) / 64);
}

RoundView::~RoundView() = default;

const std::vector<uint32_t>&
RoundView::GetWaiting() const
{
    if (std::exchange(m_isWaitingStale, false))
    {
        m_waiting = m_finished;
        std::erase_if(m_waiting, [this](ResultId result) { return IsSettled(result); });
    }
    return m_waiting;
}

std::vector<uint32_t>
RoundView::GetHolders(uint32_t result) const
{
    std::vector<uint32_t> holders;
    holders.reserve(CountCopies(result));
    for (uint32_t task = m_firstTasks[result]; task != NO_TASK; task = m_tasks[task].next)
    {
        if (m_states[task] == TaskState::FINISHED)
        {
            const auto nextNode = std::ranges::upper_bound(m_workers, task, {}, &Worker::first);
            holders.push_back(static_cast<uint32_t>(nextNode - m_workers.begin()) - 1);
        }
    }
    return holders;
}

bool
RoundView::IsSettled(uint32_t result) const
{
    return m_taken->IsSettled(result);
}

uint32_t
RoundView::GetBlock(uint32_t result) const
{
    return m_code.GetBlock(result);
}

uint32_t
RoundView::GetShare(uint32_t result) const
{
    return m_code.GetShare(result);
}

uint32_t
RoundView::CountNodes() const
{
    return static_cast<uint32_t>(m_workers.size());
}

uint32_t
RoundView::CountTasks(uint32_t node) const
{
    return m_workers[node].count;
}

uint32_t
RoundView::GetResult(uint32_t node, uint32_t task) const
{
    return m_tasks[m_workers[node].first + task].result;
}

bool
RoundView::IsOpen(uint32_t node, uint32_t task) const
{
    return m_states[m_workers[node].first + task] == TaskState::OPEN &&
           !m_taken->IsSettled(GetResult(node, task));
}

uint32_t
RoundView::FindOpenTask(uint32_t node) const
{
    const uint32_t end = CountTasks(node);
    uint32_t task = m_workers[node].next;
    while (task < end && !IsOpen(node, task))
    {
        ++task;
    }
    m_workers[node].next = task;
    return task < end ? task : NO_TASK;
}

bool
RoundView::HasShare(uint32_t node, uint32_t task) const
{
    return m_arrivals[m_tasks[m_workers[node].first + task].arrival] <= GetEndOfInstant(m_time);
}

} // namespace ns3::codededge
