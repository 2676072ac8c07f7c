// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-sweep.h"

#include "ns3/coded-edge-diagnostics.h"
#include "ns3/coded-edge-input-file.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-merge.h"
#include "ns3/coded-edge-report-plots.h"
#include "ns3/coded-edge-setting-checks.h"
#include "ns3/coded-edge-setting-row.h"
#include "ns3/coded-edge-stored-lines.h"
#include "ns3/coded-edge-summary.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <format>
#include <iostream>
#include <optional>
#include <set>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The first swept setting is the slowest axis. In optimize, SCENARIO_AXES come last.
SweepGrid
MakeSweepGrid(const Settings& settings, Program program)
{
    std::vector<SweepGrid::Axis> axes;
    for (const Settings::Entry& entry : settings.ListSpecified())
    {
        if (std::optional<ValueList> values = ParseSweep(entry.name, entry.text))
        {
            if (!values->warning.empty())
            {
                PrintDiagnostic("warning: " + values->warning);
            }
            axes.push_back({.name = entry.name, .values = std::move(*values)});
        }
    }
    if (program == Program::OPTIMIZE)
    {
        for (const char* name : SCENARIO_AXES)
        {
            std::ranges::stable_partition(axes, [&](const SweepGrid::Axis& axis) {
                return axis.name != name;
            });
        }
    }
    return SweepGrid(std::move(axes));
}

} // namespace

Sweep::Sweep(Settings settings, Program program)
    : m_settings(std::move(settings)),
      m_program(program),
      m_grid(MakeSweepGrid(m_settings, program)),
      m_shard(Shard::Parse(m_settings.GetText("shard"))),
      m_format(static_cast<ReportFormat>(*m_settings.GetCount("format"))),
      m_formatter(m_format, m_shard.index == 0)
{
    const bool hasPoints = program == Program::OPTIMIZE || !m_grid.GetAxes().empty() ||
                           m_settings.IsSpecified("merge");
    Require(hasPoints || m_shard.count == 1,
            "--shard needs a list or a range, such as --gamma=0:2:0.5");
    Require(hasPoints || !m_settings.IsSpecified("plot"),
            "--plot needs a range or a list, such as --gamma=0:2:0.5");
    Require(m_shard.count == 1 ||
                (!m_settings.IsSpecified("plot") && !m_settings.IsSpecified("cdf")),
            "--plot and --cdf need the whole sweep: save each --shard with --format=json, then "
            "draw with --merge");
    CheckFileSettings(m_settings);
    if (m_grid.CountPoints() > 1 || m_settings.IsSpecified("compare"))
    {
        for (const std::string& path : ListInputFiles(m_settings))
        {
            std::error_code missing;
            Require(
                !std::filesystem::is_other(path, missing),
                "{}: is read again for each point and candidate, so it must be a file, and no pipe",
                path);
        }
    }
    m_plot = OpenPlotFile(m_settings, "plot");
    m_cdf = OpenPlotFile(m_settings, "cdf");
}

Settings
Sweep::GetPointSettings(size_t point) const
{
    Settings settings;
    const std::vector<size_t> indices = m_grid.GetIndices(point);
    for (Settings::Entry entry : m_settings.GetEntries())
    {
        const auto axis = std::ranges::find(m_grid.GetAxes(), entry.name, &SweepGrid::Axis::name);
        if (axis != m_grid.GetAxes().end())
        {
            entry.text = axis->values.texts[indices[axis - m_grid.GetAxes().begin()]];
            entry.isFromCommandLine = true; // no candidate may override an axis
        }
        settings.Add(std::move(entry));
    }
    return settings;
}

std::vector<size_t>
Sweep::ListShardPoints() const
{
    std::vector<size_t> points;
    for (size_t point = m_shard.index; point < m_grid.CountPoints(); point += m_shard.count)
    {
        points.push_back(point);
    }
    if (!m_shard.launcher.empty())
    {
        PrintDiagnostic(std::format("shard {}/{}, from {}: {} of {}",
                                    m_shard.index + 1,
                                    m_shard.count,
                                    m_shard.launcher,
                                    points.size(),
                                    FormatCount(m_grid.CountPoints(), "point")));
    }
    return points;
}

