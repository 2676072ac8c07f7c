// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-table.h"

#include "ns3/coded-edge-cell.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <format>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

std::string_view
TrimWhitespace(std::string_view text)
{
    for (size_t size = SIZE_MAX; text.size() < size;)
    {
        size = text.size();
        for (const std::string_view space : {" ", "\t", "\u00A0", "\x1A"})
        {
            text.remove_prefix(text.starts_with(space) ? space.size() : 0);
            text.remove_suffix(text.ends_with(space) ? space.size() : 0);
        }
    }
    return text;
}

bool
IsComment(std::string_view line)
{
    const std::string_view firstCell = line.substr(0, line.find_first_of(",;\t \r\n"));
    const bool isCell =
        line.starts_with("#,") || line.starts_with("#;") || IsMissingValue(firstCell);
    return (line.starts_with('#') && !isCell) || line.starts_with('%') || line.starts_with("//");
}

/// Finds the first of two characters outside quoted cells. Returns npos if a quote is not closed.
size_t
FindUnquoted(std::string_view text, char first, char second)
{
    size_t index = 0;
    for (; index < text.size() && text[index] != first && text[index] != second; ++index)
    {
        // Elsewhere a quote is an ordinary character, as in 5" disk.
        if (text[index] == '"' &&
            (index == 0 || std::string_view(",;\t |\"").contains(text[index - 1])))
        {
            index = text.find('"', index + 1);
            if (index == std::string_view::npos)
            {
                break;
            }
        }
    }
    return index;
}

} // namespace

Table::Table(std::string_view text, std::string filePath, bool allowTimeUnits)
    : path(std::move(filePath)),
      hasTimeUnits(allowTimeUnits)
{
    Require(!text.starts_with("%%MatrixMarket"),
            "{}: is in Matrix Market format; save it as dense CSV",
            path);
    for (size_t number = 1; !text.empty(); ++number)
    {
        Require(number <= 2 * size_t{limits::DIMENSION},
                "{}: is past the limit of {} rows",
                path,
                limits::DIMENSION);
        const bool isComment =
            IsComment(text.substr(std::min(text.find_first_not_of(" \t"), text.size())));
        const size_t end = isComment ? std::min(text.find_first_of("\r\n"), text.size())
                                     : FindUnquoted(text, '\r', '\n');
        Require(end <= text.size(), "{}, line {}: a quote is not closed", path, number);
        std::string_view line = text.substr(0, end);
        text.remove_prefix(std::min(end + (text.substr(end, 2) == "\r\n" ? 2 : 1), text.size()));
        if (rows.empty() && line.size() == 5 && line.starts_with("sep=")) // written for Excel
        {
            delimiter = line.back();
        }
        else if (isComment)
        {
            comments.push_back({.text = line, .number = number});
        }
        else if (!TrimWhitespace(line).empty())
        {
            if (!line.contains('"'))
            {
                line = line.substr(0, std::min(line.find(" # "), line.find(" % ")));
            }
            rows.push_back({.text = line, .number = number});
            number += std::ranges::count(line, '\n');
        }
    }
    // Spreadsheets append rows of empty cells. A lone "" is pandas' missing value.
    while (!rows.empty() && rows.back().text != "\"\"" &&
           rows.back().text.find_first_not_of(",;\t |\"") == std::string_view::npos)
    {
        rows.pop_back();
    }
    Require(!rows.empty(),
            "{}: holds no numbers{}",
            path,
            comments.empty() ? "" : " outside comments");
    if (delimiter == 0)
    {
        DetectDelimiter();
    }
}

std::vector<TableCell>
Table::SplitCells(std::string_view line) const
{
    std::vector<TableCell> cells;
    for (size_t start = 0, length = 0; start <= line.size(); start += length + 1)
    {
        length = std::min(
            FindUnquoted(line.substr(start), delimiter, delimiter == ' ' ? '\t' : delimiter),
            line.size() - start);
        TableCell cell{.text = TrimWhitespace(line.substr(start, length))};
        if (delimiter == ' ' && cell.text.empty())
        {
            continue;
        }
        cell.isQuoted =
            cell.text.size() > 1 && cell.text.starts_with('"') && cell.text.ends_with('"');
        if (cell.isQuoted)
        {
            cell.text = TrimWhitespace(cell.text.substr(1, cell.text.size() - 2));
        }
        if (hasTimeUnits)
        {
            std::tie(cell.text, cell.unit) = SplitTimeUnit(cell.text);
        }
        Require(cells.size() <= limits::DIMENSION,
                "{}: is past the limit of {} columns",
                path,
                limits::DIMENSION);
        cells.push_back(cell);
    }
    return cells;
}

std::string
Table::DescribeRow(size_t row) const
{
    return std::format("{}, line {}", path, rows[row].number);
}

/// Uses the delimiter that leaves the fewest non-numeric cells in the last row, which is data.
void
Table::DetectDelimiter()
{
    char best = ',';
    size_t minCost = SIZE_MAX;
    for (const char candidate : {';', '\t', ',', ' ', '|'})
    {
        delimiter = candidate;
        const std::vector<TableCell> cells = GetCells(rows.size() - 1);
        size_t cost = 0;
        bool hasNumber = false;
        for (const TableCell& cell : cells)
        {
            const bool isNumber = IsNumber(cell.text) && !cell.text.ends_with(',');
            hasNumber = hasNumber || isNumber;
            if (!isNumber && !cell.text.empty())
            {
                // In a;b;1,5 the comma would leave fewer such cells, but one that has delimiters.
                const bool hasDelimiter =
                    !cell.isQuoted && cell.text.find_first_of(";\t|,") != std::string_view::npos;
                cost += hasDelimiter ? rows.back().text.size() : 1;
            }
        }
        cost += hasNumber ? 0 : SIZE_MAX / 2;
        if (cells.size() > 1 && cost < minCost)
        {
            best = candidate;
            minCost = cost;
        }
    }
    const bool isOneTime =
        hasTimeUnits && SplitTimeUnit(TrimWhitespace(rows.back().text)).second != TimeUnit::NONE;
    delimiter = isOneTime ? ',' : best; // the space in "12 ms" is no delimiter
}

} // namespace ns3::codededge
