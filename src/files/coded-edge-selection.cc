// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-selection.h"

#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <format>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

std::string
FormatList(std::vector<std::string> items)
{
    constexpr size_t MAX_SHOWN = 12;
    if (const size_t count = items.size(); count > MAX_SHOWN)
    {
        items.resize(MAX_SHOWN);
        items.back() += std::format(" and {} more", count - MAX_SHOWN);
    }
    return JoinStrings(items, ", ");
}

std::string
FormatNames(std::vector<std::string> names)
{
    std::ranges::transform(names, names.begin(), QuoteString);
    return FormatList(std::move(names));
}

size_t
SelectArray(const std::vector<std::string>& names, std::string& selection, const std::string& file)
{
    Require(!names.empty(), "{}: holds no array of numbers", file);
    if (selection.empty())
    {
        Require(names.size() == 1,
                "{}: holds the arrays {}; select one as {}:NAME",
                file,
                FormatNames(names),
                file);
        return 0;
    }
    for (size_t end = selection.size(); end != std::string::npos && end > 0;
         end = selection.rfind(':', end - 1))
    {
        const auto found = std::ranges::find(names, selection.substr(0, end));
        if (found != names.end())
        {
            selection.erase(0, end + 1);
            return found - names.begin();
        }
    }
    throw Error(std::format("{}: has no array {}, only {}",
                            file,
                            QuoteString(selection),
                            FormatNames(names)));
}

std::vector<size_t>
SelectColumns(const std::vector<std::string>& names,
              size_t columnCount,
              const std::string& selection,
              const std::string& source)
{
    const auto countNamed = [&](const std::string& name) {
        return name.empty() ? 0 : std::ranges::count(names, name);
    };
    std::vector<size_t> columns;
    for (const std::string& part :
         countNamed(selection) > 0 ? std::vector{selection} : SplitString(selection, ','))
    {
        Require(countNamed(part) < 2,
                "{}: has several columns {}; select one by its number",
                source,
                QuoteString(part));
        if (countNamed(part) == 1)
        {
            columns.push_back(std::ranges::find(names, part) - names.begin());
            continue;
        }
        const std::vector<std::string> bounds = SplitString(part, '-');
        const uint64_t first = ParseCount(bounds.front()).value_or(0);
        const uint64_t last = ParseCount(bounds.back()).value_or(0);
        Require(bounds.size() <= 2 && first >= 1 && first <= last && last <= columnCount &&
                    columns.size() <= limits::DIMENSION,
                "{}: has no column {}; its columns are 1 to {}{}",
                source,
                QuoteString(part),
                columnCount,
                names.empty() ? "" : ", named " + FormatNames(names));
        for (uint64_t number = first; number <= last; ++number)
        {
            columns.push_back(number - 1);
        }
    }
    return columns;
}

} // namespace ns3::codededge
