// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-rates-json.h"
#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-report-plots.h"
#include "ns3/coded-edge-study-curves.h"
#include "ns3/coded-edge-study-line.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <format>
#include <map>
#include <set>
#include <string>
#include <tuple>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Gives "study" to lines of optimize that lack it: those of earlier releases, and of single
/// points.
void
InferSearchStudy(std::vector<Json>& lines)
{
    std::map<std::string, std::set<Json>> distinctValues;
    std::vector<Json> settings;
    for (const Json& line : lines)
    {
        Json& merged = settings.emplace_back(GetCanonicalScenario(line));
        merged.update(line.at("search"));
        merged["upload"] = line["scenario"].value("upload", "tdma");
        for (const auto& [key, value] : merged.items())
        {
            distinctValues[key].insert(value);
        }
    }
    const bool variesNoAxis =
        distinctValues["maxNodes"].size() == 1 && distinctValues["privacy"].size() == 1;
    for (size_t i = 0; i < lines.size(); ++i)
    {
        Json study{{"options", Json::array()}, {"values", Json::object()}};
        for (const auto& [key, value] : settings[i].items())
        {
            const bool isAxis = key == "gamma" || key == "maxNodes" || key == "privacy";
            if (isAxis && (distinctValues[key].size() > 1 || (key == "gamma" && variesNoAxis)))
            {
                study["values"][key] = value;
            }
            else if (key != "seed" && key != "run")
            {
                study["options"].push_back(key + " = " + GetText(value, ""));
            }
        }
        lines[i]["study"] = study;
    }
}

/// Erases the seeds and run numbers unless each has several lines. SEM gives every point a
/// different RngRun, and such points belong to one curve.
void
EraseUniqueRunNumbers(std::vector<Json>& lines)
{
    for (const char* key : {"seed", "run"})
    {
        std::multiset<Json> values;
        for (const Json& line : lines)
        {
            values.insert(line.at("scenario").value(key, Json()));
        }
        if (std::ranges::any_of(values,
                                [&](const Json& value) { return values.count(value) == 1; }))
        {
            for (Json& line : lines)
            {
                line["scenario"].erase(key);
            }
        }
    }
}

struct PlotAxis
{
    SweptValue setting;
    std::vector<Json> values{}; ///< distinct, in the order of the lines
};

/// Prefers a numeric setting, then gamma for optimize as in the paper, then more values.
PlotAxis
SelectXAxis(const std::vector<Json>& lines)
{
    std::vector<PlotAxis> axes;
    for (const SweptValue& setting : ListSweptValues(lines.front()))
    {
        PlotAxis& axis = axes.emplace_back(PlotAxis{.setting = setting});
        for (const Json& line : lines)
        {
            const Json value =
                GetField(line, (Json::json_pointer("/study/values") / setting.name).to_string());
            if (!std::ranges::contains(axis.values, value))
            {
                axis.values.push_back(value);
            }
        }
    }
    Require(!axes.empty(), "--plot needs the lines of a command with a range or a list");
    return std::ranges::max(axes, {}, [&](const PlotAxis& axis) {
        return std::tuple(std::ranges::all_of(axis.values, &Json::is_number),
                          IsSearchReport(lines.front()) && axis.setting.name == "gamma",
                          axis.values.size());
    });
}

std::string
FormatAxisLabel(const SweptValue& setting)
{
    const std::map<std::string, std::string> units{{"arrivalRate", "per s"},
                                                   {"gamma", "normalized units per symbol"},
                                                   {"privacy", "colluding nodes"},
                                                   {"snr", "dB"}};
    const std::string unit = units.contains(setting.name) ? units.at(setting.name) : setting.unit;
    return unit.empty() ? setting.name : std::format("{} ({})", setting.name, unit);
}

