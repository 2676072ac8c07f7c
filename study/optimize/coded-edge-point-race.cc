// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-point-race.h"

#include "ns3/coded-edge-alternatives.h"
#include "ns3/coded-edge-design-check.h"
#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-report-text.h"
#include "ns3/coded-edge-run-report.h"
#include "ns3/coded-edge-runner.h"
#include "ns3/coded-edge-short-list.h"
#include "ns3/coded-edge-text.h"
#include "ns3/coded-edge-timing.h"
#include "ns3/double.h"
#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// With the point's objective, and its threads as processes.
RaceSettings
MakeRaceSettings(const SearchSetup& setup, const SearchSettings& point)
{
    RaceSettings settings;
    settings.objective = point.objective;
    settings.runs = setup.settings.GetCount("runs").value_or(settings.runs);
    // Every round multiplies by W, so a large one gets fewer.
    const Scenario& scenario = point.scenario;
    double multiplyAdds = 0;
    for (const auto& layer : Alternatives::LayerSize::Of(setup.GetLayers(), scenario))
    {
        multiplyAdds += layer.SumOverPasses([](const auto& use) { return use.multiplyAdds; });
    }
    const double affordable =
        setup.GetNetwork().usesSockets ? 0 : 2e8 / multiplyAdds / scenario.users;
    const uint32_t minRounds = point.objective == Objective::P99 ? 25 : settings.rounds;
    settings.rounds = setup.settings.GetCount("rounds").value_or(
        static_cast<uint32_t>(std::clamp<double>(affordable, minRounds, 250)));
    settings.executor =
        [threads = point.threads](uint32_t jobCount, const auto& job, const auto& consume) {
            SimulateInProcesses<RaceTrial>(jobCount, threads, job, consume);
        };
    return settings;
}

/// Where servers have positions, a design takes those whose farthest user is nearest.
Design
AssignToNearestServers(const Design& design,
                       const Positions& nodePositions,
                       const SearchSettings& point)
{
    const RealMatrix positions = ProjectPositions(nodePositions);
    const uint32_t users = point.scenario.users;
    std::vector<double> nearness;
    for (uint32_t row = users; positions.GetRows() > 0 && row < users + point.space.maxNodes; ++row)
    {
        double farthest = 0;
        for (uint32_t user = 0; user < users; ++user)
        {
            double distance = 0;
            for (size_t axis = 0; axis < positions.GetCols(); ++axis)
            {
                distance = std::hypot(distance, positions[row][axis] - positions[user][axis]);
            }
            farthest = std::max(farthest, distance);
        }
        nearness.push_back(1 / (1 + farthest));
    }
    return StragglerModel({}, nearness).AssignToNodes(design, point.scenario);
}

/// From a few runs of the design; NO_ESTIMATE if it completes no round.
double
MeasureGamma(const SearchSetup& setup, const SearchSettings& point, const Design& design)
{
    constexpr uint32_t RUNS = 4;
    const auto job = [&](uint32_t index) {
        RngSeedManager::SetRun((point.seed >> 16) + index);
        CodedEdgeHelper system(design, point.scenario);
        const Network network = setup.Install(system, design.nodes.size());
        std::vector<ObservedRound> seen;
        system.GetCoordinator()->TraceConnectWithoutContext(
            "RoundEnded",
            Callback<void, const RoundRecord&>([&seen](const RoundRecord& record) {
                if (record.correct)
                {
                    seen.push_back({record.setupTimes, record.latency});
                }
            }));
        RunTrial(system, MakeRaceSettings(setup, point).rounds);
        return seen.empty() ? NO_ESTIMATE
                            : FitGamma(design, point, seen, !setup.GetNetwork().HasOwnRates());
    };
    double sum = 0;
    uint32_t count = 0;
    SimulateInProcesses<double>(RUNS, point.threads, job, [&](uint32_t, double gamma) {
        if (!std::isnan(gamma))
        {
            sum += gamma;
            ++count;
        }
    });
    return count > 0 ? sum / count : NO_ESTIMATE;
}

