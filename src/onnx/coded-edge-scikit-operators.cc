// SPDX-License-Identifier: GPL-2.0-only

// The operators that ONNX has for scikit-learn.

#include "ns3/coded-edge-operator.h"
#include "ns3/coded-edge-text.h"

#include <cstddef>
#include <cstdint>

namespace ns3::codededge::graph
{

namespace
{

Value
Scaler(Call& call)
{
    return (Convert(call[0], FLOAT32) - call.GetAttribute("offset")) * call.GetAttribute("scale");
}

/// Selects columns, or maps the index of a class to its label.
Value
ArrayFeatureExtractor(Call& call)
{
    const size_t axis = ResolveIndex(-1, call[0].shape.size());
    const auto count = static_cast<int64_t>(CountEntries(call[1].shape));
    return LookUp(call[0], axis, Reshape(call[1], axis == 0 ? Shape{1, count} : Shape{count}));
}

/// Input 0 as a row of features for each sample.
Value
GetFeatures(const Call& call)
{
    const Shape& shape = call[0].shape;
    Require(!shape.empty() && shape.size() <= 2 && shape.back() > 0,
            "takes a row of features for each sample");
    return Reshape(Convert(call[0], FLOAT32), {shape.size() == 2 ? shape[0] : 1, shape.back()});
}

/// The layer of a linear model, and its intercepts.
Value
GetScores(const Call& call)
{
    const Value x = GetFeatures(call);
    const Value weights = call.GetAttribute("coefficients");
    const auto rows = static_cast<int64_t>(CountEntries(weights.shape)) / x.shape[1];
    const Value scores = Contract(x, "nf", Reshape(weights, {rows, x.shape[1]}), "cf", "nc");
    return call.Has("intercepts") ? scores + Reshape(call.GetAttribute("intercepts"), {rows})
                                  : scores;
}

Value
PostTransform(const Call& call, const Value& scores)
{
    const size_t kind = call.GetChoice("post_transform", {"NONE", "SOFTMAX", "LOGISTIC"});
    return kind == 0 ? scores : kind == 1 ? Softmax(scores, 1) : Map(scores, Sigmoid);
}

/// A string label is returned as its index.
Value
LinearClassifier(Call& call)
{
    const Value scores = GetScores(call);
    Require(scores.shape[1] > 1,
            "needs a row of coefficients for each class, also if they are two");
    call.laterOutputs = {PostTransform(call, scores)};
    Value best = Reshape(ArgMax(scores, 1), {scores.shape[0]});
    if (!call.Has("classlabels_ints"))
    {
        return best;
    }
    return LookUp(Reshape(call.GetAttribute("classlabels_ints"), {scores.shape[1]}), 0, best);
}

Value
Normalizer(Call& call)
{
    double (*const norms[])(const Line&) = {GetMax, GetL1Norm, GetL2Norm};
    return Reshape(
        Normalize(GetFeatures(call), 1, norms[call.GetChoice("norm", {"MAX", "L1", "L2"})]),
        call[0].shape);
}

} // namespace

Operators
GetScikitOperators()
{
    return {
        {"ai.onnx.ml.LinearClassifier",
         {LinearClassifier,
          "coefficients intercepts classlabels_ints classlabels_strings multi_class "
          "post_transform"}},
        {"ai.onnx.ml.LinearRegressor",
         {[](Call& c) { return PostTransform(c, GetScores(c)); },
          "coefficients intercepts targets post_transform"}},
        {"ai.onnx.ml.Normalizer", {Normalizer, "norm"}},
        {"ai.onnx.ml.Scaler", {Scaler, "offset scale"}},
        {"ai.onnx.ml.ArrayFeatureExtractor", {ArrayFeatureExtractor}},
        {"ai.onnx.ml.ZipMap",
         {[](Call& c) { return c[0]; }, "classlabels_int64s classlabels_strings"}},
    };
}

} // namespace ns3::codededge::graph
