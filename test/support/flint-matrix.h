// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-matrix.h"

#include <cstddef>
#include <cstdint>
#include <flint/nmod_mat.h>

namespace ns3::codededge
{

/// A matrix in FLINT, the independent reference for tests and benchmarks.
class FlintMatrix
{
  public:
    FlintMatrix(const SymbolMatrix& matrix, uint64_t prime, bool transposed = false)
    {
        const auto rows = static_cast<slong>(transposed ? matrix.GetCols() : matrix.GetRows());
        const auto cols = static_cast<slong>(transposed ? matrix.GetRows() : matrix.GetCols());
        nmod_mat_init(&m_matrix, rows, cols, prime);
        for (slong i = 0; i < rows; ++i)
        {
            for (slong j = 0; j < cols; ++j)
            {
                nmod_mat_entry(&m_matrix, i, j) = transposed ? matrix[j][i] : matrix[i][j];
            }
        }
    }

    FlintMatrix(const FlintMatrix&) = delete;
    FlintMatrix& operator=(const FlintMatrix&) = delete;

    ~FlintMatrix()
    {
        nmod_mat_clear(&m_matrix);
    }

    void SetToProduct(const FlintMatrix& left, const FlintMatrix& right)
    {
        nmod_mat_mul(&m_matrix, &left.m_matrix, &right.m_matrix);
    }

    size_t GetRank() const
    {
        return nmod_mat_rank(&m_matrix);
    }

    bool operator==(const FlintMatrix& other) const
    {
        return nmod_mat_equal(&m_matrix, &other.m_matrix) != 0;
    }

  private:
    nmod_mat_struct m_matrix{};
};

} // namespace ns3::codededge