class StudyPlotBuilder
{
  public:
    /// @param pointer to the plotted value in each report
    StudyPlotBuilder(const std::vector<Json>& lines, const std::string& pointer)
        : m_labeler(lines),
          m_axis(SelectXAxis(lines)),
          m_pointer(pointer),
          m_statistic(Json::json_pointer(pointer).back()),
          m_isProbability(m_statistic == "missProbability")
    {
        m_plot.xLabel = FormatAxisLabel(m_axis.setting);
        m_plot.hasLogY = m_isProbability;
        m_plot.yLabel = m_isProbability
                            ? "miss probability (upper bound where no sample missed)"
                            : std::format("{} latency ({})", m_statistic, m_labeler.GetTimeUnit());
        std::string subject = m_statistic == "mean" ? "Mean latency" : "Latency at " + m_statistic;
        if (IsSearchReport(lines.front()))
        {
            subject = "Best designs by " + GetText(lines.front(), "/search/objective");
        }
        m_plot.title = subject + ", with 95% intervals";
        if (!std::ranges::all_of(m_axis.values, &Json::is_number))
        {
            for (const Json& value : m_axis.values)
            {
                m_plot.xCategories.push_back(GetText(value, ""));
            }
        }
    }

    void AddLine(const Json& line)
    {
        const std::vector<SweptValue> swept = ListSweptValues(line);
        const auto found = std::ranges::find(swept, m_axis.setting.name, &SweptValue::name);
        Require(found != swept.end() && found->unit == m_axis.setting.unit,
                "--plot needs lines that all sweep {}, in one unit",
                m_axis.setting.name);
        m_xText = SweptValue{.name = "", .value = found->value, .unit = ""}.Format();
        m_x = m_plot.xCategories.empty()
                  ? found->value.get<double>()
                  : static_cast<double>(std::ranges::find(m_axis.values, found->value) -
                                        m_axis.values.begin());
        if (IsSearchReport(line))
        {
            AddSearchLine(line);
            return;
        }
        for (const Json& report : ListCandidateReports(line))
        {
            const std::string label = m_labeler.FormatLabel(line, report, m_axis.setting.name);
            AddFootnotes(label, report);
            AddPoint(m_plot.GetCurve(label, m_plot.curves.size(), m_plot.curves.size() + 1),
                     report,
                     report);
        }
    }

    /// Several runs of one point are drawn as their mean, without an interval.
    Plot Finish()
    {
        for (Plot::Curve& curve : m_plot.curves)
        {
            for (const auto& [x, estimates] : m_estimates[curve.label])
            {
                double sum = 0;
                for (const auto& [value, low, high] : estimates)
                {
                    sum += value;
                }
                curve.points.emplace_back(x, sum / static_cast<double>(estimates.size()));
                if (const auto& [value, low, high] = estimates.front(); estimates.size() == 1)
                {
                    curve.intervals.push_back({x, low, high});
                }
            }
        }
        m_plot.footnotes = m_footnotes.Format();
        return m_plot;
    }

  private:
    struct Estimate
    {
        double value;
        double low;
        double high;
    };

    /// Adds the winner, and the designs that it is compared with. The dash tells which of them a
    /// curve shows, and the marker tells the settings.
    void AddSearchLine(const Json& line)
    {
        const auto add =
            [&](const std::string& name, size_t dash, const Json& result, bool isPrivate) {
                std::vector<std::string> parts =
                    m_labeler.ListLabelParts(line, line, m_axis.setting.name);
                std::erase_if(parts, [&](const std::string& part) {
                    return !isPrivate && part.starts_with("privacy = ");
                });
                const std::string group = (isPrivate ? "" : name) + JoinStrings(parts, ", ");
                const size_t marker =
                    m_markers.try_emplace(group, m_markers.size() + 1).first->second;
                parts.insert(parts.begin(), name);
                AddPoint(m_plot.GetCurve(JoinStrings(parts, ", "), dash, marker), line, result);
                return JoinStrings(parts, ", ");
            };
        const char* winner =
            GetText(line, "/search/family") == "paper" ? "paper's family" : "best found";
        if (GetText(line, "/search/scheme") == "nonprivate")
        {
            winner = "nonprivate baseline";
        }
        AddFootnotes(add(winner, 0, line, true), line);
        if (line.contains("comparisons"))
        {
            add("paper's family", 1, GetPaperComparison(line), true);
            add("free family", 4, GetField(line, "/comparisons/free"), true);
            add("best with z = 0", 3, GetField(line, "/comparisons/noPrivacy"), false);
            add("nonprivate baseline", 4, GetField(line, "/comparisons/baseline"), false);
            add("floor", 2, {{"latency", {{"mean", line.at("floor")}}}}, true);
        }
    }

