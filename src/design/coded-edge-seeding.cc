// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-code.h"
#include "ns3/coded-edge-tableau.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// All shares: those with more holders first, and then in the order of the upload.
std::vector<uint32_t>
RankShares(const Code& code)
{
    const std::vector<Code::Node>& nodes = code.GetNodes();
    std::vector<std::pair<int64_t, size_t>> keys(code.GetShape().shares, {0, SIZE_MAX});
    for (size_t node = 0; node < nodes.size(); ++node)
    {
        for (size_t index = 0; index < nodes[node].shares.size(); ++index)
        {
            auto& [negatedHolderCount, firstSlot] = keys[nodes[node].shares[index]];
            --negatedHolderCount;
            firstSlot = std::min(firstSlot, index * nodes.size() + node);
        }
    }
    std::vector<uint32_t> shares(keys.size());
    std::ranges::iota(shares, 0);
    std::ranges::stable_sort(shares, [&](uint32_t a, uint32_t b) { return keys[a] < keys[b]; });
    return shares;
}

} // namespace

Code::Seeding::Seeding(const Code& code)
    : rows(code.GetShape().shares, code.GetShareRows().GetCols()),
      columns(rows.GetRows(), NO_SEED)
{
    const Field& field = code.GetField();
    const SymbolMatrix& masked = code.GetShareRows();
    const uint32_t parts = code.GetShape().inputParts;
    SymbolMatrix masks(rows.GetRows(), code.GetShape().masks);
    for (size_t share = 0; share < masks.GetRows(); ++share)
    {
        std::copy_n(masked[share] + parts, masks.GetCols(), masks[share]);
    }
    SymbolMatrix inputs(masks.GetCols(), parts); // each seeded share's coefficients of x
    Tableau tableau(field, std::move(masks));
    Tableau::Columns seededColumns = tableau.MakeColumns();
    for (const uint32_t share : RankShares(code))
    {
        if (!tableau.IsSpanned(share, seededColumns))
        {
            const uint32_t column = tableau.Enter(share, seededColumns);
            std::copy_n(masked[share], parts, inputs[column]);
            columns[share] = parts + column;
            rows[share][parts + column] = 1;
            continue;
        }
        // A combination of seeded shares gives this share's masks. Its multiple of x is subtracted.
        const std::vector<Symbol> weights = tableau.GetWeights(share);
        std::ranges::copy(weights, rows[share] + parts);
        for (uint32_t part = 0; part < parts; ++part)
        {
            const Symbol contribution =
                weights.empty()
                    ? 0
                    : field.Dot(weights.data(), inputs[0] + part, weights.size(), parts);
            rows[share][part] = field.Subtract(masked[share][part], contribution);
        }
    }
}

const Code::Seeding&
Code::GetSeeding() const
{
    return m_seeding ? *m_seeding : m_seeding.emplace(*this);
}

} // namespace ns3::codededge
