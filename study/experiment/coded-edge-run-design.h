// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-model-plan.h"
#include "ns3/coded-edge-settings.h"

#include <cstddef>
#include <optional>

namespace ns3::codededge
{

/// What a run simulates: one design for W or for every layer, or else a plan.
struct RunDesign
{
    Design single;
    std::optional<ModelPlan> plan{};  ///< replaces `single`
    std::optional<bool> isSearched{}; ///< whether a search chose it, if that is known

    /// The plan, or one whose only layer has the single design.
    ModelPlan AsPlan() const;
};

/**
 * Reads the file of the setting `design`, or constructs the design that the settings describe.
 * @param scenario receives the defaults of the codes plain and hybrid
 */
RunDesign MakeRunDesign(const Settings& settings, Scenario& scenario);

} // namespace ns3::codededge
