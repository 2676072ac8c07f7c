// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-time-unit.h"

#include "ns3/coded-edge-cell.h"
#include "ns3/coded-edge-input-file.h"

#include <array>
#include <boost/algorithm/string/case_conv.hpp>
#include <boost/algorithm/string/trim.hpp>
#include <cctype>
#include <cstddef>
#include <locale>
#include <string>
#include <string_view>
#include <utility>

namespace ns3::codededge
{

namespace
{

struct TimeUnitDefinition
{
    const char* name;
    double seconds; ///< the length of `count` units, so that 94 ms equals the literal 0.094
    double count;
    std::string_view spellings; ///< between spaces
};

/// In the order of TimeUnit. The micro sign of Windows-1252 is decoded as U+FFFD.
constexpr std::array<TimeUnitDefinition, 7> TIME_UNITS{
    {{"", 1, 1, ""},
     {"nanoseconds", 1, 1e9, " ns nsec nsecs nanos nanosec nanosecs nanosecond nanoseconds "},
     {"microseconds",
      1,
      1e6,
      " us usec usecs \u00B5s \u03BCs \uFFFDs \u00B5sec \u03BCsec \uFFFDsec micros microsec "
      "microsecs microsecond microseconds "},
     {"milliseconds",
      1,
      1e3,
      " ms msec msecs millis millisec millisecs millisecond milliseconds millisekunden "},
     {"seconds", 1, 1, " s sec secs second seconds "},
     {"minutes", 60, 1, " min mins minute minutes "},
     {"hours", 3600, 1, " h hr hrs hour hours "}}};

} // namespace

TimeUnit
ParseTimeUnit(std::string_view word)
{
    if (word.empty() || std::isdigit(static_cast<unsigned char>(word.front())) != 0)
    {
        return TimeUnit::NONE; // as for nearly every cell of a table
    }
    word = boost::trim_copy_if(word, boost::is_any_of("()[]. "));
    const std::string key =
        " " + boost::to_lower_copy(std::string(word), std::locale::classic()) + " ";
    for (size_t unit = 0; unit < TIME_UNITS.size(); ++unit)
    {
        if (!word.contains(' ') && TIME_UNITS[unit].spellings.contains(key))
        {
            return static_cast<TimeUnit>(unit);
        }
    }
    return TimeUnit::NONE;
}

std::string
GetUnitName(TimeUnit unit)
{
    return TIME_UNITS[std::to_underlying(unit)].name;
}

double
ToSeconds(double value, TimeUnit unit)
{
    const TimeUnitDefinition& definition = TIME_UNITS[std::to_underlying(unit)];
    return value * definition.seconds / definition.count;
}

std::pair<std::string_view, TimeUnit>
SplitTimeUnit(std::string_view cell)
{
    const size_t end = cell.find_last_of("0123456789") + 1;
    const std::string_view number = cell.substr(0, end);
    const TimeUnit unit =
        end == cell.size() ? TimeUnit::NONE : ParseTimeUnit(NormalizeText(cell.substr(end)));
    if (unit == TimeUnit::NONE || !IsNumber(number))
    {
        return {cell, TimeUnit::NONE};
    }
    return {number, unit};
}

} // namespace ns3::codededge
