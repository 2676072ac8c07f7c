// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-search.h"
#include "ns3/coded-edge-text.h"

#include <cstdint>
#include <format>
#include <string>

namespace ns3::codededge
{

std::string
ExplainInfeasibility(const SearchSettings& settings, bool paperFamily)
{
    const Scenario& scenario = settings.scenario;
    const uint32_t nodes = settings.space.maxNodes;
    const uint32_t needed = CountNodesNeeded(scenario);
    if (scenario.privacy >= nodes)
    {
        return std::format(
            "privacy binds: against {} it takes at least {} nodes, and maxNodes is {}",
            FormatCount(scenario.privacy, "colluding node"),
            needed,
            nodes);
    }
    if (needed > nodes)
    {
        return std::format("storage binds: at {:.4g} it takes {} nodes to hold W, and with privacy "
                           "{} at least {}, but maxNodes is {}",
                           scenario.storage,
                           needed - scenario.privacy,
                           scenario.privacy,
                           needed,
                           nodes);
    }
    if (nodes < 2)
    {
        return "maxNodes binds: the paper's construction takes at least 2 nodes";
    }
    return std::format("privacy and storage bind together: on {} nodes of storage {:.4g}, no "
                       "layout {}{} multiplies every block by more shares than {} nodes may hold; "
                       "raise maxNodes or storage, or lower privacy",
                       nodes,
                       scenario.storage,
                       paperFamily ? "of the paper's" : "that was tried",
                       settings.space.sharesPerNode < nodes
                           ? std::format(" with sharesPerNode {}", settings.space.sharesPerNode)
                           : "",
                       scenario.privacy);
}

} // namespace ns3::codededge
