// SPDX-License-Identifier: GPL-2.0-only

// Converts the data rows of a table to numbers. The comment of ReadMatrix states the rules.

#include "ns3/coded-edge-cell.h"
#include "ns3/coded-edge-column-name.h"
#include "ns3/coded-edge-matrix-formats.h"
#include "ns3/coded-edge-selection.h"
#include "ns3/coded-edge-table.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The number of cells of each kind in one column.
struct CellCounts
{
    uint32_t nonEmpty = 0;
    uint32_t quoted = 0;
    uint32_t integers = 0;
    uint32_t numbers = 0; ///< including the integers
    uint32_t texts = 0;
    uint32_t missing = 0;
};

class TextMatrixParser
{
  public:
    TextMatrixParser(std::string_view text, const ArrayFile& file, Reading& reading)
        : m_file(file),
          m_reading(reading),
          m_table(text, file.path, file.isTrace),
          m_firstRow(ReadTableHeader(m_table, file, reading, m_array)),
          m_rowCount(m_table.rows.size() - m_firstRow)
    {
    }

    Array Parse()
    {
        if (m_firstRow > 0)
        {
            Report(std::format("skipped the title or header, to line {}",
                               m_table.rows[m_firstRow - 1].number));
        }
        if (!m_table.comments.empty())
        {
            Report("skipped " + FormatCount(m_table.comments.size(), "comment"));
        }
        CountCells();
        CheckRowNames();
        m_array.source = m_file.path;
        m_array.isText = true;
        m_array.isSelected = !m_file.selection.empty();
        m_array.fileColumns =
            m_array.isSelected
                ? SelectColumns(m_array.header, m_counts.size(), m_file.selection, m_file.path)
                : FindDataColumns();
        ReadValues();
        m_array.indexEvidence = FindIndexEvidence();
        return std::move(m_array);
    }

  private:
    void Report(const std::string& message)
    {
        m_reading.AddDiagnostic(m_file.path + ": " + message);
    }

    std::string_view GetName(size_t column) const
    {
        return m_array.header.empty() ? std::string_view() : m_array.header[column];
    }

    /// Fills `m_counts`. @throws Error if the rows differ in length
    void CountCells()
    {
        size_t shortestRow = m_firstRow;
        size_t longestRow =
            m_array.header.empty() ? m_firstRow : m_firstRow - (m_array.isHeaderComment ? 0 : 1);
        size_t minLength = SIZE_MAX;
        m_counts.resize(m_array.header.size());
        for (size_t row = m_firstRow; row < m_table.rows.size(); ++row)
        {
            const std::vector<TableCell> cells = m_table.GetCells(row);
            shortestRow = cells.size() < minLength ? row : shortestRow;
            minLength = std::min(minLength, cells.size());
            for (size_t column = 0; column < cells.size(); ++column)
            {
                const std::string_view text = cells[column].text;
                if (text.empty())
                {
                    continue;
                }
                if (column >= m_counts.size())
                {
                    m_counts.resize(column + 1);
                    longestRow = row;
                }
                const bool isInteger = IsInteger(text);
                const bool isNumber = isInteger || IsNumber(text);
                CellCounts& counts = m_counts[column];
                ++counts.nonEmpty;
                counts.quoted += cells[column].isQuoted ? 1 : 0;
                counts.integers += isInteger ? 1 : 0;
                counts.numbers += isNumber ? 1 : 0;
                counts.texts += !isNumber && IsText(text) ? 1 : 0;
                counts.missing += !isNumber && IsMissingValue(text) ? 1 : 0;
            }
        }
        Require(minLength >= m_counts.size(),
                "{}: has {}, but line {} has {}; all rows must have the same length{}",
                m_table.DescribeRow(shortestRow),
                FormatCount(minLength, "cell"),
                m_table.rows[longestRow].number,
                m_counts.size(),
                m_table.delimiter == ',' && m_counts.size() == 2
                    ? "; if the commas are decimal marks, " + m_file.SuggestOption("Decimal")
                    : "");
        Require(!m_counts.empty(), "{}: holds no numbers", m_file.path);
        if (!m_array.header.empty())
        {
            m_array.header.resize(m_counts.size());
        }
    }

    bool IsTextColumn(size_t column) const
    {
        const CellCounts& counts = m_counts[column];
        const std::string_view name = GetName(column);
        if ((counts.numbers < m_rowCount && IsIdName(name)) ||
            (counts.numbers == 0 && IsLabelName(name)))
        {
            return true;
        }
        return counts.texts > 0 && counts.texts + counts.missing == counts.nonEmpty &&
               (m_rowCount > 1 || !m_array.header.empty());
    }

