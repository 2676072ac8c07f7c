// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-graph.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// The size of one pass of a decoder.
struct PassSize
{
    int64_t newCount;       ///< the tokens that it reads
    int64_t pastCount;      ///< the tokens in the cache
    int64_t logitCount = 1; ///< the last positions whose logits are needed
};

/**
 * The graph of a decoder, rewritten for generation. The x of a pass is the ids of the new tokens,
 * their rows of the embedding table if there is one, and the cache. Its output is the logits,
 * followed by the cache of the next pass.
 */
class DecoderGraph
{
  public:
    /// @throws Error unless the graph has the inputs and outputs of a decoder
    explicit DecoderGraph(graph::Graph graph);

    /// One pass, with a layer for each product. @throws Error past a limit
    LayeredModel Translate(PassSize size, bool copiesWeights = false) const;

    /// The embedding table, with a row for each token; null if the graph keeps its lookup.
    const graph::Tensor* GetTable() const
    {
        return m_table.get();
    }

    size_t CountBlocks() const
    {
        return m_cache.size() / 2;
    }

    uint64_t CountCacheBytes(int64_t tokenCount) const;

    /// Frees the table, and the constants that passes of these sizes read only as weights.
    void FreeWeights(std::span<const PassSize> sizes);

  private:
    void AddCache(const graph::Graph::Input& input, const std::vector<std::string>& outputs);
    void ExtractTable();
    void SelectLastPositions();
    /// The operation with this first output; the end of the list if there is none.
    std::vector<graph::Operation>::iterator FindProducer(const std::string& name);
    /// The mask, the positions and the indices of the logits.
    graph::Tensors MakeConstants(PassSize size) const;
    std::vector<graph::Shape> ListInputShapes(PassSize size) const;

    graph::Graph m_graph;
    std::vector<graph::Graph::Input> m_cache;          ///< only the axis of the tokens is free
    std::vector<graph::Graph::Input> m_constantInputs; ///< the mask and the positions
    std::shared_ptr<const graph::Tensor> m_table;
    int64_t m_embeddingSize = 0; ///< the table's columns
};

} // namespace ns3::codededge
