// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-plan-search.h"

#include "ns3/coded-edge-alternatives.h"
#include "ns3/coded-edge-decoding-cost.h"
#include "ns3/coded-edge-device-cost.h"
#include "ns3/coded-edge-offloaded-layer.h"
#include "ns3/coded-edge-parallel-for.h"
#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-statistics.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <set>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

constexpr size_t MAX_SELECTIONS = 20'000;
constexpr size_t LOCAL_CHOICE = 0;
constexpr uint64_t MIN_REQUEST_SAMPLES = 32;

/// The random stream for selecting designs. Layer i is measured on CHOICE_STREAM + 1 + i.
constexpr uint64_t CHOICE_STREAM = 100;

double
GetMaxStoredPart(const Design& design)
{
    double max = 0;
    for (size_t node = 0; node < design.nodes.size(); ++node)
    {
        max = std::max(max, GetStoredPart(design, node));
    }
    return max;
}

/// The fractions of a layer that a server may store, in descending order: `storage`, and 1/k down
/// to the first value below `storage`.
std::vector<double>
ListStoredParts(double storage, uint32_t nodes)
{
    std::vector<double> parts{1};
    for (uint32_t k = 2; storage < 1 && k <= nodes && parts.back() > storage - 1e-9; ++k)
    {
        if (parts.back() > storage + 1e-9 && 1.0 / k < storage - 1e-9)
        {
            parts.push_back(storage);
        }
        parts.push_back(1.0 / k);
    }
    return parts;
}

/// The layer, and its repetition if a request has one, each with the rounds that it takes.
std::vector<std::pair<const Layer*, uint32_t>>
ListUses(const Layer& layer)
{
    std::vector<std::pair<const Layer*, uint32_t>> uses{{&layer, 1}};
    if (layer.repeatCount > 0)
    {
        uses.emplace_back(layer.repetition.get(), layer.repeatCount);
    }
    return uses;
}

/// The first layer with the most multiply-adds; a lookup has none.
const Layer&
FindHeaviestLayer(const std::vector<Layer>& layers)
{
    return *std::ranges::max_element(layers, {}, [](const Layer& layer) {
        return layer.isLookup ? 0 : layer.CountMultiplyAdds();
    });
}

double
GetUserWorkTime(const Layer& use, const Scenario& scenario)
{
    return GetComputingCost(
        scenario,
        GetStepTime(scenario, Alternatives::LayerSize::Of(use, scenario).userWork));
}

/// Tied weights count for the first layer, so either that is local, or the last is offloaded too.
std::optional<Selection>
SolveTiedKnapsack(std::vector<std::vector<LayerCost>> costs,
                  double memory,
                  double storage,
                  size_t maxSelections)
{
    auto withLocalFirst = costs;
    withLocalFirst.front().resize(LOCAL_CHOICE + 1);
    costs.back()[LOCAL_CHOICE].isAllowed = false;
    const auto first = SolveKnapsack(withLocalFirst, memory, storage, maxSelections);
    const auto second = SolveKnapsack(costs, memory, storage, maxSelections);
    return !second || (first && first->time <= second->time) ? first : second;
}

double
GetFastestOffload(const std::vector<LayerCost>& options)
{
    double fastest = INFINITE_TIME;
    for (size_t choice = LOCAL_CHOICE + 1; choice < options.size(); ++choice)
    {
        if (options[choice].isAllowed)
        {
            fastest = std::min(fastest, options[choice].time);
        }
    }
    return fastest;
}

} // namespace

PlanSearch::PlanSearch(const std::vector<Layer>& layers,
                       SearchSettings settings,
                       Method method,
                       double userMemory)
    : m_layers(layers),
      m_settings(std::move(settings)),
      m_method(std::move(method)),
      m_memory(userMemory)
{
    for (size_t layer = 0; layer < layers.size(); ++layer)
    {
        const auto size = Alternatives::LayerSize::Of(layers[layer], m_settings.scenario);
        m_weights += static_cast<double>(size.weights);
        m_maxUserBytes += static_cast<double>(size.CountUserBytes(false));
        for (const auto& [use, useCount] : ListUses(layers[layer]))
        {
            const auto shape = std::ranges::find_if(m_shapes, [&](const Shape& known) {
                return HaveSameShape(*known.use, *use);
            });
            m_shapeOf[use] = shape - m_shapes.begin();
            if (shape == m_shapes.end())
            {
                m_shapes.push_back({.use = use, .layer = layer});
            }
        }
    }
}

