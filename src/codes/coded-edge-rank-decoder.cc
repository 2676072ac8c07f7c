// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-span-decoder.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// A product code may have millions of results, so unlike SpanDecoder this lists none in advance.
class RankDecoder final : public Decoder
{
  public:
    explicit RankDecoder(const ProductCode& code)
        : Decoder(code.CountResults()),
          m_code(code),
          m_blockRows(code.GetBlockCode().GetSystematicGenerator()),
          m_shareRows(code.GetShareCode().GetPowers()),
          m_equations(std::min(code.CountResults(), CACHE_SIZE),
                      m_blockRows.GetCols() * m_shareRows.GetCols()),
          m_resultOfRow(m_equations.GetRows(), Equations::UNUSED),
          m_span(code.GetField(), m_equations.GetCols())
    {
        m_derivesOnDemand = true;
    }

    void Decode(const SymbolMatrix& payloads, SymbolMatrix& blocks) override
    {
        const Equations equations(m_code.GetField(), m_shareRows, m_blockRows, 1, m_added);
        SpanDecoder solver(equations);
        for (const ResultId result : m_added)
        {
            solver.Add(result);
        }
        solver.Decode(payloads, blocks);
    }

  private:
    /// Each waiting result is tested after every Add, so equations are in a direct-mapped cache.
    static constexpr uint32_t CACHE_SIZE = 512;

    /// The outer product of one row of each code's generator.
    const Symbol* GetEquation(ResultId result)
    {
        Symbol* equation = m_equations[result % CACHE_SIZE];
        if (std::exchange(m_resultOfRow[result % CACHE_SIZE], result) != result)
        {
            const Symbol* block = m_blockRows[m_code.GetBlock(result)];
            const Symbol* share = m_shareRows[m_code.GetShare(result)];
            Symbol* last = equation + m_equations.GetCols();
            for (size_t degree = 0; degree < m_shareRows.GetCols(); ++degree)
            {
                for (size_t i = 0; i < m_blockRows.GetCols(); ++i)
                {
                    *--last = m_code.GetField().Multiply(share[degree], block[i]);
                }
            }
        }
        return equation;
    }

    void DoReset() override
    {
        m_span.Clear();
    }

    bool Derive(ResultId result) override
    {
        return m_complete || m_span.FindPivot(GetEquation(result)) == Tableau::NONE;
    }

    void DoAdd(ResultId result) override
    {
        m_span.Add(GetEquation(result));
        m_known[result] = 1;
        m_complete = m_span.GetRank() == m_equations.GetCols();
    }

    const ProductCode& m_code;
    SymbolMatrix m_blockRows;
    SymbolMatrix m_shareRows;
    SymbolMatrix m_equations;
    std::vector<ResultId> m_resultOfRow;
    RowSpace m_span;
};

} // namespace

std::unique_ptr<Decoder>
MakeRankDecoder(const ProductCode& code)
{
    return std::make_unique<RankDecoder>(code);
}

} // namespace ns3::codededge
