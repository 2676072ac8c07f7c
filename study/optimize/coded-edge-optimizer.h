// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-model-plan.h"
#include "ns3/coded-edge-report-document.h"
#include "ns3/coded-edge-settings.h"

#include <optional>
#include <vector>

namespace ns3::codededge
{

/// The winner of a search.
struct SearchResult
{
    Report report;                 ///< as `optimize` prints it
    std::optional<Design> design;  ///< the best design for one W
    std::optional<ModelPlan> plan; ///< instead, the best plan for the setting `model`
};

/**
 * Everything that `optimize` does: it finds the best design for W, or the best plan for a model.
 *
 * @code
 * Settings settings{{"privacy", "2"}, {"family", "paper"}};
 * SearchResult best = Optimizer(settings).FindBest();
 * double mean = best.report.GetNumber("/latency/mean");
 * Design winner = *best.design;
 * @endcode
 */
class Optimizer
{
  public:
    /// @param settings those of Program::OPTIMIZE
    explicit Optimizer(Settings settings);

    /// Searches one point, and prints and writes nothing.
    /// @throws Error if a setting is swept or invalid, or if no design is feasible
    SearchResult FindBest() const;

    /// Searches each point of the sweep, prints it, and then writes the files that the settings
    /// name.
    /// @return one report for each point of this shard
    /// @throws Error if a setting is invalid, or if no point has a feasible design
    std::vector<Report> Run() const;

  private:
    Settings m_settings;
};

} // namespace ns3::codededge
