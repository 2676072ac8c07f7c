// SPDX-License-Identifier: GPL-2.0-only

// The softmax and normalization operators.

#include "ns3/coded-edge-operator.h"
#include "ns3/coded-edge-text.h"

#include <cmath>
#include <cstddef>
#include <cstdint>

namespace ns3::codededge::graph
{

namespace
{

Value
LogSoftmax(const Value& x, size_t axis)
{
    return MapAlongAxis(x, axis, x.shape[axis], [](const Line& from, Line& to) {
        const double peak = GetMax(from);
        double sum = 0;
        for (const double entry : from)
        {
            sum += std::exp(entry - peak);
        }
        const double logarithm = std::log(sum);
        for (size_t i = 0; i < to.size(); ++i)
        {
            to[i] = from[i] - peak - logarithm;
        }
    });
}

/// Before version 13, the softmaxes ran over all axes from the given one on.
template <Value (*FUNCTION)(const Value&, size_t)>
Value
OverSoftmaxAxes(Call& call)
{
    if (call.opset >= 13)
    {
        return FUNCTION(call[0], call.GetAxis(-1));
    }
    const size_t axis = call.GetAxis(1);
    Shape lines = SliceShape(call[0].shape, 0, axis);
    lines.push_back(static_cast<int64_t>(CountEntries(call[0].shape, axis)));
    return Reshape(FUNCTION(Reshape(call[0], lines), axis), call[0].shape);
}

/// An input with a value for each channel of input 0.
Value
GetPerChannel(const Call& call, size_t input)
{
    const Shape& shape = call[0].shape;
    Require(CountEntries(call[input].shape) == CountEntries(shape, 1, 2),
            "input {} needs a value for each channel",
            input + 1);
    return AlignWith(call[input], shape.size() > 1 ? 1 : 0, shape.size());
}

Value
GetDeviation(const Call& call, const Value& variance)
{
    return Map(variance, [epsilon = call.GetReal("epsilon", 1e-5)](double v) {
        return std::sqrt(v + epsilon);
    });
}

Value
BatchNormalization(Call& call)
{
    Require(!call.GetFlag("training_mode") && call.operation.outputs.size() == 1,
            "is in training mode; export the model for inference");
    return (call[0] - GetPerChannel(call, 3)) / GetDeviation(call, GetPerChannel(call, 4)) *
               GetPerChannel(call, 1) +
           GetPerChannel(call, 2);
}

/// Scales x to a mean square of 1 over the axes from the first on, about its mean or about 0.
Value
Standardize(Call& call, Value x, size_t first, bool isCentered = true)
{
    const Shape axes = ListAxes(first, x.shape.size());
    if (isCentered)
    {
        call.laterOutputs.push_back(Reduce(x, axes, GetMean));
        x = x - call.laterOutputs.back();
    }
    const Value deviation = GetDeviation(call, Reduce(x * x, axes, GetMean));
    call.laterOutputs.push_back(Map(deviation, [](double d) { return 1 / d; }));
    return x / deviation;
}

Value
LayerNormalization(Call& call)
{
    const Value scaled = Standardize(call, call[0], call.GetAxis(-1)) * call[1];
    return call.Has(2) ? scaled + call[2] : scaled;
}

Value
InstanceNormalization(Call& call)
{
    return Standardize(call, call[0], 2) * GetPerChannel(call, 1) + GetPerChannel(call, 2);
}

Value
GroupNormalization(Call& call)
{
    const Shape& shape = call[0].shape;
    const int64_t groups = call.GetInteger("num_groups", 0);
    Require(shape.size() > 1 && groups > 0, "its groups do not fit its input");
    const Value standard = Standardize(
        call,
        Reshape(call[0], {shape[0], groups, static_cast<int64_t>(CountEntries(shape, 1)) / groups}),
        2);
    // Before version 21, scale and bias were by group.
    return call.opset < 21
               ? Reshape(standard * AlignWith(call[1], 1, 3) + AlignWith(call[2], 1, 3), shape)
               : Reshape(standard, shape) * GetPerChannel(call, 1) + GetPerChannel(call, 2);
}

Value
LpNormalization(Call& call)
{
    const int64_t order = call.GetInteger("p", 2);
    Require(order == 1 || order == 2, "p must be 1 or 2");
    return Normalize(call[0], call.GetAxis(-1), order == 1 ? GetL1Norm : GetL2Norm);
}

} // namespace

Value
Normalize(const Value& x, size_t axis, double (*norm)(const Line&))
{
    return Map(x, Reduce(x, {static_cast<int64_t>(axis)}, norm), [](double entry, double size) {
        return size == 0 ? entry : entry / size;
    });
}

Value
Softmax(const Value& x, size_t axis)
{
    return Map(LogSoftmax(x, axis), [](double entry) { return std::exp(entry); });
}

Operators
GetNormalizingOperators()
{
    return {
        {"Softmax", {OverSoftmaxAxes<Softmax>, "axis"}},
        {"LogSoftmax", {OverSoftmaxAxes<LogSoftmax>, "axis"}},
        {"LayerNormalization", {LayerNormalization, "axis epsilon stash_type"}},
        {"RMSNormalization",
         {[](Call& c) { return Standardize(c, c[0], c.GetAxis(-1), false) * c[1]; },
          "axis epsilon stash_type"}},
        {"InstanceNormalization", {InstanceNormalization, "epsilon"}},
        {"GroupNormalization", {GroupNormalization, "epsilon num_groups stash_type"}},
        {"LpNormalization", {LpNormalization, "axis p"}},
        {"BatchNormalization",
         {BatchNormalization, "epsilon momentum spatial is_test training_mode"}},
    };
}

} // namespace ns3::codededge::graph
