// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-field.h"
#include "ns3/coded-edge-layered-model.h"
#include "ns3/coded-edge-matrix.h"
#include "ns3/coded-edge-model-plan.h"

namespace ns3::codededge
{

/// The rounding error of a model in one field, on some inputs.
struct FieldTrial
{
    Field field;
    double error;         ///< the largest of all outputs, over largestOutput; at most 1
    double largestOutput; ///< in magnitude, for any of the inputs
};

/**
 * The field with the fewest bits whose error on `inputs` is below `precision`, and in which the
 * plan's designs are private and can finish. A symbol has at least 11 bits, which any Reed-Solomon
 * code within the limits fits. So a search can choose the field before it has a plan.
 *
 * The error need not fall with every bit. So a small model is tried with every bit count, from the
 * lowest. A large one is tried about four times, until one bit fewer is too few.
 *
 * @param model a plain W if it has no function `begin`
 * @param inputs one x per row
 * @param plan all layers count as offloaded if it is not for this model, or offloads none
 * @throws Error for bad arguments, with the fault of a design that no field accepts, or with the
 *         smallest error if no field reaches `precision`
 */
FieldTrial ChooseFieldForPlan(const LayeredModel& model,
                              const RealMatrix& inputs,
                              double precision,
                              const ModelPlan& plan = {},
                              Scenario scenario = {});

} // namespace ns3::codededge
