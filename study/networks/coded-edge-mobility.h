// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-data-files.h"
#include "ns3/node-container.h"

namespace ns3::codededge
{

/**
 * The coordinates at the start, in metres. Latitude and longitude are on the WGS 84 ellipsoid. They
 * become x to the east and y to the north of the first row, and z stays the height.
 *
 * @throws Error for degrees, if this build lacks ns-3's modules mobility and propagation
 */
RealMatrix ProjectPositions(const Positions& positions);

/**
 * Gives each node a mobility model. The times of an ns-2 movement file count from this call.
 *
 * @code
 * InstallPositions(ReadPositions({"cars.tcl"}, users.GetN(), servers.GetN()),
 *                  NodeContainer(users, servers));
 * @endcode
 *
 * @param positions at least one for each node
 * @param nodes the users, then the servers; none may have a mobility model yet
 * @throws Error if this build lacks ns-3's modules mobility and propagation
 */
void InstallPositions(const Positions& positions, const NodeContainer& nodes);

} // namespace ns3::codededge
