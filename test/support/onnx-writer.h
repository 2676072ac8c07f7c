// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-tensor.h"

#include <bit>
#include <cstdint>
#include <string>
#include <vector>

/**
 * Writes ONNX files by the field numbers of onnx.proto, without the library that reads them. In
 * protobuf's encoding a message is its fields one after another, so parts are joined with +.
 */
namespace ns3::codededge::writer
{

using graph::Shape;
using Names = std::vector<std::string>;

constexpr int FLOAT = 1;
constexpr int UINT8 = 2;
constexpr int INT8 = 3;
constexpr int INT32 = 6;
constexpr int INT64 = 7;
constexpr int STRING = 8;
constexpr int BOOL = 9;
constexpr int FLOAT16 = 10;
constexpr int DOUBLE = 11;
constexpr int BFLOAT16 = 16;

inline std::string
Varint(uint64_t value)
{
    std::string bytes;
    for (; value > 127; value >>= 7)
    {
        bytes += static_cast<char>(value | 128);
    }
    return bytes + static_cast<char>(value);
}

inline std::string
Field(int number, int64_t value)
{
    return Varint(number << 3) + Varint(value);
}

inline std::string
Field(int number, const std::string& bytes)
{
    return Varint(number << 3 | 2) + Varint(bytes.size()) + bytes;
}

template <typename Value>
std::string
Fields(int number, const std::vector<Value>& values)
{
    std::string bytes;
    for (const Value& value : values)
    {
        bytes += Field(number, value);
    }
    return bytes;
}

inline std::string
Floats(const std::vector<float>& values)
{
    std::string bytes;
    for (const float value : values)
    {
        const auto bits = std::bit_cast<uint32_t>(value);
        for (int shift = 0; shift < 32; shift += 8)
        {
            bytes += static_cast<char>(bits >> shift);
        }
    }
    return bytes;
}

// Parts of an operation.

inline std::string
Integer(const std::string& name, int64_t value)
{
    return Field(5, Field(1, name) + Field(3, value));
}

inline std::string
Word(const std::string& name, const std::string& text)
{
    return Field(5, Field(1, name) + Field(4, text));
}

inline std::string
Integers(const std::string& name, const Shape& values)
{
    return Field(5, Field(1, name) + Fields(8, values));
}

inline std::string
Reals(const std::string& name, const std::vector<float>& values)
{
    return Field(5, Field(1, name) + Field(7, Floats(values)));
}

// Parts of a graph.

inline std::string
Op(const std::string& type,
   const Names& inputs,
   const std::string& output,
   const std::string& more = "")
{
    return Field(1, Fields(1, inputs) + Field(2, output) + Field(4, type) + more);
}

inline std::string
Stored(const std::string& name, const Shape& shape, int type, const std::string& data)
{
    return Field(5, Fields(1, shape) + Field(2, type) + Field(8, name) + data);
}

inline std::string
Weights(const std::string& name, const Shape& shape, const std::vector<float>& values)
{
    return Stored(name, shape, FLOAT, Field(9, Floats(values)));
}

inline std::string
List(const std::string& name, const Shape& values)
{
    return Stored(name, {static_cast<int64_t>(values.size())}, INT64, Fields(7, values));
}

/// A size of 0 stands for a free one. Those are named by `freeSizes` in order, or else N.
inline std::string
Input(const Shape& shape, const std::string& name = "x", int type = FLOAT, Names freeSizes = {})
{
    freeSizes.resize(shape.size(), "N");
    auto freeSize = freeSizes.begin();
    std::string axes;
    for (const int64_t size : shape)
    {
        axes += Field(1, size == 0 ? Field(2, *freeSize++) : Field(1, size));
    }
    return Field(11, Field(1, name) + Field(2, Field(1, Field(1, type) + Field(2, axes))));
}

inline std::string
Output(const std::string& name = "y", int type = FLOAT)
{
    return Field(12, Field(1, name) + Field(2, Field(1, Field(1, type))));
}

inline std::string
File(const std::string& graph, int opset = 13)
{
    return Field(1, 7) + Field(7, graph) + Field(8, Field(2, opset));
}

} // namespace ns3::codededge::writer