void
PlanSearch::Add(const Design& design)
{
    if (std::ranges::count(m_designs, design) == 0)
    {
        m_designs.push_back(design);
    }
}

bool
PlanSearch::FitsLocally() const
{
    const Scenario& scenario = m_settings.scenario;
    return m_maxUserBytes <= m_memory &&
           Alternatives::Of(scenario, Alternatives::LayerSize::Of(m_layers, scenario), 0)
               .fitsInMemory;
}

double
PlanSearch::SearchLayer(const Layer& layer,
                        const Scenario& scenario,
                        double storage,
                        const ProgressCallback& progress)
{
    SearchSettings modelSettings = m_settings;
    modelSettings.scenario = scenario;
    SearchSettings settings = OffloadedLayer(layer, modelSettings).GetSettings();
    settings.scenario.storage = storage;
    settings.progress = progress;
    // The shapes share the work of about one search, as each also gains from the others' winners.
    settings.effort /= static_cast<double>(m_shapes.size());
    settings.samples =
        std::max(settings.samples / std::min<size_t>(m_shapes.size(), 16), uint64_t{1});
    settings.freshSamples = settings.samples;
    const std::optional<Winner> winner = m_method(settings);
    if (!winner)
    {
        return 0;
    }
    Add(winner->design);
    return GetMaxStoredPart(winner->design);
}

PlanSearch::Costs
PlanSearch::FindCosts(const Scenario& scenario, uint64_t samples, uint32_t threads) const
{
    SearchSettings settings = m_settings;
    settings.scenario = scenario;
    // The smallest storage that Run searches with, so that every layer is allowed its own winners.
    settings.scenario.storage =
        std::min(scenario.storage,
                 ListStoredParts(scenario.storage, settings.space.maxNodes).back());
    settings.stragglers = settings.stragglers.ForRanking();
    std::vector<LayerCost> byShape(m_shapes.size() * m_designs.size());
    ParallelFor(byShape.size(), threads, [&](size_t task) {
        const OffloadedLayer layer(*m_shapes[task / m_designs.size()].use, settings);
        const Design& design = m_designs[task % m_designs.size()];
        std::vector<double> latencies(samples);
        byShape[task].time =
            layer.AddSamples(design, Random(settings.seed, CHOICE_STREAM).DrawUint64(), latencies);
        byShape[task].isAllowed = layer.GetSettings().stragglers.Allows(design, settings.scenario);
    });
    Costs costs;
    for (size_t layer = 0; layer < m_layers.size(); ++layer)
    {
        const auto size = Alternatives::LayerSize::Of(m_layers[layer], scenario);
        costs.push_back({{.time = GetComputingCost(scenario, size.GetTotalLocalTime(scenario)),
                          .memory = static_cast<double>(size.CountUserBytes(false)),
                          .storage = 0,
                          .stepBytes = size.CountStepBytes(scenario, std::nullopt),
                          .firstPassTime = size.GetLocalTime(scenario)}});
        for (size_t design = 0; design < m_designs.size(); ++design)
        {
            LayerCost cost{.time = 0, .memory = 0, .storage = 0};
            for (const auto& [use, useCount] : ListUses(m_layers[layer]))
            {
                const LayerCost& round = byShape[m_shapeOf.at(use) * m_designs.size() + design];
                cost.time += useCount * (round.time + GetUserWorkTime(*use, scenario));
                cost.firstPassTime = use == &m_layers[layer] ? cost.time : cost.firstPassTime;
                cost.isAllowed = cost.isAllowed && round.isAllowed;
            }
            cost.stepBytes = size.CountStepBytes(scenario, m_designs[design]);
            cost.memory = static_cast<double>(size.CountUserBytes(true));
            cost.storage =
                GetMaxStoredPart(m_designs[design]) * static_cast<double>(size.weights) / m_weights;
            costs.back().push_back(cost);
        }
    }
    return costs;
}

