// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-design.h"

#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/// The maximum that a coalition of a given size receives, according to a design's share lists.
struct Exposure
{
    /// No coalition holds more distinct shares. Exact, unless there were too many to count.
    uint32_t mostShares = 0;
    std::vector<uint32_t> coalition; ///< the coalition found with the most shares
    std::vector<uint32_t> shares;    ///< the distinct shares that it holds
};

/**
 * Finds the coalition that holds the most distinct shares. A design with the paper's codes is
 * private against `colluders` nodes if mostShares is below its threshold.
 *
 * @code
 * Design design = MakePaperDesign();
 * bool safe = FindExposure(design, 2).mostShares < design.threshold;
 * @endcode
 *
 * @param design one with the paper's codes
 * @param colluders the size of the coalition, z
 * @return the coalition and its shares
 * @throws Error for a linear design, whose privacy no count of shares decides
 */
Exposure FindExposure(const Design& design, uint32_t colluders);

/**
 * @param design of either kind
 * @param field that of the shares, which matters for a linear design
 * @return the maximum number of colluders against which the design is proven private
 * @throws Error if a linear design is malformed
 */
uint32_t FindPrivacyLevel(const Design& design, const Field& field);

/// The same in Design::GetDefaultField().
uint32_t FindPrivacyLevel(const Design& design);

} // namespace ns3::codededge
