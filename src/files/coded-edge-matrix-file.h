// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-matrix.h"

#include <optional>
#include <string>

namespace ns3::codededge
{

/// Resolves the ambiguities of delimited text. A member that is not set is inferred from the file.
struct TableFormat
{
    std::optional<bool> header{};  ///< whether a line names the columns, as --inputsHeader
    std::optional<bool> index{};   ///< whether the first column names the rows, as --inputsIndex
    std::optional<char> decimal{}; ///< '.' or ',', as --inputsDecimal
};

/**
 * Reads a matrix from delimited text, JSON, Octave's text format, or a .npy, .npz, .mat or ONNX .pb
 * file. A vector is one row, and an array of more than two axes has a row for each index of its
 * first. What is skipped is reported on standard error.
 *
 * @code
 * RealMatrix model = ReadMatrix("w.csv", {.index = true}); // from pandas' to_csv(header=False)
 * RealMatrix inputs = ReadMatrix("digits.npz:images");
 * @endcode
 *
 * A table has one reading, or it is an error:
 * - A line above the data is a title or the header if none of its cells is a number. No row below
 *   the header is skipped, except comments and blank lines.
 * - A first line 0,1,2,... is pandas' header from four columns on. With fewer it is ambiguous above
 *   fractions, and data above integers.
 * - Columns of words or dates are skipped, and so is a first column that the header leaves unnamed.
 * - A first column of integers is ambiguous if it is named id or index, or if it counts from 0 or 1
 *   beside fractions or through more than three rows. Counting from 0, three rows suffice.
 * - `1,5` in every line is two columns. It is ambiguous below one name, or beside `1,05`.
 *
 * ReadMatrix keeps every other numeric column, labels included. ReadPayload also uses the shapes
 * and names of W and x. docs/files.md lists the supported forms of each format.
 *
 * @param path FILE, or FILE:NAME to select an array or columns, as in `data.mat:X:1-64`
 * @param format resolves ambiguities
 * @throws Error that names the file, the line and the cause, if the file is ambiguous or ragged, or
 *         has an empty cell or a value that is not finite
 */
RealMatrix ReadMatrix(const std::string& path, const TableFormat& format = {});

} // namespace ns3::codededge
