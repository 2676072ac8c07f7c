// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-setup-trace.h"

#include "ns3/coded-edge-array-file.h"
#include "ns3/coded-edge-cell.h"
#include "ns3/coded-edge-column-name.h"
#include "ns3/coded-edge-data-files.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <functional>
#include <numeric>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

std::vector<double>
CopyColumn(const RealMatrix& table, size_t column)
{
    std::vector<double> values(table.GetRows());
    for (size_t row = 0; row < values.size(); ++row)
    {
        values[row] = table[row][column];
    }
    return values;
}

bool
IsMonotonic(const std::vector<double>& values)
{
    return values.front() != values.back() && !std::ranges::contains(values, HUGE_VAL) &&
           (std::ranges::is_sorted(values) || std::ranges::is_sorted(values, std::greater{}));
}

/// Rejects sorted values beside their frequencies, probabilities or cumulative probabilities.
void
RejectHistogram(const Array& array)
{
    if (array.values.GetCols() != 2 || array.values.GetRows() < 3 ||
        IsDurationName(array.GetName(1)))
    {
        return;
    }
    const std::vector<double> second = CopyColumn(array.values, 1);
    const bool isDistribution =
        std::abs(std::reduce(second.begin(), second.end()) - 1) < 0.005 ||
        (std::ranges::is_sorted(second) && second.back() == 1) ||
        ContainsWord(array.GetName(1), {"count", "frequency", "probability", "cdf", "pdf"});
    Require(!isDistribution || !IsMonotonic(CopyColumn(array.values, 0)),
            "{}: appears to be a histogram, but a trace has one measured time in each row; list "
            "each time as often as it occurs",
            array.source);
}

/// Skips the columns whose names show that they are not setup times.
void
SkipColumnsByName(Array& array, Reading& reading)
{
    const auto isDuration = [&](size_t column) { return IsDurationName(array.GetName(column)); };
    const auto isLabel = [&](size_t column) {
        const std::string name = array.GetName(column);
        return (IsLabelName(name) && !isDuration(column)) ||
               IsOneOf(name, {"run", "trial", "round", "iteration", "step", "seq", "attempt"}) ||
               IsOneOf(name, {"node", "host", "server"});
    };
    array.SkipColumns(array.FindColumns(isLabel), "named as a label or a counter", reading);

    const bool hasDuration = !array.FindColumns(isDuration).empty();
    const std::vector<size_t> clocks = array.FindColumns([&](size_t column) {
        const std::vector<double> times = CopyColumn(array.values, column);
        const bool isSorted = IsMonotonic(times) && (times.size() > 2 || times[0] < times[1]);
        return IsTimeName(array.GetName(column)) && (hasDuration || isSorted);
    });
    if (clocks.size() < array.values.GetCols())
    {
        array.SkipColumns(clocks, "named as a clock", reading);
    }

    // "setup" identifies the times better than "duration" or "time" does.
    const auto isSetup = [&](size_t column) {
        return ContainsWord(array.GetName(column), {"setup"});
    };
    const bool hasSetup = !array.FindColumns(isSetup).empty();
    const std::vector<size_t> others = array.FindColumns([&](size_t column) {
        return hasSetup ? !isSetup(column)
                        : !isDuration(column) && !IsTimeName(array.GetName(column));
    });
    if (!others.empty() && others.size() < array.values.GetCols() &&
        reading.Choose(
            {.message = std::format("{}: {} is ambiguous: it is not named as a setup time, but "
                                    "another is; select the times as {}:NAME,NAME,...",
                                    array.source,
                                    array.DescribeColumn(others[0]),
                                    array.source)}))
    {
        array.SkipColumns(others, "not named as a setup time", reading);
    }
}

/// Skips a first or last column of Unix times, and treats any other monotonic one as ambiguous.
void
SkipClock(Array& array, const ArrayFile& file, bool isFirst, Reading& reading)
{
    const size_t last = array.values.GetCols() - 1;
    const size_t column = isFirst ? 0 : last;
    const std::string name = array.GetName(column);
    const std::vector<double> times = CopyColumn(array.values, column);
    if (last == 0 || times.size() == 1 || IsDurationName(name) ||
        (isFirst && array.indexEvidence == IndexEvidence::EXCLUDED))
    {
        return;
    }
    std::vector<double> others = CopyColumn(array.values, last - column);
    std::ranges::replace(others, HUGE_VAL, 0.0);
    const double maxOther = std::ranges::max(others);
    if (std::ranges::min(times) >= std::max(1e9, 100 * maxOther) &&
        std::ranges::max(times) < HUGE_VAL)
    {
        array.SkipColumns({column}, "Unix times", reading);
        return;
    }
    // A few random times are often sorted by chance, so they need further evidence.
    const bool hasEvidence =
        times.size() > 5 || (times.size() > 2 && (times[1] - times[0] == times[2] - times[1] ||
                                                  std::ranges::max(times) > 10 * maxOther));
    const bool isNodeName = IsText(name) && IsInteger(name.substr(name.size() - 1));
    if (!IsMonotonic(times) || !hasEvidence || isNodeName)
    {
        return;
    }
    const std::string message = std::format(
        "{}: {} is ambiguous: it is sorted, so it may be a clock or the bins of a histogram; "
        "select the columns of measured times as {}:COLUMNS{}",
        array.source,
        array.DescribeColumn(column),
        array.source,
        array.isText && array.GetFileColumn(column) == 0 ? ", or " + file.SuggestOption("Index")
                                                         : "");
    if (reading.Choose({.message = message}))
    {
        array.SkipColumns({column}, "a clock", reading);
        reading.RequireConfirmation(message);
    }
}

