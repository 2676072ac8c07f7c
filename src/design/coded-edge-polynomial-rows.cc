// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-polynomial-rows.h"

#include "ns3/coded-edge-text.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

namespace
{

int64_t
NarrowChecked(__int128_t value)
{
    Require(value >= -INT64_MAX && value <= INT64_MAX,
            "the design is too large: a coefficient overflows 64 bits; use fewer nodes, colluders, "
            "blocks or parts");
    return static_cast<int64_t>(value);
}

/// The polynomial top (top - 1) ... (top - count + 1) / count!, which is an integer for any integer
/// top.
int64_t
GetBinomial(int64_t top, uint32_t count)
{
    __int128_t binomial = 1;
    for (uint32_t i = 0; i < count && binomial != 0; ++i)
    {
        binomial = NarrowChecked(binomial * (top - i) / (i + 1));
    }
    return NarrowChecked(binomial);
}

} // namespace

LinearDesign::Row
MakeLagrangeRow(int64_t point, uint32_t count)
{
    LinearDesign::Row row;
    for (uint32_t i = 1; i <= count; ++i)
    {
        row.push_back(NarrowChecked(__int128_t{GetBinomial(point - 1, i - 1)} *
                                    GetBinomial(count - point, count - i)));
    }
    return row;
}

LinearDesign::Row
MakePowerRow(int64_t point, uint32_t count)
{
    LinearDesign::Row row;
    while (row.size() < count)
    {
        row.push_back(row.empty() ? 1 : NarrowChecked(__int128_t{row.back()} * point));
    }
    return row;
}

void
AppendMasks(LinearDesign::Row& row, int64_t factor, int64_t point, uint32_t masks)
{
    for (uint32_t degree = 0; degree < masks; ++degree)
    {
        row.push_back(NarrowChecked(__int128_t{factor} * GetBinomial(point, degree)));
    }
}

LinearDesign::Row
MakeShareRow(int64_t point,
             const std::vector<std::vector<int64_t>>& roots,
             size_t sharing,
             uint32_t masks)
{
    int64_t factor = 1;
    for (const int64_t root : roots[sharing])
    {
        factor = NarrowChecked(__int128_t{factor} * (point - root));
    }
    LinearDesign::Row row{1};
    row.resize(1 + sharing * masks);
    AppendMasks(row, factor, point, masks);
    row.resize(1 + roots.size() * masks);
    return row;
}

} // namespace ns3::codededge
