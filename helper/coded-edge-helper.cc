// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-helper.h"

#include "ns3/boolean.h"
#include "ns3/coded-edge-arrivals.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-pad-refiller.h"
#include "ns3/coded-edge-radio-transport.h"
#include "ns3/coded-edge-result-verifier.h"
#include "ns3/coded-edge-text.h"
#include "ns3/coded-edge-trace-variable.h"
#include "ns3/double.h"
#include "ns3/node-list.h"
#include "ns3/pointer.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <format>
#include <initializer_list>
#include <limits>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

constexpr size_t MAX_LAYERS = 30'000; // a share's header has 16 bits for its layer

/// Two edge nodes on one machine would be one party with both their shares.
void
RequireDistinct(const NodeContainer& edgeNodes)
{
    std::set<uint32_t> seen;
    for (uint32_t i = 0; i < edgeNodes.GetN(); ++i)
    {
        Require(seen.insert(edgeNodes.Get(i)->GetId()).second,
                "ns-3's node {} is among the edge nodes twice, and would hold more shares than the "
                "design's privacy allows for",
                edgeNodes.Get(i)->GetId());
    }
}

} // namespace

CodedEdgeHelper::CodedEdgeHelper(Design design, const Scenario& scenario)
    : m_design(std::move(design)),
      m_nodes(static_cast<uint32_t>(m_design.nodes.size())),
      m_scenario(scenario),
      m_pool(m_nodes)
{
    CheckBeforeField(m_design, m_scenario);
    m_edgeFactory.SetTypeId(EdgeApplication::GetTypeId());
    m_padFactory.SetTypeId(PadStock::GetTypeId());
    m_verifierFactory.SetTypeId(ResultVerifier::GetTypeId());
}

CodedEdgeHelper::~CodedEdgeHelper() = default;

void
CodedEdgeHelper::SetModel(RealMatrix model)
{
    RequireInstalled(false, "SetModel");
    Require(!model.GetEntries().empty() && model.GetEntries().size() <= limits::MATRIX_ENTRIES,
            "W must have from 1 to {} entries",
            limits::MATRIX_ENTRIES);
    m_scenario.rows = static_cast<uint32_t>(model.GetRows());
    m_scenario.cols = static_cast<uint32_t>(model.GetCols());
    m_inputs = model.GetCols();
    m_hasLayers = false;
    m_model = {};
    m_model.layers.push_back({"W", std::move(model)});
    m_model.layers.back().workAfter = 0;
}

void
CodedEdgeHelper::SetLayeredModel(LayeredModel model)
{
    RequireInstalled(false, "SetLayeredModel");
    model.Check();
    Require(model.layers.size() <= MAX_LAYERS, "a model has at most {} layers", MAX_LAYERS);
    m_inputs = model.inputs;
    m_hasLayers = true;
    m_model = std::move(model);
}

void
CodedEdgeHelper::SetField(uint64_t prime)
{
    RequireInstalled(false, "SetField");
    m_field.emplace(prime);
}

void
CodedEdgeHelper::SetPool(uint32_t servers)
{
    RequireInstalled(false, "SetPool");
    Require(servers >= 1 && servers <= limits::NODES,
            "a pool has from 1 to {} servers",
            limits::NODES);
    Require(
        m_setupTimes.empty() && m_setupTrace.size() <= 1 && m_processors.empty() &&
            m_rates.nodeDevices.size() <= 1 && m_servers.empty() && m_perRound == 0,
        "SetPool must come before the settings for each of its servers, and before SetSelector");
    m_pool = servers;
}

void
CodedEdgeHelper::SetSelector(std::shared_ptr<ServerSelector> selector, uint32_t perRound)
{
    RequireInstalled(false, "SetSelector");
    Require(selector != nullptr, "SetSelector takes a selector");
    Require(perRound <= m_pool, "a round cannot have {} servers: {}", perRound, DescribePool());
    m_selector = std::move(selector);
    m_perRound = perRound;
    m_servers.clear();
}

