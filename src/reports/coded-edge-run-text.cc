// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-model-plan.h"
#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-report-sections.h"
#include "ns3/coded-edge-text-renderers.h"
#include "ns3/coded-edge-text.h"

#include <cmath>
#include <cstdint>
#include <format>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Such as "nodes 2 and 5", from a JSON array that counts from 1; empty for an empty array.
std::string
FormatNodeNumbers(const Json& numbers)
{
    std::vector<uint32_t> indices;
    for (const uint32_t number : numbers)
    {
        indices.push_back(number - 1);
    }
    return indices.empty() ? "" : FormatIndices("node", indices);
}

std::string
FormatRunNetwork(const Json& report)
{
    const Json& scenario = report.at("scenario");
    std::string network = GetText(scenario, "/network");
    if (scenario.contains("snr"))
    {
        network += std::format(" at {:.10g} dB", GetNumber(scenario, "/snr"));
    }
    if (scenario.contains("positions"))
    {
        network += " at " + GetText(scenario, "/positions");
    }
    if (scenario.contains("transport"))
    {
        network += " over " + GetText(scenario, "/transport");
    }
    return FormatRow("Network",
                     std::format("{}, field of {} elements, seed {}, run {}",
                                 network,
                                 GetText(scenario, "/field"),
                                 GetText(scenario, "/seed"),
                                 GetText(scenario, "/run")));
}

/// Empty if every round has exactly the design's `nodeCount` nodes.
std::string
FormatPool(const Json& scenario, uint64_t nodeCount)
{
    const uint64_t pool = scenario.value("pool", nodeCount);
    const std::string select = scenario.value("select", "all");
    const uint64_t perRound = GetCount(scenario, "/perRound");
    if (pool == nodeCount && select == "all" && (perRound == 0 || perRound == pool))
    {
        return "";
    }
    return FormatRow("Pool",
                     std::format("{}, selected: {}{}",
                                 FormatCount(pool, "server"),
                                 select,
                                 perRound > 0 ? std::format(", {} per round", perRound) : ""));
}

std::string
FormatRunSettings(const Json& report)
{
    const Json& scenario = report.at("scenario");
    std::string text = FormatScenario(report) + FormatRunNetwork(report);
    if (const double duration = GetNumber(scenario, "/duration"); !std::isnan(duration))
    {
        text += FormatRow("Duration", std::format("requests arrive for {:.10g} s", duration));
    }
    text += FormatRows("Arrival times", {GetText(scenario, "/arrivalTimes")});
    for (const auto& [name, value] : GetField(scenario, "/attributes").items())
    {
        text += FormatRow("Attribute", name + " = " + GetText(value, ""));
    }
    const std::string liars = FormatNodeNumbers(GetField(scenario, "/liars"));
    if (const bool verifies = GetFlag(scenario, "/verify"); verifies || !liars.empty())
    {
        text += FormatRow("Liars",
                          std::format("{}; users check {}",
                                      liars.empty() ? "none" : liars,
                                      verifies ? "each result" : "nothing"));
    }
    if (report.at("design").contains("layers"))
    {
        const ModelPlan plan = ToPlan(report["design"], "the report's plan");
        text += FormatPlan(plan) + FormatPool(scenario, plan.CountNodes());
    }
    else
    {
        const Design design = ToDesign(report["design"], "the report's design");
        text += FormatDesign(design) + FormatPool(scenario, design.nodes.size());
    }
    text += FormatPrivacy(report) + "\n";
    if (const uint64_t runCount = GetCount(report, "/runs"); runCount > 1)
    {
        const uint64_t firstRun = GetCount(scenario, "/run");
        text += FormatRow("Runs",
                          std::format("{}, with RngRun {} to {}; intervals are from their means",
                                      runCount,
                                      firstRun,
                                      firstRun + runCount - 1));
    }
    return text;
}

/// @param noun "round" or "request"
std::string
FormatUnfinished(const Json& report, const std::string& noun)
{
    const Json& counts = GetField(report, "/unfinished/" + noun + "s");
    const uint64_t count = GetCount(counts, "/count");
    const uint64_t overdue = GetCount(counts, "/overdue");
    return FormatRows(
        "  not counted",
        {count > 0 ? FormatCount(count, noun) + " still running or waiting" : "",
         overdue > 0
             ? std::format("but the miss probability counts the {} past the deadline", overdue)
             : ""});
}

