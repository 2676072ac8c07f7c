// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstdint>
#include <limits>

namespace ns3::codededge
{

/// The value of an estimate for which there are too few rounds.
constexpr double NO_ESTIMATE = std::numeric_limits<double>::quiet_NaN();

/// A 95% confidence interval. If there is none, both bounds are NO_ESTIMATE.
struct ConfidenceInterval
{
    double low = NO_ESTIMATE;
    double high = NO_ESTIMATE;
};

/// A statistic of the latency.
enum class Statistic
{
    MEAN, ///< of the completed rounds
    P50,  ///< the median
    P95,  ///< the 95th percentile
    P99   ///< the 99th percentile
};

/**
 * Statistics of normalized latencies. The mean is over the completed rounds. Elsewhere a round that
 * failed, or is still open past the deadline, is infinitely late: it is a miss, and a percentile or
 * a bound that falls among such rounds is infinity.
 */
struct LatencySummary
{
    uint64_t rounds = 0;
    uint64_t completed = 0;
    double mean = NO_ESTIMATE;
    ConfidenceInterval meanInterval{};
    double p50 = NO_ESTIMATE;
    double p95 = NO_ESTIMATE;
    double p99 = NO_ESTIMATE;
    double deadline = NO_ESTIMATE;
    double missProbability = NO_ESTIMATE;
    ConfidenceInterval missInterval{};
    /// The rounds are dependent, and too few for some or all of the intervals.
    bool tooShort = false;
    /// The backlog grew for as long as requests arrived, so there is no steady state and no
    /// interval. `tooShort` is set too.
    bool overloaded = false;
    ConfidenceInterval p50Interval{};
    ConfidenceInterval p95Interval{}; ///< needs about 100 independent rounds
    ConfidenceInterval p99Interval{}; ///< needs about 500 independent rounds
    /// Under an arrival rate, the runs are too short to show the steady state, so there is no
    /// interval. `tooShort` is set too.
    bool isTransient = false;
    /// If `tooShort` is set, an estimate of the rounds that each run needs; 0 if unknown. Where
    /// users have separate arrivals, it is the number of requests for each user.
    uint64_t requiredRounds = 0;
};

/// A point of the cumulative distribution function of the latency.
struct DistributionPoint
{
    double latency = 0;            ///< normalized, and finite
    double probability = 0;        ///< that a round completes within `latency`
    ConfidenceInterval interval{}; ///< of `probability`, pointwise
};

} // namespace ns3::codededge
