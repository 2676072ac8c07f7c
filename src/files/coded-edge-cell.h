// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <initializer_list>
#include <optional>
#include <string_view>

// Parses and classifies the text of a table's cell.

namespace ns3::codededge
{

/// Accepts thousands separators, "inf", and True and False as 1 and 0.
std::optional<double> ParseCell(std::string_view cell, char decimalMark);

/// Compares ASCII letters case-insensitively.
bool IsOneOf(std::string_view text, std::initializer_list<std::string_view> words);

bool IsInteger(std::string_view cell);      ///< digits, after an optional sign
bool IsNumber(std::string_view cell);       ///< with either decimal mark
bool IsMissingValue(std::string_view cell); ///< such as NaN, NA or #DIV/0!
bool IsDate(std::string_view cell);         ///< such as 2024-01-31, 31 Jan 2024 or 12:00

/// Whether the cell is a word or a date, as opposed to a malformed number such as 3kg or >5000.
bool IsText(std::string_view cell);

} // namespace ns3::codededge
