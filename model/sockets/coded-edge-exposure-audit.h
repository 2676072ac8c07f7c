// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-packet-watcher.h"
#include "ns3/coded-edge-round-plan.h"
#include "ns3/node-container.h"

#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <set>
#include <utility>
#include <vector>

namespace ns3::codededge
{

/**
 * Counts the requests whose x could have been seen. Shares and results carry a byte tag, which
 * stays on their symbols however the network cuts and wraps them, and adds nothing to their size.
 * Any part of a share counts as the share, and so does a result.
 */
class ExposureAudit
{
  public:
    /// @param colluders z @param horizon how long after its end a request's packets may be under
    /// way
    ExposureAudit(NodeContainer users,
                  NodeContainer servers,
                  uint32_t colluders,
                  size_t layers,
                  const Time& horizon);
    ExposureAudit(const ExposureAudit&) = delete;
    ExposureAudit& operator=(const ExposureAudit&) = delete;
    ~ExposureAudit();

    /// @param hidingRound the refill that made the user's pad; 0 if it uses none
    void Begin(const RoundPlan& round, uint32_t user, uint32_t hidingRound);
    void End(const RoundPlan& round, uint32_t user, bool isAnswered);

    /// A share or result between a user and this server, as it is to travel.
    Ptr<const Packet> Mark(const Packet& message, uint32_t server) const;
    /// A share has reached the server that it was for.
    void RecordDelivery(const Packet& message, uint32_t server);

    ExposureCounts GetCounts() const;

  private:
    using Party = std::vector<uint32_t>; ///< the ids of ns-3 nodes that pool what they saw

    /// Who saw which of one user's shares in one round.
    struct Sharing
    {
        std::shared_ptr<const Code> code;
        std::shared_ptr<const Sharing> pad;            ///< of the R that hides x, in place of masks
        std::map<uint32_t, std::set<uint32_t>> seen{}; ///< by the id of a node
        std::set<uint32_t> bystanders{};

        bool IsRevealedTo(const Party& party) const;
    };

    using Key = std::pair<uint64_t, uint32_t>; ///< a round or a submission, and a user

    struct Request
    {
        std::vector<std::pair<Key, std::shared_ptr<const Sharing>>> layers;
        uint32_t lastLayerRoundCount = 0; ///< that were answered

        bool IsRevealedTo(const Party& party) const;
    };

    void OnPacket(uint32_t node, const Packet& packet);
    void CountExposure(const Request& request, ExposureCounts& counts) const;
    /// Whether adding candidates from index `first` on extends `party` to z nodes that learn x.
    bool FindColluders(const Request& request,
                       const Party& candidates,
                       size_t first,
                       Party& party,
                       uint64_t& tries) const;

    NodeContainer m_users;
    NodeContainer m_servers;
    std::set<uint32_t> m_serverIds;
    uint32_t m_colluders;
    size_t m_layers;
    Time m_horizon;
    uint32_t m_id; ///< among all audits, whose tags may meet in one network
    uint32_t m_lastRound = 0;
    Ptr<PacketWatcher> m_watcher;
    std::map<Key, std::shared_ptr<Sharing>> m_sharings; ///< by round
    std::map<Key, Request> m_requests;                  ///< by submission; not yet counted
    std::deque<std::pair<Time, Key>> m_ended;           ///< of those
    ExposureCounts m_finalCounts;
};

} // namespace ns3::codededge
