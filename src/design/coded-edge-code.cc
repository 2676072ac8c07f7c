// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-code.h"

#include "ns3/coded-edge-decoding-cost.h"
#include "ns3/coded-edge-product.h"
#include "ns3/coded-edge-span-decoder.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Removes the masks from `row`, adds the result to `list` unless it is there already, and returns
/// its index. Returns nullopt if the result is zero.
std::optional<uint32_t>
AddUnmaskedRow(LinearDesign::Row row, uint32_t parts, std::vector<LinearDesign::Row>& list)
{
    row.resize(parts);
    if (parts == 1)
    {
        row = {1}; // all nonzero multiples of x are equivalent
    }
    if (row == LinearDesign::Row(parts))
    {
        return std::nullopt;
    }
    const auto index = static_cast<uint32_t>(std::ranges::find(list, row) - list.begin());
    if (index == list.size())
    {
        list.push_back(std::move(row));
    }
    return index;
}

} // namespace

SymbolMatrix
ReduceRows(const std::vector<LinearDesign::Row>& rows, const Field& field)
{
    const auto prime = static_cast<int64_t>(field.GetPrime());
    SymbolMatrix matrix(rows.size(), rows.front().size());
    for (size_t row = 0; row < rows.size(); ++row)
    {
        std::transform(rows[row].begin(), rows[row].end(), matrix[row], [&](int64_t coefficient) {
            return field.FromSigned(coefficient % prime);
        });
    }
    return matrix;
}

Code::Code(const Code& parent, const std::vector<uint32_t>& nodes)
    : m_field(parent.m_field),
      m_shape(parent.m_shape),
      m_awaited(parent.m_awaited),
      m_shareRows(parent.m_shareRows),
      m_blockRows(parent.m_blockRows),
      m_product(parent.m_product),
      m_decodesByRank(parent.m_decodesByRank),
      m_equations(parent.m_equations)
{
    for (const uint32_t node : nodes)
    {
        m_nodes.push_back(parent.m_nodes[node]);
    }
}

Code::Code(const Design& design, const Field& field)
    : m_field(field),
      m_shape{.shares = design.shares,
              .blocks = design.codedBlocks,
              .dataBlocks = design.dataBlocks,
              .inputParts = 1,
              .masks = 0},
      m_awaited(design.awaited),
      m_nodes(design.nodes.size())
{
    std::vector<ResultId> computed;
    for (size_t index = 0; index < m_nodes.size(); ++index)
    {
        auto& [shares, tasks, blockCount] = m_nodes[index];
        shares = design.nodes[index].shares;
        blockCount = static_cast<uint32_t>(design.nodes[index].blocks.size());
        if (design.linear)
        {
            for (const auto [block, share] : design.linear->nodes[index])
            {
                const auto position = std::ranges::find(shares, share) - shares.begin();
                tasks.push_back({.result = GetResult(block, share),
                                 .shareIndex = static_cast<uint32_t>(position)});
                computed.push_back(tasks.back().result);
            }
            continue;
        }
        tasks.reserve(shares.size() * design.nodes[index].blocks.size());
        for (uint32_t position = 0; position < shares.size(); ++position)
        {
            for (const uint32_t block : design.nodes[index].blocks)
            {
                tasks.push_back(
                    {.result = GetResult(block, shares[position]), .shareIndex = position});
            }
        }
    }
    if (design.linear)
    {
        m_shape.inputParts = design.linear->inputParts;
        m_shareRows = ReduceRows(design.linear->shareRows, field);
        m_blockRows = ReduceRows(design.linear->blockRows, field);
        m_equations = std::make_shared<const Equations>(field,
                                                        m_shareRows,
                                                        m_blockRows,
                                                        m_shape.inputParts,
                                                        computed);
    }
    else
    {
        m_product.emplace(field,
                          design.shares,
                          design.threshold,
                          design.codedBlocks,
                          design.dataBlocks);
        m_shareRows = m_product->GetShareCode().GetPowers();
        // Where W is not coded the two settle the same results, and peeling does it faster.
        m_decodesByRank =
            design.decoder == DecoderKind::RANK && design.codedBlocks > design.dataBlocks;
    }
    m_shape.masks = static_cast<uint32_t>(m_shareRows.GetCols()) - m_shape.inputParts;
}

