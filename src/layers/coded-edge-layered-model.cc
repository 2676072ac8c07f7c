// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-layered-model.h"

#include "ns3/coded-edge-fixed-point.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-model-limits.h"
#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-text.h"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <functional>
#include <numeric>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

std::string
FormatLayerName(const LayeredModel& model, size_t index)
{
    return std::format("layer {} ({})", index + 1, QuoteString(model.layers[index].name));
}

/// Adds the product of `weights` and `input` to `output`, and skips the zeros of `input`.
void
AddSelectedColumns(const RealMatrix& weights,
                   const std::vector<double>& input,
                   std::vector<double>& output)
{
    const size_t positionCount = input.size() / weights.GetCols();
    for (size_t i = 0; i < input.size(); ++i)
    {
        for (size_t row = 0; input[i] != 0 && row < weights.GetRows(); ++row)
        {
            output[row * positionCount + i % positionCount] +=
                input[i] * weights[row][i / positionCount];
        }
    }
}

} // namespace

size_t
Layer::CountWeights() const
{
    return weights.GetRows() * weights.GetCols();
}

Patches
Layer::GetStoredPatches() const
{
    return repetition ? repetition->patches : patches;
}

size_t
Layer::CountInputs() const
{
    return patches.CountChannels(weights.GetCols()) * patches.GetArea();
}

size_t
Layer::CountOutputs() const
{
    return weights.GetRows() * patches.CountPositions();
}

double
Layer::CountMultiplyAdds() const
{
    return static_cast<double>(CountOutputs()) *
           (multiplyAddsPerRow > 0 ? multiplyAddsPerRow : static_cast<double>(weights.GetCols()));
}

double
Layer::CountWorkAfter() const
{
    return workAfter.value_or(CountOutputs());
}

std::vector<double>
Layer::Apply(const std::vector<double>& input) const
{
    Require(!weights.GetEntries().empty(), "the layer {} has no weights", QuoteString(name));
    // The passes of a model differ in their positions.
    const Patches used =
        repetition ? Patches::ForSequence(input.size() / weights.GetCols()) : patches;
    Require(input.size() == used.CountChannels(weights.GetCols()) * used.GetArea(),
            "the layer takes {} values, but was given {}",
            CountInputs(),
            input.size());
    std::vector<double> output(weights.GetRows() * used.CountPositions());
    if (isLookup)
    {
        AddSelectedColumns(weights, input, output);
        return output;
    }
    used.Multiply(weights[0], weights.GetRows(), weights.GetCols(), input.data(), output.data());
    return output;
}

size_t
NamedTensor::CountEntries() const
{
    return std::accumulate(shape.begin(), shape.end(), size_t{1}, std::multiplies());
}

void
LayeredModel::Append(std::string name, RealMatrix weights, Pass after)
{
    if (inputs == 0)
    {
        inputs = weights.GetCols();
    }
    layers.push_back({std::move(name), std::move(weights)});
    layers.back().workAfter = after ? std::nullopt : std::optional(0.0);
    begin = [earlier = std::move(begin),
             after = after ? std::move(after) : std::identity(),
             earlierCalls = layers.size()]() -> Pass {
        return [before = earlier ? earlier() : std::identity(), after, left = earlierCalls](
                   const std::vector<double>& values) mutable {
            if (left == 0)
            {
                return after(values);
            }
            --left;
            return before(values);
        };
    };
}

void
LayeredModel::Check() const
{
    Require(!layers.empty(), "the model has no layer, so the nodes have nothing to compute");
    Require(inputs > 0, "the model takes no inputs");
    Require(static_cast<bool>(begin), "LayeredModel::begin is not set");
    uint64_t entries = 0;
    for (size_t index = 0; index < layers.size(); ++index)
    {
        const Layer& layer = layers[index];
        const std::string name = FormatLayerName(*this, index);
        const size_t cols = layer.weights.GetCols();
        Require(!layer.weights.GetEntries().empty(), "{} has no weights", name);
        Require(layer.CountOutputs() <= limits::DIMENSION &&
                    (layer.isLookup || layer.CountInputs() <= limits::DIMENSION),
                "{} has more rows or columns than the limit of {}",
                name,
                limits::DIMENSION);
        entries += layer.isLookup ? 0 : layer.CountWeights();
        Require(entries <= limits::MODEL_ENTRIES,
                "the model's layers have more entries than the limit of {}",
                limits::MODEL_ENTRIES);
        Require(layer.multiplyAddsPerRow >= 0 &&
                    layer.multiplyAddsPerRow <= static_cast<double>(cols),
                "multiplyAddsPerRow of {} must be from 0 to {}",
                name,
                cols);
        RequireFinite(layer.weights, name.c_str());
    }
}

size_t
LayeredModel::CountSteps() const
{
    return layers.empty() ? 0 : layers.size() * (size_t{1} + layers.front().repeatCount);
}

const Layer&
LayeredModel::GetStep(size_t step) const
{
    return step < layers.size() ? layers[step] : *layers[step % layers.size()].repetition;
}

void
LayeredModel::CheckStepInput(size_t step, const std::vector<double>& values) const
{
    const size_t cols = GetStep(step).CountInputs();
    Require(values.size() == cols,
            "{} takes {}, but was given {}",
            FormatLayerName(*this, step % layers.size()),
            FormatCount(cols, "value"),
            values.size());
}

std::vector<double>
LayeredModel::Evaluate(const std::vector<double>& x) const
{
    Require(static_cast<bool>(begin), "LayeredModel::begin is not set");
    Require(x.size() == inputs,
            "the model takes {}, but was given {}",
            FormatCount(inputs, "input"),
            x.size());
    const Pass pass = begin();
    std::vector<double> values = pass(x);
    for (size_t step = 0; step < CountSteps(); ++step)
    {
        CheckStepInput(step, values);
        values = pass(layers[step % layers.size()].Apply(values));
    }
    return values;
}

RealMatrix
DrawInputs(const LayeredModel& model, size_t rowCount, uint64_t seed)
{
    Require(rowCount * model.inputs <= limits::MODEL_ENTRIES,
            "{} inputs of {} values have more entries than the limit of {}",
            rowCount,
            model.inputs,
            limits::MODEL_ENTRIES);
    Random random(seed);
    RealMatrix inputs(rowCount, model.inputs);
    for (size_t i = 0; i < rowCount * model.inputs; ++i)
    {
        uint64_t range = model.inputRanges.empty() ? 0 : model.inputRanges.at(i % model.inputs);
        range = range == 0 && model.takesIntegers ? 2 : range; // any type and table has 0 and 1
        const double uniform = random.DrawUniformReal();
        inputs[0][i] =
            range > 0 ? std::ceil(uniform * static_cast<double>(range)) - 1 : 2 * uniform - 1;
    }
    return inputs;
}

} // namespace ns3::codededge
