// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-baseline.h"

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

namespace ns3::codededge
{

/// How the paper's text is understood; see docs/validation.md.
enum class Reading
{
    LITERAL,
    SECOND, ///< one share per node, and the erasure cost
    THIRD   ///< three rules that were fitted to the figures for Scheme 1
};

std::string GetName(Reading reading);

/// The optima of the paper's scenario, each searched for once.
class PaperStudy
{
  public:
    PaperStudy(std::vector<Reading> readings,
               bool quick,
               uint32_t threads,
               ProgressCallback progress);

    const std::vector<Reading>& GetReadings() const
    {
        return m_readings;
    }

    std::vector<double> ListGammas() const;
    std::vector<double> ListDeadlines(double gamma) const;

    static Scenario MakeScenario(Reading reading, uint32_t privacy, double gamma);

    /// The best by mean, or by the probability of missing a deadline; empty if none is feasible.
    const std::optional<Winner>& Find(Reading reading,
                                      uint32_t scheme,
                                      uint32_t privacy,
                                      double gamma,
                                      std::optional<double> deadline = std::nullopt);

    static double GetBaselineMean(Reading reading, double gamma);

  private:
    std::vector<Reading> m_readings;
    bool m_quick;
    uint32_t m_threads;
    ProgressCallback m_progress;
    double m_workDone = 0;
    std::map<std::tuple<Reading, uint32_t, uint32_t, double, std::optional<double>>,
             std::optional<Winner>>
        m_winners;
};

constexpr uint32_t MAX_PRIVACY = 4;
constexpr std::array<Reading, 3> READINGS{Reading::LITERAL, Reading::SECOND, Reading::THIRD};
constexpr std::array<double, 2> DEADLINE_GAMMAS{1, 4.5};

} // namespace ns3::codededge
