// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-run-stats.h"

#include "ns3/coded-edge-phases.h"
#include "ns3/coded-edge-text.h"
#include "ns3/coded-edge-timing.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <map>
#include <string>
#include <tuple>
#include <type_traits>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

double
Average(double sum, uint64_t count)
{
    return count == 0 ? NO_ESTIMATE : sum / static_cast<double>(count);
}

/// Merges a member by its type. The overloads are in a class so that each sees all the others.
struct MemberMerger
{
    template <typename Value>
    static void Merge(Value& target, Value& source)
    {
        if constexpr (std::is_same_v<Value, bool> || std::is_same_v<Value, std::string>)
        {
            target = target == Value() ? source : target;
        }
        else if constexpr (std::is_arithmetic_v<Value>)
        {
            target += source;
        }
        else
        {
            const auto mergeMembers = [&](auto&... targetMember) {
                std::apply([&](auto&... sourceMember) { (Merge(targetMember, sourceMember), ...); },
                           GetMembers(source));
            };
            std::apply(mergeMembers, GetMembers(target));
        }
    }

    template <typename Value>
    static void Merge(std::vector<Value>& target, std::vector<Value>& source)
    {
        target.resize(std::max(target.size(), source.size()));
        for (size_t i = 0; i < source.size(); ++i)
        {
            Merge(target[i], source[i]);
        }
    }

    template <typename Key, typename Value>
    static void Merge(std::map<Key, Value>& target, std::map<Key, Value>& source)
    {
        for (auto& [key, value] : source)
        {
            Merge(target[key], value);
        }
    }

    static void Merge(RunStats::Totals& target, RunStats::Totals source)
    {
        const double mean = target.completed == 0 ? 0 : target.mean;
        target.count += source.count;
        target.completed += source.completed;
        target.correct += source.correct;
        const double weight = Average(static_cast<double>(source.completed), target.completed);
        target.mean = weight > 0 ? mean + (source.mean - mean) * weight : target.mean;
    }

    static void Merge(LatencyStatistics& target, LatencyStatistics& source)
    {
        target.Merge(std::move(source));
    }

    /// All runs have the same traffic.
    static void Merge(RunStats::Traffic& /* target */, RunStats::Traffic& /* source */)
    {
    }

    /// Round numbers of different runs cannot be combined, so those of the first run stay.
    static void Merge(std::vector<RoundMonitor::IncompleteRounds>& /* target */,
                      std::vector<RoundMonitor::IncompleteRounds>& /* source */)
    {
    }
};

template <typename Record>
void
CountRecord(RunStats::Totals& totals, const Record& record)
{
    const bool completed = record.outcome == RoundOutcome::COMPLETED;
    MemberMerger::Merge(
        totals,
        {.count = 1, .completed = completed, .correct = record.correct, .mean = record.latency});
}

template <typename Record>
void
CountRecord(RunStats::Counters& counters, const Record& record)
{
    CountRecord(counters.totals, record);
    counters.latencies.Add(record.latency);
    if (record.outcome == RoundOutcome::COMPLETED)
    {
        PhaseTimes phases = record.phases;
        MemberMerger::Merge(counters.phaseSums, phases);
    }
}

} // namespace

void
RunStats::Counters::AddOpen(const std::vector<double>& ages, double deadline)
{
    open += ages.size();
    for (const double age : ages)
    {
        if (MissesDeadline(age, deadline))
        {
            ++overdue;
            latencies.Add(INFINITE_TIME);
        }
    }
}

RunStats::RunStats(const Scenario& scenario)
    : rounds{LatencyStatistics(scenario.deadline)},
      requests{LatencyStatistics(scenario.deadline)},
      users(scenario.users)
{
}

void
RunStats::AddRound(const RoundRecord& record)
{
    CountRecord(rounds, record);
    serviceTimeSum += GetServiceTime(record.phases);
    serviceTimeSquares += std::pow(GetServiceTime(record.phases), 2);
    if (record.outcome == RoundOutcome::COMPLETED)
    {
        return;
    }
    ++causes[record.cause];
    if (incomplete.empty() || incomplete.back().cause != record.cause ||
        incomplete.back().first + incomplete.back().count != record.round)
    {
        incomplete.push_back({record.round, 0, record.outcome, record.cause});
    }
    ++incomplete.back().count;
}

