// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-coded-model.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace ns3::codededge
{

Tiling::Tiling(size_t modelRows,
               size_t modelCols,
               const Patches& patches,
               size_t dataBlocks,
               size_t inputParts)
    : rows(modelRows),
      groupRows(rows / patches.groups),
      groupChannels(modelCols / patches.CountTaps()),
      taps(patches.CountTaps()),
      parts(inputParts),
      blockRows((rows - 1) / dataBlocks + 1),
      partChannels((patches.CountChannels(modelCols) - 1) / parts + 1),
      resultLength(blockRows * patches.CountPositions()),
      shareLength(partChannels * patches.GetArea())
{
}

Tiling::Span
Tiling::Find(size_t tile, size_t row) const
{
    row += tile / parts * blockRows;
    const size_t groupStart = row / groupRows * groupChannels;
    const size_t partStart = tile % parts * partChannels;
    const size_t first = std::max(groupStart, partStart);
    const size_t end = std::min(groupStart + groupChannels, partStart + partChannels);
    return row < rows && first < end ? Span{.row = row,
                                            .first = first - partStart,
                                            .count = end - first,
                                            .column = (first - groupStart) * taps}
                                     : Span{};
}

std::vector<size_t>
Tiling::ListChannels(const std::vector<size_t>& tiles, size_t row) const
{
    std::vector<std::pair<size_t, size_t>> ranges;
    for (const size_t tile : tiles)
    {
        const Span span = Find(tile, row);
        ranges.emplace_back(span.first, span.first + span.count);
    }
    std::ranges::sort(ranges);
    std::vector<size_t> channels;
    for (auto [channel, end] : ranges)
    {
        channel = channels.empty() ? channel : std::max(channel, channels.back() + 1);
        for (; channel < end; ++channel)
        {
            channels.push_back(channel);
        }
    }
    return channels;
}

size_t
Tiling::CountBlockEntries() const
{
    const size_t rowBlocks = (rows - 1) / blockRows + 1;
    return blockRows * std::min(partChannels, rowBlocks * groupChannels) * taps;
}

std::vector<size_t>
ListTiles(const SymbolMatrix& blockRows, size_t block)
{
    std::vector<size_t> tiles;
    for (size_t tile = 0; tile < blockRows.GetCols(); ++tile)
    {
        if (blockRows[block][tile] != 0)
        {
            tiles.push_back(tile);
        }
    }
    return tiles;
}

CodedBlock::CodedBlock(const Field& field,
                       const SymbolMatrix& blockRows,
                       size_t block,
                       const Tiling& tiling,
                       const SymbolMatrix& model,
                       Patches patches)
    : m_patches(std::move(patches)),
      m_shareLength(tiling.shareLength),
      m_resultLength(tiling.resultLength)
{
    const std::vector<size_t> tiles = ListTiles(blockRows, block);
    SymbolMatrix coefficients(1, tiles.size());
    std::transform(tiles.begin(), tiles.end(), coefficients[0], [&](size_t tile) {
        return blockRows[block][tile];
    });
    size_t entries = 0;
    for (size_t row = 0; row < tiling.blockRows; ++row)
    {
        // Without groups, all rows form one band, whatever the padding.
        if (row == 0 || m_patches.groups > 1)
        {
            std::vector<size_t> channels = m_patches.groups > 1 ? tiling.ListChannels(tiles, row)
                                                                : tiling.ListChannels({0}, 0);
            if (row == 0 || channels != m_bands.back().channels)
            {
                m_bands.push_back({.weights = nullptr, .rows = 0, .channels = std::move(channels)});
            }
        }
        ++m_bands.back().rows;
        entries += m_bands.back().channels.size() * tiling.taps;
    }

    // Row by row, so that no second copy of W is ever made.
    m_weights.resize(entries);
    Symbol* next = m_weights.data();
    SymbolMatrix gathered;
    size_t row = 0;
    for (Patches::Band<Symbol>& band : m_bands)
    {
        band.weights = next;
        const std::vector<size_t>& channels = band.channels;
        gathered.Resize(tiles.size(), channels.size() * tiling.taps);
        for (const size_t end = row + band.rows; row < end; ++row, next += gathered.GetCols())
        {
            std::fill_n(gathered[0], gathered.GetEntries().size(), 0);
            for (size_t i = 0; i < tiles.size(); ++i)
            {
                const Tiling::Span span = tiling.Find(tiles[i], row);
                const auto position = std::ranges::lower_bound(channels, span.first);
                std::copy_n(model[span.row] + span.column,
                            span.count * tiling.taps,
                            gathered[i] + (position - channels.begin()) * tiling.taps);
            }
            Multiply(field, coefficients, gathered, next);
        }
    }
    if (m_patches.IsPlain())
    {
        m_packed = PackedMatrix(field, m_weights.data(), tiling.blockRows, tiling.shareLength);
        m_weights = std::vector<Symbol>();
        m_bands.clear();
    }
}

void
CodedBlock::Apply(const Field& field, const SymbolMatrix& shares, SymbolMatrix& results) const
{
    const size_t positionCount = shares.GetCols() / m_shareLength;
    if (m_bands.empty() && positionCount <= 1)
    {
        m_packed.Apply(field, shares, results);
        return;
    }
    results.Resize(shares.GetRows(), m_resultLength * positionCount);
    for (size_t i = 0; i < shares.GetRows(); ++i)
    {
        if (!m_bands.empty())
        {
            m_patches.Multiply(field, m_bands, shares[i], results[i]);
            continue;
        }
        SymbolMatrix vectors(positionCount, m_shareLength);
        SymbolMatrix products;
        CopyTransposed(shares[i], m_shareLength, positionCount, vectors[0]);
        m_packed.Apply(field, vectors, products);
        CopyTransposed(products[0], positionCount, m_resultLength, results[i]);
    }
}

CodedModel::CodedModel(const Field& field,
                       const SymbolMatrix& blockRows,
                       uint32_t inputParts,
                       const SymbolMatrix& model,
                       const Patches& patches)
    : m_tiling(model.GetRows(),
               model.GetCols(),
               patches,
               blockRows.GetCols() / inputParts,
               inputParts)
{
    for (size_t block = 0; block < blockRows.GetRows(); ++block)
    {
        m_blocks.emplace_back(field, blockRows, block, m_tiling, model, patches);
    }
}

} // namespace ns3::codededge
