// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-layered-model.h"
#include "ns3/coded-edge-rounding.h"

#include <span>
#include <string>
#include <vector>

namespace ns3::codededge
{

/**
 * Adds the errors of one inference. An integer beside real outputs, such as a label, does not
 * count toward the largest output, and has an infinite error unless it is exact.
 * @param isInteger LayeredModel::isIntegerOutput
 */
void AddOutputErrors(ErrorSummary& summary,
                     std::span<const double> outputs,
                     std::span<const double> errors,
                     const std::vector<bool>& isInteger);

/// One inference in fixed point.
struct DecodedInference
{
    std::span<const double> input;
    std::span<const double> outputs;
    std::span<double> errors;                               ///< of the outputs
    std::span<const std::vector<ImpreciseEntry>> imprecise; ///< by step
};

/// As CheckProductRounding. No bound passes through an arbitrary function, so this sets the errors
/// by evaluating the model in floating point.
std::string CheckModelRounding(const LayeredModel& model,
                               const DecodedInference& inference,
                               const RoundingCheck& check);

} // namespace ns3::codededge
