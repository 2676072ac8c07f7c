// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-free-sizes.h"
#include "ns3/coded-edge-graph.h"
#include "ns3/coded-edge-operator.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <format>
#include <optional>
#include <set>
#include <string>
#include <unordered_map>
#include <vector>

namespace ns3::codededge::graph
{

namespace
{

/// Translates a graph into a Program.
class Translation
{
  public:
    /// The axis of each input that is still free gets the size `samples`, as the batch.
    Translation(const Graph& graph, const Inputs& inputs, int64_t samples, double scale)
        : m_graph(graph),
          m_program(samples, scale)
    {
        for (const Graph::Input& input : inputs)
        {
            Shape shape = input.shape;
            std::optional<size_t> batchAxis;
            for (size_t axis = 0; axis < input.freeSizes.size(); ++axis)
            {
                if (!input.freeSizes[axis].empty())
                {
                    shape[axis] = samples;
                    batchAxis = axis;
                }
            }
            Define(input.name, m_program.AddInput(shape, input.type, batchAxis));
        }
        DefineConstants(graph.constants);
    }

    void DefineConstants(const Tensors& constants)
    {
        for (const auto& [name, tensor] : constants)
        {
            Define(name, m_program.AddConstant(tensor));
        }
    }

    /// Stops at the first operation that throws MixesSamples, and returns its name; empty if none.
    std::string Run()
    {
        for (const Operation& operation : m_graph.operations)
        {
            std::string origin = std::format(
                "{} {}",
                operation.type,
                QuoteString(operation.name.empty() ? operation.outputs[0] : operation.name));
            try
            {
                m_program.Begin(origin,
                                operation.type.substr(operation.type.rfind('.') + 1),
                                operation.name);
                Add(operation);
            }
            catch (const MixesSamples&)
            {
                return origin;
            }
            catch (const Error& error)
            {
                throw Error(origin + ": " + error.what());
            }
        }
        return "";
    }

    /// Whether each output is that of the first sample, followed by those of the others.
    bool HasOutputsBySample() const
    {
        return std::ranges::all_of(m_graph.outputs, [&](const auto& name) {
            const Value& y = Find(name);
            return y.batch && CountEntries(y.shape, 0, y.batch->axis + 1) ==
                                  static_cast<size_t>(m_program.CountSamples() * y.batch->distance);
        });
    }

    LayeredModel Finish(bool copiesWeights = true)
    {
        std::vector<Value> outputs;
        outputs.reserve(m_graph.outputs.size());
        for (const std::string& name : m_graph.outputs)
        {
            outputs.push_back(Find(name));
        }
        LayeredModel model = m_program.Finish(outputs, copiesWeights);
        for (const Graph::Input& input : m_graph.inputs)
        {
            model.inputTensors.push_back(m_program.Describe(input.name, Find(input.name)));
        }
        for (const std::string& name : m_graph.outputs)
        {
            model.outputTensors.push_back(m_program.Describe(name, Find(name)));
        }
        model.inputShape =
            m_graph.inputs.size() == 1 ? model.inputTensors[0].shape : std::vector{model.inputs};
        return model;
    }

    const Program& GetProgram() const
    {
        return m_program;
    }

  private:
    void Define(const std::string& name, const Value& value)
    {
        if (!name.empty() && !m_values.emplace(name, value).second)
        {
            throw Error(std::format("{} is defined twice", QuoteString(name)));
        }
        m_program.MarkGraphTensor(value);
    }

    const Value& Find(const std::string& name) const
    {
        const auto value = m_values.find(name);
        if (value == m_values.end())
        {
            throw Error(std::format(
                "needs {}, which is neither an initializer nor a supported output of an operation",
                QuoteString(name)));
        }
        return value->second;
    }

    void Add(const Operation& operation)
    {
        const Operator& definition = GetOperators().at(operation.type);
        for (const auto& [name, value] : operation.attributes)
        {
            Require(std::ranges::contains(SplitString(definition.attributes, ' '), name),
                    "the attribute {} is not supported",
                    QuoteString(name));
        }
        Call call{operation, {}, m_graph.opset, m_program};
        for (const std::string& name : operation.inputs)
        {
            call.inputs.push_back(name.empty() ? std::nullopt : std::optional(Find(name)));
        }
        Define(operation.outputs[0], definition.apply(call));
        for (size_t i = 1; i < operation.outputs.size() && i <= call.laterOutputs.size(); ++i)
        {
            Define(operation.outputs[i], call.laterOutputs[i - 1]);
        }
    }

