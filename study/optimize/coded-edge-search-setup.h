// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-resolved-settings.h"
#include "ns3/coded-edge-search.h"

#include <string>
#include <vector>

namespace ns3::codededge
{

/// The settings of `optimize` for one point, checked against each other.
struct SearchSetup : ResolvedSettings
{
    /// Reads only device files.
    explicit SearchSetup(Settings specified);

    /// Reads the data files, and completes `search`. The ns-3 options must be in effect.
    void Prepare();

    /// Those of the model, or one without weights that stands for the scenario's W.
    const std::vector<Layer>& GetLayers() const;

    /// Whether ns-3 selects the winner on a network, instead of the evaluator.
    bool HasRace() const;

    /// `point` with the objective energy, if that is specified. Its costs are then no times.
    SearchSettings ApplyObjective(SearchSettings point) const;

    SearchSettings search;
    std::string family;
    bool isBaseline; ///< --scheme=nonprivate
    bool minimizesEnergy;
};

} // namespace ns3::codededge
