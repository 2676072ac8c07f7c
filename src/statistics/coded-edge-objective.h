// SPDX-License-Identifier: GPL-2.0-only

#pragma once

namespace ns3::codededge
{

/// What a search or a race minimizes.
enum class Objective
{
    MEAN,    ///< the mean latency
    P99,     ///< its 99th percentile
    DEADLINE ///< the probability of missing the deadline
};

} // namespace ns3::codededge
