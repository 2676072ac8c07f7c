// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-value-list.h"

#include <cstddef>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// The points of a sweep. Each of its lines stores the grid, so that a merge can find gaps.
class SweepGrid
{
  public:
    /// One swept setting.
    struct Axis
    {
        std::string name;
        ValueList values;
    };

    /// @param axes the slowest first @throws Error if they have too many points
    explicit SweepGrid(std::vector<Axis> axes);

    /// From a line's "sweep". @throws std::exception if it is malformed
    static SweepGrid FromJson(const Json& sweep);

    /// A line's "sweep". Points count from 0 here, and from 1 there.
    Json ToJson(size_t point) const;

    const std::vector<Axis>& GetAxes() const
    {
        return m_axes;
    }

    size_t CountPoints() const
    {
        return m_pointCount;
    }

    /// The point's index on each axis.
    std::vector<size_t> GetIndices(size_t point) const;

    /// The point's value of each axis, by name: a number in the axis's unit, or else the text.
    Json GetValues(size_t point) const;

    /// Such as "privacy = 2, gamma = 0.5". Axes with one value are left out, unless all have one.
    std::string Describe(size_t point) const;

  private:
    std::vector<Axis> m_axes;
    size_t m_pointCount;
};

/// A value of an axis as text, rounded so that a computed number equals a stored one.
std::string FormatAxisValue(const Json& value);

} // namespace ns3::codededge
