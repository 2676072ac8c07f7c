// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-report-text.h"

#include "ns3/coded-edge-escape.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <format>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

size_t
CountCodePoints(const std::string& utf8)
{
    return std::ranges::count_if(utf8, [](unsigned char byte) { return byte >> 6 != 0b10; });
}

} // namespace

std::string
FormatRow(const std::string& label, const std::string& value)
{
    return std::format("{:<17} {}\n", label, SanitizeText(value));
}

std::string
FormatRows(std::string label, const std::vector<std::string>& values)
{
    std::string text;
    for (const std::string& value : values)
    {
        text += value.empty() ? "" : FormatRow(std::exchange(label, ""), value);
    }
    return text;
}

std::string
FormatTable(std::vector<std::vector<std::string>> rows, size_t leftColumnCount)
{
    std::vector<size_t> widths(rows.front().size());
    for (std::vector<std::string>& row : rows)
    {
        for (size_t i = 0; i < row.size(); ++i)
        {
            row[i] = SanitizeText(row[i]);
            widths.at(i) = std::max(widths.at(i), CountCodePoints(row[i]));
        }
    }
    std::string text;
    for (std::vector<std::string>& row : rows)
    {
        for (size_t i = 0; i < row.size(); ++i)
        {
            const size_t padding = widths[i] - CountCodePoints(row[i]);
            row[i].insert(i < leftColumnCount ? row[i].size() : 0, padding, ' ');
        }
        const std::string line = JoinStrings(row, "  ");
        text += line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
    }
    return text;
}

std::string
FormatUnits(double time)
{
    if (std::isnan(time))
    {
        return "none";
    }
    return std::abs(time) >= 100 || time == 0 ? std::format("{:.1f}", time)
                                              : std::format("{:.4g}", time);
}

std::string
FormatWithPrefix(double value, int digits)
{
    std::string_view prefix;
    for (const std::string_view next : {"k", "M", "G", "T"})
    {
        if (value >= 1000 - 500 / std::pow(10, digits)) // it would round to 1000 or more
        {
            value /= 1000;
            prefix = next;
        }
    }
    return std::format("{:.{}g} {}", value, digits, prefix);
}

const char*
TimeFormatter::GetUnit() const
{
    return hasRealUnits ? "s" : "units";
}

std::string
TimeFormatter::FormatNumber(double time) const
{
    return hasRealUnits && !std::isnan(time) ? std::format("{:.5g}", time * tau)
                                             : FormatUnits(time);
}

std::string
TimeFormatter::Format(double time) const
{
    if (std::isnan(time))
    {
        return "none";
    }
    return std::format("{}{:.5g} s",
                       hasRealUnits ? "" : FormatUnits(time) + " units = ",
                       time * tau);
}

std::string
TimeFormatter::Format(ConfidenceInterval interval) const
{
    const std::string low = FormatNumber(interval.low);
    return std::isnan(interval.high)
               ? std::format("at least {} {}", low, GetUnit())
               : std::format("{} to {} {}", low, FormatNumber(interval.high), GetUnit());
}

std::string
FormatMissProbability(const LatencySummary& summary)
{
    const ConfidenceInterval& interval = summary.missInterval;
    if (std::isnan(summary.missProbability))
    {
        return "unknown: no round ended";
    }
    if (summary.rounds == 0 || std::isnan(interval.high)) // calculated, or without an interval
    {
        return std::format("{:.3g}", summary.missProbability);
    }
    if (summary.missProbability == 0)
    {
        return std::format("below {:.3g} (no miss in {}; end of the 95% interval)",
                           interval.high,
                           FormatCount(summary.rounds, "round"));
    }
    return std::format("{:.3g} (95% interval {:.3g} to {:.3g})",
                       summary.missProbability,
                       interval.low,
                       interval.high);
}

} // namespace ns3::codededge
