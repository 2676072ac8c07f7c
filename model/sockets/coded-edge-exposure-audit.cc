// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-exposure-audit.h"

#include "ns3/coded-edge-message.h"
#include "ns3/coded-edge-with-type-id.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/tag.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <ostream>
#include <set>
#include <utility>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeExposureAudit");

namespace
{

/// Beyond this many coalitions, a request counts as exposed if all servers together see x.
constexpr uint64_t MAX_COALITIONS = 100'000;

struct ShareTag : WithTypeId<ShareTag, Tag>
{
    static constexpr const char* NAME = "ns3::codededge::ShareTag";

    uint32_t GetSerializedSize() const override
    {
        return 5 * 4;
    }

    void Serialize(TagBuffer buffer) const override
    {
        for (const uint32_t word : {audit, round, user, share, server})
        {
            buffer.WriteU32(word);
        }
    }

    void Deserialize(TagBuffer buffer) override
    {
        for (uint32_t* word : {&audit, &round, &user, &share, &server})
        {
            *word = buffer.ReadU32();
        }
    }

    void Print(std::ostream& os) const override
    {
        os << "round=" << round << " user=" << user << " share=" << share << " server=" << server;
    }

    uint32_t audit = 0;
    uint32_t round = 0;
    uint32_t user = 0;
    uint32_t share = 0;
    uint32_t server = 0;
};

} // namespace

ExposureAudit::ExposureAudit(NodeContainer users,
                             NodeContainer servers,
                             uint32_t colluders,
                             size_t layers,
                             const Time& horizon)
    : m_users(std::move(users)),
      m_servers(std::move(servers)),
      m_colluders(colluders),
      m_layers(layers),
      m_horizon(horizon),
      m_watcher(Create<PacketWatcher>())
{
    static uint32_t audits = 0;
    m_id = ++audits;
    std::for_each(m_servers.Begin(), m_servers.End(), [this](auto& node) {
        m_serverIds.insert(node->GetId());
    });
    m_watcher->listener = [this](uint32_t node, const Packet& packet) { OnPacket(node, packet); };
}

ExposureAudit::~ExposureAudit()
{
    m_watcher->listener = [](uint32_t /* node */, const Packet& /* packet */) {};
}

void
ExposureAudit::Begin(const RoundPlan& round, uint32_t user, uint32_t hidingRound)
{
    if (std::exchange(m_lastRound, round.number) != round.number)
    {
        m_watcher->Update();
    }
    for (; !m_ended.empty() && m_ended.front().first + m_horizon < Simulator::Now();
         m_ended.pop_front())
    {
        const auto past = m_requests.extract(m_ended.front().second);
        CountExposure(past.mapped(), m_finalCounts);
        for (const auto& [key, sharing] : past.mapped().layers)
        {
            m_sharings.erase(key);
        }
    }
    const Key key{round.number, user};
    const auto pad = m_sharings.find({hidingRound, user});
    m_sharings[key] = std::make_shared<Sharing>(
        Sharing{round.coding->fullCode, pad == m_sharings.end() ? nullptr : pad->second});
    if (!round.IsBackground())
    {
        Request& request = m_requests[{round.submissions[round.FindUser(user)], user}];
        request.layers.emplace_back(key, m_sharings[key]);
        if (pad != m_sharings.end()) // so that it is freed with the request
        {
            request.layers.emplace_back(pad->first, nullptr);
        }
    }
}

void
ExposureAudit::End(const RoundPlan& round, uint32_t user, bool isAnswered)
{
    const Key key{round.submissions[round.FindUser(user)], user};
    if (round.IsBackground() && !isAnswered)
    {
        m_sharings.erase({round.number, user});
    }
    // An unanswered request stays watched, as its shares may leave whenever its user is back.
    else if (!round.IsBackground() && isAnswered && round.layer.index + 1 == m_layers &&
             ++m_requests[key].lastLayerRoundCount == round.layer.useCount)
    {
        m_ended.emplace_back(Simulator::Now(), key);
    }
}

Ptr<const Packet>
ExposureAudit::Mark(const Packet& message, uint32_t server) const
{
    MessageHeader header;
    message.PeekHeader(header);
    ShareTag tag;
    tag.audit = m_id;
    tag.round = header.round;
    tag.user = header.user;
    tag.share = header.share;
    tag.server = server;
    const Ptr<Packet> marked = message.Copy();
    marked->AddByteTag(tag, MessageHeader::SIZE, marked->GetSize());
    return marked;
}