void
Code::Share(const SymbolMatrix& partsAndMasks, SymbolMatrix& shares) const
{
    shares.Resize(m_shareRows.GetRows(), partsAndMasks.GetCols());
    Multiply(m_field, m_shareRows, partsAndMasks, shares[0]);
}

SymbolMatrix
Code::GetBlockRows() const
{
    return m_product ? m_product->GetBlockCode().GetSystematicGenerator() : m_blockRows;
}

std::unique_ptr<Decoder>
Code::MakeDecoder() const
{
    if (m_product)
    {
        return m_decodesByRank ? MakeRankDecoder(*m_product) : MakePeelingDecoder(*m_product);
    }
    return std::make_unique<SpanDecoder>(*m_equations);
}

double
Code::CountOperations(Decoder& decoder, const Scenario& scenario) const
{
    if (!m_product)
    {
        return static_cast<SpanDecoder&>(decoder).CountOperations(
            static_cast<double>(scenario.CountPaddedRows(m_shape.dataBlocks)));
    }
    const Design parameters{.shares = m_shape.shares,
                            .threshold = m_shape.masks + 1,
                            .dataBlocks = m_shape.dataBlocks,
                            .codedBlocks = m_shape.blocks,
                            .awaited = m_awaited};
    return CountDecodingOperations(parameters, scenario);
}

bool
Code::Reveals(const std::vector<uint32_t>& shares) const
{
    // The masks are the last unknowns, so a part of x is a pivot only if no mask is left.
    RowSpace span(m_field, m_shareRows.GetCols());
    return std::ranges::any_of(shares, [&](uint32_t share) {
        return span.Add(m_shareRows[share]) < m_shape.inputParts;
    });
}

uint64_t
Code::CountDecoderSymbols(uint64_t payload) const
{
    const uint64_t unknowns = m_shareRows.GetCols() * m_shape.dataBlocks * m_shape.inputParts;
    if (!m_product)
    {
        const uint64_t vectors = m_equations->tableau.CountVectors();
        return std::min(vectors, unknowns) * payload + vectors * unknowns + CountResults();
    }
    const bool coded = m_shape.blocks > m_shape.dataBlocks;
    return unknowns * payload + CountResults() * (coded ? 1 + payload : 1) +
           (m_decodesByRank ? unknowns * unknowns : 0);
}

Design
MakeUnmaskedDesign(const Design& design)
{
    if (!design.linear)
    {
        Design unmasked = design;
        unmasked.shares = 1;
        unmasked.threshold = 1;
        unmasked.wait = 0;
        for (NodeAssignment& node : unmasked.nodes)
        {
            node.shares.assign(std::min<size_t>(node.shares.size(), 1), 0);
        }
        return unmasked;
    }
    const LinearDesign& masked = *design.linear;
    LinearDesign unmasked{.dataBlocks = masked.dataBlocks,
                          .inputParts = masked.inputParts,
                          .blockRows = masked.blockRows};
    std::vector<std::optional<uint32_t>> indices;
    indices.reserve(masked.shareRows.size());
    for (const LinearDesign::Row& row : masked.shareRows)
    {
        indices.push_back(AddUnmaskedRow(row, masked.inputParts, unmasked.shareRows));
    }
    for (const std::vector<LinearDesign::Task>& tasks : masked.nodes)
    {
        std::vector<LinearDesign::Task>& kept = unmasked.nodes.emplace_back();
        std::set<std::pair<uint32_t, uint32_t>> seen;
        for (const auto [block, share] : tasks)
        {
            if (const auto index = indices[share]; index && seen.emplace(block, *index).second)
            {
                kept.push_back({.block = block, .share = *index});
            }
        }
    }
    return MakeLinearDesign(std::move(unmasked));
}

} // namespace ns3::codededge
