// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-mobility.h"

#include "ns3/coded-edge-output-file.h"
#include "ns3/coded-edge-text.h"

#ifdef CODED_EDGE_WITH_FADING
#include "ns3/constant-position-mobility-model.h"
#include "ns3/geographic-positions.h"
#include "ns3/ns2-mobility-helper.h"
#endif

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <numbers>
#include <string>

namespace ns3::codededge
{

#ifdef CODED_EDGE_WITH_FADING

RealMatrix
ProjectPositions(const Positions& positions)
{
    const RealMatrix& degrees = positions.coordinates;
    RealMatrix metres = positions.coordinates;
    const auto toEarthCentred = [&](size_t row) {
        return GeographicPositions::GeographicToCartesianCoordinates(degrees[row][0],
                                                                     degrees[row][1],
                                                                     0,
                                                                     GeographicPositions::WGS84);
    };
    for (size_t row = 0; positions.isGeographic && row < metres.GetRows(); ++row)
    {
        // Loss models take z for the height, so the offset is turned into the first row's horizon.
        const double latitude = degrees[0][0] * std::numbers::pi / 180;
        const double longitude = degrees[0][1] * std::numbers::pi / 180;
        const Vector offset = toEarthCentred(row) - toEarthCentred(0);
        const double east = std::cos(longitude) * offset.y - std::sin(longitude) * offset.x;
        const double outward = std::cos(longitude) * offset.x + std::sin(longitude) * offset.y;
        const double north = std::cos(latitude) * offset.z - std::sin(latitude) * outward;
        const double direction = std::atan2(north, east);
        metres[row][0] = offset.GetLength() * std::cos(direction);
        metres[row][1] = offset.GetLength() * std::sin(direction);
    }
    return metres;
}

void
InstallPositions(const Positions& positions, const NodeContainer& nodes)
{
    Require(positions.coordinates.GetRows() >= nodes.GetN() && positions.coordinates.GetCols() >= 2,
            "InstallPositions has {} for {}",
            FormatCount(positions.coordinates.GetRows(), "position"),
            FormatCount(nodes.GetN(), "node"));
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        Require(!nodes.Get(i)->GetObject<MobilityModel>(),
                "InstallPositions: ns-3's node {} has a mobility model already",
                nodes.Get(i)->GetId());
    }
    if (!positions.movements.empty())
    {
        const std::string path = WriteTemporaryFile({positions.movements}, "the movement file");
        Ns2MobilityHelper(path).Install(nodes.Begin(), nodes.End());
        std::remove(path.c_str());
    }
    const RealMatrix metres = ProjectPositions(positions);
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        if (!nodes.Get(i)->GetObject<MobilityModel>())
        {
            nodes.Get(i)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
        }
        // Also after ns-3's reader, which applies a timed `set` at once as well.
        nodes.Get(i)->GetObject<MobilityModel>()->SetPosition(
            {metres[i][0], metres[i][1], metres.GetCols() == 3 ? metres[i][2] : 0});
    }
}

#else

RealMatrix
ProjectPositions(const Positions& positions)
{
    Require(!positions.isGeographic, "degrees need the ns-3 modules mobility and propagation");
    return positions.coordinates;
}

void
InstallPositions(const Positions& /* positions */, const NodeContainer& /* nodes */)
{
    throw Error("InstallPositions needs the ns-3 modules mobility and propagation");
}

#endif

} // namespace ns3::codededge
