// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-cell.h"

#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <boost/algorithm/string/predicate.hpp>
#include <boost/algorithm/string/replace.hpp>
#include <cctype>
#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <locale>
#include <optional>
#include <string>
#include <string_view>

namespace ns3::codededge
{

namespace
{

constexpr std::string_view DIGITS = "0123456789";

bool
ContainsLetter(std::string_view text)
{
    return std::ranges::any_of(text,
                               [](char c) { return std::isalpha(c, std::locale::classic()); });
}

/// Whether `text` is an integer with thousands separators, such as -1,234,567.
bool
IsGrouped(std::string_view text, char separator)
{
    text.remove_prefix(std::min(text.find_first_not_of("+-"), text.size()));
    if (text.size() < 5 || text.size() % 4 == 0 || text[0] == '0')
    {
        return false;
    }
    for (size_t i = 0; i < text.size(); ++i)
    {
        const bool isDigit = text[i] >= '0' && text[i] <= '9';
        if ((text.size() - i) % 4 == 0 ? text[i] != separator : !isDigit)
        {
            return false;
        }
    }
    return true;
}

} // namespace

std::optional<double>
ParseCell(std::string_view cell, char decimalMark)
{
    if (const auto plain = ParseReal(cell); plain && (decimalMark == '.' || !cell.contains('.')))
    {
        return plain;
    }
    if (IsOneOf(cell, {"true", "false"}))
    {
        return IsOneOf(cell, {"true"}) ? 1 : 0;
    }
    if (IsOneOf(cell, {"inf", "+inf", "infinity"}))
    {
        return HUGE_VAL;
    }
    constexpr size_t MAX_LENGTH = 400;
    if (cell.size() > MAX_LENGTH)
    {
        return std::nullopt;
    }
    std::string text = boost::replace_all_copy(std::string(cell), "\u2212", "-");
    const char separator = decimalMark == '.' ? ',' : '.';
    // French and Swiss thousands separators. In Windows-1252 they are decoded as U+FFFD.
    for (const char* other : {"\u00A0", "\u202F", "'", "\uFFFD"})
    {
        boost::replace_all(text, other, std::string(1, separator));
    }
    std::string integerPart = text.substr(0, text.find(decimalMark));
    if (const size_t length = integerPart.size(); IsGrouped(integerPart, separator))
    {
        std::erase(integerPart, separator);
        text.replace(0, length, integerPart);
    }
    if (text.contains(separator))
    {
        return std::nullopt;
    }
    std::ranges::replace(text, ',', '.');
    return ParseReal(text);
}

bool
IsOneOf(std::string_view text, std::initializer_list<std::string_view> words)
{
    return std::ranges::any_of(words, [&](std::string_view word) {
        return text.size() == word.size() && boost::iequals(text, word, std::locale::classic());
    });
}

bool
IsInteger(std::string_view cell)
{
    cell.remove_prefix(cell.starts_with('+') || cell.starts_with('-') ? 1 : 0);
    return !cell.empty() && cell.find_first_not_of(DIGITS) == std::string_view::npos;
}

bool
IsNumber(std::string_view cell)
{
    return ParseCell(cell, '.') || ParseCell(cell, ',');
}

bool
IsMissingValue(std::string_view cell)
{
    const bool isSpreadsheetError = cell.starts_with('#') && !cell.contains(' ') &&
                                    (cell.ends_with('!') || cell.ends_with('?'));
    return isSpreadsheetError || cell == "NA" || // but Na is sodium
           IsOneOf(cell, {"#n/a", "#n/d", "#nv", "n/a", "<na>", "?", "null", "none"}) ||
           IsOneOf(cell, {"nan", "-nan", "-inf", "-infinity"});
}

bool
IsDate(std::string_view cell)
{
    const auto hasThreeParts = [cell](char separator) {
        return cell.size() >= 6 && std::ranges::count(cell, separator) >= 2;
    };
    return cell.find_first_of(DIGITS) == 0 && !IsNumber(cell) &&
           (cell.contains(':') || hasThreeParts('-') || hasThreeParts('/') || hasThreeParts('.') ||
            (hasThreeParts(' ') && ContainsLetter(cell)));
}

bool
IsText(std::string_view cell)
{
    const std::string_view prefix = cell.substr(0, cell.find_first_of(DIGITS));
    const bool isWord = !cell.empty() && (prefix.size() == cell.size() || ContainsLetter(prefix));
    return isWord ? !IsNumber(cell) && !IsMissingValue(cell) : IsDate(cell);
}

} // namespace ns3::codededge
