// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-setting-values.h"

#include "ns3/coded-edge-rates.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

using UnitFactors = std::map<std::string, double>;

const UnitFactors DECIMAL_PREFIXES{{"", 1},
                                   {"k", 1e3},
                                   {"K", 1e3},
                                   {"M", 1e6},
                                   {"G", 1e9},
                                   {"T", 1e12}};

/// Each decimal or binary prefix before each of `baseUnits`, and no unit at all.
UnitFactors
AddDataPrefixes(const UnitFactors& baseUnits)
{
    UnitFactors prefixes = DECIMAL_PREFIXES;
    prefixes.insert({{"Ki", 0x1p10}, {"Mi", 0x1p20}, {"Gi", 0x1p30}});
    UnitFactors units{{"", 1}};
    for (const auto& [prefix, prefixFactor] : prefixes)
    {
        for (const auto& [unit, unitFactor] : baseUnits)
        {
            units[prefix + unit] = prefixFactor * unitFactor;
        }
    }
    return units;
}

/// @param expected describes the accepted values
double
ToBaseUnit(const std::string& text, const UnitFactors& units, const char* expected)
{
    const Quantity quantity(text);
    Require(quantity.number.has_value(), "expected {}", expected);
    Require(units.contains(quantity.unit) || !quantity.unit.empty(), "expected {}", expected);
    Require(units.contains(quantity.unit),
            "there is no unit {}; expected {}",
            QuoteString(quantity.unit),
            expected);
    const double factor = units.at(quantity.unit); // 20 / 1000 is 0.02, and 20 * 0.001 need not be
    return factor < 1 ? *quantity.number / std::round(1 / factor) : *quantity.number * factor;
}

} // namespace

Quantity::Quantity(const std::string& text)
{
    const size_t end = text.substr(0, text.find('/')).find_last_of("0123456789.") + 1;
    number = ParseReal(text.substr(0, end));
    unit = text.substr(std::min(text.find_first_not_of(' ', end), text.size()));
}

uint64_t
ToCount(const std::string& text, uint64_t min, uint64_t max)
{
    const auto count = ParseCount(text);
    Require(count && *count >= min && *count <= max, "expected an integer from {} to {}", min, max);
    return *count;
}

double
ToReal(const std::string& text, double min, double max)
{
    const auto value = ParseReal(text);
    Require(value.has_value(), "expected a finite number, such as 1.5");
    Require(*value >= min && *value <= max, "expected a number from {} to {}", min, max);
    return *value;
}

double
ToFraction(const std::string& text)
{
    const std::vector<std::string> parts = SplitString(text, '/');
    const auto numerator = ParseReal(parts.front());
    const auto denominator = parts.size() == 1 ? 1 : ParseReal(parts.back());
    Require(parts.size() <= 2 && numerator && denominator && *denominator != 0,
            "expected a fraction such as 2/3, or a decimal such as 0.5");
    return *numerator / *denominator;
}

size_t
ToChoiceIndex(const std::string& text, const std::vector<std::string>& choices)
{
    const auto number = ParseCount(text);
    const auto choice = std::ranges::find(choices, number ? std::to_string(*number) : text);
    Require(choice != choices.end(), "expected one of {}", JoinStrings(choices, ", "));
    return choice - choices.begin();
}

bool
ToSwitch(const std::string& text)
{
    const auto isOneOf = [&](const char* words) {
        return std::ranges::contains(SplitString(words, ','), text);
    };
    const bool isTrue = isOneOf(",true,True,yes,1,1.0");
    Require(isTrue || isOneOf("false,False,no,0,0.0"), "expected true or false");
    return isTrue;
}

double
ToComputingRate(const std::string& text)
{
    if (text.find_first_not_of("0123456789.+-") == 0)
    {
        return GetDeviceRate(text);
    }
    return ToBaseUnit(
        text,
        DECIMAL_PREFIXES,
        "multiply-adds a second with k, M, G or T, such as 50G, or a device's name, such as pi4");
}

double
ToLinkRate(const std::string& text)
{
    // The units of ns-3's DataRate, whose own parser accepts neither 1e6bps nor a fraction of a
    // bit.
    static const UnitFactors units =
        AddDataPrefixes({{"bps", 1}, {"b/s", 1}, {"bit/s", 1}, {"Bps", 8}, {"B/s", 8}});
    return ToBaseUnit(text, units, "a rate in bps, kbps, Mbps or Gbps, such as 50Mbps");
}

double
ToBytes(const std::string& text)
{
    const double bytes =
        ToBaseUnit(text, AddDataPrefixes({{"B", 1}}), "a size in B, kB, MB or GB, such as 8MB");
    Require(bytes >= 0, "a size must be at least 0");
    return bytes;
}

double
ToSeconds(const std::string& text)
{
    static const UnitFactors units{{"ps", 1e-12},
                                   {"ns", 1e-9},
                                   {"us", 1e-6},
                                   {"ms", 1e-3},
                                   {"s", 1},
                                   {"min", 60},
                                   {"h", 3600}};
    const double seconds =
        ToBaseUnit(text, units, "a time with its unit (ns, us, ms, s or min), such as 20ms");
    Require(seconds >= 0, "a time must be at least 0");
    return seconds;
}

double
ParseTime(const std::string& text)
{
    if (text == "inf" || text == "Inf")
    {
        return HUGE_VAL;
    }
    const double time = ParseReal(text) ? ToReal(text) : ToSeconds(text);
    Require(time >= 0, "a time must be at least 0, and not {}", QuoteString(text));
    return time;
}

double
ParseDuration(const std::string& text)
{
    const double seconds = ToSeconds(text);
    Require(seconds >= 1e-9 && seconds <= 1e9, "expected a time from 1ns to 1e9s");
    return seconds;
}

double
ParsePrecision(const std::string& text)
{
    const double precision = ToReal(text);
    Require(precision > 0 && precision < 1, "expected a number above 0 and below 1, such as 1e-3");
    return precision;
}

double
ParseShard(const std::string& text)
{
    const std::vector<std::string> parts = SplitString(text, '/');
    const uint64_t index = ParseCount(parts.front()).value_or(0);
    const uint64_t count = ParseCount(parts.back()).value_or(0);
    Require(text == "auto" ||
                (parts.size() == 2 && index >= 1 && index <= count && count <= UINT32_MAX),
            "expected i/N with i from 1 to N, or auto");
    return static_cast<double>(count);
}

bool
IsNone(const std::string& text)
{
    return text == "none" || text == "None";
}

size_t
CountEdits(std::string from, std::string to)
{
    for (std::string* text : {&from, &to})
    {
        text->erase(0, text->rfind(':', text->find('<')) + 1);
        std::ranges::transform(*text, text->begin(), [](unsigned char c) {
            return std::tolower(c);
        });
    }
    std::vector<size_t> edits(to.size() + 1);
    std::ranges::iota(edits, 0);
    for (const char letter : from)
    {
        size_t diagonal = edits[0]++;
        for (size_t i = 1; i < edits.size(); ++i)
        {
            const size_t replaced = diagonal + (letter == to[i - 1] ? 0 : 1);
            diagonal =
                std::exchange(edits[i], std::min({replaced, edits[i] + 1, edits[i - 1] + 1}));
        }
    }
    return edits.back();
}

} // namespace ns3::codededge
