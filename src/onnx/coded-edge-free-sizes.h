// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-graph.h"

#include <cstddef>
#include <optional>
#include <vector>

// Binding a free size sets it in Graph::Input::shape, and clears its name.

namespace ns3::codededge::graph
{

using Inputs = std::vector<Graph::Input>;

/// Binds OnnxOptions::inputSizes. @throws Error for a name that no input has
void BindNamedSizes(Inputs& inputs, const OnnxOptions& options);

/// Whether the file names this axis as the batch, as in "batch_size".
bool IsNamedBatch(const Graph::Input& input, size_t axis);

/// The free axis that is the batch if the graph does not mix it; empty if there is none.
std::optional<size_t> FindFreeBatchAxis(const Graph::Input& input, int batchAxis);

/**
 * Binds free sizes to the shapes of the users' arrays. Only the batch stays free.
 * @param batchAxis of the first input
 * @throws Error for a size that no array gives
 */
void BindArraySizes(Inputs& inputs, std::optional<size_t> batchAxis, const OnnxOptions& options);

} // namespace ns3::codededge::graph
