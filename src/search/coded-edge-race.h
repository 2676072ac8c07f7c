// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-normalized-time.h"
#include "ns3/coded-edge-straggler-model.h"

#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/// What a race minimizes, with the sample counts that suit it.
struct RaceScore
{
    enum Kind
    {
        MEAN,
        /// For the 99th percentile. A miss counts gradually, from 0 at 10% below the deadline to 1
        /// at 10% above it. This needs far fewer samples than whole misses.
        SMOOTHED_MISSES,
        WHOLE_MISSES
    };

    Kind kind;
    uint64_t heatSamples;  ///< the maximum in a heat of a tournament
    uint64_t moveSamples;  ///< that select among the neighbors of a design
    double generationCost; ///< the relative effort of one generation of local moves
};

constexpr RaceScore MEAN_SCORE{.kind = RaceScore::MEAN,
                               .heatSamples = 256,
                               .moveSamples = 512,
                               .generationCost = 1};
constexpr RaceScore SMOOTHED_MISS_SCORE{.kind = RaceScore::SMOOTHED_MISSES,
                                        .heatSamples = 512,
                                        .moveSamples = 512,
                                        .generationCost = 1};
constexpr RaceScore WHOLE_MISS_SCORE{.kind = RaceScore::WHOLE_MISSES,
                                     .heatSamples = 1024,
                                     .moveSamples = 2048,
                                     .generationCost = 3};

/// How RunRace evaluates and eliminates designs.
struct RaceRules
{
    Scenario scenario;
    StragglerModel stragglers;
    RaceScore score = MEAN_SCORE;
    uint64_t seed = 0;
    uint32_t threads = 1;
    uint64_t samples = 0; ///< in the last stage; rounded up to a power of two
    uint64_t budget = 0;  ///< the limit on designs times samples in one stage
    bool dropsLosers = true;

    bool CountsMisses() const
    {
        return score.kind != RaceScore::MEAN;
    }

    /// The scale of a latency's random part, which is the setup; infinite for a trace.
    double GetNoiseScale() const
    {
        return stragglers.IsExponential() ? scenario.GetMeanSetupTime() : INFINITE_TIME;
    }
};

struct ScoredDesign
{
    Design design;
    double score; ///< lower is better
    double mean;  ///< breaks ties

    bool operator<(const ScoredDesign& other) const
    {
        return score != other.score ? score < other.score : mean < other.mean;
    }
};

/**
 * Scores all designs on the same samples, in stages that double their number. After each stage
 * those that are significantly worse than the leader are eliminated, and so are the worst ones
 * that exceed the budget. Returns the rest, best first.
 */
std::vector<ScoredDesign> RunRace(std::vector<Design> designs, const RaceRules& rules);

/**
 * Races the other designs against the first, and returns those that beat it by `minErrors` standard
 * errors, best first. Stages keep the designs with the lowest t-statistic. By score, a small but
 * certain gain would lose to designs that are merely noisy.
 */
std::vector<ScoredDesign> FindImprovements(std::vector<Design> designs,
                                           const RaceRules& rules,
                                           double minErrors);

} // namespace ns3::codededge
