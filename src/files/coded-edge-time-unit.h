// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

// Units of time, as headers and cells spell them.

namespace ns3::codededge
{

enum class TimeUnit : uint8_t
{
    NONE,
    NANOSECOND,
    MICROSECOND,
    MILLISECOND,
    SECOND,
    MINUTE,
    HOUR
};

/// Parses a word such as "ms", "Seconds" or "[us]". Returns NONE for any other text.
TimeUnit ParseTimeUnit(std::string_view word);

/// "milliseconds".
std::string GetUnitName(TimeUnit unit);

double ToSeconds(double value, TimeUnit unit);

/// Splits "12 ms" into "12" and its unit. Returns any other `cell` unchanged, with NONE.
std::pair<std::string_view, TimeUnit> SplitTimeUnit(std::string_view cell);

} // namespace ns3::codededge
