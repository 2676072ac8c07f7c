// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include "ns3/coded-edge-code.h"
#include "ns3/coded-edge-constructions.h"
#include "ns3/coded-edge-fixed-point.h"
#include "ns3/coded-edge-linear-design.h"
#include "ns3/coded-edge-precision.h"
#include "ns3/coded-edge-product.h"
#include "ns3/coded-edge-rates.h"
#include "ns3/coded-edge-tableau.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <gtest/gtest.h>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

RealMatrix
DrawUnitReals(Random& random, size_t rows, size_t cols)
{
    RealMatrix matrix(rows, cols);
    std::generate_n(matrix[0], rows * cols, [&] { return 2 * random.DrawUniformReal() - 1; });
    return matrix;
}

/// The error of W x in the largest field of so many bits, row by row and without the kernels.
double
MeasureWithBits(const RealMatrix& w, const RealMatrix& inputs, uint32_t bits)
{
    uint64_t prime = (uint64_t{1} << bits) - 1;
    const auto isPrime = [&] {
        uint64_t divisor = 3;
        for (; divisor * divisor <= prime && prime % divisor != 0; divisor += 2)
        {
        }
        return divisor * divisor > prime;
    };
    while (!isPrime())
    {
        prime -= 2;
    }
    const Field field(prime);
    const FixedPoint fixedPoint(field, w);
    const SymbolMatrix symbols = fixedPoint.EncodeModel(w);
    std::vector<Symbol> x(w.GetCols());
    double error = 0;
    double largest = 0;
    for (size_t user = 0; user < inputs.GetRows(); ++user)
    {
        const int scale = fixedPoint.EncodeInput(inputs[user], x.data());
        const std::vector<double> exact = Layer{"", w}.Apply({inputs[user], inputs[user + 1]});
        for (size_t row = 0; row < exact.size(); ++row)
        {
            const Symbol product = field.Dot(symbols[row], x.data(), x.size());
            error = std::max(error, std::abs(fixedPoint.Decode(product, row, scale) - exact[row]));
            largest = std::max(largest, std::abs(exact[row]));
        }
    }
    return error / largest;
}

TEST(Precision, ChoosesTheFewestBitsThatReachIt)
{
    Random random(1);
    for (int trial = 0; trial < 24; ++trial)
    {
        const bool isLarge = trial < 2; // and so not tried in all fields
        LayeredModel model;
        model.Append("W", DrawUnitReals(random, isLarge ? 400 : 1 + trial % 5, isLarge ? 300 : 16));
        const RealMatrix& w = model.layers[0].weights;
        const RealMatrix inputs = DrawUnitReals(random, 2, w.GetCols());
        const double precision = trial % 2 == 0 ? 1e-2 : 2e-4;
        const FieldTrial chosen = ChooseFieldForPlan(model, inputs, precision);
        const uint32_t bits = CountSymbolBits(chosen.field);
        EXPECT_LT(chosen.error, precision);
        EXPECT_NEAR(chosen.error / MeasureWithBits(w, inputs, bits), 1, precision);
        for (uint32_t fewer = isLarge ? bits - 2 : 11; fewer < bits; ++fewer)
        {
            EXPECT_GT(MeasureWithBits(w, inputs, fewer), precision * (1 - precision)) << fewer;
        }
    }
}

TEST(Precision, TriesALargeModelOnlyAFewTimes)
{
    Random random(2);
    LayeredModel model;
    int passes = 0;
    model.Append("hidden", DrawUnitReals(random, 400, 300), [&](std::vector<double> y) {
        ++passes;
        std::transform(y.begin(), y.end(), y.begin(), [](double v) { return std::max(v, 0.0); });
        return y;
    });
    model.Append("out", DrawUnitReals(random, 100, 400));
    for (const double precision : {1e-2, 1e-3, 1e-6})
    {
        passes = 0;
        EXPECT_LT(ChooseFieldForPlan(model, DrawUnitReals(random, 1, 300), precision).error,
                  precision);
        EXPECT_LE(passes, 1 + 5) << precision;
    }
}

LayeredModel
MakeOneLayerModel(const RealMatrix& weights)
{
    LayeredModel model;
    model.Append("W", weights);
    return model;
}

