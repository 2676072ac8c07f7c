// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-design.h"
#include "ns3/coded-edge-field.h"

#include <cstdint>

namespace ns3::codededge
{

/// One user's product, and how it is offloaded.
struct RealWorkload
{
    uint32_t rows; ///< a multiple of the design's blocks
    uint32_t cols;
    Design design; ///< each node has one share, and every result is needed
    uint64_t prime;
    uint32_t userSlowdown; ///< the user repeats each of its steps so often, as a slower device
};

/// The median latency of real rounds, with a process for each server.
/// @throws Error if an answer is not W x
double MeasureOffloadSeconds(const RealWorkload& workload);

/// The median time of the same product at the user, in single precision.
double MeasureLocalSeconds(const RealWorkload& workload);

} // namespace ns3::codededge
