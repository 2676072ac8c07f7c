// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-rank-privacy.h"

#include "ns3/coded-edge-code.h"
#include "ns3/coded-edge-privacy-proof.h"
#include "ns3/coded-edge-tableau.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <set>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/**
 * Visits coalitions depth first, with the span of the shares of the current one. The masks are the
 * last unknowns, so elimination takes a part of x for its pivot only if no mask is left.
 */
class LeakSearch
{
  public:
    LeakSearch(const Design& design, const Field& field)
        : m_design(design),
          m_field(field),
          m_parts(design.linear->inputParts),
          m_rows(ReduceRows(design.linear->shareRows, field)),
          m_span(field, m_rows.GetCols())
    {
        std::set<std::set<uint32_t>> distinct;
        for (uint32_t node = 0; node < design.nodes.size(); ++node)
        {
            const std::vector<uint32_t>& shares = design.nodes[node].shares;
            if (!shares.empty() && distinct.emplace(shares.begin(), shares.end()).second)
            {
                m_candidates.push_back(node);
            }
        }
    }

    RankTestResult Run(uint32_t colluders)
    {
        RankTestResult result;
        // If even all nodes together learn nothing, no search is needed.
        if (!Leaks(m_candidates))
        {
            return result;
        }
        m_span.Clear();
        result.outcome = Extend(0, std::min<size_t>(colluders, m_candidates.size()));
        if (result.outcome == RankTestResult::LEAKS)
        {
            result.coalition = MinimizeCoalition(m_coalition);
            Leaks(result.coalition);
            result.learned = GetLearned();
        }
        return result;
    }

  private:
    /// The matrix entries to visit before giving up; a few seconds.
    static constexpr uint64_t WORK_LIMIT = 1'000'000'000;

    RankTestResult::Outcome Extend(size_t first, size_t remaining)
    {
        const uint32_t rank = m_span.GetRank();
        for (size_t next = first; remaining > 0 && next + remaining <= m_candidates.size(); ++next)
        {
            if (m_work > WORK_LIMIT)
            {
                return RankTestResult::TOO_MANY;
            }
            m_coalition.push_back(m_candidates[next]);
            const RankTestResult::Outcome outcome = AddNode(m_candidates[next], remaining == 1)
                                                        ? RankTestResult::LEAKS
                                                        : Extend(next + 1, remaining - 1);
            if (outcome != RankTestResult::PRIVATE)
            {
                return outcome;
            }
            m_coalition.pop_back();
            m_span.Truncate(rank);
        }
        return RankTestResult::PRIVATE;
    }

    /// Adds the node's shares and returns whether they leak. If `isLast`, its last share is only
    /// tested.
    bool AddNode(uint32_t node, bool isLast = false)
    {
        const std::vector<uint32_t>& shares = m_design.nodes[node].shares;
        for (const uint32_t share : shares)
        {
            const size_t rank = m_span.GetRank();
            const bool isTestOnly = isLast && share == shares.back();
            m_pivot = isTestOnly ? m_span.FindPivot(m_rows[share]) : m_span.Add(m_rows[share]);
            m_work += m_rows.GetCols() + rank + (isTestOnly ? 0 : 2 * m_span.CountTerms());
            if (m_pivot < m_parts)
            {
                return true;
            }
        }
        return false;
    }

    bool Leaks(const std::vector<uint32_t>& coalition)
    {
        m_span.Clear();
        return std::ranges::any_of(coalition, [this](uint32_t node) { return AddNode(node); });
    }

    std::vector<uint32_t> MinimizeCoalition(std::vector<uint32_t> coalition)
    {
        for (size_t member = coalition.size(); member-- > 0 && m_work <= 2 * WORK_LIMIT;)
        {
            std::vector<uint32_t> others = coalition;
            others.erase(others.begin() + static_cast<std::ptrdiff_t>(member));
            if (Leaks(others))
            {
                coalition = std::move(others);
            }
        }
        return coalition;
    }

    std::vector<Symbol> GetLearned() const
    {
        std::vector<Symbol> learned(m_parts);
        for (uint32_t part = 0; part <= m_pivot; ++part)
        {
            learned[part] = part == m_pivot ? 1 : m_span.GetLastCoefficient(part);
        }
        const Symbol inverse =
            m_field.Invert(*std::ranges::find_if(learned, [](Symbol a) { return a != 0; }));
        for (Symbol& coefficient : learned)
        {
            coefficient = m_field.Multiply(coefficient, inverse);
        }
        return learned;
    }

    const Design& m_design;
    Field m_field;
    size_t m_parts;
    SymbolMatrix m_rows;
    RowSpace m_span;
    uint32_t m_pivot = 0;               ///< of the last added share
    std::vector<uint32_t> m_candidates; ///< one node for each distinct set of shares
    std::vector<uint32_t> m_coalition;
    uint64_t m_work = 0;
};

} // namespace

RankTestResult
TestRanks(const Design& design, uint32_t colluders, const Field& field)
{
    const bool isProven = colluders == 0 || colluders <= FindProvenPrivacyLevel(design, field);
    return isProven ? RankTestResult() : LeakSearch(design, field).Run(colluders);
}

uint32_t
FindRankPrivacyLevel(const Design& design, const Field& field)
{
    // Search downward first: leaks are found quickly, and medium sizes have the most coalitions.
    auto maxColluders = static_cast<uint32_t>(design.nodes.size());
    RankTestResult result = TestRanks(design, maxColluders, field);
    while (result.outcome == RankTestResult::LEAKS)
    {
        maxColluders = static_cast<uint32_t>(result.coalition.size() - 1);
        result = TestRanks(design, maxColluders, field);
    }
    if (result.outcome == RankTestResult::PRIVATE)
    {
        return maxColluders;
    }
    uint32_t proven = 0;
    while (proven + 1 < maxColluders &&
           TestRanks(design, proven + 1, field).outcome == RankTestResult::PRIVATE)
    {
        ++proven;
    }
    return proven;
}

} // namespace ns3::codededge
