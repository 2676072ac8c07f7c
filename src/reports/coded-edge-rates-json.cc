// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-rates-json.h"

#include "ns3/coded-edge-device-cost.h"
#include "ns3/coded-edge-device.h"
#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-summary.h"

#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>

namespace ns3::codededge
{

namespace
{

constexpr std::array<std::pair<const char*, std::optional<double> Rates::*>, 6> RATE_KEYS{
    {{"nodeRate", &Rates::nodeRate},
     {"userRate", &Rates::userRate},
     {"uplink", &Rates::uplink},
     {"downlink", &Rates::downlink},
     {"setup", &Rates::setup},
     {"deadlineSeconds", &Rates::deadline}}};

/// Multiplies each number in `times`, at any depth, by `tau`.
Json
ConvertToSeconds(Json times, double tau)
{
    if (!times.is_structured())
    {
        return times.is_number() ? Json(times.get<double>() * tau) : times;
    }
    for (Json& time : times)
    {
        time = ConvertToSeconds(time, tau);
    }
    return times;
}

/// Adds the keys that only a scenario with devices or their limits has.
void
AddDevices(Json& settings, const Scenario& scenario)
{
    if (scenario.userDevice)
    {
        settings["userDevice"] = ToJson(*scenario.userDevice);
    }
    for (uint32_t i = 0; scenario.nodeDevices && i < scenario.nodeDevices->size(); ++i)
    {
        settings["nodeDevices"].push_back(ToJson(*FindServerDevice(scenario, i)));
    }
    if (scenario.weightBits)
    {
        settings["weightBits"] = *scenario.weightBits;
    }
    if (scenario.userMemory)
    {
        settings["userMemory"] = *scenario.userMemory;
    }
}

} // namespace

double
GenerationTimes::GetTokenRate() const
{
    return tokenCount > 1 && total > firstToken
               ? static_cast<double>(tokenCount - 1) / (total - firstToken)
               : NO_ESTIMATE;
}

Json
ToJson(const GenerationTimes& times)
{
    return {{"tokens", times.tokenCount},
            {"timeToFirstToken", times.firstToken},
            {"tokensPerSecond", times.GetTokenRate()}};
}

void
AddRealUnits(Json& report,
             const Scenario& scenario,
             const Rates& rates,
             const Field& field,
             const Alternatives& alternatives)
{
    Json& settings = report["scenario"];
    if (scenario.downloadGamma)
    {
        settings["downloadGamma"] = *scenario.downloadGamma;
    }
    if (scenario.isPlain)
    {
        settings["plain"] = true;
    }
    settings["fieldCost"] = scenario.fieldCost;
    settings["userWork"] = scenario.userWork == UserWork::ALL ? "all" : "decoding";
    settings["symbolBits"] = CountSymbolBits(field);
    settings["precision"] = scenario.precision > 0 ? Json(scenario.precision) : Json();
    settings["shareSeeds"] = scenario.shareSeeds;
    settings["realUnits"] = scenario.hasRealUnits;
    for (const auto& [key, member] : RATE_KEYS)
    {
        const std::optional<double>& value = rates.*member;
        settings[key] = value ? Json(*value) : Json();
    }
    settings["rtt"] = scenario.rtt * scenario.tau;
    settings["messageOverhead"] = scenario.messageOverhead * scenario.tau;
    AddDevices(settings, scenario);
    if (settings.contains("setupTimes"))
    {
        settings["setupTimesSeconds"] = ConvertToSeconds(settings["setupTimes"], scenario.tau);
    }

    if (scenario.shareSeeds)
    {
        report["privacy"]["restsOnGenerator"] = "ChaCha20";
    }
    const auto describe = [&](double mean) {
        return std::isnan(mean) ? Json() : Json{{"mean", mean}, {"seconds", mean * scenario.tau}};
    };
    report["alternatives"] = {{"local", describe(alternatives.local)},
                              {"plain", describe(alternatives.plain)}};
    if (alternatives.plainWhole < alternatives.plain * (1 - 1e-9))
    {
        report["alternatives"]["plainWhole"] = describe(alternatives.plainWhole);
    }
    report["alternatives"]["local"]["weightBytes"] = alternatives.weightBytes;
    report["alternatives"]["local"]["fitsInMemory"] = alternatives.fitsInMemory;
    const double energy =
        GetUserEnergy(scenario, {.compute = alternatives.local}, alternatives.local);
    report["energy"] = std::isnan(energy) ? Json() : Json{{"user", nullptr}, {"local", energy}};
    if (alternatives.passCount > 0)
    {
        report["alternatives"]["local"]["generation"] =
            ToJson(GenerationTimes{.firstToken = alternatives.localFirstPass * scenario.tau,
                                   .total = alternatives.local * scenario.tau,
                                   .tokenCount = alternatives.passCount});
    }
    AddDerivedFields(report);
}

void
AddDerivedFields(Json& report)
{
    report["seconds"] =
        ConvertToSeconds(GetField(report, "/latency"), GetNumber(report, "/scenario/tau"));
    report["privacy"]["holds"] = EvaluatePrivacy(report);
}

Json
GetCanonicalScenario(const Json& report)
{
    Json settings = report.at("scenario");
    for (const auto& [key, member] : RATE_KEYS)
    {
        settings.erase(key);
    }
    const Json defaults{{"upload", "tdma"},
                        {"fieldCost", 1},
                        {"userWork", "decoding"},
                        {"symbolBits", 31},
                        {"precision", nullptr},
                        {"shareSeeds", false},
                        {"realUnits", false},
                        {"rtt", 0},
                        {"messageOverhead", 0}};
    for (const auto& [key, value] : defaults.items())
    {
        if (settings.value(key, Json()) == value)
        {
            settings.erase(key);
        }
    }
    return settings;
}

} // namespace ns3::codededge
