// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-program.h"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

// The primitive steps of which all operators are composed. Each tracks the batch axis, so that no
// operator has to. All throw Error for incompatible shapes.

namespace ns3::codededge::graph
{

/// @name Elementwise, with NumPy's broadcasting. By default the type is promoted.
/// @{
Value Map(const Value& a,
          const std::function<double(double)>& function,
          std::optional<Type> type = {});
Value Map(const Value& a,
          const Value& b,
          const std::function<double(double, double)>& function,
          std::optional<Type> type = {});
Value Map(const Value& a,
          const Value& b,
          const Value& c,
          const std::function<double(double, double, double)>& function,
          Type type);
Value operator+(const Value& a, const Value& b);
Value operator-(const Value& a, const Value& b);
Value operator*(const Value& a, const Value& b);
Value operator/(const Value& a, const Value& b);
Value Scale(const Value& x, double factor);
Value Convert(const Value& x, Type type);
Value Expand(const Value& x, const Shape& shape);
/// @}

Value Reshape(const Value& x, const Shape& shape);
/// Axis i of the result is axis order[i] of x.
Value Transpose(const Value& x, const Shape& order);
Value Concat(const std::vector<Value>& parts, size_t axis);
/// Reshapes a vector so that it lies along `axis` of a tensor with `rank` axes.
Value AlignWith(const Value& list, size_t axis, size_t rank);

using Line = std::vector<double>;

/// Maps each line along `axis` to one of `size` entries. `cost` is the work for each of those.
Value MapAlongAxis(const Value& x,
                   size_t axis,
                   int64_t size,
                   const std::function<void(const Line& from, Line& to)>& function,
                   double cost = 0,
                   std::optional<Type> type = {});

/// Index i along `axis` is index source(i) of x, or `fillValue` if source(i) is negative.
Value SelectIndices(const Value& x,
                    size_t axis,
                    int64_t size,
                    const std::function<int64_t(int64_t)>& source,
                    double fillValue = 0);

/// The indices start, start + step, ... along `axis`; `count` in all. They must be in range.
Value TakeRange(const Value& x, size_t axis, int64_t start, int64_t count, int64_t step = 1);

/// ONNX's Gather: the axes of `indices` replace `axis` of `table`.
Value LookUp(const Value& table, size_t axis, const Value& indices);

/// Reduces `axes` to size 1 with `function`.
Value Reduce(const Value& x,
             const Shape& axes,
             const std::function<double(const Line&)>& function,
             std::optional<Type> type = {});

/**
 * A sum of products, with a letter for each axis as in NumPy's einsum: "ik", "kj" and "ij" give a
 * product of matrices. Axes of size 1 broadcast.
 */
Value Contract(const Value& a,
               const std::string& ofA,
               const Value& b,
               const std::string& ofB,
               const std::string& ofResult);

/// NumPy's matmul.
Value MatMul(const Value& a, const Value& b);

/// The integers in [first, last).
Shape ListAxes(size_t first, size_t last);

} // namespace ns3::codededge::graph
