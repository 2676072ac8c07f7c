// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-experiment.h"
#include "ns3/coded-edge-run-files.h"
#include "ns3/coded-edge-run-report.h"
#include "ns3/coded-edge-run-setup.h"

#include <cstdint>
#include <string>
#include <tuple>
#include <vector>

namespace ns3::codededge
{

/// What the caller of a simulation needs beside its statistics.
struct SimulationRequest
{
    ScriptHooks hooks{};
    /// If set, rows and captures go straight to these files, and otherwise into the result.
    RunFiles* files = nullptr;
    bool keepsLatencies = false;
    bool checksAttributes = true;
    /// The columns of --records, which cover all points and candidates of a study.
    uint32_t recordedServerCount = 0;
    bool recordsLayer = false;
    bool hasRunColumn = false; ///< in --records and --requests
};

/// The results of one run, or of several that were merged.
struct RunResult
{
    Json description; ///< for MakeRunReport; that of the first run
    RunStats stats;
    std::string output{};   ///< for --output; empty if some user has no answer
    std::string timeline{}; ///< for --timeline
    std::string records{};  ///< rows for --records that have not been written
    std::string requests{}; ///< the same for --requests
    std::string failure{};  ///< why the exit status must be 1; empty if it need not
    /// Each run's latencies in arrival order, if requested. A failure is INFINITE_TIME.
    std::vector<std::vector<double>> latencies{};

    auto Members()
    {
        return std::tie(description,
                        stats,
                        output,
                        timeline,
                        records,
                        requests,
                        failure,
                        latencies);
    }
};

/// Simulates one run with the current RngRun. It consumes the payload of `setup`.
RunResult Simulate(RunSetup& setup, const SimulationRequest& request);

} // namespace ns3::codededge
