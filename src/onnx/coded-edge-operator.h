// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-algebra.h"
#include "ns3/coded-edge-graph.h"

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codededge::graph
{

/// The arguments of an operator. All methods throw Error for one that is missing or invalid.
struct Call
{
    const Operation& operation;
    std::vector<std::optional<Value>> inputs;
    int64_t opset;
    Program& program;
    std::vector<Value> laterOutputs{}; ///< an operator returns its first, and puts others here

    bool Has(size_t input) const;
    const Value& operator[](size_t input) const;
    /// The entries of an input that must be a constant.
    const std::vector<double>& Read(size_t input) const;

    bool Has(const std::string& attribute) const;
    Value GetAttribute(const std::string& name) const;
    /// @name An attribute, or the input that replaces it in later opsets
    /// @{
    double GetReal(const std::string& name, double fallback, size_t input = SIZE_MAX) const;
    int64_t GetInteger(const std::string& name, int64_t fallback, size_t input = SIZE_MAX) const;
    Shape GetIntegers(const std::string& name, Shape fallback = {}, size_t input = SIZE_MAX) const;
    /// @}
    /// Whether an integer attribute is nonzero.
    bool GetFlag(const std::string& name, bool fallback = false) const;
    std::string GetText(const std::string& name, const std::string& fallback) const;
    /// The index of the attribute's value in `choices`, of which the first is the default.
    size_t GetChoice(const std::string& name, const std::vector<std::string>& choices) const;
    /// The attribute "axis", of input 0.
    size_t GetAxis(int64_t fallback) const;

    Value MakeConstant(Tensor tensor) const;
    /// Applies another operator to `arguments`, with the attributes of this one.
    Value Apply(const std::string& type, const std::vector<Value>& arguments) const;
};

struct Operator
{
    /// Adds its steps to the program.
    Value (*apply)(Call&);
    /// Names, separated by spaces. Any other attribute is rejected, as it might change the result.
    std::string attributes{};
};

using Operators = std::map<std::string, Operator>;

Operators GetArithmeticOperators();
Operators GetAttentionOperators();
Operators GetIndexingOperators();
Operators GetLinearOperators();
Operators GetNormalizingOperators();
Operators GetPoolingOperators();
Operators GetQuantizedOperators();
Operators GetRecurrentOperators();
Operators GetResizingOperators();
Operators GetShapeOperators();
Operators GetScikitOperators();

/// The union of those tables.
const Operators& GetOperators();

/// How a kernel slides along one axis, as in convolution and pooling.
struct Window : Patches::Axis
{
    int64_t after = 0; ///< padding
};

/**
 * Reads the attributes for strides, dilations and padding.
 * @param input samples, channels, and an axis for each of the kernel's
 * @throws Error if they do not fit
 */
std::vector<Window> ReadWindows(const Call& call,
                                const Shape& input,
                                const Shape& kernel,
                                bool isTransposed = false);

/// @name Shared by several tables
/// @{
/// @param w filters, the channels of a group, and the kernel's axes
Value Convolve(const Call& call, const Value& x, const Value& w, bool isTransposed = false);
inline const std::string CONV_ATTRIBUTES = "kernel_shape strides dilations pads auto_pad group";
/// A boolean matrix: col >= row + diagonal if `isUpper`, and otherwise col <= row + diagonal.
Value MakeTriangle(const Call& call, int64_t rows, int64_t cols, int64_t diagonal, bool isUpper);
/// Divides each line along an axis by its norm, unless that is 0.
Value Normalize(const Value& x, size_t axis, double (*norm)(const Line&));
Value Softmax(const Value& x, size_t axis);
/// The index of the largest entry along `axis`, which keeps size 1.
Value ArgMax(const Value& x, size_t axis, bool takesLast = false);
double Sigmoid(double x);
double GetSum(const Line& line);
double GetMean(const Line& line);
double GetMax(const Line& line);
double GetL1Norm(const Line& line);
double GetL2Norm(const Line& line);
/// @}

} // namespace ns3::codededge::graph
