// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-response-history.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The factor by which a sample's weight falls with each round of its user.
constexpr double WEIGHT_DECAY = 0.95;

/// The sample for a server in a failed request, if no server has ever responded.
constexpr double DEFAULT_FAILURE_SECONDS = 1;

ResponseObservation
MakeObservation(const RoundPlan& round, uint32_t user, uint32_t server, double startTime)
{
    return {.user = user,
            .server = server,
            .layer = round.layer.index,
            .seconds = (round.GetTime() - startTime) * round.clock.GetTau()};
}

} // namespace

ResponseHistory::ResponseHistory(ServerSelector& selector)
    : m_selector(selector)
{
}

ResponseHistory::StartTimes&
ResponseHistory::GetStartTimes(const RoundPlan& round, uint32_t user)
{
    StartTimes& times = m_requests[{round.number, user}];
    if (times.empty())
    {
        for (const uint32_t server : round.servers)
        {
            times.emplace(server, 0.0);
        }
    }
    return times;
}

void
ResponseHistory::AddServers(const RoundPlan& round,
                            uint32_t user,
                            const std::vector<uint32_t>& servers)
{
    StartTimes& times = GetStartTimes(round, user);
    for (const uint32_t server : servers)
    {
        times.try_emplace(server, round.GetTime());
    }
}

void
ResponseHistory::RecordResult(const RoundPlan& round, uint32_t user, uint32_t server)
{
    StartTimes& times = GetStartTimes(round, user);
    const auto start = times.find(server);
    if (start != times.end() && start->second && !round.IsBackground())
    {
        ResponseObservation observation = MakeObservation(round, user, server, *start->second);
        start->second.reset();
        observation.hasResponded = true;
        Record(observation, false);
    }
}

void
ResponseHistory::EndRequest(const RoundPlan& round, uint32_t user, Outcome outcome)
{
    if (outcome != Outcome::CANCELLED && !round.IsBackground())
    {
        for (const auto& [server, start] : GetStartTimes(round, user))
        {
            if (start)
            {
                Record(MakeObservation(round, user, server, *start), outcome == Outcome::FAILED);
            }
        }
        ++m_series[{user, round.layer.index}].roundCount;
    }
    m_requests.erase({round.number, user});
}

void
ResponseHistory::Record(const ResponseObservation& observation, bool hasFailed)
{
    Series& series = m_series[{observation.user, observation.layer}];
    Average& average = series.averages[observation.server];
    double sample = observation.seconds;
    if (observation.hasResponded)
    {
        series.maxResponseSeconds = std::max(series.maxResponseSeconds, sample);
    }
    else if (hasFailed) // it can fail in zero time, which must not look fast
    {
        const double slowest = series.maxResponseSeconds;
        sample = std::max(sample, slowest > 0 ? 2 * slowest : DEFAULT_FAILURE_SECONDS);
    }
    else // an exponential time that exceeds t has an expectation of t plus its mean
    {
        sample += average.weight > 0 ? average.seconds : sample;
    }
    const uint64_t age = series.roundCount - std::exchange(average.updateRound, series.roundCount);
    average.weight = average.weight * std::pow(WEIGHT_DECAY, age) + 1;
    average.seconds += (sample - average.seconds) / average.weight;
    m_selector.RecordResponse(observation);
}

ResponseHistory::Estimate
ResponseHistory::GetEstimate(uint32_t user, uint32_t layer, uint32_t server) const
{
    const auto series = m_series.find({user, layer});
    if (series == m_series.end() || !series->second.averages.contains(server))
    {
        return {};
    }
    const Average& average = series->second.averages.at(server);
    return {.seconds = average.seconds, .age = series->second.roundCount - average.updateRound};
}

} // namespace ns3::codededge
