// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-error.h"

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <vector>

namespace ns3::codededge
{

/**
 * A dense matrix, stored row by row.
 *
 * It carries W, the users' inputs and their shares. Indices count from 0, and are not checked.
 *
 * @code
 * RealMatrix w{{1, 2}, {3, 4}, {5, 6}}; // 3 rows of 2
 * w[2][0] = -5;
 * RealMatrix inputs(9, w.GetCols()); // an x of zeros for each of 9 users
 * @endcode
 *
 * @tparam T the type of an entry; see RealMatrix and SymbolMatrix
 */
template <typename T>
class Matrix
{
  public:
    Matrix() = default;

    /// A matrix of zeros.
    Matrix(size_t rows, size_t cols)
        : m_rows(rows),
          m_cols(cols),
          m_entries(rows * cols)
    {
    }

    /**
     * @param rows the entries, as a list for each row
     * @throws Error if the rows differ in length
     */
    Matrix(std::initializer_list<std::initializer_list<T>> rows)
        : m_rows(rows.size()),
          m_cols(rows.size() == 0 ? 0 : rows.begin()->size())
    {
        for (const auto& row : rows)
        {
            if (row.size() != m_cols)
            {
                throw Error("the rows of a matrix must all have the same length");
            }
            m_entries.append_range(row);
        }
    }

    /// @internal A matrix that has a shape and no entries, so that it cannot be indexed.
    static Matrix CreateWithoutEntries(size_t rows, size_t cols)
    {
        Matrix matrix;
        matrix.m_rows = rows;
        matrix.m_cols = cols;
        return matrix;
    }

    size_t GetRows() const
    {
        return m_rows;
    }

    size_t GetCols() const
    {
        return m_cols;
    }

    /// A row, so that matrix[i][j] is an entry.
    T* operator[](size_t row)
    {
        return m_entries.data() + row * m_cols;
    }

    const T* operator[](size_t row) const
    {
        return m_entries.data() + row * m_cols;
    }

    /// All entries, one row after another.
    const std::vector<T>& GetEntries() const
    {
        return m_entries;
    }

    /// Changes the shape and keeps the memory. Rows keep their entries if the width stays.
    void Resize(size_t rows, size_t cols)
    {
        m_rows = rows;
        m_cols = cols;
        m_entries.resize(rows * cols);
    }

    bool operator==(const Matrix& other) const = default;

  private:
    size_t m_rows = 0;
    size_t m_cols = 0;
    std::vector<T> m_entries;
};

/// @internal Writes the transpose of a row-major matrix of `rows` x `cols` to `target`.
template <typename T>
void
CopyTransposed(const T* source, size_t rows, size_t cols, T* target)
{
    for (size_t row = 0; row < rows; ++row)
    {
        for (size_t col = 0; col < cols; ++col)
        {
            target[col * rows + row] = source[row * cols + col];
        }
    }
}

/// A matrix of real numbers, such as a model or inputs.
using RealMatrix = Matrix<double>;
/// A matrix of the symbols of a Field.
using SymbolMatrix = Matrix<uint64_t>;

} // namespace ns3::codededge