void
CodedEdgeHelper::SetServers(std::vector<uint32_t> servers)
{
    RequireInstalled(false, "SetServers");
    std::ranges::sort(servers);
    Require(!servers.empty() && std::ranges::adjacent_find(servers) == servers.end(),
            "a list of servers must name at least one, and none twice");
    Require(servers.back() < m_pool,
            "there is no server {}: {}",
            servers.back() + 1,
            DescribePool());
    m_servers = std::move(servers);
    m_selector = nullptr;
}

std::string
CodedEdgeHelper::DescribePool() const
{
    return m_pool == m_nodes ? std::format("{} has {}",
                                           m_plan ? "the plan" : "the design",
                                           FormatCount(m_pool, "node"))
                             : "the pool has " + FormatCount(m_pool, "server");
}

void
CodedEdgeHelper::SetEdgeAttribute(const std::string& name, const AttributeValue& value)
{
    RequireInstalled(false, "SetEdgeAttribute");
    m_edgeFactory.Set(name, value);
}

void
CodedEdgeHelper::SetSetupTimes(std::vector<double> times)
{
    RequireInstalled(false, "SetSetupTimes");
    Require(times.size() == m_pool,
            "{} and needs as many setupTimes, not {}",
            DescribePool(),
            times.size());
    Require(std::ranges::all_of(times, [](double time) { return time >= 0; }),
            "setupTimes must be at least 0");
    m_setupTimes = std::move(times);
    m_hasSetupInSeconds = false;
    m_setupTrace.clear();
}

void
CodedEdgeHelper::SetSetupTimes(std::initializer_list<double> times)
{
    SetSetupTimes(std::vector<double>(times));
}

void
CodedEdgeHelper::SetSetupTimes(const std::vector<Time>& times)
{
    std::vector<double> seconds;
    seconds.reserve(times.size());
    for (const Time& time : times)
    {
        Require(!time.IsStrictlyNegative(), "setupTimes must be at least 0");
        seconds.push_back(time == Time::Max() ? INFINITE_TIME : time.GetSeconds());
    }
    SetSetupTimes(std::move(seconds));
    m_hasSetupInSeconds = true;
}

void
CodedEdgeHelper::SetSetupTrace(std::vector<std::vector<double>> columns)
{
    RequireInstalled(false, "SetSetupTrace");
    Require(columns.size() == 1 || columns.size() == m_pool,
            "a setup trace has one column, or one for each edge node; {}",
            DescribePool());
    for (const std::vector<double>& column : columns)
    {
        Require(!column.empty() &&
                    std::ranges::all_of(column, [](double time) { return time >= 0; }),
                "each column of a setup trace needs times of at least 0");
    }
    m_setupTrace = std::move(columns);
    m_setupTimes.clear();
}

void
CodedEdgeHelper::SetPolicy(std::shared_ptr<Policy> policy)
{
    RequireInstalled(false, "SetPolicy");
    m_policy = std::move(policy);
}

void
CodedEdgeHelper::SetProcessor(uint32_t node, const Ptr<Processor>& processor)
{
    RequireInstalled(false, "SetProcessor");
    Require(node < m_pool && processor,
            "SetProcessor takes a processor, and the index of an edge node; {}",
            DescribePool());
    m_processors[node] = processor;
}

void
CodedEdgeHelper::SetInFlight(uint32_t rounds)
{
    RequireInstalled(false, "SetInFlight");
    Require(rounds > 0, "at least 1 round must be allowed to be open");
    m_inFlight = rounds;
}

void
CodedEdgeHelper::SetVerify(bool verify)
{
    RequireInstalled(false, "SetVerify");
    m_verifierFactory.Set("Enabled", BooleanValue(verify));
    m_verifiesIfNodesLie = verify;
}

void
CodedEdgeHelper::SetPads(uint32_t stock)
{
    RequireInstalled(false, "SetPads");
    m_padFactory.Set("Size", UintegerValue(stock));
}

