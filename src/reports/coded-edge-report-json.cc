// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-report-json.h"

#include "ns3/coded-edge-normalized-time.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>

namespace ns3::codededge
{

const Json&
GetField(const Json& report, std::string_view pointer)
{
    static const Json NULL_VALUE;
    const Json::json_pointer path{std::string(pointer)};
    return report.contains(path) ? report.at(path) : NULL_VALUE;
}

double
GetNumber(const Json& report, const std::string& pointer)
{
    const Json& value = GetField(report, pointer);
    // A document in memory may have NaN or an infinity where its stored form has null.
    return value.is_null() || std::isinf(value.get<double>()) ? NO_ESTIMATE : value.get<double>();
}

uint64_t
GetCount(const Json& report, const std::string& pointer)
{
    const Json& value = GetField(report, pointer);
    const auto count = ParseCount(value.dump());
    Require(count || value.is_null(), "{} must be a non-negative integer", pointer);
    return count.value_or(0);
}

std::string
GetText(const Json& report, const std::string& pointer)
{
    const Json& value = GetField(report, pointer);
    if (value.is_string())
    {
        return value.get<std::string>();
    }
    const std::string json = FormatJson(value);
    return json == "null" ? "" : json;
}

bool
GetFlag(const Json& report, const std::string& pointer)
{
    return GetField(report, pointer) == true;
}

ConfidenceInterval
GetInterval(const Json& report, const std::string& pointer)
{
    return {.low = GetNumber(report, pointer + "/0"), .high = GetNumber(report, pointer + "/1")};
}

std::string
FormatJson(const Json& value)
{
    return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

Json
ToJson(ConfidenceInterval interval)
{
    return Json::array({interval.low, interval.high});
}

Json
ToJson(const Scenario& scenario)
{
    return {{"users", scenario.users},
            {"rows", scenario.rows},
            {"cols", scenario.cols},
            {"storage", scenario.storage},
            {"gamma", scenario.gamma},
            {"tau", scenario.tau},
            {"eta", scenario.eta},
            {"delta", scenario.delta},
            {"privacy", scenario.privacy},
            {"deadline", scenario.deadline},
            {"decodingCost", GetName(scenario.GetDecodingCost())},
            {"upload", GetName(scenario.upload)}};
}

Scenario
ToScenario(const Json& object)
{
    const auto getCount = [&](const char* key) {
        const auto value = ParseCount(object.at(key).dump());
        Require(value && *value <= UINT32_MAX, "{} must be a non-negative integer", key);
        return static_cast<uint32_t>(*value);
    };
    const auto getOptional = [&](const char* key, double fallback) {
        return object.value(key, Json()).is_null() ? fallback : object[key].get<double>();
    };
    Scenario scenario;
    scenario.users = getCount("users");
    scenario.rows = getCount("rows");
    scenario.cols = getCount("cols");
    scenario.storage = object.at("storage");
    scenario.gamma = object.at("gamma");
    scenario.tau = object.at("tau");
    scenario.eta = object.at("eta");
    scenario.delta = object.at("delta");
    scenario.privacy = getCount("privacy");
    scenario.deadline = getOptional("deadline", INFINITE_TIME);
    scenario.decodingCost = object.at("decodingCost") == GetName(DecodingCost::ERASURE)
                                ? DecodingCost::ERASURE
                                : DecodingCost::PAPER;
    scenario.upload =
        GetText(object, "/upload") == GetName(Upload::MULTICAST) ? Upload::MULTICAST : Upload::TDMA;
    if (object.contains("downloadGamma"))
    {
        scenario.downloadGamma = object["downloadGamma"].get<double>();
    }
    scenario.fieldCost = getOptional("fieldCost", 1);
    scenario.userWork = GetText(object, "/userWork") == "all" ? UserWork::ALL : UserWork::AUTO;
    scenario.shareSeeds = GetFlag(object, "/shareSeeds");
    scenario.precision = getOptional("precision", 0);
    scenario.rtt = getOptional("rtt", 0) / scenario.tau;
    scenario.messageOverhead = getOptional("messageOverhead", 0) / scenario.tau;
    scenario.hasRealUnits = GetFlag(object, "/realUnits");
    scenario.Check();
    return scenario;
}

void
AddLatency(Json& report, const LatencySummary& summary)
{
    if (summary.completed < summary.rounds)
    {
        report["completed"] = summary.completed;
    }
    report["latency"] = {{"mean", summary.mean},
                         {"ci95", ToJson(summary.meanInterval)},
                         {"p50", summary.p50},
                         {"p95", summary.p95},
                         {"p99", summary.p99},
                         {"p50Ci95", ToJson(summary.p50Interval)},
                         {"p95Ci95", ToJson(summary.p95Interval)},
                         {"p99Ci95", ToJson(summary.p99Interval)}};
    report["deadline"] = {{"value", summary.deadline},
                          {"missProbability", summary.missProbability},
                          {"ci95", ToJson(summary.missInterval)}};
}

LatencySummary
ToLatencySummary(const Json& report)
{
    LatencySummary summary;
    if (IsPerRequest(report))
    {
        summary.rounds = GetCount(report, "/requests/count");
        summary.completed = GetCount(report, "/requests/completed");
    }
    else
    {
        summary.rounds = GetCount(report, report.contains("rounds") ? "/rounds" : "/samples");
        summary.completed =
            report.contains("completed") ? GetCount(report, "/completed") : summary.rounds;
    }
    summary.mean = GetNumber(report, "/latency/mean");
    summary.meanInterval = GetInterval(report, "/latency/ci95");
    summary.p50 = GetNumber(report, "/latency/p50");
    summary.p95 = GetNumber(report, "/latency/p95");
    summary.p99 = GetNumber(report, "/latency/p99");
    summary.p50Interval = GetInterval(report, "/latency/p50Ci95");
    summary.p95Interval = GetInterval(report, "/latency/p95Ci95");
    summary.p99Interval = GetInterval(report, "/latency/p99Ci95");
    summary.deadline = GetNumber(report, "/deadline/value");
    summary.missProbability = GetNumber(report, "/deadline/missProbability");
    summary.missInterval = GetInterval(report, "/deadline/ci95");
    summary.overloaded = GetFlag(report, "/overloaded");
    summary.tooShort = GetFlag(report, "/tooShort");
    summary.isTransient = GetFlag(report, "/transient");
    summary.requiredRounds = GetCount(report, "/requiredRounds");
    return summary;
}

bool
IsSearchReport(const Json& report)
{
    return report.contains("search");
}

bool
IsPerRequest(const Json& report)
{
    return GetText(report, "/scenario/arrivals") == "perUser";
}

bool
IsOffloading(const Json& report)
{
    const Json& layers = GetField(report, "/layers");
    return layers.empty() || std::any_of(layers.begin(), layers.end(), [](const Json& layer) {
               return GetText(layer, "/where") != "user";
           });
}

bool
FitsLocalMemory(const Json& report)
{
    // Reports without "fitsInMemory" have only the limit on the weights.
    return GetField(report, "/alternatives/local/fitsInMemory") != false &&
           !(GetNumber(report, "/scenario/userMemory") <
             GetNumber(report, "/alternatives/local/weightBytes"));
}

uint64_t
CountWrongAnswers(const Json& report)
{
    return GetCount(report, "/requests/completed") - GetCount(report, "/requests/correct");
}

ExposureStatus
GetExposureStatus(const Json& report)
{
    const bool usesSockets = !GetText(report, "/scenario/transport").empty() ||
                             !GetText(report, "/search/transport").empty();
    if (!report.contains("exposure")) // the first releases did not audit sockets
    {
        return usesSockets ? ExposureStatus::UNKNOWN : ExposureStatus::NONE;
    }
    const double toBystander = GetNumber(report, "/exposure/toOneBystander");
    const double toColluders = GetNumber(report, "/exposure/toColluders");
    if (toBystander > 0 || toColluders > 0)
    {
        return ExposureStatus::EXPOSED;
    }
    return toBystander == 0 && toColluders == 0 ? ExposureStatus::NONE : ExposureStatus::UNKNOWN;
}

Json
EvaluatePrivacy(const Json& report)
{
    const double achieved = GetNumber(report, "/privacy/achieved");
    const ExposureStatus exposure = GetExposureStatus(report);
    if (achieved < std::max(1.0, GetNumber(report, "/privacy/requested")) ||
        exposure == ExposureStatus::EXPOSED)
    {
        return false;
    }
    const bool isUnknown = exposure == ExposureStatus::UNKNOWN && IsOffloading(report);
    return std::isnan(achieved) || isUnknown ? Json() : Json(true);
}

} // namespace ns3::codededge
