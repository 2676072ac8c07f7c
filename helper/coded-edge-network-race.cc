// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-network-race.h"

#include "ns3/boolean.h"
#include "ns3/coded-edge-code.h"
#include "ns3/coded-edge-paired-comparison.h"
#include "ns3/coded-edge-run-stats.h"
#include "ns3/coded-edge-text.h"
#include "ns3/coded-edge-timing.h"
#include "ns3/node-list.h"
#include "ns3/pointer.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <numeric>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The trials of one candidate.
struct Trials
{
    RunLatencies latencies;
    double deadline = 0;
    ExposureCounts exposure;
    bool allowsExposure = false;
    double firstPassSum = 0;
};

/// Returns 1 for each latency that misses `deadline`, and 0 for the others.
RunLatencies
ToMissIndicators(RunLatencies runs, double deadline)
{
    for (std::vector<double>& run : runs)
    {
        for (double& latency : run)
        {
            latency = MissesDeadline(latency, deadline) ? 1 : 0;
        }
    }
    return runs;
}

/// Returns the objective of `candidate` minus that of `reference`, over the candidate's runs.
PairedDifference
SubtractObjectives(Trials candidate, Trials reference, Objective objective)
{
    const size_t runCount = candidate.latencies.size();
    reference.latencies.resize(runCount);
    if (objective == Objective::DEADLINE)
    {
        PairedDifference difference =
            EstimateDifference(ToMissIndicators(reference.latencies, reference.deadline),
                               ToMissIndicators(candidate.latencies, candidate.deadline),
                               Statistic::MEAN,
                               runCount);
        // Equal miss counts in every run so far do not prove equal probabilities.
        if (difference.value == 0 && difference.interval.high == 0)
        {
            difference.interval = {};
        }
        return difference;
    }
    // A section is one run, or for the 99th percentile as many runs as have 100 rounds.
    const size_t rounds = candidate.latencies.front().size();
    const bool isMean = objective == Objective::MEAN;
    const size_t runsPerSection = isMean ? 1 : (99 + rounds) / rounds;
    RemoveFailedPairs(reference.latencies, candidate.latencies);
    return EstimateDifference(reference.latencies,
                              candidate.latencies,
                              isMean ? Statistic::MEAN : Statistic::P99,
                              runCount / runsPerSection);
}

/// A race makes many comparisons, so it requires 1.5 times the radius of the 95% interval.
bool
IsSignificantGain(const PairedDifference& difference)
{
    return difference.value + 1.5 * (difference.interval.high - difference.value) < 0;
}

bool
MissesEveryDeadline(const Trials& trials)
{
    return std::ranges::all_of(trials.latencies, [&](const std::vector<double>& run) {
        return MissesDeadline(std::ranges::min(run), trials.deadline);
    });
}

bool
IsSignificantlyBetter(const Trials& candidate, const Trials& reference, Objective objective)
{
    const auto removeDeadline = [](Trials trials) {
        trials.deadline = INFINITE_TIME; // so only a failure is a miss
        return trials;
    };
    const PairedDifference failures = SubtractObjectives(removeDeadline(candidate),
                                                         removeDeadline(reference),
                                                         Objective::DEADLINE);
    if (failures.value > 0 || IsSignificantGain(failures))
    {
        return failures.value < 0;
    }
    if (objective == Objective::DEADLINE && MissesEveryDeadline(candidate) &&
        MissesEveryDeadline(reference))
    {
        objective = Objective::MEAN;
    }
    return IsSignificantGain(SubtractObjectives(candidate, reference, objective));
}

/// Returns RaceResult::privacyHolds. @throws Error if x was exposed without permission
std::optional<bool>
CheckWinnerPrivacy(size_t winner, const Trials& selectionTrials, const Trials& freshTrials)
{
    ExposureCounts exposure = selectionTrials.exposure;
    MergeExposure(exposure, freshTrials.exposure);
    const bool isExposed = exposure.toOneBystander + exposure.toColluders > 0;
    Require(!isExposed || freshTrials.allowsExposure,
            "the winner of the race, candidate index {}, exposed x: in {} of {} requests to one "
            "bystander, and in {} to colluding servers; use a transport that encrypts",
            winner,
            exposure.toOneBystander,
            exposure.requests,
            exposure.toColluders);
    if (!isExposed && !exposure.unseen.empty())
    {
        return std::nullopt;
    }
    return !isExposed;
}

class NetworkRace
{
  public:
    NetworkRace(size_t count,
                const std::function<RaceTrial(size_t)>& simulate,
                const RaceSettings& settings)
        : m_simulate(simulate),
          m_settings(settings),
          m_trials(count),
          m_active(count)
    {
        std::ranges::iota(m_active, 0);
    }

    NetworkRace(const NetworkRace&) = delete;
    NetworkRace& operator=(const NetworkRace&) = delete;

    ~NetworkRace()
    {
        RngSeedManager::SetRun(m_callerRun);
    }

