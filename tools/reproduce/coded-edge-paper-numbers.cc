// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-decoding-cost.h"
#include "ns3/coded-edge-figures.h"
#include "ns3/coded-edge-helper.h"
#include "ns3/coded-edge-hybrid-design.h"
#include "ns3/coded-edge-network-race.h"
#include "ns3/coded-edge-report-text.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <span>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

using Rows = std::vector<std::vector<std::string>>;

/// The optimal node counts of Scheme 1 over a range of gamma, without consecutive duplicates.
std::string
FormatBestNodeCounts(PaperStudy& study, Reading reading, uint32_t privacy, double min, double max)
{
    std::vector<std::string> counts;
    for (const double gamma : study.ListGammas())
    {
        if (gamma >= min && gamma <= max)
        {
            const Design& design = study.Find(reading, 1, privacy, gamma).value().design;
            counts.push_back(std::to_string(design.nodes.size()));
        }
    }
    counts.erase(std::ranges::unique(counts).begin(), counts.end());
    return JoinStrings(counts, ", ");
}

/// For each number in the paper's text: its name, its published value, and its reproduced value.
Rows
ListPublishedNumbers(PaperStudy& study, Reading reading)
{
    Rows rows;
    const auto addRatio = [&](uint32_t scheme, uint32_t z, double gamma, const char* published) {
        const double mean = study.Find(reading, scheme, z, gamma).value().summary.mean;
        rows.push_back(
            {std::format("Scheme {} over the baseline, z = {}, gamma = {}", scheme, z, gamma),
             published,
             std::format("{:.2f}", mean / PaperStudy::GetBaselineMean(reading, gamma))});
    };
    const auto addNodeCounts = [&](uint32_t z, double min, double max, const char* published) {
        const std::string range = std::format("{} to {}", min, max);
        rows.push_back({std::format("Best e of Scheme 1, z = {}, gamma = {}",
                                    z,
                                    min < max ? range : FormatExact(min)),
                        published,
                        FormatBestNodeCounts(study, reading, z, min, max)});
    };
    const auto addMiss = [&](uint32_t scheme, double gamma, const char* published) {
        const LatencySummary& summary =
            study.Find(reading, scheme, 1, gamma, Scenario().deadline).value().summary;
        rows.push_back({std::format("P(miss) of Scheme {}, z = 1, gamma = {}", scheme, gamma),
                        published,
                        summary.missProbability == 0
                            ? std::format("below {:.2g}", summary.missInterval.high)
                            : std::format("{:.2g}", summary.missProbability)});
    };
    addRatio(1, 1, 0, "1.7");
    addRatio(1, 2, 0, "2.8");
    addRatio(1, 3, 0, "4.0");
    addRatio(1, 4, 0, "4.5");
    addRatio(1, 1, 5, "2.3");
    addRatio(1, 2, 5, "3.7");
    addRatio(1, 3, 5, "5.0");
    addRatio(1, 4, 5, "8.0");
    addNodeCounts(1, 2.5, 2.5, "6");
    addNodeCounts(1, 4, 5, "8");
    addNodeCounts(2, 0, 1.5, "9");
    addNodeCounts(2, 2, 5, "8");
    addRatio(2, 1, 1, "similar");
    addRatio(3, 1, 1, "0.92");
    const Design& coded = study.Find(reading, 3, 1, 1).value().design;
    rows.push_back({"Best (n', k') of Scheme 3, z = 1, gamma = 1",
                    "(4, 3)",
                    std::format("({}, {})", coded.codedBlocks, coded.dataBlocks)});
    addMiss(1, 1, "0.072");
    addMiss(2, 1, "0.00045");
    addMiss(3, 1, "9.7e-05");
    addMiss(1, 4.5, "0.40");
    addMiss(2, 4.5, "0.0039");
    addMiss(3, 4.5, "0.0039");
    return rows;
}

Ptr<RoundMonitor>
Simulate(const Design& design, const Scenario& scenario, uint32_t rounds)
{
    const NodeContainer users(scenario.users);
    const NodeContainer edges(static_cast<uint32_t>(design.nodes.size()));
    CodedEdgeHelper system(design, scenario);
    system.Install(users, edges);
    Ptr<RoundMonitor> monitor = system.InstallMonitor();
    RunTrial(system, rounds);
    return monitor;
}

double
GetHalfWidth(const LatencySummary& summary)
{
    return summary.meanInterval.high - summary.mean;
}

