// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-summary.h"

#include <tuple>
#include <vector>

// Textbook 95% confidence intervals.

namespace ns3::codededge
{

/// Returns the radius of Student's interval in standard errors; NO_ESTIMATE for under 2 samples.
double GetStudentFactor(double sampleCount);

/// Returns the interval of a probability. The counts may be fractional, as effective counts are.
ConfidenceInterval GetClopperPearsonInterval(double eventCount, double trialCount);

/// Returns the smallest interval that contains both. A missing interval is ignored.
ConfidenceInterval JoinIntervals(ConfidenceInterval first, ConfidenceInterval second);

/// The sum and the number of the values in a batch or a run.
struct Total
{
    double sum = 0;
    double count = 0;

    void Merge(const Total& other)
    {
        sum += other.sum;
        count += other.count;
    }

    auto Members()
    {
        return std::tie(sum, count);
    }
};

/// The mean of all values in some batches, and its error if the batches are independent.
class BatchMeans
{
  public:
    /// Empty batches are ignored.
    explicit BatchMeans(const std::vector<Total>& batches);

    double GetMean() const;

    /// Returns the variance of GetMean().
    double GetVariance() const;

    ConfidenceInterval GetStudentInterval() const;

    /// Returns Student's interval, extended on the side of a long tail (Willink's adjustment for
    /// skewness), and widened if `correlation`, that of adjacent batches, is positive.
    ConfidenceInterval GetAdjustedInterval(double correlation) const;

    /// Returns the correlation of adjacent batches, by von Neumann's ratio of their ranks.
    double GetCorrelation() const;

    /// Returns GetCorrelation(), scaled to be standard normal if the batches are independent.
    double GetCorrelationScore() const;

  private:
    double SumResidualPowers(int exponent) const;

    double m_mean;
    /// For each batch: its mean minus m_mean, times its count over the average count.
    std::vector<double> m_residuals;
};

} // namespace ns3::codededge
