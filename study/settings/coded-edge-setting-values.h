// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codededge
{

// Parsers for the values of settings. Each throws an Error that describes the accepted values.

uint64_t ToCount(const std::string& text, uint64_t min, uint64_t max);
double ToReal(const std::string& text, double min = -HUGE_VAL, double max = HUGE_VAL);
/// A decimal, or a fraction such as 2/3.
double ToFraction(const std::string& text);
/// The index of `text` in `choices`. "2.0" matches "2".
size_t ToChoiceIndex(const std::string& text, const std::vector<std::string>& choices);
/// True or false, also as yes or no and 1 or 0. An empty text is true.
bool ToSwitch(const std::string& text);

/// Multiply-adds per second, such as 50G, or the name of a device.
double ToComputingRate(const std::string& text);
/// Bits per second, such as 50Mbps.
double ToLinkRate(const std::string& text);
/// Bytes, such as 8MB or 512KiB.
double ToBytes(const std::string& text);
/// A time with a unit, such as 20ms.
double ToSeconds(const std::string& text);
/// A normalized time, a time with a unit, or infinity.
double ParseTime(const std::string& text);
double ParseDuration(const std::string& text);
double ParsePrecision(const std::string& text);
/// The number of shards, or 0 for auto.
double ParseShard(const std::string& text);

/// Whether `text` means "no value". SEM passes None for that.
bool IsNone(const std::string& text);

/// A number, and the suffix after it: nothing, a unit, or a denominator such as /3.
struct Quantity
{
    explicit Quantity(const std::string& text);

    std::optional<double> number;
    std::string unit;
};

/// Levenshtein's distance, ignoring case and namespaces.
size_t CountEdits(std::string from, std::string to);

} // namespace ns3::codededge
