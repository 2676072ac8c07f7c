// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-block-cost.h"

#include "ns3/coded-edge-coded-model.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// How many channels of a share a row of a block reads, where zeros in W are skipped.
size_t
CountNonzeroChannels(const RealMatrix& weights,
                     const Tiling& tiling,
                     const std::vector<size_t>& tiles,
                     size_t row)
{
    std::vector<bool> isRead(tiling.partChannels);
    for (const size_t tile : tiles)
    {
        const Tiling::Span span = tiling.Find(tile, row);
        for (size_t i = 0; i < span.count; ++i)
        {
            isRead[span.first + i] =
                isRead[span.first + i] || weights[span.row][span.column + i] != 0;
        }
    }
    return std::ranges::count(isRead, true);
}

} // namespace

std::vector<double>
FindBlockCosts(const Layer& layer, const Code& code)
{
    const Code::Shape& shape = code.GetShape();
    const RealMatrix& weights = layer.weights;
    const auto cols = static_cast<double>(weights.GetCols());
    std::vector<double> costs(shape.blocks, 1);
    // A script's layer may be a convolution written as a dense matrix with zeros.
    const bool isSparse =
        layer.patches.IsPlain() && layer.multiplyAddsPerRow > 0 && layer.multiplyAddsPerRow < cols;
    if (!isSparse && layer.patches.groups == 1)
    {
        return costs;
    }
    const Tiling tiling(weights.GetRows(),
                        weights.GetCols(),
                        layer.patches,
                        shape.dataBlocks,
                        shape.inputParts);
    std::vector<double> read(tiling.rows); // by row of W, the channels that it reads in one tile
    double meanTile = 0;
    for (size_t row = 0; row < tiling.rows; ++row)
    {
        const double zeros =
            isSparse ? static_cast<double>(std::count(weights[row], weights[row + 1], 0.0)) : 0;
        read[row] = (static_cast<double>(tiling.groupChannels) - zeros) / shape.inputParts;
        meanTile += read[row] / shape.dataBlocks;
    }
    const SymbolMatrix blockRows = code.GetBlockRows();
    for (size_t block = 0; block < costs.size(); ++block)
    {
        const std::vector<size_t> tiles = ListTiles(blockRows, block);
        double needed = 0;
        double unmixed = 0; // the cost if all combined rows read the same channels
        for (size_t row = 0; row < tiling.blockRows; ++row)
        {
            needed +=
                static_cast<double>(isSparse ? CountNonzeroChannels(weights, tiling, tiles, row)
                                             : tiling.ListChannels(tiles, row).size());
            const size_t first =
                tiles.empty() ? tiling.rows : tiles[0] / tiling.parts * tiling.blockRows + row;
            unmixed += first < tiling.rows ? read[first] : 0;
        }
        if (std::abs(needed - unmixed) > 1e-9 * unmixed)
        {
            costs[block] =
                std::min(needed / meanTile, isSparse ? cols / layer.multiplyAddsPerRow : HUGE_VAL);
        }
    }
    return costs;
}

} // namespace ns3::codededge
