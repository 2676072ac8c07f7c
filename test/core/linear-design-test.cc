// SPDX-License-Identifier: GPL-2.0-only

#include "flint-matrix.h"
#include "test-support.h"

#include "ns3/coded-edge-coded-model.h"
#include "ns3/coded-edge-constructions.h"
#include "ns3/coded-edge-design-check.h"
#include "ns3/coded-edge-evaluator.h"
#include "ns3/coded-edge-privacy.h"
#include "ns3/coded-edge-resilience.h"
#include "ns3/coded-edge-sampling.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

const char* const STORED_LINEAR = CODED_EDGE_ROOT "/test/data/design-v2.json";

TEST(LinearDesign, TheEvaluatorGivesTheReferenceLatencies)
{
    const std::vector<ReferenceRound> rounds = LoadLinearRounds();
    ASSERT_EQ(rounds.size(), 16U);
    for (const ReferenceRound& round : rounds)
    {
        EXPECT_EQ(FindFault(round.design, round.scenario), "") << round.name;
        EXPECT_NEAR(Evaluator(round.design, round.scenario).GetLatency(round.setupTimes),
                    round.latency,
                    1e-3)
            << round.name;
    }
}

TEST(LinearDesign, IsEvaluatedInTheFieldThatIsNamed)
{
    // Twice the first share minus the second cancels both masks, but only in GF(7).
    const Design design = MakeLinearDesign(
        {.shareRows = {{1, 1, 1}, {1, 2, 9}}, .blockRows = {{1}}, .nodes = {{{0, 0}}, {{0, 1}}}});
    Scenario scenario;
    scenario.storage = 1;
    EXPECT_TRUE(std::isinf(Evaluator(design, scenario).GetLatency({0, 0})));
    EXPECT_TRUE(std::isfinite(Evaluator(design, scenario, Field(7)).GetLatency({0, 0})));
    EXPECT_NO_THROW(CheckBeforeField(design, scenario));
    EXPECT_NO_THROW(design.Check(scenario, Field(7)));
    EXPECT_TRUE(Contains(FindFault(design, scenario), "do not determine row block 1"));
}

/// The rank of the equations of these results and of these row blocks of W x, by FLINT.
size_t
GetRowRank(const Design& design,
           const Code& code,
           const std::vector<ResultId>& results,
           uint32_t dataBlocks = 0)
{
    const Field& field = code.GetField();
    const SymbolMatrix shares = ReduceRows(design.linear->shareRows, field);
    const SymbolMatrix blocks = code.GetBlockRows();
    const size_t tiles = blocks.GetCols();
    SymbolMatrix equations(results.size() + dataBlocks, tiles * shares.GetCols());
    for (size_t row = 0; row < results.size(); ++row)
    {
        for (size_t i = 0; i < equations.GetCols(); ++i)
        {
            equations[row][i] = field.Multiply(shares[code.GetShare(results[row])][i / tiles],
                                               blocks[code.GetBlock(results[row])][i % tiles]);
        }
    }
    const uint32_t parts = code.GetShape().inputParts;
    for (size_t tile = 0; tile < size_t{dataBlocks} * parts; ++tile)
    {
        equations[results.size() + tile / parts][tile % parts * tiles + tile] = 1;
    }
    return FlintMatrix(equations, field.GetPrime()).GetRank();
}

/// Adds results in random order, checking each step against FLINT. Returns those that it added.
std::vector<ResultId>
FillDecoder(const Design& design, const Code& code, Decoder& decoder, Random& random)
{
    std::vector<ResultId> results;
    for (const Code::Node& node : code.GetNodes())
    {
        for (const Code::Task& task : node.tasks)
        {
            results.insert(results.begin() +
                               static_cast<int>(random.DrawUniformInteger(results.size() + 1)),
                           task.result);
        }
    }
    decoder.Reset();
    std::vector<ResultId> added;
    for (size_t i = 0; i < results.size() && !decoder.IsComplete(); ++i)
    {
        added.push_back(results[i]);
        const bool isDependent = GetRowRank(design, code, added) < added.size();
        EXPECT_EQ(decoder.IsSettled(results[i]), isDependent);
        if (isDependent)
        {
            added.pop_back();
        }
        else
        {
            decoder.Add(results[i]);
        }
        EXPECT_EQ(decoder.IsComplete(),
                  GetRowRank(design, code, added, design.dataBlocks) == added.size());
    }
    for (const ResultId result : results)
    {
        EXPECT_TRUE(decoder.IsSettled(result));
    }
    return added;
}

