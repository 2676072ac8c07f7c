// SPDX-License-Identifier: GPL-2.0-only

// Reads a trace of arrivals.

#include "ns3/coded-edge-array-file.h"
#include "ns3/coded-edge-column-name.h"
#include "ns3/coded-edge-data-files.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Unix times are at least this many seconds, and the times of a simulation are below it.
constexpr double MIN_UNIX_SECONDS = 1e9;

bool
IsUserName(const std::string& name)
{
    const std::string joined = JoinStrings(SplitWords(name), "");
    return joined == "user" || joined == "userid" || joined == "users";
}

/// Removes the column named user from `array`. Returns that column, or no rows if there is none.
RealMatrix
ExtractUsers(Array& array)
{
    const auto isUser = [&](size_t column) { return IsUserName(array.GetName(column)); };
    const std::vector<size_t> columns = array.FindColumns(isUser);
    if (columns.empty())
    {
        Require(array.isSelected || std::ranges::none_of(array.header, IsUserName),
                "{}: the column of users must hold their numbers, from 1",
                array.source);
        return {};
    }
    Require(columns.size() == 1, "{}: several columns are named user", array.source);
    Require(array.values.GetCols() > 1, "{}: has no times as numbers", array.source);
    Array users = array;
    users.KeepColumns(columns);
    array.KeepColumns(array.FindColumns([&](size_t column) { return !isUser(column); }));
    return users.values;
}

/// Leaves only the column of times in `array`.
void
SelectTimeColumn(Array& array, Reading& reading)
{
    std::vector<size_t> columns = array.FindColumns([&](size_t column) {
        return ContainsWord(array.GetName(column), {"arrival", "arrivals", "arrived"});
    });
    if (columns.empty())
    {
        columns = array.FindColumns([&](size_t column) {
            const std::string name = array.GetName(column);
            return IsTimeName(name) || ContainsWord(name, {"timestamp", "ts", "epoch"});
        });
    }
    if (columns.size() == 1)
    {
        const auto isOther = [&](size_t column) { return column != columns[0]; };
        array.SkipColumns(array.FindColumns(isOther), "not named as the arrival time", reading);
    }
    // Beside a column of dates, which is skipped as text, the only numbers may be anything.
    const auto isOtherName = [](const std::string& name) {
        return !name.empty() && !IsUserName(name);
    };
    const bool isKnown = array.isSelected || columns.size() == 1 ||
                         std::ranges::count_if(array.header, isOtherName) <= 1;
    Require(isKnown && array.values.GetCols() == 1,
            "{0}: needs one column of arrival times as numbers; name the columns arrival and user, "
            "or select the times as {0}:COLUMN",
            array.source);
    Require(!ContainsWord(array.GetName(0), {"inter", "interarrival", "interval", "iat", "gap"}),
            "{}: {} holds the gaps between arrivals; list their cumulative sums instead",
            array.source,
            array.DescribeColumn(0));
}

/// Times without a unit are in seconds only if those are plausible.
void
RequirePlausibleSeconds(std::vector<double> times, const ArrayFile& file)
{
    std::ranges::sort(times);
    size_t longGapCount = 0;
    for (size_t i = 1; i < times.size(); ++i)
    {
        longGapCount += times[i] - times[i - 1] >= 60 ? 1 : 0;
    }
    Require(2 * longGapCount < times.size() && times.back() < 100 * MIN_UNIX_SECONDS,
            "{}: has no unit, and its times are too large to assume seconds; {}",
            file.path,
            file.SuggestOption("Unit"));
}

/// Returns a column of seconds, and the column of users if there is one.
Reading::Result
ParseArrivals(const ArrayFile& file, Reading& reading)
{
    Array array = file.Parse(reading);
    array.Squeeze();
    if (array.values.GetRows() == 1 && array.header.empty()) // a vector
    {
        array.values.Resize(array.values.GetCols(), 1);
        array.units.Resize(array.values.GetRows(), 1);
    }
    RealMatrix users = ExtractUsers(array);
    SelectTimeColumn(array, reading);
    Require(std::ranges::all_of(array.values.GetEntries(),
                                [](double time) { return std::isfinite(time); }),
            "{}: an arrival time must be finite",
            array.source);
    if (const auto unitless = ConvertToSeconds(array, file, reading); !unitless.empty())
    {
        RequirePlausibleSeconds(unitless, file);
    }
    if (const double first = std::ranges::min(array.values.GetEntries()); first >= MIN_UNIX_SECONDS)
    {
        reading.AddDiagnostic(array.source + ": read Unix times, which count from the earliest");
        for (size_t row = 0; row < array.values.GetRows(); ++row)
        {
            array.values[row][0] -= first;
        }
    }
    return {std::move(array.values), std::move(users)};
}

} // namespace

std::vector<Arrival>
ReadArrivalTimes(const DataFile& file, uint32_t userCount, const std::string& unit)
{
    const ArrayFile trace = ArrayFile::LoadTrace(file, unit);
    const auto [times, users] =
        Reading::Resolve([&](Reading& reading) { return ParseArrivals(trace, reading); });
    std::vector<Arrival> arrivals(times.GetRows());
    std::vector<double> previous(std::max(userCount, 1U));
    for (size_t row = 0; row < arrivals.size(); ++row)
    {
        Arrival& arrival = arrivals[row];
        arrival.seconds = times[row][0];
        if (users.GetRows() > 0)
        {
            const double user = users[row][0];
            Require(user >= 1 && user <= userCount && user == std::floor(user),
                    "{}: arrival {} has user {:g}, but the users are numbered from 1 to {}",
                    trace.path,
                    row + 1,
                    user,
                    userCount);
            arrival.user = static_cast<uint32_t>(user) - 1;
        }
        Require(arrival.seconds >= 0 && arrival.seconds < MIN_UNIX_SECONDS,
                "{}: arrival {} is at {:g} s, but a time must not be negative or reach 1e9 s",
                trace.path,
                row + 1,
                arrival.seconds);
        const double last = std::exchange(previous[arrival.user.value_or(0)], arrival.seconds);
        Require(last <= arrival.seconds,
                "{}: arrival {} is out of order: {:.10g} s follows {:.10g} s; sort the times",
                trace.path,
                row + 1,
                arrival.seconds,
                last);
    }
    return arrivals;
}

} // namespace ns3::codededge
