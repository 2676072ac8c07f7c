// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-decoder-layers.h"

#include "ns3/coded-edge-text.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <format>
#include <memory>
#include <span>
#include <utility>

namespace ns3::codededge
{

namespace
{

/// The user's multiply-adds for each output of a layer: norms, rotations, gates and residual sums.
constexpr double WORK_PER_OUTPUT = 3;

constexpr std::array BLOCK_LAYER_NAMES{"qkv", "output", "up", "down"};

/// Sets the user's work after `layer`, and its repetition in the passes after the prompt's.
void
AddPasses(Layer& layer, double promptAttention, double tokenAttention, uint32_t repeatCount)
{
    RealMatrix weights = std::move(layer.weights);
    layer.weights = RealMatrix::CreateWithoutEntries(weights.GetRows(), weights.GetCols());
    layer.workBefore = 0;
    layer.inputBits = layer.outputBits = 32;

    Layer repetition = layer;
    repetition.patches = {};
    repetition.workAfter =
        WORK_PER_OUTPUT * static_cast<double>(repetition.CountOutputs()) + tokenAttention;

    layer.weights = std::move(weights);
    layer.workAfter = WORK_PER_OUTPUT * static_cast<double>(layer.CountOutputs()) + promptAttention;
    layer.repetition = std::make_shared<const Layer>(std::move(repetition));
    layer.repeatCount = repeatCount;
}

} // namespace

void
CheckGeneration(const Generation& generation)
{
    for (const auto& [name, count] : {std::pair("promptLength", generation.promptLength),
                                      std::pair("tokenCount", generation.tokenCount)})
    {
        Require(count >= 1 && count <= Generation::MAX_TOKENS,
                "{} must be from 1 to {}, not {}",
                name,
                Generation::MAX_TOKENS,
                count);
    }
}

LayeredModel
MakeGenerationModel(DecoderLayers decoder, const Generation& generation)
{
    LayeredModel model;
    model.layers = std::move(decoder.layers);
    const uint32_t repeatCount = generation.tokenCount - 1;
    std::span<Layer> products = model.layers;
    if (products.front().isLookup)
    {
        products.front().name = "embedding";
        AddPasses(products.front(), 0, 0, repeatCount);
        products = products.subspan(1);
    }
    // In another structure the layers keep their names, and attention is spread over all of them.
    const bool hasUsualBlocks =
        products.size() == decoder.blockCount * BLOCK_LAYER_NAMES.size() + 1;
    for (size_t index = 0; index < products.size(); ++index)
    {
        double attentionPart = 1.0 / static_cast<double>(products.size());
        if (hasUsualBlocks)
        {
            const auto block = index / BLOCK_LAYER_NAMES.size();
            const auto role = index % BLOCK_LAYER_NAMES.size();
            const bool isHead = block == decoder.blockCount;
            products[index].name =
                isHead ? "head" : std::format("block{}.{}", block, BLOCK_LAYER_NAMES[role]);
            attentionPart =
                role == 0 && !isHead ? 1.0 / static_cast<double>(decoder.blockCount) : 0;
        }
        AddPasses(products[index],
                  attentionPart * decoder.promptAttention,
                  attentionPart * decoder.tokenAttention,
                  repeatCount);
    }
    model.layers.front().stateBytes = decoder.cacheBytes;
    model.userMultiplyAdds = decoder.promptAttention;

    model.inputs = generation.promptLength;
    model.inputShape = {1, model.inputs};
    model.inputTensors = {{.name = "input_ids", .shape = model.inputShape, .isInteger = true}};
    model.takesIntegers = true;
    model.inputRanges.assign(model.inputs, decoder.vocabularySize);
    model.outputTensors = {
        {.name = "tokens", .shape = {1, generation.tokenCount}, .isInteger = true},
        {.name = "logits", .shape = {1, generation.tokenCount}}};
    model.isIntegerOutput.assign(generation.tokenCount, true);
    model.isIntegerOutput.resize(size_t{2} * generation.tokenCount, false);
    return model;
}

} // namespace ns3::codededge
