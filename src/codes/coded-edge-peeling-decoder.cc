// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-decoder.h"
#include "ns3/coded-edge-product.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <tuple>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// A row or a column of the grid of results.
struct Line
{
    bool isRow;
    uint32_t index;
};

/// Replays, on payloads, the row and column completions that peeling found on indices.
class Replay
{
  public:
    explicit Replay(const ProductCode& code)
        : m_code(code)
    {
    }

    void Begin(const std::vector<ResultId>& results, const SymbolMatrix& payloads)
    {
        m_length = payloads.GetCols();
        m_derived.clear();
        m_payloads.assign(m_code.CountResults(), nullptr);
        for (size_t i = 0; i < results.size(); ++i)
        {
            m_payloads[results[i]] = payloads[i];
        }
    }

    void Complete(Line line)
    {
        GatherSources(line);
        m_targets.clear();
        for (uint32_t position = 0; position < GetCode(line).GetLength(); ++position)
        {
            if (GetPayload(line, position) == nullptr)
            {
                m_targets.push_back(position);
            }
        }
        SymbolMatrix& derived = m_derived.emplace_back(m_targets.size(), m_length);
        Interpolate(line, derived[0]);
        for (size_t i = 0; i < m_targets.size(); ++i)
        {
            GetPayload(line, m_targets[i]) = derived[i];
        }
    }

    /// Reconstructs one block of W x from the k known results of its row.
    void Reconstruct(uint32_t block, Symbol* out)
    {
        GatherSources({.isRow = true, .index = block});
        m_targets.assign(1, m_code.GetShareCode().GetSecretPosition());
        Interpolate({.isRow = true, .index = block}, out);
    }

  private:
    const ReedSolomon& GetCode(Line line) const
    {
        return line.isRow ? m_code.GetShareCode() : m_code.GetBlockCode();
    }

    const Symbol*& GetPayload(Line line, uint32_t position)
    {
        return m_payloads[line.isRow ? m_code.GetResult(line.index, position)
                                     : m_code.GetResult(position, line.index)];
    }

    void GatherSources(Line line)
    {
        const uint32_t needed = GetCode(line).GetDimension();
        m_sources.clear();
        m_gathered.Resize(needed, m_length);
        for (uint32_t position = 0; m_sources.size() < needed; ++position)
        {
            if (const Symbol* payload = GetPayload(line, position))
            {
                std::copy_n(payload, m_length, m_gathered[m_sources.size()]);
                m_sources.push_back(position);
            }
        }
    }

    void Interpolate(Line line, Symbol* out)
    {
        // Consecutive blocks often have the same known positions, so the weights are cached.
        if (const auto key = std::tie(line.isRow, m_sources, m_targets); m_weightsKey != key)
        {
            GetCode(line).Interpolate(m_sources, m_targets, m_weights);
            m_weightsKey = key;
        }
        Multiply(m_code.GetField(), m_weights, m_gathered, out);
    }

    const ProductCode& m_code;
    size_t m_length = 0;
    std::vector<const Symbol*> m_payloads; ///< by result; null where unknown
    std::vector<SymbolMatrix> m_derived;
    std::vector<uint32_t> m_sources;
    std::vector<uint32_t> m_targets;
    SymbolMatrix m_gathered;
    SymbolMatrix m_weights;
    std::tuple<bool, std::vector<uint32_t>, std::vector<uint32_t>> m_weightsKey;
};

class PeelingDecoder final : public Decoder
{
  public:
    explicit PeelingDecoder(const ProductCode& code)
        : Decoder(code.CountResults()),
          m_code(code),
          m_shares(code.GetShareCode().GetLength()),
          m_threshold(code.GetShareCode().GetDimension()),
          m_codedBlocks(code.GetBlockCode().GetLength()),
          m_dataBlocks(code.GetBlockCode().GetDimension()),
          m_knownInRow(m_codedBlocks),
          m_knownInColumn(m_shares),
          m_replay(code)
    {
    }

    void Decode(const SymbolMatrix& payloads, SymbolMatrix& blocks) override
    {
        m_replay.Begin(m_added, payloads);
        if (IsCoded())
        {
            for (const Line line : m_lines)
            {
                m_replay.Complete(line);
            }
        }
        blocks.Resize(m_dataBlocks, payloads.GetCols());
        for (uint32_t block = 0; block < m_dataBlocks; ++block)
        {
            m_replay.Reconstruct(block, blocks[block]);
        }
    }

  private:
    bool IsCoded() const
    {
        return m_codedBlocks > m_dataBlocks;
    }

    void DoReset() override
    {
        std::ranges::fill(m_knownInRow, 0);
        std::ranges::fill(m_knownInColumn, 0);
        m_lines.clear();
        m_completeRows = 0;
    }

    void DoAdd(ResultId result) override
    {
        const uint32_t block = result / m_shares;
        if (!IsCoded()) // columns have no redundancy to count
        {
            m_known[result] = 1;
            if (++m_knownInRow[block] == m_threshold)
            {
                std::fill_n(&m_known[m_code.GetResult(block, 0)], m_shares, 1);
                m_complete = ++m_completeRows == m_dataBlocks;
            }
            return;
        }
        size_t next = m_lines.size();
        MarkKnown(block, result - block * m_shares);
        while (next < m_lines.size())
        {
            Complete(m_lines[next++]);
        }
        m_complete = m_completeRows >= m_dataBlocks;
    }

    /// Marks all results of `line` as known, and queues each crossing line that becomes decodable.
    void Complete(Line line)
    {
        m_completeRows += line.isRow ? 1 : 0;
        const uint32_t length = line.isRow ? m_shares : m_codedBlocks;
        const uint32_t needed = line.isRow ? m_dataBlocks : m_threshold;
        const size_t stride = line.isRow ? 1 : m_shares;
        uint32_t* counts = line.isRow ? m_knownInColumn.data() : m_knownInRow.data();
        uint8_t* known = &m_known[line.isRow ? line.index * m_shares : line.index];
        for (uint32_t position = 0; position < length; ++position)
        {
            const uint32_t isNew = 1 - std::exchange(known[position * stride], 1);
            counts[position] += isNew;
            if (counts[position] * isNew == needed)
            {
                m_lines.push_back({.isRow = !line.isRow, .index = position});
            }
        }
    }

    void MarkKnown(uint32_t block, uint32_t share)
    {
        m_known[m_code.GetResult(block, share)] = 1;
        if (++m_knownInRow[block] == m_threshold)
        {
            m_lines.push_back({.isRow = true, .index = block});
        }
        if (++m_knownInColumn[share] == m_dataBlocks)
        {
            m_lines.push_back({.isRow = false, .index = share});
        }
    }

    const ProductCode& m_code;
    uint32_t m_shares;
    uint32_t m_threshold;
    uint32_t m_codedBlocks;
    uint32_t m_dataBlocks;
    std::vector<uint32_t> m_knownInRow;
    std::vector<uint32_t> m_knownInColumn;
    std::vector<Line> m_lines; ///< in the order in which they could be completed
    uint32_t m_completeRows = 0;
    Replay m_replay;
};

} // namespace

std::unique_ptr<Decoder>
MakePeelingDecoder(const ProductCode& code)
{
    return std::make_unique<PeelingDecoder>(code);
}

} // namespace ns3::codededge
