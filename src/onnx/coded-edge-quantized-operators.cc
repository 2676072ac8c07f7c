// SPDX-License-Identifier: GPL-2.0-only

// The operators for which an integer q stands for the real scale (q - zero).

#include "ns3/coded-edge-operator.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::codededge::graph
{

namespace
{

constexpr Type UINT8{.kind = Type::UNSIGNED, .bits = 8};
constexpr Type INT32{.kind = Type::SIGNED, .bits = 32};
constexpr std::string_view QLINEAR_PREFIX = "com.microsoft.QLinear";

/// Makes a scale or zero point broadcast over x. It may be per tensor, per axis or per block.
Value
BroadcastParameter(const Call& call, size_t input, const Value& x, int64_t givenAxis)
{
    const Value given = call.Has(input) ? call[input] : call.MakeConstant({{}, {0}, x.type});
    if (CountEntries(given.shape) == 1)
    {
        return Reshape(given, {});
    }
    const size_t axis = ResolveIndex(givenAxis, x.shape.size());
    const int64_t block = call.GetInteger("block_size", 0);
    if (block <= 0)
    {
        return given.shape.size() > 1 ? given : AlignWith(given, axis, x.shape.size());
    }
    Require(given.shape.size() == x.shape.size() && given.shape[axis] * block >= x.shape[axis],
            "its blocks do not cover its input");
    return SelectIndices(given, axis, x.shape[axis], [block](int64_t index) {
        return index / block;
    });
}

/// Divides in the type of the scale, since the last bit can decide the integer.
Value
Quantize(const Value& x, const Value& scale, const Value& zero, Type type)
{
    const auto quantize = [real = Promote(scale.type, FLOAT32),
                           min = type.GetMin(),
                           max = type.GetMax()](double v, double s, double z) {
        return std::clamp(std::nearbyint(real.Cast(real.Cast(v) / s)) + z, min, max);
    };
    Require(type.IsInteger(), "can only quantize to integers");
    return Map(x, scale, zero, quantize, type);
}

double
DequantizeEntry(double q, double scale, double zero)
{
    return scale * (q - zero);
}

/// Dequantizes `input`, whose scale and zero point are the next two inputs.
Value
Dequantize(const Call& call, size_t input, int64_t axis)
{
    const Value& q = call[input];
    const int64_t outputType = call.GetInteger("output_dtype", 0);
    return Map(q,
               BroadcastParameter(call, input + 1, q, axis),
               BroadcastParameter(call, input + 2, q, axis),
               DequantizeEntry,
               outputType != 0 ? Type::FromOnnx(outputType) : call[input + 1].type);
}

/// @param input the scale, which the zero point follows
Value
Requantize(const Call& call, const Value& x, size_t input, Type defaultType = UINT8)
{
    const int64_t axis = call.GetInteger("axis", 1);
    const int64_t outputType = call.GetInteger("output_dtype", 0);
    Require(call.Has(input), "its scale is missing");
    return Quantize(x,
                    BroadcastParameter(call, input, x, axis),
                    BroadcastParameter(call, input + 1, x, axis),
                    call.Has(input + 1) ? call[input + 1].type
                    : outputType != 0   ? Type::FromOnnx(outputType)
                                        : defaultType);
}

Value
DynamicQuantizeLinear(Call& call)
{
    const auto findEnd = [&](double sign) {
        const Value end = Reduce(Scale(call[0], sign), ListAxes(0, call[0].shape.size()), GetMax);
        return Map(Reshape(end, {}), [](double x) { return std::max(x, 0.0); });
    };
    const Value below = findEnd(-1);
    const Value scale = Map(findEnd(1) + below, [](double range) {
        return range == 0 ? 1 : static_cast<float>(range) / 255;
    });
    const Value zero = Quantize(below, scale, call.MakeConstant({{}, {0}}), UINT8);
    call.laterOutputs = {scale, zero};
    return Quantize(call[0], scale, zero, UINT8);
}

/// `input` minus its zero point, which is input `input` + 2.
Value
SubtractZeroPoint(const Call& call, size_t input, int64_t axis)
{
    return Convert(call[input], INT32) - BroadcastParameter(call, input + 2, call[input], axis);
}

Value
QLinearConv(Call& call)
{
    Value y = Convolve(call, Dequantize(call, 0, 1), Dequantize(call, 3, 0));
    if (call.Has(8))
    {
        y = y + AlignWith(call[1] * call[4] * call[8], 1, y.shape.size());
    }
    return Requantize(call, y, 6);
}

Value
QGemm(Call& call)
{
    const int64_t outputAxis = call.GetFlag("transB") ? 0 : 1;
    std::vector<Value> reals{Dequantize(call, 0, 0), Dequantize(call, 3, outputAxis)};
    if (call.Has(6))
    {
        reals.push_back(Scale(call[1] * call[4] * call[6], call.GetReal("alpha", 1)));
    }
    const Value y = call.Apply("Gemm", reals);
    return call.Has(7) ? Requantize(call, y, 7, call[0].type) : y;
}

/// onnxruntime's QLinearX applies X to the reals. Each tensor is followed by its two parameters.
template <size_t TENSOR_COUNT>
Value
ApplyQLinear(Call& call)
{
    Require(!call.GetFlag("channels_last"), "channels_last must be 0");
    call.opset = call.GetInteger("opset", call.opset);
    std::vector<Value> reals;
    reals.reserve(TENSOR_COUNT);
    for (size_t index = 0; index < TENSOR_COUNT; ++index)
    {
        reals.push_back(Dequantize(call, 3 * index, 1));
    }
    const std::string type = call.operation.type.substr(QLINEAR_PREFIX.size());
    return Requantize(call, call.Apply(type, reals), 3 * TENSOR_COUNT, call[0].type);
}

Value
QLinearConcat(Call& call)
{
    std::vector<Value> reals{Dequantize(call, 2, 1)};
    for (size_t input = 5; input < call.inputs.size(); input += 3)
    {
        reals.push_back(Dequantize(call, input, 1));
    }
    return Requantize(call, call.Apply("Concat", reals), 0);
}

/// The first `count` integers of each row of bytes, in which the low bits come first.
Value
UnpackBits(const Value& bytes, int64_t rows, int64_t count, int bits)
{
    const auto length = (count * bits + 7) / 8;
    const auto unpack = [bits](const Line& from, Line& to) {
        for (size_t i = 0; i < to.size(); ++i)
        {
            to[i] = static_cast<int>(from[i * bits / 8]) >> i * bits % 8 & ((1 << bits) - 1);
        }
    };
    Require(bytes.type == UINT8, "its packed weights must be of type uint8");
    return MapAlongAxis(Reshape(bytes, {rows, length}),
                        1,
                        count,
                        unpack,
                        0,
                        Type{Type::UNSIGNED, bits});
}

/// Each row of weights is split into blocks, each with a scale and a zero point.
Value
MatMulNBits(Call& call)
{
    const int64_t rows = call.GetInteger("N", 0);
    const int64_t cols = call.GetInteger("K", 0);
    const int64_t block = call.GetInteger("block_size", 0);
    const auto bits = static_cast<int>(call.GetInteger("bits", 4));
    Require(bits == 2 || bits == 4 || bits == 8, "bits is {}, and not 2, 4 or 8", bits);
    Require(rows > 0 && cols > 0 && block > 0, "N, K and block_size must be positive");
    Require(!call.Has(4), "the input g_idx is not supported");
    const int64_t blockCount = (cols + block - 1) / block;
    Value zero = call.MakeConstant({{}, {std::ldexp(1, bits - 1)}});
    if (call.Has(3))
    {
        zero =
            Reshape(call[3].type == UINT8 ? UnpackBits(call[3], rows, blockCount, bits) : call[3],
                    {rows, blockCount, 1});
    }
    const Value blocks =
        Map(Reshape(UnpackBits(call[1], rows, blockCount * block, bits), {rows, blockCount, block}),
            Reshape(call[2], {rows, blockCount, 1}),
            zero,
            DequantizeEntry,
            call[2].type);
    const Value weights = TakeRange(Reshape(blocks, {rows, blockCount * block}), 1, 0, cols);
    const std::string stack =
        std::string("ABCDEFGHIJKLMNOP").substr(0, ResolveIndex(-1, call[0].shape.size()));
    const Value y = Contract(call[0], stack + "k", weights, "nk", stack + "n");
    return call.Has(5) ? y + call[5] : y;
}

} // namespace

Operators
GetQuantizedOperators()
{
    return {
        {"QuantizeLinear",
         {[](Call& c) { return Requantize(c, c[0], 1); }, "axis block_size output_dtype saturate"}},
        {"DequantizeLinear",
         {[](Call& c) { return Dequantize(c, 0, c.GetInteger("axis", 1)); },
          "axis block_size output_dtype"}},
        {"DynamicQuantizeLinear", {DynamicQuantizeLinear}},
        {"MatMulInteger", {[](Call& c) {
             return MatMul(SubtractZeroPoint(c, 0, -2), SubtractZeroPoint(c, 1, -1));
         }}},
        {"ConvInteger",
         {[](Call& c) {
              return Convolve(c, SubtractZeroPoint(c, 0, 1), SubtractZeroPoint(c, 1, 0));
          },
          CONV_ATTRIBUTES}},
        {"QLinearMatMul", {[](Call& c) {
             return Requantize(c, MatMul(Dequantize(c, 0, -2), Dequantize(c, 3, -1)), 6);
         }}},
        {"QLinearConv", {QLinearConv, CONV_ATTRIBUTES}},

        // onnxruntime's quantizers write these.
        {"com.microsoft.QGemm", {QGemm, "alpha transA transB"}},
        {"com.microsoft.MatMulNBits", {MatMulNBits, "K N bits block_size accuracy_level"}},
        {"com.microsoft.QLinearAdd", {ApplyQLinear<2>}},
        {"com.microsoft.QLinearMul", {ApplyQLinear<2>}},
        {"com.microsoft.QLinearSigmoid", {ApplyQLinear<1>}},
        {"com.microsoft.QLinearLeakyRelu", {ApplyQLinear<1>, "alpha"}},
        {"com.microsoft.QLinearSoftmax", {ApplyQLinear<1>, "axis opset"}},
        {"com.microsoft.QLinearGlobalAveragePool", {ApplyQLinear<1>, "channels_last"}},
        {"com.microsoft.QLinearAveragePool",
         {ApplyQLinear<1>,
          "kernel_shape strides pads auto_pad ceil_mode count_include_pad channels_last"}},
        {"com.microsoft.QLinearConcat", {QLinearConcat, "axis"}},
    };
}

} // namespace ns3::codededge::graph
