// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-user-pass.h"

#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <map>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace ns3::codededge::graph
{

namespace
{

const std::vector<double>&
FindTensor(size_t step, std::span<const Program::Step> steps, const PrivateTensors& tensors)
{
    return steps[step].constant ? steps[step].constant->values : tensors.at(step);
}

/// Frees the tensors that no step after `index` reads.
void
FreeTensors(const CompiledGraph& graph, size_t index, PrivateTensors& tensors)
{
    std::erase_if(tensors, [&](const auto& entry) { return graph.lastUses[entry.first] <= index; });
}

/// Casts x, or a layer's product, to the type of its step.
std::vector<double>
CastValues(const Program::Step& step, std::vector<double> values)
{
    Require(values.size() == CountEntries(step.shape),
            "the model needs {} values here, but was given {}",
            CountEntries(step.shape),
            values.size());
    for (size_t i = 0; step.HasDeclaredType() && i < values.size(); ++i)
    {
        const double given = std::exchange(values[i], step.type.Cast(values[i]));
        if (step.inputs.empty() && step.type.IsInteger() && given != values[i])
        {
            throw Error(std::format(
                "value {} of the input is {}, but the model takes integers from {} to {}",
                i + 1,
                given,
                step.type.GetMin(),
                step.type.GetMax()));
        }
    }
    return values;
}

/// Splits x into the tensors of the inputs.
PrivateTensors
SplitInputs(const CompiledGraph& graph, std::span<const double> x)
{
    PrivateTensors tensors;
    for (size_t index = 0; index < graph.inputCount; ++index)
    {
        // The last input takes the rest, so that CastValues rejects a wrong length.
        const size_t count = index + 1 < graph.inputCount
                                 ? std::min(x.size(), CountEntries(graph.steps[index].shape))
                                 : x.size();
        tensors[index].assign_range(x.first(count));
        x = x.subspan(count);
    }
    return tensors;
}

} // namespace

std::vector<double>
RunStep(const Program::Step& step,
        std::span<const Program::Step> steps,
        const PrivateTensors& tensors)
{
    std::vector<View> inputs;
    inputs.reserve(step.inputs.size());
    for (size_t i = 0; i < step.inputs.size(); ++i)
    {
        inputs.push_back({step.inputShapes[i], FindTensor(step.inputs[i], steps, tensors)});
    }
    std::vector<double> result(CountEntries(step.shape));
    try
    {
        if (!result.empty())
        {
            step.compute(inputs, step.shape, result.data());
        }
        return CastValues(step, std::move(result));
    }
    catch (const Error& error)
    {
        throw Error(*step.origin + ": " + error.what());
    }
}

std::vector<size_t>
FindLastUses(std::span<const Program::Step> steps, std::span<const size_t> outputs)
{
    std::vector<size_t> lastUses(steps.size());
    for (size_t index = 0; index < steps.size(); ++index)
    {
        for (const size_t input : steps[index].inputs)
        {
            lastUses[input] = steps[index].isPrivate ? index : lastUses[input];
        }
    }
    for (const size_t output : outputs)
    {
        lastUses[output] = steps.size();
    }
    return lastUses;
}

std::vector<uint64_t>
FindInputRanges(const CompiledGraph& graph, size_t count)
{
    const std::vector<Program::Step>& steps = graph.steps;
    std::vector<uint64_t> ranges(count);
    // Entry i of x is set to the small fraction (count + i) * unit, and nothing is cast. So the
    // fraction survives copies, selections and integer offsets, and identifies an index's source.
    const double unit = 0x1p-10 / static_cast<double>(std::bit_ceil(count));
    std::vector<double> x(count);
    for (size_t i = 0; i < count; ++i)
    {
        x[i] = static_cast<double>(count + i) * unit;
    }
    PrivateTensors tensors = SplitInputs(graph, x);
    const auto isKnown = [&](size_t i) { return steps[i].constant || tensors.contains(i); };
    for (size_t index = graph.inputCount; index < steps.size(); ++index)
    {
        Program::Step step = steps[index];
        if (step.tableSize > 0 && isKnown(step.inputs[1]))
        {
            for (const double value : tensors.at(step.inputs[1]))
            {
                const double entry =
                    (value - std::floor(value)) / unit - static_cast<double>(count);
                const double range =
                    std::min(static_cast<double>(step.tableSize) - std::floor(value), 0x1p53);
                if (entry >= 0 && entry < static_cast<double>(count) && range > 0)
                {
                    uint64_t& known = ranges[static_cast<size_t>(entry)];
                    known = std::min(known > 0 ? known : UINT64_MAX, static_cast<uint64_t>(range));
                }
            }
        }
        else if (step.isPrivate && step.compute && step.affectsDecision &&
                 std::ranges::all_of(step.inputs, isKnown))
        {
            step.type = FLOAT64;
            try
            {
                tensors[index] = RunStep(step, steps, tensors);
            }
            catch (const Error&)
            {
                tensors.erase(index); // it takes no fractions, so its result stays unknown
            }
        }
        FreeTensors(graph, index, tensors);
    }
    auto range = ranges.begin();
    for (const Program::Step& input : std::span(steps).first(graph.inputCount))
    {
        const Type type = input.type;
        for (size_t i = CountEntries(input.shape); i > 0; --i, ++range)
        {
            if (type.bits <= 8)
            {
                const auto valueCount = static_cast<uint64_t>(type.GetMax()) + 1;
                *range = *range > 0 ? std::min(*range, valueCount) : valueCount;
            }
            else if (type.IsInteger() && *range == 0)
            {
                *range = 2; // any type and table has 0 and 1
            }
        }
    }
    return ranges;
}

LayeredModel::Pass
CreatePass(std::shared_ptr<const CompiledGraph> graph)
{
    return [graph = std::move(graph), tensors = PrivateTensors(), index = size_t{0}](
               const std::vector<double>& values) mutable {
        const std::vector<Program::Step>& steps = graph->steps;
        Require(index < steps.size(), "this pass has ended");
        if (index == 0)
        {
            tensors = SplitInputs(*graph, values);
            for (auto& [input, tensor] : tensors)
            {
                tensor = CastValues(steps[input], std::move(tensor));
            }
            index = graph->inputCount - 1;
        }
        else
        {
            tensors[index] = CastValues(steps[index], values);
        }
        while (++index < steps.size())
        {
            const Program::Step& step = steps[index];
            if (!step.isPrivate)
            {
                continue;
            }
            FreeTensors(*graph, index - 1, tensors);
            if (!step.compute) // a layer, whose product the next call passes
            {
                return tensors.at(step.inputs[0]);
            }
            tensors[index] = RunStep(step, steps, tensors);
        }
        std::vector<double> output;
        for (const size_t step : graph->outputs)
        {
            output.append_range(FindTensor(step, steps, tensors));
        }
        tensors.clear();
        return output;
    };
}

} // namespace ns3::codededge::graph
