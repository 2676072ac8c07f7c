// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-study-jobs.h"

#include "ns3/coded-edge-escape.h"
#include "ns3/coded-edge-paired-comparison.h"
#include "ns3/coded-edge-progress.h"
#include "ns3/coded-edge-records.h"
#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-runner.h"
#include "ns3/coded-edge-setting-row.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <format>
#include <functional>
#include <iostream>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The candidate's settings replace the point's, except for axes and for the command line.
Settings
ApplyCandidate(const Settings& point, const Candidate& candidate)
{
    Settings settings = point;
    settings.Update(candidate.settings);
    Settings commandLine;
    for (const Settings::Entry& entry : point.GetEntries())
    {
        if (entry.isFromCommandLine)
        {
            commandLine.Add(entry);
        }
    }
    // A conflict with a candidate's design must show as an error, and not drop that design.
    const std::string design = candidate.settings.GetPath("design");
    settings.Update(commandLine);
    if (!design.empty())
    {
        settings.Set("design", design);
    }
    return settings;
}

/// The second result's statistic minus the first's, in the first's unit of time.
Json
DescribeDifference(const RunResult& first, const RunResult& second, const Settings& settings)
{
    const double scale = GetNumber(second.description, "/scenario/tau") /
                         GetNumber(first.description, "/scenario/tau");
    std::vector<std::vector<double>> scaled = second.latencies;
    for (std::vector<double>& run : scaled)
    {
        std::ranges::transform(run, run.begin(), [&](double latency) { return latency * scale; });
    }
    const PairedDifference difference =
        ComparePaired(first.latencies,
                      scaled,
                      static_cast<Statistic>(*settings.GetCount("statistic")),
                      first.stats.GetDependence(first.stats.GetReported()),
                      second.stats.GetDependence(second.stats.GetReported()));
    return {{"mean", difference.value},
            {"ci95", ToJson(difference.interval)},
            {"pairs", difference.pairCount},
            {"noInterval",
             difference.noIntervalReason.empty() ? Json() : Json(difference.noIntervalReason)},
            {"statistic", settings.GetText("statistic")}};
}

/// A job is one candidate at one point. Jobs are numbered by point, and then by candidate.
class StudyJobs
{
  public:
    StudyJobs(const Settings& settings, std::vector<Candidate> candidates, Sweep& sweep)
        : m_settings(settings),
          m_hasCandidates(!candidates.empty()),
          m_candidates(m_hasCandidates ? std::move(candidates) : std::vector<Candidate>(1)),
          m_sweep(sweep)
    {
        constexpr size_t MAX_CDF_CURVES = 24;
        for (size_t point = 0; point < sweep.GetGrid().CountPoints(); ++point)
        {
            for (const Candidate& candidate : m_candidates)
            {
                m_jobs.push_back(ApplyCandidate(sweep.GetPointSettings(point), candidate));
            }
        }
        Require(!settings.IsSpecified("cdf") || m_jobs.size() <= MAX_CDF_CURVES,
                "--cdf draws a curve for each point and candidate, and at most {}; these are {}",
                MAX_CDF_CURVES,
                m_jobs.size());
        for (const char* name : {"output", "timeline", "picture", "pcap", "describe"})
        {
            Require(
                !settings.IsSpecified(name),
                "--{} is of one design at one point, so it takes neither a sweep nor a comparison",
                name);
        }
        RemovePartlyIneffectiveSettings(m_jobs);
        CheckJobs();
    }

    std::vector<Report> Run()
    {
        RunFiles files(m_settings);
        WriteRowHeaders(files, m_request, ListExtraColumns());
        const std::vector<size_t> points = m_sweep.ListShardPoints();
        const size_t candidateCount = m_candidates.size();
        const auto jobCount = static_cast<uint32_t>(points.size() * candidateCount);
        const uint32_t threadCount = CountThreads(m_settings);
        const auto simulateJob = [&](uint32_t index) {
            ProgressLine::Hide();
            // Every point would repeat the readers' diagnostics.
            std::cerr.clear(index < candidateCount ? std::ios::goodbit : std::ios::failbit);
            // With two processes for each job's runs, the last jobs still occupy all cores.
            const uint32_t processCount =
                std::min(threadCount, std::max(2U, (threadCount + jobCount - 1) / jobCount));
            const size_t point = points[index / candidateCount];
            return SimulateJob(point * candidateCount + index % candidateCount, processCount);
        };
        ProgressLine progress("simulating");
        std::vector<RunResult> results;
        const auto storeResult = [&](uint32_t index, RunResult result) {
            results.push_back(std::move(result));
            if (results.size() == candidateCount)
            {
                progress.Erase();
                PublishPoint(points[index / candidateCount], std::exchange(results, {}), files);
            }
            progress.Update((index + 1.0) / jobCount);
        };
        SimulateInProcesses<RunResult>(jobCount, threadCount, simulateJob, storeResult);
        progress.Erase();
        const std::string writeFailure = files.Commit();
        std::vector<Report> reports = m_sweep.Finish();
        Require(m_failure.empty() && writeFailure.empty(),
                "{}",
                m_failure.empty() ? writeFailure : m_failure);
        return reports;
    }

