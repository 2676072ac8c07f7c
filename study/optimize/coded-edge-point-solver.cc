// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-point-solver.h"

#include "ns3/coded-edge-baseline.h"
#include "ns3/coded-edge-break-even.h"
#include "ns3/coded-edge-design-check.h"
#include "ns3/coded-edge-memory-check.h"
#include "ns3/coded-edge-plan-solver.h"
#include "ns3/coded-edge-point-race.h"
#include "ns3/coded-edge-privacy.h"
#include "ns3/coded-edge-rates-json.h"
#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-resilience.h"
#include "ns3/coded-edge-sampling.h"
#include "ns3/coded-edge-scenario-file.h"
#include "ns3/coded-edge-search-setup.h"
#include "ns3/coded-edge-text.h"
#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

Json
DescribeWinner(const Winner& winner)
{
    Json part{{"design", ToJson(winner.design)}, {"samples", winner.summary.rounds}};
    AddLatency(part, winner.summary);
    return part;
}

Json
DescribeWinner(const Baseline& baseline)
{
    Json part{{"design",
               {{"scheme", "nonprivate"},
                {"nodes", baseline.nodes},
                {"awaited", baseline.awaited},
                {"expansion", baseline.expansion},
                {"replicas", baseline.replicas},
                {"codedBlocks", baseline.codedBlocks},
                {"dataBlocks", baseline.dataBlocks}}},
              {"samples", 0}};
    AddLatency(part, baseline.summary);
    return part;
}

template <typename Found>
Json
DescribeWinner(const std::optional<Found>& found)
{
    return found ? DescribeWinner(*found) : Json();
}

/// The winner of each family up to the one asked for; each includes those before it.
struct Winners
{
    std::optional<Winner> paper;
    std::optional<Winner> free;
    std::optional<Winner> best;
};

Winners
SearchFamilies(SearchSettings point, const std::string& family)
{
    const ProgressCallback progress = point.progress;
    const double freeEnd = family == "linear" ? 0.5 : 1;
    const double paperEnd = family == "paper" ? 1 : 0.2 * freeEnd;
    Winners winners;
    point.progress = SliceProgress(progress, 0, paperEnd);
    winners.best = winners.paper = SearchPaperFamily(point);
    if (family != "paper")
    {
        point.progress = SliceProgress(progress, paperEnd, freeEnd);
        winners.best = winners.free = SearchFreely(point, winners.paper);
    }
    if (family == "linear")
    {
        point.progress = SliceProgress(progress, freeEnd, 1);
        winners.best = SearchLinearly(point, winners.free);
    }
    return winners;
}

/// The paper gives a node every share that its layout can use, but one share is often faster.
std::optional<Winner>
FindPaperBest(SearchSettings point, const std::optional<Winner>& paper)
{
    if (std::exchange(point.space.sharesPerNode, 1) == 1)
    {
        return paper;
    }
    return SelectBetter(SearchPaperFamily(point), paper, point.objective);
}

void
AddInfeasibility(Json& report, const SearchSettings& point, const std::string& reason)
{
    report["design"] = nullptr;
    report["infeasible"] = reason;
    LatencySummary nothing;
    nothing.deadline = point.scenario.deadline;
    AddLatency(report, nothing);
    report["privacy"]["achieved"] = nullptr;
}

/// The same search as --privacy=0 makes, so that the two agree.
const std::optional<Winner>&
FindWithoutPrivacy(const SearchSetup& setup, SearchSettings point, NonPrivateWinners& cache)
{
    Json settings = ToJson(setup.settings);
    settings.erase("privacy");
    const auto [entry, isNew] = cache.try_emplace(FormatJson(settings));
    if (isNew)
    {
        point.scenario.privacy = 0;
        entry->second = SearchFamilies(point, setup.family).best;
    }
    return entry->second;
}

