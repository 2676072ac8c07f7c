// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-decoder-graph.h"

#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

constexpr std::string_view CACHE_INPUT_PREFIX = "past_key_values.";

std::shared_ptr<const graph::Tensor>
MakeIntegerTensor(graph::Shape shape, std::vector<double> values)
{
    return std::make_shared<const graph::Tensor>(std::move(shape), std::move(values), graph::INT64);
}

graph::Operation
MakeAxisOperation(std::string type, std::vector<std::string> inputs, std::string output, int axis)
{
    return {.type = std::move(type),
            .name = "",
            .inputs = std::move(inputs),
            .outputs = {std::move(output)},
            .attributes = {{"axis", {MakeIntegerTensor({}, {1.0 * axis}), ""}}}};
}

bool
HasType(const graph::Operation& operation, const std::string& types)
{
    return std::ranges::contains(SplitString(types, ' '), operation.type);
}

graph::Shape
GetCacheShape(const graph::Graph::Input& input, int64_t tokenCount)
{
    graph::Shape shape = input.shape;
    for (size_t axis = 1; axis < shape.size(); ++axis)
    {
        shape[axis] = input.freeSizes[axis].empty() ? shape[axis] : tokenCount;
    }
    return shape;
}

} // namespace

DecoderGraph::DecoderGraph(graph::Graph graph)
    : m_graph(std::move(graph))
{
    const std::vector<graph::Graph::Input> inputs = std::exchange(m_graph.inputs, {});
    const std::vector<std::string> outputs = std::exchange(m_graph.outputs, {"logits"});
    for (const graph::Graph::Input& input : inputs)
    {
        if (input.name.starts_with(CACHE_INPUT_PREFIX))
        {
            AddCache(input, outputs);
            continue;
        }
        Require(input.name == "input_ids" || input.name == "attention_mask" ||
                    input.name == "position_ids",
                "has the input {}, but a decoder takes only input_ids, attention_mask, "
                "position_ids, and past_key_values.N.key and .value",
                QuoteString(input.name));
        Require(input.shape.size() == 2 && input.shape[0] == 1 && !input.freeSizes[1].empty(),
                "its input {} must have two axes: a batch of free size or 1, and a free length",
                input.name);
        if (input.name == "input_ids")
        {
            m_graph.inputs.push_back(input);
        }
        else // it depends only on the lengths, so it is public
        {
            m_constantInputs.push_back(input);
        }
    }
    Require(!m_graph.inputs.empty() && std::ranges::contains(outputs, "logits"),
            "is no decoder, because it lacks the input input_ids or the output logits");
    Require(!m_cache.empty(),
            "has no inputs past_key_values.N.key and .value; export the decoder with its cache");
    m_graph.operations = graph::SortTopologically(m_graph.operations, m_graph.outputs);
    ExtractTable();
    SelectLastPositions();
    m_graph.inputs.append_range(m_cache);
}

void
DecoderGraph::AddCache(const graph::Graph::Input& input, const std::vector<std::string>& outputs)
{
    const std::string present = "present." + input.name.substr(CACHE_INPUT_PREFIX.size());
    Require(std::ranges::contains(outputs, present),
            "has the input {}, but lacks the output {}",
            QuoteString(input.name),
            QuoteString(present));
    const auto isFree = [](const std::string& name) { return !name.empty(); };
    Require(!input.shape.empty() &&
                std::count_if(input.freeSizes.begin() + 1, input.freeSizes.end(), isFree) == 1,
            "its input {} must have one free size beside the batch: the count of past tokens",
            QuoteString(input.name));
    m_cache.push_back(input);
    m_graph.outputs.push_back(present);
}

std::vector<graph::Operation>::iterator
DecoderGraph::FindProducer(const std::string& name)
{
    return std::ranges::find_if(m_graph.operations, [&](const graph::Operation& operation) {
        return operation.outputs[0] == name;
    });
}