Json
Sweep::DescribePoint(size_t point) const
{
    const Json values = m_grid.GetValues(point);
    std::set<std::string> options;
    for (const Settings::Entry& entry : m_settings.ListSpecified())
    {
        if (!values.contains(entry.name) &&
            (GetSettingRole(entry.name) != SettingRow::Role::OUTPUT || entry.name == "compare"))
        {
            options.insert(std::format("--{}={}", entry.name, entry.text));
        }
    }
    Json keys{{"study", {{"options", options}, {"values", values}}}};
    if (m_settings.IsSpecified("statistic"))
    {
        keys["study"]["statistic"] = m_settings.GetText("statistic");
    }
    if (!values.empty())
    {
        keys["sweep"] = m_grid.ToJson(point);
    }
    return keys;
}

void
Sweep::Publish(Json line)
{
    PrintNow(m_formatter.Format(line));
    std::cerr << FormatWarnings(line, m_format, GetProgramName());
    m_lines.push_back(std::move(line));
}

void
Sweep::Merge(bool takesOnePoint)
{
    for (const Settings::Entry& entry : m_settings.ListSpecified())
    {
        const bool isAboutOutput =
            std::ranges::contains(SplitString("merge partial format statistic plot cdf save", ' '),
                                  entry.name);
        // A script's own presets describe the study whose lines are merged.
        Require(
            isAboutOutput || !entry.isFromCommandLine,
            "--{} cannot be combined with --merge, which reads the settings from its input files",
            entry.name);
    }
    std::vector<SavedFile> files;
    for (const std::string& path : SplitString(m_settings.GetText("merge"), ','))
    {
        files.push_back({.path = path, .bytes = ReadFile(path, limits::DATA_FILE_BYTES)});
    }
    MergedLines merged = MergeLines(files, m_program);
    if (takesOnePoint)
    {
        Require(
            merged.lines.size() == 1 && merged.lines[0]["design"].contains("version"),
            "--save writes one design, so --merge must find just one point, of a private scheme");
    }
    else if (!merged.gaps.empty())
    {
        Require(m_settings.IsSpecified("partial"),
                "{}; add their lines, or give --partial=yes",
                JoinStrings(merged.gaps, "; "));
        merged.warnings.append_range(merged.gaps);
    }
    for (const std::string& warning : merged.warnings)
    {
        PrintDiagnostic("warning: " + warning);
    }
    PrintDiagnostic("merged " + FormatCount(merged.lines.size(), "point"));
    m_formatter = ReportFormatter(m_format, merged.lines);
    for (Json& line : merged.lines)
    {
        Publish(std::move(line));
    }
}

std::vector<Report>
Sweep::Finish()
{
    if (m_plot)
    {
        DrawStudyPlot(m_lines, static_cast<Statistic>(*m_settings.GetCount("statistic")), *m_plot);
    }
    if (m_cdf)
    {
        DrawCdfPlot(m_lines, *m_cdf);
    }
    std::vector<Report> reports;
    reports.reserve(m_lines.size());
    for (const Json& line : m_lines)
    {
        reports.emplace_back(FormatReport(line, ReportFormat::JSON));
    }
    return reports;
}

std::optional<PlotFile>
OpenPlotFile(const Settings& settings, const std::string& name)
{
    return settings.IsSpecified(name) ? std::make_optional<PlotFile>(settings.GetPath(name))
                                      : std::nullopt;
}

void
RemovePartlyIneffectiveSettings(std::vector<Settings>& jobs)
{
    std::set<std::string> effectiveNames;
    for (const Settings& job : jobs)
    {
        const auto ineffective = FindIneffectiveSettings(job);
        for (const Settings::Entry& entry : job.ListSpecified())
        {
            if (entry.isFromScenarioFile || !ineffective.contains(entry.name))
            {
                effectiveNames.insert(entry.name);
            }
        }
    }
    for (Settings& job : jobs)
    {
        for (const auto& [name, message] : FindIneffectiveSettings(job))
        {
            if (effectiveNames.contains(name))
            {
                job.Erase(name);
            }
        }
    }
}

} // namespace ns3::codededge
