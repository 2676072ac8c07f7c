// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-gain-map.h"

#include "ns3/coded-edge-alternatives.h"
#include "ns3/coded-edge-parallel-for.h"
#include "ns3/coded-edge-plan-solver.h"
#include "ns3/coded-edge-rates-json.h"
#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-report-text.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <format>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// By which rates are multiplied. The point itself is in the middle.
constexpr std::array<double, 9> MAP_FACTORS{0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100};

Scenario
SpeedUp(Scenario scenario, double links, double users)
{
    scenario.downloadGamma = scenario.GetDownloadGamma() / links;
    scenario.gamma /= links;
    scenario.delta /= users;
    if (scenario.userDevice) // delta has its arithmetic
    {
        Device device = *scenario.userDevice;
        for (const auto member :
             {&Device::memoryBandwidth, &Device::cacheBandwidth, &Device::cipherRate})
        {
            device.*member =
                (device.*member).transform([users](double rate) { return rate * users; });
        }
        device.stepOverhead = device.stepOverhead.value_or(0) / users;
        scenario.userDevice = std::make_shared<Device>(std::move(device));
    }
    return scenario;
}

constexpr std::array MAP_WINNERS{"private", "plain", "local"};

/// A cell of a decoder's map, without its coordinates.
Json
CompareTokenRates(const PlanSearch::Choice& choice, const Alternatives& others, double tau)
{
    const auto getRate = [&](double firstPassTime, double time) {
        return GenerationTimes{.firstToken = firstPassTime * tau,
                               .total = time * tau,
                               .tokenCount = others.passCount}
            .GetTokenRate();
    };
    const double rate = getRate(choice.firstPassTime, choice.time);
    const double localRate = others.fitsInMemory ? getRate(others.localFirstPass, others.local) : 0;
    return {{"winner", rate > localRate ? "private" : "local"},
            {"tokensPerSecond", rate},
            {"roundsPerToken", CountOffloaded(choice.plan)},
            {"localTokensPerSecond", localRate}};
}

} // namespace

void
RequireMappable(const Scenario& scenario)
{
    Require(scenario.gamma > 0 && scenario.delta > 0,
            "--map varies the rates of the links and the user, so gamma and delta must be above 0");
    try
    {
        SpeedUp(scenario, MAP_FACTORS.front(), MAP_FACTORS.front()).Check();
    }
    catch (const Error& error)
    {
        throw Error(
            std::format("--map goes to links and users that are 100 times as slow, where {}",
                        error.what()));
    }
}

Json
ComputeMap(const SearchSetup& setup, SearchSettings point, const SolvedPoint& solved)
{
    const Json& stated = solved.report.at("scenario");
    const Scenario reported = ToScenario(stated); // a plan may have changed the field
    for (const auto member : {&Scenario::tau,
                              &Scenario::gamma,
                              &Scenario::delta,
                              &Scenario::fieldCost,
                              &Scenario::rtt,
                              &Scenario::messageOverhead})
    {
        point.scenario.*member = reported.*member;
    }
    point.scenario.downloadGamma = reported.GetDownloadGamma();
    point.scenario.symbolBits = stated.at("symbolBits");
    point.effort /= 8;
    point.samples = std::min<uint64_t>(point.samples, 4096);
    const ProgressCallback progress = std::exchange(point.progress, [](double) {});
    PlanSearch search = MakePlanSearch(setup, point).WithOnly(solved.layerDesigns);
    for (const Design& design : GetWinningPlan(solved.report).ListDesigns())
    {
        search.Add(design);
    }
    const bool isDecoder = setup.settings.IsSpecified("generate");
    const auto makeScenario = [&](double links, double rowFactor) {
        Scenario scenario = SpeedUp(point.scenario, links, isDecoder ? 1 : rowFactor);
        scenario.rtt *= isDecoder ? rowFactor : 1;
        return scenario;
    };
    std::vector<Scenario> searched;
    for (const double links : {0.03, 1.0, 30.0})
    {
        for (const double rowFactor : {0.03, 1.0, 30.0})
        {
            searched.push_back(makeScenario(links, rowFactor));
        }
    }
    search.Prepare(searched, SliceProgress(progress, 0, 0.7));

    constexpr size_t SIDE = MAP_FACTORS.size();
    std::vector<std::vector<Json>> cells(SIDE, std::vector<Json>(SIDE));
    ParallelFor(SIDE * SIDE, point.threads, [&](size_t cell) {
        const double links = MAP_FACTORS[cell % SIDE];
        const double rowFactor = MAP_FACTORS[cell / SIDE];
        const Scenario scenario = makeScenario(links, rowFactor);
        const auto others =
            Alternatives::Of(scenario,
                             Alternatives::LayerSize::Of(setup.GetLayers(), scenario),
                             scenario.GetMeanSetupTime());
        const auto [best, allOffloaded] = search.Estimate(scenario);
        const PlanSearch::Choice& choice = CountOffloaded(best.plan) > 0 ? best : allOffloaded;
        Json& result = cells[cell / SIDE][cell % SIDE];
        result["uplink"] = stated.at("uplink").get<double>() * links;
        if (isDecoder)
        {
            result["rtt"] = scenario.rtt * scenario.tau;
            result.update(CompareTokenRates(choice, others, scenario.tau));
            return;
        }
        const double time = choice.time;
        const size_t region = time < others.local ? 0 : others.plainWhole < others.local ? 1 : 2;
        result.update({{"userRate", stated.at("userRate").get<double>() * rowFactor},
                       {"winner", MAP_WINNERS[region]},
                       {"local", others.local},
                       {"plain", others.plainWhole},
                       {"private", time}});
    });
    return cells;
}

} // namespace ns3::codededge
