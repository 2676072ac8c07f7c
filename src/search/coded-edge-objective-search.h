// SPDX-License-Identifier: GPL-2.0-only

// Reduces each objective to races, which minimize a mean or a miss probability.

#pragma once

#include "ns3/coded-edge-search.h"

#include <cstdint>
#include <functional>
#include <optional>

namespace ns3::codededge
{

/// Each use of samples has an independent random stream. The values determine seeded results.
enum class SampleStream
{
    RACE = 0,
    FINAL = 1,
    REPORT = 3
};

uint64_t GetSeed(const SearchSettings& settings, SampleStream stream);

/// Searches a family with the given rules. `effort` scales its local moves.
using RaceMethod = std::function<
    std::optional<ScoredDesign>(const RaceRules&, double effort, const ProgressCallback&)>;

/// Finds the best design for `settings.objective`, and measures it on fresh samples.
/// @param known the winner of a smaller family, if any
std::optional<Winner> SearchForObjective(const SearchSettings& settings,
                                         const std::optional<Winner>& known,
                                         const RaceMethod& method);

} // namespace ns3::codededge
