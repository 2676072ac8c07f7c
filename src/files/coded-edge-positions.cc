// SPDX-License-Identifier: GPL-2.0-only

// Reads the positions of users and servers.

#include "ns3/coded-edge-column-name.h"
#include "ns3/coded-edge-data-files.h"
#include "ns3/coded-edge-matrix-formats.h"
#include "ns3/coded-edge-selection.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The length in metres of the unit that `text` names, if any.
std::optional<double>
FindLengthUnit(std::string_view text)
{
    if (ContainsWord(text, {"km", "kilometre", "kilometres", "kilometer", "kilometers"}))
    {
        return 1000;
    }
    if (ContainsWord(text, {"m", "metre", "metres", "meter", "meters"}))
    {
        return 1;
    }
    return std::nullopt;
}

/// Rejects a name or a caption with a unit that is not converted.
void
RejectOtherUnits(const Array& array, const std::string& text, bool isName)
{
    Require(!ContainsWord(text, {"lat", "latitude", "lon", "lng", "longitude", "deg", "degrees"}) &&
                !text.contains("\u00B0"),
            "{}: {} indicates degrees; name the two columns latitude and longitude",
            array.source,
            QuoteString(text));
    const bool hasUnit =
        (isName && ContainsWord(text, {"("})) ||
        ContainsWord(text, {"cm", "mm", "ft", "feet", "yd", "yards", "mi", "miles"});
    Require(!hasUnit || FindLengthUnit(text),
            "{}: {} has an unsupported unit; positions must be in metres or km",
            array.source,
            QuoteString(text));
}

/// Keeps the columns with these two names and the height, in that order. Returns false if the two
/// are not there.
bool
SelectCoordinates(Array& array,
                  std::initializer_list<std::string_view> firstNames,
                  std::initializer_list<std::string_view> secondNames,
                  Reading& reading)
{
    std::vector<size_t> columns;
    const auto addColumn = [&](std::initializer_list<std::string_view> words) {
        const std::vector<size_t> matches = array.FindColumns([&](size_t column) {
            return ContainsWord(array.GetName(column), words) &&
                   !std::ranges::contains(columns, column);
        });
        Require(matches.size() <= 1,
                "{}: several columns are named {}; select the coordinates as {}:X,Y",
                array.source,
                *words.begin(),
                array.source);
        columns.insert(columns.end(), matches.begin(), matches.end());
    };
    addColumn(firstNames);
    addColumn(secondNames);
    if (columns.size() < 2)
    {
        return false;
    }
    addColumn({"z", "up", "h", "height", "alt", "altitude", "elev", "elevation"});
    for (const size_t column :
         array.FindColumns([&](size_t i) { return !std::ranges::contains(columns, i); }))
    {
        reading.AddDiagnostic(array.source + ": skipped " + array.DescribeColumn(column) +
                              ": not a coordinate");
    }
    array.KeepColumns(columns);
    return true;
}

/// Converts the columns from `first` on.
void
ConvertToMetres(Array& array, size_t first, Reading& reading)
{
    const std::optional<double> firstUnit = FindLengthUnit(array.GetName(0));
    for (size_t column = first; column < array.values.GetCols(); ++column)
    {
        const std::string name = array.GetName(column);
        const std::optional<double> namedUnit = FindLengthUnit(name);
        const double unit = namedUnit.value_or(FindLengthUnit(array.caption).value_or(1));
        Require(namedUnit || unit == firstUnit.value_or(unit),
                "{}: {} has no unit, but another column has; name it as in z_m or z_km",
                array.source,
                array.DescribeColumn(column));
        for (size_t row = 0; row < array.values.GetRows(); ++row)
        {
            array.values[row][column] *= unit;
        }
        if (unit != 1)
        {
            reading.AddDiagnostic(array.source + ": read " + array.DescribeColumn(column) +
                                  " in km");
        }
    }
}

void
RequireDegrees(const Array& array)
{
    if (array.values.GetCols() == 3)
    {
        RejectOtherUnits(array, array.GetName(2), true);
    }
    for (size_t column = 0; column < 2; ++column)
    {
        Require(!FindLengthUnit(array.GetName(column)) &&
                    !ContainsWord(array.GetName(column), {"rad", "radians"}),
                "{}: {} must be in degrees",
                array.source,
                array.DescribeColumn(column));
        const double limit = column == 0 ? 90 : 180;
        for (size_t row = 0; row < array.values.GetRows(); ++row)
        {
            Require(
                std::abs(array.values[row][column]) <= limit,
                "{0}: position {1} has the {2} {3:.10g}, which must be from -{4} to {4} degrees",
                array.source,
                row + 1,
                column == 0 ? "latitude" : "longitude",
                array.values[row][column],
                limit);
        }
    }
}

