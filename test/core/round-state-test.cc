// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include "ns3/coded-edge-code.h"
#include "ns3/coded-edge-round-state.h"

#include <algorithm>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The nodes that hold `result`, by a scan of all tasks.
std::vector<uint32_t>
ScanForHolders(const RoundState& round, ResultId result)
{
    std::vector<uint32_t> holders;
    for (uint32_t node = 0; node < round.CountNodes(); ++node)
    {
        for (uint32_t task = 0; task < round.CountTasks(node); ++task)
        {
            if (round.GetResult(node, task) == result && round.IsFinished(node, task))
            {
                holders.push_back(node);
            }
        }
    }
    return holders;
}

TEST(RoundState, QueueEqualsAScanAfterCopiesLossesAndRejections)
{
    Random random(1);
    for (int trial = 0; trial < 100; ++trial)
    {
        const Design design = (trial % 4 == 0 ? DrawLinearSystem : DrawSystem)(random).first;
        const Code code(design, design.GetDefaultField());
        QueuePolicy policy;
        RoundState round(code, policy);
        std::vector<ResultId> held; // the oldest first
        std::vector<ResultId> taken;
        for (int step = 0; step < 150; ++step)
        {
            const auto node = static_cast<uint32_t>(random.DrawUniformInteger(round.CountNodes()));
            const uint64_t action = random.DrawUniformInteger(20);
            if (action == 0)
            {
                round.RemoveNode(node);
                std::erase_if(held, [&](ResultId id) { return round.CountCopies(id) == 0; });
            }
            else if (action < 3 && !taken.empty())
            {
                round.Reopen(taken.front());
                taken.erase(taken.begin());
            }
            else if (action < 8 && !round.GetWaiting().empty())
            {
                taken.push_back(round.Take().result);
            }
            else if (round.CountTasks(node) > 0)
            {
                const auto task =
                    static_cast<uint32_t>(random.DrawUniformInteger(round.CountTasks(node)));
                round.AddCopy(node, task);
                if (!std::ranges::contains(held, round.GetResult(node, task)))
                {
                    held.push_back(round.GetResult(node, task));
                }
            }
            std::vector<ResultId> expected = held;
            std::erase_if(expected, [&](ResultId id) { return round.IsSettled(id); });
            ASSERT_EQ(round.GetWaiting(), expected);
            ASSERT_EQ(round.GetNextChoice() == INFINITE_TIME, expected.empty());
            if (!expected.empty())
            {
                const ResultId best = std::ranges::max(expected, {}, [&](ResultId id) {
                    return round.CountCopies(id);
                });
                ASSERT_EQ(round.GetMostCopied(), best);
                ASSERT_EQ(round.GetHolders(best), ScanForHolders(round, best));
            }
        }
    }
}

} // namespace

} // namespace ns3::codededge
