// SPDX-License-Identifier: GPL-2.0-only

// The shared sections on the latency, and on its comparison with the alternatives.

#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-report-sections.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <format>
#include <string>
#include <tuple>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The lines on "generation", and on that of local computing; empty if the report has none.
std::string
FormatGeneration(const Json& report)
{
    const auto formatTimes = [&](const char* label, const std::string& parent) -> std::string {
        const double firstToken = GetNumber(report, parent + "/generation/timeToFirstToken");
        const double rate = GetNumber(report, parent + "/generation/tokensPerSecond");
        if (std::isnan(firstToken))
        {
            return "";
        }
        return FormatRow(
            label,
            std::format("first token after {:.4g} s{}",
                        firstToken,
                        std::isnan(rate) ? "" : std::format(", then {:.4g} tokens per s", rate)));
    };
    std::string text = formatTimes("Generation", "");
    if (const double bytes = GetNumber(report, "/generation/bytesPerToken"); bytes > 0)
    {
        text += FormatRow(
            "",
            std::format("a token takes {} and {}B",
                        FormatCount(GetCount(report, "/generation/roundsPerToken"), "round"),
                        FormatWithPrefix(bytes)));
    }
    return text + formatTimes("Local generation", "/alternatives/local");
}

std::string
FormatEnergy(const Json& report)
{
    std::vector<std::string> parts;
    if (const double user = GetNumber(report, "/energy/user"); !std::isnan(user))
    {
        parts.push_back(std::format("{:.4g} J a request at the user", user));
    }
    if (const double local = GetNumber(report, "/energy/local");
        !std::isnan(local) && FitsLocalMemory(report))
    {
        parts.push_back(std::format("{:.4g} J by local computing", local));
    }
    return FormatRows("Energy", {JoinStrings(parts, "; ")});
}

std::string
FormatBreakEven(const Json& report)
{
    const double linkRate = GetNumber(report, "/breakEven/linkRate");
    const double rtt = GetNumber(report, "/breakEven/rtt");
    return FormatRows(
        "Break-even",
        {std::isnan(linkRate) ? "" : "at a link rate of " + FormatWithPrefix(linkRate) + "bps",
         std::isnan(rtt) ? "" : std::format("at a round trip of {:.4g} s", rtt)});
}

std::string
FormatPercentiles(const LatencySummary& summary, const TimeFormatter& times)
{
    std::string text;
    std::vector<std::string> intervals;
    for (const auto& [label, name, value, interval] :
         {std::tuple("Median", "median", summary.p50, summary.p50Interval),
          std::tuple("95th percentile", "95th percentile", summary.p95, summary.p95Interval),
          std::tuple("99th percentile", "99th percentile", summary.p99, summary.p99Interval)})
    {
        text += FormatRow(label,
                          std::isnan(value)
                              ? "none: it falls among the failures, which count as infinitely late"
                              : times.Format(value));
        if (!std::isnan(interval.low))
        {
            intervals.push_back(std::format("{:<17}{}", name, times.Format(interval)));
        }
    }
    return text + FormatRows("95% intervals", intervals);
}

/// Why the mean latency must not be compared with local computing; empty if it may be.
std::string
FindComparisonObstacle(const Json& report, const LatencySummary& summary)
{
    if (!FitsLocalMemory(report))
    {
        return "the model does not fit the user's memory";
    }
    if (summary.overloaded)
    {
        return "the system is overloaded";
    }
    if (CountWrongAnswers(report) > 0)
    {
        return FormatCount(CountWrongAnswers(report), "request") + " got a wrong answer";
    }
    if (summary.completed < summary.rounds ||
        GetCount(report, "/requests/completed") < GetCount(report, "/requests/count"))
    {
        return "some requests failed";
    }
    return summary.isTransient ? "the mean is transient" : "";
}

std::string
FormatLocalComparison(const Json& report)
{
    const LatencySummary summary = ToLatencySummary(report);
    if (std::isnan(summary.mean) || !IsOffloading(report))
    {
        return "";
    }
    if (const std::string obstacle = FindComparisonObstacle(report, summary); !obstacle.empty())
    {
        return FormatRow("No comparison", "with local computing, since " + obstacle);
    }
    const double local = GetNumber(report, "/alternatives/local/mean");
    const double ratio = std::max(local, summary.mean) / std::min(local, summary.mean);
    const std::string factor =
        ratio < 100 ? std::format("{:.3g}", ratio) : std::format("{:.0f}", ratio);
    std::string comparison = summary.mean < local ? "faster than" : "slower than";
    if (factor == "1")
    {
        comparison = "about as fast as";
    }
    else if (std::isfinite(ratio))
    {
        comparison = factor + " times " + comparison;
    }
    return FormatRow(
        "Offloading is",
        std::format("{} computing locally, which needs all of W on the device{}",
                    comparison,
                    GetField(report, "/searched") == false
                        ? "; no search chose this design, and optimize may find a faster one"
                        : ""));
}

} // namespace

