// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-design.h"

#include <string>

namespace ns3::codededge
{

/**
 * The grid of blocks and shares as an SVG file. A cell is one result, with a mark for each node
 * that computes it, which tells the task's place in that node's order.
 * @param design well-formed, and of either kind
 * @throws Error if the picture would be too large to read
 */
std::string DrawDesignSvg(const Design& design);

} // namespace ns3::codededge