Json
DescribeCandidateResult(const RaceCandidateResult& result)
{
    Json part{{"runs", result.runs},
              {"samples", result.summary.rounds},
              {"completed", result.summary.completed}};
    AddLatency(part, result.summary);
    return part;
}

Json
DescribeDifference(const RaceCandidateResult& result)
{
    if (result.candidate == 0)
    {
        return nullptr;
    }
    return {{"value", result.difference}, {"ci95", ToJson(result.interval)}};
}

/// What a race says of a candidate beside its figures.
Json
DescribeCandidate(const std::string& origin, const ModelPlan& plan, Json design)
{
    uint32_t nodes = 0;
    uint32_t uploads = 0;
    uint32_t tasks = 0;
    for (const Design& layerDesign : plan.ListDesigns())
    {
        const Demand demand(layerDesign);
        nodes = std::max(nodes, demand.nodes);
        uploads += demand.uploads;
        tasks += demand.tasks;
    }
    return {{"origin", origin},
            {"nodes", nodes},
            {"uploads", uploads},
            {"tasks", tasks},
            {"design", std::move(design)}};
}

/// @param firstKey names candidate 0, against which all are measured
void
AddRace(const SearchSetup& setup,
        const RaceResult& race,
        const std::vector<Json>& candidates,
        const char* firstKey,
        Json& report)
{
    report["completed"] = race.winner.summary.completed;
    if (setup.GetNetwork().usesSockets)
    {
        report["exposure"] = DescribeExposure(race.exposure);
    }
    Json& part = report["race"] = {{"freshRun", race.freshRun},
                                   {firstKey, DescribeCandidateResult(race.first)},
                                   {"difference", DescribeDifference(race.winner)}};
    for (const RaceCandidateResult& result : race.ranking)
    {
        Json entry = candidates[result.candidate];
        entry.update(DescribeCandidateResult(result));
        entry["difference"] = DescribeDifference(result);
        part["candidates"].push_back(std::move(entry));
    }
}

/// The scenario at link rates that the network may amount to, each with its name.
std::vector<std::pair<std::string, Scenario>>
ListLinkLadder(const SearchSetup& setup, const Scenario& scenario)
{
    std::vector<std::pair<std::string, Scenario>> ladder;
    for (int step = 0; step < 5; ++step)
    {
        const double rate = 1e6 * std::pow(4, 4 - step);
        const double gamma =
            std::min(1e9, scenario.users * scenario.symbolBits / (rate * scenario.tau));
        ladder.push_back(
            setup.GetNetwork().HasOwnRates()
                ? std::pair(FormatWithPrefix(rate) + "bps", WithGamma(scenario, gamma, false))
                : std::pair(std::format("download x {}", 2 << step),
                            WithGamma(scenario,
                                      std::min(1e9, scenario.GetDownloadGamma() * (2 << step)),
                                      true)));
    }
    return ladder;
}

} // namespace

void
DescribeNetwork(const SearchSetup& setup, const SearchSettings& point, Json& search)
{
    const RaceSettings settings = MakeRaceSettings(setup, point);
    search.update({{"network", setup.GetNetwork().name},
                   {"runs", settings.runs},
                   {"rounds", settings.rounds}});
    if (setup.GetNetwork().usesSockets)
    {
        search.update({{"transport", setup.settings.GetText("transport")},
                       {"encrypt", setup.settings.GetNumber("encrypt") != 0}});
    }
    if (const std::optional<double> snr = setup.settings.GetNumber("snr"))
    {
        search["snr"] = *snr;
    }
    if (setup.settings.IsSpecified("positions"))
    {
        search["positions"] = setup.settings.GetPath("positions");
    }
}

