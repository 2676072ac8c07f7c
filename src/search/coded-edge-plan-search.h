// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-knapsack.h"
#include "ns3/coded-edge-model-plan.h"
#include "ns3/coded-edge-search.h"
#include "ns3/coded-edge-timing.h"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <vector>

namespace ns3::codededge
{

/// A plan, measured on samples that were not used to select it. Times are normalized means.
struct MeasuredPlan
{
    struct LayerTimes
    {
        double local;
        double edge; ///< on the plan's design, or else the fastest found, or else INFINITE_TIME
    };

    ModelPlan plan;
    std::vector<LayerTimes> layers;
    LatencySummary summary;
    double memory = 0;        ///< the bytes of weights that a user keeps
    double storage = 0;       ///< at most this part of all weights is on one server
    bool isExact = true;      ///< no other choice among the designs that were found is faster
    double firstPassTime = 0; ///< until every layer has been used once
};

/**
 * Finds where each layer of a model should run, to minimize the mean latency. A layer starts when
 * the one before it ends, so their means add up. Each shape of layer is searched once, every design
 * that wins one is tried on all layers, and a knapsack selects among those.
 */
class PlanSearch
{
  public:
    /// Searches one W, in the family that the user asked for.
    using Method = std::function<std::optional<Winner>(const SearchSettings&)>;

    /**
     * @param layers must outlive this; one without weights stands for the scenario's W
     * @param settings its storage is a part of all the layers' weights
     * @param userMemory the maximum bytes of weights that a user may keep
     */
    PlanSearch(const std::vector<Layer>& layers,
               SearchSettings settings,
               Method method,
               double userMemory);

    /// Empty if no plan fits the limits.
    std::optional<MeasuredPlan> Run();

    /// After Run: the same choice in a scenario that differs a little, as by its field.
    MeasuredPlan MeasureIn(const Scenario& scenario);

    /// Measures any plan for these layers in `scenario`, with no search.
    MeasuredPlan Evaluate(const ModelPlan& plan, const Scenario& scenario, uint64_t samples) const;

    /// Adds a candidate design for all layers.
    void Add(const Design& design);

    /// The candidates that were found or added.
    const std::vector<Design>& GetDesigns() const
    {
        return m_designs;
    }

    /// A search whose layers have just these designs to choose from.
    PlanSearch WithOnly(const std::vector<Design>& designs) const;

    /// Also finds designs for the heaviest layer in other scenarios, for Estimate to choose among.
    void Prepare(const std::vector<Scenario>& scenarios, const ProgressCallback& progress);

    /// A choice among the designs found so far. Its time is INFINITE_TIME if none fits the limits.
    struct Choice
    {
        ModelPlan plan{};
        double time = INFINITE_TIME;
        double firstPassTime = INFINITE_TIME;
    };

    struct Estimates
    {
        Choice best;
        Choice allOffloaded; ///< but for a lookup, where the memory allows
    };

    /// For another scenario, with no new search. It is thread-safe.
    Estimates Estimate(const Scenario& scenario) const;

    /// Whether the user's memory holds all layers.
    bool FitsLocally() const;

  private:
    /// For each layer, the costs of computing it locally and then on each design.
    using Costs = std::vector<std::vector<LayerCost>>;

    /// Returns the part of the layer that the winner stores; 0 if there is none.
    double SearchLayer(const Layer& layer,
                       const Scenario& scenario,
                       double storage,
                       const ProgressCallback& progress);
    Costs FindCosts(const Scenario& scenario, uint64_t samples, uint32_t threads) const;
    /// SolveKnapsack, within the memory that the selection's largest step leaves for weights.
    std::optional<Selection> Select(Costs costs, double storage, size_t maxSelections) const;
    ModelPlan MakePlan(const Selection& selection) const;
    MeasuredPlan MeasureUnlessLocalWins(const Costs& costs) const;
    MeasuredPlan Measure(const Costs& costs, const Selection& selection) const;

    const std::vector<Layer>& m_layers;
    SearchSettings m_settings;
    Method m_method;
    double m_memory;
    double m_weights = 0;      ///< of all layers
    double m_maxUserBytes = 0; ///< if no layer is offloaded

    /// The first use of a shape.
    struct Shape
    {
        const Layer* use; ///< a layer, or its repetition
        size_t layer;
    };

    std::vector<Shape> m_shapes;
    std::map<const Layer*, size_t> m_shapeOf; ///< by use
    std::vector<Design> m_designs;
    Selection m_selection; ///< by Run
};

} // namespace ns3::codededge
