// SPDX-License-Identifier: GPL-2.0-only

// RNN, GRU and LSTM, unrolled. One layer multiplies the inputs of all time steps, and one more for
// each step multiplies the hidden state.

#include "ns3/coded-edge-operator.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

namespace ns3::codededge::graph
{

namespace
{

/// The hidden state, and an LSTM's cell state. Each is samples x features.
using RecurrentState = std::vector<Value>;

/// One direction of a recurrent operator.
struct RecurrentCell
{
    const Call& call;
    int64_t direction;
    int64_t directionCount;
    int64_t hiddenSize;
    std::span<const std::string> activations;

    /// This direction's part of an input whose first axis is the direction; zeros if it is absent.
    Value GetInput(size_t input, Shape shape) const
    {
        if (!call.Has(input))
        {
            return Expand(call.MakeConstant({{}, {0}, call[0].type}), shape);
        }
        shape.insert(shape.begin(), directionCount);
        Require(call[input].shape == shape,
                "input {} is {}, but must be {}",
                input + 1,
                FormatShape(call[input].shape),
                FormatShape(shape));
        return Reshape(TakeRange(call[input], 0, direction, 1), SliceShape(shape, 1));
    }

    /// The features of `count` gates from gate `first` on.
    Value TakeGates(const Value& x, size_t axis, int64_t first, int64_t count = 1) const
    {
        return TakeRange(x, axis, first * hiddenSize, count * hiddenSize);
    }

    Value Activate(size_t index, const Value& x) const
    {
        return call.Apply(activations[index], {x});
    }
};

/// Weights of the hidden state, and their bias.
struct Recurrence
{
    Value weights;
    Value bias;

