// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-search-space.h"

#include <functional>

namespace ns3::codededge
{

/// Applies a few random moves to a design. The result may fail Design::Check.
using NeighborFunction = std::function<Design(const Design&, Random&)>;

/**
 * Hill climbing: repeatedly races a design against its neighbors on new samples, and moves to a
 * neighbor that wins twice. `effort` counts estimated work, not time, so the result is repeatable.
 */
Design ImproveLocally(Design design,
                      const NeighborFunction& makeNeighbor,
                      RaceRules rules,
                      double effort,
                      const ProgressCallback& progress);

} // namespace ns3::codededge
