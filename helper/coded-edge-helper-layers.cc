// SPDX-License-Identifier: GPL-2.0-only

// The part of CodedEdgeHelper that gives each layer its design and its servers.

#include "ns3/coded-edge-helper.h"
#include "ns3/coded-edge-memory-check.h"
#include "ns3/coded-edge-pad-stock.h"
#include "ns3/coded-edge-planner.h"
#include "ns3/coded-edge-result-verifier.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::codededge
{

CodedEdgeHelper::CodedEdgeHelper(ModelPlan plan, const Scenario& scenario)
    : CodedEdgeHelper(MakePlainDesign(), MakePlainScenario(scenario))
{
    scenario.Check();
    Require(!scenario.isPlain, "a plain scenario takes MakePlainDesign(), and no plan");
    m_scenario = scenario;
    m_pool = m_nodes = plan.CountNodes();
    m_plan = std::move(plan);
}

/// The servers of a round without a selector. With one, only their number is used.
std::vector<uint32_t>
CodedEdgeHelper::ListDefaultServers(const Design& design) const
{
    const auto nodes = static_cast<uint32_t>(design.nodes.size());
    std::vector<uint32_t> first(m_selector || m_pool == m_nodes ? std::min(m_pool, nodes) : m_pool);
    std::ranges::iota(first, 0);
    return m_servers.empty() ? first : m_servers;
}

std::unique_ptr<Planner>
CodedEdgeHelper::MakePlanner(const std::vector<Layer>& layers) const
{
    Scenario scenario = m_scenario;
    const bool isPool = m_selector || !m_servers.empty() || m_pool != m_nodes;
    if (m_plan)
    {
        Require(m_hasLayers, "a plan needs its model; call SetLayeredModel before Install");
        m_plan->Check(m_model, m_scenario, Field(GetField()), isPool ? m_pool : 0);
        scenario.storage = 1; // the limit holds over all layers, and not for each
    }
    const ModelPlan plan = m_plan ? *m_plan : MakeUniformPlan(layers, m_design);
    CheckMemory(plan, m_layerSizes, scenario, isPool ? m_pool : 0);
    auto planner = std::make_unique<Planner>(scenario, Field(GetField()), m_policy);
    for (uint32_t index = 0; index < layers.size(); ++index)
    {
        const Layer& layer = layers[index];
        if (const std::optional<Design>& design = plan.layers[index].design; !design)
        {
            planner->AddLocalLayer(layer);
        }
        else
        {
            planner->AddLayer(layer, *design, ListDefaultServers(*design));
        }
    }
    m_padFactory.Create<PadStock>()->Check(*planner);
    if (m_verifierFactory.Create<ResultVerifier>()->IsEnabled())
    {
        ResultVerifier::Check(*planner);
    }
    planner->Store(layers);
    return planner;
}

} // namespace ns3::codededge