Winner
RaceOnNetwork(const SearchSetup& setup,
              const SearchSettings& point,
              const Design& idealWinner,
              const std::function<std::optional<Winner>(const SearchSettings&)>& search,
              Json& report)
{
    const double gamma =
        MeasureGamma(setup, point, AssignToNearestServers(idealWinner, setup.positions, point));
    const double listed = setup.GetNetwork().usesSockets ? 0.1 : 0.5;
    SearchSettings fitted = point;
    if (!std::isnan(gamma))
    {
        fitted.scenario = WithGamma(point.scenario, gamma, !setup.GetNetwork().HasOwnRates());
    }
    fitted.progress = SliceProgress(point.progress, 0, listed);
    std::vector<Json> candidates;
    std::vector<Design> designs;
    for (const auto& [design, origin] :
         MakeShortList(idealWinner, fitted, search, setup.family != "paper"))
    {
        if (FindFaultInField(design, point.scenario, setup.field).empty())
        {
            designs.push_back(AssignToNearestServers(design, setup.positions, point));
            candidates.push_back(
                DescribeCandidate(origin, {{{"", designs.back()}}}, ToJson(designs.back())));
        }
    }

    RaceSettings settings = MakeRaceSettings(setup, point);
    settings.progress = SliceProgress(point.progress, listed, 1);
    Network built;
    const auto install = [&](const Design& design, CodedEdgeHelper& system) {
        built = setup.Install(system, design.nodes.size());
    };
    const RaceResult race = RaceDesigns(designs, point.scenario, install, settings);

    AddRace(setup, race, candidates, "idealWinner", report);
    report["race"]["fittedGamma"] = gamma;
    return {designs[race.winner.candidate], race.winner.summary};
}

MeasuredPlan
RacePlans(const SearchSetup& setup,
          const SearchSettings& point,
          const ModelPlan& idealPlan,
          PlanSearch& search,
          Json& report)
{
    std::vector<ModelPlan> plans;
    std::vector<Json> candidates;
    const auto add = [&](const std::string& origin, ModelPlan plan) {
        for (auto& [name, design] : plan.layers)
        {
            design = design ? std::optional(AssignToNearestServers(*design, setup.positions, point))
                            : std::nullopt;
        }
        const Json file = ToJson(plan);
        if (!plan.layers.empty() && std::ranges::none_of(candidates, [&](const Json& known) {
                return known["design"] == file;
            }))
        {
            candidates.push_back(DescribeCandidate(origin, plan, file));
            plans.push_back(std::move(plan));
        }
    };
    ModelPlan local = idealPlan;
    for (ModelPlan::LayerAssignment& layer : local.layers)
    {
        layer.design.reset();
    }
    if (search.FitsLocally())
    {
        add("local computing", local);
    }
    add("ideal network", idealPlan);
    const auto ladder = ListLinkLadder(setup, point.scenario);
    search.Prepare({ladder[0].second, ladder[2].second, ladder[4].second},
                   SliceProgress(point.progress, 0, 0.1));
    for (const auto& [origin, scenario] : ladder)
    {
        add(origin, search.Estimate(scenario).best.plan);
    }
    if (setup.family != "paper")
    {
        const PlanSearch coarse = search.WithOnly(ListCoarseDesigns(point));
        for (const auto& [origin, scenario] : ladder)
        {
            add("fewest blocks, " + origin, coarse.Estimate(scenario).best.plan);
        }
    }
    RaceSettings settings = MakeRaceSettings(setup, point);
    settings.progress = SliceProgress(point.progress, 0.1, 1);
    const auto simulate = [&](size_t candidate) {
        CodedEdgeHelper system(plans[candidate], point.scenario);
        system.SetLayeredModel(*setup.payload.layered);
        const Network built = setup.Install(system, plans[candidate].CountNodes());
        return RunTrial(system, settings.rounds, setup.payload.inputs);
    };
    const RaceResult race = RaceCandidates(plans.size(), simulate, settings);
    AddRace(setup, race, candidates, search.FitsLocally() ? "local" : "idealWinner", report);
    return {.plan = plans[race.winner.candidate],
            .layers = {},
            .summary = race.winner.summary,
            .firstPassTime = race.firstPassTime};
}

} // namespace ns3::codededge
