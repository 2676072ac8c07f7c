// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-plot.h"

#include "ns3/coded-edge-escape.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <format>
#include <optional>
#include <set>
#include <spawn.h>
#include <string>
#include <sys/wait.h>
#include <unistd.h>
#include <vector>

namespace ns3::codededge
{

namespace
{

constexpr std::array CURVE_COLOURS{"#000000",
                                   "#1f4e9c",
                                   "#b5341f",
                                   "#2b7a45",
                                   "#7a4fa3",
                                   "#8a6d00"};
constexpr std::array CURVE_MARKERS{2, 7, 4, 9, 12, 5, 6, 10};
constexpr std::array CURVE_DASHES{"solid", "(8,5)", "(2,4)", "(10,4,2,4)", "(16,6)"};

std::string
FormatAxes(const Plot& plot)
{
    std::string xLabel = QuoteGnuplotText(plot.xLabel);
    for (const std::string& footnote : plot.footnotes)
    {
        xLabel += R"(."\n".)" + QuoteGnuplotText(footnote);
    }
    std::string script = std::format(R"(set title {} noenhanced
set xlabel {} noenhanced
set ylabel {} noenhanced
set grid
set key outside right top Left reverse samplen 4
)",
                                     QuoteGnuplotText(plot.title),
                                     xLabel,
                                     QuoteGnuplotText(plot.yLabel));
    script += plot.hasLogY ? "set logscale y\nset format y '%.0e'\n" : "";
    const bool isAutoscaled = plot.hasLogY && plot.minY == 0;
    script += std::format("set yrange [{}:*]\n", isAutoscaled ? "*" : FormatExact(plot.minY));
    for (size_t i = 0; i < plot.xCategories.size(); ++i)
    {
        script += std::format("set xtics {}({} {}) noenhanced\n",
                              i > 0 ? "add " : "",
                              QuoteGnuplotTick(plot.xCategories[i]),
                              i);
    }
    return script;
}

/// Adds margins to the x range where markers and bars would lie on the frame.
std::string
FormatXRange(const Plot& plot, const std::set<double>& xValues)
{
    const double min = *xValues.begin();
    const double max = *xValues.rbegin();
    double margin = plot.hasMarkers ? 0.04 * (max - min) : 0;
    if (!plot.xCategories.empty() || min == max)
    {
        margin = plot.xCategories.empty() && min != 0 ? std::abs(min) / 2 : 0.5;
    }
    return margin == 0 ? "set xrange [*:*]\n"
                       : std::format("set xrange [{:.10g}:{:.10g}]\n", min - margin, max + margin);
}

std::string
FormatPlotScript(const Plot& plot)
{
    const auto isVisible = [&](double x, double y) {
        return std::isfinite(x) && std::isfinite(y) && (y > 0 || !plot.hasLogY);
    };
    std::vector<std::string> styles;
    std::string data;
    std::set<double> xValues;
    for (const Plot::Curve& curve : plot.curves)
    {
        std::string points;
        for (const auto& [x, y] : curve.points)
        {
            if (isVisible(x, y))
            {
                points += std::format("{:.10g} {:.10g}\n", x, y);
                xValues.insert(x);
            }
        }
        std::string intervals;
        for (const auto& [x, low, high] : curve.intervals)
        {
            if (isVisible(x, low) && isVisible(x, high))
            {
                intervals += std::format("{:.10g} {:.10g} {:.10g}\n", x, low, high);
            }
        }
        if (points.empty())
        {
            continue;
        }
        const char* colour = CURVE_COLOURS[curve.marker % CURVE_COLOURS.size()];
        const int marker = CURVE_MARKERS[curve.marker % CURVE_MARKERS.size()];
        styles.push_back(std::format(
            "'-' with {} dt {} lc '{}' title {} noenhanced",
            plot.hasMarkers ? std::format("linespoints lw 1.5 ps 0.8 pt {}", marker) : "lines lw 2",
            CURVE_DASHES[curve.dash % CURVE_DASHES.size()],
            colour,
            QuoteGnuplotText(curve.label)));
        data += points + "e\n";
        if (!intervals.empty())
        {
            styles.push_back(std::format(
                "'-' {} lc '{}' notitle",
                plot.hasMarkers
                    ? "using 1:2:(0):($3-$2) with vectors heads size screen 0.004,90 fixed"
                    : "using 1:2:3 with filledcurves fillstyle transparent solid 0.15 noborder",
                colour));
            data += intervals + "e\n";
        }
    }
    Require(!xValues.empty(),
            "there is no point to plot{}{}",
            plot.footnotes.empty() ? "" : ". ",
            JoinStrings(plot.footnotes, ". "));
    return FormatAxes(plot) + FormatXRange(plot, xValues) + "plot " +
           JoinStrings(styles, ", \\\n     ") + "\n" + data;
}

/// Runs gnuplot without a shell, and returns its standard output.
std::string
RunGnuplot(const std::string& script)
{
    const FileHandle input(std::tmpfile(), std::fclose);
    const FileHandle output(std::tmpfile(), std::fclose);
    Require(input && output && std::fputs(script.c_str(), input.get()) >= 0 &&
                std::fseek(input.get(), 0, SEEK_SET) == 0,
            "a temporary file for gnuplot cannot be written");
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(input.get()), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(output.get()), STDOUT_FILENO);
    std::string program = "gnuplot";
    std::string defaultSettings = "-d";
    const std::array<char*, 3> arguments{program.data(), defaultSettings.data(), nullptr};
    pid_t child = 0;
    const int errorNumber =
        posix_spawnp(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    Require(errorNumber == 0,
            "plots need gnuplot, which was not found; install it (Debian: gnuplot-nox), or ask for "
            "a .plt script");
    int status = 0;
    Require(waitpid(child, &status, 0) == child && status == 0, "gnuplot failed to draw the plot");

    std::string picture(static_cast<size_t>(lseek(fileno(output.get()), 0, SEEK_END)), '\0');
    Require(pread(fileno(output.get()), picture.data(), picture.size(), 0) ==
                static_cast<ssize_t>(picture.size()),
            "gnuplot's output cannot be read");
    return picture;
}

/// Empty for the extension of a script.
std::optional<std::string>
FormatTerminal(const std::string& extension, double heightScale)
{
    if (extension == ".svg")
    {
        return std::format(
            "set terminal svg size 900,{:.0f} font 'sans-serif,13' background 'white'\n",
            500 * heightScale);
    }
    if (extension == ".png")
    {
        return std::format("set terminal pngcairo size 1000,{:.0f} font 'sans,11'\n",
                           560 * heightScale);
    }
    if (extension == ".pdf")
    {
        return std::format("set terminal pdfcairo size 7.5,{:.3g} font 'sans,11'\n",
                           4.2 * heightScale);
    }
    return std::nullopt;
}

std::string
GetPlotExtension(const std::string& path)
{
    std::string extension = std::filesystem::path(path).extension().string();
    Require(FormatTerminal(extension, 1) || extension == ".plt" || extension == ".gp",
            "{}: a plot's name must end in .svg, .png, .pdf, or .plt for a gnuplot script",
            path);
    return extension;
}

} // namespace

