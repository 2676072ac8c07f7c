// SPDX-License-Identifier: GPL-2.0-only

// Where offloading pays, over link rate and user rate.

#pragma once

#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-plot.h"
#include "ns3/coded-edge-point-solver.h"
#include "ns3/coded-edge-search-setup.h"

namespace ns3::codededge
{

/// @throws Error if links or users take no time, or if the map would leave a symbol's range
void RequireMappable(const Scenario& scenario);

/**
 * Compares local, plain and private computing at links and users from 100 times as slow as the
 * point's to 100 times as fast. Gives a row of cells for each user rate. For a decoder, the
 * rows vary the round trip instead, and the cells compare tokens per second.
 * @param solved the point, which has a winner
 */
Json ComputeMap(const SearchSetup& setup, SearchSettings point, const SolvedPoint& solved);

} // namespace ns3::codededge
