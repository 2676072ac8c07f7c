// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-design.h"

#include "ns3/coded-edge-linear-design.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <tuple>
#include <vector>

namespace ns3::codededge
{

Field
Design::GetDefaultField() const
{
    // Small integers are valid in both default fields. A large one is a residue modulo 2^61 - 1.
    const auto isSmall = [](const std::vector<LinearDesign::Row>& rows) {
        return std::ranges::all_of(rows, [](const LinearDesign::Row& row) {
            return std::ranges::all_of(row, [](int64_t coefficient) {
                return coefficient >= -INT32_MAX && coefficient <= INT32_MAX;
            });
        });
    };
    // The paper's codes get the larger field, in which a random loss of rank is negligible.
    const bool small = linear && isSmall(linear->shareRows) && isSmall(linear->blockRows);
    return Field(small ? Field::PRIME_31 : Field::PRIME_61);
}

uint32_t
Design::GetSharesPerNode() const
{
    size_t maxShares = 0;
    for (const NodeAssignment& node : nodes)
    {
        maxShares = std::max(maxShares, node.shares.size());
    }
    return static_cast<uint32_t>(maxShares);
}

bool
Design::operator==(const Design& other) const
{
    const auto members = [](const Design& d) {
        return std::tie(d.scheme,
                        d.shares,
                        d.threshold,
                        d.dataBlocks,
                        d.codedBlocks,
                        d.wait,
                        d.awaited,
                        d.decoder,
                        d.nodes);
    };
    return members(*this) == members(other) &&
           (linear && other.linear ? *linear == *other.linear : linear == other.linear);
}

DecodingCost
ResolveDecodingCost(const Scenario& scenario, const std::vector<Design>& designs)
{
    const bool hasLinear =
        std::ranges::any_of(designs, [](const Design& design) { return design.linear != nullptr; });
    return hasLinear && scenario.decodingCost == DecodingCost::AUTO ? DecodingCost::ERASURE
                                                                    : scenario.GetDecodingCost();
}

} // namespace ns3::codededge
