// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-reed-solomon.h"
#include "ns3/coded-edge-shamir.h"

#include <cstdint>

namespace ns3::codededge
{

/// Names the product of one coded block and one share.
using ResultId = uint32_t;

/// The grid of all results: a row per coded block and a column per share, each line a codeword.
class ProductCode
{
  public:
    ProductCode(const Field& field,
                uint32_t shares,
                uint32_t threshold,
                uint32_t codedBlocks,
                uint32_t dataBlocks)
        : m_field(field),
          m_sharing(field, shares, threshold),
          m_blockCode(field, codedBlocks, dataBlocks, BLOCK_POINT_SEED),
          m_shares(shares)
    {
    }

    const Field& GetField() const
    {
        return m_field;
    }

    const ReedSolomon& GetShareCode() const
    {
        return m_sharing.GetCode();
    }

    /// Systematic: the first k' coded blocks are W itself, so n' = k' leaves W uncoded.
    const ReedSolomon& GetBlockCode() const
    {
        return m_blockCode;
    }

    uint32_t CountResults() const
    {
        return m_blockCode.GetLength() * m_shares;
    }

    ResultId GetResult(uint32_t block, uint32_t share) const
    {
        return block * m_shares + share;
    }

    uint32_t GetBlock(ResultId result) const
    {
        return result / m_shares;
    }

    uint32_t GetShare(ResultId result) const
    {
        return result % m_shares;
    }

  private:
    static constexpr uint64_t BLOCK_POINT_SEED = 2;

    Field m_field;
    Shamir m_sharing;
    ReedSolomon m_blockCode;
    uint32_t m_shares;
};

} // namespace ns3::codededge
