// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-tableau.h"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <utility>
#include <vector>

namespace ns3::codededge
{

Tableau::Tableau(const Field& field, SymbolMatrix vectors)
    : m_field(field),
      m_words((vectors.GetCols() + WORD_BITS - 1) / WORD_BITS),
      m_entries(std::move(vectors)),
      m_support(m_entries.GetRows(), m_words),
      m_scales(m_entries.GetRows(), 1),
      m_vectorOfRow(m_entries.GetRows()),
      m_vectorOfColumn(m_entries.GetCols(), NONE)
{
    std::ranges::iota(m_vectorOfRow, 0);
    for (uint32_t row = 0; row < m_entries.GetRows(); ++row)
    {
        m_locations.push_back({.inBasis = false, .index = row});
        for (size_t column = 0; column < m_entries.GetCols(); ++column)
        {
            UpdateSupport(row, column);
        }
    }
}

uint32_t
Tableau::Enter(uint32_t vector, Columns& columns)
{
    const uint32_t column = FindOtherColumn(vector, columns);
    if (!m_locations[vector].inBasis)
    {
        Exchange(m_locations[vector].index, column);
    }
    columns[column / WORD_BITS] |= GetBit(column);
    return column;
}

uint32_t
Tableau::CountTerms(uint32_t vector) const
{
    uint32_t terms = 0;
    for (size_t word = 0; word < m_words; ++word)
    {
        terms += std::popcount(m_support[m_locations[vector].index][word]);
    }
    return terms;
}

std::vector<Symbol>
Tableau::GetWeights(uint32_t vector) const
{
    const uint32_t row = m_locations[vector].index;
    const Symbol inverse = m_field.Invert(m_scales[row]);
    std::vector<Symbol> weights(m_entries[row], m_entries[row] + m_entries.GetCols());
    for (Symbol& weight : weights)
    {
        weight = m_field.Multiply(weight, inverse);
    }
    return weights;
}

void
Tableau::Exchange(uint32_t row, uint32_t column)
{
    // s v = p b + rest gives -p b = -s v + rest, which is the row of b once v is in the basis.
    const Symbol scale = m_scales[row];
    m_scales[row] = m_field.Subtract(0, m_entries[row][column]);
    m_entries[row][column] = m_field.Subtract(0, scale);
    std::swap(m_vectorOfRow[row], m_vectorOfColumn[column]);
    m_locations[m_vectorOfColumn[column]] = {.inBasis = true, .index = column};
    Substitute(row, column);
    if (m_vectorOfRow[row] != NONE)
    {
        m_locations[m_vectorOfRow[row]] = {.inBasis = false, .index = row};
        return;
    }
    // Unit vectors are never queried, so this row needs no further updates.
    std::fill_n(m_support[row], m_words, 0);
}

/// Substitutes the row of the vector that has just left the basis at `column` into all other rows.
void
Tableau::Substitute(uint32_t pivotRow, uint32_t column)
{
    const Field field = m_field; // copies cannot alias the entries
    const size_t words = m_words;
    const Symbol* pivot = m_entries[pivotRow];
    const uint64_t* pivotSupport = m_support[pivotRow];
    const __uint128_t rowFactor = m_scales[pivotRow];
    uint64_t* supports = m_support[0];
    for (size_t row = 0, rows = m_vectorOfRow.size(); row < rows; ++row, supports += words)
    {
        if ((supports[column / WORD_BITS] & GetBit(column)) == 0 || row == pivotRow)
        {
            continue;
        }
        Symbol* entries = m_entries[row];
        const __uint128_t pivotFactor = std::exchange(entries[column], 0);
        for (size_t word = 0; word < words; ++word)
        {
            uint64_t support = supports[word] | pivotSupport[word];
            for (uint64_t bits = support; bits != 0; bits &= bits - 1)
            {
                const size_t i = word * WORD_BITS + std::countr_zero(bits);
                entries[i] = field.Reduce(rowFactor * entries[i] + pivotFactor * pivot[i]);
                support &= entries[i] == 0 ? ~GetBit(i) : UINT64_MAX;
            }
            supports[word] = support;
        }
        m_scales[row] = field.Reduce(rowFactor * m_scales[row]);
    }
}

RowSpace::RowSpace(const Field& field, size_t unknowns)
    : Tableau(field, SymbolMatrix(unknowns, unknowns))
{
    Clear();
}

inline Symbol
RowSpace::GetResidual(const Symbol* equation, uint32_t unknown) const
{
    const Field& field = m_field;
    const Symbol* entries = m_entries[unknown];
    __uint128_t sum = __uint128_t{field.GetPrime() - m_scales[unknown]} * equation[unknown];
    for (size_t word = 0; word < m_words; ++word)
    {
        for (uint64_t bits = m_support[unknown][word]; bits != 0; bits &= bits - 1)
        {
            const size_t i = word * Tableau::WORD_BITS + std::countr_zero(bits);
            sum += __uint128_t{entries[i]} * equation[m_vectorOfColumn[i]];
            sum = sum >> 127 != 0 ? field.Reduce(sum) : sum; // a product has at most 124 bits
        }
    }
    return field.Subtract(0, field.Reduce(sum));
}

uint32_t
RowSpace::FindPivot(const Symbol* equation) const
{
    for (const uint32_t unknown : m_free)
    {
        if (GetResidual(equation, unknown) != 0)
        {
            return unknown;
        }
    }
    return Tableau::NONE;
}

uint32_t
RowSpace::Add(const Symbol* equation)
{
    auto first = m_free.end();
    for (auto unknown = m_free.begin(); unknown != m_free.end(); ++unknown)
    {
        const Symbol residual = m_entries[*unknown][m_rank] = GetResidual(equation, *unknown);
        UpdateSupport(*unknown, m_rank);
        first = residual != 0 ? std::min(first, unknown) : first;
    }
    if (first == m_free.end())
    {
        return Tableau::NONE;
    }
    const uint32_t pivot = *first;
    m_free.erase(first);
    Exchange(pivot, m_rank++);
    return pivot;
}

size_t
RowSpace::CountTerms() const
{
    size_t terms = 0;
    for (const uint32_t unknown : m_free)
    {
        terms += Tableau::CountTerms(unknown);
    }
    return terms;
}

void
RowSpace::Truncate(uint32_t rank)
{
    while (m_rank > rank)
    {
        // The pivot's row is unchanged since Exchange, so it is valid again without the equation.
        const uint32_t pivot = std::exchange(m_vectorOfColumn[--m_rank], Tableau::NONE);
        m_vectorOfRow[pivot] = pivot;
        m_locations[pivot] = {.inBasis = false, .index = pivot};
        m_scales[pivot] = m_field.Subtract(0, std::exchange(m_entries[pivot][m_rank], 0));
        for (uint32_t column = 0; column < m_rank; ++column)
        {
            UpdateSupport(pivot, column);
        }
        m_free.insert(std::ranges::lower_bound(m_free, pivot, std::greater<>()), pivot);
        Substitute(pivot, m_rank);
    }
}

void
RowSpace::Clear()
{
    m_rank = 0;
    m_free.resize(CountVectors());
    std::iota(m_free.rbegin(), m_free.rend(), 0);
    std::fill_n(m_support[0], m_free.size() * m_words, 0);
    for (uint32_t unknown = 0; unknown < m_free.size(); ++unknown)
    {
        m_vectorOfRow[unknown] = unknown;
        m_vectorOfColumn[unknown] = Tableau::NONE;
        m_locations[unknown] = {.inBasis = false, .index = unknown};
        m_scales[unknown] = 1;
    }
}

} // namespace ns3::codededge