/// Read as metres, degrees would put all nodes within centimetres of each other.
void
RejectUnnamedDegrees(const Array& array)
{
    double maxOffset = 0;
    for (size_t row = 0; row < array.values.GetRows(); ++row)
    {
        maxOffset = std::max(maxOffset,
                             std::hypot(array.values[row][0] - array.values[0][0],
                                        array.values[row][1] - array.values[0][1]));
    }
    Require(maxOffset == 0 || maxOffset >= 0.5,
            "{}: has no unit, and is ambiguous: in metres all positions are within {:.2g} m of the "
            "first; name the columns latitude and longitude, x_km and y_km, or x_m and y_m",
            array.source,
            maxOffset);
}

/// @param isNamed whether the columns were found by their names
void
RequireCartesian(const Array& array, bool isNamed)
{
    std::vector<std::string> names;
    for (size_t column = 0; column < array.values.GetCols(); ++column)
    {
        names.push_back(array.GetName(column));
        RejectOtherUnits(array, names.back(), true);
    }
    Require(names.size() == 2 || names.size() == 3,
            "{}: has {}, but a position is x, y and optionally z; select them as {}:X,Y",
            array.source,
            FormatCount(names.size(), "column"),
            array.source);
    Require(isNamed || array.isSelected || array.header.empty() || AreNumbered(names) ||
                (names.size() == 2 && array.isHeaderComment),
            "{}: has no columns x and y, only {}; select the coordinates as {}:X,Y",
            array.source,
            FormatNames(names),
            array.source);
    if (!FindLengthUnit(names[0]))
    {
        RejectOtherUnits(array, array.caption, false);
        if (!FindLengthUnit(array.caption))
        {
            RejectUnnamedDegrees(array);
        }
    }
}

/// Returns the coordinates as the first matrix if they are Cartesian, and else as the second.
Reading::Result
ParsePositions(const ArrayFile& file, size_t userCount, size_t serverCount, Reading& reading)
{
    Array array = file.Parse(reading);
    array.Squeeze();
    Require(array.isSelected || !ContainsWord(JoinStrings(array.header, " "), {"unit", "units"}),
            "{}: has a column of units; name the unit in the header instead, as in x_km",
            array.source);
    const bool isGeographic =
        SelectCoordinates(array, {"latitude", "lat"}, {"longitude", "lon", "lng", "long"}, reading);
    if (isGeographic)
    {
        RequireDegrees(array);
    }
    else
    {
        const bool isNamed =
            !array.isSelected &&
            SelectCoordinates(array, {"x", "east", "easting"}, {"y", "north", "northing"}, reading);
        if (!isNamed)
        {
            file.SkipIndex(array, reading);
        }
        RequireCartesian(array, isNamed);
    }
    Require(array.values.GetRows() == userCount + serverCount,
            "{}: has {}, but needs {}: a row for each of {}, and then for each of {}",
            array.source,
            FormatCount(array.values.GetRows(), "position"),
            userCount + serverCount,
            FormatCount(userCount, "user"),
            FormatCount(serverCount, "server"));
    ConvertToMetres(array, isGeographic ? 2 : 0, reading);
    Reading::Result result;
    result[isGeographic ? 1 : 0] = std::move(array.values);
    return result;
}

} // namespace

Positions
ReadPositions(const DataFile& file, size_t userCount, size_t serverCount)
{
    if (file.path.empty())
    {
        return {};
    }
    const ArrayFile positions = ArrayFile::Load(file);
    if (IsMovementFile(positions))
    {
        return CheckMovementFile(positions, userCount, serverCount);
    }
    const auto [metres, degrees] = Reading::Resolve([&](Reading& reading) {
        return ParsePositions(positions, userCount, serverCount, reading);
    });
    const bool isGeographic = degrees.GetRows() > 0;
    return {.coordinates = isGeographic ? degrees : metres, .isGeographic = isGeographic};
}

} // namespace ns3::codededge
