// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-network-race.h"
#include "ns3/coded-edge-networks.h"
#include "ns3/coded-edge-plan-search.h"
#include "ns3/coded-edge-search-setup.h"

#include <cstdint>
#include <functional>
#include <optional>

// Races on the built-in networks.

namespace ns3::codededge
{

/// Adds the network to a report's "search".
void DescribeNetwork(const SearchSetup& setup, const SearchSettings& point, Json& search);

/**
 * Makes a short list, and races it. The report gets "completed", "race" and perhaps "exposure".
 * @param search makes the short list's searches
 * @return the winner, with its latency in fresh runs
 */
Winner RaceOnNetwork(const SearchSetup& setup,
                     const SearchSettings& point,
                     const Design& idealWinner,
                     const std::function<std::optional<Winner>(const SearchSettings&)>& search,
                     Json& report);

/**
 * The same for a model: races the plans that are best at a ladder of link rates. Where the user's
 * memory allows it, computing locally wins unless a plan is clearly faster.
 * @return the winner, without the times of its layers
 */
MeasuredPlan RacePlans(const SearchSetup& setup,
                       const SearchSettings& point,
                       const ModelPlan& idealPlan,
                       PlanSearch& search,
                       Json& report);

} // namespace ns3::codededge
