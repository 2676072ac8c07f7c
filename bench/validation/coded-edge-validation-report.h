// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "coded-edge-real-round.h"

#include "ns3/coded-edge-plot.h"

#include <string>
#include <vector>

namespace ns3::codededge
{

/// The predicted and the measured time of one way to get W x.
struct Timing
{
    double predictedSeconds = 0;
    double measuredSeconds = 0;
};

struct ValidationCase
{
    std::string designName;
    RealWorkload workload;
    double linkCap; ///< in bits a second; 0 for none
    Timing offload{};
    Timing local{};
};

/// A row for each case, with the measured times only if `hasMeasurements`.
std::string FormatCsv(const std::vector<ValidationCase>& cases, bool hasMeasurements);

/// The errors, and how often the faster of offloading and local computing was predicted.
std::string FormatSummary(const std::vector<ValidationCase>& cases);

/// Predicted over measured time.
void DrawPredictions(const std::vector<ValidationCase>& cases, PlotFile& file);

} // namespace ns3::codededge
