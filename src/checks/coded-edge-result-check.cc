// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-result-check.h"

#include "ns3/coded-edge-coded-model.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

ResultCheck::ResultCheck(const Field& field,
                         const SymbolMatrix& blockRows,
                         uint32_t inputParts,
                         const SymbolMatrix& model,
                         uint32_t users,
                         Random& random,
                         const Patches& patches)
    : m_field(field),
      m_patches(patches),
      m_repeats(CountRepeats(field))
{
    const Tiling tiling(model.GetRows(),
                        model.GetCols(),
                        patches,
                        blockRows.GetCols() / inputParts,
                        inputParts);
    const size_t rows = tiling.blockRows;
    const size_t cols = tiling.partChannels * tiling.taps;
    m_probes = DrawUniform(field, size_t{users} * m_repeats, rows, random);
    SymbolMatrix tiles(blockRows.GetCols(), cols); // v times each tile, padded with zeros
    for (size_t probe = 0; probe < m_probes.GetRows(); ++probe)
    {
        for (size_t first = 0; first < model.GetRows(); first += rows)
        {
            const size_t present = std::min(rows, model.GetRows() - first);
            FoldRows(field,
                     m_probes[probe],
                     model,
                     patches,
                     first,
                     present,
                     tiles[first / rows * inputParts]);
        }
        Multiply(field, blockRows, tiles, m_folded.emplace_back(blockRows.GetRows(), cols)[0]);
    }
}

bool
ResultCheck::Passes(uint32_t user, uint32_t block, const Symbol* share, const Symbol* result) const
{
    std::vector<Symbol> expected(m_patches.CountPositions());
    for (size_t probe = size_t{user} * m_repeats; probe < size_t{user + 1} * m_repeats; ++probe)
    {
        const SymbolMatrix& folded = m_folded[probe];
        ApplyFolded(m_field, m_patches, folded[block], 1, folded.GetCols(), share, expected.data());
        if (!FoldsTo(m_field,
                     m_probes[probe],
                     m_probes.GetCols(),
                     expected.size(),
                     result,
                     expected.data()))
        {
            return false;
        }
    }
    return true;
}

} // namespace ns3::codededge
