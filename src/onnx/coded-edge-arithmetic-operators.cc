// SPDX-License-Identifier: GPL-2.0-only

// The elementwise operators.

#include "ns3/coded-edge-operator.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <vector>

namespace ns3::codededge::graph
{

namespace
{

Value
LeakyRelu(Call& call)
{
    return Map(call[0], [a = call.GetReal("alpha", 0.01)](double x) { return x < 0 ? a * x : x; });
}

double
Softplus(double x)
{
    return std::max(x, 0.0) + std::log1p(std::exp(-std::abs(x)));
}

/// scale * x for x > 0, and otherwise scale * depth * (exp(x / width) - 1).
Value
ExponentialUnit(const Value& input, double scale, double depth, double width)
{
    return Map(input,
               [=](double x) { return scale * (x > 0 ? x : depth * std::expm1(x / width)); });
}

Value
Selu(Call& call)
{
    return ExponentialUnit(call[0],
                           call.GetReal("gamma", 1.0507009873554805),
                           call.GetReal("alpha", 1.6732632423543772),
                           1);
}

Value
Celu(Call& call)
{
    return ExponentialUnit(call[0], 1, call.GetReal("alpha", 1), call.GetReal("alpha", 1));
}

Value
HardSigmoid(const Value& input, double slope, double offset)
{
    return Map(input, [=](double x) { return std::clamp(slope * x + offset, 0.0, 1.0); });
}

Value
Gelu(Call& call)
{
    return Map(call[0], [byTanh = call.GetChoice("approximate", {"none", "tanh"}) == 1](double x) {
        return x / 2 *
               (1 + (byTanh ? std::tanh(std::sqrt(2 / M_PI) * (x + 0.044715 * x * x * x))
                            : std::erf(x / std::sqrt(2.0))));
    });
}

Value
PRelu(Call& call)
{
    const Value slope = call.opset < 7 ? AlignWith(call[1], 1, call[0].shape.size()) : call[1];
    return Map(call[0], slope, [](double x, double a) { return x < 0 ? a * x : x; });
}

Value
Clip(Call& call)
{
    const auto bound = [&](size_t input, const char* name, double fallback) {
        return call.Has(input) ? call[input]
                               : call.MakeConstant({{}, {call.GetReal(name, fallback)}});
    };
    return Map(
        call[0],
        bound(1, "min", -HUGE_VAL),
        bound(2, "max", HUGE_VAL),
        [](double x, double min, double max) { return std::min(std::max(x, min), max); },
        call[0].type);
}

/// The remainder has the sign of the divisor, or with fmod that of the dividend.
Value
Mod(Call& call)
{
    call.program.RequireDeclaredTypes(call[0]);
    call.program.RequireDeclaredTypes(call[1]);
    return Map(call[0], call[1], [isC = call.GetFlag("fmod")](double x, double y) {
        const double rest = std::fmod(x, y);
        return isC || rest == 0 || (rest < 0) == (y < 0) ? rest : rest + y;
    });
}

Value
Where(Call& call)
{
    return Map(
        call[0],
        call[1],
        call[2],
        [](double is, double a, double b) { return is != 0 ? a : b; },
        Promote(call[1].type, call[2].type));
}

Value
IsInf(Call& call)
{
    const double low = call.GetFlag("detect_negative", true) ? -HUGE_VAL : NAN;
    const double high = call.GetFlag("detect_positive", true) ? HUGE_VAL : NAN;
    return Map(call[0], [low, high](double x) { return x == low || x == high; }, BOOL);
}

/// Combines all inputs, from the left.
template <auto FUNCTION>
Value
CombineAll(Call& call)
{
    Value result = call[0];
    for (size_t input = 1; input < call.inputs.size(); ++input)
    {
        result = Map(result, call[input], FUNCTION);
    }
    return result;
}

template <double (*FUNCTION)(double)>
Value
Unary(Call& call)
{
    return Map(call[0], FUNCTION);
}

/// A function with jumps, at which the last bit of its argument matters.
template <double (*FUNCTION)(double)>
Value
StepFunction(Call& call)
{
    call.program.RequireDeclaredTypes(call[0]);
    return Map(call[0], FUNCTION);
}

Value
Cast(const Value& x, Type type)
{
    Value result = Convert(x, type);
    if (type != x.type)
    {
        x.program->RequireDeclaredTypes(result);
    }
    return result;
}

template <typename Relation>
Value
Compare(Call& call)
{
    return Map(call[0], call[1], Relation(), BOOL);
}

Value
Dropout(Call& call)
{
    Require(!call.Has(2) || call.Read(2) == std::vector<double>{0},
            "is in training mode; export the model for inference");
    return call[0];
}

} // namespace

double
Sigmoid(double x)
{
    return 1 / (1 + std::exp(-x));
}

Operators
GetArithmeticOperators()
{
    return {
        {"Add", {[](Call& c) { return c[0] + c[1]; }, "broadcast"}},
        {"Sub", {[](Call& c) { return c[0] - c[1]; }, "broadcast"}},
        {"Mul", {[](Call& c) { return c[0] * c[1]; }, "broadcast"}},
        {"Div", {[](Call& c) { return c[0] / c[1]; }, "broadcast"}},
        {"Pow",
         {[](Call& c) {
              return Map(c[0], c[1], [](double x, double y) { return std::pow(x, y); }, c[0].type);
          },
          "broadcast"}},
        {"Mod", {Mod, "fmod"}},
        {"Sum", {CombineAll<std::plus{}>}},
        {"Mean", {[](Call& c) {
             return Scale(CombineAll<std::plus{}>(c), 1 / static_cast<double>(c.inputs.size()));
         }}},
        {"Min", {CombineAll<[](double x, double y) { return std::min(x, y); }>}},
        {"Max", {CombineAll<[](double x, double y) { return std::max(x, y); }>}},
        {"Neg", {[](Call& c) { return Scale(c[0], -1); }}},
        {"Reciprocal", {Unary<[](double x) { return 1 / x; }>}},
        {"Sign", {StepFunction<[](double x) { return x == 0 ? 0 : std::copysign(1.0, x); }>}},
        {"Abs", {Unary<fabs>}},
        {"Sqrt", {Unary<sqrt>}},
        {"Exp", {Unary<exp>}},
        {"Log", {Unary<log>}},
        {"Erf", {Unary<erf>}},
        {"Sin", {Unary<sin>}},
        {"Cos", {Unary<cos>}},
        {"Floor", {StepFunction<floor>}},
        {"Ceil", {StepFunction<ceil>}},
        {"Round", {StepFunction<nearbyint>}},

        {"Relu", {Unary<[](double x) { return std::max(x, 0.0); }>}},
        {"LeakyRelu", {LeakyRelu, "alpha"}},
        {"PRelu", {PRelu}},
        {"Clip", {Clip, "min max"}},
        {"Elu",
         {[](Call& c) { return ExponentialUnit(c[0], 1, c.GetReal("alpha", 1), 1); }, "alpha"}},
        {"Selu", {Selu, "alpha gamma"}},
        {"Celu", {Celu, "alpha"}},
        {"Gelu", {Gelu, "approximate"}},
        {"Sigmoid", {Unary<Sigmoid>}},
        {"Tanh", {Unary<tanh>}},
        {"Softplus", {Unary<Softplus>}},
        {"Softsign", {Unary<[](double x) { return x / (1 + std::abs(x)); }>}},
        {"Mish", {Unary<[](double x) { return x * std::tanh(Softplus(x)); }>}},
        {"Swish",
         {[](Call& c) { return c[0] * Map(Scale(c[0], c.GetReal("alpha", 1)), Sigmoid); },
          "alpha"}},
        {"HardSigmoid",
         {[](Call& c) {
              return HardSigmoid(c[0], c.GetReal("alpha", 0.2), c.GetReal("beta", 0.5));
          },
          "alpha beta"}},
        {"HardSwish", {[](Call& c) { return c[0] * HardSigmoid(c[0], 1.0 / 6, 0.5); }}},

        {"Equal", {Compare<std::equal_to<>>}},
        {"Less", {Compare<std::less<>>}},
        {"LessOrEqual", {Compare<std::less_equal<>>}},
        {"Greater", {Compare<std::greater<>>}},
        {"GreaterOrEqual", {Compare<std::greater_equal<>>}},
        {"And", {Compare<std::logical_and<>>}},
        {"Or", {Compare<std::logical_or<>>}},
        {"Xor", {Compare<std::not_equal_to<>>}},
        {"Not", {[](Call& c) { return Map(c[0], std::logical_not<>()); }}},
        {"IsNaN",
         {[](Call& c) { return Map(c[0], [](double x) { return std::isnan(x); }, BOOL); }}},
        {"IsInf", {IsInf, "detect_negative detect_positive"}},
        {"Where", {Where}},

        {"CastLike", {[](Call& c) { return Cast(c[0], c[1].type); }, "saturate round_mode"}},
        {"Cast",
         {[](Call& c) { return Cast(c[0], Type::FromOnnx(c.GetInteger("to", 0))); },
          "to saturate round_mode"}},
        {"Dropout", {Dropout, "ratio seed is_test"}},
    };
}

} // namespace ns3::codededge::graph
