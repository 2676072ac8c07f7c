// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-decoder-layers.h"
#include "ns3/coded-edge-decoder-pass.h"
#include "ns3/coded-edge-input-file.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-model-limits.h"
#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// @throws Error unless both passes have the same matrices, and apply each to single positions
void
CheckProducts(const LayeredModel& prompt, const LayeredModel& token)
{
    Require(!token.layers.empty(), "has no linear layer for the nodes to compute");
    const auto hasSameShape = [](const Layer& first, const Layer& later) {
        return first.weights == later.weights && later.patches.IsPlain() &&
               first.patches.groups == 1 && first.patches.CountTaps() == 1;
    };
    Require(std::ranges::equal(prompt.layers, token.layers, hasSameShape),
            "each product of a decoder must apply one matrix to each token, in every pass");
    const NamedTensor& logits = token.outputTensors.front();
    Require(!logits.shape.empty() && logits.CountEntries() > 0, "its logits have no entries");
}

/**
 * Assigns the products of a pass for one token to layers, so that those with the same input share
 * one. Inputs count as the same if they are equal when the pass is fed random values, whichever
 * operators lead to them. Each pass of a generation checks that again.
 */
std::vector<CompiledDecoder::Product>
GroupProducts(const LayeredModel& token)
{
    Random random(0);
    const auto drawValues = [&](size_t count) {
        std::vector<double> values(count); // small integers, which every type holds
        std::ranges::generate(values, [&] { return 1 + random.DrawUniformInteger(16); });
        return values;
    };
    std::vector<double> x = drawValues(token.inputs);
    x.front() = 0; // a valid token id
    const LayeredModel::Pass pass = token.begin();
    std::vector<double> input = pass(x);

    std::vector<CompiledDecoder::Product> products;
    std::vector<std::vector<double>> layerInputs;
    std::vector<size_t> layerRowCounts;
    for (const Layer& product : token.layers)
    {
        const size_t layer = std::ranges::find(layerInputs, input) - layerInputs.begin();
        if (layer == layerInputs.size())
        {
            layerInputs.push_back(input);
            layerRowCounts.push_back(0);
        }
        products.push_back({.layer = layer,
                            .firstRow = layerRowCounts[layer],
                            .rowCount = product.weights.GetRows(),
                            .colCount = product.weights.GetCols()});
        layerRowCounts[layer] += product.weights.GetRows();
        input = pass(drawValues(product.CountOutputs()));
    }
    return products;
}

/// Appends a layer for each group of `products`, with their weights one below the other.
void
AppendMergedLayers(std::vector<Layer> products,
                   const CompiledDecoder& decoder,
                   std::vector<Layer>& layers)
{
    const size_t firstLayer = layers.size();
    for (size_t index = 0; index < products.size(); ++index)
    {
        const auto& [group, firstRow, rowCount, colCount] = decoder.products[index];
        Layer product = std::move(products[index]);
        if (firstRow == 0)
        {
            layers.push_back(std::move(product));
            continue;
        }
        Layer& layer = layers[firstLayer + group];
        RealMatrix merged(firstRow + rowCount, colCount);
        std::ranges::copy(layer.weights.GetEntries(), merged[0]);
        std::ranges::copy(product.weights.GetEntries(), merged[firstRow]);
        layer.weights = std::move(merged);
        layer.name += "+" + product.name;
    }
}

Layer
MakeLookupLayer(const graph::Tensor& table, size_t promptLength)
{
    const auto vocabularySize = static_cast<size_t>(table.shape[0]);
    const auto embeddingSize = static_cast<size_t>(table.shape[1]);
    Require(vocabularySize * promptLength <= limits::MODEL_ENTRIES,
            "the prompt's length times the vocabulary of {} is past the limit of {}",
            vocabularySize,
            limits::MODEL_ENTRIES);
    Layer lookup{.name = "",
                 .weights = RealMatrix(embeddingSize, vocabularySize),
                 .patches = Patches::ForSequence(promptLength)};
    CopyTransposed(table.values.data(), vocabularySize, embeddingSize, lookup.weights[0]);
    lookup.isLookup = true;
    lookup.weightBits = table.type.bits;
    return lookup;
}

LayeredModel
CompileDecoder(DecoderGraph graph, const Generation& generation)
{
    // The limits are checked on the largest passes, before any weights are copied.
    const int64_t promptLength = generation.promptLength;
    const int64_t contextLength = promptLength + generation.tokenCount - 1;
    const std::array sizes{
        PassSize{.newCount = promptLength, .pastCount = 0},
        PassSize{.newCount = 1, .pastCount = std::min(promptLength, contextLength - 1)},
        PassSize{.newCount = 1, .pastCount = contextLength - 1},
        PassSize{.newCount = 2, .pastCount = 0, .logitCount = 2}};
    const LayeredModel prompt = graph.Translate(sizes[0]);
    const LayeredModel firstToken = graph.Translate(sizes[1]);
    const LayeredModel lastToken = graph.Translate(sizes[2]);
    CheckProducts(prompt, firstToken);

    const auto decoder = std::make_shared<CompiledDecoder>(std::move(graph), generation);
    decoder->products = GroupProducts(firstToken);
    const graph::Tensor* table = decoder->graph.GetTable();
    decoder->hasLookup = table != nullptr;
    decoder->vocabularySize = table != nullptr ? static_cast<size_t>(table->shape[0])
                                               : prompt.outputTensors.front().shape.back();
    DecoderLayers merged{.blockCount = decoder->graph.CountBlocks(),
                         .vocabularySize = decoder->vocabularySize,
                         .promptAttention = prompt.userMultiplyAdds,
                         .tokenAttention =
                             (firstToken.userMultiplyAdds + lastToken.userMultiplyAdds) / 2,
                         .cacheBytes = decoder->graph.CountCacheBytes(contextLength)};
    if (table != nullptr)
    {
        merged.layers.push_back(MakeLookupLayer(*table, generation.promptLength));
    }
    std::vector<Layer> products = decoder->graph.Translate(sizes[0], true).layers;
    const RealMatrix& head = products.back().weights;
    products.back().isTied = table != nullptr && head.GetRows() == decoder->vocabularySize &&
                             head.GetEntries() == table->values;
    decoder->graph.FreeWeights(sizes);
    AppendMergedLayers(std::move(products), *decoder, merged.layers);

    LayeredModel model = MakeGenerationModel(std::move(merged), generation);
    model.quantizesActivations = prompt.quantizesActivations;
    model.begin = std::bind_front(CreateGenerationPass, decoder);
    // A graph that gives only its last logits, or that quantizes across positions, cannot read
    // known tokens together.
    const NamedTensor logits = decoder->graph.Translate(sizes[3]).outputTensors.front();
    if (!model.quantizesActivations && logits.CountEntries() == 2 * logits.shape.back())
    {
        model.reevaluate = std::bind_front(ReevaluateGeneration, decoder);
    }
    return model;
}

} // namespace

LayeredModel
ReadDecoder(const std::string& path, const Generation& generation)
{
    CheckGeneration(generation);
    std::string bytes = ReadFile(path, limits::DATA_FILE_BYTES);
    return CallWithErrorContext(path, [&] {
        DecoderGraph graph(graph::ParseOnnx(std::exchange(bytes, {}), path));
        LayeredModel model = CompileDecoder(std::move(graph), generation);
        model.Check();
        return model;
    });
}

} // namespace ns3::codededge
