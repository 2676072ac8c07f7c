// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-generation.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/// What an ONNX file and a configuration both tell of a decoder.
struct DecoderLayers
{
    /// In order, with their patches in the prompt's pass. The first may be a Layer::isLookup.
    std::vector<Layer> layers{};
    size_t blockCount = 0;
    size_t vocabularySize = 0;
    double promptAttention = 0; ///< the multiply-adds of attention in the prompt's pass
    double tokenAttention = 0;  ///< their mean in a later pass
    uint64_t cacheBytes = 0;    ///< after the last pass
};

/// @throws Error unless both counts are from 1 to Generation::MAX_TOKENS
void CheckGeneration(const Generation& generation);

/**
 * The model of one generation, without its function `begin`. The layers' names and the user's work
 * follow from the shapes alone, so that a plan from a configuration fits any export of it.
 */
LayeredModel MakeGenerationModel(DecoderLayers decoder, const Generation& generation);

} // namespace ns3::codededge
