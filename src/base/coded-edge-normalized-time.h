// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <limits>

namespace ns3::codededge
{

/// The time of an event that does not occur.
constexpr double INFINITE_TIME = std::numeric_limits<double>::infinity();

/// The latest time that counts as simultaneous with `time`. The tolerance absorbs the rounding
/// error in sums of doubles.
inline double
GetEndOfInstant(double time)
{
    return time * (1 + 1e-12) + 1e-7;
}

/// A round that never completes misses even an infinite deadline.
inline bool
MissesDeadline(double latency, double deadline)
{
    return latency == INFINITE_TIME || latency > GetEndOfInstant(deadline);
}

} // namespace ns3::codededge
