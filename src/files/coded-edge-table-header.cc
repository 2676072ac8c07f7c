// SPDX-License-Identifier: GPL-2.0-only

// Finds the titles and the header of a table.

#include "ns3/coded-edge-cell.h"
#include "ns3/coded-edge-column-name.h"
#include "ns3/coded-edge-table.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <format>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::codededge
{

namespace
{

using Names = std::vector<std::string>;

/// The texts of the cells, up to the last that is not empty.
Names
GetTexts(const std::vector<TableCell>& cells)
{
    Names texts;
    for (const TableCell& cell : cells)
    {
        texts.emplace_back(cell.text);
    }
    while (!texts.empty() && texts.back().empty())
    {
        texts.pop_back();
    }
    return texts;
}

bool
IsFraction(std::string_view cell)
{
    return !IsInteger(cell) && IsNumber(cell);
}

/// Whether the numbers among the cells are `start`, `start` + 1 and so on, and the rest are names.
bool
IsCountFrom(const Names& cells, size_t start)
{
    return std::ranges::all_of(cells, [&](const std::string& cell) {
        return IsText(cell) || (cell.empty() && &cell == cells.data()) ||
               cell == std::to_string(start++);
    });
}

class HeaderReader
{
  public:
    HeaderReader(Table& table, const ArrayFile& file, Reading& reading, Array& array)
        : m_table(table),
          m_file(file),
          m_reading(reading),
          m_array(array),
          m_lastRow(GetRow(table.rows.size() - 1))
    {
    }

    size_t Read()
    {
        size_t& row = m_firstDataRow;
        while (row < m_table.rows.size() && IsHeading(row))
        {
            ++row;
        }
        Require(row < m_table.rows.size(), "{}: holds no numbers", m_file.path);
        DetectSingleColumn();
        std::optional<size_t> headerRow = FindHeaderRow();
        if (!headerRow && row + 1 < m_table.rows.size() && m_file.format.header != false)
        {
            headerRow = FindNumericHeaderRow();
        }
        const size_t titleCount = headerRow.value_or(row);
        for (size_t title = 0; title < titleCount; ++title)
        {
            m_array.caption.append(m_table.rows[title].text) += '\n';
        }
        row = titleCount;
        if (headerRow && m_file.format.header != false)
        {
            m_array.header = GetRow(row++);
            ReadUnitRow();
        }
        else if (row > 0 && HasHeaderWithoutIndex())
        {
            m_array.header = GetRow(row - 1);
            m_array.header.insert(m_array.header.begin(), "");
        }
        Require(row < m_table.rows.size(), "{}: holds no numbers below its header", m_file.path);
        ReadComments();
        return m_firstDataRow;
    }

  private:
    Names GetRow(size_t row) const
    {
        return GetTexts(m_table.GetCells(row));
    }

    /// Whether `predicate` holds for any cell from `firstRow` on.
    bool HasCell(size_t firstRow, const std::function<bool(std::string_view)>& predicate) const
    {
        for (size_t row = firstRow; row < m_table.rows.size(); ++row)
        {
            if (std::ranges::any_of(m_table.GetCells(row), predicate, &TableCell::text))
            {
                return true;
            }
        }
        return false;
    }

    /// Whether the row can be a title or a header: it has no number, and few missing or bad values.
    bool IsHeading(size_t row) const
    {
        const Names cells = GetRow(row);
        size_t nameCount = 0;
        size_t valueCount = 0;
        for (const std::string& cell : cells)
        {
            // Among several names, 0-17 and 65+ are ranges.
            const char* symbols =
                cells.size() == 1 ? "0123456789.,;|<>=~%$ \t+-" : "0123456789.,<>=~%$";
            const bool isMalformed = cell.find_first_not_of(symbols) == std::string::npos &&
                                     cell.find_first_of("0123456789") != std::string::npos;
            valueCount += IsMissingValue(cell) || isMalformed ? 1 : 0;
            nameCount += cell.empty() ? 0 : 1;
        }
        const bool isLogEntry = cells.size() > 1 && cells.size() == m_lastRow.size() &&
                                IsDate(cells[0]) && IsDate(m_lastRow[0]);
        return cells.empty() ||
               (std::ranges::none_of(cells, IsNumber) && nameCount > 2 * valueCount && !isLogEntry);
    }

    /// Lines such as 1,5 are two columns, or one with decimal commas.
    void DetectSingleColumn()
    {
        if (m_table.delimiter != ',')
        {
            return;
        }
        const size_t first = m_firstDataRow;
        const size_t nameCount = first > 0 ? m_table.GetCells(first - 1).size() : 0;
        size_t commaCount = 0;
        bool areNumbers = true;
        bool hasLeadingZero = false;
        for (size_t row = first; row < m_table.rows.size(); ++row)
        {
            const std::string_view line = m_table.rows[row].text;
            commaCount += line.contains(',') ? 1 : 0;
            const std::string_view number = m_file.isTrace ? SplitTimeUnit(line).first : line;
            areNumbers = areNumbers && !number.ends_with(',') && !number.starts_with(',') &&
                         ParseCell(number, ',');
            const size_t zero = number.find(",0");
            hasLeadingZero = hasLeadingZero ||
                             (areNumbers && zero != std::string::npos && zero + 2 < number.size());
        }
        bool isSingle = commaCount == 0 || (areNumbers && m_file.format.decimal == ',');
        if (!isSingle && areNumbers && !m_file.format.decimal && nameCount < 2 &&
            (nameCount == 1 || commaCount == m_table.rows.size() - first))
        {
            isSingle = m_reading.Choose(
                {.message = std::format(
                     "{}: {} is ambiguous: its comma may be a decimal mark or a delimiter; {}",
                     m_table.DescribeRow(first),
                     QuoteString(m_table.rows[first].text),
                     m_file.SuggestOption("Decimal")),
                 .hasDefault = !m_file.isTrace && !hasLeadingZero && nameCount == 0});
            m_array.hasDecimalCommas = isSingle;
        }
        if (isSingle)
        {
            m_table.delimiter = Table::NO_DELIMITER;
            m_lastRow = GetRow(m_table.rows.size() - 1);
        }
    }

    /// The header is the first heading that names every column. Titles precede it.
    std::optional<size_t> FindHeaderRow() const
    {
        const size_t headingCount = m_firstDataRow;
        for (size_t row = 0; row < headingCount; ++row)
        {
            const Names cells = GetRow(row);
            const bool isLast = row + 1 == headingCount;
            const bool precedesGap =
                !isLast && (GetRow(row + 1).empty() ||
                            m_table.rows[row + 1].number > m_table.rows[row].number + 1);
            bool isComplete = !cells.empty();
            for (size_t column = 1; column < m_lastRow.size(); ++column)
            {
                const bool isNamed = column < cells.size() && (isLast || !cells[column].empty());
                isComplete = isComplete && (isNamed || (isLast && !IsNumber(m_lastRow[column])));
            }
            // A title may have any number of words, and one cell.
            const bool isTitle = precedesGap || (cells.size() == 1 && m_lastRow.size() > 1) ||
                                 (m_table.delimiter == ' ' && cells.size() != m_lastRow.size());
            if (isComplete && !isTitle)
            {
                return row;
            }
        }
        return std::nullopt;
    }

    /// A header with numbers: one that the user specifies, pandas' 0,1,2, or R's "10","20".
    std::optional<size_t> FindNumericHeaderRow()
    {
        size_t row = m_firstDataRow;
        if (row > 0 && GetRow(row - 1).size() + 1 == m_lastRow.size() && m_lastRow.size() > 2)
        {
            return std::nullopt; // see HasHeaderWithoutIndex
        }
        Names cells = GetRow(row);
        const std::string_view line = m_table.rows[row].text;
        const std::vector<TableCell> below = m_table.GetCells(row + 1);
        const bool isQuoted = std::ranges::all_of(m_table.GetCells(row), &TableCell::isQuoted) &&
                              std::ranges::none_of(below, &TableCell::isQuoted) &&
                              std::ranges::all_of(cells, IsInteger);
        if (cells.size() + 1 == m_lastRow.size() && line.starts_with(' ') && IsCountFrom(cells, 0))
        {
            ++m_firstDataRow; // between spaces, pandas' empty corner is an indent
            return std::nullopt;
        }
        if (m_file.format.header == true || isQuoted)
        {
            return row;
        }
        return cells.size() == m_lastRow.size() && IsNumericHeader(cells) ? std::optional(row)
                                                                          : std::nullopt;
    }

    bool IsNumericHeader(const Names& cells)
    {
        const size_t row = m_firstDataRow;
        const Names below = GetRow(row + 1);
        const auto numberCount = static_cast<size_t>(std::ranges::count_if(cells, IsInteger));
        const bool hasCorner = cells[0].empty() && !m_lastRow[0].empty();
        const bool namesLabel =
            std::ranges::any_of(cells, IsLabelName) && std::ranges::none_of(below, IsLabelName);
        const bool isCount =
            IsCountFrom(cells, 0) && numberCount > (hasCorner || cells.size() == 1 ? 0 : 1);
        bool isAmbiguous = (namesLabel || (hasCorner && IsText(m_lastRow[0]))) &&
                           std::ranges::none_of(cells, IsFraction);
        if (isCount)
        {
            const auto isBoolean = [](std::string_view cell) {
                return IsOneOf(cell, {"true", "false"});
            };
            const bool continuesBelow =
                IsCountFrom(below, numberCount); // as from arange and reshape
            if (hasCorner || namesLabel || (numberCount >= 4 && !continuesBelow) ||
                std::ranges::all_of(below, isBoolean))
            {
                return true;
            }
            isAmbiguous = numberCount >= 4 || HasCell(row + 1, IsFraction);
        }
        return isAmbiguous &&
               m_reading.Choose(
                   {.message = std::format("{} is ambiguous: it may be a header or data; {}",
                                           m_table.DescribeRow(row),
                                           m_file.SuggestOption("Header"))});
    }

    /// R, and pandas between spaces, write no header cell above the index.
    bool HasHeaderWithoutIndex()
    {
        const size_t row = m_firstDataRow;
        const size_t nameCount = GetRow(row - 1).size();
        if (nameCount == 0 || nameCount + 1 != m_lastRow.size() || m_file.format.header == false)
        {
            return false;
        }
        const TableCell first = m_table.GetCells(row).front();
        const bool isIndented =
            m_table.rows[row - 1].text.starts_with(' ') && !m_table.rows[row].text.starts_with(' ');
        const bool isIndex = IsText(first.text) || isIndented || m_file.format.index == true ||
                             (first.isQuoted && !m_table.GetCells(row).back().isQuoted);
        if (isIndex || nameCount == 1 || !IsInteger(first.text))
        {
            return isIndex;
        }
        const bool isCount =
            first.text == "1" && m_lastRow[0] == std::to_string(m_table.rows.size() - row);
        if (isCount && (m_table.delimiter == '\t' || HasCell(row, IsFraction)))
        {
            return true;
        }
        return (isCount || m_table.delimiter != ' ') && !m_file.format.index &&
               m_reading.Choose({.message = std::format("{} is ambiguous: it may be a title, or a "
                                                        "header without a name for the index; {}",
                                                        m_table.DescribeRow(row - 1),
                                                        m_file.SuggestOption("Index"))});
    }

    /// In a trace, a row such as "s,ms" below the header becomes part of the names.
    void ReadUnitRow()
    {
        if (!m_file.isTrace || m_firstDataRow == m_table.rows.size())
        {
            return;
        }
        Names units = GetRow(m_firstDataRow);
        const auto isUnit = [](std::string_view cell) {
            return ParseTimeUnit(cell) != TimeUnit::NONE;
        };
        const auto isBlank = [](std::string_view cell) { return cell.empty() || cell == "-"; };
        if (std::ranges::none_of(units, isUnit) ||
            !std::ranges::all_of(units, [&](const std::string& cell) {
                return isUnit(cell) || isBlank(cell);
            }))
        {
            return;
        }
        units.resize(m_array.header.size());
        for (size_t column = 0; column < units.size(); ++column)
        {
            m_array.header[column] += isBlank(units[column]) ? "" : " (" + units[column] + ")";
        }
        ++m_firstDataRow;
    }

    /// The comment directly above the data names the columns if it has a word for each.
    void ReadComments()
    {
        for (auto [text, number] : m_table.comments)
        {
            text.remove_prefix(std::min(text.find_first_not_of("#%/ \t"), text.size()));
            const Names cells = GetTexts(m_table.SplitCells(text));
            // In a trace, prose such as "setup times in ms" must remain a caption.
            const bool isProse =
                m_file.isTrace && m_table.delimiter == ' ' && !text.contains('_') &&
                (cells.empty() || !IsTimeName(cells[0]) || ContainsWord(text, {"in"}));
            if (m_array.header.empty() && number + 1 == m_table.rows[m_firstDataRow].number &&
                cells.size() == m_lastRow.size() && cells.size() > 1 &&
                std::ranges::all_of(cells, IsText) && !isProse)
            {
                m_array.header = cells;
                m_array.isHeaderComment = true;
            }
            else
            {
                m_array.caption.append(text) += '\n';
            }
        }
    }

    Table& m_table;
    const ArrayFile& m_file;
    Reading& m_reading;
    Array& m_array;
    Names m_lastRow; ///< is always data, so it shows which columns are numeric
    size_t m_firstDataRow = 0;
};

} // namespace

size_t
ReadTableHeader(Table& table, const ArrayFile& file, Reading& reading, Array& array)
{
    return HeaderReader(table, file, reading, array).Read();
}

} // namespace ns3::codededge
