// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-plan-solver.h"

#include "ns3/coded-edge-alternatives.h"
#include "ns3/coded-edge-device-cost.h"
#include "ns3/coded-edge-layer-traffic.h"
#include "ns3/coded-edge-point-race.h"
#include "ns3/coded-edge-point-solver.h"
#include "ns3/coded-edge-precision.h"
#include "ns3/coded-edge-rates-json.h"
#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-report-text.h"
#include "ns3/coded-edge-text.h"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

Json
DescribePlannedGeneration(const std::vector<Layer>& layers,
                          const MeasuredPlan& measured,
                          const Scenario& scenario,
                          const Field& field)
{
    const uint32_t repeatCount = layers.front().repeatCount;
    uint64_t bytes = 0;
    for (size_t index = 0; index < layers.size(); ++index)
    {
        if (const std::optional<Design>& design = measured.plan.layers[index].design)
        {
            const LayerTraffic traffic(*design, *layers[index].repetition, scenario, field);
            bytes += traffic.bytesUp + traffic.bytesDown;
        }
    }
    Json generation = ToJson(GenerationTimes{.firstToken = measured.firstPassTime * scenario.tau,
                                             .total = measured.summary.mean * scenario.tau,
                                             .tokenCount = repeatCount + 1});
    generation["roundsPerToken"] = CountOffloaded(measured.plan);
    generation["bytesPerToken"] = repeatCount > 0 ? Json(bytes) : Json();
    return generation;
}

void
AddPlan(const SearchSetup& setup,
        const MeasuredPlan& measured,
        const Scenario& scenario,
        const Field& field,
        Json& report)
{
    report["design"] = ToJson(measured.plan);
    report["samples"] = measured.summary.rounds;
    AddLatency(report, measured.summary);
    report["privacy"]["achieved"] = FindPrivacyLevel(measured.plan, scenario, field);
    uint64_t kept = 0;
    double local = 0;
    for (const Layer& layer : setup.GetLayers())
    {
        const size_t index = report["layers"].size();
        const std::optional<Design>& design = measured.plan.layers[index].design;
        const auto size = Alternatives::LayerSize::Of(layer, scenario);
        const double here = size.GetTotalLocalTime(scenario);
        const double edge = measured.layers.empty() ? NO_ESTIMATE : measured.layers[index].edge;
        const LayerTraffic traffic =
            design ? LayerTraffic(*design, layer, scenario, field) : LayerTraffic();
        report["layers"].push_back({{"name", layer.name},
                                    {"rows", layer.CountOutputs()},
                                    {"cols", layer.CountInputs()},
                                    {"where", design ? "edge" : "user"},
                                    {"latency", design ? edge : here},
                                    {"local", here},
                                    {"edge", edge},
                                    {"bytesUp", traffic.bytesUp},
                                    {"bytesDown", traffic.bytesDown}});
        kept += size.CountUserBytes(design.has_value());
        local += here;
    }
    report["gain"] = CountOffloaded(measured.plan) == 0 ? 1.0 : local / measured.summary.mean;
    if (setup.GetLayers().front().repetition)
    {
        report["generation"] =
            DescribePlannedGeneration(setup.GetLayers(), measured, scenario, field);
    }
    report["userBytes"] = kept;
    report["exact"] = measured.isExact;
}

} // namespace

PlanSearch
MakePlanSearch(const SearchSetup& setup, const SearchSettings& point)
{
    return {setup.GetLayers(),
            point,
            [family = setup.family](const SearchSettings& layer) {
                return SearchFamily(layer, family);
            },
            point.scenario.userMemory.value_or(HUGE_VAL)};
}

bool
SolvePlan(const SearchSetup& setup,
          SearchSettings& point,
          Field& field,
          Json& report,
          std::vector<Design>& layerDesigns)
{
    report["scenario"]["model"] = setup.settings.GetPath("model");
    report["scenario"]["userMemory"] = nullptr; // AddRealUnits sets a specified one
    SearchSettings first = setup.ApplyObjective(point);
    first.progress = SliceProgress(point.progress, 0, setup.HasRace() ? 0.1 : 1);
    PlanSearch search = MakePlanSearch(setup, first);
    std::optional<MeasuredPlan> measured = search.Run();
    if (!measured)
    {
        return false;
    }
    layerDesigns = search.GetDesigns();
    const LayeredModel& model = *setup.payload.layered;
    Json race = Json::object();
    if (setup.HasRace())
    {
        point.progress = SliceProgress(point.progress, 0.1, 1);
        measured = RacePlans(setup, point, measured->plan, search, race);
    }
    else if (setup.scenario.precision > 0)
    {
        const FieldTrial trial = ChooseFieldForPlan(model,
                                                    setup.payload.inputs,
                                                    setup.scenario.precision,
                                                    measured->plan,
                                                    point.scenario);
        field = trial.field;
        point.scenario = setup.rates.Normalize(point.scenario, field);
        report["scenario"].update(ToJson(point.scenario));
        report["roundingError"] = trial.error;
        measured = search.MeasureIn(setup.ApplyObjective(point).scenario);
    }
    if (setup.minimizesEnergy)
    {
        const bool isExact = measured->isExact;
        measured = search.Evaluate(measured->plan, point.scenario, point.samples);
        measured->isExact = isExact;
    }
    measured->plan.Check(model, point.scenario, field);
    if (setup.scenario.precision > 0 && CountOffloaded(measured->plan) == 0)
    {
        report["roundingError"] = 0;
    }
    AddPlan(setup, *measured, point.scenario, field, report);
    report.update(race);
    return true;
}

ModelPlan
GetWinningPlan(const Json& report)
{
    const Json& winner = report.at("design");
    if (winner.contains("layers"))
    {
        return ToPlan(winner, "the plan");
    }
    ModelPlan plan;
    plan.layers.emplace_back("", ToDesign(winner, "the winner"));
    return plan;
}

std::string
ExplainNoPlan(const SearchSetup& setup, const SearchSettings& point)
{
    double tables = 0;
    for (const Layer& layer : setup.GetLayers())
    {
        tables += static_cast<double>(
            Alternatives::LayerSize::Of(layer, point.scenario).CountUserBytes(true));
    }
    const double memory = GetWeightBudget(point.scenario, 0);
    const char* limit =
        memory == point.scenario.userMemory ? "--userMemory" : "the user device's 'memory'";
    if (tables > memory)
    {
        return std::format("{} with the user, and their {}B exceed {}; raise it",
                           setup.settings.IsSpecified("generate") ? "cached keys and values stay"
                                                                  : "embeddings stay",
                           FormatWithPrefix(tables),
                           limit);
    }
    return std::format("the layers that do not fit into {0} of {1}B have no design for {2} "
                       "on {3} within --storage; raise {0}, --maxNodes or --storage",
                       limit,
                       FormatWithPrefix(memory),
                       FormatCount(point.scenario.privacy, "colluder"),
                       FormatCount(point.space.maxNodes, "node"));
}

} // namespace ns3::codededge