    RaceResult Run()
    {
        // Far from the RngRun values that scripts use, and from those of a race with another one.
        const uint64_t firstRun = m_callerRun % 1'000'000'000 * 1'000'000 + 100'000;
        const uint32_t maxRuns = m_settings.runs;
        uint32_t runCount = std::min(8U, maxRuns);
        do
        {
            ExtendTrials(m_trials, firstRun, runCount);
            EliminateCandidates();
            runCount = std::min(2 * runCount, maxRuns);
        } while (m_trials[0].latencies.size() < maxRuns && !IsDecided());

        RaceResult result;
        result.ranking = RankCandidates();
        result.isPaired =
            m_settings.executor || RunSimulation(0, firstRun).latencies == m_trials[0].latencies[0];
        const size_t winner = result.ranking.front().candidate;
        m_active = winner == 0 ? std::vector<size_t>{0} : std::vector<size_t>{0, winner};
        std::vector<Trials> freshTrials(m_trials.size());
        result.freshRun = firstRun + 100'000;
        ExtendTrials(freshTrials, result.freshRun, maxRuns);
        result.winner = SummarizeCandidate(freshTrials, winner);
        result.first = SummarizeCandidate(freshTrials, 0);
        Require(result.winner.summary.completed > 0,
                "the race has no winner: its best candidate completed none of {} rounds; check "
                "that the users can reach the servers before the timeout",
                result.winner.summary.rounds);
        result.firstPassTime =
            freshTrials[winner].firstPassSum / static_cast<double>(result.winner.summary.completed);
        result.exposure = freshTrials[winner].exposure;
        result.privacyHolds = CheckWinnerPrivacy(winner, m_trials[winner], freshTrials[winner]);
        return result;
    }

  private:
    RaceTrial RunSimulation(size_t candidate, uint64_t run) const
    {
        Require(NodeList::GetNNodes() == 0,
                "a race runs separate simulations; call it before any node is created, or after "
                "Simulator::Destroy");
        RngSeedManager::SetRun(run);
        try
        {
            RaceTrial trial = m_simulate(candidate);
            Require(trial.latencies.size() == m_settings.rounds,
                    "a trial returned {} latencies for {} rounds",
                    trial.latencies.size(),
                    m_settings.rounds);
            Simulator::Destroy();
            return trial;
        }
        catch (...)
        {
            Simulator::Destroy();
            throw;
        }
    }

    /// Simulates each candidate in m_active until it has `runCount` runs in `trials`.
    void ExtendTrials(std::vector<Trials>& trials, uint64_t firstRun, uint32_t runCount)
    {
        const auto previousRuns = static_cast<uint32_t>(trials[0].latencies.size());
        const auto activeCount = static_cast<uint32_t>(m_active.size());
        const uint32_t jobCount = (runCount - previousRuns) * activeCount;
        const uint32_t maxRemainingCount =
            &trials == &m_trials
                ? (m_settings.runs - previousRuns) * activeCount + 2 * m_settings.runs
                : jobCount;
        const double maxTrialCount = m_finishedCount + maxRemainingCount;
        const auto runJob = [&](uint32_t index) {
            return RunSimulation(m_active[index % activeCount],
                                 firstRun + previousRuns + index / activeCount);
        };
        const auto storeTrial = [&](uint32_t index, RaceTrial trial) {
            Trials& candidate = trials[m_active[index % activeCount]];
            candidate.latencies.push_back(std::move(trial.latencies));
            candidate.deadline = trial.deadline;
            candidate.firstPassSum += trial.firstPassSum;
            candidate.allowsExposure = trial.allowsExposure;
            MergeExposure(candidate.exposure, trial.exposure);
            if (m_settings.progress)
            {
                m_settings.progress(++m_finishedCount / maxTrialCount);
            }
        };
        if (m_settings.executor)
        {
            m_settings.executor(jobCount, runJob, storeTrial);
            return;
        }
        for (uint32_t index = 0; index < jobCount; ++index)
        {
            storeTrial(index, runJob(index));
        }
    }

    bool IsBetter(size_t candidate, size_t reference) const
    {
        return IsSignificantlyBetter(m_trials[candidate],
                                     m_trials[reference],
                                     m_settings.objective);
    }

    /// Candidate 0 stays active, because it is the reference for all differences.
    void EliminateCandidates()
    {
        for (size_t i = m_active.size() - 1; i > 0; --i)
        {
            if (std::ranges::any_of(m_active,
                                    [&](size_t other) { return IsBetter(other, m_active[i]); }))
            {
                m_active.erase(m_active.begin() + static_cast<ptrdiff_t>(i));
            }
        }
    }

    bool IsDecided() const
    {
        return m_active.size() == 1 || (m_active.size() == 2 && IsBetter(m_active[1], 0));
    }