std::optional<Selection>
PlanSearch::Select(Costs costs, double storage, size_t maxSelections) const
{
    std::set<double, std::greater<>> stepSizes;
    for (const std::vector<LayerCost>& options : costs)
    {
        for (const LayerCost& option : options)
        {
            stepSizes.insert(option.stepBytes);
        }
    }
    std::optional<Selection> best;
    for (const double maxStepBytes : stepSizes)
    {
        for (std::vector<LayerCost>& options : costs)
        {
            for (LayerCost& option : options)
            {
                option.isAllowed = option.isAllowed && option.stepBytes <= maxStepBytes;
            }
        }
        const double budget =
            std::min(m_memory, GetWeightBudget(m_settings.scenario, maxStepBytes));
        const auto selection = m_layers.back().isTied
                                   ? SolveTiedKnapsack(costs, budget, storage, maxSelections)
                                   : SolveKnapsack(costs, budget, storage, maxSelections);
        if (selection && (!best || selection->time < best->time))
        {
            best = selection;
        }
        if (budget >= std::min(m_memory, m_maxUserBytes)) // smaller steps would free nothing of use
        {
            break;
        }
    }
    return best;
}

std::optional<MeasuredPlan>
PlanSearch::Run()
{
    const Scenario& scenario = m_settings.scenario;
    // Designs that store less of a layer are searched only if the storage limit binds.
    const std::vector<double> parts = ListStoredParts(scenario.storage, m_settings.space.maxNodes);
    const auto searches = static_cast<double>(m_shapes.size() * parts.size());
    std::vector<double> stored(m_shapes.size(), INFINITE_TIME);
    Costs costs;
    // A decoder has many layers of few shapes, which fill the knapsack's frontier with near ties.
    const size_t maxSelections = MAX_SELECTIONS / (m_layers.front().repetition ? 5 : 1);
    std::optional<Selection> selection;
    double done = 0;
    for (const double part : parts)
    {
        for (size_t shape = 0; shape < m_shapes.size(); ++shape, ++done)
        {
            const auto [use, layer] = m_shapes[shape];
            const auto weights =
                static_cast<double>(Alternatives::LayerSize::Of(m_layers[layer], scenario).weights);
            const double storage = std::min(part, scenario.storage * m_weights / weights);
            const bool staysLocal = !costs.empty() && m_memory == INFINITE_TIME && FitsLocally() &&
                                    GetFastestOffload(costs[layer]) > costs[layer][0].time;
            // The first passes of repeated layers are alike, so the heaviest stands for all.
            const bool isSearched = use != &m_layers[layer] || use->repeatCount == 0 ||
                                    use == &FindHeaviestLayer(m_layers);
            if (isSearched && stored[shape] > storage + 1e-9 && !staysLocal)
            {
                stored[shape] = SearchLayer(
                    *use,
                    scenario,
                    storage,
                    SliceProgress(m_settings.progress, done / searches, (done + 1) / searches));
            }
        }
        costs = FindCosts(scenario, (m_settings.samples + 15) / 16, m_settings.threads);
        selection = Select(costs, scenario.storage + 1e-10, maxSelections);
        const auto unlimited = Select(costs, INFINITE_TIME, maxSelections);
        if (!unlimited || (selection && selection->time <= unlimited->time))
        {
            break;
        }
    }
    if (!selection)
    {
        return std::nullopt;
    }
    m_selection = *selection;
    return MeasureUnlessLocalWins(costs);
}

MeasuredPlan
PlanSearch::MeasureIn(const Scenario& scenario)
{
    m_settings.scenario = scenario;
    return MeasureUnlessLocalWins(
        FindCosts(scenario, (m_settings.samples + 15) / 16, m_settings.threads));
}

MeasuredPlan
PlanSearch::Evaluate(const ModelPlan& plan, const Scenario& scenario, uint64_t samples) const
{
    PlanSearch search = WithOnly(plan.ListDesigns());
    search.m_settings.scenario = scenario;
    search.m_settings.samples = samples;
    Selection selection;
    for (const auto& [name, design] : plan.layers)
    {
        const std::vector<Design>& designs = search.m_designs;
        selection.choices.push_back(
            design ? std::ranges::find(designs, *design) - designs.begin() + 1 : LOCAL_CHOICE);
    }
    return search.Measure(search.FindCosts(scenario, (samples + 63) / 64, 1), selection);
}

ModelPlan
PlanSearch::MakePlan(const Selection& selection) const
{
    ModelPlan plan;
    for (const size_t choice : selection.choices)
    {
        plan.layers.push_back({.name = m_layers[plan.layers.size()].name,
                               .design = choice == LOCAL_CHOICE
                                             ? std::nullopt
                                             : std::optional(m_designs[choice - 1])});
    }
    return plan;
}

