// SPDX-License-Identifier: GPL-2.0-only

// The operators whose products the nodes compute, and what the user adds to those.

#include "ns3/coded-edge-operator.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge::graph
{

namespace
{

Value
AddBias(const Value& product, const Value& bias)
{
    Value sum = product + bias;
    Require(sum.shape == product.shape, "its bias does not fit its product");
    return sum;
}

Value
Gemm(Call& call)
{
    Require(call[0].shape.size() == 2 && call[1].shape.size() == 2, "takes two matrices");
    const Value product = Scale(Contract(call[0],
                                         call.GetFlag("transA") ? "ki" : "ik",
                                         call[1],
                                         call.GetFlag("transB") ? "jk" : "kj",
                                         "ij"),
                                call.GetReal("alpha", 1));
    return call.Has(2) ? AddBias(product, Scale(call[2], call.GetReal("beta", 1))) : product;
}

Value
SwapFirstAxes(const Value& x)
{
    Shape order = ListAxes(0, x.shape.size());
    std::swap(order[0], order[1]);
    return Transpose(x, order);
}

/// Adds an input with a value for each channel, if it is there.
Value
AddChannelBias(const Call& call, const Value& product, size_t input)
{
    return call.Has(input) ? AddBias(product, AlignWith(call[input], 1, product.shape.size()))
                           : product;
}

/// The axes of its weights are the input channel, and then the filter within the group.
Value
ConvTranspose(Call& call)
{
    const Shape& w = call[1].shape;
    const int64_t groups = call.GetInteger("group", 1);
    Require(w.size() > 2 && groups > 0, "its weights or groups do not fit");
    const Value grouped =
        Reshape(call[1], {groups, w[0] / groups, w[1], static_cast<int64_t>(CountEntries(w, 2))});
    Shape byFilter = w;
    byFilter[0] = groups * w[1];
    byFilter[1] = w[0] / groups;
    const Value weights = Reshape(Transpose(grouped, {0, 2, 1, 3}), byFilter);
    return AddChannelBias(call, Convolve(call, call[0], weights, true), 2);
}

/// Keras exports attention and dense layers on sequences as Einsum.
Value
Einsum(Call& call)
{
    std::string equation = call.GetText("equation", "");
    std::erase(equation, ' ');
    const size_t arrow = equation.find("->");
    std::vector<std::string> words = SplitString(equation.substr(0, arrow), ',');
    Require(arrow != std::string::npos && words.size() == 2 && call.inputs.size() == 2,
            "only two inputs, and an equation with ->, are supported");
    words.push_back(equation.substr(arrow + 2));
    size_t ellipsisRank = 0; // axes that the dots stand for
    for (size_t i = 0; i < 3; ++i)
    {
        if (const size_t dots = words[i].find("..."); dots != std::string::npos)
        {
            const size_t count = i == 2 ? ellipsisRank : call[i].shape.size() + 3 - words[i].size();
            const std::string spare = "0123456789!#$%&*";
            Require(count <= spare.size(), "its equation does not fit its inputs");
            words[i].replace(dots, 3, spare.substr(spare.size() - count));
            ellipsisRank = std::max(ellipsisRank, count);
        }
    }
    return Contract(call[0], words[0], call[1], words[1], words[2]);
}

} // namespace

Value
Convolve(const Call& call, const Value& x, const Value& w, bool isTransposed)
{
    const Shape kernel = SliceShape(w.shape, 2);
    const std::vector<Window> windows = ReadWindows(call, x.shape, kernel, isTransposed);
    const int64_t groups = call.GetInteger("group", 1);
    Require(groups > 0 && CountEntries(w.shape) > 0 && CountEntries(x.shape) > 0 &&
                w.shape[0] % groups == 0 && w.shape[1] * groups == x.shape[1] &&
                call.GetIntegers("kernel_shape", kernel) == kernel,
            "weights of {} do not fit an input of {}",
            FormatShape(w.shape),
            FormatShape(x.shape));
    // The samples are one more axis of each channel.
    std::vector<Patches::Axis> axes{{x.shape[0], x.shape[0]}};
    axes.insert(axes.end(), windows.begin(), windows.end());
    Shape grouped = x.shape;
    grouped[1] = x.shape[0];
    grouped[0] = w.shape[1];
    grouped.insert(grouped.begin(), groups);
    const Value product = call.program.AddProduct(
        Reshape(w, {groups, w.shape[0] / groups, static_cast<int64_t>(CountEntries(w.shape, 1))}),
        Reshape(SwapFirstAxes(x), grouped),
        axes);
    Shape shape = SliceShape(product.shape, 1);
    shape[0] = w.shape[0];
    return SwapFirstAxes(Reshape(product, shape));
}

Operators
GetLinearOperators()
{
    return {
        {"MatMul", {[](Call& c) { return MatMul(c[0], c[1]); }}},
        {"Gemm", {Gemm, "alpha beta transA transB broadcast"}},
        {"Conv",
         {[](Call& c) { return AddChannelBias(c, Convolve(c, c[0], c[1]), 2); }, CONV_ATTRIBUTES}},
        {"ConvTranspose", {ConvTranspose, CONV_ATTRIBUTES + " output_padding output_shape"}},
        {"Einsum", {Einsum, "equation"}},
    };
}

} // namespace ns3::codededge::graph
