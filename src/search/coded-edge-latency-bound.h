// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-straggler-model.h"

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

namespace ns3::codededge
{

/// The fewest blocks into which the storage allows W to be split: ceil(1 / mu).
uint32_t CountMinBlocks(const Scenario& scenario);

/// The minimum number of nodes that a private round needs: z + ceil(1 / mu).
uint32_t CountNodesNeeded(const Scenario& scenario);

/// The mean of the `rank`-th shortest of `nodes` exponential setup times.
double GetMeanOrderedSetup(const Scenario& scenario, uint32_t rank, uint32_t nodes);

/// The round-trip time plus the mean time until CountNodesNeeded of `nodes` nodes are set up. For
/// a trace it is sampled, over the rounds in which that many nodes answer.
double GetFloor(const Scenario& scenario, const StragglerModel& stragglers, uint32_t nodes);

/// The parameters of a design, without its lists of blocks and shares.
struct DesignParameters
{
    Design codes{}; ///< its `nodes` are ignored
    uint32_t nodes = 0;
    uint32_t sharesPerNode = 0;
};

/**
 * A lower bound on the mean latency over a race's first samples, for any design with the paper's
 * codes and given parameters. It holds sample by sample, and so for any distribution of setup
 * times.
 */
class LatencyBound
{
  public:
    LatencyBound(const Scenario& scenario,
                 uint64_t seed,
                 uint64_t samples,
                 StragglerModel stragglers = {});

    double Get(const DesignParameters& parameters);

  private:
    struct Computation
    {
        std::vector<double> setupEnds; ///< of the nodes, in ascending order
        double computationEnd = 0;     ///< when k m rows are multiplied, if none is wasted
    };

    const Computation& GetComputation(uint32_t nodes, uint32_t threshold);

    Scenario m_scenario;
    StragglerModel m_stragglers;
    uint64_t m_seed;
    uint64_t m_samples;
    std::map<std::pair<uint32_t, uint32_t>, Computation> m_computations;
};

} // namespace ns3::codededge
