// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-experiment.h"
#include "ns3/coded-edge-report-document.h"
#include "ns3/coded-edge-settings.h"

#include <string>
#include <vector>

namespace ns3::codededge
{

/// One of the alternatives that a Study compares.
struct Candidate
{
    std::string name;                      ///< its label in tables and plots
    Settings settings{};                   ///< in which it differs from the study's
    ScriptHooks::Function beforeInstall{}; ///< as in ScriptHooks
    ScriptHooks::Function afterInstall{};  ///< as in ScriptHooks
};

/**
 * Everything that `run` does: it simulates each candidate at each point of a sweep, on the same
 * random draws and on all cores, and prints and plots the results.
 *
 * @code
 * Settings settings{{"arrivalRate", "0.05,0.1,0.2"}, {"pool", "18"}, {"plot", "load.svg"}};
 * Study study(settings);
 * study.AddCandidate({.name = "random", .settings = {{"select", "random"}}});
 * study.AddCandidate({.name = "least loaded", .settings = {{"select", "leastLoaded"}}});
 * study.Run();
 * @endcode
 *
 * Each simulation has a child process, so a candidate's functions cannot change the script's
 * variables. Call Run before any node exists.
 */
class Study
{
  public:
    /// @param settings with lists and ranges, and the options for output, shards and merging
    explicit Study(Settings settings);

    /// Differences are to the first candidate. The files of the setting `compare` come last.
    /// @throws Error if the name is empty or taken
    void AddCandidate(Candidate candidate);

    /// Prints each point to standard output when it is done, and then writes the files.
    /// @return one report for each point of this shard
    /// @throws Error for invalid settings, before anything is simulated
    std::vector<Report> Run() const;

  private:
    Settings m_settings;
    std::vector<Candidate> m_candidates;
};

} // namespace ns3::codededge
