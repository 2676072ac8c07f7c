// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-policy.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// QueuePolicy itself does not push, or the choices of a class derived from it would be ignored.
class PushingQueue final : public QueuePolicy
{
    bool Pushes() const override
    {
        return true;
    }
};

/// @param skipsSettled whether a task with a settled result counts as finished
std::vector<uint32_t>
ListFinishedNodes(const RoundView& round, bool skipsSettled)
{
    std::vector<uint32_t> finished;
    for (uint32_t node = 0; node < round.CountNodes(); ++node)
    {
        uint32_t remaining = round.CountTasks(node); // the last task is the likeliest to be missing
        while (remaining > 0 &&
               (round.IsFinished(node, remaining - 1) ||
                (skipsSettled && round.IsSettled(round.GetResult(node, remaining - 1)))))
        {
            --remaining;
        }
        if (remaining == 0)
        {
            finished.push_back(node);
        }
    }
    return finished;
}

/// For each result, the number of `nodes` that have it as a task. Trailing zeros are omitted.
std::vector<uint32_t>
CountCopiesAmong(const RoundView& round, const std::vector<uint32_t>& nodes)
{
    std::vector<uint32_t> copies;
    for (const uint32_t node : nodes)
    {
        for (uint32_t task = round.CountTasks(node); task-- > 0;)
        {
            const uint32_t result = round.GetResult(node, task);
            copies.resize(std::max<size_t>(copies.size(), result + 1));
            ++copies[result];
        }
    }
    return copies;
}

} // namespace

bool
Policy::Pushes() const
{
    return false;
}

uint32_t
Policy::ChooseTask(const RoundView& round, uint32_t node)
{
    return round.FindOpenTask(node);
}

bool
Policy::ShouldHalt(const RoundView& /* round */)
{
    return false;
}

Policy::Choice
Policy::Send(uint32_t result, std::vector<uint32_t> senders)
{
    return {.result = result, .senders = std::move(senders), .until = 0};
}

Policy::Choice
Policy::WaitUntil(double time)
{
    return {.result = std::nullopt, .senders = {}, .until = time};
}

Policy::Choice
QueuePolicy::ChooseResult(const RoundView& round)
{
    return Send(round.GetMostCopied());
}

StopPolicy::StopPolicy(uint32_t distinct, uint32_t copies)
    : m_distinct(distinct),
      m_copies(copies)
{
}

bool
StopPolicy::ShouldHalt(const RoundView& round)
{
    const std::vector<RoundView::Tally>& blocks = round.GetTallies();
    return std::ranges::all_of(blocks, [this](const RoundView::Tally& block) {
        return block.distinct >= m_distinct && block.copies >= m_copies;
    });
}

Policy::Choice
StopPolicy::ChooseResult(const RoundView& round)
{
    // The queue then sends the k best results of each block, for those settle the others.
    return round.IsHalted() ? QueuePolicy::ChooseResult(round) : WaitUntil();
}

HybridPolicy::HybridPolicy(uint32_t awaited, uint32_t distinct)
    : m_awaited(awaited),
      m_distinct(distinct)
{
}

bool
HybridPolicy::ShouldHalt(const RoundView& round)
{
    // Results can be settled before the halt if a user adds servers to a round, which restarts it.
    const std::vector<uint32_t> finished = ListFinishedNodes(round, true);
    if (finished.size() < m_awaited)
    {
        return false;
    }
    const std::vector<uint32_t> copies = CountCopiesAmong(round, finished);
    return copies.size() - std::ranges::count(copies, 0U) >= m_distinct;
}

Policy::Choice
HybridPolicy::ChooseResult(const RoundView& round)
{
    if (!round.IsHalted())
    {
        return WaitUntil();
    }
    const std::vector<uint32_t> finished = ListFinishedNodes(round, false);
    const std::vector<uint32_t> copies = CountCopiesAmong(round, finished);
    uint32_t best = 0;
    uint32_t maxCopies = 0;
    for (const uint32_t result : round.GetWaiting())
    {
        if (result < copies.size() && copies[result] > maxCopies)
        {
            best = result;
            maxCopies = copies[result];
        }
    }
    if (maxCopies == 0)
    {
        return QueuePolicy::ChooseResult(round);
    }
    const std::vector<uint32_t> holders = round.GetHolders(best);
    std::vector<uint32_t> senders;
    std::ranges::set_intersection(holders, finished, std::back_inserter(senders));
    return Send(best, std::move(senders));
}

std::shared_ptr<Policy>
MakePaperPolicy(const Design& design)
{
    if (design.awaited > 0)
    {
        return std::make_shared<HybridPolicy>(design.awaited, design.dataBlocks);
    }
    if (design.scheme == 1)
    {
        return std::make_shared<StopPolicy>(design.threshold, design.wait);
    }
    return std::make_shared<PushingQueue>();
}

} // namespace ns3::codededge
