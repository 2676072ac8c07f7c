// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-round-plan.h"
#include "ns3/coded-edge-text.h"

#include <cstdint>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

/// The edge nodes whose results a round must do without.
struct LostNodes
{
    bool IsEmpty() const
    {
        return dead.empty() && lying.empty() && unreachable.empty();
    }

    /// Whether the results of the other nodes determine W x.
    bool AreDispensable(const Placement& placement) const
    {
        std::set<uint32_t> all = lying;
        all.insert(dead.begin(), dead.end());
        all.insert(unreachable.begin(), unreachable.end());
        return placement.CanFinishWithout({all.begin(), all.end()});
    }

    /// "with nodes 1 and 2 dead and node 5 lying"
    std::string Describe() const
    {
        std::vector<std::string> parts;
        for (const auto& [nodes, state] : {std::pair(&dead, " dead"),
                                           std::pair(&lying, " lying"),
                                           std::pair(&unreachable, " out of reach")})
        {
            if (!nodes->empty())
            {
                parts.push_back(FormatIndices("node", {nodes->begin(), nodes->end()}) + state);
            }
        }
        return "with " + JoinStrings(parts, " and ");
    }

    TerminationStatus MakeStatus() const
    {
        return {RoundOutcome::NODES_LOST, "too few results " + Describe()};
    }

    /// A cause, followed by these nodes if there are any.
    std::string AddTo(const std::string& cause) const
    {
        return IsEmpty() ? cause : cause + ", " + Describe();
    }

    std::set<uint32_t> dead;
    std::set<uint32_t> lying;
    std::set<uint32_t> unreachable;
};

} // namespace ns3::codededge
