// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-latency-bound.h"
#include "ns3/coded-edge-race.h"

#include <cstdint>
#include <functional>
#include <unordered_set>
#include <vector>

namespace ns3::codededge
{

/// Finds the best among any number of designs in bounded memory: heats, then a final.
class Tournament
{
  public:
    explicit Tournament(const RaceRules& rules);

    /// False if no design with these parameters can beat the current leader.
    bool Admits(const DesignParameters& parameters);

    /// `make` is called later, on any thread. Invalid and duplicate designs are skipped.
    void Enter(std::function<Design()> make);

    /// The best, first, and those that came close; empty if no design was acceptable.
    std::vector<ScoredDesign> Finish();

    /// The best of the heats, which differ more from each other than those that Finish returns.
    const std::vector<ScoredDesign>& GetFinalists() const
    {
        return m_finalists;
    }

    /// The rules of the final. For the 99th percentile, Finish moves the deadline to the leader's.
    const RaceRules& GetRules() const
    {
        return m_rules;
    }

  private:
    void RunHeat();

    RaceRules m_rules;
    RaceRules m_heatRules;
    LatencyBound m_bound;
    std::vector<std::function<Design()>> m_entries;
    std::unordered_set<uint64_t> m_seen;
    std::vector<ScoredDesign> m_finalists; ///< best first
};

/// The 99th percentile of a design's latency, from few samples.
double EstimatePercentile(const Design& design, const RaceRules& rules);

/// A 64-bit hash, for detecting duplicates.
uint64_t HashDesign(const Design& design);

} // namespace ns3::codededge