/// Returns a row with the expected mean, the simulated mean and the number of correct rounds.
std::vector<std::string>
SimulateAndCompare(const std::string& name,
                   const Winner& winner,
                   const Scenario& scenario,
                   uint32_t rounds)
{
    const auto format = [](const LatencySummary& summary) {
        return FormatUnits(summary.mean) +
               (summary.rounds > 0 ? std::format(" +- {:.1f}", GetHalfWidth(summary)) : "");
    };
    const auto monitor = Simulate(winner.design, scenario, rounds);
    const LatencySummary simulated = monitor->GetSummary();
    std::vector<std::string> row{name,
                                 format(winner.summary),
                                 format(simulated),
                                 std::format("{} of {}", monitor->GetCorrectCount(), rounds)};
    // Five standard errors, so that chance alone never fails a run.
    const bool agree = std::abs(simulated.mean - winner.summary.mean) <
                       2.5 * std::hypot(GetHalfWidth(simulated), GetHalfWidth(winner.summary));
    Require(agree && monitor->GetCorrectCount() == rounds,
            "ns-3 contradicts the search: {}",
            JoinStrings(row, "; "));
    return row;
}

} // namespace

std::string
ComparePublishedNumbers(PaperStudy& study)
{
    Rows rows{{"Quantity", "Published"}};
    for (const Reading reading : study.GetReadings())
    {
        rows[0].push_back(GetName(reading) + " reading");
        rows[0].back()[0] = static_cast<char>(std::toupper(rows[0].back()[0]));
        const Rows numbers = ListPublishedNumbers(study, reading);
        rows.resize(1 + numbers.size());
        for (size_t i = 0; i < numbers.size(); ++i)
        {
            // The name and the published value are the same for every reading.
            rows[i + 1].append_range(std::span(numbers[i]).subspan(rows[i + 1].empty() ? 0 : 2));
        }
    }
    return FormatMarkdownTable(rows);
}

std::string
CrossCheck(PaperStudy& study, uint32_t rounds)
{
    Rows rows{{"Winner at z = 1, gamma = 1",
               "Mean in the search (units)",
               "Mean in ns-3 (units)",
               "Correct rounds"}};
    for (const Reading reading : study.GetReadings())
    {
        for (const uint32_t scheme : {1, 2, 3})
        {
            rows.push_back(
                SimulateAndCompare(std::format("Scheme {}, {} reading", scheme, GetName(reading)),
                                   study.Find(reading, scheme, 1, 1).value(),
                                   PaperStudy::MakeScenario(reading, 1, 1),
                                   rounds));
        }
    }
    return FormatMarkdownTable(rows);
}

std::string
CheckBaseline(uint32_t rounds)
{
    Rows rows{{"Baseline",
               "Calculated mean (units)",
               "Mean in ns-3 (units)",
               "Correct rounds",
               "Charged for decoding (units)"}};
    for (const double gamma : {0, 1, 5})
    {
        Scenario scenario = PaperStudy::MakeScenario(Reading::LITERAL, 0, gamma);
        scenario.upload = Upload::MULTICAST;
        const Baseline best =
            SearchBaseline(scenario, SearchSpace{}.maxNodes, Objective::MEAN).value();
        const Design design = MakeHybridDesign(best.GetParameters(), scenario);
        rows.push_back(SimulateAndCompare(std::format("gamma = {}", gamma),
                                          {.design = design, .summary = best.summary},
                                          scenario,
                                          rounds));
        rows.back().push_back(
            std::format("{}, or {:.1f}%",
                        FormatUnits(GetDecodingTime(design, scenario)),
                        100 * GetDecodingTime(design, scenario) / best.summary.mean));
    }
    return FormatMarkdownTable(rows);
}

std::string
FormatMarkdownTable(const Rows& rows)
{
    std::vector<std::string> separators(rows[0].size());
    for (const auto& row : rows)
    {
        for (size_t col = 0; col < row.size(); ++col)
        {
            separators[col].resize(std::max(separators[col].size(), row[col].size()), '-');
        }
    }
    const auto format = [&](std::vector<std::string> row) {
        for (size_t col = 0; col < row.size(); ++col)
        {
            row[col] = std::format("{:<{}}", row[col], separators[col].size());
        }
        return "| " + JoinStrings(row, " | ") + " |\n";
    };
    std::string text = format(rows[0]) + format(separators);
    std::for_each(rows.begin() + 1, rows.end(), [&](const auto& row) { text += format(row); });
    return text;
}

} // namespace ns3::codededge
