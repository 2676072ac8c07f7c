// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-intervals.h"

#include "ns3/coded-edge-beta.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace ns3::codededge
{

namespace
{

constexpr double TAIL = 0.025; ///< the probability on each side of an interval

} // namespace

double
GetStudentFactor(double sampleCount)
{
    return sampleCount < 2 ? NO_ESTIMATE : GetStudentQuantile(sampleCount - 1, 1 - TAIL);
}

ConfidenceInterval
GetClopperPearsonInterval(double eventCount, double trialCount)
{
    const double otherCount = trialCount - eventCount;
    return {.low = eventCount <= 0 ? 0 : GetBetaQuantile(eventCount, otherCount + 1, TAIL),
            .high = otherCount <= 0 ? 1 : GetBetaQuantile(eventCount + 1, otherCount, 1 - TAIL)};
}

ConfidenceInterval
JoinIntervals(ConfidenceInterval first, ConfidenceInterval second)
{
    return {.low = std::fmin(first.low, second.low), .high = std::fmax(first.high, second.high)};
}

BatchMeans::BatchMeans(const std::vector<Total>& batches)
{
    Total all;
    for (const Total& batch : batches)
    {
        all.Merge(batch);
    }
    m_mean = all.count > 0 ? all.sum / all.count : NO_ESTIMATE;
    for (const Total& batch : batches)
    {
        if (batch.count > 0)
        {
            m_residuals.push_back((batch.sum - m_mean * batch.count) / all.count);
        }
    }
    for (double& residual : m_residuals)
    {
        residual *= static_cast<double>(m_residuals.size());
    }
}

double
BatchMeans::GetMean() const
{
    return m_mean;
}

double
BatchMeans::SumResidualPowers(int exponent) const
{
    double sum = 0;
    for (const double residual : m_residuals)
    {
        sum += std::pow(residual, exponent);
    }
    return sum;
}

double
BatchMeans::GetVariance() const
{
    const auto n = static_cast<double>(m_residuals.size());
    return n < 2 ? NO_ESTIMATE : SumResidualPowers(2) / (n * (n - 1));
}

ConfidenceInterval
BatchMeans::GetStudentInterval() const
{
    const double radius =
        GetStudentFactor(static_cast<double>(m_residuals.size())) * std::sqrt(GetVariance());
    return {.low = m_mean - radius, .high = m_mean + radius};
}

ConfidenceInterval
BatchMeans::GetAdjustedInterval(double correlation) const
{
    const auto n = static_cast<double>(m_residuals.size());
    const double skewness =
        n / ((n - 1) * (n - 2)) * SumResidualPowers(3) / std::pow(n * GetVariance(), 1.5);
    // The skewness of fewer batches is mostly noise, which would triple one side of the interval.
    constexpr double MIN_BATCHES = 8;
    const double a = n < MIN_BATCHES ? 0 : skewness / (6 * std::sqrt(n));
    const auto adjustFactor = [a](double r) {
        return std::isfinite(a) && std::abs(a) > 1e-6
                   ? (std::cbrt(1 + 6 * a * (r - a)) - 1) / (2 * a)
                   : r;
    };
    const double t = GetStudentFactor(n);
    const double error =
        std::sqrt(GetVariance() * std::max(1.0, (1 + correlation) / (1 - correlation)));
    return {.low = m_mean - std::max(adjustFactor(t), t) * error,
            .high = m_mean - std::min(adjustFactor(-t), -t) * error};
}

double
BatchMeans::GetCorrelation() const
{
    const double tolerance = 1e-9 * std::abs(m_mean); // batches this close are ties
    double squares = 0;
    double squaredSteps = 0;
    double previous = NO_ESTIMATE;
    for (const double residual : m_residuals)
    {
        double rank = 0; // relative to the median; ties get their average rank
        for (const double other : m_residuals)
        {
            rank +=
                std::abs(residual - other) <= tolerance ? 0 : std::copysign(0.5, residual - other);
        }
        squares += rank * rank;
        squaredSteps += std::isnan(previous) ? 0 : (rank - previous) * (rank - previous);
        previous = rank;
    }
    return squares == 0 ? 0 : 1 - squaredSteps / (2 * squares);
}

double
BatchMeans::GetCorrelationScore() const
{
    const auto n = static_cast<double>(m_residuals.size());
    return n < 3 ? 0 : GetCorrelation() * std::sqrt((n * n - 1) / (n - 2));
}

} // namespace ns3::codededge
