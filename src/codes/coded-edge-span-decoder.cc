// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-span-decoder.h"

#include "ns3/coded-edge-product.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Returns the vectors of the tableau, and fills `vectorOfResult`. Unknowns are indexed by tile.
SymbolMatrix
MakeVectors(const Field& field,
            const SymbolMatrix& shareRows,
            const SymbolMatrix& blockRows,
            uint32_t parts,
            const std::vector<ResultId>& computed,
            std::vector<uint32_t>& vectorOfResult)
{
    const size_t width = shareRows.GetCols();
    const size_t tiles = blockRows.GetCols();
    SymbolMatrix vectors(tiles / parts, tiles * width);
    for (size_t tile = 0; tile < tiles; ++tile)
    {
        vectors[tile / parts][tile * width + tile % parts] = 1;
    }
    for (const ResultId result : computed)
    {
        if (vectorOfResult[result] != Equations::UNUSED)
        {
            continue;
        }
        const size_t row = vectorOfResult[result] = static_cast<uint32_t>(vectors.GetRows());
        vectors.Resize(row + 1, tiles * width);
        const Symbol* block = blockRows[result / shareRows.GetRows()];
        const Symbol* share = shareRows[result % shareRows.GetRows()];
        for (size_t i = 0; i < tiles * width; ++i)
        {
            vectors[row][i] = field.Multiply(block[i / width], share[i % width]);
        }
    }
    return vectors;
}

} // namespace

Equations::Equations(const Field& symbolField,
                     const SymbolMatrix& shareRows,
                     const SymbolMatrix& blockRows,
                     uint32_t inputParts,
                     const std::vector<ResultId>& computed)
    : field(symbolField),
      dataBlocks(static_cast<uint32_t>(blockRows.GetCols()) / inputParts),
      vectorOfResult(blockRows.GetRows() * shareRows.GetRows(), UNUSED),
      tableau(field, MakeVectors(field, shareRows, blockRows, inputParts, computed, vectorOfResult))
{
    Tableau::Columns columns = tableau.MakeColumns();
    for (const uint32_t vector : vectorOfResult)
    {
        if (vector != UNUSED && !tableau.IsSpanned(vector, columns))
        {
            tableau.Enter(vector, columns);
        }
    }
}

SpanDecoder::SpanDecoder(const Equations& equations)
    : Decoder(static_cast<uint32_t>(equations.vectorOfResult.size())),
      m_equations(equations),
      m_tableau(equations.tableau),
      m_addedColumns(m_tableau.MakeColumns())
{
    m_derivesOnDemand = true;
}

void
SpanDecoder::Decode(const SymbolMatrix& payloads, SymbolMatrix& blocks)
{
    SymbolMatrix weights(m_equations.dataBlocks, m_columnOfAdded.size());
    for (uint32_t block = 0; block < m_equations.dataBlocks; ++block)
    {
        const std::vector<Symbol> byColumn = m_tableau.GetWeights(block);
        for (size_t added = 0; added < m_columnOfAdded.size(); ++added)
        {
            weights[block][added] = byColumn[m_columnOfAdded[added]];
        }
    }
    blocks.Resize(m_equations.dataBlocks, payloads.GetCols());
    Multiply(m_equations.field, weights, payloads, blocks[0]);
}

double
SpanDecoder::CountOperations(double rows) const
{
    double perRow = 0;
    double maxTerms = 0;
    for (uint32_t block = 0; block < m_equations.dataBlocks; ++block)
    {
        if (const double terms = m_tableau.CountTerms(block); terms > 1)
        {
            perRow += 2 * terms - 1;
            maxTerms = std::max(maxTerms, terms);
        }
    }
    return perRow * rows / m_equations.dataBlocks + maxTerms * maxTerms * maxTerms;
}

void
SpanDecoder::DoReset()
{
    std::ranges::fill(m_addedColumns, 0);
    m_columnOfAdded.clear();
    m_determined = 0;
}

void
SpanDecoder::DoAdd(ResultId result)
{
    const uint32_t vector = m_equations.vectorOfResult[result];
    Require(vector != Equations::UNUSED, "received a result that no node of the design computes");
    m_columnOfAdded.push_back(m_tableau.Enter(vector, m_addedColumns));
    m_known[result] = 1;
    while (m_determined < m_equations.dataBlocks && IsDetermined(m_determined))
    {
        ++m_determined;
    }
    m_complete = m_determined == m_equations.dataBlocks;
}

bool
SpanDecoder::Derive(ResultId result)
{
    const uint32_t vector = m_equations.vectorOfResult[result];
    return m_complete ||
           (vector != Equations::UNUSED && m_tableau.IsSpanned(vector, m_addedColumns));
}

} // namespace ns3::codededge
