// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-hybrid-design.h"
#include "ns3/coded-edge-search.h"

#include <cstdint>
#include <optional>

namespace ns3::codededge
{

/// The nonprivate hybrid scheme of Zhang and Simeone, as docs/validation.md reconstructs it.
struct Baseline
{
    uint32_t nodes = 0;       ///< e
    uint32_t awaited = 0;     ///< q, the fastest nodes whose results are used
    uint32_t replicas = 0;    ///< rho2, the nodes that store each coded row
    double expansion = 0;     ///< rho1, the coded rows per row of W
    double codedBlocks = 0;   ///< n', the fewest with which MakeHybridDesign gives this expansion
    double dataBlocks = 0;    ///< k'
    LatencySummary summary{}; ///< calculated, so its intervals have no width

    /// For MakeHybridDesign, which rejects more than limits::CODE_LENGTH blocks.
    HybridParameters GetParameters() const;
};

/// Empty if the nodes cannot hold W.
std::optional<Baseline> SearchBaseline(const Scenario& scenario,
                                       uint32_t maxNodes,
                                       Objective objective);

} // namespace ns3::codededge