void
ExposureAudit::RecordDelivery(const Packet& message, uint32_t server)
{
    if (message.GetSize() > MessageHeader::SIZE)
    {
        OnPacket(m_servers.Get(server)->GetId(), *Mark(message, server));
    }
}

void
ExposureAudit::OnPacket(uint32_t node, const Packet& packet)
{
    for (ByteTagIterator items = packet.GetByteTagIterator(); items.HasNext();)
    {
        const ByteTagIterator::Item item = items.Next();
        if (item.GetTypeId() != ShareTag::GetTypeId())
        {
            continue;
        }
        ShareTag tag;
        item.GetTag(tag);
        const auto found = m_sharings.find({tag.round, tag.user});
        if (tag.audit != m_id || found == m_sharings.end() ||
            node == m_users.Get(tag.user)->GetId() ||
            tag.share >= found->second->code->GetShape().shares)
        {
            continue;
        }
        found->second->seen[node].insert(tag.share);
        if (node != m_servers.Get(tag.server)->GetId() &&
            found->second->bystanders.insert(node).second)
        {
            NS_LOG_INFO("round " << tag.round << ": ns-3's node " << node
                                 << " sees a share of user " << tag.user + 1);
        }
    }
}

bool
ExposureAudit::Sharing::IsRevealedTo(const Party& party) const
{
    std::set<uint32_t> shares;
    for (const uint32_t node : party)
    {
        if (const auto found = seen.find(node); found != seen.end())
        {
            shares.insert(found->second.begin(), found->second.end());
        }
    }
    return code->Reveals({shares.begin(), shares.end()}) && (!pad || pad->IsRevealedTo(party));
}

bool
ExposureAudit::Request::IsRevealedTo(const Party& party) const
{
    return std::ranges::any_of(layers, [&](const auto& layer) {
        return layer.second && layer.second->IsRevealedTo(party);
    });
}

void
ExposureAudit::CountExposure(const Request& request, ExposureCounts& counts) const
{
    std::set<uint32_t> bystanders;
    std::set<uint32_t> servers;
    for (const auto& layer : request.layers)
    {
        for (const Sharing* sharing = layer.second.get(); sharing != nullptr;
             sharing = sharing->pad.get())
        {
            bystanders.insert(sharing->bystanders.begin(), sharing->bystanders.end());
            for (const auto& [node, shares] : sharing->seen)
            {
                if (m_serverIds.contains(node))
                {
                    servers.insert(node);
                }
            }
        }
    }
    bool isExposed = false;
    for (const uint32_t node : bystanders)
    {
        if (request.IsRevealedTo({node}))
        {
            counts.byNode.resize(std::max<size_t>(counts.byNode.size(), size_t{node} + 1));
            ++counts.byNode[node];
            isExposed = true;
        }
    }
    ++counts.requests;
    counts.toOneBystander += isExposed ? 1 : 0;
    // The design's own check covers servers that saw only what was theirs.
    const Party candidates(servers.begin(), servers.end());
    Party party;
    uint64_t tries = 0;
    const bool mayCollude =
        std::ranges::any_of(servers, [&](uint32_t node) { return bystanders.contains(node); });
    if (mayCollude && request.IsRevealedTo(candidates) &&
        FindColluders(request, candidates, 0, party, tries))
    {
        ++counts.toColluders;
    }
}

bool
ExposureAudit::FindColluders(const Request& request,
                             const Party& candidates,
                             size_t first,
                             Party& party,
                             uint64_t& tries) const
{
    if (party.size() == std::min<size_t>(m_colluders, candidates.size()))
    {
        return ++tries > MAX_COALITIONS || request.IsRevealedTo(party);
    }
    for (size_t next = first; next + std::min<size_t>(m_colluders, candidates.size()) <=
                              candidates.size() + party.size();
         ++next)
    {
        party.push_back(candidates[next]);
        if (FindColluders(request, candidates, next + 1, party, tries))
        {
            return true;
        }
        party.pop_back();
    }
    return false;
}

ExposureCounts
ExposureAudit::GetCounts() const
{
    ExposureCounts counts = m_finalCounts;
    counts.unseen = m_watcher->GetUnseen();
    for (const auto& [key, request] : m_requests)
    {
        CountExposure(request, counts);
    }
    return counts;
}

} // namespace ns3::codededge
