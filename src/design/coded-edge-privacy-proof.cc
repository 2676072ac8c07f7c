// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-privacy-proof.h"

#include "ns3/coded-edge-code.h"
#include "ns3/coded-edge-tableau.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Shares that are linked by common masks.
struct Sharing
{
    std::set<uint32_t> shares;
    std::vector<size_t> masks; ///< columns of the share rows, in order
};

/// Groups the shares by common masks, omitting zero shares and those that no node holds. An
/// unmasked share gets a Sharing without masks.
std::map<size_t, Sharing>
ListSharings(const Design& design, const SymbolMatrix& rows)
{
    const size_t parts = design.linear->inputParts;
    std::set<uint32_t> held;
    for (const NodeAssignment& node : design.nodes)
    {
        held.insert(node.shares.begin(), node.shares.end());
    }
    std::vector<size_t> labels(rows.GetCols()); // equal for the masks of one sharing
    std::ranges::iota(labels, 0);
    std::map<uint32_t, size_t> lastColumn;
    for (const uint32_t share : held)
    {
        for (size_t column = 0; column < rows.GetCols(); ++column)
        {
            if (rows[share][column] == 0)
            {
                continue;
            }
            const size_t from = labels[std::exchange(lastColumn[share], column)];
            if (const size_t to = labels[column]; from >= parts && from != to)
            {
                std::ranges::replace(labels, from, to);
            }
        }
    }
    std::map<size_t, Sharing> sharings;
    for (const auto& [share, column] : lastColumn)
    {
        sharings[labels[column]].shares.insert(share);
    }
    for (size_t column = parts; column < rows.GetCols(); ++column)
    {
        sharings[labels[column]].masks.push_back(column);
    }
    return sharings;
}

/**
 * A number t such that any t shares have independent masks. The first two masks give each share a
 * factor f and a point a. If the mask columns span the columns f, f a, ... f a^(t-1), any t rows
 * have the rank of a Vandermonde matrix.
 */
size_t
CountIndependent(const Sharing& sharing, const SymbolMatrix& rows, const Field& field)
{
    const size_t masks = sharing.masks.size();
    if (masks < 2)
    {
        return masks;
    }
    SymbolMatrix columns(2 * masks, sharing.shares.size());
    std::set<Symbol> points;
    for (const uint32_t share : sharing.shares)
    {
        const size_t index = points.size();
        Symbol power = rows[share][sharing.masks[0]];
        if (power == 0)
        {
            return 1;
        }
        const Symbol point = field.Multiply(rows[share][sharing.masks[1]], field.Invert(power));
        if (!points.insert(point).second)
        {
            return 1;
        }
        for (size_t degree = 0; degree < masks; ++degree, power = field.Multiply(power, point))
        {
            columns[degree][index] = rows[share][sharing.masks[degree]];
            columns[masks + degree][index] = power;
        }
    }
    Tableau tableau(field, std::move(columns));
    Tableau::Columns span = tableau.MakeColumns();
    for (uint32_t mask = 0; mask < masks; ++mask)
    {
        if (!tableau.IsSpanned(mask, span))
        {
            tableau.Enter(mask, span);
        }
    }
    size_t degrees = 0;
    while (degrees < masks && tableau.IsSpanned(static_cast<uint32_t>(masks + degrees), span))
    {
        ++degrees;
    }
    return degrees;
}

} // namespace

uint32_t
FindProvenPrivacyLevel(const Design& design, const Field& field)
{
    const SymbolMatrix rows = ReduceRows(design.linear->shareRows, field);
    auto level = static_cast<uint32_t>(design.nodes.size());
    for (const auto& entry : ListSharings(design, rows))
    {
        const std::set<uint32_t>& shares = entry.second.shares;
        const size_t independent = CountIndependent(entry.second, rows, field);
        if (shares.size() <= independent)
        {
            continue;
        }
        std::vector<size_t> held; // per node; then prefix sums in descending order
        held.reserve(design.nodes.size());
        for (const NodeAssignment& node : design.nodes)
        {
            held.push_back(std::ranges::count_if(node.shares, [&](uint32_t share) {
                return shares.contains(share);
            }));
        }
        std::ranges::sort(held, std::greater<>());
        std::partial_sum(held.begin(), held.end(), held.begin());
        const auto safe = std::ranges::upper_bound(held, independent) - held.begin();
        level = std::min(level, static_cast<uint32_t>(safe));
    }
    return level;
}

} // namespace ns3::codededge
