// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-helper.h"
#include "ns3/coded-edge-objective.h"
#include "ns3/coded-edge-round-record.h"
#include "ns3/coded-edge-summary.h"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

namespace ns3::codededge
{

/// One simulation of one candidate in a race.
struct RaceTrial
{
    std::vector<double> latencies; ///< normalized, of each round; infinite if it failed
    double deadline = 0;           ///< normalized
    ExposureCounts exposure{};     ///< who could have seen x, over sockets
    bool allowsExposure = false;   ///< encryption was turned off, or no privacy was requested
    double firstPassSum = 0; ///< @internal over the rounds, of their users' mean firstPassLatency
};

/// What a race minimizes, and how much it simulates.
struct RaceSettings
{
    Objective objective = Objective::MEAN; ///< P99 needs runs times rounds of at least 400
    uint32_t runs = 32;  ///< the maximum for a candidate; as many fresh runs measure the winner
    uint32_t rounds = 5; ///< in each run
    std::function<void(double)> progress{}; ///< if set, it is called with the fraction done

    /// @cond INTERNAL
    using Job = std::function<RaceTrial(uint32_t index)>;
    using ResultCallback = std::function<void(uint32_t index, RaceTrial)>;
    /// If set, it runs each job from the same process state, and passes on the results in order.
    std::function<void(uint32_t jobCount, const Job&, const ResultCallback&)> executor{};

    void Check() const;
    /// @endcond
};

/// The result of one candidate in some runs of a race.
struct RaceCandidateResult
{
    size_t candidate = 0;   ///< its index in the list
    uint32_t runs = 0;      ///< fewer for a candidate that was eliminated early
    LatencySummary summary; ///< a round with a wrong answer does not count as completed
    /// Its objective minus that of candidate 0 in the same runs. For MEAN and P99 it is normalized,
    /// and over the rounds that both completed.
    double difference = 0;
    ConfidenceInterval interval{}; ///< of the difference; none for candidate 0
};

/// The result of a race.
struct RaceResult
{
    /// The winner, and then the others, best first. These runs selected the winner, so they are
    /// biased in its favor.
    std::vector<RaceCandidateResult> ranking;
    RaceCandidateResult winner; ///< in fresh runs; publish this
    RaceCandidateResult first;  ///< candidate 0 in those runs
    ExposureCounts exposure;    ///< of the winner in those runs
    /// False if the network exposed x in any run of the winner, which needs encryption to be turned
    /// off. Empty if that is unknown, because the packets of some device cannot be observed.
    std::optional<bool> privacyHolds;
    uint64_t freshRun = 0; ///< the RngRun of the first fresh run; the others count up
    /// False if a repeated run gave other latencies, as when a random variable has no fixed stream.
    /// The intervals are still valid, but wider than necessary.
    bool isPaired = true;
    double firstPassTime = 0; ///< @internal the winner's mean RequestRecord::firstPassLatency
};

/**
 * Finds the best of some designs in a script's network. All designs get the same setup times in
 * each run, and those that are significantly worse are eliminated. The first design wins unless
 * another is significantly better. No design beats one that fails fewer rounds.
 *
 * @code
 * const auto install = [](const Design& design, CodedEdgeHelper& edge) {
 *     edge.Install(NodeContainer(9), NodeContainer(design.nodes.size()));
 * };
 * RaceResult race =
 *     RaceDesigns({MakePaperDesign(), Design::Load("best.json")}, Scenario(), install);
 * std::cout << race.winner.candidate << " takes " << race.winner.summary.mean << "\n";
 * @endcode
 *
 * Each run is a separate simulation, whose RngRun is derived from the script's. So call this before
 * any node exists, or after Simulator::Destroy.
 *
 * @param designs the candidates, with the preferred one first
 * @param scenario for each design's helper
 * @param install creates the nodes and their network, and calls the helper's Install. ns-3's
 * automatic streams differ from call to call, so it should assign the network's, from 100000 up
 * @param settings the objective, and the numbers of runs and rounds
 * @return the ranking, and the winner's latency
 * @throws Error if nodes exist, if a setting or a design is rejected, if `install` throws one, if
 * the winner completes no round, or if it exposes x although encryption was not turned off
 */
RaceResult RaceDesigns(const std::vector<Design>& designs,
                       const Scenario& scenario,
                       const std::function<void(const Design&, CodedEdgeHelper&)>& install,
                       const RaceSettings& settings = {});

/// @cond INTERNAL
/// RaceDesigns for any candidates. `simulate` is called with RngRun set, and returns
/// settings.rounds latencies, in the same unit for all candidates.
RaceResult RaceCandidates(size_t count,
                          const std::function<RaceTrial(size_t candidate)>& simulate,
                          const RaceSettings& settings);

/// Assigns the streams of an installed system, runs its rounds, and destroys the simulation.
RaceTrial RunTrial(CodedEdgeHelper& system, uint32_t rounds, RealMatrix inputs = {});
/// @endcond

} // namespace ns3::codededge
