// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-decoder-layers.h"
#include "ns3/coded-edge-input-file.h"
#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

namespace ns3::codededge
{

namespace
{

/// So that a layer's values at Generation::MAX_TOKENS positions can be counted in 32 bits.
constexpr size_t MAX_LAYER_WIDTH = 500'000;
constexpr size_t MAX_BLOCKS = 256;

struct Architecture
{
    size_t blockCount = 0;
    size_t hiddenSize = 0;
    size_t queryWidth = 0; ///< of all heads
    size_t keyWidth = 0;   ///< of all heads; the values have the same
    size_t innerSize = 0;  ///< of the feed-forward network
    bool hasGate = false;
    bool tiesEmbedding = false;
    size_t maxContext = 0;
    size_t positionTableRows = 0;
};

/// A key that is absent or null takes `fallback`.
size_t
GetSize(const Json& object,
        const char* key,
        std::optional<size_t> fallback = {},
        size_t max = MAX_LAYER_WIDTH)
{
    const Json value = object.value(key, Json());
    if (value.is_null())
    {
        Require(fallback.has_value(), "lacks the key {}", QuoteString(key));
        return *fallback;
    }
    Require(value.is_number_unsigned() && value >= 1 && value <= max,
            "{} must be an integer from 1 to {}, not {}",
            key,
            max,
            value.dump());
    return value.get<size_t>();
}

bool
TiesEmbedding(const Json& file, bool fallback)
{
    const Json value = file.value("tie_word_embeddings", Json(fallback));
    Require(value.is_boolean(), "tie_word_embeddings must be true or false, not {}", value.dump());
    return value.get<bool>();
}

Architecture
ReadGpt2Architecture(const Json& file)
{
    const size_t hiddenSize = GetSize(file, "n_embd");
    const size_t positionCount = GetSize(file, "n_positions");
    return {.blockCount = GetSize(file, "n_layer", {}, MAX_BLOCKS),
            .hiddenSize = hiddenSize,
            .queryWidth = hiddenSize,
            .keyWidth = hiddenSize,
            .innerSize = GetSize(file, "n_inner", 4 * hiddenSize),
            .tiesEmbedding = TiesEmbedding(file, true),
            .maxContext = positionCount,
            .positionTableRows = positionCount};
}

/// Mistral and Qwen have Llama's keys. A key is optional only where its absence has one meaning.
Architecture
ReadLlamaArchitecture(const Json& file, const Json& type)
{
    const size_t hiddenSize = GetSize(file, "hidden_size");
    const size_t headCount = GetSize(file, "num_attention_heads", {}, hiddenSize);
    const size_t headSize = type == "qwen3" ? GetSize(file, "head_dim")
                                            : GetSize(file, "head_dim", hiddenSize / headCount);
    const size_t keyHeadCount = GetSize(file,
                                        "num_key_value_heads",
                                        type == "llama" ? std::optional(headCount) : std::nullopt,
                                        headCount);
    return {.blockCount = GetSize(file, "num_hidden_layers", {}, MAX_BLOCKS),
            .hiddenSize = hiddenSize,
            .queryWidth = headCount * headSize,
            .keyWidth = keyHeadCount * headSize,
            .innerSize = GetSize(file, "intermediate_size"),
            .hasGate = true,
            .tiesEmbedding = TiesEmbedding(file, false),
            .maxContext = GetSize(file, "max_position_embeddings", UINT32_MAX, UINT32_MAX)};
}

Architecture
ReadArchitecture(const Json& file)
{
    Require(file.is_object() && file.contains("model_type"),
            "is no Hugging Face configuration, because it lacks the key \"model_type\"");
    const Json& type = file["model_type"];
    if (type == "gpt2")
    {
        return ReadGpt2Architecture(file);
    }
    Require(type == "llama" || type == "mistral" || type == "qwen2" || type == "qwen3",
            "the model_type {} is not supported; expected llama, mistral, qwen2, qwen3 or gpt2",
            type.dump());
    return ReadLlamaArchitecture(file, type);
}

uint32_t
ReadValueBits(const Json& file)
{
    const Json type = file.value("dtype", file.value("torch_dtype", Json()));
    if (type == "bfloat16" || type == "float16")
    {
        return 16;
    }
    Require(type.is_null() || type == "float32",
            "the dtype {} is not supported; expected float32, float16 or bfloat16",
            type.dump());
    return 32;
}

/// The bits of a weight in the blocks. Quantizers leave the embedding and the head as they are.
uint32_t
ReadBlockBits(const Json& file)
{
    const Json quantization = file.value("quantization_config", Json());
    if (quantization.is_null())
    {
        return ReadValueBits(file);
    }
    Require(quantization.contains("bits"),
            "its quantization_config lacks the key \"bits\"; remove it, and specify --weightBits");
    return static_cast<uint32_t>(GetSize(quantization, "bits", {}, 32));
}

DecoderLayers
ListConfiguredLayers(const Json& file, const Generation& generation)
{
    const Architecture model = ReadArchitecture(file);
    const size_t promptLength = generation.promptLength;
    const size_t contextLength = promptLength + generation.tokenCount - 1;
    Require(contextLength <= model.maxContext,
            "the model reads at most {} tokens, but this generation needs {}",
            model.maxContext,
            contextLength);

    DecoderLayers decoder{.blockCount = model.blockCount,
                          .vocabularySize = GetSize(file, "vocab_size")};
    const auto addLayer = [&](size_t rows, size_t cols, size_t positionCount, uint32_t bits) {
        Require(std::max(rows, cols) <= MAX_LAYER_WIDTH,
                "a layer of {} x {} is past the limit of {} rows or columns",
                rows,
                cols,
                MAX_LAYER_WIDTH);
        decoder.layers.push_back({.name = "",
                                  .weights = RealMatrix::CreateWithoutEntries(rows, cols),
                                  .patches = Patches::ForSequence(positionCount)});
        decoder.layers.back().weightBits = decoder.layers.back().tableBits = bits;
    };
    const uint32_t valueBits = ReadValueBits(file);
    const uint32_t blockBits = ReadBlockBits(file);
    addLayer(model.hiddenSize, decoder.vocabularySize, promptLength, valueBits);
    decoder.layers.back().isLookup = true;
    decoder.layers.back().tableEntries = model.positionTableRows * model.hiddenSize;
    for (size_t block = 0; block < model.blockCount; ++block)
    {
        addLayer(model.queryWidth + 2 * model.keyWidth, model.hiddenSize, promptLength, blockBits);
        addLayer(model.hiddenSize, model.queryWidth, promptLength, blockBits);
        addLayer(model.innerSize * (model.hasGate ? 2 : 1),
                 model.hiddenSize,
                 promptLength,
                 blockBits);
        addLayer(model.hiddenSize, model.innerSize, promptLength, blockBits);
    }
    addLayer(decoder.vocabularySize, model.hiddenSize, 1, valueBits);
    decoder.layers.back().isTied = model.tiesEmbedding;

    // Each pair of a query and a key takes one product for its score, and one with the value.
    const auto workPerPair = static_cast<double>(2 * model.queryWidth * model.blockCount);
    decoder.promptAttention = workPerPair * static_cast<double>(promptLength * promptLength);
    decoder.tokenAttention =
        workPerPair * static_cast<double>(promptLength + 1 + contextLength) / 2;
    decoder.cacheBytes = 2 * model.keyWidth * model.blockCount * contextLength * valueBits / 8;
    return decoder;
}

} // namespace

LayeredModel
ParseDecoderConfiguration(const std::string& text,
                          const std::string& path,
                          const Generation& generation)
{
    CheckGeneration(generation);
    const Json file = ParseJson(DecodeText(text, path), path);
    return CallWithErrorContext(path, [&] {
        return MakeGenerationModel(ListConfiguredLayers(file, generation), generation);
    });
}

LayeredModel
ReadDecoderConfiguration(const std::string& path, const Generation& generation)
{
    return ParseDecoderConfiguration(ReadFile(path, limits::DESIGN_FILE_BYTES), path, generation);
}

} // namespace ns3::codededge
