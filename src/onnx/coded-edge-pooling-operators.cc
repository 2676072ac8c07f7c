// SPDX-License-Identifier: GPL-2.0-only

// The pooling and reduction operators.

#include "ns3/coded-edge-operator.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <string>
#include <vector>

namespace ns3::codededge::graph
{

namespace
{

/// Sets `covered` to the entries of the window at `position`. Padding is omitted, or is zero.
void
GatherWindow(const Window& window,
             int64_t position,
             const Line& line,
             bool countsPadding,
             Line& covered)
{
    covered.clear();
    for (int64_t tap = 0; tap < window.kernel; ++tap)
    {
        const int64_t at = position * window.stride - window.before + tap * window.dilation;
        if (at >= 0 && at < window.size)
        {
            covered.push_back(line[at]);
        }
        else if (countsPadding && at < window.size + window.after)
        {
            covered.push_back(0);
        }
    }
    Require(!covered.empty(), "a position of its kernel covers only padding");
}

/// Pools one axis at a time, since both the maximum and the mean are separable.
template <double (*REDUCE)(const Line&)>
Value
Pool(Call& call)
{
    const bool countsPadding = call.GetFlag("count_include_pad");
    Value x = call[0];
    size_t axis = 2;
    for (const Window& window : ReadWindows(call, x.shape, call.GetIntegers("kernel_shape")))
    {
        const auto slide = [window, countsPadding](const Line& from, Line& to) {
            Line covered;
            for (int64_t position = 0; position < window.positions; ++position)
            {
                GatherWindow(window, position, from, countsPadding, covered);
                to[position] = REDUCE(covered);
            }
        };
        x = MapAlongAxis(x, axis++, window.positions, slide, static_cast<double>(window.kernel));
        Line trial(window.positions); // so that a window on the padding is rejected now
        slide(Line(window.size), trial);
    }
    return x;
}

template <double (*REDUCE)(const Line&)>
Value
GlobalPool(Call& call)
{
    return Reduce(call[0], ListAxes(2, call[0].shape.size()), REDUCE);
}

/// Removes the reduced axes, unless the attribute keepdims is set.
Value
DropAxes(const Call& call, const Value& x, const Shape& axes)
{
    Shape shape = x.shape;
    for (const int64_t axis : axes)
    {
        shape[ResolveIndex(axis, shape.size())] = -1;
    }
    std::erase(shape, -1);
    return call.GetFlag("keepdims", true) ? x : Reshape(x, shape);
}

template <double (*REDUCE)(const Line&)>
Value
Reduction(Call& call)
{
    Shape axes = call.GetIntegers("axes", {}, 1);
    if (axes.empty() && !call.GetFlag("noop_with_empty_axes"))
    {
        axes = ListAxes(0, call[0].shape.size());
    }
    const bool countsBooleans = call[0].type == BOOL && REDUCE == GetSum;
    return DropAxes(call,
                    Reduce(call[0], axes, REDUCE, countsBooleans ? INT64 : call[0].type),
                    axes);
}

template <int SIGN>
Value
FindExtreme(Call& call)
{
    const size_t axis = call.GetAxis(0);
    const Value x = Scale(Convert(call[0], FLOAT64), SIGN);
    return DropAxes(call,
                    ArgMax(x, axis, call.GetFlag("select_last_index")),
                    {static_cast<int64_t>(axis)});
}

Value
CumSum(Call& call)
{
    const size_t axis = ResolveIndex(call.GetInteger("axis", 0, 1), call[0].shape.size());
    const bool excludes = call.GetFlag("exclusive");
    const bool reverses = call.GetFlag("reverse");
    const Value x = call[0].type == BOOL ? Convert(call[0], INT64) : call[0];
    return MapAlongAxis(x, axis, x.shape[axis], [=](const Line& from, Line& to) {
        double sum = 0;
        for (size_t step = 0; step < to.size(); ++step)
        {
            const size_t i = reverses ? to.size() - 1 - step : step;
            to[i] = excludes ? sum : sum + from[i];
            sum += from[i];
        }
    });
}

double
GetMin(const Line& line)
{
    return line.empty() ? HUGE_VAL : *std::ranges::min_element(line);
}

double
GetProduct(const Line& line)
{
    return std::accumulate(line.begin(), line.end(), 1.0, std::multiplies<>());
}

double
GetSumOfSquares(const Line& line)
{
    return std::inner_product(line.begin(), line.end(), line.begin(), 0.0);
}

double
GetLogSumExp(const Line& line)
{
    const double peak = GetMax(line);
    const auto add = [peak](double sum, double x) { return sum + std::exp(x - peak); };
    return std::isinf(peak) ? peak
                            : peak + std::log(std::accumulate(line.begin(), line.end(), 0.0, add));
}

} // namespace

double
GetL1Norm(const Line& line)
{
    return std::accumulate(line.begin(), line.end(), 0.0, [](double sum, double x) {
        return sum + std::abs(x);
    });
}

double
GetL2Norm(const Line& line)
{
    return std::sqrt(GetSumOfSquares(line));
}

double
GetSum(const Line& line)
{
    return std::accumulate(line.begin(), line.end(), 0.0);
}

double
GetMean(const Line& line)
{
    return GetSum(line) / static_cast<double>(line.size());
}

double
GetMax(const Line& line)
{
    return line.empty() ? -HUGE_VAL : *std::ranges::max_element(line);
}

Value
ArgMax(const Value& x, size_t axis, bool takesLast)
{
    Require(x.shape[axis] > 0, "its axis is empty");
    const auto find = [takesLast](const Line& line) {
        return static_cast<double>(takesLast ? line.rend() -
                                                   std::max_element(line.rbegin(), line.rend()) - 1
                                             : std::ranges::max_element(line) - line.begin());
    };
    return Reduce(x, {static_cast<int64_t>(axis)}, find, INT64);
}

Operators
GetPoolingOperators()
{
    const std::string sliding = "kernel_shape strides dilations pads auto_pad ceil_mode";
    const std::string reducing = "axes keepdims noop_with_empty_axes";
    return {
        {"MaxPool", {Pool<GetMax>, sliding + " storage_order"}},
        {"AveragePool", {Pool<GetMean>, sliding + " count_include_pad"}},
        {"GlobalMaxPool", {GlobalPool<GetMax>}},
        {"GlobalAveragePool", {GlobalPool<GetMean>}},
        {"ReduceMax", {Reduction<GetMax>, reducing}},
        {"ReduceMean", {Reduction<GetMean>, reducing}},
        {"ReduceMin", {Reduction<GetMin>, reducing}},
        {"ReduceSum", {Reduction<GetSum>, reducing}},
        {"ReduceProd", {Reduction<GetProduct>, reducing}},
        {"ReduceL1", {Reduction<GetL1Norm>, reducing}},
        {"ReduceL2", {Reduction<GetL2Norm>, reducing}},
        {"ReduceSumSquare", {Reduction<GetSumOfSquares>, reducing}},
        {"ReduceLogSum", {Reduction<[](const Line& x) { return std::log(GetSum(x)); }>, reducing}},
        {"ReduceLogSumExp", {Reduction<GetLogSumExp>, reducing}},
        {"CumSum", {CumSum, "exclusive reverse"}},
        {"ArgMin", {FindExtreme<-1>, "axis keepdims select_last_index"}},
        {"ArgMax", {FindExtreme<1>, "axis keepdims select_last_index"}},
    };
}

} // namespace ns3::codededge::graph
