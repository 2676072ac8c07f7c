// SPDX-License-Identifier: GPL-2.0-only

// The operators that create, move or select values.

#include "ns3/coded-edge-operator.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <set>
#include <vector>

namespace ns3::codededge::graph
{

namespace
{

/// A bound of a range, which counts from the end if it is negative.
int64_t
ClampIndex(int64_t index, int64_t count, int64_t min, int64_t max)
{
    return std::min(std::max(index < 0 ? index + count : index, min), max);
}

/// An input that is a shape.
Shape
ReadShape(const Call& call, size_t input)
{
    call.Read(input);
    return call.GetIntegers("shape", {}, input);
}

Value
Constant(Call& call)
{
    Require(call.operation.attributes.size() == 1, "needs exactly one value");
    return call.program.AddConstant(call.operation.attributes.begin()->second.numbers);
}

Value
ConstantOfShape(Call& call)
{
    const Value value =
        call.Has("value") ? call.GetAttribute("value") : call.MakeConstant({{}, {0}, FLOAT32});
    return Expand(Reshape(value, {}), ReadShape(call, 0));
}

Value
GetShape(Call& call)
{
    const Shape& shape = call[0].shape;
    const auto rank = static_cast<int64_t>(shape.size());
    const Shape part = SliceShape(shape,
                                  ClampIndex(call.GetInteger("start", 0), rank, 0, rank),
                                  ClampIndex(call.GetInteger("end", rank), rank, 0, rank));
    return call.MakeConstant(
        {{static_cast<int64_t>(part.size())}, {part.begin(), part.end()}, INT64});
}

Value
Flatten(Call& call)
{
    const Shape& shape = call[0].shape;
    const int64_t given = call.GetInteger("axis", 1);
    const size_t axis = ResolveIndex(given, shape.size() + (given < 0 ? 0 : 1));
    return Reshape(call[0],
                   {static_cast<int64_t>(CountEntries(shape, 0, axis)),
                    static_cast<int64_t>(CountEntries(shape, axis))});
}

Value
ApplyReshape(Call& call)
{
    const Value& x = call[0];
    Shape shape = ReadShape(call, 1);
    for (size_t axis = 0; axis < std::min(shape.size(), x.shape.size()); ++axis)
    {
        if (shape[axis] == 0 && !call.GetFlag("allowzero"))
        {
            shape[axis] = x.shape[axis];
        }
    }
    if (const auto free = std::ranges::find(shape, -1); free != shape.end())
    {
        *free =
            static_cast<int64_t>(static_cast<double>(CountEntries(x.shape)) / BoundEntries(shape));
    }
    return Reshape(x, shape);
}

Value
Squeeze(Call& call)
{
    const Shape& old = call[0].shape;
    std::set<size_t> axes;
    for (const int64_t axis : call.GetIntegers("axes", {}, 1))
    {
        axes.insert(ResolveIndex(axis, old.size()));
    }
    Shape shape;
    for (size_t axis = 0; axis < old.size(); ++axis)
    {
        if (axes.empty() ? old[axis] != 1 : !axes.contains(axis))
        {
            shape.push_back(old[axis]);
        }
    }
    return Reshape(call[0], shape);
}

Value
Unsqueeze(Call& call)
{
    Shape shape = call[0].shape;
    const Shape given = call.GetIntegers("axes", {}, 1);
    std::set<size_t> axes;
    for (const int64_t axis : given)
    {
        Require(axes.insert(ResolveIndex(axis, shape.size() + given.size())).second,
                "repeats an axis");
    }
    for (const size_t axis : axes)
    {
        shape.insert(shape.begin() + static_cast<ptrdiff_t>(axis), 1);
    }
    return Reshape(call[0], shape);
}

Value
ApplyTranspose(Call& call)
{
    const Shape axes = ListAxes(0, call[0].shape.size());
    return Transpose(call[0], call.GetIntegers("perm", {axes.rbegin(), axes.rend()}));
}

Value
Slice(Call& call)
{
    Value x = call[0];
    const Shape starts = call.GetIntegers("starts", {}, 1);
    const Shape ends = call.GetIntegers("ends", {}, 2);
    const Shape axes = call.GetIntegers("axes", ListAxes(0, starts.size()), 3);
    const Shape steps = call.GetIntegers("steps", Shape(starts.size(), 1), 4);
    Require(ends.size() == starts.size() && axes.size() == starts.size() &&
                steps.size() == starts.size(),
            "starts, ends, axes and steps differ in length");
    std::set<size_t> seen;
    for (size_t i = 0; i < starts.size(); ++i)
    {
        const size_t axis = ResolveIndex(axes[i], x.shape.size());
        Require(seen.insert(axis).second && steps[i] != 0, "repeats an axis, or has a step of 0");
        const int64_t size = x.shape[axis];
        const int64_t back = steps[i] < 0 ? 1 : 0;
        const int64_t start = ClampIndex(starts[i], size, 0, size - back);
        const int64_t span = ClampIndex(ends[i], size, -back, size - back) - start;
        const int64_t count = std::max<int64_t>(0, (span + steps[i] - 1 + 2 * back) / steps[i]);
        x = TakeRange(x, axis, start, count, steps[i]);
    }
    return x;
}

Value
ConcatAll(Call& call)
{
    std::vector<Value> parts;
    parts.reserve(call.inputs.size());
    for (size_t input = 0; input < call.inputs.size(); ++input)
    {
        parts.push_back(call[input]);
    }
    return Concat(parts, call.GetAxis(1));
}

Value
Pad(Call& call)
{
    Value x = call[0];
    const Shape pads = call.GetIntegers("pads", {}, 1);
    const Shape axes = call.GetIntegers("axes", ListAxes(0, x.shape.size()), 3);
    Require(pads.size() == 2 * axes.size(), "pads does not fit the input's axes");
    const size_t mode = call.GetChoice("mode", {"constant", "edge", "wrap", "reflect"});
    for (size_t i = 0; i < axes.size(); ++i)
    {
        const size_t axis = ResolveIndex(axes[i], x.shape.size());
        const int64_t size = x.shape[axis];
        Require(mode == 0 || (size > 0 && std::min(pads[i], pads[axes.size() + i]) >= 0),
                "an empty axis or a negative pad requires mode constant");
        const auto source = [mode, size, before = pads[i]](int64_t index) {
            index -= before;
            const int64_t period = std::max<int64_t>(1, mode == 3 ? 2 * size - 2 : size);
            const int64_t turn = (index % period + period) % period;
            return mode == 0   ? (index < size ? index : -1)
                   : mode == 1 ? std::clamp<int64_t>(index, 0, size - 1)
                               : (turn < size ? turn : period - turn);
        };
        if (pads[i] != 0 || pads[axes.size() + i] != 0)
        {
            x = SelectIndices(x,
                              axis,
                              size + pads[i] + pads[axes.size() + i],
                              source,
                              call.GetReal("value", 0, 2));
        }
    }
    return x;
}

Value
ApplySplit(Call& call)
{
    const size_t axis = call.GetAxis(0);
    const int64_t size = call[0].shape[axis];
    const auto parts = static_cast<int64_t>(call.operation.outputs.size());
    Shape even(parts, (size + parts - 1) / parts);
    even.back() = size - even[0] * (parts - 1);
    int64_t start = 0;
    for (const int64_t count : call.GetIntegers("split", even, 1))
    {
        Require(count >= 0 && count <= size - start, "its parts do not fit its input");
        call.laterOutputs.push_back(TakeRange(call[0], axis, start, count));
        start += count;
    }
    Require(start == size && !call.laterOutputs.empty(), "its parts do not fit its input");
    Value first = call.laterOutputs[0];
    call.laterOutputs.erase(call.laterOutputs.begin());
    return first;
}

Value
Tile(Call& call)
{
    Value x = call[0];
    const Shape repeats = ReadShape(call, 1);
    Require(repeats.size() == x.shape.size(), "needs a number of repeats for each axis");
    for (size_t axis = 0; axis < repeats.size(); ++axis)
    {
        const int64_t size = x.shape[axis];
        x = repeats[axis] == 1 ? x
                               : SelectIndices(x, axis, size * repeats[axis], [size](int64_t i) {
                                     return i % size;
                                 });
    }
    return x;
}

Value
MakeRange(const Call& call, int64_t count, double start, double step, Type type)
{
    return MapAlongAxis(call.MakeConstant({{1}, {0}, type}), 0, count, [=](const Line&, Line& to) {
        for (size_t i = 0; i < to.size(); ++i)
        {
            to[i] = start + step * static_cast<double>(i);
        }
    });
}

Value
Range(Call& call)
{
    const double start = call.GetReal("start", 0, 0);
    const double step = call.GetReal("delta", 1, 2);
    const double length = call[0].type.Cast(call.GetReal("limit", 0, 1) - start);
    const double count = std::ceil(length / step);
    return MakeRange(call, ToInteger(std::max(count, 0.0)), start, step, call[0].type);
}

Value
Trilu(Call& call)
{
    const Shape& shape = call[0].shape;
    const Value triangle = MakeTriangle(call,
                                        shape[ResolveIndex(-2, shape.size())],
                                        shape.back(),
                                        call.GetInteger("k", 0, 1),
                                        call.GetFlag("upper", true));
    return Map(call[0], triangle, [](double x, double isKept) { return isKept != 0 ? x : 0; });
}

} // namespace

Value
MakeTriangle(const Call& call, int64_t rows, int64_t cols, int64_t diagonal, bool isUpper)
{
    return Map(
        Reshape(MakeRange(call, rows, static_cast<double>(diagonal), 1, INT64), {rows, 1}),
        MakeRange(call, cols, 0, 1, INT64),
        [isUpper](double row, double col) { return isUpper ? col >= row : col <= row; },
        BOOL);
}

Operators
GetShapeOperators()
{
    return {
        {"Constant", {Constant, "value value_float value_floats value_int value_ints"}},
        {"ConstantOfShape", {ConstantOfShape, "value"}},
        {"Identity", {[](Call& c) { return c[0]; }}},
        {"Shape", {GetShape, "start end"}},
        {"Flatten", {Flatten, "axis"}},
        {"Reshape", {ApplyReshape, "allowzero"}},
        {"Squeeze", {Squeeze, "axes"}},
        {"Unsqueeze", {Unsqueeze, "axes"}},
        {"Transpose", {ApplyTranspose, "perm"}},
        {"Slice", {Slice, "starts ends axes"}},
        {"Concat", {ConcatAll, "axis"}},
        {"Split", {ApplySplit, "axis split num_outputs"}},
        {"Expand", {[](Call& c) { return Expand(c[0], ReadShape(c, 1)); }}},
        {"Tile", {Tile}},
        {"Range", {Range}},
        {"Trilu", {Trilu, "upper"}},
        {"Size", {[](Call& c) {
             return c.MakeConstant({{}, {static_cast<double>(CountEntries(c[0].shape))}, INT64});
         }}},
        {"Pad", {Pad, "mode pads value"}},
    };
}

} // namespace ns3::codededge::graph
