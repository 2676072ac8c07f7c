// SPDX-License-Identifier: GPL-2.0-only

// Layers with patches, against the same layers written out as one matrix.

#include "test-support.h"

#include "ns3/coded-edge-code.h"
#include "ns3/coded-edge-coded-model.h"
#include "ns3/coded-edge-fixed-point.h"
#include "ns3/coded-edge-layered-model.h"
#include "ns3/coded-edge-result-check.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// A convolution of two dimensions, with small integer weights.
Layer
DrawConvolution(Random& random)
{
    const auto draw = [&](int64_t min, int64_t max) {
        return min + static_cast<int64_t>(random.DrawUniformInteger(max - min + 1));
    };
    Layer layer;
    layer.patches.groups = draw(1, 3);
    for (int axis = 0; axis < 2; ++axis)
    {
        layer.patches.axes.push_back({.size = draw(1, 9),
                                      .positions = draw(1, axis == 0 ? 3 : 150),
                                      .kernel = draw(1, 3),
                                      .stride = draw(1, 2),
                                      .dilation = draw(1, 2),
                                      .before = draw(0, 2),
                                      .isTransposed = draw(0, 3) == 0});
    }
    layer.weights.Resize(layer.patches.groups * draw(1, 5), layer.patches.CountTaps() * draw(1, 3));
    std::generate_n(layer.weights[0], layer.weights.GetEntries().size(), [&] {
        return draw(-9, 9);
    });
    return layer;
}

/// The definition, term by term.
std::vector<double>
ConvolveDirectly(const Layer& layer, const std::vector<double>& x)
{
    const Patches::Axis& down = layer.patches.axes[0];
    const Patches::Axis& across = layer.patches.axes[1];
    const auto overlaps = [](const Patches::Axis& axis, int64_t in, int64_t out, int64_t tap) {
        return (axis.isTransposed ? in : out) * axis.stride + tap * axis.dilation - axis.before ==
               (axis.isTransposed ? out : in);
    };
    const auto channels =
        static_cast<int64_t>(layer.weights.GetCols()) / down.kernel / across.kernel;
    std::vector<double> y(layer.CountOutputs());
    for (int64_t out = 0; out < static_cast<int64_t>(y.size()); ++out)
    {
        const int64_t row = out / across.positions / down.positions;
        const auto group =
            static_cast<int64_t>(row / (layer.weights.GetRows() / layer.patches.groups));
        for (int64_t col = 0; col < static_cast<int64_t>(layer.weights.GetCols()); ++col)
        {
            const int64_t channel = group * channels + col / across.kernel / down.kernel;
            for (int64_t i = 0; i < down.size; ++i)
            {
                for (int64_t j = 0;
                     j < across.size && overlaps(down,
                                                 i,
                                                 out / across.positions % down.positions,
                                                 col / across.kernel % down.kernel);
                     ++j)
                {
                    y[out] += overlaps(across, j, out % across.positions, col % across.kernel)
                                  ? layer.weights[row][col] *
                                        x[(channel * down.size + i) * across.size + j]
                                  : 0;
                }
            }
        }
    }
    return y;
}

