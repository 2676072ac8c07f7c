// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-tensor.h"

#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <functional>
#include <map>
#include <numeric>
#include <ranges>
#include <span>
#include <string>
#include <vector>

namespace ns3::codededge::graph
{

Type
Type::FromOnnx(int64_t number)
{
    static const std::map<int64_t, Type> types = {{1, FLOAT32},
                                                  {2, {UNSIGNED, 8}},
                                                  {3, {SIGNED, 8}},
                                                  {4, {UNSIGNED, 16}},
                                                  {5, {SIGNED, 16}},
                                                  {6, {SIGNED, 32}},
                                                  {7, INT64},
                                                  {9, BOOL},
                                                  {10, {FLOAT, 16}},
                                                  {11, FLOAT64},
                                                  {12, {UNSIGNED, 32}},
                                                  {13, {UNSIGNED, 64}},
                                                  {16, {BFLOAT, 16}},
                                                  {21, {UNSIGNED, 4}},
                                                  {22, {SIGNED, 4}}};
    Require(types.contains(number), "ONNX data type {} is not supported", number);
    return types.at(number);
}

bool
Type::IsInteger() const
{
    return kind != FLOAT && kind != BFLOAT;
}

double
Type::GetMin() const
{
    return kind == SIGNED ? -std::ldexp(1, bits - 1) : 0;
}

double
Type::GetMax() const
{
    return kind == BOOLEAN ? 1 : GetMin() + std::ldexp(1, bits) - 1;
}

double
Type::Cast(double value) const
{
    if (!IsInteger() && bits == 16) // clang has no std::float16_t or std::bfloat16_t
    {
        return kind == FLOAT ? double{static_cast<_Float16>(value)}
                             : double{static_cast<__bf16>(value)};
    }
    if (!IsInteger())
    {
        return bits == 32 ? static_cast<float>(value) : value;
    }
    if (kind == BOOLEAN)
    {
        return value != 0 ? 1 : 0;
    }
    if (*this == INT64 && std::abs(value) == 0x1p63) // exporters' bound of an open-ended slice
    {
        return value;
    }
    Require(std::abs(value) < 0x1p53 && (bits < 64 || kind == SIGNED || value > -1),
            "an integer is divided by zero, or is 2^53 or more, where a double loses digits");
    const uint64_t high = static_cast<uint64_t>(static_cast<int64_t>(value)) << (64 - bits);
    return kind == SIGNED ? static_cast<double>(static_cast<int64_t>(high) >> (64 - bits))
                          : static_cast<double>(high >> (64 - bits));
}

Type
Promote(Type left, Type right)
{
    const bool isRightWider = !right.IsInteger() || right.bits > left.bits || left == BOOL;
    return left.IsInteger() && isRightWider ? right : left;
}

std::string
FormatShape(const Shape& shape)
{
    std::vector<std::string> sizes;
    for (const int64_t size : shape)
    {
        sizes.push_back(std::to_string(size));
    }
    return shape.empty() ? "scalar" : JoinStrings(sizes, " x ");
}

double
BoundEntries(const Shape& shape)
{
    // An empty axis counts as one, so that the other axes are bounded as well.
    return std::accumulate(shape.begin(), shape.end(), 1.0, [](double product, int64_t size) {
        return product * std::max(static_cast<double>(size), 1.0);
    });
}

void
CheckShape(const Shape& shape, int64_t samples)
{
    constexpr size_t MAX_RANK = 16;
    Require(shape.size() <= MAX_RANK, "a tensor has more axes than the limit of {}", MAX_RANK);
    if (std::ranges::any_of(shape, [](int64_t size) { return size < 0; }))
    {
        throw Error(std::format("a tensor of {} has a negative size", FormatShape(shape)));
    }
    if (BoundEntries(shape) / static_cast<double>(samples) > limits::MATRIX_ENTRIES)
    {
        throw Error(std::format("a tensor of {} has more entries than the limit of {}",
                                FormatShape(shape),
                                limits::MATRIX_ENTRIES));
    }
}

Shape
SliceShape(const Shape& shape, size_t first, size_t last)
{
    last = std::min(last, shape.size());
    return {shape.data() + std::min(first, last), shape.data() + last};
}

size_t
CountEntries(const Shape& shape, size_t first, size_t last)
{
    const Shape part = SliceShape(shape, first, last);
    return std::accumulate(part.begin(), part.end(), size_t{1}, std::multiplies());
}

Shape
GetStrides(const Shape& shape)
{
    Shape strides(shape.size());
    std::exclusive_scan(shape.rbegin(),
                        shape.rend(),
                        strides.rbegin(),
                        int64_t{1},
                        std::multiplies<>());
    return strides;
}

std::vector<size_t>
GetOffsets(const Shape& shape, const Shape& strides)
{
    int64_t start = 0;
    std::vector<size_t> offsets(CountEntries(shape));
    if (shape.empty())
    {
        return offsets;
    }
    Shape index(shape.size());
    const int64_t rowLength = shape.back();
    const int64_t lastStride = strides[shape.size() - 1];
    for (auto row = offsets.begin(); row != offsets.end(); row += rowLength)
    {
        for (int64_t col = 0; col < rowLength; ++col)
        {
            row[col] = start + col * lastStride;
        }
        for (size_t axis = shape.size() - 1; axis-- > 0;)
        {
            start += strides[axis];
            if (++index[axis] < shape[axis])
            {
                break;
            }
            start -= strides[axis] * shape[axis];
            index[axis] = 0;
        }
    }
    return offsets;
}

Shape
Broadcast(const Shape& left, const Shape& right)
{
    Shape result = left.size() < right.size() ? right : left;
    const Shape& other = left.size() < right.size() ? left : right;
    for (size_t axis = 0; axis < other.size(); ++axis)
    {
        int64_t& size = result[result.size() - other.size() + axis];
        if (size != 1 && other[axis] != 1 && other[axis] != size)
        {
            throw Error(std::format("shapes {} and {} do not match",
                                    FormatShape(left),
                                    FormatShape(right)));
        }
        size = size == 1 ? other[axis] : size;
    }
    return result;
}

std::vector<size_t>
GetSources(const Shape& operand, const Shape& result)
{
    Shape strides = GetStrides(operand);
    for (size_t axis = 0; axis < operand.size(); ++axis)
    {
        strides[axis] = operand[axis] == 1 ? 0 : strides[axis];
    }
    strides.insert(strides.begin(), result.size() - operand.size(), 0);
    return GetOffsets(result, strides);
}

size_t
ResolveIndex(int64_t index, size_t count, const char* noun)
{
    const auto end = static_cast<int64_t>(count);
    Require(index >= -end && index < end,
            "{} {} is out of range for a size of {}",
            noun,
            index,
            count);
    return index < 0 ? index + end : index;
}

int64_t
ToInteger(double value)
{
    Require(value == std::trunc(value), "{} is not an integer", value);
    return static_cast<int64_t>(std::clamp(value, -0x1p31, 0x1p31));
}

Shape
ToIntegers(std::span<const double> values)
{
    return {std::from_range, std::views::transform(values, ToInteger)};
}

} // namespace ns3::codededge::graph
