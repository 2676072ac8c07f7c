// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-layered-model.h"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// For ReadOnnx: the batch is an axis of free size, or else the first if the graph never mixes it.
constexpr int FIND_BATCH_AXIS = -2;
/// For ReadOnnx: the entire input tensor is one user's x.
constexpr int NO_BATCH_AXIS = -1;

/// Specifies the shapes of a model's inputs, where its file does not.
struct OnnxOptions
{
    int batchAxis = FIND_BATCH_AXIS; ///< the axis, from 0, of which a user supplies one index
    /// Free sizes by their names, as --inputSizes. An unnamed one is INPUT_AXIS, such as x_2.
    std::map<std::string, uint32_t> inputSizes{};
    /// @internal The shape of the users' array for an input, from which other free sizes come.
    std::function<std::vector<size_t>(const std::string& input)> getArrayShape{};
};

/**
 * Reads a neural network from an ONNX file. Each product with constant weights becomes a layer, and
 * the user computes the rest. docs/inference.md lists the operators, the limits, and the rules for
 * types and external data.
 *
 * - Integers wrap as their types do. An input outside its type is rejected, as is one of 2^53 or
 *   more.
 * - Masks may hold minus infinity. The weights and the input of a layer must be finite.
 * - A layer has its node's name, or else one like Gemm_2.
 * - An axis is a batch if no operation combines its indices or treats them differently. A named
 * batch of fixed size is rejected if the graph mixes it, and one of free size gets a size of 1.
 * - x is the concatenation of the inputs that the outputs depend on, in the file's order.
 *
 * @code
 * LayeredModel model = ReadOnnx("network.onnx", {.inputSizes = {{"height", 64}, {"width", 48}}});
 * @endcode
 *
 * @throws Error naming file and cause if it is damaged, too large or uses another operator, or if
 *         the module was built without the ONNX library
 */
LayeredModel ReadOnnx(const std::string& path, const OnnxOptions& options);
/// The same with only OnnxOptions::batchAxis.
LayeredModel ReadOnnx(const std::string& path, int batchAxis = FIND_BATCH_AXIS);

/// Whether the module was built with the ONNX library.
bool CanReadOnnx();

} // namespace ns3::codededge
