// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-field.h"
#include "ns3/coded-edge-kernel.h"
#include "ns3/coded-edge-matrix.h"

#include <boost/align/aligned_allocator.hpp>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// The kernels that this machine can run, from the portable one to the fastest.
std::vector<std::string> ListKernels();

/// Selects one of ListKernels() for the process, instead of the fastest. All give equal results.
void SelectKernel(const std::string& name);

/// The selected kernel's conversions for words of 4 or 8 bytes.
const WordKernel& GetWordKernel(size_t bytes);

/// In all products, every entry must be below the prime.
void Multiply(const Field& field, const ProductTask& task);

/// Writes left * right to out, row by row.
void Multiply(const Field& field, const SymbolMatrix& left, const SymbolMatrix& right, Symbol* out);

/**
 * A matrix that is applied to many vectors, laid out once for the selected kernel.
 *
 * Real weights are small signed integers. Each is stored as its distance from the smallest one, in
 * 2 or 4 bytes if all fit. Such entries take less time to read, and fewer multiplications and
 * reductions. Other entries take 4 bytes if the prime is below 2^32, and else 8.
 */
class PackedMatrix
{
  public:
    PackedMatrix() = default;

    /// `entries` is row-major.
    PackedMatrix(const Field& field, const Symbol* entries, size_t rows, size_t cols);

    /// Row i of the products becomes this matrix times row i of the vectors.
    void Apply(const Field& field, const SymbolMatrix& vectors, SymbolMatrix& products) const;

    size_t GetEntryBytes() const
    {
        return m_entryBytes;
    }

  private:
    template <typename Entry>
    void Pack(const Field& field, const Symbol* entries);

    size_t m_rows = 0;
    size_t m_cols = 0;
    Symbol m_offset = 0;     ///< subtracted from each entry
    uint64_t m_maxEntry = 0; ///< an upper bound on the stored entries
    size_t m_entryBytes = 0;
    ProductKernel m_kernel{};
    /// Groups of rows, each transposed.
    std::vector<std::byte, boost::alignment::aligned_allocator<std::byte, 64>> m_strips;
};

} // namespace ns3::codededge
