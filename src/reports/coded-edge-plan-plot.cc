// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-escape.h"
#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-report-plots.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <format>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Horizontal bars of one colour.
struct BarSeries
{
    const char* title;
    const char* colour;
    std::string data{};

    void AddBar(size_t row, double from, double to)
    {
        const auto y = static_cast<double>(row);
        data += std::format("{0:.10g} {1} {0:.10g} {2:.10g} {3:.10g} {4:.10g}\n",
                            from,
                            row,
                            to,
                            y - 0.35,
                            y + 0.35);
    }
};

std::string
FormatBarPlot(std::vector<BarSeries> allSeries)
{
    std::vector<std::string> styles;
    std::string data;
    for (BarSeries& series : allSeries)
    {
        styles.push_back(
            std::format("'-' with boxxyerror lc '{}' title '{}'", series.colour, series.title));
        series.AddBar(0, 0, 0); // gnuplot rejects an empty series
        data += series.data + "e\n";
    }
    return "plot " + JoinStrings(styles, ", ") + "\n" + data;
}

} // namespace

void
DrawPlan(const Json& report, PlotFile& file)
{
    constexpr size_t MAX_LABELS = 80;
    const Json& layers = report.at("layers");
    const double millisecondsPerUnit = GetNumber(report, "/scenario/tau") * 1e3;
    BarSeries saved{.title = "saved", .colour = "#d9d9d9"};
    BarSeries user{.title = "at the user", .colour = "#555555"};
    BarSeries edge{.title = "at the edge", .colour = "#1f4e9c"};
    BarSeries upload{.title = "up", .colour = "#b5341f"};
    BarSeries download{.title = "down", .colour = "#e8a87c"};
    std::vector<std::string> ticks;
    double maxTime = 1e-9;
    double maxKilobytes = 1;
    for (size_t row = 0; row < layers.size(); ++row)
    {
        const Json& layer = layers[row];
        if (row % (1 + (layers.size() - 1) / MAX_LABELS) == 0)
        {
            ticks.push_back(std::format("{} {}", QuoteGnuplotTick(GetText(layer, "/name")), row));
        }
        const double time = GetNumber(layer, "/latency") * millisecondsPerUnit;
        const double localTime = GetNumber(layer, "/local") * millisecondsPerUnit;
        const double kilobytesUp = GetNumber(layer, "/bytesUp") / 1e3;
        const double kilobytes = kilobytesUp + GetNumber(layer, "/bytesDown") / 1e3;
        BarSeries& location = layer.at("where") == "user" ? user : edge;
        location.AddBar(row, 0, time);
        saved.AddBar(row, time, std::max(time, localTime));
        upload.AddBar(row, 0, kilobytesUp);
        download.AddBar(row, kilobytesUp, kilobytes);
        maxTime = std::max({maxTime, time, localTime});
        maxKilobytes = std::max(maxKilobytes, kilobytes);
    }
    std::string script = std::format(
        R"plot(set multiplot title 'The plan takes {:.4g} ms, and local computing {:.4g} ms'
set style fill solid noborder
set grid xtics
set key at graph 0.5, 1 center bottom height 1 horizontal reverse Left samplen 1
set tmargin 5
set bmargin 4
set yrange [{:.10g}:-0.6]
set ytics ({}) noenhanced scale 0 font ',9'
set size 0.68,1
set xlabel 'mean time (ms)'
set xrange [0:{:.10g}]
)plot",
        GetNumber(report, "/latency/mean") * millisecondsPerUnit,
        GetNumber(report, "/alternatives/local/mean") * millisecondsPerUnit,
        static_cast<double>(layers.size()) - 0.4,
        JoinStrings(ticks, ", "),
        1.03 * maxTime);
    script += FormatBarPlot({saved, user, edge});
    script += std::format(R"plot(set origin 0.68,0
set size 0.32,1
unset ytics
set xlabel 'traffic of one user (kB)'
set xrange [0:{:.10g}]
set xtics {:.1g}
)plot",
                          1.03 * maxKilobytes,
                          maxKilobytes / 3);
    script += FormatBarPlot({upload, download}) + "unset multiplot\n";
    file.SaveScript(script, 0.45 + 0.03 * static_cast<double>(ticks.size()));
}

} // namespace ns3::codededge
