// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-layered-model.h"
#include "ns3/coded-edge-onnx.h"
#include "ns3/coded-edge-tensor.h"

#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

/// A network as ONNX describes it, but free of that library's types.
namespace ns3::codededge::graph
{

/// One use of an operator. ONNX calls it a node.
struct Operation
{
    struct Attribute
    {
        std::shared_ptr<const Tensor> numbers;
        std::string text; ///< a list of strings is joined with spaces
    };

    std::string type; ///< "Relu"; outside the standard domain, "ai.onnx.ml.Scaler"
    std::string name;
    std::vector<std::string> inputs; ///< an empty name stands for an input that is left out
    std::vector<std::string> outputs;
    std::map<std::string, Attribute> attributes;
};

using Tensors = std::map<std::string, std::shared_ptr<const Tensor>>;

struct Graph
{
    struct Input
    {
        std::string name;
        Shape shape;                        ///< with 1 for a free size
        std::vector<std::string> freeSizes; ///< by axis, the name of a free size; empty if fixed
        Type type;
    };

    int64_t opset = 0; ///< the version of the operators' definitions
    std::vector<Input> inputs;
    Tensors constants;
    std::vector<Operation> operations; ///< each after those that it depends on
    std::vector<std::string> outputs;
};

/**
 * The part of an ONNX file that its outputs need.
 * @param path of the file, beside which external data is looked for
 * @throws Error naming the cause
 */
Graph ParseOnnx(std::string bytes, const std::string& path = "");

/// The name and value of a serialized TensorProto. @throws Error naming the cause
std::pair<std::string, Tensor> ParseTensor(std::string_view bytes);

/**
 * The operations that these outputs need, each after those that it depends on.
 * @throws Error for a cycle, a tensor that is computed twice, or unsupported operators
 */
std::vector<Operation> SortTopologically(const std::vector<Operation>& operations,
                                         const std::vector<std::string>& outputs);

/**
 * Divides the work for one sample between the nodes and the user.
 * @param scale multiplies the size limits
 * @throws Error naming the operation and the cause
 */
LayeredModel ToLayeredModel(const Graph& graph, const OnnxOptions& options, double scale = 1);

/**
 * The same for exactly these shapes of the inputs, with no search for a batch axis.
 * @param copiesWeights if false, the layers' weights have only a shape, and are not even read
 * @param moreConstants beside those of the graph
 * @param readConstants if not null, receives the constants that are read; others need no entries
 */
LayeredModel TranslateGraph(const Graph& graph,
                            const std::vector<Shape>& inputShapes,
                            bool copiesWeights = true,
                            const Tensors& moreConstants = {},
                            std::set<const Tensor*>* readConstants = nullptr);

} // namespace ns3::codededge::graph
