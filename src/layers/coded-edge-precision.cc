// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-precision.h"

#include "ns3/coded-edge-code.h"
#include "ns3/coded-edge-coded-model.h"
#include "ns3/coded-edge-fixed-point.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-model-rounding.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

constexpr int MIN_SYMBOL_BITS = std::bit_width(limits::CODE_LENGTH);
constexpr int MAX_SYMBOL_BITS = 62;

using ValuesByUser = std::vector<std::vector<double>>;

/// A layer's weights in fixed point.
struct EncodedLayer
{
    EncodedLayer(const Field& field, const Layer& layer)
        : fixedPoint(field, layer.weights, layer.patches),
          coded(field, {{1}}, 1, fixedPoint.EncodeModel(layer.weights), layer.GetStoredPatches())
    {
    }

    FixedPoint fixedPoint;
    CodedModel coded;
};

/// Replaces each user's values by the product of one step in fixed point.
void
ApplyInField(const Field& field,
             const Layer& layer,
             const EncodedLayer& encoded,
             ValuesByUser& users)
{
    const FixedPoint fixedPoint = encoded.fixedPoint.WithPositions(layer.patches);
    SymbolMatrix input(1, layer.CountInputs());
    SymbolMatrix product;
    for (std::vector<double>& values : users)
    {
        Require(values.size() == input.GetCols() &&
                    std::ranges::all_of(values, [](double x) { return std::isfinite(x); }),
                "the input of layer {} is not finite, or has the wrong length",
                QuoteString(layer.name));
        const int fractionBits = fixedPoint.EncodeInput(values.data(), input[0]);
        encoded.coded.GetBlock(0).Apply(field, input, product);
        values.resize(layer.CountOutputs());
        for (size_t entry = 0; entry < values.size(); ++entry)
        {
            values[entry] = fixedPoint.Decode(product[0][entry], entry, fractionBits);
        }
    }
}

/// Measures a model's rounding error on its inputs, once for each field.
class FieldTrials
{
  public:
    FieldTrials(const LayeredModel& model, const RealMatrix& inputs, const ModelPlan& plan)
        : m_model(model),
          m_inputs(inputs),
          m_plan(plan),
          m_expected(Evaluate(nullptr))
    {
    }

    const FieldTrial& Measure(const Field& field)
    {
        const auto [entry, isNew] = m_trials.try_emplace(field.GetPrime(), field, 1, 0);
        FieldTrial& trial = entry->second;
        if (!isNew)
        {
            return trial;
        }
        try
        {
            const ValuesByUser outputs = Evaluate(&field);
            ErrorSummary ofOutputs;
            ErrorSummary ofExpected;
            for (size_t user = 0; user < outputs.size(); ++user)
            {
                const std::vector<double> errors = FindErrors(outputs[user], m_expected[user]);
                AddOutputErrors(ofOutputs, outputs[user], errors, m_model.isIntegerOutput);
                AddOutputErrors(ofExpected, m_expected[user], errors, m_model.isIntegerOutput);
            }
            trial.error = std::max(ofOutputs.GetRelativeError(), ofExpected.GetRelativeError());
            trial.largestOutput = ofExpected.maxOutput;
        }
        catch (const Error& error) // the field is too small, or rounding made a step fail
        {
            m_lastError = error.what();
        }
        return trial;
    }

    const std::string& GetLastError() const
    {
        return m_lastError;
    }

    /// Whether trying all fields takes a fraction of a second. Encoding the weights dominates.
    bool AreCheap() const
    {
        double work = 0;
        for (const Layer& layer : m_model.layers)
        {
            const auto values = static_cast<double>(layer.CountInputs() + layer.CountOutputs());
            work +=
                static_cast<double>(layer.CountWeights()) +
                static_cast<double>(m_inputs.GetRows()) * (values + layer.CountMultiplyAdds() / 32);
        }
        return work * (1 + m_model.layers.front().repeatCount) < 1e5;
    }

  private:
    bool IsLocal(size_t layer) const
    {
        const bool isPlanned =
            m_plan.layers.size() == m_model.layers.size() && CountOffloaded(m_plan) > 0;
        return isPlanned ? !m_plan.layers[layer].design : m_model.layers[layer].isLookup;
    }

