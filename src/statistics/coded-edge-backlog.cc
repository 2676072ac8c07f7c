// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-backlog.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

bool
BacklogGrowth::IsOverload() const
{
    // At a load of exactly 1, the growth has a standard deviation of about sqrt(variance) / 2.
    const double growth = firstStep + secondStep;
    return growth > stableGrowth + 1.1 * std::sqrt(variance) &&
           std::min(firstStep, secondStep) > growth / 5;
}

void
Backlog::Times::Merge(const Times& other)
{
    count += other.count;
    arrival += other.arrival;
    sojourn += other.sojourn;
}

void
Backlog::Add(double arrivalTime, double endTime)
{
    if (m_times.elementCount == 0)
    {
        m_origin = arrivalTime;
    }
    m_times.AppendElement().Merge(
        {.count = 1, .arrival = arrivalTime - m_origin, .sojourn = endTime - arrivalTime});
}

BacklogGrowth
Backlog::GetGrowth(uint64_t groupSize, uint64_t queueCount) const
{
    if (m_times.elementCount < 8 * groupSize)
    {
        return {};
    }
    const auto count = static_cast<double>(m_times.elementCount);
    // The change in the mean arrival time and the mean sojourn time from each batch to the next.
    const auto getSteps = [this](size_t batchCount) {
        const std::vector<Times> batches = m_times.GetBatches(batchCount);
        std::vector<Times> steps;
        for (size_t i = 1; i < batchCount; ++i)
        {
            const Times& from = batches[i - 1];
            const Times& to = batches[i];
            steps.push_back({.count = 1,
                             .arrival = to.arrival / to.count - from.arrival / from.count,
                             .sojourn = to.sojourn / to.count - from.sojourn / from.count});
        }
        return steps;
    };
    const std::vector<Times> quarters = getSteps(4);
    if (std::ranges::any_of(quarters, [](const Times& step) {
            return step.arrival <= 0 || step.arrival + step.sojourn <= 0;
        }))
    {
        return {}; // the requests arrived in one burst
    }
    // If sojourn times grow by 1 s while end times advance by 5 s, a fifth of the arrivals queue.
    const auto getStepGrowth = [count](const Times& step) {
        return count / 4 * step.sojourn / (step.arrival + step.sojourn);
    };

    // Poisson arrivals alone give the minimum variance. Outages and stragglers show in the steps.
    const std::vector<Times> steps =
        getSteps(std::min<uint64_t>(32, m_times.elementCount / groupSize));
    Times total;
    for (const Times& step : steps)
    {
        total.Merge(step);
    }
    double sumOfSquares = 0;
    for (const Times& step : steps)
    {
        const double deviation = step.sojourn - total.sojourn / total.count;
        sumOfSquares += std::pow(count * deviation / (total.arrival + total.sojourn), 2);
    }
    // The steps between the batch means of a random walk have 2/3 of its variance.
    const double variance = std::max(count * static_cast<double>(groupSize), 1.5 * sumOfSquares);
    // At a load of 1, the mean backlog is 0.8 sqrt(variance t) after the fraction t of the run.
    return {.firstStep = getStepGrowth(quarters[1]),
            .secondStep = getStepGrowth(quarters[2]),
            .variance = variance,
            .stableGrowth = 0.26 * std::sqrt(variance * static_cast<double>(queueCount))};
}

} // namespace ns3::codededge
