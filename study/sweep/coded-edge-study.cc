// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-study.h"

#include "ns3/coded-edge-model-description.h"
#include "ns3/coded-edge-runner.h"
#include "ns3/coded-edge-scenario-file.h"
#include "ns3/coded-edge-study-jobs.h"
#include "ns3/coded-edge-sweep.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// A design file gives only its design, as --design does.
Candidate
LoadCandidate(const std::string& path)
{
    if (IsDesignFile(ReadJsonObject(path)))
    {
        return {.name = path, .settings = {{"design", path}}};
    }
    return {.name = path, .settings = Settings::Load(path)};
}

/// A command without lists, ranges or candidates runs in this process.
std::vector<Report>
RunSinglePoint(const Settings& settings, Sweep& sweep)
{
    Require(!settings.IsSpecified("statistic"),
            "--statistic would have no effect: it needs --plot or --compare");
    Require(settings.GetCount("threads").value_or(1) == 1 || settings.GetCount("runs") > 1,
            "--threads needs --runs: a run has one thread");
    if (settings.IsSpecified("describe"))
    {
        const ScopedNs3Options ns3Options(GetNs3Options(settings));
        RunSetup setup(settings);
        setup.Prepare();
        PrintNow(DescribeModel(setup));
        return {};
    }
    const RunResult result = RunExperiment(settings, {});
    sweep.Publish(MakeRunReport(result.description, result.stats));
    Require(result.failure.empty(), "{}", result.failure);
    if (settings.IsSpecified("cdf"))
    {
        AddDistribution(sweep.GetLines().back(), result.stats);
    }
    return sweep.Finish();
}

} // namespace

Study::Study(Settings settings)
    : m_settings(std::move(settings))
{
}

void
Study::AddCandidate(Candidate candidate)
{
    Require(!candidate.name.empty() &&
                !std::ranges::contains(m_candidates, candidate.name, &Candidate::name),
            "AddCandidate: each candidate needs a name of its own, and {} is none",
            QuoteString(candidate.name));
    for (const Settings::Entry& entry : m_settings.GetEntries())
    {
        const bool isOverridden = std::ranges::contains(candidate.settings.GetEntries(),
                                                        entry.name,
                                                        &Settings::Entry::name);
        Require(!isOverridden || !entry.isFromCommandLine,
                "--{} cannot be given, because the candidate {} sets it",
                entry.name,
                QuoteString(candidate.name));
    }
    m_candidates.push_back(std::move(candidate));
}

std::vector<Report>
Study::Run() const
{
    Sweep sweep(m_settings, Program::RUN);
    if (m_settings.IsSpecified("merge"))
    {
        sweep.Merge();
        return sweep.Finish();
    }
    std::vector<Candidate> candidates = m_candidates;
    if (m_settings.IsSpecified("compare"))
    {
        const std::vector<std::string> paths = SplitString(m_settings.GetText("compare"), ',');
        Require(candidates.size() + paths.size() > 1,
                "--compare needs two design or scenario files or more, such as a.json,b.json");
        for (const std::string& path : paths)
        {
            candidates.push_back(LoadCandidate(path));
            Require(!m_settings.IsSpecified("design") ||
                        !candidates.back().settings.IsSpecified("design"),
                    "--design and --compare cannot be given together: {} has a design too",
                    path);
        }
    }
    if (candidates.empty() && sweep.GetGrid().GetAxes().empty())
    {
        std::vector<Settings> point{m_settings};
        RemovePartlyIneffectiveSettings(point);
        return RunSinglePoint(point.front(), sweep);
    }
    return RunStudyJobs(m_settings, std::move(candidates), sweep);
}

} // namespace ns3::codededge
