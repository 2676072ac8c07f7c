// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-study.h"
#include "ns3/coded-edge-sweep.h"

#include <vector>

namespace ns3::codededge
{

/// Simulates each candidate at each point of this shard, and publishes a line for each point.
/// @param candidates empty for a sweep without a comparison
std::vector<Report> RunStudyJobs(const Settings& settings,
                                 std::vector<Candidate> candidates,
                                 Sweep& sweep);

} // namespace ns3::codededge
