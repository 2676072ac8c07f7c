// SPDX-License-Identifier: GPL-2.0-only

#include "flint-matrix.h"
#include "test-support.h"

#include "ns3/coded-edge-code.h"
#include "ns3/coded-edge-constructions.h"
#include "ns3/coded-edge-design-check.h"
#include "ns3/coded-edge-privacy-proof.h"
#include "ns3/coded-edge-privacy.h"
#include "ns3/coded-edge-rank-privacy.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <map>
#include <set>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Every value of the parts and masks, one in each column, and the shares that the code makes.
struct ShareEnumeration
{
    ShareEnumeration(const Design& design, const Field& field)
    {
        const Code code(design, field);
        parts = code.GetShape().inputParts;
        const uint32_t width = parts + code.GetShape().masks;
        values.Resize(width, std::llround(std::pow(field.GetPrime(), width)));
        for (size_t column = 0; column < values.GetCols(); ++column)
        {
            for (size_t row = 0, rest = column; row < width; ++row, rest /= field.GetPrime())
            {
                values[row][column] = rest % field.GetPrime();
            }
        }
        code.Share(values, shares);
    }

    /// What the coalition sees, as one number.
    uint64_t GetView(const std::set<uint32_t>& held, size_t column) const
    {
        uint64_t view = 0;
        for (const uint32_t share : held)
        {
            view = 8 * view + shares[share][column];
        }
        return view;
    }

    /// Privacy by its definition: over all masks, every x gives each view equally often.
    bool IsPrivate(const std::set<uint32_t>& held) const
    {
        std::map<std::pair<Symbol, Symbol>, std::vector<uint64_t>> viewsOfInput;
        for (size_t column = 0; column < values.GetCols(); ++column)
        {
            viewsOfInput[{values[0][column], values[parts - 1][column]}].push_back(
                GetView(held, column));
        }
        std::set<std::vector<uint64_t>> distributions;
        for (auto& [input, views] : viewsOfInput)
        {
            std::ranges::sort(views);
            distributions.insert(views);
        }
        return distributions.size() == 1;
    }

    /// Whether the view fixes this combination of the parts.
    bool Reveals(const std::set<uint32_t>& held,
                 const std::vector<Symbol>& combination,
                 const Field& field) const
    {
        std::map<uint64_t, Symbol> valueOfView;
        for (size_t column = 0; column < values.GetCols(); ++column)
        {
            const Symbol value =
                field.Dot(combination.data(), values[0] + column, parts, values.GetCols());
            if (valueOfView.emplace(GetView(held, column), value).first->second != value)
            {
                return false;
            }
        }
        return true;
    }

    uint32_t parts;
    SymbolMatrix values;
    SymbolMatrix shares;
};

std::set<uint32_t>
PoolTaskShares(const Design& design, const std::vector<uint32_t>& coalition)
{
    std::set<uint32_t> held;
    for (const uint32_t node : coalition)
    {
        for (const LinearDesign::Task task : design.linear->nodes[node])
        {
            held.insert(task.share);
        }
    }
    return held;
}

std::vector<uint32_t>
ListCoalition(uint32_t members, const Design& design)
{
    std::vector<uint32_t> coalition;
    for (uint32_t node = 0; node < design.nodes.size(); ++node)
    {
        coalition.insert(coalition.end(), members >> node & 1, node);
    }
    return coalition;
}

/// The maximum number of colluders of which no coalition learns anything.
uint32_t
EnumeratePrivacyLevel(const Design& design, const ShareEnumeration& enumeration)
{
    auto level = static_cast<uint32_t>(design.nodes.size());
    for (uint32_t members = 1; members < 1U << design.nodes.size(); ++members)
    {
        const std::vector<uint32_t> coalition = ListCoalition(members, design);
        if (coalition.size() <= level && !enumeration.IsPrivate(PoolTaskShares(design, coalition)))
        {
            level = static_cast<uint32_t>(coalition.size() - 1);
        }
    }
    return level;
}

TEST(LinearPrivacy, AgreesWithEnumeratingAllMasks)
{
    Random random(12);
    int accepted = 0;
    int rejected = 0;
    for (int trial = 0; trial < 600; ++trial)
    {
        const Field field(std::vector<uint64_t>{2, 3, 5}[trial % 3]);
        const Design design = MakeLinearDesign(DrawLinearDesign(random));
        const ShareEnumeration enumeration(design, field);
        const uint32_t level = EnumeratePrivacyLevel(design, enumeration);
        SCOPED_TRACE(std::format("{} {}", field.GetPrime(), ToJson(design).dump()));
        ASSERT_EQ(FindPrivacyLevel(design, field), level);
        ASSERT_LE(FindProvenPrivacyLevel(design, field), level);
        Scenario scenario;
        scenario.storage = 1;
        for (scenario.privacy = 1; scenario.privacy <= std::min<size_t>(3, design.nodes.size());
             ++scenario.privacy)
        {
            const bool leaks = scenario.privacy > level;
            ++(leaks ? rejected : accepted);
            ASSERT_EQ(bool{Contains(GetErrorMessage([&] { design.Check(scenario, field); }),
                                    "not private")},
                      leaks);
            if (const RankTestResult result = TestRanks(design, scenario.privacy, field); leaks)
            {
                EXPECT_LE(result.coalition.size(), scenario.privacy);
                EXPECT_GT(std::ranges::count(result.learned, 1), 0);
                EXPECT_TRUE(enumeration.Reveals(PoolTaskShares(design, result.coalition),
                                                result.learned,
                                                field));
            }
        }
    }
    EXPECT_GT(accepted, 300);
    EXPECT_GT(rejected, 300);
}

