// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-server-ranker.h"

#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-text.h"
#include "ns3/coded-edge-transport.h"
#include "ns3/log.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeServerRanker");

ServerRanker::ServerRanker(std::shared_ptr<ServerSelector> selector,
                           uint32_t perRound,
                           const Planner& planner,
                           const Transport& transport,
                           const NodeContainer& users,
                           const NodeContainer& servers)
    : m_selector(std::move(selector)),
      m_history(*m_selector),
      m_perRound(perRound),
      m_planner(planner),
      m_transport(transport),
      m_hosts(servers, users),
      m_servers(servers.GetN())
{
}

std::vector<uint32_t>
ServerRanker::SelectServers(uint32_t user,
                            uint32_t layer,
                            uint64_t submission,
                            const std::vector<uint32_t>& earlier,
                            const std::vector<uint32_t>& lost)
{
    FindModels();
    m_user = user;
    m_layer = layer;
    m_userPosition.reset();
    const uint64_t run = Random(RngSeedManager::GetSeed(), RngSeedManager::GetRun()).DrawUint64();
    if (const uint64_t seed = Random(run, submission << 16 | layer).DrawUint64();
        std::exchange(m_seed, seed) != seed)
    {
        m_draws.clear();
    }
    const auto nodes = static_cast<uint32_t>(m_planner.GetLayers()[layer].code.GetNodes().size());
    RankServers(nodes);
    const size_t targetCount =
        m_perRound > 0 ? m_perRound : m_selector->CountWanted(nodes, m_servers);
    std::vector<uint32_t> selected = earlier;
    std::vector<uint32_t> useful;
    std::ranges::set_difference(earlier, lost, std::back_inserter(useful));
    // Only the head of the ranking is sorted, and more of it as that is needed.
    auto sorted = m_ranking.begin();
    for (auto next = sorted; next != m_ranking.end() &&
                             (useful.size() < targetCount || !m_planner.CanFinish(layer, useful));
         ++next)
    {
        if (next == sorted)
        {
            sorted += std::min<std::ptrdiff_t>(m_ranking.end() - next,
                                               2 * (next - m_ranking.begin()) +
                                                   static_cast<std::ptrdiff_t>(targetCount) + 1);
            std::partial_sort(next, sorted, m_ranking.end());
        }
        const uint32_t server = next->server;
        if (!std::ranges::binary_search(earlier, server) &&
            !std::ranges::binary_search(lost, server))
        {
            selected.push_back(server);
            useful.push_back(server);
        }
    }
    std::ranges::sort(selected);
    NS_LOG_INFO("user " << user + 1 << " selects " << FormatIndices("server", selected));
    return selected;
}

void
ServerRanker::RankServers(uint32_t nodeCount)
{
    m_ranking.resize(m_servers);
    for (uint32_t server = 0; server < m_servers; ++server)
    {
        const double cost = m_selector->GetCost(*this, server);
        Require(!std::isnan(cost),
                "ServerSelector::GetCost returned NaN for server index {}",
                server);
        m_ranking[server] = {.isUnresponsive = m_transport.IsUnresponsive(m_user, server),
                             .isDuplicate = true,
                             .cost = cost,
                             .server = server};
    }
    for (uint32_t node = 0;
         m_selector->PrefersDistinctNodes() && node < std::min(nodeCount, m_servers);
         ++node)
    {
        uint32_t cheapest = node;
        for (uint32_t server = node; server < m_servers; server += nodeCount)
        {
            cheapest = m_ranking[server] < m_ranking[cheapest] ? server : cheapest;
        }
        m_ranking[cheapest].isDuplicate = false;
    }
}

void
ServerRanker::FindModels()
{
    TypeId type;
    TypeId::AttributeInformation position;
    if (HasPositions() || !TypeId::LookupByNameFailSafe("ns3::MobilityModel", &type))
    {
        return;
    }
    if (!m_position && type.LookupAttributeByName("Position", &position))
    {
        m_position = position.accessor;
    }
    while (!HasPositions())
    {
        const auto model =
            m_hosts.Get(static_cast<uint32_t>(m_models.size()))->GetObject<Object>(type);
        if (!model)
        {
            return;
        }
        m_models.push_back(model);
    }
}

Vector
ServerRanker::Locate(size_t host) const
{
    VectorValue position;
    m_position->Get(PeekPointer(m_models[host]), position);
    return position.Get();
}

uint32_t
ServerRanker::GetUser() const
{
    return m_user;
}

uint32_t
ServerRanker::GetServerCount() const
{
    return m_servers;
}

bool
ServerRanker::HasPositions() const
{
    return m_models.size() == m_hosts.GetN();
}

double
ServerRanker::GetDistance(uint32_t server) const
{
    if (!m_userPosition)
    {
        Require(HasPositions(),
                "a selector by distance needs a position for every user and server; give each node "
                "a mobility model");
        m_userPosition = Locate(m_servers + m_user);
        if (m_positions.empty() ||
            (m_transport.GetProperties().hasSharedState && m_locatedAt != Simulator::Now()))
        {
            m_positions.resize(m_servers);
            for (uint32_t other = 0; other < m_servers; ++other)
            {
                m_positions[other] = Locate(other);
            }
            m_locatedAt = Simulator::Now();
        }
    }
    return CalculateDistance(*m_userPosition, m_positions.at(server));
}

uint32_t
ServerRanker::GetLoad(uint32_t server) const
{
    Require(server < m_servers, "the pool has no server with index {}", server);
    return m_transport.GetLoad(m_user, server);
}

std::optional<double>
ServerRanker::GetResponseTime(uint32_t server) const
{
    m_hasReadHistory = true;
    return m_history.GetEstimate(m_user, m_layer, server).seconds;
}

uint64_t
ServerRanker::GetResponseAge(uint32_t server) const
{
    return m_history.GetEstimate(m_user, m_layer, server).age;
}

double
ServerRanker::GetDraw(uint32_t server) const
{
    while (m_draws.size() < m_servers)
    {
        m_draws.push_back(Random(m_seed, m_draws.size()).DrawUniformReal());
    }
    return m_draws.at(server);
}

} // namespace ns3::codededge
