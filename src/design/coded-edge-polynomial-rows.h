// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-linear-design.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

// Rows of polynomial codes, over the integers. All throw an Error if a number overflows 64 bits.

/// The weights, at a point, of the polynomial that has given values at 1, 2, ... count.
LinearDesign::Row MakeLagrangeRow(int64_t point, uint32_t count);

/// The powers of a point, from the zeroth on.
LinearDesign::Row MakePowerRow(int64_t point, uint32_t count);

/**
 * Appends factor * P(point), for a polynomial P whose coefficients are `masks` masks.
 * Its basis is binomial(point, i), which is much smaller than point^i.
 */
void AppendMasks(LinearDesign::Row& row, int64_t factor, int64_t point, uint32_t masks);

/**
 * The row of x + (point - root 1) (point - root 2) ... P(point), in one of several sharings of x.
 * @param roots those of each sharing
 * @param masks of each sharing; no two have one in common
 */
LinearDesign::Row MakeShareRow(int64_t point,
                               const std::vector<std::vector<int64_t>>& roots,
                               size_t sharing,
                               uint32_t masks);

} // namespace ns3::codededge