/// By round number for one run, and by cause for several.
std::string
FormatIncompleteRounds(const Json& report)
{
    std::vector<std::string> rows;
    if (!report.contains("incompleteRounds"))
    {
        for (const Json& entry : GetField(report, "/incomplete"))
        {
            rows.push_back(FormatCount(entry.at("rounds"), "round") + ": " +
                           GetText(entry, "/cause"));
        }
        return FormatRows("  incomplete", rows);
    }
    uint64_t remaining = GetCount(report, "/rounds") - GetCount(report, "/completed");
    for (const Json& range : report["incompleteRounds"])
    {
        const uint64_t first = range.at("first");
        const uint64_t count = range.at("count");
        const std::string rounds = count == 1
                                       ? std::format("round {}", first)
                                       : std::format("rounds {} to {}", first, first + count - 1);
        rows.push_back(rounds + ": " + GetText(range, "/cause"));
        remaining -= count;
    }
    rows.push_back(remaining > 0 ? std::format("and {} more", remaining) : "");
    return FormatRows("  incomplete", rows);
}

/// Empty if there are no pads, or a request used one.
std::string
ExplainUnusedPads(const Json& report)
{
    if (GetCount(report, "/scenario/pads") == 0 || GetNumber(report, "/pads/hitRate") != 0)
    {
        return "";
    }
    const bool hadSomePads =
        GetField(report, "/layers").size() > 1 && GetCount(report, "/pads/refills") > 0;
    return std::format(
        "{}; {}",
        hadSomePads ? "no request had a pad for every layer"
                    : "pads had no effect, as no request found one",
        GetCount(report, "/completed") == 0
            ? "no round completed"
            : "pads are made only in idle time, so leave more of it between requests");
}

std::string
FormatRunCounts(const Json& report)
{
    const auto get = [&](const char* pointer) { return GetCount(report, pointer); };
    std::string text = FormatRow("Rounds",
                                 std::format("{} run, {} completed, {} correct",
                                             get("/rounds"),
                                             get("/completed"),
                                             get("/correct")));
    text += FormatUnfinished(report, "round") + FormatIncompleteRounds(report);
    if (get("/runs") > 1 || IsPerRequest(report) ||
        get("/requests/completed") != get("/completed") * get("/scenario/users"))
    {
        text += FormatRow("Requests",
                          std::format("{} made, {} completed, {} correct",
                                      get("/requests/count"),
                                      get("/requests/completed"),
                                      get("/requests/correct")));
        text += FormatUnfinished(report, "request");
    }
    if (get("/scenario/pads") > 0 && get("/requests/count") > 0)
    {
        text += FormatRows("Pads",
                           {std::format("{:.3g}% of the requests had one; {}",
                                        100 * GetNumber(report, "/pads/hitRate"),
                                        FormatCount(get("/pads/refills"), "refill")),
                            ExplainUnusedPads(report)});
    }
    return text + FormatRows("Caught lying", {FormatNodeNumbers(GetField(report, "/caught"))});
}

std::string
FormatRunLatency(const Json& report)
{
    // Failed and open requests tend to be the slow ones, so the mean's line says if it omits any.
    const LatencySummary summary = ToLatencySummary(report);
    const std::string noun = IsPerRequest(report) ? "request" : "round";
    const uint64_t arrived = summary.rounds + GetCount(report, "/unfinished/" + noun + "s/open");
    const std::string meanSuffix =
        summary.completed == arrived
            ? ""
            : std::format(", over only {} of {}", summary.completed, FormatCount(arrived, noun));

    std::vector<std::string> phases;
    for (const auto& [name, value] : GetField(report, "/phases").items())
    {
        const double time = GetNumber(value, "");
        if (name == "waiting" ? time > 0 : time >= 0)
        {
            phases.push_back(std::format("{:<13}{}", name, MakeTimeFormatter(report).Format(time)));
        }
    }
    std::string text = FormatLatency(report, meanSuffix) + FormatRows("Mean by phase", phases);
    if (const double throughput = GetNumber(report, "/throughput"); !std::isnan(throughput))
    {
        text += FormatRow("Throughput", std::format("{:.4g} requests per s", throughput));
    }
    return text;
}

std::string
FormatMessageCounts(const Json& report)
{
    const auto get = [&](const std::string& pointer) { return GetCount(report, pointer); };
    const auto formatTraffic = [&](const std::string& pointer, const char* noun) {
        return FormatCount(get(pointer + "/messages"), noun) + ", " +
               FormatCount(get(pointer + "/bytes"), "byte");
    };
    std::string text;
    if (get("/dropped/malformed") + get("/dropped/duplicate") + get("/dropped/late") > 0)
    {
        text += FormatRow("Dropped messages",
                          std::format("{} malformed, {} duplicate, {} late",
                                      get("/dropped/malformed"),
                                      get("/dropped/duplicate"),
                                      get("/dropped/late")));
    }
    if (get("/signalling/messages") > 0)
    {
        text += FormatRow("Signalling", formatTraffic("/signalling", "message"));
        text += FormatRow("Sent but unused", formatTraffic("/sentInVain", "result"));
    }
    if (get("/dropped/forged") > 0)
    {
        text += FormatRow("Not authentic", FormatCount(get("/dropped/forged"), "message"));
    }
    return text;
}