/// Replaces the lookup of input_ids in a stored matrix by an input with the selected rows.
void
DecoderGraph::ExtractTable()
{
    std::set<std::string> ids{"input_ids"};
    for (auto lookup = m_graph.operations.begin(); lookup != m_graph.operations.end(); ++lookup)
    {
        const std::vector<std::string> inputs = lookup->inputs;
        if (HasType(*lookup, "Reshape Identity") && !inputs.empty() && ids.contains(inputs[0]))
        {
            ids.insert(lookup->outputs[0]);
        }
        if (lookup->type != "Gather" || inputs.size() != 2 || !ids.contains(inputs[1]))
        {
            continue;
        }
        const auto table = m_graph.constants.find(inputs[0]);
        const auto axis = lookup->attributes.find("axis");
        const bool selectsRows =
            axis == lookup->attributes.end() ||
            (axis->second.numbers && axis->second.numbers->values == std::vector{0.0});
        if (!selectsRows || table == m_graph.constants.end() || table->second->shape.size() != 2 ||
            table->second->values.empty())
        {
            continue;
        }
        m_table = table->second;
        m_embeddingSize = m_table->shape[1];
        m_graph.inputs.push_back({"embedding rows", {}, {}, m_table->type});
        m_graph.constants["embedding size"] =
            MakeIntegerTensor({1}, {static_cast<double>(m_embeddingSize)});
        *lookup = {"Reshape", "", {"embedding rows", "embedding shape"}, lookup->outputs, {}};
        m_graph.operations.insert(
            lookup,
            {{"Shape", "", {inputs[1]}, {"ids shape"}, {}},
             MakeAxisOperation("Concat", {"ids shape", "embedding size"}, "embedding shape", 0)});
        return;
    }
}

/// Only the last logits of a prompt select a token, so the last product takes only their positions.
void
DecoderGraph::SelectLastPositions()
{
    auto head = FindProducer("logits");
    const auto end = m_graph.operations.end();
    while (head != end && HasType(*head, "Add Mul Div Tanh Cast Identity") && !head->inputs.empty())
    {
        const auto first = FindProducer(head->inputs.front());
        head =
            first != end && first->type != "Constant" ? first : FindProducer(head->inputs.back());
    }
    if (head == end || !HasType(*head, "MatMul com.microsoft.MatMulNBits") || head->inputs.empty())
    {
        return;
    }
    const std::string hidden = std::exchange(head->inputs[0], "last positions");
    m_graph.operations.insert(
        head,
        MakeAxisOperation("Gather", {hidden, "last indices"}, "last positions", -2));
}

graph::Tensors
DecoderGraph::MakeConstants(PassSize size) const
{
    const auto listIntegers = [](int64_t first, int64_t count) {
        std::vector<double> values(count);
        std::iota(values.begin(), values.end(), first);
        return values;
    };
    graph::Tensors constants{
        {"last indices",
         MakeIntegerTensor({size.logitCount}, listIntegers(-size.logitCount, size.logitCount))}};
    for (const graph::Graph::Input& input : m_constantInputs)
    {
        const std::vector<double> values =
            input.name == "position_ids" ? listIntegers(size.pastCount, size.newCount)
                                         : std::vector<double>(size.pastCount + size.newCount, 1);
        constants[input.name] = std::make_shared<const graph::Tensor>(
            graph::Tensor{{1, std::ssize(values)}, values, input.type});
    }
    return constants;
}

std::vector<graph::Shape>
DecoderGraph::ListInputShapes(PassSize size) const
{
    std::vector<graph::Shape> shapes{{1, size.newCount}};
    if (m_embeddingSize > 0)
    {
        shapes.push_back({size.newCount, m_embeddingSize});
    }
    for (const graph::Graph::Input& input : m_cache)
    {
        shapes.push_back(GetCacheShape(input, size.pastCount));
    }
    return shapes;
}

LayeredModel
DecoderGraph::Translate(PassSize size, bool copiesWeights) const
{
    LayeredModel pass =
        graph::TranslateGraph(m_graph, ListInputShapes(size), copiesWeights, MakeConstants(size));
    for (size_t index = 0; index < m_cache.size(); ++index)
    {
        const NamedTensor& present = pass.outputTensors[index + 1];
        const graph::Shape expected = GetCacheShape(m_cache[index], size.pastCount + size.newCount);
        Require(std::ranges::equal(present.shape, expected, std::cmp_equal<size_t, int64_t>),
                "its output {} must be the cache with the new tokens, of {}",
                QuoteString(present.name),
                graph::FormatShape(expected));
    }
    return pass;
}

uint64_t
DecoderGraph::CountCacheBytes(int64_t tokenCount) const
{
    uint64_t bits = 0;
    for (const graph::Graph::Input& input : m_cache)
    {
        bits += graph::CountEntries(GetCacheShape(input, tokenCount)) * input.type.bits;
    }
    return bits / 8;
}

void
DecoderGraph::FreeWeights(std::span<const PassSize> sizes)
{
    std::set<const graph::Tensor*> needed;
    for (const PassSize size : sizes)
    {
        graph::TranslateGraph(m_graph, ListInputShapes(size), false, MakeConstants(size), &needed);
    }
    for (auto& [name, tensor] : m_graph.constants)
    {
        if (!needed.contains(tensor.get()))
        {
            tensor = std::make_shared<const graph::Tensor>(
                graph::Tensor{tensor->shape, {}, tensor->type});
        }
    }
    m_table.reset();
}

} // namespace ns3::codededge