    /// Rejects a row of totals, and a row whose name makes it look like a comment.
    void CheckRowNames() const
    {
        if (m_counts.size() == 1 || m_counts[0].texts == 0)
        {
            return;
        }
        const size_t lastRow = m_table.rows.size() - 1;
        Require(!IsOneOf(m_table.GetCells(lastRow)[0].text, {"total", "sum"}),
                "{} is ambiguous: delete it if it holds totals, or rename it if it is data",
                m_table.DescribeRow(lastRow));
        for (const TableLine& comment : m_table.comments)
        {
            const std::vector<TableCell> cells = m_table.SplitCells(comment.text);
            Require(cells.size() != m_counts.size() || !IsNumber(cells.back().text),
                    "{}, line {} is ambiguous: quote the row's name if it is data, or delete the "
                    "line if it is a comment",
                    m_file.path,
                    comment.number);
        }
    }

    /// Whether the file or the user marks a leading column as an index.
    bool IsMarkedAsIndex(size_t column) const
    {
        const CellCounts& counts = m_counts[column];
        const std::string_view name = GetName(column);
        if (m_file.format.index == false || column + 1 == m_counts.size())
        {
            return false;
        }
        const bool isUnnamed =
            name.empty() || name == "#" || IsOneOf(name.substr(0, 9), {"unnamed: "});
        const bool isQuotedByR = counts.quoted == m_rowCount && counts.integers == m_rowCount &&
                                 m_counts.back().quoted == 0;
        return (m_file.format.index == true && !m_hasIndex) || isQuotedByR ||
               (!m_array.header.empty() && isUnnamed);
    }

    std::vector<size_t> FindDataColumns()
    {
        std::vector<size_t> columns;
        std::vector<std::string> skipped;
        for (size_t column = 0; column < m_counts.size(); ++column)
        {
            const bool isMargin =
                columns.empty() && m_counts[column].nonEmpty == 0 && GetName(column).empty();
            const bool isIndex = !isMargin && columns.empty() && IsMarkedAsIndex(column);
            const bool isText = IsTextColumn(column) && !IsTimeColumn(column, !columns.empty());
            m_hasIndex = m_hasIndex || isIndex || (isText && columns.empty());
            if (isMargin || isIndex || isText)
            {
                skipped.push_back(std::format("column {} ({})",
                                              column + 1,
                                              isMargin  ? "empty"
                                              : isIndex ? "an index"
                                                        : "text"));
            }
            else
            {
                columns.push_back(column);
            }
        }
        if (!skipped.empty())
        {
            Report("skipped " + FormatList(skipped));
        }
        return columns;
    }

    /// Whether a trace's text is part of a time, as 00:00:01 under "setup" and "12 ticks" are.
    bool IsTimeColumn(size_t column, bool followsNumber) const
    {
        const std::string_view text = m_table.GetCells(m_table.rows.size() - 1)[column].text;
        const bool isUnknownUnit = m_table.delimiter == ' ' && followsNumber &&
                                   m_array.header.empty() && !IsDate(text) &&
                                   ParseTimeUnit(text) == TimeUnit::NONE;
        return m_file.isTrace &&
               (isUnknownUnit || (IsDate(text) && IsDurationName(GetName(column))));
    }

    /// Uses the first cell that is a number with only one of the two marks.
    char FindDecimalMark()
    {
        const char defaultMark = m_table.delimiter == ';' || m_array.hasDecimalCommas ? ',' : '.';
        std::string ambiguousCell; // such as 1,234, where the comma may separate thousands
        for (size_t row = m_firstRow; row < m_table.rows.size(); ++row)
        {
            const std::vector<TableCell> cells = m_table.GetCells(row);
            for (const size_t column : m_array.fileColumns)
            {
                const std::string_view text = cells[column].text;
                const std::optional<double> withPoint = ParseCell(text, '.');
                const std::optional<double> withComma = ParseCell(text, ',');
                if (withPoint.has_value() != withComma.has_value())
                {
                    return withPoint ? '.' : ',';
                }
                if (withPoint != withComma && !text.contains(defaultMark) && ambiguousCell.empty())
                {
                    ambiguousCell = m_table.DescribeRow(row) + ": " + QuoteString(text);
                }
            }
        }
        Require(ambiguousCell.empty(),
                "{} is ambiguous: its mark may be decimal or separate thousands; {}",
                ambiguousCell,
                m_file.SuggestOption("Decimal"));
        return defaultMark;
    }

