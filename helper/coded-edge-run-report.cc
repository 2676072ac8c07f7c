// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-run-report.h"

#include "ns3/coded-edge-phases.h"
#include "ns3/coded-edge-rates-json.h"
#include "ns3/coded-edge-report-json.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

namespace ns3::codededge
{

namespace
{

void
AddRunCounts(Json& report, const RunStats& stats)
{
    constexpr size_t MAX_RANGES = 10;
    const auto describeUnfinished = [](const RunStats::Counters& counters) {
        return Json{{"count", counters.unfinished},
                    {"open", counters.open},
                    {"overdue", counters.overdue}};
    };
    report["runs"] = stats.runs;
    report["rounds"] = stats.rounds.totals.count;
    report["completed"] = stats.rounds.totals.completed;
    report["correct"] = stats.rounds.totals.correct;
    report["requests"] = {{"count", stats.requests.totals.count},
                          {"completed", stats.requests.totals.completed},
                          {"correct", stats.requests.totals.correct}};
    report["unfinished"] = {{"rounds", describeUnfinished(stats.rounds)},
                            {"requests", describeUnfinished(stats.requests)}};
    report["incomplete"] = Json::array();
    for (const auto& [cause, count] : stats.causes)
    {
        report["incomplete"].push_back({{"cause", cause}, {"rounds", count}});
    }
    for (size_t i = 0; stats.runs == 1 && i < std::min(stats.incomplete.size(), MAX_RANGES); ++i)
    {
        const auto& [first, count, outcome, cause] = stats.incomplete[i];
        report["incompleteRounds"].push_back(
            {{"first", first}, {"count", count}, {"cause", cause}});
    }
}

void
AddMessageCounts(Json& report, const RunStats& stats)
{
    report["dropped"] = {{"malformed", stats.malformed},
                         {"duplicate", stats.duplicate},
                         {"late", stats.late}};
    if (report.contains("exposure")) // the description has this key only for sockets
    {
        const Overhead& overhead = stats.overhead;
        report["dropped"]["forged"] = overhead.forgedMessages;
        report["signalling"] = {{"messages", overhead.signallingMessages},
                                {"bytes", overhead.signallingBytes}};
        report["sentInVain"] = {{"messages", overhead.vainResults}, {"bytes", overhead.vainBytes}};
        report["exposure"] = DescribeExposure(stats.exposure);
    }
}

/// The means are over the completed requests.
Json
DescribeGeneration(const Json& report, const RunStats& stats, uint64_t tokenCount)
{
    const double tau = GetNumber(report, "/scenario/tau");
    const RunStats::Totals& requests = stats.requests.totals;
    Json generation = ToJson(GenerationTimes{
        .firstToken = stats.firstPassSum / static_cast<double>(requests.completed) * tau,
        .total = requests.mean * tau,
        .tokenCount = tokenCount});
    const auto roundCount = std::ranges::count_if(report.at("layers"), [](const Json& layer) {
        return layer.at("where") == "edge";
    });
    generation["roundsPerToken"] = roundCount;
    generation["bytesPerToken"] = tokenCount > 1 && roundCount == 0 ? Json(0) : Json();
    if (stats.laterPassUserCount > 0)
    {
        generation["bytesPerToken"] = static_cast<double>(stats.laterPassBytes) /
                                      static_cast<double>(stats.laterPassUserCount) *
                                      static_cast<double>(roundCount);
    }
    return generation;
}

} // namespace

Json
ToJson(const RunDescription& description)
{
    const Scenario& scenario = description.scenario;
    const Field field(description.field);
    const ModelPlan plan = description.plan.value_or(ModelPlan{{{"", description.design}}});
    Json report{{"version", FORMAT_VERSION}, {"scenario", ToJson(scenario)}};
    report["scenario"].update(
        {{"seed", description.seed}, {"run", description.run}, {"field", description.field}});
    report["scenario"].update(description.options);
    report["design"] = description.plan ? ToJson(plan) : ToJson(description.design);
    report["privacy"] = {{"requested", scenario.privacy},
                         {"achieved", FindPrivacyLevel(plan, scenario, field)}};
    if (description.usesSockets)
    {
        report["exposure"] = nullptr;
    }
    if (!description.layers.empty())
    {
        report["layers"] = description.layers;
    }
    report["roundingError"] = description.roundingError;
    if (!description.measuredOn.empty())
    {
        report["measuredOn"] = description.measuredOn;
    }
    if (description.isSearched)
    {
        report["searched"] = *description.isSearched;
    }
    if (description.isScript)
    {
        report["script"] = true;
    }
    report["warnings"] = description.warnings;
    AddRealUnits(report, scenario, description.rates, field, description.alternatives);
    return report;
}

Json
MakeRunReport(Json description, const RunStats& stats)
{
    Json report = std::move(description);
    const LatencySummary summary = stats.Summarize(stats.GetReported());
    AddLatency(report, summary);
    AddRunCounts(report, stats);
    for (const NamedPhase& phase : PHASES)
    {
        report["phases"][phase.name] = stats.GetMeanPhases().*phase.time;
    }
    report["throughput"] = stats.GetThroughput();
    if (report["energy"].is_object() && stats.requests.totals.completed > 0)
    {
        report["energy"]["user"] =
            stats.energySum / static_cast<double>(stats.requests.totals.completed);
    }
    report["load"] = stats.GetQueueLoad().GetLoad();
    report["utilization"] = stats.GetQueueLoad().GetUtilization();
    report["overloaded"] = summary.overloaded;
    report["transient"] = summary.isTransient;
    report["tooShort"] = summary.tooShort;
    report["requiredRounds"] = summary.requiredRounds > 0 ? Json(summary.requiredRounds) : Json();
    AddMessageCounts(report, stats);
    report["caught"] = Json::array();
    for (const uint32_t index : stats.GetCaught())
    {
        report["caught"].push_back(index + 1);
    }
    report["pads"] = {{"hitRate", stats.GetPadHitRate()}, {"refills", stats.refills}};
    const uint64_t tokenCount = GetCount(report, "/alternatives/local/generation/tokens");
    if (tokenCount > 0)
    {
        report["generation"] = DescribeGeneration(report, stats, tokenCount);
    }
    const auto passCount = static_cast<double>(std::max<uint64_t>(tokenCount, 1));
    for (size_t i = 0; i < GetField(report, "/layers").size(); ++i)
    {
        const RunStats::Totals totals =
            i < stats.layers.size() ? stats.layers[i] : RunStats::Totals();
        report["layers"][i].update(
            {{"completed", totals.completed}, {"latency", totals.mean * passCount}});
    }
    if (!stats.roundingWarning.empty())
    {
        report["roundingWarning"] = stats.roundingWarning;
    }
    AddDerivedFields(report);
    return report;
}

Json
DescribeExposure(const ExposureCounts& counts)
{
    const auto describeCount = [&](uint64_t count) {
        return count > 0 || counts.unseen.empty() ? Json(count) : Json();
    };
    const auto max = std::ranges::max_element(counts.byNode);
    const bool hasMax = max != counts.byNode.end();
    return {{"requests", counts.requests},
            {"toOneBystander", describeCount(counts.toOneBystander)},
            {"toColluders", describeCount(counts.toColluders)},
            {"sawMost", hasMax ? Json(max - counts.byNode.begin()) : Json()},
            {"sawMostRequests", hasMax ? Json(*max) : Json()},
            {"unseen", counts.unseen.empty() ? Json() : Json(counts.unseen)}};
}

void
AddDistribution(Json& report, const RunStats& stats)
{
    const RunStats::Counters& reported = stats.GetReported();
    report["percentiles"] = reported.latencies.GetPercentiles();
    report["distribution"] = Json::array();
    for (const auto& [latency, probability, interval] :
         reported.latencies.GetDistribution(stats.GetDependence(reported)))
    {
        report["distribution"].push_back({latency, probability, interval.low, interval.high});
    }
}

} // namespace ns3::codededge
