// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-patches.h"
#include "ns3/coded-edge-product.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/**
 * The partition of W. Its rows (output channels) are split into row blocks, and its input channels
 * into parts. A tile is one part of one row block. Both splits are padded with zeros.
 */
struct Tiling
{
    /// Consecutive channels of one row of W that lie in one tile.
    struct Span
    {
        size_t row = 0;    ///< of W
        size_t first = 0;  ///< counted within the part
        size_t count = 0;  ///< 0 if the tile has only zeros there
        size_t column = 0; ///< of W, at which they start
    };

    Tiling(size_t modelRows,
           size_t modelCols,
           const Patches& patches,
           size_t dataBlocks,
           size_t inputParts);

    /// The entries of W in `row` of `tile`. Tiles are indexed by row block, and then by part.
    Span Find(size_t tile, size_t row) const;

    /// The channels of a share that a row reads, if its block combines these tiles.
    std::vector<size_t> ListChannels(const std::vector<size_t>& tiles, size_t row) const;

    /// The maximum number of entries in a block.
    size_t CountBlockEntries() const;

    size_t rows;      ///< of W
    size_t groupRows; ///< of one group
    size_t groupChannels;
    size_t taps;
    size_t parts;
    size_t blockRows;    ///< the output channels of a block
    size_t partChannels; ///< the input channels of a share
    size_t resultLength;
    size_t shareLength;
};

/// The tiles that have a coefficient in a block.
std::vector<size_t> ListTiles(const SymbolMatrix& blockRows, size_t block);

/// A linear combination of tiles. Zeros for the groups that a row does not read are not stored.
class CodedBlock
{
  public:
    /// @param blockRows a row for each block, with a coefficient for each tile
    CodedBlock(const Field& field,
               const SymbolMatrix& blockRows,
               size_t block,
               const Tiling& tiling,
               const SymbolMatrix& model,
               Patches patches);
    CodedBlock(CodedBlock&&) = default;

    /// Row i of the results becomes this block applied to row i of the shares. For a plain W, a
    /// share may hold several positions of each channel, and its result then does too.
    void Apply(const Field& field, const SymbolMatrix& shares, SymbolMatrix& results) const;

  private:
    Patches m_patches;
    size_t m_shareLength;
    size_t m_resultLength;
    PackedMatrix m_packed; ///< for a plain W; then the next two are empty
    std::vector<Symbol> m_weights;
    std::vector<Patches::Band<Symbol>> m_bands; ///< point into the weights
};

/// W as a system stores it: coded and packed once, whichever nodes hold its blocks.
class CodedModel
{
  public:
    /**
     * @param blockRows a row for each block, with a coefficient for each tile of the Tiling
     * @param inputParts the tiles in a row block
     */
    CodedModel(const Field& field,
               const SymbolMatrix& blockRows,
               uint32_t inputParts,
               const SymbolMatrix& model,
               const Patches& patches = {});

    /// The length of a result: m / k', rounded up, for each position.
    size_t GetBlockRows() const
    {
        return m_tiling.resultLength;
    }

    /// The length of a share: r / L, rounded up to an integer number of channels.
    size_t GetBlockCols() const
    {
        return m_tiling.shareLength;
    }

    const CodedBlock& GetBlock(uint32_t block) const
    {
        return m_blocks[block];
    }

  private:
    Tiling m_tiling;
    std::vector<CodedBlock> m_blocks;
};

} // namespace ns3::codededge
