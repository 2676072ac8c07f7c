// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-search-space.h"

namespace ns3::codededge
{

/**
 * Drops unused nodes, shares and coded blocks, numbers the rest in order of appearance, and sets
 * the smallest private threshold. The result may still fail Design::Check.
 */
Design Canonicalize(Design design, const SearchSpace& space, const Scenario& scenario);

/// The canonical form of `design` after a few random moves. It may fail Design::Check.
Design MakeNeighbor(Design design,
                    const SearchSpace& space,
                    const Scenario& scenario,
                    Random& random);

} // namespace ns3::codededge
