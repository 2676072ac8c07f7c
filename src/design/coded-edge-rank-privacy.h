// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-design.h"

#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/// The result of the rank test for all coalitions of one size.
struct RankTestResult
{
    enum Outcome
    {
        PRIVATE,
        LEAKS,
        TOO_MANY ///< no leak was found, but not all coalitions were tried
    };

    Outcome outcome = PRIVATE;
    std::vector<uint32_t> coalition; ///< a minimal one that learns something
    std::vector<Symbol> learned;     ///< a coefficient for each part of x; the first nonzero is 1
};

/**
 * A coalition learns something exactly if a combination of its shares cancels all masks and not
 * all of x: if its share rows have a greater rank than their mask columns. No coalition is tried
 * where FindProvenPrivacyLevel covers them all.
 * @param design linear and well-formed
 */
RankTestResult TestRanks(const Design& design, uint32_t colluders, const Field& field);

/// The maximum number of colluders for which TestRanks proves privacy.
uint32_t FindRankPrivacyLevel(const Design& design, const Field& field);

} // namespace ns3::codededge
