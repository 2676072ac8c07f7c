// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-algebra.h"

#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <format>
#include <functional>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

namespace ns3::codededge::graph
{

namespace
{

/// An operand whose axis i becomes axis `first` + i of the result. Axis `mixed` has no counterpart.
Operand
AlignAxes(const Value& value, size_t first, size_t mixed = SIZE_MAX)
{
    Operand operand{value, {}};
    for (size_t axis = 0; axis < value.shape.size(); ++axis)
    {
        operand.axes.push_back(axis == mixed ? Operand::MIXED : first + axis);
    }
    return operand;
}

/// Calls `function` with an array that holds one entry of each input.
template <typename Function>
Value
MapEntries(const std::vector<Value>& inputs, Shape shape, Type type, const Function& function)
{
    Program& program = *inputs[0].program;
    try
    {
        for (const Value& input : inputs)
        {
            shape = Broadcast(shape, input.shape);
        }
    }
    catch (const Error&)
    {
        // An axis that only broadcasts at one size cannot be the batch axis.
        if (program.CountSamples() > 1)
        {
            throw MixesSamples();
        }
        throw;
    }
    std::vector<Operand> operands;
    operands.reserve(inputs.size());
    for (const Value& input : inputs)
    {
        operands.push_back(AlignAxes(input, shape.size() - input.shape.size()));
    }
    const auto compute = [function](std::span<const View> in, const Shape& outShape, double* out) {
        std::vector<size_t> sources[3];
        for (size_t k = 0; k < in.size(); ++k)
        {
            sources[k] =
                in[k].shape == outShape ? std::vector<size_t>() : GetSources(in[k].shape, outShape);
        }
        double entries[3] = {};
        for (size_t i = 0, count = CountEntries(outShape); i < count; ++i)
        {
            for (size_t k = 0; k < in.size(); ++k)
            {
                entries[k] = in[k].values[sources[k].empty() ? i : sources[k][i]];
            }
            out[i] = function(entries);
        }
    };
    return program.Add(shape, type, operands, 0, compute);
}

} // namespace

Value
Map(const Value& a, const std::function<double(double)>& function, std::optional<Type> type)
{
    return MapEntries({a}, {}, type.value_or(a.type), [function](const double* x) {
        return function(x[0]);
    });
}

Value
Map(const Value& a,
    const Value& b,
    const std::function<double(double, double)>& function,
    std::optional<Type> type)
{
    return MapEntries({a, b},
                      {},
                      type.value_or(Promote(a.type, b.type)),
                      [function](const double* x) { return function(x[0], x[1]); });
}

Value
Map(const Value& a,
    const Value& b,
    const Value& c,
    const std::function<double(double, double, double)>& function,
    Type type)
{
    return MapEntries({a, b, c}, {}, type, [function](const double* x) {
        return function(x[0], x[1], x[2]);
    });
}

Value
operator+(const Value& a, const Value& b)
{
    return Map(a, b, std::plus<>());
}

Value
operator-(const Value& a, const Value& b)
{
    return Map(a, b, std::minus<>());
}

Value
operator*(const Value& a, const Value& b)
{
    if (const Type type = Promote(a.type, b.type); !type.IsInteger() || type.bits != 32)
    {
        return Map(a, b, std::multiplies<>());
    }
    // The product wraps to its low 32 bits, which a double could lose.
    return Map(a, b, [](double x, double y) {
        const auto low = [](double z) { return static_cast<uint32_t>(static_cast<int64_t>(z)); };
        return static_cast<double>(low(x) * low(y));
    });
}

Value
operator/(const Value& a, const Value& b)
{
    return Map(a, b, std::divides<>());
}

Value
Scale(const Value& x, double factor)
{
    return factor == 1 ? x : Map(x, [factor](double entry) { return factor * entry; });
}

Value
Convert(const Value& x, Type type)
{
    // A float of any width represents an integer of 8 bits exactly.
    if (type != x.type && type != FLOAT64 && (type.IsInteger() || x.type.bits > 8))
    {
        return Map(x, std::identity(), type);
    }
    Value converted = x;
    converted.type = type;
    return converted;
}

Value
Expand(const Value& x, const Shape& shape)
{
    Require(std::ranges::all_of(shape, [](int64_t size) { return size >= 0; }),
            "a size is negative");
    return shape == x.shape
               ? x
               : MapEntries({x}, shape, x.type, [](const double* entry) { return *entry; });
}

Value
Reshape(const Value& x, const Shape& shape)
{
    const int64_t samples = x.batch ? x.program->CountSamples() : 1;
    CheckShape(shape, samples);
    if (CountEntries(shape) != CountEntries(x.shape))
    {
        throw Error(
            std::format("cannot reshape {} to {}", FormatShape(x.shape), FormatShape(shape)));
    }
    Value result = x;
    result.shape = shape;
    if (!x.batch)
    {
        return result;
    }
    // Reshaping moves no data, so the stride between samples must fall within one new axis.
    const auto sampleStride =
        x.batch->distance * static_cast<int64_t>(CountEntries(x.shape, x.batch->axis + 1));
    for (size_t axis = 0; axis < shape.size() && CountEntries(shape) > 0; ++axis)
    {
        const auto inner = static_cast<int64_t>(CountEntries(shape, axis + 1));
        if (sampleStride % inner == 0 && shape[axis] % (sampleStride / inner * samples) == 0)
        {
            result.batch = {axis, sampleStride / inner};
            return result;
        }
    }
    throw MixesSamples();
}

Value
Transpose(const Value& x, const Shape& order)
{
    const Shape all = ListAxes(0, x.shape.size());
    Require(std::is_permutation(order.begin(), order.end(), all.begin(), all.end()),
            "perm must name each axis once");
    Shape shape;
    Shape moved;
    Operand operand{x, std::vector<size_t>(order.size())};
    for (const int64_t axis : order)
    {
        operand.axes[axis] = shape.size();
        shape.push_back(x.shape[axis]);
        if (x.shape[axis] != 1)
        {
            moved.push_back(axis);
        }
    }
    if (std::ranges::is_sorted(moved))
    {
        return Reshape(x, shape);
    }
    const auto compute = [order](std::span<const View> in, const Shape& outShape, double* out) {
        const Shape old = GetStrides(in[0].shape);
        Shape strides;
        for (const int64_t axis : order)
        {
            strides.push_back(old[axis]);
        }
        for (const size_t offset : GetOffsets(outShape, strides))
        {
            *out++ = in[0].values[offset];
        }
    };
    return x.program->Add(shape, x.type, {operand}, 0, compute);
}

Value
Concat(const std::vector<Value>& parts, size_t axis)
{
    Shape shape = parts[0].shape;
    shape[axis] = 0;
    Type type = parts[0].type;
    std::vector<Operand> operands;
    for (const Value& part : parts)
    {
        const Shape& next = part.shape;
        Require(next.size() == shape.size() &&
                    SliceShape(next, 0, axis) == SliceShape(shape, 0, axis) &&
                    SliceShape(next, axis + 1) == SliceShape(shape, axis + 1),
                "the shapes of its inputs do not match");
        shape[axis] += next[axis];
        type = Promote(type, part.type);
        operands.push_back(AlignAxes(part, 0, axis));
    }
    const auto compute = [axis](std::span<const View> in, const Shape& outShape, double* out) {
        const size_t resultLength = CountEntries(outShape, axis);
        for (const View& part : in)
        {
            const size_t length = CountEntries(part.shape, axis);
            for (size_t outer = 0, count = CountEntries(outShape, 0, axis); outer < count; ++outer)
            {
                std::copy_n(part.values.data() + outer * length,
                            length,
                            out + outer * resultLength);
            }
            out += length;
        }
    };
    return parts.size() == 1 ? parts[0] : parts[0].program->Add(shape, type, operands, 0, compute);
}

Value
AlignWith(const Value& list, size_t axis, size_t rank)
{
    Shape shape(rank, 1);
    shape[ResolveIndex(static_cast<int64_t>(axis), rank)] =
        static_cast<int64_t>(CountEntries(list.shape));
    return Reshape(list, shape);
}

Value
MapAlongAxis(const Value& x,
             size_t axis,
             int64_t size,
             const std::function<void(const Line& from, Line& to)>& function,
             double cost,
             std::optional<Type> type)
{
    Shape shape = x.shape;
    shape[axis] = size;
    const auto compute = [axis,
                          function](std::span<const View> in, const Shape& outShape, double* out) {
        Line from(in[0].shape[axis]);
        Line to(outShape[axis]);
        const size_t inner = CountEntries(outShape, axis + 1);
        for (size_t outer = 0, count = CountEntries(outShape, 0, axis); outer < count; ++outer)
        {
            for (size_t start = 0; start < inner; ++start)
            {
                for (size_t i = 0; i < from.size(); ++i)
                {
                    from[i] = in[0].values[(outer * from.size() + i) * inner + start];
                }
                function(from, to);
                for (size_t i = 0; i < to.size(); ++i)
                {
                    out[(outer * to.size() + i) * inner + start] = to[i];
                }
            }
        }
    };
    return x.program->Add(shape, type.value_or(x.type), {AlignAxes(x, 0, axis)}, cost, compute);
}

Value
SelectIndices(const Value& x,
              size_t axis,
              int64_t size,
              const std::function<int64_t(int64_t)>& source,
              double fillValue)
{
    return MapAlongAxis(x, axis, size, [source, fillValue](const Line& from, Line& to) {
        for (size_t i = 0; i < to.size(); ++i)
        {
            const int64_t index = source(static_cast<int64_t>(i));
            to[i] = index < 0 ? fillValue : from[index];
        }
    });
}

Value
TakeRange(const Value& x, size_t axis, int64_t start, int64_t count, int64_t step)
{
    return start == 0 && count == x.shape[axis] && step == 1
               ? x
               : SelectIndices(x, axis, count, [start, step](int64_t i) {
                     return start + i * step;
                 });
}

Value
LookUp(const Value& table, size_t axis, const Value& indices)
{
    Shape shape = table.shape;
    shape.insert(shape.erase(shape.begin() + static_cast<ptrdiff_t>(axis)),
                 indices.shape.begin(),
                 indices.shape.end());
    Operand rows = AlignAxes(table, 0, axis);
    for (size_t later = axis + 1; later < rows.axes.size(); ++later)
    {
        rows.axes[later] = later + indices.shape.size() - 1;
    }
    const auto compute = [axis](std::span<const View> in, const Shape&, double* out) {
        const Shape chosen = ToIntegers(in[1].values);
        const size_t size = in[0].shape[axis];
        const size_t inner = CountEntries(in[0].shape, axis + 1);
        for (size_t outer = 0, count = CountEntries(in[0].shape, 0, axis); outer < count; ++outer)
        {
            for (const int64_t index : chosen)
            {
                const size_t row = outer * size + ResolveIndex(index, size, "index");
                out = std::copy_n(in[0].values.data() + row * inner, inner, out);
            }
        }
    };
    Value result =
        table.program->Add(shape, table.type, {rows, AlignAxes(indices, axis)}, 0, compute);
    if (indices.isPrivate)
    {
        table.program->RecordLookUp(result, table, axis, indices);
        return result;
    }
    for (const int64_t index : ToIntegers(table.program->Read(indices)))
    {
        ResolveIndex(index, table.shape[axis], "index");
    }
    return result;
}

Value
Reduce(const Value& x,
       const Shape& axes,
       const std::function<double(const Line&)>& function,
       std::optional<Type> type)
{
    Shape shape = x.shape;
    std::vector<bool> isReduced(shape.size());
    for (const int64_t axis : axes)
    {
        isReduced[ResolveIndex(axis, shape.size())] = true;
        shape[ResolveIndex(axis, shape.size())] = 1;
    }
    Shape order = ListAxes(0, shape.size());
    const size_t kept = std::stable_partition(order.begin(),
                                              order.end(),
                                              [&](int64_t axis) { return !isReduced[axis]; }) -
                        order.begin();
    const Value sorted = Transpose(x, order);
    Shape lines = SliceShape(sorted.shape, 0, kept);
    lines.push_back(static_cast<int64_t>(CountEntries(sorted.shape, kept)));
    const auto reduceLine = [function](const Line& from, Line& to) { to[0] = function(from); };
    return Reshape(MapAlongAxis(Reshape(sorted, lines), kept, 1, reduceLine, 0, type), shape);
}

Shape
ListAxes(size_t first, size_t last)
{
    Shape axes(last - std::min(first, last));
    std::ranges::iota(axes, first);
    return axes;
}

} // namespace ns3::codededge::graph
