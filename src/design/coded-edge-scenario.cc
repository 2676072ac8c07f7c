// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-scenario.h"

#include "ns3/coded-edge-device.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-text.h"

#include <cstdint>

namespace ns3::codededge
{

namespace
{

void
CheckRange(const char* name, double value, double min, double max)
{
    Require(value >= min && value <= max,
            "{} must be from {:.10g} to {:.10g}, not {:.10g}",
            name,
            min,
            max,
            value);
}

/// Rounds `value` up to a multiple of `factor`.
uint64_t
RoundUpToMultiple(uint64_t value, uint64_t factor)
{
    return (value + factor - 1) / factor * factor;
}

} // namespace

void
Scenario::Check() const
{
    CheckRange("users", users, 1, limits::USERS);
    CheckRange("rows", 1.0 * rows / rowsPerChannel, 1, limits::DIMENSION);
    CheckRange("cols", 1.0 * cols / colsPerChannel, 1, limits::DIMENSION);
    Require(storage > 0 && storage <= 1,
            "storage must be above 0 and at most 1, not {:.10g}",
            storage);
    CheckRange("gamma", gamma, 0, MAX_GAMMA);
    CheckRange("downloadGamma", GetDownloadGamma(), 0, MAX_GAMMA);
    CheckRange("tau", tau, 1e-12, 1e3);
    CheckRange("eta", eta, 1e-6, 1e12);
    CheckRange("delta", delta, 0, 1e6);
    CheckRange("privacy", privacy, 0, limits::NODES);
    Require(deadline >= 0, "deadline must be at least 0, not {:.10g}", deadline);
    CheckRange("rtt", rtt, 0, 1e18);
    CheckRange("messageOverhead", messageOverhead, 0, 1e18);
    CheckRange("fieldCost", fieldCost, 1e-3, 1e6);
    CheckRange("symbolBits", symbolBits, 1, 62);
    CheckRange("weightBits", weightBits.value_or(32), 1, 64);
    Require(userMemory.value_or(0) >= 0, "userMemory must be at least 0");
    CheckRange("precision", precision, 0, 1);
    Require(!isPlain || privacy == 0, "a plain offload has no privacy, so privacy must be 0");
}

double
Scenario::GetDownloadGamma() const
{
    return downloadGamma.value_or(gamma);
}

double
Scenario::GetUserFieldCost() const
{
    return userDevice ? userDevice->rate / userDevice->GetFieldRate(symbolBits) : fieldCost;
}

double
Scenario::GetShareLength(uint32_t inputParts) const
{
    const uint64_t granularity = hasRealUnits ? uint64_t{inputParts} * colsPerChannel : 1;
    return static_cast<double>(RoundUpToMultiple(cols, granularity)) / inputParts;
}

uint64_t
Scenario::CountPaddedRows(uint32_t dataBlocks) const
{
    return RoundUpToMultiple(rows, hasRealUnits ? uint64_t{dataBlocks} * rowsPerChannel : 1);
}

DecodingCost
Scenario::GetDecodingCost() const
{
    if (decodingCost != DecodingCost::AUTO)
    {
        return decodingCost;
    }
    return hasRealUnits ? DecodingCost::ERASURE : DecodingCost::PAPER;
}

double
Scenario::GetMeanSetupTime() const
{
    return 1 / (eta * tau);
}

uint32_t
Scenario::GetCapacity(uint32_t dataBlocks) const
{
    return static_cast<uint32_t>(storage * dataBlocks + 1e-9); // 2/3 of 9 is 6 despite rounding
}

} // namespace ns3::codededge
