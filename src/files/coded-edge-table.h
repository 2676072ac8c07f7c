// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-array-file.h"

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::codededge
{

struct TableCell
{
    std::string_view text; ///< without quotes, surrounding whitespace and `unit`
    bool isQuoted = false;
    TimeUnit unit = TimeUnit::NONE;
};

struct TableLine
{
    std::string_view text;
    size_t number; ///< in the file, from 1
};

/// Splits delimited text into lines and cells. It is RFC 4180 with comments and any delimiter.
struct Table
{
    /// The delimiter of a table with one column.
    static constexpr char NO_DELIMITER = '\n';

    std::string path;
    bool hasTimeUnits;           ///< whether a cell may be a time, such as 12ms
    char delimiter = 0;          ///< a space stands for any run of spaces and tabs
    std::vector<TableLine> rows; ///< all lines that are neither blank nor comments
    std::vector<TableLine> comments;

    /// Finds the rows and the delimiter. `text` must outlive the table.
    Table(std::string_view text, std::string filePath, bool allowTimeUnits);

    std::vector<TableCell> SplitCells(std::string_view line) const;

    std::vector<TableCell> GetCells(size_t row) const
    {
        return SplitCells(rows[row].text);
    }

    /// "w.csv, line 3".
    std::string DescribeRow(size_t row) const;

  private:
    void DetectDelimiter();
};

/**
 * Reads what precedes the data of `table` into the header and the caption of `array`. Also removes
 * the delimiter of `table` if it has one column, which may have decimal commas.
 * @return the index of the first row of data
 */
size_t ReadTableHeader(Table& table, const ArrayFile& file, Reading& reading, Array& array);

} // namespace ns3::codededge