void
RequireShortMedian(std::vector<double> unitless, const ArrayFile& file)
{
    std::ranges::sort(unitless);
    const double median =
        std::midpoint(unitless[(unitless.size() - 1) / 2], unitless[unitless.size() / 2]);
    Require(median < 60,
            "{}: has no unit, and its median of {:g} is too long to assume seconds; {}",
            file.path,
            median,
            file.SuggestOption("Unit"));
}

void
RequireSetupTimes(const Array& array)
{
    constexpr double MAX_SECONDS = 1e6; // the longest mean that eta can give
    const std::vector<double>& times = array.values.GetEntries();
    for (size_t i = 0; i < times.size(); ++i)
    {
        Require(
            (times[i] >= 0 && times[i] <= MAX_SECONDS) || times[i] == HUGE_VAL,
            "{}: row {}, column {} of its numbers is {:g} s, but a setup time must be from 0 to "
            "{:g} s, or inf for a lost probe",
            array.source,
            i / array.values.GetCols() + 1,
            i % array.values.GetCols() + 1,
            times[i],
            MAX_SECONDS);
    }
    Require(std::ranges::min(times) < HUGE_VAL, "{}: every probe is lost", array.source);
}

/// Returns a column for each node, or one for all.
RealMatrix
ParseSetupTrace(const ArrayFile& file, uint32_t nodeCount, Reading& reading)
{
    Array array = file.Parse(reading);
    array.Squeeze();
    if (!array.isSelected)
    {
        if (!file.format.index)
        {
            RejectHistogram(array);
        }
        if (!array.header.empty())
        {
            SkipColumnsByName(array, reading);
        }
        if (array.indexEvidence == IndexEvidence::STRONG && array.values.GetCols() > 1)
        {
            file.SkipIndex(array, reading);
        }
        SkipClock(array, file, true, reading);
        SkipClock(array, file, false, reading);
    }
    const size_t columnCount = array.values.GetCols();
    const bool isVector = array.values.GetRows() == 1 && array.header.empty();
    Require(columnCount == 1 || columnCount == nodeCount || isVector,
            "{}: has {} columns of setup times for {}; it needs one column for all nodes, or one "
            "for each; select them as {}:COLUMNS",
            array.source,
            columnCount,
            FormatCount(nodeCount, "node"),
            array.source);
    if (const auto unitless = ConvertToSeconds(array, file, reading); !unitless.empty())
    {
        RequireShortMedian(unitless, file);
    }
    RequireSetupTimes(array);
    if (columnCount > 1 && columnCount != nodeCount)
    {
        reading.AddDiagnostic(array.source +
                              ": read its one row as the times that all nodes draw from");
        array.values.Resize(columnCount, 1);
    }
    return array.values;
}

} // namespace

std::vector<std::vector<double>>
ReadSetupTrace(const DataFile& file, uint32_t nodeCount, const std::string& unit)
{
    if (file.path.empty())
    {
        return {};
    }
    const ArrayFile trace = ArrayFile::LoadTrace(file, unit);
    const RealMatrix table = Reading::Resolve([&](Reading& reading) {
        return Reading::Result{ParseSetupTrace(trace, nodeCount, reading)};
    })[0];
    std::vector<std::vector<double>> columns;
    columns.reserve(table.GetCols());
    for (size_t column = 0; column < table.GetCols(); ++column)
    {
        columns.push_back(CopyColumn(table, column));
    }
    return columns;
}

std::vector<std::vector<double>>
ReadSetupTrace(const std::string& path,
               uint32_t nodeCount,
               const TableFormat& format,
               const std::string& unit)
{
    Require(!path.empty(), "the path of the setup trace is empty");
    return ReadSetupTrace({.path = path, .option = "", .format = format}, nodeCount, unit);
}

} // namespace ns3::codededge