void
CodedEdgeHelper::InstallPads(const Planner& planner)
{
    if (m_padFactory.Create<PadStock>()->GetSize() == 0)
    {
        return;
    }
    std::vector<Ptr<PadStock>> stocks;
    for (const Ptr<UserApplication>& user : m_users)
    {
        user->AddComponent(stocks.emplace_back(m_padFactory.Create<PadStock>()));
    }
    Dispatcher& dispatcher = m_coordinator->GetDispatcher();
    dispatcher.SetIdleWork(
        std::make_unique<PadRefiller>(stocks, planner.GetLayers().size(), dispatcher));
}

void
CodedEdgeHelper::InstallVerifiers(const Planner& planner)
{
    if (m_verifierFactory.Create<ResultVerifier>()->IsEnabled())
    {
        ResultVerifier::Install(m_users, planner);
    }
    else if (m_verifiesIfNodesLie)
    {
        // A script may set a node to lie at any time after Install, so each round tests for that.
        m_coordinator->GetDispatcher().SetOpeningCallback(
            [users = m_users, edges = m_edges, &planner, isInstalled = false]() mutable {
                if (isInstalled ||
                    std::ranges::none_of(edges, [](const auto& edge) { return edge->IsLiar(); }))
                {
                    return;
                }
                Require(!planner.GetScenario().isPlain,
                        "a node is set to lie, but the plain offload cannot verify results; turn "
                        "verify off (SetVerify(false)) to accept wrong answers");
                ResultVerifier::Check(planner);
                ResultVerifier::Install(users, planner);
                isInstalled = true;
            });
    }
}

void
CodedEdgeHelper::CheckNodes(const NodeContainer& users, const NodeContainer& edgeNodes) const
{
    Require(edgeNodes.GetN() == m_pool,
            "{}, but Install got {}",
            DescribePool(),
            FormatCount(edgeNodes.GetN(), "edge node"));
    const NodeContainer all(users, edgeNodes);
    Require(std::all_of(all.Begin(),
                        all.End(),
                        [](const Ptr<Node>& node) {
                            return node->GetId() < NodeList::GetNNodes() &&
                                   NodeList::GetNode(node->GetId()) == node;
                        }),
            "Install got nodes from before Simulator::Destroy; create new ones");
    RequireDistinct(edgeNodes);
    std::set<Ptr<Processor>> seen;
    for (const auto& [node, processor] : m_processors)
    {
        Require(!edgeNodes.Get(node)->GetObject<Processor>(),
                "edge node {} has a processor already; set it in the first system that is "
                "installed there",
                node + 1);
        Require(seen.insert(processor).second && !processor->GetObject<Node>(),
                "a processor serves one node; create one for each");
    }
}

ApplicationContainer
CodedEdgeHelper::Install(const NodeContainer& users,
                         const NodeContainer& edgeNodes,
                         const Ptr<Transport>& transport)
{
    Require(!m_coordinator, "a helper installs one system; create another for the second");
    CheckNodes(users, edgeNodes);
    m_scenario.users = users.GetN();
    m_transport = transport ? transport : Ptr<Transport>(CreateObject<RadioTransport>());
    ApplyPrecision();
    ApplyRates();
    CheckPlain();
    m_transport->Check(m_scenario, NodeContainer(users, edgeNodes));
    const std::vector<Layer> random(1);
    const std::vector<Layer>& layers = m_model.layers.empty() ? random : m_model.layers;
    m_layerSizes = Alternatives::LayerSize::Of(layers, m_scenario);
    SetModelSize(m_scenario, m_layerSizes);
    std::unique_ptr<Planner> planner = MakePlanner(layers);
    for (const Layer& layer : layers)
    {
        m_layerNames.push_back(layer.name);
    }
    const Planner& installed = *planner;

    for (const auto& [node, processor] : m_processors)
    {
        edgeNodes.Get(node)->AggregateObject(processor);
    }
    ApplicationContainer applications;
    for (uint32_t user = 0; user < users.GetN(); ++user)
    {
        applications.Add(m_users.emplace_back(CreateObject<UserApplication>()));
        users.Get(user)->AddApplication(m_users.back());
    }
    for (uint32_t node = 0; node < edgeNodes.GetN(); ++node)
    {
        applications.Add(m_edges.emplace_back(CreateEdge(node)));
        edgeNodes.Get(node)->AddApplication(m_edges.back());
        m_edges.back()->InitializeSetupTime(1 / m_scenario.eta);
    }
    m_coordinator = CreateObject<RoundCoordinator>();
    if (m_inFlight)
    {
        m_coordinator->SetAttribute("InFlight", UintegerValue(*m_inFlight));
    }
    const bool offloads = !installed.GetLayers().empty(); // if not, the network stays unused
    m_coordinator->Install(std::move(planner),
                           offloads ? m_transport : Ptr<Transport>(CreateObject<RadioTransport>()),
                           m_users,
                           m_edges,
                           std::move(m_model));
    InstallPads(installed);
    InstallVerifiers(installed);
    if (m_selector && offloads)
    {
        m_transport->SetSelector(m_selector, m_perRound);
    }
    m_model = {};
    return applications;
}