    /// The outputs; in floating point if `field` is null.
    ValuesByUser Evaluate(const Field* field) const
    {
        std::vector<LayeredModel::Pass> passes;
        ValuesByUser users;
        for (size_t user = 0; user < m_inputs.GetRows(); ++user)
        {
            passes.push_back(m_model.begin ? m_model.begin() : std::identity());
            users.push_back(passes.back()({m_inputs[user], m_inputs[user + 1]}));
        }
        std::map<size_t, EncodedLayer> encoded; // by layer, kept for later passes
        for (size_t step = 0; step < m_model.CountSteps(); ++step)
        {
            const size_t index = step % m_model.layers.size();
            const Layer& layer = m_model.layers[index];
            const bool isLocal = field == nullptr || IsLocal(index);
            if (!isLocal)
            {
                ApplyInField(*field,
                             m_model.GetStep(step),
                             encoded.try_emplace(index, *field, layer).first->second,
                             users);
            }
            if (layer.repeatCount == 0)
            {
                encoded.clear();
            }
            for (size_t user = 0; user < users.size(); ++user)
            {
                users[user] = passes[user](isLocal ? layer.Apply(users[user]) : users[user]);
            }
        }
        return users;
    }

    const LayeredModel& m_model;
    const RealMatrix& m_inputs;
    const ModelPlan& m_plan;
    ValuesByUser m_expected;
    std::map<uint64_t, FieldTrial> m_trials;
    std::string m_lastError;
};

/// The fields of the three largest primes of `bits` bits.
std::vector<Field>
ListFields(int bits)
{
    std::vector<Field> fields;
    for (uint64_t number = (uint64_t{1} << bits) - 1; fields.size() < 3; number -= 2)
    {
        if (Field::IsPrime(number))
        {
            fields.emplace_back(number);
        }
    }
    return fields;
}

/// Why a design of the plan leaks or cannot finish in the field; empty if none does.
std::string
FindPlanFault(const ModelPlan& plan, const Scenario& scenario, const Field& field)
{
    try
    {
        for (const Design& design : plan.ListDesigns())
        {
            CheckInField(design, scenario, field);
        }
        return "";
    }
    catch (const Error& error)
    {
        return error.what();
    }
}

/// A bit count that reaches the precision while one fewer does not; MAX_SYMBOL_BITS if none does.
int
SearchBitCount(FieldTrials& trials, double precision)
{
    int tooFew = MIN_SYMBOL_BITS - 1;
    int enough = MAX_SYMBOL_BITS;
    for (int bits = 31, guessesLeft = 5; enough - tooFew > 1; --guessesLeft)
    {
        const double error = trials.Measure(ListFields(bits).front()).error;
        if (error < precision)
        {
            enough = bits;
        }
        else
        {
            tooFew = bits;
        }
        // W and x share the bits of a symbol, so two more halve the error.
        const bool canGuess = guessesLeft > 0 && error > 0 && error < 1;
        const double next = canGuess
                                ? std::ceil(bits + 2 * (std::log2(error) - std::log2(precision)))
                                : (tooFew + enough) / 2.0;
        bits = static_cast<int>(std::min(std::max(next, tooFew + 1.0), enough - 1.0));
    }
    return enough;
}

} // namespace

FieldTrial
ChooseFieldForPlan(const LayeredModel& model,
                   const RealMatrix& inputs,
                   double precision,
                   const ModelPlan& plan,
                   Scenario scenario)
{
    Require(precision > 0 && precision < 1,
            "the precision must be above 0 and below 1, not {}",
            precision);
    Require(!model.layers.empty(), "a precision needs W or a model, whose error is measured");
    const size_t length = model.begin ? model.inputs : model.layers.front().CountInputs();
    Require(inputs.GetRows() > 0 && inputs.GetCols() == length,
            "a precision is measured on inputs: at least one row of {}",
            FormatCount(length, "value"));
    RequireFinite(inputs, "the inputs");
    scenario.storage = 1; // the storage does not depend on the field
    FieldTrials trials(model, inputs, plan);
    std::optional<FieldTrial> best;
    std::string fault; // in the last field that was tried
    for (int bits = trials.AreCheap() ? MIN_SYMBOL_BITS : SearchBitCount(trials, precision);
         bits <= MAX_SYMBOL_BITS;
         ++bits)
    {
        for (const Field& field : ListFields(bits))
        {
            fault = FindPlanFault(plan, scenario, field);
            if (!fault.empty())
            {
                continue;
            }
            const FieldTrial& trial = trials.Measure(field);
            if (trial.error < precision)
            {
                return trial;
            }
            best = !best || trial.error <= best->error ? trial : best;
            break;
        }
    }
    Require(fault.empty(), "{}", fault);
    throw Error(std::format(
        "no field reaches a precision of {}: the smallest error is {:.2g} of the largest output, "
        "with symbols of {} bits{}",
        precision,
        best->error,
        std::bit_width(best->field.GetPrime()),
        best->error == 1 && !trials.GetLastError().empty() ? "; " + trials.GetLastError() : ""));
}

} // namespace ns3::codededge
