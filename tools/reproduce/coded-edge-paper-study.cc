// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-paper-study.h"

#include "ns3/coded-edge-resolved-settings.h"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// How much longer a search by deadline takes than one by mean.
constexpr double DEADLINE_WORK = 5;

} // namespace

std::string
GetName(Reading reading)
{
    return reading == Reading::LITERAL  ? "literal"
           : reading == Reading::SECOND ? "second"
                                        : "third";
}

PaperStudy::PaperStudy(std::vector<Reading> readings,
                       bool quick,
                       uint32_t threads,
                       ProgressCallback progress)
    : m_readings(std::move(readings)),
      m_quick(quick),
      m_threads(threads),
      m_progress(std::move(progress))
{
}

std::vector<double>
PaperStudy::ListGammas() const
{
    if (m_quick)
    {
        return {0, 1, 2.5, 4, 5};
    }
    return {0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5};
}

std::vector<double>
PaperStudy::ListDeadlines(double gamma) const
{
    if (m_quick)
    {
        return {5000, 10'000, gamma > 1 ? 20'000.0 : 15'000.0};
    }
    return {2000, 4000, 6000, 8000, 10'000, 12'000, 14'000, 16'000, 18'000, 20'000, 24'000, 28'000};
}

Scenario
PaperStudy::MakeScenario(Reading reading, uint32_t privacy, double gamma)
{
    Scenario scenario;
    scenario.privacy = privacy;
    scenario.gamma = gamma;
    scenario.decodingCost =
        reading == Reading::SECOND ? DecodingCost::ERASURE : DecodingCost::PAPER;
    return scenario;
}

const std::optional<Winner>&
PaperStudy::Find(Reading reading,
                 uint32_t scheme,
                 uint32_t privacy,
                 double gamma,
                 std::optional<double> deadline)
{
    const auto [entry, isNew] = m_winners.try_emplace({reading, scheme, privacy, gamma, deadline});
    if (!isNew)
    {
        return entry->second;
    }
    SearchSettings settings;
    settings.scenario = MakeScenario(reading, privacy, gamma);
    settings.scenario.deadline = deadline.value_or(settings.scenario.deadline);
    settings.objective = deadline ? Objective::DEADLINE : Objective::MEAN;
    settings.space.schemes = {scheme};
    settings.space.sharesPerNode = reading == Reading::SECOND ? 1 : PaperParameters::ALL_SHARES;
    settings.space.isThirdReading = reading == Reading::THIRD;
    settings.samples = m_quick ? 4096 : settings.samples;
    settings.freshSamples =
        m_quick ? 100'000 : std::max<uint64_t>(settings.freshSamples, deadline ? 1'000'000 : 0);
    settings.maxFreshSamples = m_quick ? 300'000 : 3'000'000;
    settings.threads = m_threads;
    settings.seed = GetRunSeed();
    entry->second = SearchPaperFamily(settings);

    const auto perScheme =
        static_cast<double>(MAX_PRIVACY * ListGammas().size()) +
        DEADLINE_WORK * static_cast<double>(DEADLINE_GAMMAS.size() * ListDeadlines(gamma).size());
    m_workDone += deadline ? DEADLINE_WORK : 1;
    m_progress(m_workDone / (static_cast<double>(m_readings.size()) * 3 * perScheme));
    return entry->second;
}

double
PaperStudy::GetBaselineMean(Reading reading, double gamma)
{
    return SearchBaseline(MakeScenario(reading, 0, gamma), SearchSpace{}.maxNodes, Objective::MEAN)
        .value()
        .summary.mean;
}

} // namespace ns3::codededge