    /// @param result has the plotted value; it is `report` or one of its comparisons
    void AddPoint(const Plot::Curve& curve, const Json& report, const Json& result)
    {
        const double scale = m_isProbability ? 1 : m_labeler.GetTimeScale(report);
        const auto [low, high] = GetInterval(result, GetIntervalPointer());
        double value = GetNumber(result, m_pointer);
        if (std::isnan(value) || GetFlag(result, "/overloaded"))
        {
            return;
        }
        if (m_isProbability && value == 0)
        {
            value = high;
        }
        // A curve without privacy gets the same point once for each swept privacy level.
        std::vector<Estimate>& estimates = m_estimates[curve.label][m_x];
        if (!std::ranges::contains(estimates, value * scale, &Estimate::value))
        {
            estimates.push_back({.value = value * scale, .low = low * scale, .high = high * scale});
        }
    }

    std::string GetIntervalPointer() const
    {
        if (m_isProbability)
        {
            return "/deadline/ci95";
        }
        return m_statistic == "mean" ? "/latency/ci95" : m_pointer + "Ci95";
    }

    void AddFootnotes(const std::string& label, const Json& report)
    {
        const LatencySummary summary = ToLatencySummary(report);
        const auto add = [&](const std::string& caveat) {
            m_footnotes.Add(caveat, label, m_xText);
        };
        if (report.contains("infeasible"))
        {
            add("No feasible design");
        }
        else if (summary.overloaded)
        {
            add("Overloaded, so left out");
        }
        else if (std::isnan(GetNumber(report, m_pointer)))
        {
            add(summary.completed == 0 ? "None completed" : "Among the failures, so left out");
        }
        else
        {
            if (summary.rounds > 0 && !summary.isTransient &&
                std::isnan(GetNumber(report, GetIntervalPointer() + "/1")))
            {
                add("Too few rounds for an interval");
            }
            if (m_statistic == "mean" && summary.completed < summary.rounds)
            {
                add("Over only those that completed");
            }
            std::ranges::for_each(ListPlotCaveats(report), add);
        }
    }

    CurveLabeler m_labeler;
    PlotAxis m_axis;
    std::string m_pointer;
    std::string m_statistic; ///< the last key of m_pointer
    bool m_isProbability;
    double m_x = 0; ///< of the current line
    std::string m_xText;
    std::map<std::string, size_t> m_markers; ///< by group of curves
    std::map<std::string, std::map<double, std::vector<Estimate>>> m_estimates; ///< by label and x
    Footnotes m_footnotes;
    Plot m_plot;
};

} // namespace

void
DrawStudyPlot(const std::vector<Json>& lines, Statistic statistic, PlotFile& file)
{
    Require(!lines.empty(), "there is no line to plot");
    std::vector<Json> plotted = lines;
    std::string pointer = "/latency/" + GetName(statistic);
    if (IsSearchReport(lines.front()))
    {
        for (const Json& line : lines)
        {
            Require(GetObjectivePointer(line) == GetObjectivePointer(lines.front()),
                    "--plot needs lines with one objective");
        }
        if (statistic == Statistic::MEAN)
        {
            pointer = GetObjectivePointer(lines.front());
        }
        if (!std::ranges::all_of(lines, IsStudyLine))
        {
            InferSearchStudy(plotted);
            EraseUniqueRunNumbers(plotted);
        }
    }
    StudyPlotBuilder builder(plotted, pointer);
    for (const Json& line : plotted)
    {
        builder.AddLine(line);
    }
    file.Save(builder.Finish());
}

} // namespace ns3::codededge
