// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-array.h"

#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-selection.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <format>
#include <functional>
#include <numeric>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

template <typename Entry>
Matrix<Entry>
CopyColumns(const Matrix<Entry>& all, const std::vector<size_t>& columns)
{
    Matrix<Entry> kept(all.GetRows(), columns.size());
    for (size_t row = 0; row < all.GetRows(); ++row)
    {
        for (size_t i = 0; i < columns.size(); ++i)
        {
            kept[row][i] = all[row][columns[i]];
        }
    }
    return kept;
}

} // namespace

size_t
Array::GetFileColumn(size_t column) const
{
    return fileColumns.empty() ? column : fileColumns[column];
}

std::string
Array::GetName(size_t column) const
{
    return header.empty() ? "" : header[GetFileColumn(column)];
}

std::string
Array::DescribeColumn(size_t column) const
{
    const std::string name = GetName(column);
    return std::format("column {}{}",
                       GetFileColumn(column) + 1,
                       name.empty() ? "" : " (" + QuoteString(name) + ")");
}

std::string
Array::FormatSelection(size_t first, size_t last) const
{
    std::vector<std::string> ranges;
    for (size_t start = first, column = first; column <= last; ++column)
    {
        if (column == last || GetFileColumn(column + 1) != GetFileColumn(column) + 1)
        {
            const std::string prefix =
                start == column ? "" : std::format("{}-", GetFileColumn(start) + 1);
            ranges.push_back(prefix + std::to_string(GetFileColumn(column) + 1));
            start = column + 1;
        }
    }
    return source + ":" + JoinStrings(ranges, ",");
}

std::vector<size_t>
Array::FindColumns(const std::function<bool(size_t)>& predicate) const
{
    std::vector<size_t> columns(values.GetCols());
    std::ranges::iota(columns, 0);
    std::erase_if(columns, std::not_fn(predicate));
    return columns;
}

void
Array::KeepColumns(const std::vector<size_t>& columns)
{
    shape = {values.GetRows(), columns.size()};
    RequireArraySize(shape, source);
    std::vector<size_t> kept = columns;
    for (size_t& column : kept)
    {
        column = GetFileColumn(column);
    }
    fileColumns = std::move(kept);
    values = CopyColumns(values, columns);
    units = CopyColumns(units, columns);
    if (columns.front() != 0)
    {
        indexEvidence = IndexEvidence::NONE;
    }
}

void
Array::SkipColumns(const std::vector<size_t>& columns, std::string_view reason, Reading& reading)
{
    if (isSelected || columns.empty())
    {
        return;
    }
    const auto isKept = [&](size_t column) {
        return !std::ranges::binary_search(columns, column) ||
               (column == 0 && indexEvidence == IndexEvidence::EXCLUDED);
    };
    const std::vector<size_t> kept = FindColumns(isKept);
    Require(!kept.empty(),
            "{}: has no data besides {} ({}); to read that, specify {}",
            source,
            DescribeColumn(columns.back()),
            reason,
            FormatSelection(columns.back(), columns.back()));
    std::vector<std::string> skipped;
    for (const size_t column : FindColumns(std::not_fn(isKept)))
    {
        skipped.push_back(DescribeColumn(column));
    }
    if (!skipped.empty())
    {
        reading.AddDiagnostic(
            std::format("{}: skipped {}: {}", source, FormatList(skipped), reason));
        KeepColumns(kept);
    }
}

void
Array::Squeeze()
{
    const std::string description = DescribeAxes(shape);
    while (shape.size() > 2)
    {
        const auto axis = std::ranges::find(shape, 1);
        Require(axis != shape.end(),
                "{}: holds an array of {}; reshape it to two dimensions",
                source,
                description);
        shape.erase(axis);
        values.Resize(shape[0], values.GetEntries().size() / shape[0]);
    }
}

std::string
DescribeAxes(const Axes& shape)
{
    std::string text;
    for (const uint64_t length : shape)
    {
        text += std::format("{}{}", text.empty() ? "" : " x ", length);
    }
    return text.empty() ? "1" : text;
}

uint64_t
RequireArraySize(const Axes& shape, const std::string& source)
{
    constexpr size_t MAX_AXES = 32;
    Require(shape.size() <= MAX_AXES, "{}: is past the limit of {} axes", source, MAX_AXES);
    Require(std::ranges::count(shape, 0) == 0, "{}: holds no numbers", source);
    const double rows = shape.size() > 1 ? static_cast<double>(shape[0]) : 1;
    double cols = 1;
    for (size_t axis = shape.size() > 1 ? 1 : 0; axis < shape.size(); ++axis)
    {
        cols *= static_cast<double>(shape[axis]);
    }
    Require(std::max(rows, cols) <= limits::DIMENSION && rows * cols <= limits::MATRIX_ENTRIES,
            "{}: an array of {} is past the limit of {} rows or columns and {} entries",
            source,
            DescribeAxes(shape),
            limits::DIMENSION,
            limits::MATRIX_ENTRIES);
    return static_cast<uint64_t>(rows * cols);
}

size_t
GetOffset(size_t entry, const Axes& shape, const std::vector<size_t>& strides)
{
    size_t offset = 0;
    for (size_t axis = shape.size(); axis-- > 0; entry /= shape[axis])
    {
        offset += entry % shape[axis] * strides[axis];
    }
    return offset;
}

Array
MakeArray(const Axes& shape, const std::string& source)
{
    const uint64_t count = RequireArraySize(shape, source);
    const uint64_t rows = shape.size() > 1 ? shape[0] : 1;
    Array array;
    array.source = source;
    array.shape = shape;
    array.values.Resize(rows, count / rows);
    return array;
}

} // namespace ns3::codededge