void
RunStats::AddLayerRound(const RoundRecord& record)
{
    layers.resize(std::max(layers.size(), size_t{record.layer} + 1));
    CountRecord(layers[record.layer], record);
    if (record.pass > 0 && record.outcome == RoundOutcome::COMPLETED)
    {
        laterPassBytes += record.uploadBytes + record.downloadBytes;
        laterPassUserCount += record.userCount;
    }
}

void
RunStats::AddRequest(const RequestRecord& record)
{
    CountRecord(requests, record);
    CountRecord(users[record.user], record);
    energySum += record.outcome == RoundOutcome::COMPLETED ? record.energy : 0;
    firstPassSum += record.outcome == RoundOutcome::COMPLETED ? record.firstPassLatency : 0;
    padHits += record.hadPad ? 1 : 0;
    if (roundingWarning.empty() && !record.warning.empty())
    {
        roundingWarning = std::format("for user {} in round {}, {}",
                                      record.user + 1,
                                      record.round,
                                      record.warning);
    }
}

void
RunStats::AddRefill(const RoundRecord& record)
{
    refills += record.outcome == RoundOutcome::COMPLETED ? 1 : 0;
}

void
RunStats::AddLie(const RoundStep& step)
{
    lies.resize(std::max(lies.size(), size_t{step.index} + 1));
    ++lies[step.index];
}

void
RunStats::Merge(RunStats other)
{
    MemberMerger::Merge(*this, other);
}

const RunStats::Counters&
RunStats::GetReported() const
{
    return hasLoneRequests ? requests : rounds;
}

QueueLoad
RunStats::GetQueueLoad() const
{
    const double meanServiceTime = GetMeanServiceTime();
    const double meanSquare = Average(serviceTimeSquares, rounds.totals.count);
    const uint64_t activeUserCount =
        std::ranges::count_if(users, [](const Totals& user) { return user.count > 0; });
    return {.arrivalRate = traffic.arrivalRate,
            .queueCount = hasLoneRequests ? std::max<uint64_t>(1, activeUserCount) : 1,
            .inFlight = traffic.inFlight,
            .localTime = traffic.localTime,
            .roundCount = rounds.totals.count,
            .meanServiceTime = meanServiceTime,
            .serviceVariation = std::fmax(0, meanSquare / std::pow(meanServiceTime, 2) - 1),
            .meanWaitingTime = GetMeanPhases().waiting,
            .backlog = backlog};
}

Dependence
RunStats::GetDependence(const Counters& counters) const
{
    const QueueLoad queue = GetQueueLoad();
    const uint64_t count = counters.totals.count;
    const uint64_t scheduledRounds =
        hasLoneRequests ? requests.totals.count / queue.queueCount : rounds.totals.count;
    // The requests of a round share its latency.
    return {.isCorrelated =
                isCorrelated || &counters == &requests || counters.phaseSums.waiting > 0,
            .outageLength = longestOutage * (count / std::max<uint64_t>(1, rounds.totals.count)),
            .latenciesPerRound = std::fmax(1, Average(static_cast<double>(count), scheduledRounds)),
            .queue = queue};
}

LatencySummary
RunStats::Summarize(const Counters& counters) const
{
    LatencySummary summary = counters.latencies.Summarize(GetDependence(counters));
    summary.rounds = counters.totals.count; // without the overdue rounds
    return summary;
}

double
RunStats::GetThroughput() const
{
    return seconds > 0 ? static_cast<double>(requests.totals.completed) / seconds : NO_ESTIMATE;
}

PhaseTimes
RunStats::GetMeanPhases() const
{
    PhaseTimes means = GetReported().phaseSums;
    for (const NamedPhase& phase : PHASES)
    {
        means.*phase.time = Average(means.*phase.time, GetReported().totals.completed);
    }
    return means;
}

double
RunStats::GetMeanServiceTime() const
{
    return Average(serviceTimeSum, rounds.totals.count);
}

double
RunStats::GetPadHitRate() const
{
    return Average(static_cast<double>(padHits), requests.totals.count);
}

std::vector<uint32_t>
RunStats::GetCaught() const
{
    std::vector<uint32_t> caught;
    for (uint32_t node = 0; node < lies.size(); ++node)
    {
        if (lies[node] > 0)
        {
            caught.push_back(node);
        }
    }
    return caught;
}

void
MergeExposure(ExposureCounts& target, ExposureCounts source)
{
    MemberMerger::Merge(target, source);
}

} // namespace ns3::codededge