    const Graph& m_graph;
    Program m_program;
    std::unordered_map<std::string, Value> m_values;
};

/// The operation that would mix the samples along the free axis; empty if none.
std::string
FindMixing(const Graph& graph, const Inputs& inputs, double scale)
{
    try
    {
        return Translation(graph, inputs, 5, scale).Run(); // any size above 1 shows the structure
    }
    catch (const Error&)
    {
        return ""; // such as a Reshape to one row: the graph is for one sample only
    }
}

/// Binds the size of `axis` too, unless that axis can be the batch.
void
BindUnlessBatch(const Graph& graph,
                Inputs& inputs,
                size_t axis,
                const OnnxOptions& options,
                double scale)
{
    const Graph::Input& first = inputs[0];
    const std::string mixing = FindMixing(graph, inputs, scale);
    if (mixing.empty())
    {
        if (axis > 0 && first.shape[0] == 1 && options.getArrayShape)
        {
            const std::vector<size_t> array = options.getArrayShape(first.name);
            if (array.size() >= first.shape.size() && array[0] > 1) // it counts the users
            {
                BindArraySizes(inputs, {}, options);
            }
        }
        return;
    }
    try
    {
        BindArraySizes(inputs, {}, options);
    }
    catch (const Error& error)
    {
        throw Error(std::format("axis {0} of its input, counting from 0, is not a batch axis, "
                                "since {1} {2} (--batchAxis={0} gives it a size of 1); so {3}",
                                axis,
                                mixing,
                                MixesSamples().what(),
                                error.what()));
    }
}

/// The size of `axis`, if all inputs have the same fixed size there; otherwise 1.
int64_t
CountFixedSamples(const Inputs& inputs, size_t axis)
{
    const auto hasSameSize = [&](const Graph::Input& input) {
        return axis < input.shape.size() && input.shape[axis] == inputs[0].shape[axis];
    };
    return std::ranges::all_of(inputs, hasSameSize) ? inputs[0].shape[axis] : 1;
}

} // namespace

LayeredModel
ToLayeredModel(const Graph& graph, const OnnxOptions& options, double scale)
{
    const int batchAxis = options.batchAxis;
    const bool isSpecified = batchAxis != FIND_BATCH_AXIS;
    Inputs inputs = graph.inputs;
    BindNamedSizes(inputs, options);
    const size_t rank = inputs[0].shape.size();
    Require(batchAxis >= FIND_BATCH_AXIS && batchAxis < static_cast<int>(rank),
            "its input of {} has no axis {}, counting from 0",
            FormatShape(inputs[0].shape),
            batchAxis);
    const std::optional<size_t> freeAxis = FindFreeBatchAxis(inputs[0], batchAxis);
    BindArraySizes(inputs, freeAxis, options);
    if (freeAxis && !isSpecified && !IsNamedBatch(inputs[0], *freeAxis))
    {
        BindUnlessBatch(graph, inputs, *freeAxis, options, scale);
    }
    const size_t axis = isSpecified ? batchAxis : freeAxis.value_or(0);
    const int64_t samples = isSpecified || rank > 1 ? CountFixedSamples(graph.inputs, axis) : 1;
    if (samples > 1)
    {
        Inputs batch = inputs;
        for (Graph::Input& input : batch)
        {
            input.freeSizes[axis] = "batch";
        }
        Translation batched(graph, batch, samples, scale);
        const std::string mixing = batched.Run();
        if (mixing.empty() && (isSpecified || batched.HasOutputsBySample()))
        {
            return batched.Finish();
        }
        Require(!isSpecified,
                "axis {} of its input is not a batch axis, since {} {}",
                axis,
                mixing,
                MixesSamples().what());
    }
    Translation unbatched(graph, inputs, 1, scale);
    unbatched.Run();
    return unbatched.Finish();
}

LayeredModel
TranslateGraph(const Graph& graph,
               const std::vector<Shape>& inputShapes,
               bool copiesWeights,
               const Tensors& moreConstants,
               std::set<const Tensor*>* readConstants)
{
    Inputs inputs = graph.inputs;
    for (size_t index = 0; index < inputs.size(); ++index)
    {
        inputs[index].shape = inputShapes.at(index);
        inputs[index].freeSizes.clear();
    }
    Translation translation(graph, inputs, 1, 1);
    translation.DefineConstants(moreConstants);
    translation.Run();
    LayeredModel model = translation.Finish(copiesWeights);
    if (readConstants != nullptr)
    {
        readConstants->insert_range(translation.GetProgram().GetReadConstants());
    }
    return model;
}

} // namespace ns3::codededge::graph