TimeFormatter
MakeTimeFormatter(const Json& report)
{
    return {.tau = GetNumber(report, "/scenario/tau"),
            .hasRealUnits = GetFlag(report, "/scenario/realUnits")};
}

std::string
FormatLatency(const Json& report, const std::string& meanSuffix)
{
    const LatencySummary summary = ToLatencySummary(report);
    const TimeFormatter times = MakeTimeFormatter(report);
    std::string text = FormatRow("Mean latency", "none: no round completed");
    if (!std::isnan(summary.mean))
    {
        std::string mean = times.Format(summary.mean) + (summary.isTransient ? " (transient)" : "");
        if (!std::isnan(summary.meanInterval.low))
        {
            mean += std::format(" (95% interval {})", times.Format(summary.meanInterval));
        }
        text = FormatRow("Mean latency", mean + meanSuffix) + FormatPercentiles(summary, times);
    }
    if (!std::isnan(summary.deadline))
    {
        text += FormatRow("Deadline", times.Format(summary.deadline));
        text += FormatRow("Miss probability", FormatMissProbability(summary));
    }
    return text + FormatRows(summary.overloaded ? "Overloaded" : "No interval",
                             {ExplainMissingInterval(report)});
}

std::string
ExplainMissingInterval(const Json& report)
{
    const LatencySummary summary = ToLatencySummary(report);
    const bool isScript = GetFlag(report, "/script");
    const bool hasDuration = report.at("scenario").contains("duration");
    const std::string lengthOption = hasDuration ? "--duration" : "--rounds";
    const std::string rateName = isScript ? "the arrival rate" : "--arrivalRate";
    if (report.at("scenario").contains("arrivalTimes") && (summary.overloaded || summary.tooShort))
    {
        return summary.overloaded
                   ? "the backlog grows throughout --arrivalTimes, so latency has no steady state"
                   : "the requests of --arrivalTimes are too few for an interval; set --runs=8";
    }
    if (summary.overloaded)
    {
        return std::format("there is no steady state, so latency grows with {}, and has no "
                           "interval; lower {}",
                           isScript ? "the run's length" : lengthOption,
                           rateName);
    }
    if (!summary.tooShort)
    {
        return "";
    }
    const std::string cause =
        summary.isTransient
            ? "the mean is transient: the run is too short to reach the steady state; "
            : "rounds depend on each other, and are too few for a confidence interval; ";
    if (summary.requiredRounds == 0)
    {
        const std::string lengthen = isScript ? "simulate more rounds" : "raise " + lengthOption;
        return cause + (summary.isTransient ? "lower " + rateName : lengthen);
    }
    if (isScript)
    {
        return cause + "simulate " + FormatCount(summary.requiredRounds, "round");
    }
    if (!hasDuration)
    {
        return cause + std::format("set --rounds={}", summary.requiredRounds);
    }
    const double arrivalRate = GetNumber(report, "/scenario/arrivalRate");
    const double roundsPerSecond = arrivalRate > 0
                                       ? arrivalRate
                                       : GetNumber(report, "/rounds") / GetNumber(report, "/runs") /
                                             GetNumber(report, "/scenario/duration");
    return cause +
           std::format("set --duration={:.0f}s",
                       std::ceil(static_cast<double>(summary.requiredRounds) / roundsPerSecond));
}

std::string
FormatAlternatives(const Json& report)
{
    if (!report.contains("alternatives"))
    {
        return "";
    }
    const TimeFormatter times = MakeTimeFormatter(report);
    const auto formatPlain = [&](const char* pointer, const char* suffix) {
        const double mean = GetNumber(report, pointer);
        return std::isnan(mean) ? "" : times.Format(mean) + suffix;
    };
    return FormatLocalComparison(report) +
           FormatRow("Local computing",
                     std::format(
                         "{}, with {}B of weights",
                         times.Format(GetNumber(report, "/alternatives/local/mean")),
                         FormatWithPrefix(GetNumber(report, "/alternatives/local/weightBytes")))) +
           FormatRows("Plain offload",
                      {formatPlain("/alternatives/plain/mean", ", with x in the clear"),
                       formatPlain("/alternatives/plainWhole/mean",
                                   " if the node runs the whole model in one visit")}) +
           FormatGeneration(report) + FormatEnergy(report) + FormatBreakEven(report);
}

} // namespace ns3::codededge
