// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-statistics.h"

#include "ns3/coded-edge-normalized-time.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <tuple>
#include <vector>

namespace ns3::codededge
{

namespace
{

constexpr double NORMAL_FACTOR = 1.959964; ///< the radius of a 95% interval, in standard errors

// Von Neumann's test of one run. Independent batches exceed the first score in 1 of 200 runs, and
// the second in fewer than 1 of 100,000.
constexpr size_t TEST_BATCH_COUNT = 64;
constexpr double MAX_SCORE_IF_CORRELATED = 2.6;
constexpr double MAX_SCORE_IF_INDEPENDENT = 4.3;

// A limit on the correlation of shorter batches. It rejects most runs that pass the test by chance,
// and replications that are too short for a bottleneck which the load does not show.
constexpr double MAX_BATCH_CORRELATION = 0.52;
constexpr size_t SHORT_BATCH_COUNT = 256;
constexpr size_t REPLICATION_BATCH_COUNT = 48;

/// With fewer events, Student's interval of a probability is not reliable.
constexpr uint64_t MIN_EVENT_COUNT = 30;

/// Returns the bins in ascending order, with cumulative counts.
template <int MANTISSA_BITS>
std::vector<HistogramBin>
AccumulateBins(const Histogram<MANTISSA_BITS>& histogram)
{
    std::vector<HistogramBin> bins;
    bins.reserve(histogram.bins.size());
    for (const auto& [index, bin] : histogram.bins)
    {
        bins.push_back(bin);
    }
    std::sort(bins.begin(), bins.end(), [](const auto& a, const auto& b) { return a.max < b.max; });
    for (size_t i = 1; i < bins.size(); ++i)
    {
        bins[i].count += bins[i - 1].count;
    }
    return bins;
}

/// Returns the first bin whose cumulative count reaches `rank`, which is at most the total count.
const HistogramBin&
FindBin(const std::vector<HistogramBin>& cumulativeBins, double rank)
{
    return *std::ranges::partition_point(cumulativeBins, [rank](const HistogramBin& bin) {
        return static_cast<double>(bin.count) < rank;
    });
}

} // namespace

void
LatencyStatistics::Totals::Merge(const Totals& other)
{
    latency.Merge(other.latency);
    misses.Merge(other.misses);
}

BatchMeans
LatencyStatistics::Sample::GetMeans(Total Totals::* member) const
{
    std::vector<Total> batches;
    batches.reserve(totals.size());
    for (const Totals& batch : totals)
    {
        batches.push_back(batch.*member);
    }
    return BatchMeans(batches);
}

BatchMeans
LatencyStatistics::Sample::GetExceedance(double latency) const
{
    const uint64_t thresholdIndex = CoarseHistogram::GetBinIndex(latency);
    std::vector<Total> batches(histograms.size());
    for (size_t i = 0; i < histograms.size(); ++i)
    {
        for (const auto& [index, bin] : histograms[i].bins)
        {
            const auto count = static_cast<double>(bin.count);
            batches[i].Merge({.sum = index > thresholdIndex ? count : 0, .count = count});
        }
    }
    return BatchMeans(batches);
}

LatencyStatistics::LatencyStatistics(double deadline)
    : m_deadline(deadline)
{
}

void
LatencyStatistics::Add(double latency)
{
    const bool isMiss = MissesDeadline(latency, m_deadline);
    ++m_roundCount;
    m_missCount += isMiss ? 1 : 0;
    m_histogram.Add(latency);
    m_rounds.histograms.AppendElement().Add(latency);
    Totals& segment = m_rounds.totals.AppendElement();
    segment.misses.Merge({.sum = isMiss ? 1.0 : 0.0, .count = 1});
    if (latency == INFINITE_TIME)
    {
        return;
    }
    segment.latency.Merge({.sum = latency, .count = 1});
    if (m_completedCount++ == 0)
    {
        m_origin = latency;
    }
    m_sum += latency - m_origin;
    m_sumOfSquares += (latency - m_origin) * (latency - m_origin);
}

void
LatencyStatistics::ConvertToRuns()
{
    if (m_runCount > 1)
    {
        return;
    }
    const auto appendRun = [](Series& runs, const Sample& batches) {
        Totals& totals = runs.totals.AppendElement();
        CoarseHistogram& histogram = runs.histograms.AppendElement();
        for (size_t i = 0; i < batches.totals.size(); ++i)
        {
            totals.Merge(batches.totals[i]);
            histogram.Merge(batches.histograms[i]);
        }
    };
    appendRun(m_runs, GetBatches(1, 0, 1));
    appendRun(m_steadyRuns, GetBatches(BATCH_COUNT, 1, COOL_DOWN_BATCH));
    m_correlationSum = GetBatchMeans(&Totals::latency, REPLICATION_BATCH_COUNT).GetCorrelation();
    m_rounds = {};
}

void
LatencyStatistics::Merge(LatencyStatistics other)
{
    ConvertToRuns();
    other.ConvertToRuns();
    for (const auto series : {&LatencyStatistics::m_runs, &LatencyStatistics::m_steadyRuns})
    {
        for (const Totals& totals : (other.*series).totals.segments)
        {
            (this->*series).totals.AppendElement().Merge(totals);
        }
        for (const CoarseHistogram& histogram : (other.*series).histograms.segments)
        {
            (this->*series).histograms.AppendElement().Merge(histogram);
        }
    }
    if (m_completedCount == 0)
    {
        m_origin = other.m_origin;
    }
    const double shift = other.m_origin - m_origin;
    const double totalShift = static_cast<double>(other.m_completedCount) * shift;
    m_sum += other.m_sum + totalShift;
    m_sumOfSquares += other.m_sumOfSquares + shift * (2 * other.m_sum + totalShift);
    m_runCount += other.m_runCount;
    m_roundCount += other.m_roundCount;
    m_completedCount += other.m_completedCount;
    m_missCount += other.m_missCount;
    m_correlationSum += other.m_correlationSum;
    m_histogram.Merge(other.m_histogram);
}

LatencyStatistics::Sample
LatencyStatistics::GetBatches(size_t batchCount, size_t begin, size_t end) const
{
    const std::vector<Totals> totals = m_rounds.totals.GetBatches(batchCount);
    const std::vector<CoarseHistogram> histograms = m_rounds.histograms.GetBatches(batchCount);
    return {.totals = {totals.data() + begin, totals.data() + end},
            .histograms = {histograms.data() + begin, histograms.data() + end}};
}

BatchMeans
LatencyStatistics::GetBatchMeans(Total Totals::* member, size_t batchCount) const
{
    return Sample{.totals = m_rounds.totals.GetBatches(batchCount), .histograms = {}}.GetMeans(
        member);
}

double
LatencyStatistics::GetRoundsPerRun(const Dependence& dependence) const
{
    return static_cast<double>(m_roundCount) / static_cast<double>(m_runCount) /
           dependence.latenciesPerRound;
}

LatencyStatistics::Method
LatencyStatistics::SelectMethod(const Dependence& dependence) const
{
    const QueueLoad& queue = dependence.queue;
    if (m_roundCount == 0 || queue.IsOverloaded() ||
        GetRoundsPerRun(dependence) < queue.GetMinRounds(m_runCount))
    {
        return {.hasIntervals = false};
    }
    if (m_runCount > 1)
    {
        Method method{.samples = {{m_runs.totals.segments, m_runs.histograms.segments}}};
        if (queue.arrivalRate > 0)
        {
            method.hasIntervals =
                m_correlationSum / static_cast<double>(m_runCount) <= MAX_BATCH_CORRELATION;
            method.samples.push_back(
                {m_steadyRuns.totals.segments, m_steadyRuns.histograms.segments});
        }
        return method;
    }
    const bool canTest = m_roundCount >= TEST_BATCH_COUNT;
    const BatchMeans testBatches = GetBatchMeans(&Totals::latency, TEST_BATCH_COUNT);
    const double score = canTest ? testBatches.GetCorrelationScore() : 0;
    if (!dependence.isCorrelated && dependence.outageLength == 0 &&
        score < MAX_SCORE_IF_INDEPENDENT)
    {
        return {};
    }
    if (!canTest || score > MAX_SCORE_IF_CORRELATED ||
        dependence.outageLength > m_roundCount / BATCH_COUNT ||
        GetBatchMeans(&Totals::latency, SHORT_BATCH_COUNT).GetCorrelation() > MAX_BATCH_CORRELATION)
    {
        return {.hasIntervals = false};
    }
    const double missScore = GetBatchMeans(&Totals::misses, TEST_BATCH_COUNT).GetCorrelationScore();
    return {.samples = {GetBatches(BATCH_COUNT, 0, BATCH_COUNT),
                        GetBatches(BATCH_COUNT, 1, BATCH_COUNT)},
            .correlation = testBatches.GetCorrelation(),
            .hasDependentMisses = missScore > MAX_SCORE_IF_CORRELATED};
}

uint64_t
LatencyStatistics::EstimateRequiredRounds(const Dependence& dependence) const
{
    const QueueLoad& queue = dependence.queue;
    if (queue.GetUtilization() >= 1)
    {
        return 0;
    }
    double minRounds = std::max<double>(queue.GetMinRounds(m_runCount, 2), TEST_BATCH_COUNT);
    if (m_runCount == 1)
    {
        const auto outageLength = static_cast<double>(dependence.outageLength);
        minRounds = std::max(minRounds, BATCH_COUNT * outageLength / dependence.latenciesPerRound);
    }
    // A run of the minimum length often fails a correlation test, and one that did must grow.
    const double margin = m_runCount == 1 ? 2 : 1.5;
    const double rounds = std::max(margin * minRounds, 4 * GetRoundsPerRun(dependence));
    const double unit = std::pow(10, std::floor(std::log10(rounds)) - 1); // two significant digits
    return static_cast<uint64_t>(std::ceil(rounds / unit) * unit);
}

double
LatencyStatistics::GetMean() const
{
    return m_completedCount == 0 ? NO_ESTIMATE
                                 : m_origin + m_sum / static_cast<double>(m_completedCount);
}

double
LatencyStatistics::GetIndependentVariance() const
{
    const auto n = static_cast<double>(m_completedCount);
    return n < 2 ? NO_ESTIMATE : std::max(0.0, m_sumOfSquares - m_sum * m_sum / n) / (n * (n - 1));
}

double
LatencyStatistics::GetVarianceInflation(const Sample& sample,
                                        const BatchMeans& indicator,
                                        double indicatorWeight) const
{
    const auto divide = [](double actual, double independent) {
        return independent > 0 ? actual / independent : 1;
    };
    const double p = indicator.GetMean();
    const double indicatorInflation = divide(indicatorWeight * indicator.GetVariance(),
                                             p * (1 - p) / static_cast<double>(m_roundCount));
    // Rare events cannot show how they cluster, so the mean's inflation is a lower limit.
    const double meanInflation =
        divide(sample.GetMeans(&Totals::latency).GetVariance(), GetIndependentVariance());
    return std::fmax(1, std::fmax(indicatorInflation, meanInflation));
}

ConfidenceInterval
LatencyStatistics::EstimateMeanInterval(const Method& method) const
{
    if (!method.hasIntervals)
    {
        return {};
    }
    if (method.samples.size() == 1)
    {
        return method.samples.front().GetMeans(&Totals::latency).GetStudentInterval();
    }
    const double radius = GetStudentFactor(static_cast<double>(m_completedCount)) *
                          std::sqrt(GetIndependentVariance());
    ConfidenceInterval interval{.low = GetMean() - radius, .high = GetMean() + radius};
    for (const Sample& sample : method.samples)
    {
        const BatchMeans means = sample.GetMeans(&Totals::latency);
        interval = JoinIntervals(interval, means.GetAdjustedInterval(method.correlation));
    }
    return interval;
}

ConfidenceInterval
LatencyStatistics::EstimateMissInterval(const Method& method) const
{
    if (!method.hasIntervals || method.hasDependentMisses)
    {
        return {};
    }
    const auto roundCount = static_cast<double>(m_roundCount);
    if (method.samples.empty())
    {
        return GetClopperPearsonInterval(static_cast<double>(m_missCount), roundCount);
    }
    const bool hasFewEvents = std::min(m_missCount, m_roundCount - m_missCount) < MIN_EVENT_COUNT;
    ConfidenceInterval interval;
    for (const Sample& sample : method.samples)
    {
        const BatchMeans misses = sample.GetMeans(&Totals::misses);
        interval = JoinIntervals(interval, misses.GetStudentInterval());
        if (method.samples.size() > 1 || hasFewEvents || misses.GetVariance() == 0)
        {
            const double count = roundCount / GetVarianceInflation(sample, misses, 1);
            interval =
                JoinIntervals(interval, GetClopperPearsonInterval(misses.GetMean() * count, count));
        }
    }
    return {.low = std::max(interval.low, 0.0), .high = std::min(interval.high, 1.0)};
}

std::vector<LatencyStatistics::EffectiveSample>
LatencyStatistics::GetEffectiveSamples(const Method& method,
                                       const Dependence& dependence,
                                       double latency) const
{
    // Failures are part of the distribution, so batches that are too short for them do not serve.
    if (!method.hasIntervals || (method.hasDependentMisses && m_completedCount < m_roundCount))
    {
        return {};
    }
    const auto roundCount = static_cast<double>(m_roundCount);
    // A run that happened to have no long queue underestimates the variance. The load does not.
    const double maxCount = roundCount / dependence.GetMinVarianceInflation();
    if (method.samples.empty())
    {
        return {{.count = maxCount}};
    }
    const double overallProbability = method.samples.front().GetExceedance(latency).GetMean();
    std::vector<EffectiveSample> effectiveSamples;
    for (const Sample& sample : method.samples)
    {
        const BatchMeans exceedance = sample.GetExceedance(latency);
        // The variance is estimated from few batches, for which Student's factor corrects.
        const double factor = GetStudentFactor(static_cast<double>(sample.histograms.size()));
        const double weight = std::pow(factor / NORMAL_FACTOR, 2);
        effectiveSamples.push_back(
            {.count =
                 std::min(maxCount, roundCount / GetVarianceInflation(sample, exceedance, weight)),
             .shift = exceedance.GetMean() - overallProbability});
    }
    return effectiveSamples;
}

ConfidenceInterval
LatencyStatistics::GetMeanInterval(const Dependence& dependence) const
{
    return EstimateMeanInterval(SelectMethod(dependence));
}

LatencySummary
LatencyStatistics::Summarize(const Dependence& dependence) const
{
    LatencySummary summary{.rounds = m_roundCount,
                           .completed = m_completedCount,
                           .deadline = m_deadline};
    if (m_roundCount == 0)
    {
        return summary;
    }
    const Method method = SelectMethod(dependence);
    const auto roundCount = static_cast<double>(m_roundCount);
    summary.mean = GetMean();
    summary.meanInterval = EstimateMeanInterval(method);
    summary.meanInterval.low = std::max(summary.meanInterval.low, 0.0);
    summary.missProbability = static_cast<double>(m_missCount) / roundCount;
    summary.missInterval = EstimateMissInterval(method);

    // Woodruff's method: the interval of the probability, mapped to ranks and so to latencies.
    const std::vector<HistogramBin> bins = AccumulateBins(m_histogram);
    const auto estimatePercentile = [&](double percent) {
        const double value = FindBin(bins, percent * roundCount / 100).max;
        const double p = percent / 100;
        ConfidenceInterval ranks;
        for (const auto [count, shift] : GetEffectiveSamples(method, dependence, value))
        {
            const double center = (p + shift) * roundCount + 0.5;
            const double radius = NORMAL_FACTOR * std::sqrt(p * (1 - p) / count) * roundCount;
            ranks = JoinIntervals(ranks, {.low = center - radius, .high = center + radius});
        }
        ConfidenceInterval interval;
        if (ranks.high <= roundCount)
        {
            interval = {.low = FindBin(bins, std::floor(ranks.low)).min,
                        .high = FindBin(bins, ranks.high).max};
        }
        return std::tuple(value, interval);
    };
    std::tie(summary.p50, summary.p50Interval) = estimatePercentile(50);
    std::tie(summary.p95, summary.p95Interval) = estimatePercentile(95);
    std::tie(summary.p99, summary.p99Interval) = estimatePercentile(99);

    summary.overloaded = dependence.queue.IsOverloaded();
    summary.tooShort = !method.hasIntervals || method.hasDependentMisses;
    if (summary.tooShort && !summary.overloaded)
    {
        summary.isTransient = !method.hasIntervals && dependence.queue.arrivalRate > 0;
        summary.requiredRounds = EstimateRequiredRounds(dependence);
    }
    return summary;
}

std::vector<double>
LatencyStatistics::GetPercentiles() const
{
    const std::vector<HistogramBin> bins = AccumulateBins(m_histogram);
    std::vector<double> percentiles;
    for (uint64_t percent = 1; percent <= 100 && m_roundCount > 0; ++percent)
    {
        percentiles.push_back(FindBin(bins, static_cast<double>(percent * m_roundCount) / 100).max);
    }
    return percentiles;
}

std::vector<DistributionPoint>
LatencyStatistics::GetDistribution(const Dependence& dependence) const
{
    const Method method = SelectMethod(dependence);
    const std::vector<HistogramBin> bins = AccumulateBins(m_histogram);
    const auto roundCount = static_cast<double>(m_roundCount);
    std::vector<DistributionPoint> points;
    for (uint64_t rank = 1; rank <= m_completedCount;)
    {
        const HistogramBin& bin = FindBin(bins, static_cast<double>(rank));
        DistributionPoint point{.latency = bin.max,
                                .probability = static_cast<double>(bin.count) / roundCount};
        for (const auto [count, shift] : GetEffectiveSamples(method, dependence, bin.max))
        {
            const double eventCount = std::clamp(point.probability - shift, 0.0, 1.0) * count;
            point.interval =
                JoinIntervals(point.interval, GetClopperPearsonInterval(eventCount, count));
        }
        points.push_back(point);
        // Steps are 1% of all rounds, and in the tail 10% of the remaining completed ones.
        const uint64_t step = std::min(m_roundCount / 100, (m_completedCount - bin.count) / 10);
        rank = bin.count + std::max<uint64_t>(1, step);
    }
    return points;
}

} // namespace ns3::codededge
