// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-plot.h"
#include "ns3/coded-edge-report-document.h"
#include "ns3/coded-edge-report.h"
#include "ns3/coded-edge-settings.h"
#include "ns3/coded-edge-shard.h"
#include "ns3/coded-edge-sweep-grid.h"

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// What both programs do with lists and ranges: enumerate the points, and print, plot or merge
/// their lines.
class Sweep
{
  public:
    /// @throws Error if a setting for the output cannot be honored, before any work is done
    Sweep(Settings settings, Program program);

    const SweepGrid& GetGrid() const
    {
        return m_grid;
    }

    const Shard& GetShard() const
    {
        return m_shard;
    }

    /// The settings of one point, with a single value for each axis.
    Settings GetPointSettings(size_t point) const;

    /// The points that this process computes.
    std::vector<size_t> ListShardPoints() const;

    /// The keys "study" and "sweep" of a point's line.
    Json DescribePoint(size_t point) const;

    /// Prints a line and its warnings, and keeps it for the plots.
    void Publish(Json line);

    /// Publishes the lines of the files of --merge.
    /// @param takesOnePoint whether one line is taken from its sweep on purpose, as for --save
    void Merge(bool takesOnePoint = false);

    /// The published lines.
    std::vector<Json>& GetLines()
    {
        return m_lines;
    }

    /// Draws --plot and --cdf. @return the published lines
    std::vector<Report> Finish();

  private:
    Settings m_settings;
    Program m_program;
    SweepGrid m_grid;
    Shard m_shard;
    ReportFormat m_format;
    ReportFormatter m_formatter;
    std::optional<PlotFile> m_plot;
    std::optional<PlotFile> m_cdf;
    std::vector<Json> m_lines;
};

/// Empty if the setting is not specified.
std::optional<PlotFile> OpenPlotFile(const Settings& settings, const std::string& name);

/// Removes a setting from the jobs in which it has no effect, if it has one in another job or in
/// its scenario file. So --transport=udp may stand beside --network=ideal,wifi.
void RemovePartlyIneffectiveSettings(std::vector<Settings>& jobs);

} // namespace ns3::codededge
