// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstdint>
#include <optional>

namespace ns3::codededge
{

/// One row of a trace of arrivals. See CodedEdgeHelper::ScheduleArrivals and ReadArrivalTimes.
struct Arrival
{
    double seconds = 0;             ///< since the start of the trace
    std::optional<uint32_t> user{}; ///< who asks, from 0; empty if all users ask together
};

} // namespace ns3::codededge
