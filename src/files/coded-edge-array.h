// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-matrix.h"
#include "ns3/coded-edge-reading.h"
#include "ns3/coded-edge-time-unit.h"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::codededge
{

/// The length of each axis.
using Axes = std::vector<uint64_t>;

/// Whether the first column of an Array is an index, that is, row numbers rather than data.
enum class IndexEvidence
{
    EXCLUDED, ///< the user specified that it is data
    NONE,
    WEAK,  ///< distinct integers beside fractions, or a very short count
    STRONG ///< a count from 0 or 1
};

/// The numbers of a file with their metadata, before they become W, inputs, a trace or positions.
struct Array
{
    std::string source; ///< FILE, or FILE:NAME of an array in it
    Axes shape;
    RealMatrix values;      ///< a row for each index of the first axis; a vector is one row
    Matrix<TimeUnit> units; ///< of each value, in a trace of text; otherwise empty
    std::vector<std::string> header; ///< the names of all columns of the file, or empty
    std::vector<size_t> fileColumns; ///< each column's index in the file; empty if they are equal
    std::string caption;             ///< titles and comments, or the name of a binary array
    IndexEvidence indexEvidence = IndexEvidence::NONE;
    bool isText = false;
    bool isSelected = false;       ///< whether FILE:NAME selected the columns
    bool isHeaderComment = false;  ///< whether `header` is from a comment, which may be prose
    bool hasDecimalCommas = false; ///< whether lines such as 1,5 were inferred to be one number

    size_t GetFileColumn(size_t column) const;

    /// Empty if there is no header.
    std::string GetName(size_t column) const;

    /// "column 2 ('setup')", numbered as in the file.
    std::string DescribeColumn(size_t column) const;

    /// The FILE:NAME that selects the columns from `first` to `last`.
    std::string FormatSelection(size_t first, size_t last) const;

    std::vector<size_t> FindColumns(const std::function<bool(size_t)>& predicate) const;

    void KeepColumns(const std::vector<size_t>& columns);

    /// Removes columns, except those that the user selected or specified to be data.
    void SkipColumns(const std::vector<size_t>& columns, std::string_view reason, Reading& reading);

    /// Removes axes of length 1 until two are left. @throws Error if more are left
    void Squeeze();
};

/// "5 x 28 x 28".
std::string DescribeAxes(const Axes& shape);

/// @return the number of entries @throws Error if it is 0 or exceeds the limits
uint64_t RequireArraySize(const Axes& shape, const std::string& source);

/// The storage offset of the entry with the row-major index `entry`.
size_t GetOffset(size_t entry, const Axes& shape, const std::vector<size_t>& strides);

/// An array of zeros. @throws Error as RequireArraySize does
Array MakeArray(const Axes& shape, const std::string& source);

/**
 * Reshapes `inputs` to one user's x in each row. Converts between channels first and channels last.
 *
 * @param sample the shape of one x, with 1 for the batch axis; or only its length
 * @throws Error that names the expected order, if the axes are in another
 */
void FitAxes(Array& inputs, const Axes& sample, Reading& reading);

} // namespace ns3::codededge
