// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-processes.h"
#include "ns3/coded-edge-serialization.h"
#include "ns3/coded-edge-simulation.h"
#include "ns3/rng-stream.h"

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// RunInProcesses, for jobs that simulate and return a `Result`.
template <typename Result>
void
SimulateInProcesses(uint32_t jobCount,
                    uint32_t maxProcesses,
                    const std::function<Result(uint32_t)>& job,
                    const std::function<void(uint32_t, Result)>& consume)
{
    // ns-3 builds its tables for skipping to a stream on first use, in about 15 ms. Children
    // inherit them from here. This takes no stream number from the simulation.
    RngStream(1, 1, 1).RandU01();
    RunInProcesses(
        jobCount,
        maxProcesses,
        [&](uint32_t index) { return EncodeCbor(job(index)); },
        [&](uint32_t index, const std::string& bytes) {
            consume(index, DecodeCbor<Result>(bytes));
        });
}

/// Simulates all runs of one point and candidate, each in a child process if there are several.
/// The result has the rows of --records and --requests, unless `request.files` takes them.
/// @param setup is not prepared yet; its ns-3 options must be in effect
/// @param processCount how many runs are simulated at once
RunResult SimulateRuns(RunSetup& setup, SimulationRequest request, uint32_t processCount);

/// Simulates all runs, and writes the files that the settings name.
RunResult RunExperiment(const Settings& settings, const ScriptHooks& hooks);

/// Writes the first lines of --records and --requests.
/// @param extraColumns follow the usual ones
void WriteRowHeaders(RunFiles& files,
                     const SimulationRequest& request,
                     std::vector<std::string> extraColumns = {});

/// The setting `threads`, or else the number of cores.
uint32_t CountThreads(const Settings& settings);

} // namespace ns3::codededge
