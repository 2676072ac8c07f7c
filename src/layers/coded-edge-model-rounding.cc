// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-model-rounding.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Among millions of activations a few tiny ones are always imprecise. They matter only if they
/// alone cost an output its digits, so this repeats the inference with no other entry rounded.
void
RequireNoImpreciseOutput(const LayeredModel& model,
                         const DecodedInference& inference,
                         std::span<const double> expected,
                         uint32_t user)
{
    const LayeredModel::Pass pass = model.begin();
    std::vector<double> values = pass({inference.input.begin(), inference.input.end()});
    for (size_t step = 0; step < model.CountSteps(); ++step)
    {
        values = model.layers[step % model.layers.size()].Apply(values);
        for (const ImpreciseEntry& entry : inference.imprecise[step])
        {
            values[entry.index] += entry.value - entry.expected;
        }
        values = pass(values);
    }
    for (size_t i = 0; i < expected.size(); ++i)
    {
        if (!KeepsThreeDigits(inference.outputs[i], expected[i]) &&
            !KeepsThreeDigits(values.at(i), expected[i]))
        {
            RejectOutput(user, i, inference.outputs[i], expected[i]);
        }
    }
}

} // namespace

void
AddOutputErrors(ErrorSummary& summary,
                std::span<const double> outputs,
                std::span<const double> errors,
                const std::vector<bool>& isInteger)
{
    const bool hasReals = std::ranges::contains(isInteger, false);
    for (size_t i = 0; i < outputs.size(); ++i)
    {
        const bool isLabel = hasReals && isInteger.at(i);
        summary.Add(isLabel ? 0 : outputs[i], isLabel && errors[i] > 0 ? HUGE_VAL : errors[i]);
    }
}

std::string
CheckModelRounding(const LayeredModel& model,
                   const DecodedInference& inference,
                   const RoundingCheck& check)
{
    const std::span<const double> outputs = inference.outputs;
    const std::vector<double> x(inference.input.begin(), inference.input.end());
    const std::vector<double> expected =
        model.reevaluate ? model.reevaluate(model, x, outputs) : model.Evaluate(x);
    std::ranges::copy(FindErrors(outputs, expected), inference.errors.begin());
    ErrorSummary summary;
    AddOutputErrors(summary, expected, inference.errors, model.isIntegerOutput);
    if (check.precision > 0)
    {
        RequirePrecision(summary, check);
        return "";
    }
    if (!model.quantizesActivations)
    {
        for (size_t i = 0; i < model.isIntegerOutput.size(); ++i)
        {
            if (model.isIntegerOutput[i] && outputs[i] != expected[i])
            {
                RejectOutput(check.user, i, outputs[i], expected[i]);
            }
        }
        RequireThreeDigits(outputs, expected, summary.maxOutput, check.user);
    }
    if (!std::ranges::all_of(inference.imprecise, &std::vector<ImpreciseEntry>::empty) &&
        !std::ranges::equal(outputs, expected, KeepsThreeDigits))
    {
        RequireNoImpreciseOutput(model, inference, expected, check.user);
    }
    return FormatRoundingWarning(summary);
}

} // namespace ns3::codededge
