// SPDX-License-Identifier: GPL-2.0-only

// Any bytes give an Error, or a model whose layers fit together.

#include "fuzz-target.h"

#include "ns3/coded-edge-error.h"
#include "ns3/coded-edge-graph.h"
#include "ns3/coded-edge-onnx.h"

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

using namespace ns3::codededge;

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    LayeredModel model;
    try
    {
        // Larger models are valid, but slow.
        model = graph::ToLayeredModel(graph::ParseOnnx({data, data + size}), {}, 4e-5);
        model.Check();
    }
    catch (const Error& error)
    {
        Expect(*error.what() != '\0');
        return 0;
    }
    try
    {
        Expect(model.Evaluate(std::vector<double>(model.inputs, 0)).size() ==
               model.Evaluate(std::vector<double>(model.inputs, 1)).size());
    }
    catch (const Error& error)
    {
        // Only an index or an integer can be wrong for one x and right for another.
        const std::string message = error.what();
        Expect(message.contains("index") || message.contains("is not an integer") ||
               message.contains("an integer is"));
    }
    return 0;
}
