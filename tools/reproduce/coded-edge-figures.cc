// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-figures.h"

#include "ns3/coded-edge-escape.h"
#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-text.h"

#include <cstdint>
#include <format>
#include <string>
#include <type_traits>
#include <vector>

namespace ns3::codededge
{

namespace
{

constexpr double MIN_PROBABILITY = 1e-4;

std::string
FormatDesignCell(const Design& design)
{
    return FormatCsvText(ToJson(design).dump());
}

template <typename... Cells>
std::string
FormatLine(const Cells&... cells)
{
    const auto formatCell = []<typename Cell>(const Cell& cell) {
        if constexpr (std::is_floating_point_v<Cell>)
        {
            return std::format("{:.10g}", cell);
        }
        else
        {
            return std::format("{}", cell);
        }
    };
    return JoinStrings({formatCell(cells)...}, ",") + "\n";
}

Figure
MakeMeanFigure(PaperStudy& study,
               Reading reading,
               const std::string& name,
               const std::string& title,
               const std::vector<uint32_t>& schemes)
{
    Figure figure{.name = name + "-" + GetName(reading),
                  .csv = "scheme,privacy,gamma,mean,meanLow,meanHigh,design\n"};
    figure.plot.title = title + " (" + GetName(reading) + " reading)";
    figure.plot.xLabel = "gamma (normalized units per symbol)";
    figure.plot.yLabel = "mean latency (normalized units)";
    for (uint32_t privacy = MAX_PRIVACY; privacy >= 1; --privacy)
    {
        for (const uint32_t scheme : schemes)
        {
            Plot::Curve& curve =
                figure.plot.GetCurve(std::format("Scheme {}, z = {}", scheme, privacy),
                                     scheme == schemes.back() ? 0 : 1,
                                     privacy);
            for (const double gamma : study.ListGammas())
            {
                const auto& winner = study.Find(reading, scheme, privacy, gamma);
                if (!winner)
                {
                    continue;
                }
                const LatencySummary& summary = winner->summary;
                curve.points.emplace_back(gamma, summary.mean);
                figure.csv += FormatLine(scheme,
                                         privacy,
                                         gamma,
                                         summary.mean,
                                         summary.meanInterval.low,
                                         summary.meanInterval.high,
                                         FormatDesignCell(winner->design));
            }
        }
    }
    for (const double gamma : study.ListGammas())
    {
        const double mean = PaperStudy::GetBaselineMean(reading, gamma);
        figure.plot.GetCurve("nonprivate baseline", 2, 0).points.emplace_back(gamma, mean);
        figure.csv += FormatLine("nonprivate", 0, gamma, mean, mean, mean, "");
    }
    return figure;
}

/// Each point has the design that is best for its deadline.
void
AddDeadlineCurve(Figure& figure, PaperStudy& study, Reading reading, uint32_t scheme, double gamma)
{
    Plot::Curve& curve = figure.plot.GetCurve(std::format("Scheme {}, gamma = {}", scheme, gamma),
                                              gamma == DEADLINE_GAMMAS[0] ? 0 : 1,
                                              scheme);
    for (const double deadline : study.ListDeadlines(gamma))
    {
        const Winner& winner = study.Find(reading, scheme, 1, gamma, deadline).value();
        const LatencySummary& summary = winner.summary;
        curve.points.emplace_back(deadline,
                                  summary.missProbability > 0 ? summary.missProbability
                                                              : summary.missInterval.high);
        figure.csv += FormatLine(scheme,
                                 gamma,
                                 deadline,
                                 summary.missProbability,
                                 summary.missInterval.low,
                                 summary.missInterval.high,
                                 summary.rounds,
                                 FormatDesignCell(winner.design));
        if (summary.missInterval.high < MIN_PROBABILITY && deadline >= Scenario{}.deadline)
        {
            return;
        }
    }
}

Figure
MakeDeadlineFigure(PaperStudy& study, Reading reading)
{
    Figure figure{.name = "deadline-" + GetName(reading),
                  .csv = "scheme,gamma,deadline,missProbability,missLow,missHigh,samples,design\n"};
    figure.plot.title = "Missing a deadline, z = 1 (" + GetName(reading) + " reading)";
    figure.plot.xLabel = "deadline (normalized units)";
    figure.plot.yLabel = "probability of missing it";
    figure.plot.hasLogY = true;
    figure.plot.minY = MIN_PROBABILITY;
    for (const double gamma : DEADLINE_GAMMAS)
    {
        for (const uint32_t scheme : {1, 2, 3})
        {
            AddDeadlineCurve(figure, study, reading, scheme, gamma);
        }
    }
    return figure;
}

} // namespace

std::vector<Figure>
MakeFigures(PaperStudy& study, Reading reading)
{
    return {MakeMeanFigure(study, reading, "scheme1", "Scheme 1 by privacy level", {1}),
            MakeMeanFigure(study, reading, "scheme1-vs-2", "Scheme 1 against Scheme 2", {1, 2}),
            MakeMeanFigure(study, reading, "scheme2-vs-3", "Scheme 2 against Scheme 3", {2, 3}),
            MakeDeadlineFigure(study, reading)};
}

} // namespace ns3::codededge