    Value Apply(const Value& hidden) const
    {
        return Contract(hidden, "nh", weights, "gh", "ng") + bias;
    }
};

/// Maps the product of one time step's input, and the state, to the next state.
using Transition = std::function<RecurrentState(const Value& x, const RecurrentState&)>;

Transition
MakeRnnTransition(const RecurrentCell& cell, const Recurrence& recurrence)
{
    return [=](const Value& x, const RecurrentState& state) {
        return RecurrentState{cell.Activate(0, x + recurrence.Apply(state[0]))};
    };
}

/// The gates are update, reset and candidate.
Transition
MakeGruTransition(const RecurrentCell& cell, const Recurrence& all)
{
    const auto takeGates = [&](int64_t first, int64_t count) {
        return Recurrence{cell.TakeGates(all.weights, 0, first, count),
                          cell.TakeGates(all.bias, 0, first, count)};
    };
    // A reset before the product splits that product into two layers.
    const bool resetsProduct = cell.call.GetFlag("linear_before_reset");
    const Recurrence first = resetsProduct ? all : takeGates(0, 2);
    const Recurrence second = takeGates(2, 1);
    return [=](const Value& x, const RecurrentState& state) {
        const Value product = first.Apply(state[0]);
        const Value gates =
            cell.Activate(0, cell.TakeGates(x, 1, 0, 2) + cell.TakeGates(product, 1, 0, 2));
        const Value reset = cell.TakeGates(gates, 1, 1);
        const Value memory =
            resetsProduct ? reset * cell.TakeGates(product, 1, 2) : second.Apply(reset * state[0]);
        const Value candidate = cell.Activate(1, cell.TakeGates(x, 1, 2) + memory);
        return RecurrentState{candidate + cell.TakeGates(gates, 1, 0) * (state[0] - candidate)};
    };
}

/// The gates are input, output, forget and candidate.
Transition
MakeLstmTransition(const RecurrentCell& cell, const Recurrence& recurrence)
{
    Require(!cell.call.GetFlag("input_forget"), "input_forget must be 0");
    const Value peepholes = cell.GetInput(7, {3 * cell.hiddenSize});
    return [=](const Value& x, const RecurrentState& state) {
        const Value sums = x + recurrence.Apply(state[0]);
        const auto computeGate = [&](int64_t gate, const Value& memory) {
            const Value sum = cell.TakeGates(sums, 1, gate);
            return cell.Activate(
                0,
                cell.call.Has(7) ? sum + cell.TakeGates(peepholes, 0, gate) * memory : sum);
        };
        const Value kept = computeGate(2, state[1]) * state[1];
        const Value candidate = cell.Activate(1, cell.TakeGates(sums, 1, 3));
        const Value memory = kept + computeGate(0, state[1]) * candidate;
        return RecurrentState{computeGate(1, memory) * cell.Activate(2, memory), memory};
    };
}

struct CellType
{
    int64_t gateCount;
    size_t stateCount;
    const char* defaultActivations;
    Transition (*makeTransition)(const RecurrentCell&, const Recurrence&);
};

/// The time is the first operand, because the user is charged for reading all of that operand.
Value
SelectTimeStep(const Call& call, const Value& sequence, const Value& time)
{
    const auto compute = [](std::span<const View> in, const Shape& shape, double* out) {
        const size_t count = CountEntries(shape);
        std::copy_n(in[1].values.data() + static_cast<size_t>(in[0].values[0]) * count, count, out);
    };
    return call.program.Add(SliceShape(sequence.shape, 1),
                            sequence.type,
                            {{time, {}}, {sequence, {Operand::MIXED, 0, 1}}},
                            0,
                            compute);
}

/// Returns the operator's outputs for one direction, each with an axis of size 1 for it.
std::vector<Value>
UnrollCell(const RecurrentCell& cell, const CellType& type, bool isReversed)
{
    const Call& call = cell.call;
    const int64_t length = call[0].shape[0];
    const int64_t samples = call[0].shape[1];
    const int64_t size = cell.hiddenSize;
    const int64_t rows = type.gateCount * size;
    const Value biases = cell.GetInput(3, {2 * rows});
    const Value products =
        Contract(call[0], "tni", cell.GetInput(1, {rows, call[0].shape[2]}), "gi", "tng") +
        TakeRange(biases, 0, 0, rows);
    const Transition transition =
        type.makeTransition(cell,
                            {cell.GetInput(2, {rows, size}), TakeRange(biases, 0, rows, rows)});
    RecurrentState state;
    for (size_t index = 0; index < type.stateCount; ++index)
    {
        state.push_back(cell.GetInput(5 + index, {samples, size}));
    }
    std::vector<Value> history;
    for (int64_t step = 0; step < length; ++step)
    {
        const Value time = call.MakeConstant(
            {{}, {static_cast<double>(isReversed ? length - 1 - step : step)}, INT64});
        RecurrentState next = transition(SelectTimeStep(call, products, time), state);
        Value output = next[0];
        if (call.Has(4)) // past the length of its sequence, a sample keeps its state
        {
            const Value isActive = call.Apply("Less", {time, Reshape(call[4], {samples, 1})});
            output = output * isActive;
            for (size_t index = 0; index < state.size(); ++index)
            {
                next[index] = call.Apply("Where", {isActive, next[index], state[index]});
            }
        }
        state = next;
        history.push_back(Reshape(output, {1, 1, samples, size}));
    }
    if (isReversed)
    {
        std::ranges::reverse(history);
    }
    std::vector<Value> outputs{Concat(history, 0)};
    for (const Value& last : state)
    {
        outputs.push_back(Reshape(last, {1, samples, size}));
    }
    return outputs;
}

Value
ApplyRecurrence(Call& call, const CellType& type)
{
    Require(call[0].shape.size() == 3 && call[1].shape.size() == 3 && call[2].shape.size() == 3,
            "its input and its weights need 3 axes");
    const bool isBatchFirst = call.GetFlag("layout");
    for (const size_t input : {0, 5, 6})
    {
        if (isBatchFirst && call.Has(input))
        {
            call.inputs[input] = Transpose(call[input], {1, 0, 2});
        }
    }
    const size_t mode = call.GetChoice("direction", {"forward", "reverse", "bidirectional"});
    const int64_t directionCount = mode == 2 ? 2 : 1;
    const std::string defaults = type.defaultActivations;
    const size_t perDirection = SplitString(defaults, ' ').size();
    const auto activations =
        SplitString(call.GetText("activations", defaults + " " + defaults), ' ');
    Require(activations.size() >= directionCount * perDirection, "has too few activations");
    for (const std::string& name : activations)
    {
        Require(name == "Sigmoid" || name == "Tanh" || name == "Relu",
                "the activation {} is not supported",
                QuoteString(name));
    }
    std::vector<std::vector<Value>> parts(1 + type.stateCount); // by output and direction
    for (int64_t direction = 0; direction < directionCount; ++direction)
    {
        const RecurrentCell cell{call,
                                 direction,
                                 directionCount,
                                 call[2].shape[2],
                                 std::span(activations).subspan(direction * perDirection)};
        const std::vector<Value> outputs = UnrollCell(cell, type, mode == 1 || direction == 1);
        for (size_t index = 0; index < parts.size(); ++index)
        {
            parts[index].push_back(outputs[index]);
        }
    }
    for (size_t index = 1; index < parts.size(); ++index)
    {
        const Value last = Concat(parts[index], 0);
        call.laterOutputs.push_back(isBatchFirst ? Transpose(last, {1, 0, 2}) : last);
    }
    const Value y = Concat(parts[0], 1);
    return isBatchFirst ? Transpose(y, {2, 0, 1, 3}) : y;
}

} // namespace

Operators
GetRecurrentOperators()
{
    const std::string attributes = "activations direction hidden_size layout";
    return {
        {"RNN",
         {[](Call& c) { return ApplyRecurrence(c, {1, 1, "Tanh", MakeRnnTransition}); },
          attributes}},
        {"GRU",
         {[](Call& c) { return ApplyRecurrence(c, {3, 1, "Sigmoid Tanh", MakeGruTransition}); },
          attributes + " linear_before_reset"}},
        {"LSTM",
         {[](Call& c) {
              return ApplyRecurrence(c, {4, 2, "Sigmoid Tanh Tanh", MakeLstmTransition});
          },
          attributes + " input_forget"}},
    };
}

} // namespace ns3::codededge::graph
