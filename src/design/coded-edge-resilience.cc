// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-resilience.h"

#include "ns3/coded-edge-design-check.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Sets of nodes to try in each of the two searches.
constexpr uint64_t TEST_LIMIT = 300'000;

/// Finds the largest set of live nodes that cannot finish, by branch and bound.
class InsufficientSetSearch
{
  public:
    explicit InsufficientSetSearch(FinishTest& test)
        : m_test(test)
    {
    }

    /// Returns false if TEST_LIMIT was reached.
    bool Extend(const std::vector<uint32_t>& candidates)
    {
        m_largest = std::max(m_largest, m_live.size());
        std::vector<uint32_t> extensions;
        for (const uint32_t node : candidates)
        {
            m_live.push_back(node);
            if (!m_test.CanFinish(m_live))
            {
                extensions.push_back(node);
            }
            m_live.pop_back();
        }
        m_tests += candidates.size();
        while (m_live.size() + extensions.size() > m_largest)
        {
            m_live.push_back(extensions.back());
            extensions.pop_back();
            if (m_tests > TEST_LIMIT || !Extend(extensions))
            {
                return false;
            }
            m_live.pop_back();
        }
        return true;
    }

    size_t GetLargest() const
    {
        return m_largest;
    }

  private:
    FinishTest& m_test;
    std::vector<uint32_t> m_live;
    size_t m_largest = 0;
    uint64_t m_tests = 0;
};

/// Tries all sets of one dead node, then of two, and so on.
Resilience
EnumerateDeadSets(FinishTest& test, uint32_t nodes)
{
    uint64_t tests = 0;
    for (uint32_t dead = 1;; ++dead)
    {
        std::vector<bool> isDead(nodes);
        std::fill_n(isDead.begin(), dead, true);
        do
        {
            std::vector<uint32_t> live;
            for (uint32_t node = 0; node < nodes; ++node)
            {
                if (!isDead[node])
                {
                    live.push_back(node);
                }
            }
            const bool finishes = test.CanFinish(live);
            if (!finishes || ++tests > TEST_LIMIT)
            {
                return {.deadNodes = dead - 1, .exact = !finishes};
            }
        } while (std::prev_permutation(isDead.begin(), isDead.end()));
    }
}

} // namespace

Resilience
FindResilience(const Design& design)
{
    FinishTest test(design, design.GetDefaultField());
    const auto nodes = static_cast<uint32_t>(design.nodes.size());
    std::vector<uint32_t> all(nodes);
    std::ranges::iota(all, 0);
    InsufficientSetSearch search(test);
    if (search.Extend(all))
    {
        return {.deadNodes = nodes - 1 - static_cast<uint32_t>(search.GetLargest())};
    }
    return EnumerateDeadSets(test, nodes);
}

} // namespace ns3::codededge