  private:
    /// Rejects a bad job before any has cost time. It covers all shards, so that they agree on the
    /// decoding cost and on the columns of --records.
    void CheckJobs()
    {
        std::vector<DecodingCost> costs;
        for (size_t job = 0; job < m_jobs.size(); ++job)
        {
            NameJobInError(job, [&] {
                const RunSetup setup(m_jobs[job]);
                costs.push_back(setup.scenario.decodingCost);
                m_request.recordedServerCount =
                    std::max(m_request.recordedServerCount, setup.serverCount);
                m_request.recordsLayer = m_request.recordsLayer || m_jobs[job].IsSpecified("model");
                m_request.hasRunColumn = m_request.hasRunColumn || m_jobs[job].GetCount("runs") > 1;
            });
        }
        m_request.keepsLatencies = m_candidates.size() > 1;
        if (!std::ranges::contains(costs, DecodingCost::ERASURE))
        {
            return;
        }
        for (size_t job = 0; job < m_jobs.size(); ++job)
        {
            if (costs[job] != DecodingCost::ERASURE && !m_jobs[job].IsSpecified("decodingCost"))
            {
                m_jobs[job].Set("decodingCost", "erasure");
                costs[job] = DecodingCost::ERASURE;
            }
            Require(costs[job] == costs[job - job % m_candidates.size()],
                    "{}a comparison has one decoding cost, and the candidates differ in it; give "
                    "--decodingCost=erasure",
                    DescribeJob(job));
        }
    }

    RunResult SimulateJob(size_t job, uint32_t processCount) const
    {
        const Candidate& candidate = m_candidates[job % m_candidates.size()];
        SimulationRequest request = m_request;
        request.hooks = {.beforeInstall = candidate.beforeInstall,
                         .afterInstall = candidate.afterInstall};
        RunResult result;
        NameJobInError(job, [&] {
            const ScopedNs3Options ns3Options(GetNs3Options(m_jobs[job]));
            RunSetup setup(m_jobs[job]);
            result = SimulateRuns(setup, request, processCount);
        });
        return result;
    }

    void PublishPoint(size_t point, const std::vector<RunResult>& results, RunFiles& files)
    {
        Json line;
        for (size_t candidate = 0; candidate < results.size(); ++candidate)
        {
            const RunResult& result = results[candidate];
            Json report = MakeRunReport(result.description, result.stats);
            AddDistribution(report, result.stats);
            if (candidate == 0)
            {
                line = std::move(report);
            }
            else
            {
                Json difference = DescribeDifference(results[0], result, m_settings);
                report.erase("version"); // by which a merge finds the start of a line
                difference.update({{"file", m_candidates[candidate].name}, {"report", report}});
                line["differences"].push_back(std::move(difference));
            }
            WriteRows(files.records, result.records, point, candidate);
            WriteRows(files.requests, result.requests, point, candidate);
            if (m_failure.empty() && !result.failure.empty())
            {
                m_failure = DescribeJob(point * results.size() + candidate) + result.failure;
            }
        }
        line.update(m_sweep.DescribePoint(point));
        if (m_hasCandidates)
        {
            line["file"] = m_candidates[0].name;
            DescribeCandidates(line["study"]);
        }
        m_sweep.Publish(std::move(line));
    }

    /// Adds the candidates' settings, so that a merge does not mix shards of different ones.
    void DescribeCandidates(Json& study) const
    {
        for (const Candidate& candidate : m_candidates)
        {
            for (const Settings::Entry& entry : candidate.settings.ListSpecified())
            {
                if (entry.name != "design")
                {
                    study["candidates"][candidate.name][entry.name] = entry.text;
                }
            }
        }
    }

    std::vector<std::string> ListExtraColumns() const
    {
        std::vector<std::string> columns;
        for (const auto& [name, values] : m_sweep.GetGrid().GetAxes())
        {
            columns.push_back(FormatCsvText(
                std::format("sweep.{}{}{}", name, values.unit.empty() ? "" : ".", values.unit)));
        }
        if (m_hasCandidates)
        {
            columns.emplace_back("file");
        }
        return columns;
    }

    /// Writes a job's rows, with the cells of ListExtraColumns.
    void WriteRows(std::optional<OutputFile>& file,
                   const std::string& rows,
                   size_t point,
                   size_t candidate) const
    {
        std::string cells;
        for (const Json& value : m_sweep.GetGrid().GetValues(point))
        {
            cells += "," + (value.is_string() ? FormatCsvText(value) : FormatAxisValue(value));
        }
        if (m_hasCandidates)
        {
            cells += "," + FormatCsvText(m_candidates[candidate].name);
        }
        for (const std::string& row : SplitString(rows, '\n'))
        {
            WriteIfOpen(file, row.empty() ? "" : row + cells + "\n");
        }
    }

    /// Such as "with a.json, gamma = 1: ".
    std::string DescribeJob(size_t job) const
    {
        std::vector<std::string> parts{m_candidates[job % m_candidates.size()].name,
                                       m_sweep.GetGrid().Describe(job / m_candidates.size())};
        std::erase(parts, "");
        return "with " + JoinStrings(parts, ", ") + ": ";
    }

    void NameJobInError(size_t job, const std::function<void()>& action) const
    {
        try
        {
            action();
        }
        catch (const Error& error)
        {
            throw Error(DescribeJob(job) + error.what());
        }
    }

    const Settings& m_settings;
    bool m_hasCandidates;
    std::vector<Candidate> m_candidates;
    Sweep& m_sweep;
    std::vector<Settings> m_jobs; ///< of all shards
    SimulationRequest m_request;
    std::string m_failure; ///< the first
};

} // namespace

std::vector<Report>
RunStudyJobs(const Settings& settings, std::vector<Candidate> candidates, Sweep& sweep)
{
    return StudyJobs(settings, std::move(candidates), sweep).Run();
}

} // namespace ns3::codededge
