// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-design.h"
#include "ns3/coded-edge-layered-model.h"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codededge
{

/**
 * Where each layer of a model runs: at the user, or at the edge with its own design. It is what
 * `optimize --model` saves, in a design file of version 3. A helper takes one in place of a design.
 *
 * @code
 * ModelPlan plan;
 * plan.layers = {{"hidden", MakePaperDesign()}, {"sum", std::nullopt}};
 * CodedEdgeHelper edge(plan);
 * @endcode
 */
struct ModelPlan
{
    /// Where one layer runs.
    struct LayerAssignment
    {
        std::string name;             ///< of the model's layer
        std::optional<Design> design; ///< none if the user computes the layer
    };

    std::vector<LayerAssignment> layers; ///< one for each layer of the model, in its order

    /// @throws Error naming the file and the fault, unless it is a well-formed plan
    static ModelPlan Load(const std::string& path);

    /// @throws Error if a design is malformed or the file cannot be written
    void Save(const std::string& path) const;

    /// The edge nodes that it needs: those of its largest design, and at least 1. A smaller design
    /// runs on the first ones.
    uint32_t CountNodes() const;

    /// The designs of the offloaded layers, in order.
    std::vector<Design> ListDesigns() const;

    /**
     * The scenario's storage is here a fraction of all the model's weights, so a node may hold all
     * of one layer if it holds less of others.
     * @param model whose layers the plan must name
     * @param scenario gives the colluders and the storage
     * @param field in which the designs must hold
     * @param pool if not 0, the number of servers, each of which stores every layer
     * @throws Error if the plan is for another model, a node would store too much, or a design
     * leaks or cannot finish
     */
    void Check(const LayeredModel& model,
               const Scenario& scenario,
               const Field& field,
               uint32_t pool = 0) const;
};

/// @internal What one design means for a model: it has every layer, except for a lookup.
ModelPlan MakeUniformPlan(const std::vector<Layer>& layers, const Design& design);

/// @internal The minimum of its designs' levels. If it has none, all nodes together learn nothing.
uint32_t FindPrivacyLevel(const ModelPlan& plan, const Scenario& scenario, const Field& field);

/// @internal The number of layers that have a design.
size_t CountOffloaded(const ModelPlan& plan);

/// @internal The fraction of its W that a node of the design stores.
double GetStoredPart(const Design& design, size_t node);

} // namespace ns3::codededge