std::string
FormatLayerMeans(const Json& report)
{
    std::vector<std::string> rows;
    for (const Json& layer : GetField(report, "/layers"))
    {
        rows.push_back(std::format("{}, {} x {}: {}{}",
                                   QuoteString(GetText(layer, "/name")),
                                   GetCount(layer, "/rows"),
                                   GetCount(layer, "/cols"),
                                   MakeTimeFormatter(report).Format(GetNumber(layer, "/latency")),
                                   GetText(layer, "/where") == "user" ? ", at the user" : ""));
    }
    return FormatRows("Mean by layer", rows);
}

std::string
FormatLoad(const Json& report)
{
    const double load = GetNumber(report, "/load");
    const double arrivalRate = GetNumber(report, "/scenario/arrivalRate");
    if (!(arrivalRate > 0) || std::isnan(load))
    {
        return "";
    }
    const bool isBusyFraction = load == GetNumber(report, "/utilization") && !IsPerRequest(report);
    return FormatRow(
        "Load",
        std::format("{:.3g} {}, at {:.10g} {}",
                    load,
                    isBusyFraction ? "of the time" : "arrivals in a service time",
                    arrivalRate,
                    IsPerRequest(report) ? "requests per s and user" : "rounds per s"));
}

std::string
FormatRounding(const Json& report)
{
    std::string text = FormatRows("Warning", {GetText(report, "/roundingWarning")});
    if (const double error = GetNumber(report, "/roundingError"); !std::isnan(error))
    {
        text +=
            FormatRow("Rounding error", std::format("{:.2g} of the largest value of W x", error));
    }
    if (report.contains("measuredOn"))
    {
        text += FormatRow("Precision",
                          std::format("{:.10g} was asked for, on {}",
                                      GetNumber(report, "/scenario/precision"),
                                      GetText(report, "/measuredOn")));
    }
    return text;
}

} // namespace

std::string
FormatRunText(const Json& report)
{
    const bool isScript = GetFlag(report, "/script");
    std::string text = isScript ? "" : FormatRunSettings(report);
    text += FormatRunCounts(report) + FormatRunLatency(report) + FormatMessageCounts(report) +
            (isScript ? FormatPrivacy(report) : "") + FormatExposure(report) +
            FormatLayerMeans(report) + FormatLoad(report) + FormatRounding(report) +
            FormatAlternatives(report);
    const Json& inFlight = GetField(report, "/scenario/inFlight");
    if (GetNumber(report, "/scenario/arrivalRate") > 0 ||
        report.at("scenario").contains("arrivalTimes") || (!inFlight.is_null() && inFlight != 1))
    {
        text += FormatRow("", "the local time is of one request, with no waiting");
    }
    return text;
}

std::vector<std::string>
ListRunWarnings(const Json& report, bool isTextPrinted)
{
    std::vector<std::string> warnings;
    const double utilization = GetNumber(report, "/utilization");
    const double arrivalRate = GetNumber(report, "/scenario/arrivalRate");
    const std::string missingInterval = ExplainMissingInterval(report);
    if (GetFlag(report, "/overloaded"))
    {
        warnings.push_back("overloaded: " + missingInterval);
        if (utilization >= 0.95)
        {
            warnings.back() +=
                std::format("; the load is {:.3g}: the system serves {:.3g} rounds per s",
                            utilization,
                            arrivalRate / utilization);
        }
    }
    else if (!missingInterval.empty() && !isTextPrinted)
    {
        warnings.push_back(missingInterval);
    }
    if (const std::string unusedPads = ExplainUnusedPads(report); !unusedPads.empty())
    {
        const bool hasArrivals = arrivalRate > 0 || report.at("scenario").contains("arrivalTimes");
        warnings.push_back(unusedPads +
                           (hasArrivals ? "" : "; at --arrivalRate=0 there is no idle time"));
    }
    if (report.contains("roundingWarning"))
    {
        warnings.push_back(GetText(report, "/roundingWarning"));
    }
    for (const std::string warning : GetField(report, "/warnings"))
    {
        warnings.push_back(warning);
    }
    return warnings;
}

} // namespace ns3::codededge
