// SPDX-License-Identifier: GPL-2.0-only

#include "stored-lines.h"
#include "test-support.h"

#include "ns3/coded-edge-report-plots.h"

#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

std::vector<Json>
ReadStoredStudy()
{
    return ReadStoredLines({"ebfcef7/study-1.jsonl", "ebfcef7/study-2.jsonl"});
}

std::string
DrawStudyScript(const std::vector<Json>& lines, Statistic statistic = Statistic::MEAN)
{
    const TemporaryDirectory directory;
    PlotFile file(directory.GetPath("plot.plt"));
    DrawStudyPlot(lines, statistic, file);
    return directory.Read("plot.plt");
}

TEST(ReportPlot, ASweepOfOptimizeOverGammaIsOneCurveWithIntervals)
{
    const std::string script =
        DrawStudyScript(ReadStoredLines({"ebfcef7/sweep-1.jsonl", "ebfcef7/sweep-2.jsonl"}));
    EXPECT_TRUE(Contains(script, "set xlabel \"gamma"));
    EXPECT_FALSE(Contains(script, "uplink")); // it is derived from gamma, and must not split curves
    EXPECT_TRUE(Contains(script, "with vectors"));
}

TEST(ReportPlot, EachValueOfAStringAxisIsACurve)
{
    std::vector<Json> lines;
    for (const char* select : {"random", "leastLoaded"})
    {
        for (Json line : ReadStoredStudy())
        {
            line["study"]["values"]["select"] = select;
            lines.push_back(line);
        }
    }
    const std::string script = DrawStudyScript(lines);
    EXPECT_TRUE(Contains(script, "title \"select = random\""));
    EXPECT_TRUE(Contains(script, "title \"select = leastLoaded\""));
}

TEST(ReportPlot, ShowsTheSelectedPercentileWithItsInterval)
{
    Json line = ReadStoredStudy().at(0);
    line["study"]["values"] = {{"gamma", 2}};
    line["latency"].update({{"p95", 70}, {"p95Ci95", {60, 80}}});
    EXPECT_TRUE(Contains(DrawStudyScript({line}, Statistic::P95), "\n2 70\ne\n2 60 80\ne\n"));
}

TEST(ReportPlot, FootnotesAPointAtWhichTheNetworkExposedX)
{
    std::vector<Json> lines = ReadStoredStudy();
    lines[0]["exposure"] = {{"requests", 9}, {"toOneBystander", 9}, {"toColluders", 0}};
    EXPECT_TRUE(Contains(DrawStudyScript(lines), "The network exposed x"));
}

TEST(ReportPlot, TheCdfHasABandAndALogarithmicTail)
{
    Json line = ReadStoredStudy().at(0);
    line["distribution"] = Json::parse("[[10, 0.5, 0.25, 0.75], [20, 0.875, 0.75, 1]]");
    const TemporaryDirectory directory;
    PlotFile file(directory.GetPath("cdf.plt"));
    DrawCdfPlot({line}, file);
    const std::string script = directory.Read("cdf.plt");
    EXPECT_TRUE(Contains(script, "\n10 0.5\n20 0.875\ne\n10 0.25 0.75\n20 0.75 1\ne\n"));
    const std::string tail = script.substr(script.find("set logscale y"));
    EXPECT_TRUE(Contains(tail, "set yrange [*:*]"));
    EXPECT_TRUE(Contains(tail, "\n10 0.5\n20 0.125\ne\n"));
}

TEST(ReportPlot, LayerNamesAndLabelsStayTextInSvg)
{
    for (const auto& [name, expected] : std::vector<std::pair<std::string, std::string>>{
             {"pruned_50%", "pruned_50%"},
             {"%s%n^2", "%s%n^2"},
             {"a]]>b<c>&", "a]]&gt;b&lt;c>&amp;"},
             {R"(it's "`id`" @a \n\)", R"(it's "`id`" @a \n\)"},
             {"a\nprint 1\xff", "a?print 1\uFFFD"}})
    {
        const TemporaryDirectory directory;
        Json report = Json::parse(R"({"scenario": {"tau": 1}, "layers": [
            {"where": "edge", "latency": 1, "local": 2, "bytesUp": 3, "bytesDown": 4}]})");
        report["layers"][0]["name"] = name;
        PlotFile planFile(directory.GetPath("it's $(a).svg"));
        DrawPlan(report, planFile);
        EXPECT_TRUE(Contains(directory.Read("it's $(a).svg"), ">" + expected + "<"));

        Plot plot;
        plot.GetCurve(name, 0, 0).points = {{0, 1}, {1, 2}};
        PlotFile(directory.GetPath("curve.svg")).Save(plot);
        EXPECT_TRUE(Contains(directory.Read("curve.svg"), "<text>" + expected + "<"));
    }
}

TEST(ReportPlot, ALongTickLabelIsTruncatedBetweenCharacters)
{
    const TemporaryDirectory directory;
    Plot plot;
    plot.xCategories = {""};
    for (int i = 0; i < 40; ++i)
    {
        plot.xCategories[0] += "\u00e9";
    }
    plot.GetCurve("a", 0, 0).points = {{0, 1}};
    PlotFile(directory.GetPath("plot.svg")).Save(plot);
    EXPECT_TRUE(Contains(directory.Read("plot.svg"), "\u00e9...<"));
}

} // namespace

} // namespace ns3::codededge
