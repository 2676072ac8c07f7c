// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-operator.h"

#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge::graph
{

bool
Call::Has(size_t input) const
{
    return input < inputs.size() && inputs[input];
}

const Value&
Call::operator[](size_t input) const
{
    Require(Has(input), "input {} is missing", input + 1);
    return *inputs[input];
}

const std::vector<double>&
Call::Read(size_t input) const
{
    Require(!(*this)[input].isPrivate, "input {} must be a constant", input + 1);
    return program.Read((*this)[input]);
}

bool
Call::Has(const std::string& attribute) const
{
    return operation.attributes.contains(attribute);
}

Value
Call::GetAttribute(const std::string& name) const
{
    Require(Has(name) && !operation.attributes.at(name).numbers->values.empty(),
            "the attribute {} is missing, or has no numbers",
            name);
    return program.AddConstant(operation.attributes.at(name).numbers);
}

double
Call::GetReal(const std::string& name, double fallback, size_t input) const
{
    if (Has(input) && !Read(input).empty())
    {
        return Read(input)[0];
    }
    return Has(name) ? program.Read(GetAttribute(name))[0] : fallback;
}

int64_t
Call::GetInteger(const std::string& name, int64_t fallback, size_t input) const
{
    return ToInteger(GetReal(name, static_cast<double>(fallback), input));
}

Shape
Call::GetIntegers(const std::string& name, Shape fallback, size_t input) const
{
    if (!Has(name) && !Has(input))
    {
        return fallback;
    }
    const auto& list = Has(input) ? Read(input) : operation.attributes.at(name).numbers->values;
    Require(list.size() <= std::max<size_t>(64, operation.outputs.size()),
            "{} has too many entries",
            name);
    return ToIntegers(list);
}

bool
Call::GetFlag(const std::string& name, bool fallback) const
{
    return GetInteger(name, fallback ? 1 : 0) != 0;
}

std::string
Call::GetText(const std::string& name, const std::string& fallback) const
{
    return Has(name) ? operation.attributes.at(name).text : fallback;
}

size_t
Call::GetChoice(const std::string& name, const std::vector<std::string>& choices) const
{
    const std::string text = GetText(name, "");
    const auto found = std::ranges::find(choices, text.empty() ? choices[0] : text);
    Require(found != choices.end(),
            "{} is {}, and not among {}",
            name,
            QuoteString(text),
            JoinStrings(choices, ", "));
    return found - choices.begin();
}

size_t
Call::GetAxis(int64_t fallback) const
{
    return ResolveIndex(GetInteger("axis", fallback), (*this)[0].shape.size());
}

Value
Call::MakeConstant(Tensor tensor) const
{
    return program.AddConstant(std::make_shared<const Tensor>(std::move(tensor)));
}

Value
Call::Apply(const std::string& type, const std::vector<Value>& arguments) const
{
    Call call{operation, {arguments.begin(), arguments.end()}, opset, program};
    return GetOperators().at(type).apply(call);
}

const Operators&
GetOperators()
{
    static const Operators all = [] {
        Operators operators = GetArithmeticOperators();
        operators.merge(GetAttentionOperators());
        operators.merge(GetIndexingOperators());
        operators.merge(GetLinearOperators());
        operators.merge(GetNormalizingOperators());
        operators.merge(GetPoolingOperators());
        operators.merge(GetQuantizedOperators());
        operators.merge(GetRecurrentOperators());
        operators.merge(GetResizingOperators());
        operators.merge(GetShapeOperators());
        operators.merge(GetScikitOperators());
        return operators;
    }();
    return all;
}

} // namespace ns3::codededge::graph
