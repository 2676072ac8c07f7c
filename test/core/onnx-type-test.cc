// SPDX-License-Identifier: GPL-2.0-only

// Values follow their declared types. The expected values are those of onnxruntime or NumPy.

#include "onnx-fixture.h"

#include "ns3/coded-edge-graph.h"
#include "ns3/coded-edge-model-rounding.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace ns3::codededge::writer
{

namespace
{

class OnnxTypes : public Onnx
{
  protected:
    /// Evaluates `operations`, which compute "y" from "a", a copy of x.
    Values Evaluate(const std::string& operations, const Values& x, int opset = 18) const
    {
        const auto length = static_cast<int64_t>(x.size());
        return Read(Input({length, 1}) + Weights("I", {1, 1}, {1}) + Op("MatMul", {"x", "I"}, "a") +
                        operations + Output(),
                    opset,
                    NO_BATCH_AXIS)
            .Evaluate(x);
    }

    static std::string CastTo(int type, const std::string& from, const std::string& to)
    {
        return Op("Cast", {from}, to, Integer("to", type));
    }

    /// The index ranges of a model that looks up "i", computed by `operations`, in 1000 rows.
    std::vector<uint64_t> FindRanges(const std::string& operations, int type = INT64) const
    {
        return Read(Input({1, 2}, "x", type) + operations +
                    Weights("E", {1000, 2}, std::vector<float>(2000)) +
                    Op("Gather", {"E", "i"}, "e") + Dense("e") + Output())
            .inputRanges;
    }
};

TEST_F(OnnxTypes, ComparesInSinglePrecision)
{
    EXPECT_EQ(Evaluate(Weights("t", {}, {7.37F}) + Op("Equal", {"a", "t"}, "y"), {7.37, 7.38}),
              (Values{1, 0}));
}

TEST_F(OnnxTypes, RoundsTheArgumentOfAStepFunction)
{
    const std::string scaled = Weights("r", {}, {0.7F}) + Op("Mul", {"a", "r"}, "m");
    EXPECT_EQ(Evaluate(scaled + Op("Floor", {"m"}, "y"), {10}), Values{7});
    EXPECT_EQ(Evaluate(scaled + CastTo(INT64, "m", "y"), {10}), Values{7});
    EXPECT_EQ(
        Evaluate(scaled + Weights("7", {}, {7}) + Op("Mod", {"m", "7"}, "y", Integer("fmod", 1)),
                 {10}),
        Values{0});
}

TEST_F(OnnxTypes, BreaksATieOfEqualFloatsByIndex)
{
    EXPECT_EQ(Evaluate(Op("ArgMax", {"a"}, "y"), {1, 1 + 1e-9}), Values{0});
}

TEST_F(OnnxTypes, KeepsDoublePrecisionWhereNoDecisionDependsOnIt)
{
    EXPECT_EQ(Evaluate(Op("Relu", {"a"}, "y"), {0.1}), Values{0.1});
}

TEST_F(OnnxTypes, CastsToEachFloatType)
{
    EXPECT_EQ(Evaluate(CastTo(FLOAT16, "a", "y"), {2049, 1000.3, 1e5}),
              (Values{2048, 1000.5, HUGE_VAL}));
    EXPECT_EQ(Evaluate(CastTo(BFLOAT16, "a", "y"), {257, 1000.3}), (Values{256, 1000}));
    EXPECT_EQ(Evaluate(CastTo(DOUBLE, "a", "y"), {0.1}), Values{0.1F});
    EXPECT_EQ(Evaluate(CastTo(INT64, "a", "i") + List("1", {1}) + Op("Add", {"i", "1"}, "j") +
                           CastTo(FLOAT, "j", "y"),
                       {0x1p24}),
              Values{0x1p24});
}

TEST_F(OnnxTypes, PromotesBooleansInArithmetic)
{
    const std::string mask = CastTo(BOOL, "a", "b") + List("5", {5, -7});
    EXPECT_EQ(Evaluate(mask + Op("MatMul", {"5", "b"}, "y"), {1, 1}), Values{-2});
    EXPECT_EQ(Evaluate(mask + Op("Mul", {"b", "5"}, "y"), {1}), (Values{5, -7}));
    EXPECT_EQ(Evaluate(mask + Op("Concat", {"b", "a"}, "y", Integer("axis", 0)), {2.5}),
              (Values{1, 2.5}));
    EXPECT_EQ(Evaluate(mask + Op("ReduceSum", {"b"}, "y"), {1, 1, 1}), Values{3});
}

TEST_F(OnnxTypes, DecodesNarrowTypes)
{
    const auto decode = [](int type, const std::string& data) {
        return graph::ParseTensor(Field(1, 2) + Field(2, type) + data).second.values;
    };
    EXPECT_EQ(decode(FLOAT16, Fields(5, Shape{0x3E00, 0x8001})), (Values{1.5, -0x1p-24}));
    EXPECT_EQ(decode(BFLOAT16, Field(9, "\xC0\x3F\x20\xC1")), (Values{1.5, -10}));
    EXPECT_EQ(decode(INT8, Field(9, "\xFF\x7F")), (Values{-1, 127}));
    EXPECT_EQ(decode(22, Field(9, "\x7F")), (Values{-1, 7})); // 4 bits
}

TEST_F(OnnxTypes, ResizesWithSinglePrecisionCoordinates)
{
    const std::string resize =
        Weights("s", {2}, {0.8F, 1}) +
        Op("Resize",
           {"a", "", "s"},
           "y",
           Word("coordinate_transformation_mode", "asymmetric") + Word("nearest_mode", "floor"));
    EXPECT_EQ(Evaluate(resize, {0, 1, 2, 3, 4, 5, 6}), (Values{0, 1, 2, 3, 5}));
}

TEST_F(OnnxTypes, PadsAShortAttentionMaskFromOpset24)
{
    const std::string attention = List("s", {1, 1, 3, 1}) + Op("Reshape", {"a", "s"}, "v") +
                                  Weights("q", {1, 1, 1, 1}, {0}) +
                                  Op("Attention", {"q", "v", "v", "m"}, "y");
    const std::string one = Weights("m", {1, 1}, {0});
    EXPECT_NEAR(Evaluate(attention + one, {1, 2, 6}, 23).at(0), 3, 1e-12);
    EXPECT_NEAR(Evaluate(attention + one, {1, 2, 6}, 24).at(0), 1, 1e-12);
    EXPECT_NEAR(
        Evaluate(attention + Stored("m", {1, 2}, BOOL, Fields(5, Shape{1, 1})), {1, 2, 6}, 24)
            .at(0),
        1.5,
        1e-12);
}

TEST_F(OnnxTypes, GivesThePlainOffloadTheWidthsOfTheModel)
{
    const Layer layer = Read(Input({2}, "x", UINT8) + CastTo(FLOAT, "x", "f") + Dense("f", "a") +
                             CastTo(FLOAT16, "a", "y") + Output())
                            .layers.at(0);
    EXPECT_EQ(layer.inputBits, 8U);
    EXPECT_EQ(layer.outputBits, 16U);
}

TEST_F(OnnxTypes, FindsTheTableThatEachInputIndexes)
{
    using Ranges = std::vector<uint64_t>;
    EXPECT_EQ(FindRanges(Op("Identity", {"x"}, "i")), (Ranges{1000, 1000}));
    EXPECT_EQ(FindRanges(CastTo(INT64, "x", "i"), FLOAT), (Ranges{1000, 1000}));
    EXPECT_EQ(FindRanges(CastTo(INT64, "x", "i"), UINT8), (Ranges{256, 256}));
    EXPECT_EQ(FindRanges(List("o", {0, 600}) + Op("Add", {"x", "o"}, "i")), (Ranges{1000, 400}));
    EXPECT_EQ(FindRanges(List("c", {1}) + Op("Gather", {"x", "c"}, "i", Integer("axis", 1))),
              (Ranges{2, 1000}));
    EXPECT_EQ(FindRanges(Op("Add", {"x", "x"}, "i")), (Ranges{2, 2}));
}

TEST(DrawInputs, CoversTheRangeOfEachEntry)
{
    const RealMatrix inputs = DrawInputs(
        {.inputs = 2, .layers = {}, .begin = {}, .takesIntegers = true, .inputRanges = {50, 0}},
        2000,
        1);
    std::vector<int> counts[] = {std::vector<int>(50), std::vector<int>(2)};
    for (size_t i = 0; i < inputs.GetEntries().size(); ++i)
    {
        ++counts[i % 2].at(static_cast<size_t>(inputs[0][i]));
    }
    EXPECT_GT(std::ranges::min(counts[0]), 20);
    EXPECT_GT(std::ranges::min(counts[1]), 900);
}

/// The error message for these outputs of a model whose input is 1, 0.
std::string
CheckOutputs(const LayeredModel& model, const Values& outputs, double precision = 0)
{
    Values errors(outputs.size());
    return GetErrorMessage([&] {
        CheckModelRounding(
            model,
            {.input = Values{1, 0}, .outputs = outputs, .errors = errors, .imprecise = {}},
            {.precision = precision});
    });
}

TEST_F(OnnxTypes, RejectsAWrongLabel)
{
    const LayeredModel model =
        Read(Input({2}) + Dense() + Op("ArgMax", {"y"}, "i") + List("labels", {5000, 5001}) +
             Op("Gather", {"labels", "i"}, "label") + Output("label", INT64) + Output());
    EXPECT_TRUE(Contains(CheckOutputs(model, {5001, 1, 2}), "(accepted)"));
    EXPECT_TRUE(Contains(CheckOutputs(model, {5000, 1, 2}), "5000 for output 1"));
    EXPECT_TRUE(Contains(CheckOutputs(model, {5000, 1, 2}, 0.1), "above the precision"));
    EXPECT_TRUE(Contains(CheckOutputs(model, {5001, 1.5, 2}, 0.1), "above the precision"));
}

TEST_F(OnnxTypes, AcceptsANeighboringQuantizationLevel)
{
    const LayeredModel model = Read(Input({2}) + Dense("x", "a") + Weights("s", {}, {0.5}) +
                                    Op("QuantizeLinear", {"a", "s"}, "q") +
                                    Op("DequantizeLinear", {"q", "s"}, "y") + Output());
    EXPECT_TRUE(Contains(CheckOutputs(model, {1, 2.5}), "(accepted)"));
}

} // namespace

} // namespace ns3::codededge::writer
