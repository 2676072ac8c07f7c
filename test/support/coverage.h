// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-summary.h"

#include <cmath>
#include <gtest/gtest.h>

namespace ns3::codededge
{

/// Counts how many confidence intervals contain the true value.
struct Coverage
{
    int trialCount = 0;
    int intervalCount = 0;
    int coveringCount = 0;

    void Add(const ConfidenceInterval& interval, double trueValue)
    {
        ++trialCount;
        intervalCount += std::isnan(interval.low) ? 0 : 1;
        coveringCount += interval.low <= trueValue && trueValue <= interval.high ? 1 : 0;
    }

    /// Succeeds if at least the fraction `minAvailability` of the trials had an interval, and at
    /// least 90% of the intervals contain the true value.
    testing::AssertionResult IsSufficient(double minAvailability = 1) const
    {
        return testing::AssertionResult(intervalCount >= minAvailability * trialCount &&
                                        10 * coveringCount >= 9 * intervalCount)
               << coveringCount << " of " << intervalCount << " intervals in " << trialCount
               << " trials contain the true value";
    }
};

/// The coverage of the intervals of summaries.
struct SummaryCoverage
{
    Coverage mean;
    Coverage p50;
    Coverage p95;
    Coverage p99;
    Coverage miss;

    void Add(const LatencySummary& actual, const LatencySummary& expected)
    {
        mean.Add(actual.meanInterval, expected.mean);
        p50.Add(actual.p50Interval, expected.p50);
        p95.Add(actual.p95Interval, expected.p95);
        p99.Add(actual.p99Interval, expected.p99);
        miss.Add(actual.missInterval, expected.missProbability);
    }
};

} // namespace ns3::codededge
