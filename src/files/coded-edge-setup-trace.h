// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-matrix-file.h"

#include <cstdint>
#include <string>
#include <vector>

namespace ns3::codededge
{

/**
 * Reads measured setup times: one column for all nodes, or one for each. A single unnamed row of
 * another length, such as a NumPy vector, is one column. `inf` is a lost probe. Dates, Unix times
 * and columns named as clocks or counters are skipped; any other sorted column is ambiguous.
 *
 * The unit comes from the cell (12ms), a column "unit", the header (setup_ms), `unit`, or a title
 * or comment, in that order. Without one it is seconds, provided that the median is under 60.
 *
 * @param path a file that ReadMatrix reads; FILE:NAME selects an array or columns
 * @param nodeCount the number of nodes
 * @param format resolves ambiguities
 * @param unit "ns", "us", "ms", "s", "min" or "h"; empty if not specified
 * @return one column, or `nodeCount` columns, in seconds; infinity for a lost probe
 * @throws Error that names the file, if it has another number of columns or a time out of range, or
 *         if its unit is unknown, ambiguous or contradicts `unit`
 */
std::vector<std::vector<double>> ReadSetupTrace(const std::string& path,
                                                uint32_t nodeCount,
                                                const TableFormat& format = {},
                                                const std::string& unit = "");

} // namespace ns3::codededge
