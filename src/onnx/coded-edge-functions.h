// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-graph.h"

#include <map>
#include <string>
#include <vector>

namespace onnx
{
class AttributeProto;
}

namespace ns3::codededge::graph
{

using RawAttributes = std::map<std::string, const onnx::AttributeProto*>;

/// An operation whose attributes are not loaded yet.
struct RawOperation
{
    Operation operation;
    RawAttributes attributes{};
    /// In a function, the attributes that take the value of one of the function's, by name.
    std::map<std::string, std::string> references{};
};

/// An operator that a model defines by other operators.
struct FunctionDefinition
{
    std::vector<std::string> inputs;
    std::vector<std::string> outputs;
    std::vector<RawOperation> body;
    RawAttributes defaults{};
};

using FunctionDefinitions = std::map<std::string, FunctionDefinition>; ///< by Operation::type

/// Replaces each call of a function by its body. @throws Error past a limit, as for recursion
std::vector<RawOperation> InlineFunctions(const std::vector<RawOperation>& operations,
                                          const FunctionDefinitions& functions);

} // namespace ns3::codededge::graph
