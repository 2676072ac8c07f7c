// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-decoder.h"
#include "ns3/coded-edge-linear-design.h"

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace ns3::codededge
{

struct Equations;

/**
 * A design in one field, in the representation that rounds, networks and policies use: a row of
 * coefficients for each share and each block, and a list of tasks for each node. The paper's codes
 * are the case in which the rows are those of a product code, which has decoders of its own.
 */
class Code
{
  public:
    struct Shape
    {
        uint32_t shares;     ///< n
        uint32_t blocks;     ///< n'
        uint32_t dataBlocks; ///< k', the row blocks of W
        uint32_t inputParts; ///< L, the parts of x and the tiles of each row block
        uint32_t masks;      ///< random vectors, each as long as a part of x
    };

    struct Task
    {
        ResultId result;
        uint32_t shareIndex; ///< into the node's list of shares
    };

    struct Node
    {
        std::vector<uint32_t> shares; ///< in the order of their upload
        std::vector<Task> tasks;      ///< in the order of work; no result twice
        uint32_t blockCount = 0;      ///< that it stores
    };

    /**
     * The sharing in terms of seeded shares instead of masks. Shares with independent masks are
     * uniform for every x, so they can be expanded from seeds, and the others computed from them.
     */
    struct Seeding
    {
        /// Selects a maximal set of such shares, preferring those with more holders and earlier
        /// slots.
        explicit Seeding(const Code& code);

        static constexpr uint32_t SEED_BYTES = 16;
        static constexpr uint32_t NO_SEED = UINT32_MAX;

        SymbolMatrix rows;             ///< as GetShareRows, with seeded shares in place of masks
        std::vector<uint32_t> columns; ///< by share: its column in `rows`, or NO_SEED
    };

    /// The design must be well-formed.
    Code(const Design& design, const Field& field);
    /// The code of `parent` restricted to `nodes`, which may contain duplicates.
    Code(const Code& parent, const std::vector<uint32_t>& nodes);
    Code(const Code&) = delete;
    Code& operator=(const Code&) = delete;

    const Field& GetField() const
    {
        return m_field;
    }

    const Shape& GetShape() const
    {
        return m_shape;
    }

    const std::vector<Node>& GetNodes() const
    {
        return m_nodes;
    }

    uint32_t CountResults() const
    {
        return m_shape.blocks * m_shape.shares;
    }

    ResultId GetResult(uint32_t block, uint32_t share) const
    {
        return block * m_shape.shares + share;
    }

    uint32_t GetBlock(ResultId result) const
    {
        return result / m_shape.shares;
    }

    uint32_t GetShare(ResultId result) const
    {
        return result % m_shape.shares;
    }

    /// From a row for each part of x and then for each mask, makes a row for each share.
    void Share(const SymbolMatrix& partsAndMasks, SymbolMatrix& shares) const;

    /// A row for each share: its coefficients of the parts of x, and then of the masks.
    const SymbolMatrix& GetShareRows() const
    {
        return m_shareRows;
    }

    /// Computed on first use, and valid for the lifetime of the code.
    const Seeding& GetSeeding() const;

    /// A row for each block: its coefficients of the tiles of W, row block by row block.
    SymbolMatrix GetBlockRows() const;

    /// Whether `shares` together reveal anything about x, by a rank test.
    bool Reveals(const std::vector<uint32_t>& shares) const;

    /// The code must outlive the decoder.
    std::unique_ptr<Decoder> MakeDecoder() const;

    /// The field operations that a user is charged to decode the scenario's rows.
    /// @param decoder one of this code's, which is complete
    double CountOperations(Decoder& decoder, const Scenario& scenario) const;

    /// An estimate of the symbols that a user's decoder stores, for results of `payload` symbols.
    uint64_t CountDecoderSymbols(uint64_t payload) const;

  private:
    Field m_field;
    Shape m_shape;
    uint32_t m_awaited; ///< as in Design
    std::vector<Node> m_nodes;
    SymbolMatrix m_shareRows;
    SymbolMatrix m_blockRows;                     ///< empty for a product code
    std::optional<ProductCode> m_product;         ///< for the paper's codes
    bool m_decodesByRank = false;                 ///< otherwise by peeling
    std::shared_ptr<const Equations> m_equations; ///< for all others
    mutable std::optional<Seeding> m_seeding;
};

/// Rows of equal length, modulo the size of the field.
SymbolMatrix ReduceRows(const std::vector<LinearDesign::Row>& rows, const Field& field);

/// The part of Design::Check that holds for every field. @throws Error with the reason
void CheckBeforeField(const Design& design, const Scenario& scenario);

/// @throws Error if a design that passed CheckBeforeField leaks or cannot finish in this field
void CheckInField(const Design& design, const Scenario& scenario, const Field& field);

/**
 * The same blocks on the same nodes, for an input that needs no masks. The input itself is the one
 * share; where it is cut into parts, the shares keep their combinations of those.
 */
Design MakeUnmaskedDesign(const Design& design);

} // namespace ns3::codededge