/// Shares x, multiplies by the coded W, and expects the decoder to give W x.
void
ExpectProduct(const Code& code,
              Decoder& decoder,
              const std::vector<ResultId>& added,
              Random& random)
{
    const Field& field = code.GetField();
    const Code::Shape& shape = code.GetShape();
    const SymbolMatrix model = DrawSymbols(random,
                                           size_t{2} * shape.dataBlocks,
                                           size_t{3} * shape.inputParts,
                                           field.GetPrime());
    const SymbolMatrix partsAndMasks =
        DrawSymbols(random, shape.inputParts + shape.masks, 3, field.GetPrime());
    SymbolMatrix shares;
    code.Share(partsAndMasks, shares);
    const CodedModel coded(field, code.GetBlockRows(), shape.inputParts, model);
    SymbolMatrix payloads(added.size(), 2);
    SymbolMatrix products;
    for (size_t i = 0; i < added.size(); ++i)
    {
        coded.GetBlock(code.GetBlock(added[i])).Apply(field, shares, products);
        std::copy_n(products[code.GetShare(added[i])], 2, payloads[i]);
    }
    SymbolMatrix decoded;
    decoder.Decode(payloads, decoded);
    for (size_t row = 0; row < model.GetRows(); ++row)
    {
        EXPECT_EQ(decoded[0][row], field.Dot(model[row], partsAndMasks[0], model.GetCols()));
    }
}

TEST(LinearDesign, TheDecoderAgreesWithFlintAndGivesTheProduct)
{
    Random random(5);
    int complete = 0;
    for (int trial = 0; trial < 900 && !HasFailure(); ++trial)
    {
        // The last kind has more unknowns than a word has bits.
        const Design design = trial % 100 == 0 ? MakeTwoStepDesign(15, 11)
                                               : MakeLinearDesign(DrawLinearDesign(random));
        const Code code(
            design,
            Field(std::vector<uint64_t>{3, Field::PRIME_31, Field::PRIME_61}[trial % 3]));
        const auto decoder = code.MakeDecoder();
        for (int reuse = 0; reuse < 3; ++reuse)
        {
            const std::vector<ResultId> added = FillDecoder(design, code, *decoder, random);
            if (decoder->IsComplete())
            {
                ++complete;
                ExpectProduct(code, *decoder, added, random);
            }
        }
    }
    EXPECT_GT(complete, 300);
}

TEST(LinearDesign, ConstructionsArePrivateAndNeedTheStatedNodes)
{
    Scenario scenario;
    scenario.storage = 1;
    for (uint32_t z = 0; z <= 5; ++z)
    {
        scenario.privacy = z;
        const std::vector<std::pair<Design, uint32_t>> cases{{MakeLagrangeDesign(11, z), z + 3},
                                                             {MakeLagrangeDesign(11, z, 3), z + 5},
                                                             {MakeStaircaseDesign(11, z), z + 2},
                                                             {MakeTwoStepDesign(11, z), z + 2},
                                                             {MakeMatDotDesign(11, z), z + 3},
                                                             {MakeMatDotDesign(11, z, 3), z + 5}};
        for (const auto& [design, needed] : cases)
        {
            for (const Field& field : {Field(Field::PRIME_31), Field(Field::PRIME_61)})
            {
                EXPECT_NO_THROW(design.Check(scenario, field));
                EXPECT_EQ(FindPrivacyLevel(design, field), z);
            }
            // Without masks a Lagrange code is an ordinary one, and needs fewer.
            EXPECT_GE(FindResilience(design).deadNodes, 11 - needed);
            EXPECT_TRUE(z == 0 || FindResilience(design).deadNodes == 11 - needed);
        }
    }
}

TEST(LinearDesign, TheStoredFileIsALagrangeDesign)
{
    EXPECT_EQ(MakeLagrangeDesign(4, 1), Design::Load(STORED_LINEAR));
}

TEST(LinearDesign, ACoefficientThatOverflowsIsRejected)
{
    EXPECT_TRUE(
        Contains(GetErrorMessage([] { MakeLagrangeDesign(200, 40); }), "overflows 64 bits"));
}

