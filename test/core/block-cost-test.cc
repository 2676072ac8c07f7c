// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include "ns3/coded-edge-block-cost.h"
#include "ns3/coded-edge-constructions.h"
#include "ns3/coded-edge-linear-design.h"

#include <cstddef>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// For two uncoded blocks, and their sum.
std::vector<double>
GetCostsWithParity(const Layer& layer)
{
    LinearDesign linear;
    linear.dataBlocks = 2;
    linear.shareRows = {{1}};
    linear.blockRows = {{1, 0}, {0, 1}, {1, 1}};
    linear.nodes = {{{0, 0}}, {{1, 0}}, {{2, 0}}};
    return FindBlockCosts(layer, Code(MakeLinearDesign(linear), Field(Field::PRIME_31)));
}

Layer
MakeGrouped(size_t rows, size_t groups)
{
    return {"", RealMatrix(rows, 6), 0, {groups, {{10, 8, 3}}}};
}

TEST(BlockCost, CountsTheGroupsThatABlockMixes)
{
    using Costs = std::vector<double>;
    EXPECT_EQ(GetCostsWithParity(MakeGrouped(4, 1)), (Costs{1, 1, 1}));
    EXPECT_EQ(GetCostsWithParity(MakeGrouped(4, 2)), (Costs{1, 1, 2}));
    EXPECT_EQ(GetCostsWithParity(MakeGrouped(4, 4)), (Costs{1, 1, 2}));
    // Rows 1 and 3 in one row, and row 2 in the other: 3 groups, where a mean tile has 1.5.
    EXPECT_EQ(GetCostsWithParity(MakeGrouped(3, 3)), (Costs{1, 1, 2}));
    const Code matDot(MakeMatDotDesign(9, 1), Field(Field::PRIME_31));
    // Each row lies in one half of the input, so cutting that in two saves nothing.
    EXPECT_EQ(FindBlockCosts(MakeGrouped(4, 4), matDot), Costs(9, 2));
    EXPECT_EQ(FindBlockCosts(MakeGrouped(4, 1), matDot), Costs(9, 1));
}

TEST(BlockCost, CountsTheZerosThatAScriptsLayerLoses)
{
    const RealMatrix sliding{{1, 2, 0, 0}, {0, 1, 2, 0}};
    EXPECT_EQ(GetCostsWithParity({"", sliding, 2}), (std::vector<double>{1, 1, 1.5}));
    EXPECT_EQ(GetCostsWithParity({"", sliding}), (std::vector<double>{1, 1, 1}));
}

} // namespace

} // namespace ns3::codededge
