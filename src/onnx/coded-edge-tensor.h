// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace ns3::codededge::graph
{

using Shape = std::vector<int64_t>;

/// The element type of a tensor. Entries of every type are stored as doubles.
struct Type
{
    enum Kind
    {
        BOOLEAN,
        UNSIGNED,
        SIGNED,
        FLOAT,
        BFLOAT
    };

    Kind kind = FLOAT;
    int bits = 64;

    /// @throws Error for strings, complex numbers, and floats of 8 bits or fewer
    static Type FromOnnx(int64_t number);

    bool operator==(const Type&) const = default;
    bool IsInteger() const;
    double GetMin() const; ///< of an integer type
    double GetMax() const; ///< of an integer type

    /// Rounds to the nearest float, or truncates and keeps the low bits of an integer.
    /// @throws Error if the low bits are unknown, because `value` is not finite or exceeds 2^53
    double Cast(double value) const;
};

constexpr Type FLOAT64;
constexpr Type FLOAT32{.bits = 32};
constexpr Type BOOL{.kind = Type::BOOLEAN, .bits = 8};
constexpr Type INT64{.kind = Type::SIGNED};

/// The result type of arithmetic on mixed types: a float, or else the wider integer.
Type Promote(Type left, Type right);

/// An array with any number of axes, the last of which varies fastest.
struct Tensor
{
    Shape shape;
    std::vector<double> values;
    Type type{};
};

/// "1 x 28 x 28". Require evaluates its arguments, so a check on a hot path uses `if` and `throw`.
std::string FormatShape(const Shape& shape);

/// An upper bound on the number of entries, as a double so that it cannot overflow.
double BoundEntries(const Shape& shape);

/// @throws Error if a size is negative, or the entries per sample exceed the limit
void CheckShape(const Shape& shape, int64_t samples = 1);

/// The sizes of the axes in [first, last).
Shape SliceShape(const Shape& shape, size_t first, size_t last = SIZE_MAX);

/// The product of those sizes. The shape must have passed CheckShape.
size_t CountEntries(const Shape& shape, size_t first = 0, size_t last = SIZE_MAX);

/// The row-major stride of each axis.
Shape GetStrides(const Shape& shape);

/// For each entry of `shape` in row-major order, the dot product of its indices and `strides`.
std::vector<size_t> GetOffsets(const Shape& shape, const Shape& strides);

/// The shape of an elementwise result, by NumPy's rule. @throws Error if there is none
Shape Broadcast(const Shape& left, const Shape& right);

/// For each entry of a broadcast result, the index of its source in the operand.
std::vector<size_t> GetSources(const Shape& operand, const Shape& result);

/// An index from 0; a negative one counts from the end. @throws Error if it is out of range
size_t ResolveIndex(int64_t index, size_t count, const char* noun = "axis");

/// @throws Error unless `value` is an integer. One too large for any size is clamped.
int64_t ToInteger(double value);
Shape ToIntegers(std::span<const double> values);

} // namespace ns3::codededge::graph
