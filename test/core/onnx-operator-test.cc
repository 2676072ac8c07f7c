// SPDX-License-Identifier: GPL-2.0-only

// Operators that ONNX's conformance cases do not cover.

#include "onnx-fixture.h"

#include <cmath>
#include <cstddef>
#include <string>

namespace ns3::codededge::writer
{

namespace
{

testing::AssertionResult
IsNear(const Values& values, const Values& expected)
{
    for (size_t i = 0; i < expected.size(); ++i)
    {
        if (values.size() != expected.size() || !(std::abs(values[i] - expected[i]) < 1e-4))
        {
            return testing::AssertionFailure() << testing::PrintToString(values);
        }
    }
    return testing::AssertionSuccess();
}

TEST_F(Onnx, ComputesTheOperatorsOfLaterOpsets)
{
    // The layer turns x into -1 and 2.
    const auto apply =
        [&](const std::string& type, Names inputs = {}, const std::string& more = "") {
            inputs.insert(inputs.begin(), "a");
            return Read(Input({0, 2}) + Dense("x", "a") + Weights("p", {2}, {2, 3}) +
                            Op(type, inputs, "y", more) + Output(),
                        24)
                .Evaluate({5, -2});
        };
    EXPECT_TRUE(IsNear(apply("Gelu"), {-0.158655, 1.954500}));
    EXPECT_TRUE(IsNear(apply("Gelu", {}, Word("approximate", "tanh")), {-0.158808, 1.954598}));
    EXPECT_TRUE(IsNear(apply("Mish"), {-0.303401, 1.943959}));
    EXPECT_TRUE(IsNear(apply("Swish"), {-0.268941, 1.761594}));
    EXPECT_TRUE(IsNear(apply("LpNormalization", {}, Integer("p", 1)), {-1 / 3.0, 2 / 3.0}));
    EXPECT_TRUE(
        IsNear(apply("RMSNormalization", {"p"}), {-2 / std::sqrt(2.5), 6 / std::sqrt(2.5)}));
    EXPECT_TRUE(IsNear(apply("GroupNormalization", {"p", "p"}, Integer("num_groups", 1)), {0, 6}));
    EXPECT_EQ(Read(Input({0, 2}) + Dense("x", "a") + Op("Sqrt", {"a"}, "r") +
                   Op("IsNaN", {"r"}, "y") + Output())
                  .Evaluate({5, -2}),
              (Values{1, 0}));
    EXPECT_EQ(Read(Input({0, 2}) + Dense("x", "a") + Op("Log", {"a"}, "r") +
                   Op("IsInf", {"r"}, "y") + Output())
                  .Evaluate({3, -1}),
              (Values{1, 0}));
}

TEST_F(Onnx, CountsTheUsersWorkAroundEachLayer)
{
    const LayeredModel model =
        Read(Input({0, 2}) + Op("Relu", {"x"}, "r") + Dense("r", "a") + Op("Relu", {"a"}, "b") +
             Op("Mul", {"a", "b"}, "c") + Op("MatMul", {"c", "W"}, "y") + Output());
    ASSERT_EQ(model.layers.size(), 2U);
    EXPECT_EQ(model.layers[0].workBefore, 2);
    EXPECT_EQ(model.layers[0].workAfter, 4);
    EXPECT_EQ(model.layers[1].workBefore, 0);
    EXPECT_EQ(model.layers[1].workAfter, 0);
}

TEST_F(Onnx, LeavesEmbeddingsAndAttentionToTheUser)
{
    const LayeredModel model = Read(
        Input({0, 2}, "x", INT64) + Weights("E", {3, 2}, {-2, 1, 1.5, -0.5, 0, 0}) +
            Op("Gather", {"E", "x"}, "e") + Dense("e", "a") +
            Op("Attention",
               {"a", "a", "a"},
               "y",
               Integer("q_num_heads", 1) + Integer("kv_num_heads", 1) + Integer("is_causal", 1)) +
            Output(),
        23);
    ASSERT_EQ(model.layers.size(), 1U);
    EXPECT_EQ(model.layers[0].weights, (RealMatrix{{1, 3}, {2, 4}})); // once for both tokens
    EXPECT_TRUE(model.takesIntegers);
    EXPECT_EQ(model.layers[0].tableEntries, 6U);
    // The tokens become 1 0 and 0 1; the second has scores of 0 and 1 over the root of 2.
    EXPECT_TRUE(IsNear(model.Evaluate({0, 1}), {1, 0, 0.330238, 0.669762}));
    EXPECT_TRUE(Contains(GetErrorMessage([&] { model.Evaluate({0, 3}); }),
                         "Gather 'e': index 3 is out of range"));
}

TEST_F(Onnx, CountsPositionsFromTheShape)
{
    const std::string number =
        Stored("0", {}, INT64, Field(7, 0)) + Stored("1", {}, INT64, Field(7, 1));
    EXPECT_EQ(Read(Input({2}) + Dense("x", "a") + number + Op("Size", {"a"}, "n") +
                   Op("Range", {"0", "n", "1"}, "r") + Op("Add", {"a", "r"}, "y") + Output())
                  .Evaluate({1, 10}),
              (Values{31, 43}));
}

TEST_F(Onnx, MakesLayersOfScikitLearnsLinearModels)
{
    const std::string ml = Field(7, "ai.onnx.ml");
    const std::string fitted =
        ml + Reals("coefficients", {1, 2, 3, 4}) + Reals("intercepts", {10, 0});
    const LayeredModel regressor =
        Read(Input({0, 2}) + Op("LinearRegressor", {"x"}, "y", fitted + Integer("targets", 2)) +
             Output());
    EXPECT_EQ(regressor.layers.at(0).weights, (RealMatrix{{1, 2}, {3, 4}}));
    EXPECT_EQ(regressor.Evaluate({1, 10}), (Values{31, 43}));
    const auto classify = [&](const std::string& transform, const std::string& rest) {
        return Read(Input({0, 2}) +
                    Op("LinearClassifier",
                       {"x"},
                       "label",
                       fitted + Field(2, "s") + Integers("classlabels_ints", {7, 9}) +
                           Word("post_transform", transform)) +
                    rest)
            .Evaluate({1, 4.5});
    };
    EXPECT_EQ(classify("NONE", Output("label", INT64)), Values{9});
    EXPECT_TRUE(IsNear(classify("SOFTMAX", Output("s")), {0.268941, 0.731059}));
    EXPECT_TRUE(
        IsNear(classify("NONE", Op("Normalizer", {"s"}, "y", ml + Word("norm", "L2")) + Output()),
               {20 / 29.0, 21 / 29.0}));
    EXPECT_TRUE(Contains(GetErrorMessage([&] { classify("PROBIT", Output("s")); }),
                         "post_transform is 'PROBIT'"));
}

TEST_F(Onnx, MakesLayersOfQuantizedWeights)
{
    const LayeredModel model =
        Read(Input({0, 2}) + Stored("q", {2, 2}, INT8, Fields(5, Shape{-128, 2, 3, 127})) +
             Weights("s", {2}, {0.5, 2}) + Op("DequantizeLinear", {"q", "s"}, "W") +
             Op("MatMul", {"x", "W"}, "y") + Output());
    EXPECT_EQ(model.layers.at(0).weights, (RealMatrix{{-64, 1.5}, {4, 254}}));
}

} // namespace

} // namespace ns3::codededge::writer
