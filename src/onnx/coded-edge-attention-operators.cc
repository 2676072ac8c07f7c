// SPDX-License-Identifier: GPL-2.0-only

// Attention and its rotary embedding. Their products have two private factors, and so are the
// user's work.

#include "ns3/coded-edge-operator.h"
#include "ns3/coded-edge-text.h"

#include <cmath>
#include <cstddef>
#include <cstdint>

namespace ns3::codededge::graph
{

namespace
{

/// An input as samples x heads x tokens x features.
Value
SplitHeads(const Call& call, size_t input, const char* attribute)
{
    const Shape& shape = call[input].shape;
    const int64_t heads = call.GetInteger(attribute, 0);
    Require(shape.size() == 4 || (shape.size() == 3 && heads > 0),
            "takes 4 axes, or 3 and {}",
            attribute);
    return shape.size() == 4
               ? call[input]
               : Transpose(Reshape(call[input], {shape[0], shape[1], heads, shape[2] / heads}),
                           {0, 2, 1, 3});
}

/// Restores the 3 axes of input 0, if SplitHeads gave it 4.
Value
MergeHeads(const Call& call, const Value& y)
{
    return call[0].shape.size() == 4 ? y
                                     : Reshape(Transpose(y, {0, 2, 1, 3}),
                                               {y.shape[0], y.shape[2], y.shape[1] * y.shape[3]});
}

/// Several heads of the queries may share one of the keys or values.
Value
ShareHeads(const Value& x, int64_t heads)
{
    Require(x.shape[1] > 0 && heads % x.shape[1] == 0,
            "its {} query heads are not a multiple of its {} key or value heads",
            heads,
            x.shape[1]);
    return heads == x.shape[1]
               ? x
               : SelectIndices(x, 1, heads, [each = heads / x.shape[1]](int64_t head) {
                     return head / each;
                 });
}

/// Adds a mask to the scores, in which false stands for minus infinity. From opset 24, a mask with
/// fewer keys than the scores is padded with that, also one of length 1.
Value
AddMask(const Call& call, const Value& scores, const Value& mask)
{
    Value bias = mask.type == BOOL ? Map(
                                         mask,
                                         [](double isSet) { return isSet != 0 ? 0 : -HUGE_VAL; },
                                         FLOAT64)
                                   : Convert(mask, FLOAT64);
    if (call.opset >= 24 && !mask.shape.empty() && mask.shape.back() < scores.shape.back())
    {
        const auto source = [length = mask.shape.back()](int64_t key) {
            return key < length ? key : -1;
        };
        bias = SelectIndices(bias, mask.shape.size() - 1, scores.shape.back(), source, -HUGE_VAL);
    }
    return scores + bias;
}

Value
Attention(Call& call)
{
    Require(!call.Has(6), "the input nonpad_kv_seqlen is not supported");
    const Value q = SplitHeads(call, 0, "q_num_heads");
    for (const size_t input : {1, 2})
    {
        const Value x = SplitHeads(call, input, "kv_num_heads");
        Require(!call.Has(input + 3) || call[input + 3].shape.size() == 4,
                "its cache needs 4 axes");
        call.laterOutputs.push_back(call.Has(input + 3) ? Concat({call[input + 3], x}, 2) : x);
    }
    const int64_t pastLength = call.Has(4) ? call[4].shape[2] : 0;
    const Value k = ShareHeads(call.laterOutputs[0], q.shape[1]);
    const Value v = ShareHeads(call.laterOutputs[1], q.shape[1]);
    Value scores = Scale(Contract(q, "nhif", k, "nhjf", "nhij"),
                         call.GetReal("scale", 1 / std::sqrt(static_cast<double>(q.shape[3]))));
    // The cap precedes the mask, whose minus infinity it would otherwise make finite.
    if (const double cap = call.GetReal("softcap", 0); cap > 0)
    {
        scores = Map(scores, [cap](double score) { return cap * std::tanh(score / cap); });
    }
    if (call.Has(3))
    {
        scores = AddMask(call, scores, call[3]);
    }
    if (call.GetFlag("is_causal"))
    {
        scores =
            AddMask(call, scores, MakeTriangle(call, q.shape[2], k.shape[2], pastLength, false));
    }
    Require(scores.shape.size() == 4, "its mask has too many axes");
    // A query whose keys are all masked gives zeros.
    const Value weights = Map(Softmax(scores, 3), scores, [](double weight, double score) {
        return score == -HUGE_VAL ? 0 : weight;
    });
    return MergeHeads(call, MatMul(weights, v));
}

/// Rotates pairs of features by the angles whose cosines and sines are inputs 1 and 2.
Value
RotaryEmbedding(Call& call)
{
    const Value x = SplitHeads(call, 0, "num_heads");
    const int64_t specified = call.GetInteger("rotary_embedding_dim", 0);
    const int64_t width = specified == 0 ? x.shape[3] : specified;
    Require(width > 0 && width <= x.shape[3] && width % 2 == 0,
            "cannot rotate {} of {} features",
            width,
            x.shape[3]);
    const int64_t half = width / 2;
    const auto getTable = [&](size_t input) {
        Require(call[input].shape.size() == (call.Has(3) ? 2 : 3), "its tables have a wrong rank");
        const Value table = call.Has(3) ? LookUp(call[input], 0, call[3]) : call[input];
        return Reshape(table, {table.shape[0], 1, x.shape[2], half});
    };
    const Value cos = getTable(1);
    const Value sin = getTable(2);
    const bool isInterleaved = call.GetFlag("interleaved");
    const Value a = TakeRange(x, 3, 0, half, isInterleaved ? 2 : 1);
    const Value b = TakeRange(x, 3, isInterleaved ? 1 : half, half, isInterleaved ? 2 : 1);
    const Value y =
        Concat({a * cos - b * sin, a * sin + b * cos, TakeRange(x, 3, width, x.shape[3] - width)},
               3);
    const auto interleave = [=](int64_t i) { return i < width ? i / 2 + i % 2 * half : i; };
    return MergeHeads(call, isInterleaved ? SelectIndices(y, 3, y.shape[3], interleave) : y);
}

} // namespace

Operators
GetAttentionOperators()
{
    return {
        {"Attention",
         {Attention,
          "is_causal kv_num_heads q_num_heads scale softcap softmax_precision "
          "qk_matmul_output_mode"}},
        {"RotaryEmbedding", {RotaryEmbedding, "interleaved num_heads rotary_embedding_dim"}},
    };
}

} // namespace ns3::codededge::graph
