// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-program.h"

#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-text.h"
#include "ns3/coded-edge-user-pass.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <format>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge::graph
{

namespace
{

/// The fixed cost of a step, so that the limit on work also bounds the step count.
constexpr double STEP_OVERHEAD = 20'000;

/// The batch layout of a result. @throws MixesSamples unless all private operands agree on it
std::optional<BatchLayout>
FollowBatch(const std::vector<Operand>& operands)
{
    std::optional<BatchLayout> layout;
    for (const auto& [value, axes] : operands)
    {
        if (!value.batch)
        {
            continue;
        }
        const size_t axis = axes[value.batch->axis];
        if (axis == Operand::MIXED ||
            (layout && (layout->axis != axis || layout->distance != value.batch->distance)))
        {
            throw MixesSamples();
        }
        layout = {axis, value.batch->distance};
    }
    return layout;
}

/// Whether each position along an axis reads the entry of the same index, and no other.
bool
IsPointwise(const Patches::Axis& axis)
{
    return axis.kernel == 1 && axis.stride == 1 && axis.before == 0 && axis.size == axis.positions;
}

/// The patches between an input and a result of these shapes, which may be those of one sample.
Patches
FitPatches(const std::vector<Patches::Axis>& axes, const Shape& input, const Shape& result)
{
    Patches patches{static_cast<size_t>(input[0])};
    for (size_t i = 0; i < axes.size(); ++i)
    {
        Patches::Axis axis = axes[i];
        axis.size = input[i + 2];
        axis.positions = result[i + 2];
        if (axis.size > 1 || !IsPointwise(axis))
        {
            patches.axes.push_back(axis);
        }
    }
    return patches;
}

/// The bits in the file for each entry of a constant. They are those of the largest stored tensor
/// from which it is computed, so the scales and zero points of quantized weights do not count.
double
FindStoredBits(const std::vector<Program::Step>& steps, size_t constant)
{
    const double entries = std::max(1.0, BoundEntries(steps[constant].shape));
    double bits = 0;
    std::set<size_t> visited;
    for (std::vector<size_t> stack{constant}; !stack.empty();)
    {
        const Program::Step& step = steps[stack.back()];
        const bool isNew = visited.insert(stack.back()).second;
        stack.pop_back();
        if (isNew && step.inputs.empty() && step.isGraphTensor)
        {
            bits =
                std::max(bits, step.type.bits * std::min(1.0, BoundEntries(step.shape) / entries));
        }
        if (isNew)
        {
            stack.append_range(step.inputs);
        }
    }
    return bits >= 1 ? bits : 32; // weights from an attribute or a generator count as floats
}

} // namespace

bool
Program::Step::HasDeclaredType() const
{
    return type.IsInteger() ||
           (isGraphTensor && (!isPrivate || affectsDecision || type.bits == 16));
}

Program::Program(int64_t samples, double scale)
    : m_samples(samples),
      m_scale(scale)
{
}

void
Program::Begin(const std::string& origin, const std::string& type, const std::string& name)
{
    m_origin = std::make_shared<const std::string>(origin);
    m_layerName = name.empty() ? std::format("{}_{}", type, m_layers.size() + 1) : name;
}

Value
Program::AddInput(const Shape& shape, Type type, std::optional<size_t> batchAxis)
{
    Value x{this, m_inputCount++, shape, type, true};
    if (m_samples > 1 && batchAxis)
    {
        x.batch = {*batchAxis, 1};
    }
    m_steps.push_back({.shape = GetSampleShape(shape, x.batch), .type = type, .isPrivate = true});
    Require(BoundEntries(m_steps.back().shape) <=
                std::min<double>(limits::DIMENSION, m_scale * limits::MODEL_ENTRIES),
            "its input has more entries than the limit of {}",
            limits::DIMENSION);
    return x;
}

Value
Program::AddConstant(std::shared_ptr<const Tensor> tensor)
{
    Value value{this, m_steps.size(), tensor->shape, tensor->type, false};
    m_steps.push_back({.shape = value.shape, .type = value.type, .constant = std::move(tensor)});
    return value;
}

Value
Program::Add(const Shape& shape,
             Type type,
             std::vector<Operand> operands,
             double cost,
             Compute compute)
{
    const std::optional<BatchLayout> batch = FollowBatch(operands);
    Step step{.shape = GetSampleShape(shape, batch),
              .type = type,
              .origin = m_origin,
              .compute = std::move(compute)};
    double work = BoundEntries(step.shape) * (1 + cost) + STEP_OVERHEAD * m_scale;
    for (Operand& operand : operands)
    {
        Value& value = operand.value;
        const std::vector<size_t>& axes = operand.axes;
        const size_t axis =
            batch ? std::ranges::find(axes, batch->axis) - axes.begin() : axes.size();
        if (!value.isPrivate && axis < axes.size() && value.shape[axis] > 1)
        {
            value = TakeOneSample(value, {axis, batch->distance});
        }
        if (type.IsInteger() && !value.type.IsInteger())
        {
            RequireDeclaredTypes(value);
        }
        step.inputs.push_back(value.step);
        step.inputShapes.push_back(GetSampleShape(value.shape, value.batch));
        step.isPrivate = step.isPrivate || value.isPrivate;
        work += BoundEntries(step.inputShapes.back());
    }
    m_userSteps.Charge(work);
    m_constantEntries.Charge(step.isPrivate ? 0 : BoundEntries(shape));
    // A reduction costs the size of its input, not of its result.
    const bool readsInput = !operands.empty() && operands.front().value.isPrivate;
    step.work = std::max(BoundEntries(step.shape) * std::max(1.0, cost),
                         readsInput ? BoundEntries(step.inputShapes.front()) : 0);
    m_steps.push_back(std::move(step));
    return {this, m_steps.size() - 1, shape, type, m_steps.back().isPrivate, batch};
}

Value
Program::AddProduct(const Value& weights, const Value& x, const std::vector<Patches::Axis>& axes)
{
    Shape shape = SliceShape(weights.shape, 0, 2);
    Operand input{x, {0, Operand::MIXED}};
    for (const Patches::Axis& axis : axes)
    {
        input.axes.push_back(IsPointwise(axis) ? shape.size() : Operand::MIXED);
        shape.push_back(axis.positions);
    }
    const auto cols = static_cast<double>(weights.shape[2]);
    const bool isLayer = x.isPrivate && !weights.isPrivate;
    const auto multiply = [axes](std::span<const View> in, const Shape& outShape, double* out) {
        const size_t rows = CountEntries(outShape, 0, 2);
        FitPatches(axes, in[0].shape, outShape)
            .Multiply(in[1].values.data(), rows, in[1].shape[2], in[0].values.data(), out);
    };
    Value product = Add(shape,
                        Promote(x.type, weights.type),
                        {input, {weights, {0, 1, Operand::MIXED}}},
                        isLayer ? 0 : cols,
                        multiply);
    Step& step = m_steps.back();
    m_userMultiplyAdds += weights.isPrivate ? BoundEntries(step.shape) * cols : 0;
    if (isLayer)
    {
        m_weightEntries.Charge(BoundEntries(step.inputShapes[1]));
        m_multiplyAdds.Charge(BoundEntries(step.shape) * cols);
        Require(std::max(BoundEntries(step.shape), BoundEntries(step.inputShapes[0])) <=
                    limits::DIMENSION,
                "its input or output has more entries than the limit of {}",
                limits::DIMENSION);
        Require(m_layers.size() < limits::MODEL_LAYERS,
                "the model has more layers than the limit of {}",
                limits::MODEL_LAYERS);
        m_layers.push_back({product.step,
                            step.inputs[1],
                            m_layerName,
                            FitPatches(axes, step.inputShapes[0], step.shape)});
        step.compute = nullptr;
        step.inputs.pop_back();
    }
    return product;
}

void
Program::RecordLookUp(const Value& result, const Value& table, size_t axis, const Value& indices)
{
    m_steps[result.step].tableSize = table.shape[axis];
    RequireDeclaredTypes(indices);
    if (!table.isPrivate && table.shape.size() > 1) // an embedding, which the user must store
    {
        m_tables.insert(table.step);
    }
}

void
Program::MarkGraphTensor(const Value& value)
{
    m_steps[value.step].isGraphTensor = true;
}

void
Program::RequireDeclaredTypes(const Value& value)
{
    for (std::vector<size_t> stack{value.step}; !stack.empty();)
    {
        Step& step = m_steps[stack.back()];
        stack.pop_back();
        if (!std::exchange(step.affectsDecision, true))
        {
            stack.append_range(step.inputs);
        }
    }
}

const std::vector<double>&
Program::Read(const Value& value)
{
    Fold(value.step);
    return m_steps[value.step].constant->values;
}

NamedTensor
Program::Describe(const std::string& name, const Value& value) const
{
    const Shape shape = GetSampleShape(value.shape, value.batch);
    return {name, {shape.begin(), shape.end()}, value.type.IsInteger()};
}

LayeredModel
Program::Finish(const std::vector<Value>& outputs, bool copiesWeights)
{
    LayeredModel model;
    std::vector<size_t> results;
    size_t outputBits = 0;
    Budget held{m_scale * limits::MODEL_ENTRIES, "a user would hold more entries at once"};
    for (const Value& output : outputs)
    {
        results.push_back(output.step);
        const size_t count = CountEntries(m_steps[output.step].shape);
        held.Charge(static_cast<double>(count));
        model.isIntegerOutput.insert(model.isIntegerOutput.end(), count, output.type.IsInteger());
        outputBits += count * output.type.bits;
    }
    const std::vector<size_t> lastUses = FindLastUses(m_steps, results);
    std::vector<double> freed(m_steps.size() + 1);
    for (size_t index = 0; index < m_steps.size(); held.used -= freed[index++])
    {
        const double entries = m_steps[index].isPrivate ? BoundEntries(m_steps[index].shape) : 0;
        held.Charge(entries);
        freed[std::max(index, lastUses[index])] += entries;
    }

    size_t inputBits = 0;
    model.takesIntegers = true;
    for (const Step& input : std::span(m_steps).first(m_inputCount))
    {
        model.inputs += CountEntries(input.shape);
        inputBits += CountEntries(input.shape) * input.type.bits;
        model.takesIntegers &= input.type.IsInteger();
    }
    model.userMultiplyAdds = m_userMultiplyAdds;
    if (!m_layers.empty())
    {
        AddLayers(model, copiesWeights);
        model.layers.front().inputBits = inputBits / std::max<size_t>(model.inputs, 1);
        model.layers.back().outputBits =
            outputBits / std::max<size_t>(model.isIntegerOutput.size(), 1);
    }
    // In reverse, so that no constant is freed before those that depend on it are folded.
    for (size_t index = m_steps.size(); index-- > 0;)
    {
        if (lastUses[index] == 0)
        {
            m_steps[index].constant.reset();
        }
        else if (!m_steps[index].isPrivate)
        {
            Fold(index);
        }
    }
    const auto compiled =
        std::make_shared<const CompiledGraph>(std::move(m_steps), m_inputCount, results, lastUses);
    if (copiesWeights)
    {
        model.inputRanges = FindInputRanges(*compiled, model.inputs);
    }
    model.begin = std::bind_front(CreatePass, compiled);
    return model;
}

void
Program::AddLayers(LayeredModel& model, bool copiesWeights)
{
    for (const PendingLayer& pending : m_layers)
    {
        const Patches& patches = pending.patches;
        const size_t rows = CountEntries(m_steps[pending.step].shape, 0, 2);
        Step& weights = m_steps[pending.weights];
        const size_t cols = CountEntries(weights.shape) / rows;
        Layer layer{pending.name, RealMatrix::CreateWithoutEntries(rows, cols), 0, patches};
        if (copiesWeights)
        {
            Fold(pending.weights);
            layer.weights.Resize(rows, cols);
            std::ranges::copy(weights.constant->values, layer.weights[0]);
            if (weights.compute) // such as a transpose, which would be a third copy
            {
                weights.constant.reset();
            }
        }
        const size_t channels = cols / patches.CountTaps();
        layer.multiplyAddsPerRow = static_cast<double>(channels) * patches.CountLiveTaps() /
                                   static_cast<double>(patches.CountPositions());
        layer.weightBits = FindStoredBits(m_steps, pending.weights);
        model.layers.push_back(std::move(layer));
    }
    double work = 0;
    for (size_t index = m_steps.size(), layer = m_layers.size(); index-- > 0;)
    {
        const Step& step = m_steps[index];
        const bool isNarrow = step.isPrivate && step.type.bits <= 16 && step.type != BOOL;
        model.quantizesActivations |=
            layer > 0 && isNarrow && !m_steps[step.inputs[0]].type.IsInteger();
        if (layer > 0 && m_layers[layer - 1].step == index)
        {
            model.layers[--layer].workAfter = std::exchange(work, 0);
        }
        work += step.isPrivate && step.compute ? step.work : 0;
    }
    model.layers.front().workBefore = work;
    double tableBits = 0;
    for (const size_t table : m_tables)
    {
        model.layers.front().tableEntries += CountEntries(m_steps[table].shape);
        tableBits += BoundEntries(m_steps[table].shape) * FindStoredBits(m_steps, table);
        model.layers.front().tableBits =
            tableBits / std::max(1.0, static_cast<double>(model.layers.front().tableEntries));
    }
}

Shape
Program::GetSampleShape(const Shape& shape, const std::optional<BatchLayout>& batch) const
{
    Shape sampleShape = shape;
    if (batch)
    {
        sampleShape[batch->axis] /= m_samples;
    }
    CheckShape(sampleShape);
    return sampleShape;
}

/// A constant that runs along the batch must be the same for all samples.
Value
Program::TakeOneSample(const Value& constant, const BatchLayout& layout)
{
    m_constantEntries.Charge(BoundEntries(constant.shape));
    const std::vector<double>& all = Read(constant);
    const size_t run = layout.distance * CountEntries(constant.shape, layout.axis + 1);
    Tensor one{GetSampleShape(constant.shape, layout), {}, constant.type};
    for (size_t i = 0; i < all.size(); ++i)
    {
        if (i / run % m_samples == 0)
        {
            one.values.push_back(all[i]);
        }
        else if (all[i] != all[i - run])
        {
            throw MixesSamples();
        }
    }
    return AddConstant(std::make_shared<const Tensor>(std::move(one)));
}

void
Program::Budget::Charge(double amount)
{
    used += amount;
    Require(used <= limit, "{} than the limit of {:.0f}", subject, limit);
}

/// Computes a constant, after those that it depends on.
void
Program::Fold(size_t step)
{
    std::set<size_t> unknown;
    for (std::vector<size_t> open{step}; !open.empty();)
    {
        const size_t index = open.back();
        open.pop_back();
        if (const auto& constant = m_steps[index].constant)
        {
            Require(constant->values.size() == CountEntries(constant->shape),
                    "needs a constant that earlier passes read only as weights");
            m_readConstants.push_back(constant.get());
        }
        else if (unknown.insert(index).second)
        {
            open.insert(open.end(), m_steps[index].inputs.begin(), m_steps[index].inputs.end());
        }
    }
    for (const size_t index : unknown)
    {
        Step& next = m_steps[index];
        next.constant = std::make_shared<const Tensor>(
            Tensor{next.shape, RunStep(next, m_steps, {}), next.type});
    }
}

} // namespace ns3::codededge::graph
