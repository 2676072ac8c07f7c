// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-dependence.h"
#include "ns3/coded-edge-normalized-time.h"
#include "ns3/coded-edge-statistics.h"
#include "ns3/coded-edge-summary.h"

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// For each run, its latencies in order of arrival. A failure is infinity.
using RunLatencies = std::vector<std::vector<double>>;

/// A statistic of the second candidate minus that of the first.
struct PairedDifference
{
    double value = NO_ESTIMATE;     ///< NO_ESTIMATE if either statistic is missing or infinite
    ConfidenceInterval interval{};  ///< of `value`
    uint64_t pairCount = 0;         ///< the latencies compared, of the candidate that has fewer
    std::string noIntervalReason{}; ///< empty if there is an interval
};

/**
 * Compares two candidates whose runs with the same index share their random numbers.
 *
 * The candidates may differ in anything. If one has more runs, its extra runs are ignored. The
 * mean is over what RemoveFailedPairs leaves, and percentiles count failures. There is an interval
 * only if each candidate's statistic has one.
 */
PairedDifference ComparePaired(RunLatencies first,
                               RunLatencies second,
                               Statistic statistic,
                               const Dependence& firstDependence = {},
                               const Dependence& secondDependence = {});

/// Returns the merged statistics of `runs`.
LatencyStatistics CollectStatistics(const RunLatencies& runs, double deadline = INFINITE_TIME);

/// Removes the failures. In runs of equal length, it removes the other latency of each pair too.
void RemoveFailedPairs(RunLatencies& first, RunLatencies& second);

/**
 * Estimates the difference with the method of sectioning, without ComparePaired's conditions.
 *
 * @param first, second equally many runs
 * @param sectionCount the number of groups of runs, or of parts of a single run, that are treated
 * as independent. Student's interval is from their differences
 */
PairedDifference EstimateDifference(const RunLatencies& first,
                                    const RunLatencies& second,
                                    Statistic statistic,
                                    size_t sectionCount);

} // namespace ns3::codededge