TEST(Patches, GiveTheConvolutionWithEveryCodeAndPassTheChecks)
{
    Random random(1);
    for (int trial = 0; trial < 150; ++trial)
    {
        SCOPED_TRACE(trial);
        const Layer layer = DrawConvolution(random);
        std::vector<double> x(layer.CountInputs());
        std::generate(x.begin(), x.end(), [&] {
            return static_cast<double>(random.DrawUniformInteger(19)) - 9;
        });
        const std::vector<double> y = ConvolveDirectly(layer, x);
        ASSERT_EQ(layer.Apply(x), y);

        const Field field(trial % 2 == 0 ? Field::PRIME_31 : Field::PRIME_61);
        const Code code((trial % 3 == 0 ? DrawSystem(random) : DrawLinearSystem(random)).first,
                        field);
        const Code::Shape& shape = code.GetShape();
        const FixedPoint fixedPoint(field, layer.weights, layer.patches);
        const SymbolMatrix w = fixedPoint.EncodeModel(layer.weights);
        const CodedModel coded(field, code.GetBlockRows(), shape.inputParts, w, layer.patches);
        const ResultCheck
            check(field, code.GetBlockRows(), shape.inputParts, w, 1, random, layer.patches);
        SymbolMatrix secret = DrawSymbols(random,
                                          shape.inputParts + shape.masks,
                                          coded.GetBlockCols(),
                                          field.GetPrime());
        std::fill_n(secret[0], shape.inputParts * coded.GetBlockCols(), 0);
        const int fractionBits = fixedPoint.EncodeInput(x.data(), secret[0]);
        SymbolMatrix shares;
        code.Share(secret, shares);

        const auto decoder = code.MakeDecoder();
        decoder->Reset();
        SymbolMatrix payloads;
        SymbolMatrix results;
        for (const Code::Node& node : code.GetNodes())
        {
            for (const Code::Task& task : node.tasks)
            {
                if (decoder->IsComplete() || decoder->IsSettled(task.result))
                {
                    continue;
                }
                const uint32_t block = code.GetBlock(task.result);
                const uint32_t share = code.GetShare(task.result);
                coded.GetBlock(block).Apply(field, shares, results);
                payloads.Resize(decoder->CountAdded() + 1, results.GetCols());
                std::copy_n(results[share], results.GetCols(), payloads[decoder->CountAdded()]);
                decoder->Add(task.result);
                ASSERT_TRUE(check.Passes(0, block, shares[share], results[share]));
                Symbol& corrupted = results[share][random.DrawUniformInteger(results.GetCols())];
                corrupted = field.Add(corrupted, 1);
                ASSERT_FALSE(check.Passes(0, block, shares[share], results[share]));
            }
        }
        SymbolMatrix decoded;
        decoder->Decode(payloads, decoded);
        for (size_t i = 0; i < y.size(); ++i)
        {
            ASSERT_EQ(fixedPoint.Decode(decoded[0][i], i, fractionBits), y[i]);
        }

        const AnswerCheck answerCheck(field, w, random, layer.patches);
        SymbolMatrix input(1, x.size());
        std::copy_n(secret[0], x.size(), input[0]);
        answerCheck.Expect(input, results);
        ASSERT_TRUE(answerCheck.Matches(decoded[0], results[0]));
        Symbol& corrupted = decoded[0][random.DrawUniformInteger(y.size())];
        corrupted = field.Add(corrupted, 1);
        ASSERT_FALSE(answerCheck.Matches(decoded[0], results[0]));
    }
}

TEST(Patches, NeverWrapInFixedPoint)
{
    // All terms are as large as they can be, and of one sign.
    for (const double weight : {1.99, 1e4})
    {
        Layer layer{.name = "",
                    .weights = RealMatrix(2, 50),
                    .patches = {.groups = 2, .axes = {{.size = 30, .positions = 6, .kernel = 25}}}};
        std::fill_n(layer.weights[0], 100, weight);
        std::vector<double> x(layer.CountInputs(), 1);
        std::fill(x.begin() + 60, x.end(), 12345);
        const Field field(Field::PRIME_31);
        const FixedPoint fixedPoint(field, layer.weights, layer.patches);
        SymbolMatrix input(1, x.size());
        const int fractionBits = fixedPoint.EncodeInput(x.data(), input[0]);
        SymbolMatrix output;
        CodedModel(field, {{1}}, 1, fixedPoint.EncodeModel(layer.weights), layer.patches)
            .GetBlock(0)
            .Apply(field, input, output);
        EXPECT_NEAR(fixedPoint.Decode(output[0][11], 11, fractionBits) / (50 * weight * 12345),
                    1,
                    1e-3);
    }
}

} // namespace

} // namespace ns3::codededge