Plot::Curve&
Plot::GetCurve(const std::string& label, size_t dash, size_t marker)
{
    const auto found = std::ranges::find(curves, label, &Curve::label);
    return found != curves.end()
               ? *found
               : curves.emplace_back(Curve{.label = label, .dash = dash, .marker = marker});
}

PlotFile::PlotFile(const std::string& path)
    : m_extension(GetPlotExtension(path)),
      m_file(path)
{
    if (const auto terminal = FormatTerminal(m_extension, 1))
    {
        RunGnuplot(*terminal);
    }
}

void
PlotFile::Save(const Plot& plot)
{
    SaveScript(FormatPlotScript(plot), 1 + 0.04 * static_cast<double>(plot.footnotes.size()));
}

void
PlotFile::Save(const Plot& top, const Plot& bottom)
{
    SaveScript(std::format("set multiplot layout 2,1\nset lmargin 12\n{}{}unset multiplot\n",
                           FormatPlotScript(top),
                           FormatPlotScript(bottom)),
               1.7);
}

void
PlotFile::SaveScript(const std::string& script, double heightScale)
{
    std::string content = "set encoding utf8\n" + script;
    if (const auto terminal = FormatTerminal(m_extension, heightScale))
    {
        content = RunGnuplot(*terminal + content);
    }
    m_file.Write(m_extension == ".svg" ? EscapeGnuplotSvg(content) : content);
    m_file.Commit();
}

} // namespace ns3::codededge
