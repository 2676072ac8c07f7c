// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-report-sections.h"
#include "ns3/coded-edge-study-line.h"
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

bool
IsDeadlineRace(const Json& report)
{
    return GetText(report, "/search/objective") == "deadline";
}

/// A value of the objective, or a difference of two.
std::string
FormatObjectiveValue(const Json& report, double value)
{
    return IsDeadlineRace(report) && !std::isnan(value)
               ? std::format("{:.3g}", value)
               : MakeTimeFormatter(report).FormatNumber(value);
}

/// The "difference" of `parent`, with its interval.
std::string
FormatRaceDifference(const Json& report, const Json& parent)
{
    const auto formatSigned = [&](double value) {
        return (value > 0 ? "+" : "") + FormatObjectiveValue(report, value);
    };
    const auto [low, high] = GetInterval(parent, "/difference/ci95");
    return formatSigned(GetNumber(parent, "/difference/value")) +
           (std::isnan(low) ? ""
                            : std::format(" ({} to {})", formatSigned(low), formatSigned(high)));
}

uint64_t
CountFailedRounds(const Json& candidate)
{
    return GetCount(candidate, "/samples") - GetCount(candidate, "/completed");
}

std::string
GetSchemeName(const Json& design)
{
    if (design.contains("layers"))
    {
        return "-";
    }
    return design.contains("scheme") ? GetText(design, "/scheme") : "linear";
}

std::string
FormatRaceCandidates(const Json& report)
{
    const std::string unit = MakeTimeFormatter(report).hasRealUnits ? "Seconds, " : "Units, ";
    const std::string valueHeader =
        IsDeadlineRace(report) ? "Misses" : unit + GetText(report, "/search/objective");
    std::vector<std::vector<std::string>> rows{{"Found for",
                                                "Scheme",
                                                "Nodes",
                                                "Uploads",
                                                "Tasks",
                                                "Runs",
                                                "Failed",
                                                valueHeader,
                                                "Difference"}};
    for (const Json& candidate : report.at("race").at("candidates"))
    {
        rows.push_back(
            {GetText(candidate, "/origin"),
             GetSchemeName(candidate.at("design")),
             GetText(candidate, "/nodes"),
             GetText(candidate, "/uploads"),
             GetText(candidate, "/tasks"),
             GetText(candidate, "/runs"),
             std::to_string(CountFailedRounds(candidate)),
             FormatObjectiveValue(report, GetNumber(candidate, GetObjectivePointer(report))),
             candidate.at("difference").is_null() ? "-" : FormatRaceDifference(report, candidate)});
    }
    return FormatRows("Candidates",
                      {"in the runs that selected the winner, which is first; differences are",
                       std::format("from {}, on the same draws, with 95% intervals",
                                   report["race"].contains("local") ? "local computing"
                                                                    : "the ideal search's")}) +
           FormatTable(rows, 1);
}

std::string
DescribeIdealWinner(const Json& report)
{
    const Json& race = report.at("race");
    if (race.at("difference").is_null())
    {
        return "its winner stays: no other design was clearly better on this network";
    }
    const Json& idealWinner = race.at("idealWinner");
    const uint64_t failedCount = CountFailedRounds(idealWinner);
    return std::format(
        "its winner has {} {} in the same runs{}; the difference is {}",
        IsDeadlineRace(report) ? "miss probability" : GetText(report, "/search/objective"),
        FormatObjectiveValue(report, GetNumber(idealWinner, GetObjectivePointer(report))),
        failedCount > 0 ? ", and fails " + FormatCount(failedCount, "round") : "",
        FormatRaceDifference(report, race));
}

std::string
DescribeFittedGamma(const Json& report)
{
    const double gamma = GetNumber(report, "/race/fittedGamma");
    if (std::isnan(gamma))
    {
        return "none: that design completed no round";
    }
    return std::format("{:.3g}{}, at which that design is as slow on the ideal network",
                       gamma,
                       GetText(report, "/search/network") == "fading" ? " for the download" : "");
}

} // namespace

std::string
FormatRaceNetwork(const Json& report)
{
    const Json& search = report.at("search");
    std::string network = GetText(search, "/network");
    if (search.contains("transport"))
    {
        network += ", over " + GetText(search, "/transport");
    }
    if (GetFlag(search, "/encrypt"))
    {
        network += ", encrypted";
    }
    if (search.contains("snr"))
    {
        network += std::format(", at {:.10g} dB", GetNumber(search, "/snr"));
    }
    if (search.contains("positions"))
    {
        network += ", at " + QuoteString(GetText(search, "/positions"));
    }
    return FormatRows("Network", {network});
}

std::string
FormatRace(const Json& report)
{
    std::string text;
    if (report.at("race").contains("idealWinner"))
    {
        text += FormatRow("Ideal search", DescribeIdealWinner(report));
    }
    if (report["race"].contains("fittedGamma"))
    {
        text += FormatRow("Fitted gamma", DescribeFittedGamma(report));
    }
    return text + FormatRaceCandidates(report);
}

} // namespace ns3::codededge
