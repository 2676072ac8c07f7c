// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-privacy.h"

#include "ns3/coded-edge-design-check.h"
#include "ns3/coded-edge-rank-privacy.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <format>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Branch and bound over coalitions, always trying first the node that adds the most shares.
class CoalitionSearch
{
  public:
    explicit CoalitionSearch(const Design& design)
    {
        std::map<uint32_t, uint32_t> denseIndex;
        std::set<std::vector<uint32_t>> distinctLists;
        for (uint32_t node = 0; node < design.nodes.size(); ++node)
        {
            std::vector<uint32_t> list;
            for (const uint32_t share : design.nodes[node].shares)
            {
                list.push_back(denseIndex.emplace(share, denseIndex.size()).first->second);
            }
            std::ranges::sort(list);
            list.erase(std::ranges::unique(list).begin(), list.end());
            if (distinctLists.insert(list).second)
            {
                m_candidates.push_back({.node = node, .gain = 0});
            }
            m_lists.push_back(std::move(list));
        }
        m_holders.resize(denseIndex.size());
    }

    /// Returns an upper bound on the shares held. GetBest() attains it unless WORK_LIMIT was
    /// reached.
    uint32_t Run(uint32_t colluders)
    {
        Extend(m_candidates, colluders, 0);
        return std::max(m_maxFound, m_maxUnexplored);
    }

    const std::vector<uint32_t>& GetBest() const
    {
        return m_best;
    }

  private:
    struct Candidate
    {
        uint32_t node;
        uint32_t gain; ///< the shares that it would add to the current coalition
    };

    /// The list entries to visit before falling back to a bound; about 0.1 s.
    static constexpr uint64_t WORK_LIMIT = 20'000'000;

    void Extend(std::vector<Candidate> candidates, uint32_t remaining, uint32_t held)
    {
        if (held > m_maxFound)
        {
            m_maxFound = held;
            m_best = m_coalition;
        }
        if (remaining == 0)
        {
            return;
        }
        RankByGain(candidates);
        for (auto next = candidates.begin(); next != candidates.end(); ++next)
        {
            uint32_t bound = held;
            std::for_each_n(next,
                            std::min<std::ptrdiff_t>(remaining, candidates.end() - next),
                            [&](const Candidate& c) { bound += c.gain; });
            bound = std::min(bound, static_cast<uint32_t>(m_holders.size()));
            if (bound <= m_maxFound)
            {
                return;
            }
            if (m_work > WORK_LIMIT)
            {
                m_maxUnexplored = std::max(m_maxUnexplored, bound);
                return;
            }
            m_coalition.push_back(next->node);
            CountHolder(next->node, 1);
            Extend({next + 1, candidates.end()}, remaining - 1, held + next->gain);
            CountHolder(next->node, -1);
            m_coalition.pop_back();
        }
    }

    void RankByGain(std::vector<Candidate>& candidates)
    {
        for (Candidate& candidate : candidates)
        {
            const std::vector<uint32_t>& list = m_lists[candidate.node];
            candidate.gain = static_cast<uint32_t>(
                std::ranges::count_if(list, [&](uint32_t share) { return m_holders[share] == 0; }));
            m_work += list.size() + 1;
        }
        std::ranges::sort(candidates, [](const Candidate& a, const Candidate& b) {
            return a.gain != b.gain ? a.gain > b.gain : a.node < b.node;
        });
    }

    void CountHolder(uint32_t node, int change)
    {
        for (const uint32_t share : m_lists[node])
        {
            m_holders[share] += change;
        }
    }

    std::vector<std::vector<uint32_t>> m_lists; ///< by node, with the shares numbered densely
    std::vector<Candidate> m_candidates;        ///< one node for each distinct list
    std::vector<int> m_holders;                 ///< by share, within the current coalition
    std::vector<uint32_t> m_coalition;
    std::vector<uint32_t> m_best;
    uint32_t m_maxFound = 0;
    uint32_t m_maxUnexplored = 0;
    uint64_t m_work = 0;
};

/// Formats a linear combination of the parts of x, such as "x1 - 3 x2".
std::string
FormatCombination(const std::vector<Symbol>& coefficients, const Field& field)
{
    if (coefficients.size() == 1)
    {
        return "x";
    }
    std::string text;
    for (size_t part = 0; part < coefficients.size(); ++part)
    {
        if (const int64_t value = field.ToSigned(coefficients[part]); value != 0)
        {
            const char* sign = value < 0 ? " - " : " + ";
            text += std::format("{}{}x{}",
                                text.empty() ? "" : sign,
                                std::abs(value) == 1 ? "" : std::format("{} ", std::abs(value)),
                                part + 1);
        }
    }
    return std::format("{}, where x1 is the first of the {} parts of x", text, coefficients.size());
}