uint64_t
CodedEdgeHelper::GetField() const
{
    const uint64_t defaultPrime = m_inputs > 0 ? Field::PRIME_61 : Field::PRIME_31;
    return m_field ? m_field->GetPrime() : defaultPrime;
}

Ptr<EdgeApplication>
CodedEdgeHelper::CreateEdge(uint32_t index) const
{
    ObjectFactory factory = m_edgeFactory;
    if (!m_setupTimes.empty())
    {
        const double seconds =
            std::min(m_setupTimes[index] * (m_hasSetupInSeconds ? 1 : m_scenario.tau),
                     std::numeric_limits<double>::max());
        factory.Set(
            "SetupTime",
            PointerValue(CreateObjectWithAttributes<ConstantRandomVariable>("Constant",
                                                                            DoubleValue(seconds))));
    }
    if (!m_setupTrace.empty())
    {
        factory.Set(
            "SetupTime",
            PointerValue(CreateObject<TraceVariable>(m_setupTrace[index % m_setupTrace.size()])));
    }
    return factory.Create<EdgeApplication>();
}

int64_t
CodedEdgeHelper::AssignStreams(int64_t stream)
{
    RequireRunnable("AssignStreams");
    // The order keeps node j's stream the same whatever the network, the design and the users.
    int64_t next = stream;
    m_coordinator->GetArrivals().SetStream(next++);
    m_transport->AssignStream(next++);
    for (const Ptr<EdgeApplication>& edge : m_edges)
    {
        next += edge->AssignStreams(next);
    }
    for (const Ptr<UserApplication>& user : m_users)
    {
        next += user->AssignStreams(next);
    }
    return next - stream;
}

Ptr<RoundCoordinator>
CodedEdgeHelper::GetCoordinator() const
{
    RequireInstalled(true, "GetCoordinator");
    return m_coordinator;
}

Ptr<UserApplication>
CodedEdgeHelper::GetUser(uint32_t index) const
{
    Require(index < m_users.size(),
            "there is no user with index {} among the {} installed",
            index,
            m_users.size());
    return m_users[index];
}

Ptr<EdgeApplication>
CodedEdgeHelper::GetEdge(uint32_t index) const
{
    Require(index < m_edges.size(),
            "there is no edge node with index {} among the {} installed",
            index,
            m_edges.size());
    return m_edges[index];
}

void
CodedEdgeHelper::RequireInstalled(bool installed, const char* method) const
{
    Require((m_coordinator != nullptr) == installed,
            "CodedEdgeHelper::{} must come {} Install",
            method,
            installed ? "after" : "before");
}

void
CodedEdgeHelper::RequireRunnable(const char* method) const
{
    RequireInstalled(true, method);
    Require(!m_coordinator->IsDestroyed(),
            "CodedEdgeHelper::{} must come before Simulator::Destroy; a new simulation needs a new "
            "helper",
            method);
}

} // namespace ns3::codededge
