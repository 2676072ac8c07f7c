// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-linear-design.h"
#include "ns3/coded-edge-model-plan.h"
#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-report-sections.h"
#include "ns3/coded-edge-study-line.h"
#include "ns3/coded-edge-text-renderers.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Counts from 1, and pads each number to as many digits as `maxNumber` has.
std::string
FormatPaddedIndices(const std::vector<uint32_t>& indices, uint32_t maxNumber)
{
    std::string text;
    for (const uint32_t index : indices)
    {
        text += std::format("{:<{}} ", index + 1, std::to_string(maxNumber).size());
    }
    return indices.empty() ? "-" : text.substr(0, text.find_last_not_of(' ') + 1);
}

std::string
FormatNodeTasks(const LinearDesign& linear)
{
    std::string text = FormatRow("", "node  tasks [block, share], in order");
    for (size_t node = 0; node < linear.nodes.size(); ++node)
    {
        std::vector<std::string> tasks;
        for (const auto [block, share] : linear.nodes[node])
        {
            tasks.push_back(std::format("[{}, {}]", block + 1, share + 1));
        }
        text += FormatRow(
            "",
            std::format("{:<6}{}", node + 1, tasks.empty() ? "-" : JoinStrings(tasks, " ")));
    }
    return text;
}

std::string
FormatNodeLists(const Design& design)
{
    const size_t shareDigits = std::to_string(design.shares).size();
    const size_t width = std::max<size_t>(8, design.GetSharesPerNode() * (shareDigits + 1) + 2);
    std::string text = FormatRow("", std::format("node  {:<{}}blocks, in order", "shares", width));
    for (size_t node = 0; node < design.nodes.size(); ++node)
    {
        text += FormatRow(
            "",
            std::format("{:<6}{:<{}}{}",
                        node + 1,
                        FormatPaddedIndices(design.nodes[node].shares, design.shares),
                        width,
                        FormatPaddedIndices(design.nodes[node].blocks, design.codedBlocks)));
    }
    return text;
}

std::string
FormatSearchSettings(const Json& report)
{
    const Json& search = report.at("search");
    std::string text = FormatRows("Point", {JoinStrings(FormatSweptValues(report), ", ")});
    text += FormatScenario(report);
    text += FormatRow("Search",
                      std::format("objective {}, family {}{}, scheme {}, privacy {}, at most {}",
                                  GetText(search, "/objective"),
                                  GetText(search, "/family"),
                                  search.contains("reading") ? " in the third reading (a fit)" : "",
                                  GetText(search, "/scheme"),
                                  GetCount(report, "/scenario/privacy"),
                                  FormatCount(report["scenario"].at("maxNodes"), "node")));
    text += FormatRaceNetwork(report);
    if (report.contains("roundingError"))
    {
        text += FormatRow("Rounding error",
                          std::format("{:.2g} of the largest output, on {}; {:.10g} was asked for",
                                      GetNumber(report, "/roundingError"),
                                      GetText(report, "/measuredOn"),
                                      GetNumber(report, "/scenario/precision")));
    }
    return text;
}

/// The source of the winner's figures, the figures, and the alternatives.
std::string
FormatWinnerLatency(const Json& report)
{
    const LatencySummary summary = ToLatencySummary(report);
    std::string source = std::format("from {} fresh samples", summary.rounds);
    if (report.contains("race"))
    {
        source = std::format("simulated in ns-3 on {}, in {} of {}, from RngRun {}",
                             GetText(report, "/search/network"),
                             FormatCount(GetCount(report, "/search/runs"), "fresh run"),
                             FormatCount(GetCount(report, "/search/rounds"), "round"),
                             GetText(report, "/race/freshRun"));
    }
    std::string text =
        FormatRow("Figures", summary.rounds == 0 ? "calculated, not sampled" : source);
    if (summary.completed < summary.rounds)
    {
        text += FormatRow("Failed rounds",
                          std::format("{} of {}; the mean is of the others",
                                      summary.rounds - summary.completed,
                                      summary.rounds));
    }
    return text + FormatLatency(report) + FormatAlternatives(report);
}

std::string
FormatWinner(const Json& report)
{
    const Json& file = report.at("design");
    if (GetText(file, "/scheme") == "nonprivate")
    {
        return FormatRow("Design",
                         std::format("nonprivate baseline (our reconstruction) on {} nodes: waits "
                                     "for {}, {:.4g} coded rows per row, each on {} nodes",
                                     GetText(file, "/nodes"),
                                     GetText(file, "/awaited"),
                                     GetNumber(file, "/expansion"),
                                     GetText(file, "/replicas"))) +
               FormatPrivacy(report);
    }
    const Design design = ToDesign(file, "the report's design");
    return FormatDesign(design) +
           (design.linear ? FormatNodeTasks(*design.linear) : FormatNodeLists(design)) +
           FormatPrivacy(report) + FormatExposure(report) +
           FormatRow("Always survives",
                     (GetFlag(report, "/survives/exact") ? "" : "at least ") +
                         FormatCount(report.at("survives").at("deadNodes"), "dead node"));
}

/// Compares the winner with `other`, one of the report's "comparisons".
std::string
DescribeComparison(const Json& report, const Json& other)
{
    if (other.is_null())
    {
        return "no feasible design";
    }
    const std::string objective = GetText(report, "/search/objective");
    if (objective == "deadline")
    {
        return "miss probability " + FormatMissProbability(ToLatencySummary(other));
    }
    const TimeFormatter times = MakeTimeFormatter(report);
    const double otherValue = GetNumber(other, GetObjectivePointer(report));
    const double winnerValue = GetNumber(report, GetObjectivePointer(report));
    if (std::isnan(otherValue))
    {
        return objective + " none: it falls among the failures";
    }
    std::string relation = std::format("{:.1f}% {} it",
                                       100 * std::abs(winnerValue / otherValue - 1),
                                       winnerValue < otherValue ? "below" : "above");
    if (winnerValue == otherValue || std::isnan(winnerValue))
    {
        relation = winnerValue == otherValue ? "the same" : "among the failures";
    }
    return std::format("{} {} {}; the winner is {}",
                       objective,
                       times.FormatNumber(otherValue),
                       times.GetUnit(),
                       relation);
}

