// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-runner.h"

#include "ns3/coded-edge-cores.h"
#include "ns3/coded-edge-design-picture.h"
#include "ns3/coded-edge-diagnostics.h"
#include "ns3/coded-edge-progress.h"
#include "ns3/coded-edge-records.h"
#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-scenario-file.h"
#include "ns3/coded-edge-setting-checks.h"
#include "ns3/coded-edge-text.h"
#include "ns3/rng-seed-manager.h"

#include <cmath>
#include <cstdint>
#include <filesystem>
#include <format>
#include <optional>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// `run --design` takes only the design from a file that optimize saved with its settings.
void
WarnOfDifferingSettings(const Settings& settings, Json& description)
{
    const std::string path = settings.GetPath("design");
    if (std::error_code error;
        std::filesystem::equivalent(path, settings.GetPath("scenario"), error))
    {
        return; // the file's settings were taken, so any difference was specified
    }
    const std::vector<std::string> names = ListDifferingSettings(settings, Settings::Load(path));
    if (!names.empty())
    {
        description["warnings"].push_back(std::format(
            "{} was optimized for other values of {}; --scenario={} takes its settings too",
            path,
            JoinStrings(names, ", "),
            path));
    }
}

/// Adds an independent run of the same system to `target`.
void
MergeResults(RunResult& target, RunResult source)
{
    target.stats.Merge(std::move(source.stats));
    target.records += source.records;
    target.requests += source.requests;
    target.latencies.append_range(source.latencies);
    if (target.failure.empty())
    {
        target.failure = source.failure;
    }
    target.description["roundingError"] =
        std::fmax(GetNumber(target.description, "/roundingError"),
                  GetNumber(source.description, "/roundingError"));
}

RunResult
Replicate(RunSetup& setup, SimulationRequest request, uint32_t processCount)
{
    const uint32_t runCount = *setup.settings.GetCount("runs");
    const uint64_t firstRun = RngSeedManager::GetRun();
    RunFiles* const files = std::exchange(request.files, nullptr);
    const auto simulateRun = [&](uint32_t index) {
        ProgressLine::Hide();
        RngSeedManager::SetRun(firstRun + index);
        request.checksAttributes = index == 0;
        RunResult result = Simulate(setup, request);
        if (!result.failure.empty())
        {
            result.failure = std::format("with RngRun {}, {}", firstRun + index, result.failure);
        }
        return result;
    };
    ProgressLine progress("simulating");
    std::optional<RunResult> merged;
    const auto storeResult = [&](uint32_t index, RunResult result) {
        if (files != nullptr)
        {
            WriteIfOpen(files->records, std::exchange(result.records, ""));
            WriteIfOpen(files->requests, std::exchange(result.requests, ""));
        }
        if (merged)
        {
            MergeResults(*merged, std::move(result));
        }
        else
        {
            merged = std::move(result);
        }
        progress.Update((index + 1.0) / runCount);
    };
    SimulateInProcesses<RunResult>(runCount, processCount, simulateRun, storeResult);
    return std::move(*merged);
}

} // namespace

RunResult
SimulateRuns(RunSetup& setup, SimulationRequest request, uint32_t processCount)
{
    setup.Prepare(); // once for all runs, because a file may be a pipe
    const bool hasHooks = request.hooks.beforeInstall || request.hooks.afterInstall;
    RunResult result = setup.settings.GetCount("runs") > 1
                           ? Replicate(setup, std::move(request), processCount)
                           : Simulate(setup, request);
    for (const auto& [name, value] : setup.attributes) // NS_ATTRIBUTE_DEFAULT can set them too
    {
        setup.settings.Set(name, value);
    }
    result.description["settings"] = ToJson(setup.settings);
    if (hasHooks)
    {
        result.description[SCRIPT_CANDIDATE_KEY] = true;
    }
    if (setup.design.isSearched == true)
    {
        WarnOfDifferingSettings(setup.settings, result.description);
    }
    return result;
}

RunResult
RunExperiment(const Settings& settings, const ScriptHooks& hooks)
{
    const ScopedNs3Options ns3Options(GetNs3Options(settings));
    RunSetup setup(settings);
    RunFiles files(settings);
    if (files.picture) // before the simulation, because a design may be too large to draw
    {
        files.picture->Write(DrawDesignSvg(setup.design.single));
    }
    const SimulationRequest request{.hooks = hooks,
                                    .files = &files,
                                    .recordedServerCount = setup.serverCount,
                                    .recordsLayer = settings.IsSpecified("model"),
                                    .hasRunColumn = settings.GetCount("runs") > 1};
    WriteRowHeaders(files, request);
    RunResult result = SimulateRuns(setup, request, CountThreads(settings));
    if (result.output.empty() || !result.failure.empty())
    {
        files.output.reset();
    }
    WriteIfOpen(files.output, result.output);
    WriteIfOpen(files.timeline, result.timeline);
    if (const std::string failure = files.Commit(); !failure.empty())
    {
        result.failure += (result.failure.empty() ? "" : "; ") + failure;
    }
    return result;
}

void
WriteRowHeaders(RunFiles& files,
                const SimulationRequest& request,
                std::vector<std::string> extraColumns)
{
    if (request.hasRunColumn)
    {
        extraColumns.insert(extraColumns.begin(), "run");
    }
    std::string records = FormatRecordsHeader(request.recordedServerCount, request.recordsLayer);
    std::string requests = FormatRequestsHeader();
    for (const std::string& column : extraColumns)
    {
        records = AppendCsvCell(records, column);
        requests = AppendCsvCell(requests, column);
    }
    WriteIfOpen(files.records, records);
    WriteIfOpen(files.requests, requests);
}

uint32_t
CountThreads(const Settings& settings)
{
    return settings.GetCount("threads").value_or(CountCores());
}

} // namespace ns3::codededge
