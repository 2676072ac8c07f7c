// SPDX-License-Identifier: GPL-2.0-only

// Recomputes the paper's four result figures, and sets its numbers beside ours.

#include "ns3/coded-edge-cores.h"
#include "ns3/coded-edge-figures.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-options.h"
#include "ns3/coded-edge-parallel-for.h"
#include "ns3/coded-edge-progress.h"
#include "ns3/coded-edge-setting-values.h"
#include "ns3/coded-edge-text.h"

#include <cstdint>
#include <filesystem>
#include <format>
#include <string>
#include <system_error>
#include <vector>

using namespace ns3::codededge;

int
main(int argc, char* argv[])
{
    bool quick = false;
    std::string directory = "results";
    std::string plotType = "svg";
    std::string only = "all";
    uint32_t threads = CountCores();
    Options options("coded-edge-reproduce",
                    "Recomputes the paper's four result figures, as tables and plots.");
    options.Add("quick", "fewer points and samples", "false", [&](const std::string& text) {
        quick = ToSwitch(text);
    });
    options.AddChoice("reading", "of the paper", only, {"all", "literal", "second", "third"});
    options.AddFile("outputDir", "directory for the CSV files and plots", directory);
    options.AddChoice("plotType", "kind of plot files", plotType, {"svg", "png", "pdf", "plt"});
    options.Add("threads",
                "threads to use, which changes no result",
                "auto",
                [&](const std::string& text) {
                    threads = text == "auto" ? CountCores() : ToCount(text, 1, limits::THREADS);
                });
    Require(options.Parse(argc, argv).empty(),
            "ns-3's attributes would have no effect on the paper's figures");

    std::error_code error;
    std::filesystem::create_directories(directory, error);
    Require(!error,
            "--outputDir: the directory {} cannot be made: {}",
            QuoteString(directory),
            error.message());
    std::vector<Reading> readings;
    for (const Reading reading : READINGS)
    {
        if (only == "all" || only == GetName(reading))
        {
            readings.push_back(reading);
        }
    }
    const PlotFile drawable(
        std::format("{}/scheme1-{}.{}", directory, GetName(readings[0]), plotType));

    ProgressLine progress("reproducing");
    PaperStudy study(readings, quick, threads, [&](double done) { progress.Update(done); });
    for (const Reading reading : readings)
    {
        for (const Figure& figure : MakeFigures(study, reading))
        {
            WriteFile(directory + "/" + figure.name + ".csv", figure.csv);
            PlotFile(std::format("{}/{}.{}", directory, figure.name, plotType)).Save(figure.plot);
        }
    }
    const uint32_t rounds = quick ? 2000 : 20'000;
    const std::string tables = ComparePublishedNumbers(study) + "\n" + CrossCheck(study, rounds) +
                               "\n" + CheckBaseline(rounds);
    progress.Erase();
    WriteFile(directory + "/comparison.md", tables);
    PrintNow(
        tables +
        "\nThe second reading has one share per node and the erasure cost.\nThe third is a fit to "
        "the published figures for Scheme 1, by rules that are not in the paper.\nThe baseline is "
        "our "
        "reconstruction.\nP(miss) is for a deadline of 10000 units. Tables and plots are in " +
        directory + ".\n");
}