MeasuredPlan
PlanSearch::MeasureUnlessLocalWins(const Costs& costs) const
{
    MeasuredPlan best = Measure(costs, m_selection);
    if (!FitsLocally())
    {
        return best;
    }
    // A gain that was within the sampling error may disappear on fresh samples.
    const MeasuredPlan local = Measure(
        costs,
        {.choices = std::vector(m_layers.size(), LOCAL_CHOICE), .isExact = m_selection.isExact});
    return best.summary.mean < local.summary.mean ? best : local;
}

MeasuredPlan
PlanSearch::Measure(const Costs& costs, const Selection& selection) const
{
    const Scenario& scenario = m_settings.scenario;
    MeasuredPlan measured;
    measured.plan = MakePlan(selection);
    measured.isExact = selection.isExact;
    // A sample of a request takes one of each pass.
    std::vector<double> latencies(std::max(m_settings.samples / (1 + m_layers.front().repeatCount),
                                           std::min(m_settings.samples, MIN_REQUEST_SAMPLES)));
    for (size_t layer = 0; layer < m_layers.size(); ++layer)
    {
        const size_t choice = selection.choices[layer];
        const double local = costs[layer][LOCAL_CHOICE].time;
        if (std::ranges::any_of(costs[layer], [&](const LayerCost& other) {
                return !other.isAllowed && other.time < costs[layer][choice].time;
            }))
        {
            measured.isExact = false;
        }
        measured.memory += costs[layer][choice].memory;
        measured.storage += costs[layer][choice].storage;
        measured.layers.push_back({.local = local, .edge = GetFastestOffload(costs[layer])});
        double fixed = local;
        double firstPassTime = costs[layer][LOCAL_CHOICE].firstPassTime;
        if (choice != LOCAL_CHOICE)
        {
            Random seeds(m_settings.seed, CHOICE_STREAM + 1 + layer);
            double& edge = measured.layers.back().edge;
            fixed = edge = 0;
            for (const auto& [use, useCount] : ListUses(m_layers[layer]))
            {
                const double work = useCount * GetUserWorkTime(*use, scenario);
                fixed += work;
                edge +=
                    work +
                    OffloadedLayer(*use, m_settings)
                        .AddSamples(m_designs[choice - 1], seeds.DrawUint64(), latencies, useCount);
                firstPassTime = use == &m_layers[layer] ? edge : firstPassTime;
            }
        }
        measured.firstPassTime += firstPassTime;
        std::ranges::for_each(latencies, [fixed](double& sum) { sum += fixed; });
    }
    LatencyStatistics statistics(scenario.deadline);
    for (const double latency : latencies)
    {
        statistics.Add(latency);
    }
    measured.summary = statistics.Summarize();
    return measured;
}

PlanSearch
PlanSearch::WithOnly(const std::vector<Design>& designs) const
{
    PlanSearch search(m_layers, m_settings, m_method, m_memory);
    for (const Design& design : designs)
    {
        search.Add(design);
    }
    return search;
}

void
PlanSearch::Prepare(const std::vector<Scenario>& scenarios, const ProgressCallback& progress)
{
    const auto count = static_cast<double>(scenarios.size());
    double done = 0;
    for (const Scenario& scenario : scenarios)
    {
        SearchLayer(*ListUses(FindHeaviestLayer(m_layers)).back().first,
                    scenario,
                    scenario.storage,
                    SliceProgress(progress, done / count, (done + 1) / count));
        ++done;
    }
}

PlanSearch::Estimates
PlanSearch::Estimate(const Scenario& scenario) const
{
    constexpr uint64_t SAMPLES = 64;
    constexpr size_t SELECTIONS = 256;
    Costs costs = FindCosts(scenario, SAMPLES, 1);
    const auto solve = [&] {
        const auto selection = Select(costs, scenario.storage + 1e-10, SELECTIONS);
        if (!selection)
        {
            return Choice();
        }
        Choice choice{.plan = MakePlan(*selection), .time = selection->time, .firstPassTime = 0};
        for (size_t layer = 0; layer < costs.size(); ++layer)
        {
            choice.firstPassTime += costs[layer][selection->choices[layer]].firstPassTime;
        }
        return choice;
    };
    const Choice best = solve();
    for (size_t layer = 0; layer < costs.size(); ++layer)
    {
        costs[layer][LOCAL_CHOICE].isAllowed = m_layers[layer].isLookup;
    }
    return {.best = best, .allOffloaded = solve()};
}

} // namespace ns3::codededge
