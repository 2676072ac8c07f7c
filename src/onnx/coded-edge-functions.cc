// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-functions.h"

#include "ns3/coded-edge-model-limits.h"
#include "ns3/coded-edge-text.h"

#include <cstddef>
#include <format>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge::graph
{

namespace
{

struct Inliner
{
    const FunctionDefinitions& functions;
    std::vector<RawOperation> operations{};
    size_t operationCount = 0; ///< calls included
    size_t byteCount = 0;      ///< of the copied names

    void Add(RawOperation raw, int depth)
    {
        Require(++operationCount <= limits::MODEL_OPERATIONS,
                "has more operations than the limit of {}",
                limits::MODEL_OPERATIONS);
        if (const auto found = functions.find(raw.operation.type); found != functions.end())
        {
            constexpr int MAX_DEPTH = 64;
            Require(depth < MAX_DEPTH,
                    "the function {} is recursive, or nested deeper than the limit of {}",
                    QuoteString(found->first),
                    MAX_DEPTH);
            AddBody(std::move(raw), found->second, depth);
        }
        else
        {
            operations.push_back(std::move(raw));
        }
    }

    void AddBody(RawOperation call, const FunctionDefinition& function, int depth)
    {
        std::map<std::string, std::string> arguments{{"", ""}};
        for (size_t i = 0; i < function.inputs.size(); ++i)
        {
            arguments[Charge(function.inputs[i])] =
                i < call.operation.inputs.size() ? call.operation.inputs[i] : "";
        }
        for (size_t i = 0; i < function.outputs.size() && i < call.operation.outputs.size(); ++i)
        {
            if (!call.operation.outputs[i].empty())
            {
                arguments[Charge(function.outputs[i])] = call.operation.outputs[i];
            }
        }
        for (const auto& [name, value] : function.defaults)
        {
            call.attributes.emplace(Charge(name), value);
        }
        const size_t callNumber = operationCount; // makes the local names unique
        for (RawOperation inner : function.body)
        {
            Operation& operation = inner.operation;
            for (auto* names : {&operation.inputs, &operation.outputs})
            {
                for (std::string& name : *names)
                {
                    name =
                        Charge(arguments.contains(name) ? arguments.at(name)
                                                        : std::format("{}#{}", name, callNumber));
                }
            }
            const bool isNamed = !call.operation.name.empty() && !operation.name.empty();
            operation.name = Charge(isNamed ? call.operation.name + "/" + operation.name : "");
            for (const auto& [name, reference] : std::exchange(inner.references, {}))
            {
                if (call.attributes.contains(Charge(reference)))
                {
                    inner.attributes[name] = call.attributes.at(reference);
                }
            }
            for (const auto& [name, value] : inner.attributes)
            {
                Charge(name);
            }
            Charge(operation.type);
            Add(std::move(inner), depth + 1);
        }
    }

    /// Returns `name`. A small file can expand to many copies of a long one.
    std::string Charge(const std::string& name)
    {
        constexpr size_t MAX_BYTES = 1 << 26;
        byteCount += sizeof(std::string) + name.size();
        Require(byteCount <= MAX_BYTES,
                "its functions expand to more than the limit of {} MiB",
                MAX_BYTES >> 20);
        return name;
    }
};

} // namespace

std::vector<RawOperation>
InlineFunctions(const std::vector<RawOperation>& operations, const FunctionDefinitions& functions)
{
    Inliner inliner{functions};
    for (const RawOperation& operation : operations)
    {
        inliner.Add(operation, 0);
    }
    return std::move(inliner.operations);
}

} // namespace ns3::codededge::graph
