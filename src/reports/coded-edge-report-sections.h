// SPDX-License-Identifier: GPL-2.0-only

// The sections that the text reports of run and optimize share. Each Format function returns
// complete lines.

#pragma once

#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-report-text.h"

#include <string>

namespace ns3::codededge
{

TimeFormatter MakeTimeFormatter(const Json& report);

/// The sizes, the rates, and any setup trace and node speeds.
std::string FormatScenario(const Json& report);

std::string FormatDesign(const Design& design);
/// The number of offloaded layers.
std::string FormatPlan(const ModelPlan& plan);

/// The design's privacy, unless the network exposed x or may have.
std::string FormatPrivacy(const Json& report);
/// The counts of the exposure audit; empty if there was none.
std::string FormatExposure(const Json& report);

/// The mean, the percentiles and the deadline. `meanSuffix` ends the line of the mean.
std::string FormatLatency(const Json& report, const std::string& meanSuffix = "");

/// Why the latency has no interval, and how to get one; empty if it has one. Not a complete line.
std::string ExplainMissingInterval(const Json& report);

/// The latencies of local computing and the plain offload, and the ratio to the former if it is
/// valid.
std::string FormatAlternatives(const Json& report);

} // namespace ns3::codededge
