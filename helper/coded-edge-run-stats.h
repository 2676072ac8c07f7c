// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-backlog.h"
#include "ns3/coded-edge-monitor.h"
#include "ns3/coded-edge-statistics.h"

#include <concepts>
#include <cstdint>
#include <map>
#include <string>
#include <tuple>
#include <vector>

namespace ns3::codededge
{

/**
 * The statistics of one run or several. A RoundMonitor adds records, and MakeRunReport reads the
 * result. Times are normalized. With layers, a "round" is an entire inference.
 *
 * Members() lists the members for merging and serialization. The type of each selects how it
 * merges: numbers add up, a flag or string is the first that is set, and containers merge by
 * element.
 */
struct RunStats
{
    using Totals = RoundMonitor::Totals;

    /// All rounds, or all requests.
    struct Counters
    {
        LatencyStatistics latencies;
        Totals totals{};
        PhaseTimes phaseSums{};  ///< of the completed ones
        uint64_t unfinished = 0; ///< scheduled and not ended, including future ones
        uint64_t open = 0;       ///< the unfinished ones that have arrived
        uint64_t overdue = 0;    ///< the open ones past their deadline, which count as misses

        /// Counts the open ones. `ages` has the time since each arrived.
        void AddOpen(const std::vector<double>& ages, double deadline);

        auto Members()
        {
            return std::tie(latencies, totals, phaseSums, unfinished, open, overdue);
        }
    };

    /// The offered load. It is the same in every run.
    struct Traffic
    {
        double arrivalRate = 0; ///< of Poisson arrivals, per unit of time; 0 for any others
        uint32_t inFlight = 1;  ///< how many rounds may be open at once
        double localTime = 0;   ///< the part of a service time in which no round is open
    };

    uint64_t runs = 1;
    double seconds = 0; ///< simulated, over which the throughput is taken
    Traffic traffic;
    Counters rounds;
    Counters requests;
    std::vector<Totals> users;              ///< each user's requests
    std::vector<Totals> layers;             ///< each layer's rounds
    double serviceTimeSum = 0;              ///< including incomplete rounds
    double serviceTimeSquares = 0;          ///< the sum of their squares
    BacklogGrowth backlog;                  ///< the growth of the request queue
    std::map<std::string, uint64_t> causes; ///< the number of incomplete rounds by cause
    std::vector<uint64_t> lies;             ///< how often each edge node was caught
    double energySum = 0;                   ///< of the completed requests, in joules
    uint64_t padHits = 0;                   ///< requests that used a pad
    uint64_t refills = 0;                   ///< completed rounds that gave users a pad
    double firstPassSum = 0;                ///< of the completed requests' firstPassLatency
    uint64_t laterPassBytes = 0;            ///< of the completed rounds after a first pass
    uint64_t laterPassUserCount = 0;        ///< summed over those rounds
    uint64_t malformed = 0;                 ///< messages dropped for DropReason::MALFORMED
    uint64_t duplicate = 0;                 ///< the same for DUPLICATE
    uint64_t late = 0;                      ///< the same for LATE
    Overhead overhead;                      ///< of the protocol over sockets
    ExposureCounts exposure;                ///< who could have seen x, over sockets
    std::string roundingWarning;            ///< on the first answer with a large rounding error
    bool hasLoneRequests = false;           ///< each user has separate arrivals
    bool isCorrelated = false;              ///< rounds are known to depend on each other
    uint64_t longestOutage = 0;             ///< in rounds; only the intervals of one run use it
    std::vector<RoundMonitor::IncompleteRounds> incomplete; ///< of the first run

    auto Members()
    {
        // clang-format off
        return std::tie(runs, seconds, traffic, rounds, requests, users, layers, serviceTimeSum,
                        serviceTimeSquares, backlog, causes, lies, padHits, refills, malformed,
                        duplicate, late, overhead, exposure,
                        energySum, roundingWarning, hasLoneRequests,
                        isCorrelated, longestOutage, incomplete, firstPassSum, laterPassBytes,
                        laterPassUserCount);
        // clang-format on
    }

    explicit RunStats(const Scenario& scenario = {});

    void AddRound(const RoundRecord& record);
    void AddLayerRound(const RoundRecord& record);
    void AddRequest(const RequestRecord& record);
    void AddRefill(const RoundRecord& record);
    void AddLie(const RoundStep& step);

    /// Adds independent runs of the same system.
    void Merge(RunStats other);

    /// The counters behind a report's latency: of requests if `hasLoneRequests`, and else of
    /// rounds.
    const Counters& GetReported() const;
    /// @param counters the rounds or the requests of this object
    LatencySummary Summarize(const Counters& counters) const;
    Dependence GetDependence(const Counters& counters) const;
    /// Completed requests per second.
    double GetThroughput() const;
    PhaseTimes GetMeanPhases() const;
    double GetMeanServiceTime() const;
    QueueLoad GetQueueLoad() const;
    double GetPadHitRate() const;
    std::vector<uint32_t> GetCaught() const;
};

/// References to the members of a part of RunStats. Public and plain structs have no Members().
template <typename Struct>
auto
GetMembers(Struct& value)
{
    if constexpr (requires { value.Members(); })
    {
        return value.Members();
    }
    else if constexpr (std::same_as<Struct, RunStats::Traffic>)
    {
        auto& [first, second, third] = value;
        return std::tie(first, second, third);
    }
    else if constexpr (std::same_as<Struct, RunStats::Totals> ||
                       std::same_as<Struct, RoundMonitor::IncompleteRounds>)
    {
        auto& [first, second, third, fourth] = value;
        return std::tie(first, second, third, fourth);
    }
    else // PhaseTimes, Overhead, ExposureCounts and RaceTrial; another count does not compile
    {
        auto& [first, second, third, fourth, fifth] = value;
        return std::tie(first, second, third, fourth, fifth);
    }
}

/// Adds the counts of another run to `target`.
void MergeExposure(ExposureCounts& target, ExposureCounts source);

} // namespace ns3::codededge
