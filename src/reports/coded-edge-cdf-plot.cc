// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-report-plots.h"
#include "ns3/coded-edge-study-curves.h"
#include "ns3/coded-edge-study-line.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <format>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// In normalized time. Lines of earlier releases have only the percentiles of the completed rounds.
std::vector<DistributionPoint>
ReadDistribution(const Json& report)
{
    std::vector<DistributionPoint> points;
    if (report.contains("distribution"))
    {
        for (const Json& point : report["distribution"])
        {
            points.push_back({.latency = GetNumber(point, "/0"),
                              .probability = GetNumber(point, "/1"),
                              .interval = {GetNumber(point, "/2"), GetNumber(point, "/3")}});
        }
        return points;
    }
    Require(report.contains("percentiles"),
            "--cdf needs the lines of a command with a range, a list or --compare");
    const LatencySummary summary = ToLatencySummary(report);
    const double step =
        static_cast<double>(summary.completed) / static_cast<double>(summary.rounds) / 100;
    for (const double latency : report["percentiles"])
    {
        points.push_back(
            {.latency = latency, .probability = step * static_cast<double>(points.size() + 1)});
    }
    return points;
}

} // namespace

void
DrawCdfPlot(const std::vector<Json>& lines, PlotFile& file)
{
    const CurveLabeler labeler(lines);
    Plot cdf;
    cdf.xLabel = std::format("latency ({})", labeler.GetTimeUnit());
    cdf.hasMarkers = false;
    Plot tail = cdf;
    cdf.title = "Distribution of the latency, with pointwise 95% bands";
    cdf.yLabel = "fraction completed within that time";
    tail.title = "Its tail; a failure counts as infinitely late";
    tail.yLabel = "fraction that takes longer";
    tail.hasLogY = true;
    Footnotes footnotes;
    for (const Json& line : lines)
    {
        for (const Json& report : ListCandidateReports(line))
        {
            const std::string label = labeler.FormatLabel(line, report, "") +
                                      (GetFlag(report, "/overloaded") ? " (overloaded)" : "");
            const size_t index = cdf.curves.size();
            Plot::Curve& cdfCurve = cdf.curves.emplace_back(label, index, index + 1);
            Plot::Curve& tailCurve = tail.curves.emplace_back(cdfCurve);
            for (const auto& [latency, probability, interval] : ReadDistribution(report))
            {
                const double x = latency * labeler.GetTimeScale(report);
                cdfCurve.points.emplace_back(x, probability);
                cdfCurve.intervals.push_back({x, interval.low, interval.high});
                if (probability < 1 - 1e-12) // the logarithmic axis has no zero
                {
                    tailCurve.points.emplace_back(x, 1 - probability);
                    tailCurve.intervals.push_back({x, 1 - interval.high, 1 - interval.low});
                }
            }
            if (cdfCurve.points.empty())
            {
                footnotes.Add("None completed", label, "");
            }
            else if (std::isnan(cdfCurve.intervals.front()[1]))
            {
                footnotes.Add("Without a band", label, "");
            }
            for (const std::string& caveat : ListPlotCaveats(report))
            {
                footnotes.Add(caveat, label, "");
            }
        }
    }
    // If every latency is the same, there is no tail.
    if (std::ranges::all_of(tail.curves,
                            [](const Plot::Curve& curve) { return curve.points.empty(); }))
    {
        cdf.footnotes = footnotes.Format();
        file.Save(cdf);
        return;
    }
    tail.footnotes = footnotes.Format();
    file.Save(cdf, tail);
}

} // namespace ns3::codededge