std::string
FormatComparisons(const Json& report)
{
    if (!report.contains("comparisons"))
    {
        return "";
    }
    const Json& others = report["comparisons"];
    std::string text =
        FormatRow("Paper's family", DescribeComparison(report, GetPaperComparison(report)));
    if (others.contains("free"))
    {
        text += FormatRow("Free family", DescribeComparison(report, others["free"]));
    }
    const bool hasCustomNodes = report["scenario"].contains("setupTrace") ||
                                report["scenario"].contains("speeds") ||
                                GetField(report, "/scenario/nodeDevices").size() > 1;
    text += FormatRow("Baseline",
                      hasCustomNodes && others.at("baseline").is_null()
                          ? "known only for equal nodes with exponential setup times"
                          : DescribeComparison(report, others.at("baseline")));
    return text + FormatRow("Best with z = 0", DescribeComparison(report, others.at("noPrivacy")));
}

std::string
DescribeLayerDesign(const Design& design)
{
    const auto activeNodeCount =
        std::ranges::count_if(design.nodes, [](const auto& node) { return !node.shares.empty(); });
    return std::format("{} on {}",
                       design.linear ? "linear" : std::format("Scheme {}", design.scheme),
                       FormatCount(activeNodeCount, "node"));
}

std::string
FormatPlanTable(const Json& report, const ModelPlan& plan)
{
    std::vector<std::vector<std::string>> rows{
        {"Layer", "Where", "Design", "User, ms", "Edge, ms", "Bytes up", "Bytes down"}};
    for (const Json& layer : report.at("layers"))
    {
        const auto& [name, design] = plan.layers.at(rows.size() - 1);
        const auto formatTime = [&](const char* pointer) {
            const double time =
                GetNumber(layer, pointer) * GetNumber(report, "/scenario/tau") * 1e3;
            return std::isnan(time) ? "-" : FormatUnits(time);
        };
        rows.push_back({name,
                        design ? "edge" : "user",
                        design ? DescribeLayerDesign(*design) : "",
                        formatTime("/local"),
                        formatTime("/edge"),
                        GetText(layer, "/bytesUp"),
                        GetText(layer, "/bytesDown")});
    }
    if (report.contains("race")) // a race measures no single layer, so "Edge, ms" is unknown
    {
        for (std::vector<std::string>& row : rows)
        {
            row.erase(row.begin() + 4);
        }
    }
    return FormatTable(rows, 3);
}

/// For a plan that offloads nothing.
std::string
FormatOffloadingPenalty(const Json& report)
{
    double edgeTime = 0;
    for (const Json& layer : report.at("layers"))
    {
        edgeTime += GetNumber(layer, "/edge");
    }
    const double ratio = edgeTime / GetNumber(report, "/latency/mean");
    const std::string result =
        "does not pay: no private design that was found beats computing locally";
    return std::isfinite(ratio) && GetText(report, "/search/objective") != "energy"
               ? FormatRows(
                     "Offloading",
                     {result + ",",
                      std::format("and with every layer offloaded it takes {:.3g} times as long",
                                  ratio)})
               : FormatRow("Offloading", result);
}

std::string
FormatPlanResult(const Json& report)
{
    const ModelPlan plan = ToPlan(report.at("design"), "the report's plan");
    const double memory = GetNumber(report, "/scenario/userMemory");
    std::string text = FormatRow("Model", QuoteString(GetText(report, "/scenario/model")));
    text += FormatPlan(plan);
    text += FormatRow("The user keeps",
                      std::format("{}B of weights{}{}",
                                  FormatWithPrefix(report.at("userBytes")),
                                  report.contains("generation") ? " and cache" : "",
                                  std::isnan(memory)
                                      ? ""
                                      : ", and has room for " + FormatWithPrefix(memory) + "B"));
    text += FormatPrivacy(report) + FormatExposure(report);
    if (!GetFlag(report, "/exact"))
    {
        text +=
            FormatRow("", "the search did not compare all placements, so a faster one may exist");
    }
    text += "\n" + FormatPlanTable(report, plan) + "\n";
    text += IsOffloading(report) ? FormatWinnerLatency(report)
                                 : FormatOffloadingPenalty(report) + FormatAlternatives(report);
    return text + (report.contains("race") ? "\n" + FormatRace(report) : "");
}

} // namespace

std::string
FormatSearchText(const Json& report)
{
    std::string text = FormatSearchSettings(report);
    if (report.at("design").is_null())
    {
        return text + FormatRow("Infeasible", report.at("infeasible")) +
               FormatAlternatives(report) + "\n";
    }
    if (report.contains("layers"))
    {
        return text + FormatPlanResult(report);
    }
    text += FormatWinner(report) + "\n" + FormatWinnerLatency(report) + "\n" +
            FormatComparisons(report);
    if (report.contains("race"))
    {
        text += FormatRace(report);
    }
    if (report.contains("floor"))
    {
        const TimeFormatter times = MakeTimeFormatter(report);
        text +=
            FormatRow("Floor",
                      std::format(
                          "mean {} {}; no design this private ends before enough nodes are set up",
                          times.FormatNumber(GetNumber(report, "/floor")),
                          times.GetUnit())) +
            "\n";
    }
    return text;
}

} // namespace ns3::codededge
