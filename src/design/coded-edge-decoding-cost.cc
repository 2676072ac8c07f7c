// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-decoding-cost.h"

#include <algorithm>
#include <cstdint>

namespace ns3::codededge
{

double
CountWordOperations(double length, double dimension)
{
    double stages = 0; // ceil(log2 n)
    for (uint64_t power = 1; static_cast<double>(power) * (1 + 1e-12) < length; power *= 2)
    {
        ++stages;
    }
    return std::max(0.0, length * (2 * (length - dimension) + 1.5 * stages - 1.5));
}

double
CountErasureOperations(double rows, double terms)
{
    return terms == 1 ? 0 : rows * (2 * terms - 1) + terms * terms * terms;
}

double
CountBaselineOperations(double expansion, double rows, DecodingCost cost)
{
    return cost == DecodingCost::PAPER ? CountWordOperations(expansion * rows, rows)
                                       : CountErasureOperations(rows, expansion == 1 ? 1 : rows);
}

double
CountDecodingOperations(const Design& design, const Scenario& scenario)
{
    const auto rows = static_cast<double>(scenario.CountPaddedRows(design.dataBlocks));
    const DecodingCost cost = scenario.GetDecodingCost();
    if (design.awaited > 0)
    {
        return CountBaselineOperations(1.0 * design.codedBlocks / design.dataBlocks, rows, cost);
    }
    const bool coded = design.codedBlocks > design.dataBlocks;
    if (cost == DecodingCost::ERASURE)
    {
        return CountErasureOperations(rows, design.threshold * (coded ? design.dataBlocks : 1));
    }
    const double perBlockRow =
        design.dataBlocks * CountWordOperations(design.shares, design.threshold) +
        (coded ? CountWordOperations(design.codedBlocks, design.dataBlocks) : 0);
    return perBlockRow * rows / design.dataBlocks;
}

double
GetOperationTime(const Scenario& scenario, double operations)
{
    return operations * scenario.delta / (2.0 * scenario.cols - 1);
}

double
GetPlainTime(const Scenario& scenario, double multiplyAdds)
{
    return multiplyAdds / scenario.cols * scenario.delta / scenario.GetUserFieldCost();
}

double
GetStepTime(const Scenario& scenario, double multiplyAdds)
{
    return scenario.userWork == UserWork::ALL ? GetPlainTime(scenario, multiplyAdds) : 0;
}

double
CountShareOperations(double terms)
{
    return terms <= 1 ? 0 : 2 * terms - 1;
}

double
GetDecodingTime(const Design& design, const Scenario& scenario)
{
    return GetOperationTime(scenario, CountDecodingOperations(design, scenario));
}

} // namespace ns3::codededge
