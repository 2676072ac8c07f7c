// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-decoder-graph.h"
#include "ns3/coded-edge-generation.h"

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

namespace ns3::codededge
{

/// The immutable state that all generations of one decoder share.
struct CompiledDecoder
{
    /// A product of the graph, as some rows of a layer.
    struct Product
    {
        size_t layer; ///< not counting the embedding
        size_t firstRow;
        size_t rowCount;
        size_t colCount;
    };

    DecoderGraph graph;
    Generation generation;
    std::vector<Product> products{};
    size_t vocabularySize = 0;
    bool hasLookup = false; ///< whether each pass begins with the layer of the embedding
};

/// The user's side of one generation, through all its passes.
LayeredModel::Pass CreateGenerationPass(std::shared_ptr<const CompiledDecoder> decoder);

/// LayeredModel::reevaluate. Known tokens can be read several in a pass, as a prompt is.
std::vector<double> ReevaluateGeneration(std::shared_ptr<const CompiledDecoder> decoder,
                                         const LayeredModel& model,
                                         const std::vector<double>& prompt,
                                         std::span<const double> outputs);

} // namespace ns3::codededge