    void ReadValues()
    {
        const std::vector<size_t>& columns = m_array.fileColumns;
        m_array.shape = {m_rowCount, columns.size()};
        RequireArraySize(m_array.shape, m_file.path);
        m_array.values.Resize(m_rowCount, columns.size());
        m_array.units.Resize(m_file.isTrace ? m_rowCount : 0, columns.size());
        const char mark = m_file.format.decimal ? *m_file.format.decimal : FindDecimalMark();
        for (size_t row = 0; row < m_rowCount; ++row)
        {
            const std::vector<TableCell> cells = m_table.GetCells(m_firstRow + row);
            for (size_t i = 0; i < columns.size(); ++i)
            {
                m_array.values[row][i] = ReadValue(cells[columns[i]].text, mark, row, columns[i]);
                if (m_file.isTrace)
                {
                    m_array.units[row][i] = FindCellUnit(cells, row, columns[i]);
                }
            }
        }
    }

    double ReadValue(std::string_view text, char mark, size_t row, size_t column) const
    {
        const std::optional<double> value = ParseCell(text, mark);
        std::string cause;
        if (!value || (std::isinf(*value) && !m_file.isTrace))
        {
            cause =
                text.empty() ? "the cell is empty" : QuoteString(text) + " is not a finite number";
            cause +=
                !value && IsNumber(text) ? std::format(" with the decimal mark '{}'", mark) : "";
        }
        else if (std::abs(*value) >= 0x1p53 && !m_file.isTrace && IsInteger(text) &&
                 std::format("{:.0f}", *value) != text && !IsLabelName(GetName(column)))
        {
            cause = QuoteString(text) + " is an integer past 2^53, which cannot be read exactly; "
                                        "append .0 to allow rounding";
        }
        else
        {
            return *value;
        }
        if (row == 0 && m_array.header.empty() && (IsText(text) || (text.empty() && column == 0)))
        {
            cause += "; if the line may be a header, " + m_file.SuggestOption("Header");
        }
        throw Error(std::format("{}, column {}: {}",
                                m_table.DescribeRow(m_firstRow + row),
                                column + 1,
                                cause));
    }

    /// The unit is in the cell, in a column named unit, or in the next cell if there is no header.
    TimeUnit FindCellUnit(const std::vector<TableCell>& cells, size_t row, size_t column) const
    {
        const std::vector<std::string>& names = m_array.header;
        if (cells[column].unit != TimeUnit::NONE || (names.empty() && column + 1 == cells.size()))
        {
            return cells[column].unit;
        }
        if (names.empty())
        {
            return ParseTimeUnit(cells[column + 1].text);
        }
        const auto name = std::ranges::find_if(names, [](std::string_view text) {
            return IsOneOf(text, {"unit", "units"});
        });
        if (name == names.end())
        {
            return TimeUnit::NONE;
        }
        const std::string_view text = cells[name - names.begin()].text;
        Require(ParseTimeUnit(text) != TimeUnit::NONE,
                "{}: {} is not a known unit of time",
                m_table.DescribeRow(m_firstRow + row),
                QuoteString(text));
        return ParseTimeUnit(text);
    }

    IndexEvidence FindIndexEvidence() const
    {
        const RealMatrix& values = m_array.values;
        const std::vector<size_t>& columns = m_array.fileColumns;
        if (m_array.isSelected || m_hasIndex || columns.size() == 1 ||
            m_counts[columns[0]].integers < m_rowCount)
        {
            return IndexEvidence::NONE;
        }
        const double start = values[0][0];
        bool isCount = start == 0 || (start == 1 && m_rowCount > 1);
        std::set<double> distinct;
        for (size_t row = 0; row < m_rowCount; ++row)
        {
            isCount = isCount && values[row][0] == start + static_cast<double>(row);
            distinct.insert(values[row][0]);
        }
        const bool hasFractions =
            m_rowCount > 1 && std::ranges::any_of(columns, [&](size_t column) {
                return m_counts[column].integers < m_rowCount;
            });
        if (isCount && (hasFractions || static_cast<double>(m_rowCount) >= 3 + start))
        {
            return IndexEvidence::STRONG;
        }
        const bool mayBeShuffled =
            hasFractions && distinct.size() == m_rowCount && *distinct.begin() >= 0;
        return isCount || mayBeShuffled ? IndexEvidence::WEAK : IndexEvidence::NONE;
    }

    const ArrayFile& m_file;
    Reading& m_reading;
    Table m_table;
    Array m_array;
    size_t m_firstRow;
    size_t m_rowCount;
    std::vector<CellCounts> m_counts; ///< for each column of the file
    bool m_hasIndex = false;          ///< whether a column that names the rows was skipped
};

} // namespace

Array
ParseTextMatrix(std::string_view text, const ArrayFile& file, Reading& reading)
{
    return TextMatrixParser(text, file, reading).Parse();
}

} // namespace ns3::codededge