std::string
FormatHolders(const std::vector<uint32_t>& coalition, const std::vector<uint32_t>& shares)
{
    return FormatIndices("node", coalition) +
           (coalition.size() == 1 ? " holds " : " together hold ") + FormatIndices("share", shares);
}

/// `leaks` is true if a leak was found, and false if one could not be ruled out.
std::string
FormatPrivacyError(bool leaks, uint32_t colluders)
{
    return std::format("the design {} private against {}",
                       leaks ? "is not" : "cannot be shown to be",
                       FormatCount(colluders, "colluding node"));
}

std::string
FindLeakByCounting(const Design& design, uint32_t colluders)
{
    const Exposure exposure = FindExposure(design, colluders);
    if (exposure.mostShares < design.threshold)
    {
        return {};
    }
    const std::string advice =
        exposure.mostShares < design.shares
            ? std::format("; a threshold of {} would be private", exposure.mostShares + 1)
            : "; no threshold helps: use more shares, or fewer per node";
    if (exposure.shares.size() < design.threshold)
    {
        return std::format(
            "{}: there are too many coalitions to count, and one may hold up to {} shares{}",
            FormatPrivacyError(false, colluders),
            exposure.mostShares,
            advice);
    }
    return std::format("{}: {}, and with a threshold of {} that reveals every input{}",
                       FormatPrivacyError(true, colluders),
                       FormatHolders(exposure.coalition, exposure.shares),
                       design.threshold,
                       advice);
}

} // namespace

std::string
FindLeak(const Design& design, uint32_t colluders, const Field& field)
{
    if (!design.linear)
    {
        return FindLeakByCounting(design, colluders);
    }
    const RankTestResult result = TestRanks(design, colluders, field);
    if (result.outcome == RankTestResult::PRIVATE)
    {
        return {};
    }
    if (result.outcome == RankTestResult::TOO_MANY)
    {
        return FormatPrivacyError(false, colluders) +
               ": there are too many coalitions to check; use fewer nodes, or give groups of nodes "
               "the same shares";
    }
    std::set<uint32_t> shares;
    for (const uint32_t node : result.coalition)
    {
        shares.insert(design.nodes[node].shares.begin(), design.nodes[node].shares.end());
    }
    return std::format("{} in GF({}): {}{}{}",
                       FormatPrivacyError(true, colluders),
                       field.GetPrime(),
                       FormatHolders(result.coalition, {shares.begin(), shares.end()}),
                       result.coalition.size() == 1 ? ", and learns " : ", and learn ",
                       FormatCombination(result.learned, field));
}

Exposure
FindExposure(const Design& design, uint32_t colluders)
{
    Require(!design.linear,
            "counting shares does not tell whether a linear design is private; use "
            "FindPrivacyLevel or Design::Check");
    CoalitionSearch search(design);
    Exposure exposure;
    exposure.mostShares = search.Run(colluders);
    exposure.coalition = search.GetBest();
    std::ranges::sort(exposure.coalition);
    std::set<uint32_t> seen;
    for (const uint32_t node : exposure.coalition)
    {
        for (const uint32_t share : design.nodes[node].shares)
        {
            if (seen.insert(share).second)
            {
                exposure.shares.push_back(share);
            }
        }
    }
    return exposure;
}

uint32_t
FindPrivacyLevel(const Design& design, const Field& field)
{
    if (design.linear)
    {
        const std::string fault = FindMalformation(design);
        Require(fault.empty(), "{}", fault);
        return FindRankPrivacyLevel(design, field);
    }
    uint32_t proven = 0;
    auto unproven = static_cast<uint32_t>(design.nodes.size() + 1);
    while (proven + 1 < unproven)
    {
        const uint32_t colluders = (proven + unproven) / 2;
        if (FindExposure(design, colluders).mostShares < design.threshold)
        {
            proven = colluders;
        }
        else
        {
            unproven = colluders;
        }
    }
    return proven;
}

uint32_t
FindPrivacyLevel(const Design& design)
{
    return FindPrivacyLevel(design, design.GetDefaultField());
}

} // namespace ns3::codededge
