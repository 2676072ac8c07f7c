// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-column-match.h"

#include "ns3/coded-edge-cell.h"
#include "ns3/coded-edge-column-name.h"
#include "ns3/coded-edge-input-file.h"
#include "ns3/coded-edge-selection.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <format>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::codededge
{

namespace
{

using NameKeys = std::vector<std::string>;

/// A name without case, spaces, or the characters that programs put in place of spaces.
std::string
GetNameKey(const std::string& name)
{
    std::string key = NormalizeText(name);
    std::erase_if(key, [](char c) { return std::string_view(" _.-").contains(c); });
    return key;
}

/// The key of each column of `array`, for comparison with those of `other`.
NameKeys
GetNameKeys(const Array& array, const Array& other)
{
    // If one file is in a Windows code page, only the ASCII letters can be compared.
    const bool isAsciiOnly =
        (JoinStrings(array.header, "") + JoinStrings(other.header, "")).contains("\uFFFD");
    NameKeys keys;
    for (size_t column = 0; column < array.values.GetCols() && !array.header.empty(); ++column)
    {
        keys.push_back(GetNameKey(array.GetName(column)));
        std::erase_if(keys.back(), [&](char c) { return isAsciiOnly && (c & 0x80) != 0; });
    }
    return keys;
}

} // namespace

void
SkipLabels(Array& array, const Array& other, bool isMatrix, Reading& reading)
{
    if (array.header.empty() || array.isSelected)
    {
        return;
    }
    const NameKeys keys = GetNameKeys(array, other);
    const NameKeys otherKeys = GetNameKeys(other, array);
    const auto isId = [&](size_t column) {
        return IsIdName(array.GetName(column)) && !std::ranges::contains(otherKeys, keys[column]);
    };
    const auto isLabel = [&](size_t column) {
        const std::string name = array.GetName(column);
        const bool isResponse = keys[column] == "y" && !std::ranges::contains(keys, "x");
        // In W, a column such as time or user holds the weights of that feature.
        return isMatrix ? IsIdName(name) || IsOneOf(name, {"class", "target", "category", "digit"})
                        : IsLabelName(name) || IsTimeName(name) || isResponse;
    };
    const std::vector<size_t> ids = array.FindColumns(isId);
    const std::vector<size_t> labels = array.FindColumns(isLabel);
    const bool skipsAll =
        labels != ids && reading.Choose({.message = array.source, .hasDefault = true});
    array.SkipColumns(skipsAll ? labels : ids, "named as a label", reading);
}

void
MatchColumnsByName(const Array& w, Array& x, Reading& reading)
{
    const NameKeys wKeys = GetNameKeys(w, x);
    const NameKeys xKeys = GetNameKeys(x, w);
    if (wKeys.empty() || xKeys.empty() || wKeys == xKeys)
    {
        return;
    }
    std::multimap<std::string, size_t> xColumns;
    for (size_t column = 0; column < xKeys.size(); ++column)
    {
        xColumns.emplace(xKeys[column], column);
    }
    std::vector<size_t> order;
    std::vector<size_t> unmatched;
    bool isAligned = true;
    for (size_t column = 0; column < wKeys.size(); ++column)
    {
        if (xColumns.count(wKeys[column]) == 1)
        {
            order.push_back(xColumns.extract(wKeys[column]).mapped());
            isAligned = isAligned && order.back() == column;
        }
        else
        {
            unmatched.push_back(column);
        }
    }
    if (!unmatched.empty())
    {
        // The columns are then matched by index, provided that the names do not contradict it.
        Require((order.empty() && (AreNumbered(wKeys) || AreNumbered(xKeys))) ||
                    (isAligned && (x.isSelected || x.isHeaderComment || w.isHeaderComment)),
                "{}: {} has no unique match among the columns of {}, which are {}; rename one, or "
                "list the columns of x in the order of W as {}:NAME,NAME,...",
                w.source,
                w.DescribeColumn(unmatched.front()),
                x.source,
                FormatNames(x.header),
                x.source);
        return;
    }
    std::vector<std::string> skipped;
    for (const auto& [key, column] : xColumns)
    {
        // W's first column cannot be an index in a reading in which x has it as data.
        Require(key != GetNameKey(w.header[0]) || w.isSelected,
                "{}: {} is data, but is skipped in {}; select the columns as FILE:NAME,NAME,...",
                x.source,
                x.DescribeColumn(column),
                w.source);
        skipped.push_back(x.DescribeColumn(column));
    }
    reading.AddDiagnostic(
        std::format("{}: matched its columns to those of {} by name{}",
                    x.source,
                    w.source,
                    skipped.empty() ? "" : ", and skipped " + FormatList(skipped)));
    x.KeepColumns(order);
}

std::string
SuggestSelection(const Array& array, size_t width)
{
    const size_t columnCount = array.values.GetCols();
    if (array.isSelected || array.shape.size() > 2)
    {
        return "";
    }
    if (columnCount == width + 1)
    {
        return std::format("; if the first or last column of {} is a label, specify {} or {}",
                           array.source,
                           array.FormatSelection(1, width),
                           array.FormatSelection(0, width - 1));
    }
    if (array.header.size() == width && std::ranges::any_of(array.header, IsIdName))
    {
        return std::format("; a column named label or id is a feature only if both W and x name "
                           "it, or if it is selected, as in {}:1-{}",
                           array.source,
                           width);
    }
    return "";
}

void
RequireSameWidth(const Array& w, const Array& x)
{
    if (w.values.GetCols() == x.values.GetCols())
    {
        return;
    }
    const std::string advice = SuggestSelection(x, w.values.GetCols());
    std::vector<std::string> transposable;
    if (w.values.GetRows() == x.values.GetCols())
    {
        transposable.push_back(w.source);
    }
    if (w.values.GetCols() == x.values.GetRows())
    {
        transposable.push_back(x.source);
    }
    throw Error(std::format(
        "{} is {} x {} and {} is {} x {}, but they need the same number of columns, with one "
        "user's x per row{}{}",
        w.source,
        w.values.GetRows(),
        w.values.GetCols(),
        x.source,
        x.values.GetRows(),
        x.values.GetCols(),
        advice.empty() ? SuggestSelection(w, x.values.GetCols()) : advice,
        transposable.empty()
            ? ""
            : "; they would fit if you transpose " + JoinStrings(transposable, " or ")));
}

} // namespace ns3::codededge