    RaceCandidateResult SummarizeCandidate(const std::vector<Trials>& trials,
                                           size_t candidate) const
    {
        const RunLatencies& runs = trials[candidate].latencies;
        const PairedDifference difference =
            candidate == 0 ? PairedDifference{.value = 0}
                           : SubtractObjectives(trials[candidate], trials[0], m_settings.objective);
        return {.candidate = candidate,
                .runs = static_cast<uint32_t>(runs.size()),
                .summary = CollectStatistics(runs, trials[candidate].deadline).Summarize(),
                .difference = difference.value,
                .interval = difference.interval};
    }

    std::vector<RaceCandidateResult> RankCandidates() const
    {
        std::vector<RaceCandidateResult> ranking;
        ranking.reserve(m_trials.size());
        for (size_t candidate = 0; candidate < m_trials.size(); ++candidate)
        {
            ranking.push_back(SummarizeCandidate(m_trials, candidate));
        }
        // std::fmin turns NO_ESTIMATE into infinity, which sorts last.
        std::ranges::stable_sort(ranking, {}, [](const RaceCandidateResult& result) {
            return std::tuple(-static_cast<double>(result.summary.completed) / result.runs,
                              std::fmin(result.difference, INFINITE_TIME),
                              std::fmin(result.summary.mean, INFINITE_TIME));
        });
        auto winner = std::ranges::find_if(ranking, [&](const RaceCandidateResult& result) {
            return std::ranges::contains(m_active, result.candidate) &&
                   IsBetter(result.candidate, 0);
        });
        if (winner == ranking.end())
        {
            winner = std::ranges::find(ranking, size_t{0}, &RaceCandidateResult::candidate);
        }
        std::rotate(ranking.begin(), winner, winner + 1);
        return ranking;
    }

    const std::function<RaceTrial(size_t)>& m_simulate;
    const RaceSettings& m_settings;
    uint64_t m_callerRun = RngSeedManager::GetRun();
    std::vector<Trials> m_trials; ///< that select the winner
    std::vector<size_t> m_active; ///< the candidates that are not eliminated, with 0 first
    double m_finishedCount = 0;   ///< of trials
};

} // namespace

void
RaceSettings::Check() const
{
    Require(runs >= 2 && runs <= 10'000, "a race takes from 2 to 10000 runs, not {}", runs);
    const uint64_t totalRounds = uint64_t{runs} * rounds;
    Require(
        rounds >= 1 && totalRounds <= 10'000'000,
        "a race takes at least 1 round a run, and runs times rounds of at most 10000000, not {}",
        totalRounds);
    Require(objective != Objective::P99 || totalRounds >= 400,
            "a race for the 99th percentile needs runs times rounds of at least 400, not {}",
            totalRounds);
}

RaceTrial
RunTrial(CodedEdgeHelper& system, uint32_t rounds, RealMatrix inputs)
{
    system.AssignStreams(0);
    const Ptr<RoundMonitor> monitor = system.InstallMonitor();
    const auto latencies = std::make_shared<std::vector<double>>();
    system.GetCoordinator()->TraceConnectWithoutContext(
        "InferenceEnded",
        Callback<void, const RoundRecord&>([latencies](const RoundRecord& record) {
            latencies->push_back(record.correct ? record.latency : INFINITE_TIME);
        }));
    system.ScheduleRounds(rounds, 0, std::move(inputs));
    system.StopWhenDone();
    PointerValue transport;
    system.GetCoordinator()->GetAttribute("Transport", transport);
    BooleanValue encrypts(true); // stays true if the transport has no such attribute
    transport.GetObject()->GetAttributeFailSafe("Encrypt", encrypts);
    Simulator::Run();
    Simulator::Destroy();
    Require(latencies->size() <= rounds, "the install function of a race must not schedule rounds");
    latencies->resize(rounds, INFINITE_TIME); // if the script stopped the simulation early
    return {.latencies = *latencies,
            .deadline = system.GetScenario().deadline,
            .exposure = monitor->GetExposure(),
            .allowsExposure = !encrypts.Get() || system.GetScenario().privacy == 0,
            .firstPassSum = monitor->GetStats().firstPassSum / system.GetScenario().users};
}

RaceResult
RaceCandidates(size_t count,
               const std::function<RaceTrial(size_t)>& simulate,
               const RaceSettings& settings)
{
    Require(count >= 1 && count <= 1000, "a race takes from 1 to 1000 candidates, not {}", count);
    settings.Check();
    return NetworkRace(count, simulate, settings).Run();
}

RaceResult
RaceDesigns(const std::vector<Design>& designs,
            const Scenario& scenario,
            const std::function<void(const Design&, CodedEdgeHelper&)>& install,
            const RaceSettings& settings)
{
    for (const Design& design : designs)
    {
        CheckBeforeField(design, scenario);
    }
    const auto simulate = [&](size_t candidate) {
        CodedEdgeHelper system(designs[candidate], scenario);
        install(designs[candidate], system);
        return RunTrial(system, settings.rounds);
    };
    return RaceCandidates(designs.size(), simulate, settings);
}

} // namespace ns3::codededge