TEST(Precision, ChoosesAFieldThatFitsAnyCodeForBinaryData)
{
    const FieldTrial trial =
        ChooseFieldForPlan(MakeOneLayerModel({{1, 0, 1}, {0, 1, 1}}), {{1, 0, 1}}, 1e-3);
    EXPECT_EQ(trial.error, 0);
    EXPECT_EQ(trial.field.GetPrime(), 2039U);
}

TEST(Precision, SkipsAFieldInWhichTheDesignLeaks)
{
    LinearDesign linear;
    linear.shareRows = {{1, 2039}, {0, 1}}; // modulo 2039, the first share has no mask
    linear.blockRows = {{1}};
    linear.nodes = {{{0, 0}}, {{0, 1}}};
    const ModelPlan plan{{{"W", MakeLinearDesign(linear)}}};
    EXPECT_EQ(ChooseFieldForPlan(MakeOneLayerModel({{1}}), {{1}}, 0.1, plan).field.GetPrime(),
              2029U);
}

TEST(Precision, ReportsThePrivacyErrorOfADesignThatLeaksInEveryField)
{
    Scenario scenario;
    scenario.privacy = 2;
    const Design design = MakeLagrangeDesign(5, 1);
    const std::string message = GetErrorMessage([&] {
        ChooseFieldForPlan(MakeOneLayerModel({{0.3}}), {{0.7}}, 1e-3, {{{"W", design}}}, scenario);
    });
    EXPECT_TRUE(Contains(message, "priva"));
    EXPECT_TRUE(Contains(message, "learn"));
}

TEST(Precision, DoesNotRoundALocalLayer)
{
    LayeredModel model = MakeOneLayerModel({{0.3, -0.7}});
    model.Append("zero", {{0}}, [](const std::vector<double>&) { return std::vector{1.0}; });
    model.Append("last", {{0.3}});
    const ModelPlan plan{
        {{"W", MakePaperDesign()}, {"zero", std::nullopt}, {"last", std::nullopt}}};
    EXPECT_EQ(ChooseFieldForPlan(model, {{0.123, 0.456}}, 1e-14, plan).error, 0);
}

TEST(Precision, ReportsTheSmallestErrorIfNoFieldReachesIt)
{
    const LayeredModel model = MakeOneLayerModel({{0.3, -0.7}, {0.1, 0.9}});
    EXPECT_TRUE(
        Contains(GetErrorMessage([&] { ChooseFieldForPlan(model, {{0.123, 0.456}}, 1e-14); }),
                 "no field reaches a precision of 1e-14: the smallest error is "));
}

TEST(Precision, RejectsInvalidArguments)
{
    const LayeredModel model = MakeOneLayerModel({{0.3, -0.7}});
    EXPECT_TRUE(
        Contains(GetErrorMessage([&] { ChooseFieldForPlan(model, {{1, 2}}, 1); }), "below 1"));
    EXPECT_TRUE(
        Contains(GetErrorMessage([&] { ChooseFieldForPlan(model, {{1}}, 0.1); }), "of 2 values"));
}

TEST(Seeding, GivesTheSameSharesFromAsManySeedsAsTheMasksAllow)
{
    Random random(3);
    for (int trial = 0; trial < 300; ++trial)
    {
        const Design design = (trial % 2 == 0 ? DrawLinearSystem : DrawSystem)(random).first;
        const Code code(design, design.GetDefaultField());
        const Code::Shape& shape = code.GetShape();
        const Field& field = code.GetField();
        const Code::Seeding& seeding = code.GetSeeding();
        SymbolMatrix secret =
            DrawSymbols(random, shape.inputParts + shape.masks, 2, field.GetPrime());
        SymbolMatrix shares;
        code.Share(secret, shares);
        RowSpace masks(field, shape.masks);
        uint32_t seeds = 0;
        for (uint32_t share = 0; share < shape.shares; ++share)
        {
            masks.Add(code.GetShareRows()[share] + shape.inputParts);
            if (seeding.columns[share] != Code::Seeding::NO_SEED)
            {
                std::copy_n(shares[share], 2, secret[seeding.columns[share]]);
                ++seeds;
            }
        }
        SymbolMatrix again(shape.shares, 2);
        Multiply(field, seeding.rows, secret, again[0]);
        ASSERT_EQ(again, shares) << trial;
        ASSERT_EQ(seeds, masks.GetRank()) << trial;
    }
}

} // namespace

} // namespace ns3::codededge
