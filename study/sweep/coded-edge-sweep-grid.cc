// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-sweep-grid.h"

#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-text.h"

#include <cmath>
#include <cstddef>
#include <format>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

SweepGrid::SweepGrid(std::vector<Axis> axes)
    : m_axes(std::move(axes))
{
    double pointCount = 1;
    for (const Axis& axis : m_axes)
    {
        pointCount *= static_cast<double>(axis.values.texts.size());
    }
    Require(pointCount <= limits::SWEEP_POINTS,
            "the lists and ranges give {} points, and a sweep has at most {} points",
            pointCount,
            limits::SWEEP_POINTS);
    m_pointCount = static_cast<size_t>(pointCount);
}

SweepGrid
SweepGrid::FromJson(const Json& sweep)
{
    std::vector<Axis> axes;
    for (const auto& [name, axis] : sweep.items())
    {
        if (name == "point" || name == "points")
        {
            continue;
        }
        const double count = axis.at("count");
        Require(count >= 1 && count <= limits::SWEEP_POINTS, "its sweep has an invalid size");
        ValueList values{.unit = axis.value("unit", ""), .isRange = !axis.contains("values")};
        for (size_t index = 0; index < static_cast<size_t>(count); ++index)
        {
            Json value = values.isRange ? axis.at("from") : axis["values"].at(index);
            if (values.isRange && index > 0)
            {
                value = std::lerp(value.get<double>(),
                                  axis.at("to").get<double>(),
                                  static_cast<double>(index) / (count - 1));
            }
            values.texts.push_back(FormatAxisValue(value));
            if (value.is_number())
            {
                values.numbers.push_back(value);
            }
        }
        Require(values.numbers.empty() || values.numbers.size() == values.texts.size(),
                "its sweep mixes numbers and texts");
        axes.push_back({.name = name, .values = std::move(values)});
    }
    SweepGrid grid(std::move(axes));
    Require(sweep.at("points") == grid.CountPoints(), "its sweep has an invalid size");
    return grid;
}

Json
SweepGrid::ToJson(size_t point) const
{
    Json sweep{{"point", point + 1}, {"points", CountPoints()}};
    for (const auto& [name, values] : m_axes)
    {
        if (values.isRange)
        {
            sweep[name] = {{"from", values.numbers.front()}, {"to", values.numbers.back()}};
        }
        else
        {
            sweep[name]["values"] =
                values.numbers.empty() ? Json(values.texts) : Json(values.numbers);
        }
        sweep[name]["count"] = values.texts.size();
        if (!values.unit.empty())
        {
            sweep[name]["unit"] = values.unit;
        }
    }
    return sweep;
}

std::vector<size_t>
SweepGrid::GetIndices(size_t point) const
{
    std::vector<size_t> indices;
    size_t stride = CountPoints();
    for (const Axis& axis : m_axes)
    {
        stride /= axis.values.texts.size();
        indices.push_back(point / stride % axis.values.texts.size());
    }
    return indices;
}

Json
SweepGrid::GetValues(size_t point) const
{
    const std::vector<size_t> indices = GetIndices(point);
    Json values = Json::object();
    for (size_t i = 0; i < m_axes.size(); ++i)
    {
        const auto& [name, list] = m_axes[i];
        values[name] =
            list.numbers.empty() ? Json(list.texts[indices[i]]) : Json(list.numbers[indices[i]]);
    }
    return values;
}

std::string
SweepGrid::Describe(size_t point) const
{
    const Json values = GetValues(point);
    std::vector<std::string> parts;
    for (const Axis& axis : m_axes)
    {
        if (axis.values.texts.size() > 1 || CountPoints() == 1)
        {
            parts.push_back(std::format("{} = {}{}",
                                        axis.name,
                                        FormatAxisValue(values[axis.name]),
                                        axis.values.unit));
        }
    }
    return JoinStrings(parts, ", ");
}

std::string
FormatAxisValue(const Json& value)
{
    return value.is_string() ? value.get<std::string>()
                             : std::format("{:.13g}", value.get<double>());
}

} // namespace ns3::codededge
