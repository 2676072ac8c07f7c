// SPDX-License-Identifier: GPL-2.0-only

// Converts a table's columns of times to seconds.

#include "ns3/coded-edge-array-file.h"
#include "ns3/coded-edge-column-name.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The unit of a column's bare numbers, or NONE.
TimeUnit
FindColumnUnit(const Array& array, size_t column, const ArrayFile& file)
{
    const std::string where = array.source + ": " + array.DescribeColumn(column);
    const bool isNamedByArray = !array.isText && array.header.empty();
    TimeUnitMatch match =
        FindTimeUnit(isNamedByArray ? array.caption : array.GetName(column), true);
    if (file.specifiedUnit != TimeUnit::NONE)
    {
        Require(match.unit == TimeUnit::NONE || match.unit == file.specifiedUnit,
                "{} is in {}, which contradicts the specified unit; omit {}",
                where,
                GetUnitName(match.unit),
                file.option.empty() ? "that" : file.GetOptionName("Unit"));
        return file.specifiedUnit;
    }
    if (match.unit == TimeUnit::NONE && match.unclearWord.empty())
    {
        match = FindTimeUnit(array.caption, false);
    }
    Require(match.unclearWord.empty(),
            "{}: {} is an unknown or ambiguous unit; {}",
            where,
            QuoteString(match.unclearWord),
            file.SuggestOption("Unit"));
    return match.unit;
}

} // namespace

std::vector<double>
ConvertToSeconds(Array& array, const ArrayFile& file, Reading& reading)
{
    std::set<TimeUnit> usedUnits;
    std::vector<double> unitless;
    bool hasBareNumbers = false;
    array.units.Resize(array.values.GetRows(), array.values.GetCols());
    for (size_t column = 0; column < array.values.GetCols(); ++column)
    {
        std::optional<TimeUnit> columnUnit;
        for (size_t row = 0; row < array.values.GetRows(); ++row)
        {
            double& value = array.values[row][column];
            TimeUnit unit = array.units[row][column];
            if (unit == TimeUnit::NONE && !columnUnit)
            {
                columnUnit = FindColumnUnit(array, column, file);
                hasBareNumbers = true;
            }
            unit = unit == TimeUnit::NONE ? *columnUnit : unit;
            value = ToSeconds(value, unit);
            if (unit != TimeUnit::NONE)
            {
                usedUnits.insert(unit);
            }
            else if (std::isfinite(value))
            {
                unitless.push_back(value);
            }
        }
    }
    Require(hasBareNumbers || file.specifiedUnit == TimeUnit::NONE ||
                usedUnits == std::set{file.specifiedUnit},
            "{}: each time has a unit, so the specified unit would have no effect",
            array.source);
    usedUnits.erase(TimeUnit::SECOND);
    if (std::ranges::all_of(unitless, [](double value) { return value == 0; }))
    {
        unitless.clear();
    }
    Require(unitless.empty() || usedUnits.empty(),
            "{}: is ambiguous: some times have a unit, and others none; for those, {}",
            array.source,
            file.SuggestOption("Unit"));
    for (const TimeUnit unit : usedUnits)
    {
        reading.AddDiagnostic(array.source + ": read times in " + GetUnitName(unit));
    }
    return unitless;
}

} // namespace ns3::codededge
