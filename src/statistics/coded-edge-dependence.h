// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-backlog.h"

#include <cstdint>

namespace ns3::codededge
{

/// The offered load of a system, and what its runs measured of its queue. Times are normalized.
struct QueueLoad
{
    double arrivalRate = 0;      ///< of Poisson arrivals at each queue; 0 for any other arrivals
    uint64_t queueCount = 1;     ///< the users with separate arrivals; 1 if all arrive together
    uint32_t inFlight = 1;       ///< the maximum number of open rounds
    double localTime = 0;        ///< the part of a service time in which no round is open
    uint64_t roundCount = 0;     ///< in all runs
    double meanServiceTime = 0;  ///< for which a round was open
    double serviceVariation = 0; ///< the variance of the service time over its squared mean
    double meanWaitingTime = 0;  ///< before a round opened
    BacklogGrowth backlog{};

    /// Returns the arrival rate times the mean service time.
    double GetLoad() const;

    /// Returns the load per open round, or the load of the user's local layers if that is higher.
    double GetUtilization() const;

    /// Returns whether the backlog grows for as long as requests arrive.
    bool IsOverloaded() const;

    /**
     * Returns the rounds that each run needs for an interval of the steady state.
     *
     * @param runCount 1 if the interval is from batches of one run, which must be longer
     * @param standardErrors how far above its estimate the load is assumed to be
     */
    double GetMinRounds(uint64_t runCount, double standardErrors = 0) const;
};

/// What is known, apart from their values, about how the latencies of a run depend on each other.
struct Dependence
{
    bool isCorrelated = false;    ///< by waiting, overlap, pads or the network's state
    uint64_t outageLength = 0;    ///< the number of latencies during the longest outage
    double latenciesPerRound = 1; ///< for each round that LatencySummary::requiredRounds counts
    QueueLoad queue{};

    /// Returns the factor by which queueing at this load raises the variance of a percentile.
    double GetMinVarianceInflation() const;
};

} // namespace ns3::codededge
