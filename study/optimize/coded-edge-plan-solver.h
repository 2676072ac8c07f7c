// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-plan-search.h"
#include "ns3/coded-edge-search-setup.h"

#include <string>
#include <vector>

namespace ns3::codededge
{

/// With the options' layers, family and memory.
PlanSearch MakePlanSearch(const SearchSetup& setup, const SearchSettings& point);

/**
 * Finds the plan for --model, and adds it to the report. With a precision, a plan that keeps some
 * layers at the user may do with a smaller field, which then replaces this one in the point too.
 * @param layerDesigns receives the designs that the plan was selected from
 * @return false if no plan fits the limits
 */
bool SolvePlan(const SearchSetup& setup,
               SearchSettings& point,
               Field& field,
               Json& report,
               std::vector<Design>& layerDesigns);

/// The winner in `report`: its plan, or one whose only layer has its design.
ModelPlan GetWinningPlan(const Json& report);

std::string ExplainNoPlan(const SearchSetup& setup, const SearchSettings& point);

} // namespace ns3::codededge
