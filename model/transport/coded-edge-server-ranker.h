// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/attribute.h"
#include "ns3/coded-edge-planner.h"
#include "ns3/coded-edge-response-history.h"
#include "ns3/coded-edge-server-selector.h"
#include "ns3/node-container.h"
#include "ns3/vector.h"

#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace ns3::codededge
{

class Transport;

/// Ranks the servers by a ServerSelector's costs, and selects the cheapest that can finish a round.
class ServerRanker final : private PoolView
{
  public:
    /// @param perRound 0 for the selector's default
    ServerRanker(std::shared_ptr<ServerSelector> selector,
                 uint32_t perRound,
                 const Planner& planner,
                 const Transport& transport,
                 const NodeContainer& users,
                 const NodeContainer& servers);

    /**
     * The servers for a request, in order.
     * @param submission its sequence number, which seeds PoolView::GetDraw
     * @param earlier the servers selected for it before, which are kept
     * @param lost the servers that it cannot use, in ascending order
     */
    std::vector<uint32_t> SelectServers(uint32_t user,
                                        uint32_t layer,
                                        uint64_t submission,
                                        const std::vector<uint32_t>& earlier = {},
                                        const std::vector<uint32_t>& lost = {});

    ResponseHistory& GetHistory()
    {
        return m_history;
    }

    /// Whether the selector has read a response time, so that rounds depend on earlier ones.
    bool HasReadHistory() const
    {
        return m_hasReadHistory;
    }

  private:
    /// Servers are selected in ascending order of these members.
    struct Rank
    {
        bool isUnresponsive;
        bool isDuplicate; ///< see ServerSelector::PrefersDistinctNodes
        double cost;
        uint32_t server;

        auto operator<=>(const Rank&) const = default;
    };

    /// Fills `m_ranking`, in the order of the servers. @param nodeCount of the design
    void RankServers(uint32_t nodeCount);

    uint32_t GetUser() const override;
    uint32_t GetServerCount() const override;
    bool HasPositions() const override;
    double GetDistance(uint32_t server) const override;
    uint32_t GetLoad(uint32_t server) const override;
    std::optional<double> GetResponseTime(uint32_t server) const override;
    uint64_t GetResponseAge(uint32_t server) const override;
    double GetDraw(uint32_t server) const override;

    /// Finds the mobility models, which a script may install after the system.
    void FindModels();
    Vector Locate(size_t host) const;

    std::shared_ptr<ServerSelector> m_selector;
    ResponseHistory m_history;
    mutable bool m_hasReadHistory = false;
    uint32_t m_perRound;
    const Planner& m_planner;
    const Transport& m_transport;
    NodeContainer m_hosts; ///< the servers, then the users
    uint32_t m_servers;
    uint32_t m_user = 0;  ///< who selects now
    uint32_t m_layer = 0; ///< for which it selects
    uint64_t m_seed = 0;  ///< of its draws
    std::vector<Rank> m_ranking;
    mutable std::vector<double> m_draws; ///< by server; kept for the users who ask together

    // ns-3's mobility module is optional, so positions are read as attributes.
    std::vector<Ptr<Object>> m_models; ///< by host, up to the first that has none
    Ptr<const AttributeAccessor> m_position;
    mutable std::optional<Vector> m_userPosition;
    mutable std::vector<Vector> m_positions; ///< by server
    mutable Time m_locatedAt;
};

} // namespace ns3::codededge
