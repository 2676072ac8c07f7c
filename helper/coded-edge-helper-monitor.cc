// SPDX-License-Identifier: GPL-2.0-only

// The part of CodedEdgeHelper that creates a RoundMonitor, and describes the system to it.

#include "ns3/coded-edge-device-cost.h"
#include "ns3/coded-edge-helper.h"
#include "ns3/coded-edge-pad-stock.h"
#include "ns3/coded-edge-radio-transport.h"
#include "ns3/coded-edge-run-report.h"
#include "ns3/double.h"
#include "ns3/pointer.h"
#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <cstddef>
#include <limits>
#include <optional>
#include <typeinfo>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Compares dynamic types, because a subclass in a script need not register a TypeId.
template <typename Class>
bool
IsExactly(const Object* object)
{
    return object != nullptr && typeid(*object) == typeid(Class);
}

template <typename Class>
Ptr<Class>
GetPointerAttribute(const Object& owner, const char* attribute)
{
    PointerValue value;
    return owner.GetAttributeFailSafe(attribute, value) ? value.Get<Class>() : nullptr;
}

/// The node's mean setup time in seconds, or NO_ESTIMATE if no formula gives its latency.
double
GetMeanSetupSeconds(const EdgeApplication& edge)
{
    DoubleValue speed;
    edge.GetAttribute("Speed", speed);
    if (speed.Get() != 1 ||
        !IsExactly<Processor>(PeekPointer(edge.GetNode()->GetObject<Processor>())))
    {
        return NO_ESTIMATE;
    }
    if (const auto fixed = GetPointerAttribute<ConstantRandomVariable>(edge, "SetupTime"))
    {
        const bool isDead = fixed->GetConstant() >= std::numeric_limits<double>::max();
        return isDead ? NO_ESTIMATE : fixed->GetConstant();
    }
    const auto random = GetPointerAttribute<ExponentialRandomVariable>(edge, "SetupTime");
    return random && random->GetBound() == 0 ? random->GetMean() : NO_ESTIMATE;
}

} // namespace

bool
CodedEdgeHelper::UsesGamma() const
{
    return IsExactly<TdmaChannel>(PeekPointer(GetPointerAttribute<Object>(*m_transport, "Upload")));
}

bool
CodedEdgeHelper::IsIdealNetwork() const
{
    return UsesGamma() && IsExactly<ZeroForcingChannel>(
                              PeekPointer(GetPointerAttribute<Object>(*m_transport, "Download")));
}

/// The plain offload needs the ideal network, and nodes that are alike.
Alternatives
CodedEdgeHelper::ComputeAlternatives() const
{
    const double setup = GetMeanSetupSeconds(*m_edges.front());
    const bool isKnown = IsIdealNetwork() && !HasUnequalDevices(m_scenario) &&
                         std::ranges::all_of(m_edges, [setup](const auto& edge) {
                             return GetMeanSetupSeconds(*edge) == setup;
                         });
    return Alternatives::Of(m_scenario,
                            m_layerSizes,
                            isKnown ? setup / m_scenario.tau : NO_ESTIMATE);
}

Ptr<RoundMonitor>
CodedEdgeHelper::InstallMonitor()
{
    RequireRunnable("InstallMonitor");
    RunDescription description;
    description.scenario = m_scenario;
    description.design = m_design;
    description.plan = m_plan;
    description.field = GetField();
    description.seed = RngSeedManager::GetSeed();
    description.run = RngSeedManager::GetRun();
    description.alternatives = ComputeAlternatives();
    description.usesSockets = !DynamicCast<RadioTransport>(m_transport);
    description.options = {{"pool", m_pool}, {"pads", m_padFactory.Create<PadStock>()->GetSize()}};
    for (size_t i = 0; m_hasLayers && i < m_layerSizes.size(); ++i)
    {
        const bool isOffloaded =
            m_plan ? m_plan->layers[i].design.has_value() : m_layerSizes[i].lookupCount == 0;
        description.layers.push_back({{"name", m_layerNames[i]},
                                      {"rows", static_cast<size_t>(m_layerSizes[i].outputs)},
                                      {"cols", static_cast<size_t>(m_layerSizes[i].inputs)},
                                      {"where", isOffloaded ? "edge" : "user"}});
    }
    description.rates = Rates::Of(m_scenario, Field(GetField()));
    if (!UsesGamma())
    {
        description.rates.uplink = description.rates.downlink = std::nullopt;
    }
    if (!m_setupTimes.empty() || !m_setupTrace.empty())
    {
        description.rates.setup = std::nullopt;
    }

    std::vector<Ptr<CodedEdgeApplication>> applications(m_users.begin(), m_users.end());
    applications.append_range(m_edges);
    // With a selector, users who ask together may get different servers, and so separate rounds.
    return CreateObject<RoundMonitor>(m_coordinator,
                                      applications,
                                      std::move(description),
                                      m_hasLayers || m_selector != nullptr);
}

} // namespace ns3::codededge