TEST(LinearDesign, WithoutMasksTheTwoStepDesignHasTheCalculatedMean)
{
    Scenario scenario;
    scenario.gamma = 0;
    const Design design = MakeUnmaskedDesign(MakeTwoStepDesign(9, 3));
    EXPECT_EQ(design, MakeUnmaskedDesign(MakeTwoStepDesign(9, 1)));
    // It takes two tasks of the first node, and one of the second, which is 500 later on average.
    const double computed = 4000.0 / 9 + 400 + 500 * std::exp(-200.0 / 500);
    const double decoding = (2 * 200 * 3 + 8) * 3.0 / 99;
    EXPECT_NEAR(Measure(design, scenario, 100'000, 1, 1).mean, computed + decoding, 8);
}

TEST(LinearDesign, StillFinishesWithoutMasks)
{
    Random random(3);
    for (int trial = 0; trial < 200; ++trial)
    {
        auto [design, scenario] = DrawLinearSystem(random);
        const Design unmasked = MakeUnmaskedDesign(design);
        scenario.privacy = 0;
        EXPECT_EQ(FindFault(unmasked, scenario), "");
        EXPECT_EQ(Code(unmasked, unmasked.GetDefaultField()).GetShape().masks, 0U);
    }
}

TEST(LinearDesign, SurvivesSavingAndLoading)
{
    const TemporaryDirectory directory;
    LinearDesign linear = *MakeMatDotDesign(6, 2).linear;
    linear.shareRows[0] = {INT64_MIN, INT64_MAX, -1, 0};
    linear.nodes.emplace_back();
    const Design design = MakeLinearDesign(linear);
    design.Save(directory.GetPath("design.json"));
    EXPECT_EQ(Design::Load(directory.GetPath("design.json")), design);
    EXPECT_EQ(design.nodes.size(), 7U);
    EXPECT_FALSE(design == MakeMatDotDesign(7, 2));
}

TEST(LinearDesign, NamesEachError)
{
    const std::vector<std::pair<std::string, std::string>> cases{
        {R"({"version": 1})", "its version must be 2"},
        {R"({"scheme": 2})", "its version must be 1"},
        {R"({"masks": 1})", "unknown key 'masks'"},
        {R"({"blockRows": null})", "lacks the key 'blockRows'"},
        {R"({"inputParts": 0})", "'inputParts' must be an integer from 1"},
        {R"({"inputParts": 3})", "row 1 of shareRows has a length of 2, and needs at least 3"},
        {R"({"dataBlocks": 3})", "row 1 of blockRows has a length of 2, and needs 3"},
        {R"({"shareRows": []})", "the number of shareRows must be from 1"},
        {R"({"shareRows": [1, 2]})", "'shareRows' must be a list of rows"},
        {R"({"shareRows": [[1, 2], [1]]})", "row 2 of shareRows has a length of 1, and needs 2"},
        {R"({"shareRows": [[1, 0.5]]})", "row 1 of shareRows has '0.5', which is not an integer"},
        {R"({"shareRows": [[1, "2"]]})", "not an integer"},
        {R"({"shareRows": [[1, 9223372036854775808]]})", "too large to be exact"},
        {R"({"shareRows": [[1, 100000000000000000001]]})", "too large to be exact"},
        {R"({"nodes": []})", "the number of nodes must be from 1"},
        {R"({"nodes": [{"tasks": [1, 1]}]})", "node 1: 'tasks' must be a list of pairs"},
        {R"({"nodes": [{"tasks": [[0, 1]]}]})", "node 1: an index in 'tasks'"},
        {R"({"nodes": [{"tasks": [[1, 5]]}]})", "share 5, but they run from 1 to 4"},
        {R"({"nodes": [{"tasks": [[2, 1], [2, 1]]}]})", "node 1 has the task [2, 1] twice"},
        {R"({"nodes": [{"tasks": [[1, 1], [1, 2]]}]})",
         "node 1 holds shares 1 and 2, and learns x"},
        {R"({"nodes": [{"tasks": [[1, 1], [2, 1]]}]})", "node 1 holds 2 blocks of 1/2 of W"},
        {R"({"nodes": [{"tasks": [[1, 1]]}]})", "row blocks 1 and 2 of W x; it needs more nodes"},
        {Json{{"dataBlocks", 600}, {"blockRows", Json::array({std::vector(600, 1)})}}.dump(),
         "too large"}};
    for (const auto& [patch, message] : cases)
    {
        Json json = ToJson(Design::Load(STORED_LINEAR));
        json.merge_patch(Json::parse(patch));
        EXPECT_TRUE(Contains(GetErrorMessage([&] { ToDesign(json, "NAME").Check({}); }), message));
    }
}

TEST(LinearDesign, ChangedMembersAreRejected)
{
    Design changed = Design::Load(STORED_LINEAR);
    changed.nodes.pop_back();
    EXPECT_TRUE(Contains(FindFault(changed, {}), "were changed"));
}

} // namespace

} // namespace ns3::codededge
