// SPDX-License-Identifier: GPL-2.0-only

// The layout of text reports, and the formats of their numbers.

#pragma once

#include "ns3/coded-edge-summary.h"

#include <cstddef>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// One line: a label and its value, in the two columns that all reports share.
std::string FormatRow(const std::string& label, const std::string& value);

/// A row for each of `values` that is not empty. Only the first has the label.
std::string FormatRows(std::string label, const std::vector<std::string>& values);

/// Lines whose columns are as wide as their cells. All but `leftColumnCount` are aligned right.
std::string FormatTable(std::vector<std::vector<std::string>> rows, size_t leftColumnCount);

/// A time or a difference of times, without its unit: one decimal from 100 on, and else four
/// digits.
std::string FormatUnits(double time);

/// Such as "1.5 G", for a unit to follow.
std::string FormatWithPrefix(double value, int digits = 4);

/// Formats normalized times, in seconds if the scenario has real units.
struct TimeFormatter
{
    double tau = 0;
    bool hasRealUnits = false;

    /// "units" or "s".
    const char* GetUnit() const;
    /// Without the unit; "none" for NO_ESTIMATE.
    std::string FormatNumber(double time) const;
    /// Such as "10 units = 0.005 s", or "0.005 s".
    std::string Format(double time) const;
    /// Such as "9 to 11 units", or "at least 9 units" if there is no upper bound.
    std::string Format(ConfidenceInterval interval) const;
};

/// With its interval. A probability of zero is given as an upper bound.
std::string FormatMissProbability(const LatencySummary& summary);

} // namespace ns3::codededge