TEST(LinearPrivacy, NamesTheCoalitionAndWhatItLearns)
{
    // Each share has a mask, but share 3 minus share 1 has none.
    const Design design = MakeLinearDesign({.inputParts = 2,
                                            .shareRows = {{1, 3, 1, 0}, {1, 1, 0, 1}, {2, 0, 1, 0}},
                                            .blockRows = {{1, 0}},
                                            .nodes = {{{0, 0}}, {{0, 1}}, {{0, 2}}}});
    Scenario scenario;
    scenario.privacy = 3;
    EXPECT_TRUE(Contains(FindFault(design, scenario),
                         "nodes 1 and 3 together hold shares 1 and 3, and learn x1 - 3 x2"));
    EXPECT_EQ(FindPrivacyLevel(design), 1U);
    EXPECT_TRUE(Contains(GetErrorMessage([&] { FindExposure(design, 1); }), "counting shares"));
}

TEST(LinearPrivacy, DependsOnTheField)
{
    const Design design = MakeLagrangeDesign(4, 1); // node 4 gets x + 20 R
    EXPECT_EQ(GetErrorMessage([&] { design.Check({}, Field(7)); }), "(accepted)");
    EXPECT_TRUE(Contains(GetErrorMessage([&] { design.Check({}, Field(5)); }),
                         "in GF(5): node 4 holds share 4, and learns x"));
}

std::vector<Design>
ListConstructions(uint32_t nodes, uint32_t privacy)
{
    return {MakeLagrangeDesign(nodes, privacy),
            MakeLagrangeDesign(nodes, privacy, 3),
            MakeStaircaseDesign(nodes, privacy),
            MakeTwoStepDesign(nodes, privacy),
            MakeMatDotDesign(nodes, privacy)};
}

TEST(LinearPrivacy, ProvesLargeConstructionsPrivateAlsoFromFiles)
{
    Scenario scenario;
    scenario.privacy = 10;
    for (const Design& original : ListConstructions(30, scenario.privacy))
    {
        const Design design = ToDesign(Json::parse(ToJson(original).dump()), "file");
        for (const uint64_t prime : {uint64_t{37}, Field::PRIME_31, Field::PRIME_61})
        {
            EXPECT_EQ(FindFaultInField(design, scenario, Field(prime)), "");
            EXPECT_EQ(FindPrivacyLevel(design, Field(prime)), 10U);
        }
        // In GF(29) two nodes have one point, and one has a root.
        EXPECT_EQ(FindProvenPrivacyLevel(design, Field(29)), 0U);
    }
}

/// Whether some coalition of this size has shares of a greater rank than their masks, by FLINT.
bool
AnyCoalitionLeaks(const Design& design, uint32_t size, const Field& field)
{
    const SymbolMatrix rows = ReduceRows(design.linear->shareRows, field);
    for (uint32_t members = 1; members < 1U << design.nodes.size(); ++members)
    {
        if (static_cast<uint32_t>(std::popcount(members)) != size)
        {
            continue;
        }
        const std::vector<uint32_t> coalition = ListCoalition(members, design);
        const std::set<uint32_t> held = PoolTaskShares(design, coalition);
        SymbolMatrix shareRows(held.size(), rows.GetCols());
        SymbolMatrix masks = shareRows;
        size_t row = 0;
        for (const uint32_t share : held)
        {
            const size_t parts = design.linear->inputParts;
            std::copy_n(rows[share], rows.GetCols(), shareRows[row]);
            std::copy(rows[share] + parts, rows[share] + rows.GetCols(), masks[row++] + parts);
        }
        if (FlintMatrix(shareRows, field.GetPrime()).GetRank() >
            FlintMatrix(masks, field.GetPrime()).GetRank())
        {
            return true;
        }
    }
    return false;
}

TEST(LinearPrivacy, ProvesNothingFalseOfAlteredConstructionsInSmallFields)
{
    Random random(13);
    int proven = 0;
    int leaking = 0;
    for (int trial = 0; trial < 3000; ++trial)
    {
        const Field field(std::vector<uint64_t>{3, 7, 11, 13, 17}[random.DrawUniformInteger(5)]);
        const auto privacy = static_cast<uint32_t>(2 + random.DrawUniformInteger(3));
        LinearDesign linear = *ListConstructions(7, privacy)[random.DrawUniformInteger(5)].linear;
        const auto share =
            static_cast<uint32_t>(random.DrawUniformInteger(linear.shareRows.size()));
        if (LinearDesign::Row& row = linear.shareRows[share]; trial % 3 == 1)
        {
            row[random.DrawUniformInteger(row.size())] =
                static_cast<int64_t>(random.DrawUniformInteger(field.GetPrime()));
        }
        if (trial % 3 == 2)
        {
            linear.nodes[(share + 1) % 7].push_back({0, share});
        }
        const Design design = MakeLinearDesign(linear);
        const uint32_t level = FindProvenPrivacyLevel(design, field);
        ASSERT_FALSE(AnyCoalitionLeaks(design, level, field)) << field.GetPrime() << ToJson(design);
        const bool leaks = AnyCoalitionLeaks(design, privacy, field);
        ASSERT_EQ(FindLeak(design, privacy, field).empty(), !leaks);
        proven += level >= privacy ? 1 : 0;
        leaking += leaks ? 1 : 0;
    }
    EXPECT_GT(proven, 300);
    EXPECT_GT(leaking, 300);
}

TEST(LinearPrivacy, RejectsWhereCoalitionsAreTooManyAndNoProofHolds)
{
    Scenario scenario;
    scenario.privacy = 12;
    LinearDesign altered = *MakeLagrangeDesign(40, 12).linear;
    ++altered.shareRows.back().back();
    EXPECT_TRUE(Contains(FindFault(MakeLinearDesign(altered), scenario), "too many coalitions"));
}

} // namespace

} // namespace ns3::codededge
