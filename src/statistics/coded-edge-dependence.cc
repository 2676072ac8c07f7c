// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-dependence.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace ns3::codededge
{

namespace
{

/// Returns the standard error of the mean service time, relative to that mean.
double
GetRelativeLoadError(const QueueLoad& queue)
{
    return std::sqrt(queue.serviceVariation / static_cast<double>(queue.roundCount));
}

/// With overlapping rounds the bottleneck is unknown. It is busy only while some round is open,
/// and above 0.8 the correlation tests of LatencyStatistics decide.
double
EstimateBottleneckUtilization(const QueueLoad& queue, double overlapLoad)
{
    const double overlapUtilization = std::min(0.8, 1 - std::exp(-overlapLoad));
    return std::min(0.999, std::max(queue.GetUtilization(), overlapUtilization));
}

/// In rounds. The bias of an M/G/1 queue that starts empty falls to 1% in 4 relaxation times.
double
GetRelaxationTime(double utilization, double serviceVariation)
{
    return (1 + serviceVariation) * utilization / std::pow(1 - utilization, 2);
}

} // namespace

double
QueueLoad::GetLoad() const
{
    return arrivalRate * meanServiceTime;
}

double
QueueLoad::GetUtilization() const
{
    // Users compute their local layers while the rounds of other requests are open.
    const double localLoad = arrivalRate * localTime;
    return std::max((GetLoad() - localLoad) / inFlight, localLoad);
}

bool
QueueLoad::IsOverloaded() const
{
    // The load shows a slight overload sooner than the backlog does. Requests must also have
    // waited: the round of a user who is out of range stays open without delaying other users.
    return backlog.IsOverload() || (GetUtilization() * (1 - 2 * GetRelativeLoadError(*this)) >= 1 &&
                                    meanWaitingTime > meanServiceTime / 2);
}

double
QueueLoad::GetMinRounds(uint64_t runCount, double standardErrors) const
{
    if (!(GetLoad() > 0))
    {
        return 0;
    }
    // With overlap the service time includes queueing, which a short run underestimates. Each
    // standard error therefore adds a quarter to the load from which the bottleneck is inferred.
    const double overlapLoad = GetLoad() * (inFlight > 1 ? 1 + standardErrors / 4 : 1);
    double utilization = EstimateBottleneckUtilization(*this, overlapLoad);
    utilization +=
        std::min(standardErrors * GetRelativeLoadError(*this) * utilization, (1 - utilization) / 2);
    const double relaxationTime = GetRelaxationTime(utilization, serviceVariation);
    if (runCount == 1)
    {
        // The factor is fitted to simulated queues, and the correlation test needs 64 rounds.
        return std::max(204 * utilization * relaxationTime, 64.0);
    }
    // The warm-up is a twelfth of a run. With separate arrivals the load also falls at the end, as
    // users run out of requests. The last sixth of 144 requests is 2 standard deviations of that.
    return std::max(48 * relaxationTime, queueCount > 1 ? 144.0 : 12.0);
}

double
Dependence::GetMinVarianceInflation() const
{
    if (!(queue.GetLoad() > 0))
    {
        return 1;
    }
    // In an M/G/1 queue, the factor is about 2 for the mean and 1 in the far tail.
    return 1 + 1.5 * latenciesPerRound *
                   GetRelaxationTime(EstimateBottleneckUtilization(queue, queue.GetLoad()),
                                     queue.serviceVariation);
}

} // namespace ns3::codededge
