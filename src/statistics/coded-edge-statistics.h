// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-bounded-series.h"
#include "ns3/coded-edge-dependence.h"
#include "ns3/coded-edge-histogram.h"
#include "ns3/coded-edge-intervals.h"
#include "ns3/coded-edge-summary.h"

#include <cstddef>
#include <cstdint>
#include <tuple>
#include <vector>

namespace ns3::codededge
{

/// A run is split into this many batches. The first is its warm-up.
constexpr size_t BATCH_COUNT = 12;

/// Under an arrival rate, the batches from this index on are the cool-down of a replication.
constexpr size_t COOL_DOWN_BATCH = 10;

/**
 * Summarizes the latencies of one run or of several, in bounded memory. Estimates are over all
 * latencies. docs/statistics.md explains the intervals, and lists the conditions for them.
 */
class LatencyStatistics
{
  public:
    explicit LatencyStatistics(double deadline = NO_ESTIMATE);

    /// @param latency infinity for a round that failed
    void Add(double latency);

    /// Adds independent runs of the same system. Add must not be called afterwards.
    void Merge(LatencyStatistics other);

    LatencySummary Summarize(const Dependence& dependence = {}) const;

    /// Returns the mean of the completed rounds.
    double GetMean() const;

    /// Returns the percentiles from 1 to 100, by nearest rank; none if there are no rounds.
    std::vector<double> GetPercentiles() const;

    /// Returns the mean's interval, which may reach below 0 as that of a difference must.
    ConfidenceInterval GetMeanInterval(const Dependence& dependence) const;

    /// Returns the distribution from the minimum to the maximum, in steps of 1%, and with about
    /// 20 points for each decade of the tail. Failures keep the probability below 1.
    std::vector<DistributionPoint> GetDistribution(const Dependence& dependence = {}) const;

  private:
    using CoarseHistogram = Histogram<8>;

    /// Sums over consecutive rounds, or over runs.
    struct Totals
    {
        Total latency; ///< of the completed rounds
        Total misses;

        void Merge(const Totals& other);

        auto Members()
        {
            return std::tie(latency, misses);
        }
    };

    /// A series whose elements are rounds, or runs.
    struct Series
    {
        BoundedSeries<Totals> totals;
        BoundedSeries<CoarseHistogram, 4 * BATCH_COUNT> histograms;

        auto Members()
        {
            return std::tie(totals, histograms);
        }
    };

    /// Batches, or runs, that are treated as independent.
    struct Sample
    {
        std::vector<Totals> totals;
        std::vector<CoarseHistogram> histograms;

        BatchMeans GetMeans(Total Totals::* member) const;

        /// Returns the batch means of the indicator of being in a higher bin than `latency`.
        BatchMeans GetExceedance(double latency) const;
    };

    /// What the intervals are computed from.
    struct Method
    {
        bool hasIntervals = true;
        /// Empty for independent rounds. The first has all rounds, and a second omits the warm-up.
        std::vector<Sample> samples{};
        double correlation = 0;          ///< that remains between adjacent batches
        bool hasDependentMisses = false; ///< batches are too short for the misses
    };

    /// What a sample shows about the probability of exceeding some latency.
    struct EffectiveSample
    {
        double count = 0; ///< of independent rounds that would give the same precision
        double shift = 0; ///< the probability in the sample minus that in all rounds
    };

    /// Returns the batches with indices in [begin, end) of this single run.
    Sample GetBatches(size_t batchCount, size_t begin, size_t end) const;

    /// Returns the means of `member` in all batches of this single run.
    BatchMeans GetBatchMeans(Total Totals::* member, size_t batchCount) const;

    /// Moves a single run from m_rounds to m_runs and m_steadyRuns.
    void ConvertToRuns();

    Method SelectMethod(const Dependence& dependence) const;
    uint64_t EstimateRequiredRounds(const Dependence& dependence) const;
    double GetRoundsPerRun(const Dependence& dependence) const;

    /// Returns the variance that the mean would have if rounds were independent.
    double GetIndependentVariance() const;

    /// Returns how many times the variances of the mean and of `indicator` exceed those for
    /// independent rounds: the larger factor, and at least 1.
    double GetVarianceInflation(const Sample& sample,
                                const BatchMeans& indicator,
                                double indicatorWeight) const;

    ConfidenceInterval EstimateMeanInterval(const Method& method) const;
    ConfidenceInterval EstimateMissInterval(const Method& method) const;

    /// Returns one entry for each sample; none if the distribution has no intervals.
    std::vector<EffectiveSample> GetEffectiveSamples(const Method& method,
                                                     const Dependence& dependence,
                                                     double latency) const;

    double m_deadline;
    uint64_t m_runCount = 1;
    uint64_t m_roundCount = 0;
    uint64_t m_completedCount = 0;
    uint64_t m_missCount = 0;
    double m_origin = 0; ///< the first latency, subtracted in the next two sums for precision
    double m_sum = 0;
    double m_sumOfSquares = 0;
    Histogram<12> m_histogram;   ///< so a percentile is at most 0.025% too high
    Series m_rounds;             ///< of a single run
    Series m_runs;               ///< after Merge
    Series m_steadyRuns;         ///< the same without each run's warm-up and cool-down
    double m_correlationSum = 0; ///< over runs, of the correlation of their adjacent batches

  public:
    /// Returns the entire state, for serialization.
    auto Members()
    {
        // clang-format off
        return std::tie(m_deadline, m_runCount, m_roundCount, m_completedCount, m_missCount,
                        m_origin, m_sum, m_sumOfSquares, m_histogram, m_rounds, m_runs,
                        m_steadyRuns, m_correlationSum);
        // clang-format on
    }
};

} // namespace ns3::codededge
