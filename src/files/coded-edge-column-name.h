// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-time-unit.h"

#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// Interprets the names of columns.

namespace ns3::codededge
{

/// Splits "setupTime_2 [ms]" into setup, time, 2, (, ms and ).
std::vector<std::string> SplitWords(std::string_view name);

/// Whether one of the words of `name` is in `words`.
bool ContainsWord(std::string_view name, std::initializer_list<std::string_view> words);

/// Whether the column is an identifier or a label: id, user_id, index, label.
bool IsIdName(std::string_view name);
/// Whether the column is commonly not a feature: the above, and class, target or timestamp.
bool IsLabelName(std::string_view name);
/// Whether the column is a clock, unless it is a duration: time, t, elapsed.
bool IsTimeName(std::string_view name);
/// Whether the column is a duration: setup_ms, delay.
bool IsDurationName(std::string_view name);

/// Whether the names only number the columns in order, as 0, 1, 2 and V1, V2, V3 do.
bool AreNumbered(std::span<const std::string> names);

struct TimeUnitMatch
{
    TimeUnit unit = TimeUnit::NONE;
    std::string unclearWord{}; ///< an unknown unit, or a word with another meaning, such as min
};

/// @param isName whether `text` is a column's name, as opposed to a title or a comment
TimeUnitMatch FindTimeUnit(std::string_view text, bool isName);

} // namespace ns3::codededge
