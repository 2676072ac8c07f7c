// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-model-plan.h"

#include "ns3/coded-edge-design-check.h"
#include "ns3/coded-edge-linear-design.h"
#include "ns3/coded-edge-privacy.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codededge
{

uint32_t
ModelPlan::CountNodes() const
{
    size_t nodeCount = 1;
    for (const auto& [name, design] : layers)
    {
        nodeCount = std::max(nodeCount, design ? design->nodes.size() : 0);
    }
    return static_cast<uint32_t>(nodeCount);
}

std::vector<Design>
ModelPlan::ListDesigns() const
{
    std::vector<Design> designs;
    for (const auto& layer : layers)
    {
        if (layer.design)
        {
            designs.push_back(*layer.design);
        }
    }
    return designs;
}

void
ModelPlan::Check(const LayeredModel& model,
                 const Scenario& scenario,
                 const Field& field,
                 uint32_t pool) const
{
    scenario.Check();
    Require(layers.size() == model.layers.size(),
            "the plan does not fit the model: it has {}, and the model {}",
            FormatCount(layers.size(), "layer"),
            model.layers.size());
    Scenario forOneLayer = scenario;
    forOneLayer.storage = 1;
    std::vector<double> stored(std::max(pool, CountNodes()));
    double all = 0;
    for (size_t index = 0; index < layers.size(); ++index)
    {
        const auto& [name, design] = layers[index];
        Require(name == model.layers[index].name,
                "the plan does not fit the model: its layer {} is {}, and the model's is {}",
                index + 1,
                QuoteString(name),
                QuoteString(model.layers[index].name));
        const auto weights = static_cast<double>(model.layers[index].CountWeights());
        all += weights;
        if (!design)
        {
            Require(!model.layers[index].isTied || !layers.front().design,
                    "the plan offloads {}, although the user keeps the same weights for {}; give "
                    "the first no design",
                    QuoteString(layers.front().name),
                    QuoteString(name));
            continue;
        }
        std::string fault = FindMalformation(*design);
        fault = fault.empty() ? FindFaultInField(*design, forOneLayer, field) : fault;
        Require(fault.empty(),
                "in layer {} ({}) of the plan, {}",
                index + 1,
                QuoteString(name),
                fault);
        const size_t nodes = design->nodes.size();
        for (size_t server = 0; server < (pool > 0 ? pool : nodes); ++server)
        {
            stored[server] += weights * GetStoredPart(*design, server % nodes);
        }
    }
    const auto fullest = std::ranges::max_element(stored);
    Require(*fullest <= (scenario.storage + 1e-9) * all,
            "the plan exceeds the storage: over all layers, node {} holds {:.6g} of the model's "
            "weights, and the storage is {:.6g}",
            fullest - stored.begin() + 1,
            *fullest / all,
            scenario.storage);
}

ModelPlan
MakeUniformPlan(const std::vector<Layer>& layers, const Design& design)
{
    ModelPlan plan;
    for (const Layer& layer : layers)
    {
        plan.layers.push_back(
            {.name = layer.name, .design = layer.isLookup ? std::nullopt : std::optional(design)});
    }
    return plan;
}

uint32_t
FindPrivacyLevel(const ModelPlan& plan, const Scenario& scenario, const Field& field)
{
    uint32_t level = std::max(scenario.privacy, plan.CountNodes());
    for (const Design& design : plan.ListDesigns())
    {
        level = std::min(level, FindPrivacyLevel(design, field));
    }
    return level;
}

size_t
CountOffloaded(const ModelPlan& plan)
{
    return std::ranges::count_if(plan.layers,
                                 [](const auto& layer) { return layer.design.has_value(); });
}

double
GetStoredPart(const Design& design, size_t node)
{
    return static_cast<double>(design.nodes[node].blocks.size()) / design.dataBlocks /
           (design.linear ? design.linear->inputParts : 1);
}

} // namespace ns3::codededge
