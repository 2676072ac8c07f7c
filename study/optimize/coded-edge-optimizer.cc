// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-optimizer.h"

#include "ns3/coded-edge-gain-map.h"
#include "ns3/coded-edge-point-solver.h"
#include "ns3/coded-edge-progress.h"
#include "ns3/coded-edge-report-plots.h"
#include "ns3/coded-edge-scenario-file.h"
#include "ns3/coded-edge-stored-lines.h"
#include "ns3/coded-edge-sweep.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

Json
SolvePoint(const Settings& settings, NonPrivateWinners& cache, const ProgressCallback& progress)
{
    const ScopedNs3Options ns3Options(GetNs3Options(settings));
    SearchSetup setup(settings);
    setup.Prepare();
    const bool hasMap = settings.IsSpecified("map");
    setup.search.progress = SliceProgress(progress, 0, hasMap ? 0.7 : 1);
    SolvedPoint solved = SolveSearch(setup, cache);
    Json& report = solved.report;
    if (hasMap && !report.contains("infeasible"))
    {
        setup.search.progress = SliceProgress(progress, 0.7, 1);
        report["map"] = ComputeMap(setup, setup.search, solved);
    }
    report["settings"] = ToJson(setup.settings);
    return report;
}

void
RequireFeasible(const Json& report)
{
    Require(!report.contains("infeasible"),
            "no design is feasible: {}",
            report.value("infeasible", ""));
}

/// A sweep that its scenario identifies lists all of SCENARIO_AXES, the constant ones too.
void
AddConstantAxes(Json& line)
{
    Json sweep{{"point", line["sweep"]["point"]}, {"points", line["sweep"]["points"]}};
    const Json values = GetSweptValues(line);
    for (const auto& [name, value] : values.items())
    {
        const Json bound = value.is_number() ? Json(value.get<double>()) : value;
        sweep[name] = line["sweep"].value(name, Json{{"from", bound}, {"to", bound}, {"count", 1}});
    }
    line["sweep"] = std::move(sweep);
}

void
SearchShard(Sweep& sweep)
{
    std::vector<Settings> points;
    points.reserve(sweep.GetGrid().CountPoints());
    for (size_t point = 0; point < sweep.GetGrid().CountPoints(); ++point)
    {
        points.push_back(sweep.GetPointSettings(point));
    }
    RemovePartlyIneffectiveSettings(points);
    bool hasErasureCost = false;
    for (const Settings& point : points) // a bad point must fail before any has cost time
    {
        hasErasureCost = SearchSetup(point).scenario.GetDecodingCost() == DecodingCost::ERASURE ||
                         hasErasureCost;
    }
    const bool hasMixedCosts = hasErasureCost && sweep.GetGrid().GetValues(0).contains("family");

    const std::vector<size_t> indices = sweep.ListShardPoints();
    NonPrivateWinners cache;
    ProgressLine progress("searching");
    for (const size_t index : indices)
    {
        if (hasMixedCosts && !points[index].IsSpecified("decodingCost"))
        {
            points[index].Set("decodingCost", "erasure");
        }
        Json line = SolvePoint(points[index], cache, [&](double fraction) {
            progress.Update((static_cast<double>(sweep.GetLines().size()) + fraction) /
                            static_cast<double>(indices.size()));
        });
        progress.Erase();
        if (points.size() == 1)
        {
            RequireFeasible(line);
        }
        else
        {
            line.update(sweep.DescribePoint(index));
            AddConstantAxes(line);
        }
        sweep.Publish(std::move(line));
    }
    Require(sweep.GetShard().count > 1 ||
                std::ranges::any_of(sweep.GetLines(),
                                    [](const Json& line) { return !line.contains("infeasible"); }),
            "no design is feasible at any point of the sweep");
}

void
SaveWinner(const Json& report, const std::string& path)
{
    Json file = report.at("design");
    file = file.contains("layers") ? ToJson(ToPlan(file, "the plan"))
                                   : ToJson(ToDesign(file, "the winner"));
    if (report.contains("settings"))
    {
        file["settings"] = MakePathsRelative(report["settings"], path);
    }
    WriteDesignFile(path, file);
}

} // namespace

Optimizer::Optimizer(Settings settings)
    : m_settings(std::move(settings))
{
}

SearchResult
Optimizer::FindBest() const
{
    NonPrivateWinners cache;
    const Json report = SolvePoint(m_settings, cache, [](double) {});
    RequireFeasible(report);
    SearchResult result{.report = Report(FormatReport(report, ReportFormat::JSON)),
                        .design = {},
                        .plan = {}};
    if (const Json& winner = report["design"]; winner.contains("layers"))
    {
        result.plan = ToPlan(winner, "the plan");
    }
    else if (winner.contains("version")) // the baseline has no design
    {
        result.design = ToDesign(winner, "the winner");
    }
    return result;
}

std::vector<Report>
Optimizer::Run() const
{
    Sweep sweep(m_settings, Program::OPTIMIZE);
    const bool isSinglePoint = sweep.GetGrid().CountPoints() == 1 && sweep.GetShard().count == 1;
    const bool saves = m_settings.IsSpecified("save");
    Require(isSinglePoint || !saves,
            "--save writes one design; in a sweep, each line of --format=json has its own");
    std::optional<PlotFile> map = OpenPlotFile(m_settings, "map");
    std::optional<PlotFile> picture = OpenPlotFile(m_settings, "picture");
    Require(isSinglePoint || (!map && !picture),
            "--map and --picture are of one point, and take no list or range");
    if (saves)
    {
        RequireWritable(m_settings.GetPath("save"));
    }

    if (m_settings.IsSpecified("merge"))
    {
        sweep.Merge(saves);
    }
    else
    {
        SearchShard(sweep);
    }
    if (saves)
    {
        SaveWinner(sweep.GetLines().front(), m_settings.GetPath("save"));
    }
    if (map)
    {
        DrawMap(sweep.GetLines().at(0), *map);
    }
    if (picture)
    {
        DrawPlan(sweep.GetLines().at(0), *picture);
    }
    return sweep.Finish();
}

} // namespace ns3::codededge
