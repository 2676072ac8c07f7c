// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-field.h"
#include "ns3/coded-edge-matrix.h"

#include <bit>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/**
 * The module's Gaussian elimination. Vectors are written as combinations of a basis, as in the
 * simplex method: a column for each vector of the basis, and a row for each other vector. The basis
 * starts as the unit vectors.
 *
 * Each row has a scale factor, which avoids divisions: the scale times the row's vector equals the
 * combination. Exchanges visit only nonzero entries, so for a code with independent parts the cost
 * is that of one part.
 */
class Tableau
{
  public:
    static constexpr uint32_t NONE = UINT32_MAX;

    /// A set of columns, as a bit mask.
    using Columns = std::vector<uint64_t>;

    /// A vector is identified by its row index in `vectors`.
    Tableau(const Field& field, SymbolMatrix vectors);

    size_t CountVectors() const
    {
        return m_locations.size();
    }

    /// The empty set of columns.
    Columns MakeColumns() const
    {
        return Columns(m_words);
    }

    /// Whether the basis vectors in these columns span the vector.
    bool IsSpanned(uint32_t vector, const Columns& columns) const
    {
        return FindOtherColumn(vector, columns) == NONE;
    }

    /// Brings `vector` into the basis, adds its column to `columns`, and returns that column.
    /// `columns` must not span `vector` yet.
    uint32_t Enter(uint32_t vector, Columns& columns);

    /// How many basis vectors have a nonzero weight in a vector that is not one of them.
    uint32_t CountTerms(uint32_t vector) const;

    /// Those weights, by column.
    std::vector<Symbol> GetWeights(uint32_t vector) const;

  protected:
    struct Location
    {
        bool inBasis;
        uint32_t index; ///< its column if it is in the basis, or else its row
    };

    static constexpr uint32_t WORD_BITS = 64;

    static uint64_t GetBit(size_t column)
    {
        return uint64_t{1} << column % WORD_BITS;
    }

    /// A column outside `columns` in which `vector` has a nonzero weight, or NONE.
    uint32_t FindOtherColumn(uint32_t vector, const Columns& columns) const
    {
        const auto [inBasis, index] = m_locations[vector];
        if (inBasis)
        {
            return (columns[index / WORD_BITS] & GetBit(index)) != 0 ? NONE : index;
        }
        for (uint32_t word = 0; word < m_words; ++word)
        {
            if (const uint64_t others = m_support[index][word] & ~columns[word]; others != 0)
            {
                return word * WORD_BITS + std::countr_zero(others);
            }
        }
        return NONE;
    }

    /// Sets the bit of an entry in m_support if the entry is nonzero.
    void UpdateSupport(uint32_t row, size_t column)
    {
        m_support[row][column / WORD_BITS] |= m_entries[row][column] != 0 ? GetBit(column) : 0;
    }

    void Exchange(uint32_t row, uint32_t column);
    void Substitute(uint32_t pivotRow, uint32_t column);

    Field m_field;
    size_t m_words;
    SymbolMatrix m_entries;
    Matrix<uint64_t> m_support; ///< for each row, the columns in which it is not zero
    std::vector<Symbol> m_scales;
    std::vector<Location> m_locations;
    std::vector<uint32_t> m_vectorOfRow;    ///< the vector in each row; NONE for a unit vector
    std::vector<uint32_t> m_vectorOfColumn; ///< the same for each column
};

/**
 * The span of equations that are added incrementally, where there are too many to list in advance.
 *
 * The tableau's vectors are the columns of the equations so far, one for each unknown. A new
 * equation appends an entry to each. It is in the span if every row of the tableau still holds.
 */
class RowSpace : private Tableau
{
  public:
    RowSpace(const Field& field, size_t unknowns);

    uint32_t GetRank() const
    {
        return m_rank;
    }

    /// The last unknown that elimination leaves in the equation; NONE if it is in the span.
    uint32_t FindPivot(const Symbol* equation) const;

    /// Adds the equation unless it is in the span, and returns what FindPivot would have.
    uint32_t Add(const Symbol* equation);

    /// In the last added equation after elimination: the coefficient of the free `unknown`, divided
    /// by that of the pivot.
    Symbol GetLastCoefficient(uint32_t unknown) const
    {
        return GetWeights(unknown)[m_rank - 1];
    }

    /// The number of nonzero entries, which estimates the cost of Add.
    size_t CountTerms() const;

    /// Removes the last equations until the rank is `rank`.
    void Truncate(uint32_t rank);

    void Clear();

  private:
    /// The coefficient of `unknown` in `equation` after elimination, times the scale of its row.
    Symbol GetResidual(const Symbol* equation, uint32_t unknown) const;

    uint32_t m_rank = 0;          ///< columns from this index on are stale
    std::vector<uint32_t> m_free; ///< the unknowns without a pivot, in descending order
};

} // namespace ns3::codededge
