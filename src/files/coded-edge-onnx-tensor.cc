// SPDX-License-Identifier: GPL-2.0-only

// A file that holds one ONNX TensorProto.

#include "ns3/coded-edge-graph.h"
#include "ns3/coded-edge-matrix-formats.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>

namespace ns3::codededge
{

bool
IsOnnxTensor(std::string_view bytes, const std::string& file)
{
    // No text starts with the tag of a tensor's first axis.
    return bytes.starts_with('\x08') || file.ends_with(".pb");
}

Array
ParseOnnxTensor(std::string_view bytes, const std::string& file)
{
    const auto [name, tensor] =
        CallWithErrorContext(file, [&] { return graph::ParseTensor(bytes); });
    Require(!tensor.type.IsInteger() ||
                std::ranges::all_of(tensor.values,
                                    [](double value) { return std::abs(value) < 0x1p53; }),
            "{}: has an integer of 2^53 or more, which cannot be read exactly",
            file);
    Array array = MakeArray({tensor.shape.begin(), tensor.shape.end()}, file);
    std::ranges::copy(tensor.values, array.values[0]);
    array.caption = name;
    return array;
}

} // namespace ns3::codededge