void
SolvePrivate(const SearchSetup& setup, NonPrivateWinners& cache, Json& report)
{
    SearchSettings point = setup.search;
    // The comparisons are of the ideal network.
    const bool races = setup.HasRace();
    const bool compares = setup.family != "paper" && !races && !setup.minimizesEnergy;
    const ProgressCallback progress = point.progress;
    point.progress = SliceProgress(progress, 0, races ? 0.1 : compares ? 0.8 : 1);
    auto [paper, free, winner] = SearchFamilies(setup.ApplyObjective(point), setup.family);
    if (!winner)
    {
        return AddInfeasibility(report,
                                point,
                                ExplainInfeasibility(point, setup.family == "paper"));
    }
    if (setup.minimizesEnergy)
    {
        winner->summary = Measure(winner->design,
                                  point.scenario,
                                  point.freshSamples,
                                  point.seed,
                                  point.threads,
                                  point.stragglers);
    }
    Json race = Json::object();
    if (races)
    {
        const auto search = [&](const SearchSettings& variant) {
            return SearchFamily(variant, setup.family);
        };
        point.progress = SliceProgress(progress, 0.1, 1);
        winner = RaceOnNetwork(setup, point, winner->design, search, race);
    }
    const std::string fault = FindFaultInField(winner->design, point.scenario, setup.field);
    Require(fault.empty(),
            "the best design needs a larger --field, or a finer --precision: {}",
            fault);
    report.update(DescribeWinner(*winner));
    report["privacy"]["achieved"] = FindPrivacyLevel(winner->design, setup.field);
    const Resilience resilience = FindResilience(winner->design);
    report["survives"] = {{"deadNodes", resilience.deadNodes}, {"exact", resilience.exact}};
    report["floor"] = GetFloor(point.scenario, point.stragglers, point.space.maxNodes);
    report.update(race);
    if (!compares)
    {
        return;
    }
    point.progress = SliceProgress(progress, 0.8, 0.85);
    const std::optional<Winner> paperBest = FindPaperBest(point, paper);
    point.progress = SliceProgress(progress, 0.85, 1);
    report["comparisons"] = {
        {"paper", DescribeWinner(paper)},
        {"paperBest", DescribeWinner(paperBest)},
        {"noPrivacy",
         DescribeWinner(point.scenario.privacy == 0 ? winner
                                                    : FindWithoutPrivacy(setup, point, cache))}};
    // The baseline is calculated, and only for the paper's nodes.
    report["comparisons"]["baseline"] =
        point.stragglers.IsExponential() && !point.stragglers.IsUnequal()
            ? DescribeWinner(SearchBaseline(point.scenario, point.space.maxNodes, point.objective))
            : Json();
    if (setup.family == "linear")
    {
        report["comparisons"]["free"] = DescribeWinner(free);
    }
}

/// The keys of the report that state what was searched.
Json
DescribeSearch(const SearchSetup& setup)
{
    const SearchSettings& point = setup.search;
    Json report = {{"version", FORMAT_VERSION}, {"scenario", ToJson(point.scenario)}};
    report["scenario"]["seed"] = RngSeedManager::GetSeed();
    report["scenario"]["run"] = RngSeedManager::GetRun();
    report["scenario"]["maxNodes"] = point.space.maxNodes;
    if (setup.settings.IsSpecified("setupTrace"))
    {
        report["scenario"]["setupTrace"] = setup.settings.GetPath("setupTrace");
    }
    if (!setup.speeds.empty())
    {
        report["scenario"]["speeds"] = setup.speeds;
    }
    const bool isCapped = point.space.sharesPerNode != PaperParameters::ALL_SHARES;
    report["search"] = {
        {"family", setup.family},
        {"scheme", setup.settings.IsSpecified("scheme") ? setup.settings.GetText("scheme") : "all"},
        {"sharesPerNode", isCapped ? Json(point.space.sharesPerNode) : Json("all")},
        {"objective", setup.settings.GetText("objective")},
        {"samples", point.samples},
        {"effort", point.effort}};
    if (point.space.isThirdReading)
    {
        report["search"]["reading"] = "third";
    }
    if (setup.HasRace())
    {
        DescribeNetwork(setup, point, report["search"]);
    }
    report["privacy"] = {{"requested", point.scenario.privacy}, {"achieved", 0}};
    return report;
}

