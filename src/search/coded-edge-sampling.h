// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-straggler-model.h"
#include "ns3/coded-edge-summary.h"

#include <cstdint>

namespace ns3::codededge
{

/// The latency of `design` over `samples` samples. The result does not depend on `threads`.
LatencySummary Measure(const Design& design,
                       const Scenario& scenario,
                       uint64_t samples,
                       uint64_t seed,
                       uint32_t threads,
                       const StragglerModel& stragglers = {});

} // namespace ns3::codededge
