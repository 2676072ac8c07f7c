// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-objective.h"
#include "ns3/coded-edge-search-space.h"
#include "ns3/coded-edge-summary.h"

#include <cstdint>
#include <optional>
#include <string>

namespace ns3::codededge
{

struct SearchSettings
{
    Scenario scenario{};
    StragglerModel stragglers{}; ///< if its nodes are unequal, it has space.maxNodes of them
    SearchSpace space{};
    Objective objective = Objective::MEAN;
    uint64_t samples = 32'768;       ///< for the last stage of a race
    uint64_t freshSamples = 200'000; ///< the minimum number that measure the winner
    /// The maximum number. Samples are added until about 100 of them miss the deadline.
    uint64_t maxFreshSamples = 10'000'000;
    double effort = 1; ///< scales the free search's local moves
    bool dropsLosers = true;
    uint64_t seed = 1;
    uint32_t threads = 1;
    ProgressCallback progress = [](double) {};
};

/// A design, measured on samples that were not used to select it.
struct Winner
{
    Design design;
    LatencySummary summary{};
};

/// The best of the paper's family; empty if it has no acceptable design.
std::optional<Winner> SearchPaperFamily(const SearchSettings& settings);

/// The best found with the paper's codes, and never worse than the winner of the paper's family.
std::optional<Winner> SearchFreely(const SearchSettings& settings,
                                   const std::optional<Winner>& paper);

/// The best linear design that was found, or the winner of the free search if that is better.
std::optional<Winner> SearchLinearly(const SearchSettings& settings,
                                     const std::optional<Winner>& free);

/// The better of the two under `objective`, or `found` in a tie. For the mean, the one with the
/// lower failure rate is better.
std::optional<Winner> SelectBetter(std::optional<Winner> found,
                                   const std::optional<Winner>& known,
                                   Objective objective);

/// A message that names the binding constraint, for a search that found no design.
std::string ExplainInfeasibility(const SearchSettings& settings, bool paperFamily);

/// The statistic that `objective` minimizes.
double GetFigure(const LatencySummary& summary, Objective objective);

/// The part of a job's progress between two fractions.
ProgressCallback SliceProgress(const ProgressCallback& progress, double from, double to);

} // namespace ns3::codededge