/// Sets "energy.user" and "breakEven" of a report that has its winner and its alternatives.
void
AddWinnerFigures(const SearchSetup& setup, const SearchSettings& point, Json& report)
{
    report["breakEven"] = {{"linkRate", nullptr}, {"rtt", nullptr}};
    if (!report.at("design").contains("version")) // none is feasible, or the baseline wins
    {
        return;
    }
    const ModelPlan plan = GetWinningPlan(report);
    CheckMemory(plan,
                Alternatives::LayerSize::Of(setup.GetLayers(), point.scenario),
                point.scenario);
    if (setup.HasRace()) // the evaluator has only the ideal network
    {
        return;
    }
    const PlanSearch search = MakePlanSearch(setup, point);
    if (report["energy"].is_object())
    {
        Scenario forEnergy = point.scenario;
        forEnergy.minimizesEnergy = true;
        report["energy"]["user"] =
            search.Evaluate(plan, forEnergy, point.samples).summary.mean * forEnergy.tau;
    }
    if (CountOffloaded(plan) == 0 || !FitsLocalMemory(report))
    {
        return;
    }
    const auto getMean = [&](const Scenario& scenario) {
        constexpr uint64_t SAMPLES = 1024;
        return search.Evaluate(plan, scenario, std::min(SAMPLES, point.samples)).summary.mean;
    };
    // The reported mean has many more samples, so it corrects the sampling error of these few.
    const double target = GetNumber(report, "/alternatives/local/mean") + getMean(point.scenario) -
                          GetNumber(report, "/latency/mean");
    const auto [linkRate, rtt] = FindBreakEven(
        point.scenario,
        [&](const Scenario& scenario) { return getMean(scenario) - target; },
        !setup.settings.IsSpecified("downlink") && !setup.settings.IsSpecified("downloadGamma"));
    report["breakEven"] = {{"linkRate", linkRate.value_or(NO_ESTIMATE)},
                           {"rtt", rtt.value_or(NO_ESTIMATE)}};
}

} // namespace

std::optional<Winner>
SearchFamily(const SearchSettings& point, const std::string& family)
{
    return SearchFamilies(point, family == "linear" && !point.space.Allows(3) ? "free" : family)
        .best;
}

SolvedPoint
SolveSearch(const SearchSetup& setup, NonPrivateWinners& cache)
{
    SearchSettings point = setup.search;
    Json report = DescribeSearch(setup);
    Field field = setup.field;
    if (setup.scenario.precision > 0)
    {
        report["roundingError"] = setup.roundingError;
        report["measuredOn"] = setup.DescribeMeasuredData();
    }
    std::vector<Design> layerDesigns;
    if (setup.payload.layered)
    {
        if (!SolvePlan(setup, point, field, report, layerDesigns))
        {
            AddInfeasibility(report, point, ExplainNoPlan(setup, point));
        }
    }
    else if (!setup.isBaseline)
    {
        SolvePrivate(setup, cache, report);
    }
    else if (const auto baseline =
                 SearchBaseline(point.scenario, point.space.maxNodes, point.objective))
    {
        report.update(DescribeWinner(*baseline));
    }
    else
    {
        AddInfeasibility(report, point, ExplainInfeasibility(point, false));
    }
    if (report.contains("infeasible") && point.scenario.storage < setup.scenario.storage)
    {
        report["infeasible"] =
            GetText(report, "/infeasible") + "; the 'memory' of --nodeDevice limits the storage";
    }
    Rates rates = Rates::Of(point.scenario, field);
    rates.setup = point.stragglers.IsExponential() ? rates.setup : std::nullopt;
    if (setup.GetNetwork().HasOwnRates())
    {
        rates.uplink = rates.downlink = std::nullopt;
    }
    const Alternatives alternatives = Alternatives::Of(
        point.scenario,
        Alternatives::LayerSize::Of(setup.GetLayers(), point.scenario),
        setup.HasRace() ? NO_ESTIMATE : point.stragglers.GetCommonSetupTime(point.scenario));
    AddRealUnits(report, point.scenario, rates, field, alternatives);
    AddWinnerFigures(setup, point, report);
    return {.report = std::move(report), .layerDesigns = std::move(layerDesigns)};
}

} // namespace ns3::codededge
