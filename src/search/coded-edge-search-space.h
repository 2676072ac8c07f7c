// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-paper-design.h"
#include "ns3/coded-edge-tournament.h"

#include <cstdint>
#include <functional>
#include <vector>

namespace ns3::codededge
{

/// Receives the completed fraction of a job.
using ProgressCallback = std::function<void(double)>;

/// The bounds on the designs that a search considers.
struct SearchSpace
{
    std::vector<uint32_t> schemes{2, 3, 1}; ///< the likeliest winners first
    uint32_t maxNodes = 9;
    uint32_t sharesPerNode = PaperParameters::ALL_SHARES;
    bool keepsIdleNodes = false; ///< for unequal nodes, whose indices must not change
    /// The paper's family by the three fitted rules of docs/validation.md, with no sharesPerNode.
    bool isThirdReading = false;

    bool Allows(uint32_t scheme) const;
};

/// Integers from `max` down to `min`. Above 9, only multiples of a growing step are included.
std::vector<uint32_t> ListSparseRange(uint32_t min, uint32_t max);

/// Every design of the paper's construction, with k = a z + 1 and peeling.
void EnterPaperFamily(Tournament& tournament,
                      const SearchSpace& space,
                      const Scenario& scenario,
                      const ProgressCallback& progress);

/// Regular layouts: shares in turn or in groups, and blocks that step by 1 or by p from node to
/// node.
void EnterStructuredFamily(Tournament& tournament,
                           const SearchSpace& space,
                           const Scenario& scenario,
                           const ProgressCallback& progress);

} // namespace ns3::codededge
