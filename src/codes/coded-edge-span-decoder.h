// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-decoder.h"
#include "ns3/coded-edge-tableau.h"

#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/// The equations of a linear code's results, and those of the row blocks of W x.
struct Equations
{
    static constexpr uint32_t UNUSED = UINT32_MAX;

    /// There is an unknown for each tile of W times each part of x or mask.
    Equations(const Field& field,
              const SymbolMatrix& shareRows,
              const SymbolMatrix& blockRows,
              uint32_t inputParts,
              const std::vector<ResultId>& computed);

    Field field;
    uint32_t dataBlocks;                  ///< the first vectors are the row blocks of W x
    std::vector<uint32_t> vectorOfResult; ///< UNUSED if no node computes the result
    Tableau tableau;                      ///< its basis is a maximal independent set of results
};

/// Decodes any linear code. It is complete once the added results span all row blocks of W x.
class SpanDecoder final : public Decoder
{
  public:
    /// The equations must outlive the decoder.
    explicit SpanDecoder(const Equations& equations);

    void Decode(const SymbolMatrix& payloads, SymbolMatrix& blocks) override;

    bool IsDetermined(uint32_t dataBlock) const override
    {
        return m_tableau.IsSpanned(dataBlock, m_addedColumns);
    }

    /// The field operations to combine the added results into `rows` rows of W x.
    double CountOperations(double rows) const;

  private:
    void DoReset() override;
    void DoAdd(ResultId result) override;
    bool Derive(ResultId result) override;

    const Equations& m_equations;
    Tableau m_tableau; ///< any initial basis works, so Reset does not change it
    Tableau::Columns m_addedColumns;
    std::vector<uint32_t> m_columnOfAdded;
    uint32_t m_determined = 0; ///< the number of leading data blocks that are determined
};

} // namespace ns3::codededge
