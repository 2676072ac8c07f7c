// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-socket-client.h"

#include "ns3/coded-edge-text.h"
#include "ns3/log.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeSocketClient");

namespace
{

/// For how many poll intervals a server's last load and responsiveness stay valid for a selector.
constexpr int MEMORY_POLLS = 10;

} // namespace

SocketClient::SocketClient(const UserApplication& user,
                           const RoundRecorder& recorder,
                           RoundControl& control,
                           Callbacks callbacks,
                           const Time& pollInterval,
                           std::optional<double> maxSurplus)
    : m_user(user),
      m_recorder(recorder),
      m_control(control),
      m_callbacks(std::move(callbacks)),
      m_pollInterval(pollInterval),
      m_maxSurplus(maxSurplus)
{
}

Link&
SocketClient::GetLink(uint32_t server)
{
    std::unique_ptr<Link>& link = m_links[server];
    if (link)
    {
        return *link;
    }
    link = m_callbacks.connect(server);
    link->callbacks.onMessage = [this, server](const auto& packet) { OnMessage(server, packet); };
    link->callbacks.onPeerActivity = [this, server] {
        if (std::ranges::binary_search(m_unresponsive, server))
        {
            ScheduleServing();
        }
    };
    link->callbacks.onRestart = [this, server] {
        for (auto& [number, exchange] : m_rounds)
        {
            exchange.OnRestart(server);
        }
        ScheduleServing();
    };
    return *link;
}

bool
SocketClient::IsUsed(uint32_t server) const
{
    return std::ranges::any_of(m_rounds, [server](const auto& entry) {
        const Placement& round = entry.second.GetPlacement();
        return round.FindNode(server) < round.servers.size() &&
               !round.GetLists(server).shares.empty();
    });
}

void
SocketClient::SetUp(bool up, Placement first)
{
    if (std::exchange(m_isUp, up) == up)
    {
        return;
    }
    m_isReady = false;
    m_first = std::move(first);
    Simulator::Remove(m_greeting);
    for (const auto& [server, link] : m_links)
    {
        link->Close();
        link->callbacks.onRestart();
    }
    if (up)
    {
        PingServer(0);
    }
}

/// One node at a time, as a burst would overflow ARP's queue of three packets.
void
SocketClient::PingServer(uint32_t node)
{
    if (node == m_first.servers.size())
    {
        return AwaitNodes(Simulator::Now() + 3 * m_pollInterval);
    }
    if (const uint32_t server = m_first.servers[node]; !m_first.GetLists(server).shares.empty())
    {
        GetLink(server).Send(Link::NO_ROUND, ControlHeader(ControlHeader::PING).ToPacket());
        GetLink(server).Probe();
    }
    const Time gap = Min(MilliSeconds(20), MilliSeconds(500) / m_first.servers.size());
    m_greeting = Simulator::Schedule(gap, &SocketClient::PingServer, this, node + 1);
}

/// Delays the first round until `latest` at most, so that its latency excludes the handshakes.
void
SocketClient::AwaitNodes(const Time& latest)
{
    std::vector<uint32_t> unconnected;
    for (const uint32_t server : m_first.servers)
    {
        if (!m_first.GetLists(server).shares.empty() && !GetLink(server).GetLastReceiveTime())
        {
            unconnected.push_back(server);
            GetLink(server).Probe();
        }
    }
    if (Simulator::Now() < latest && !m_first.CanFinishWithout(unconnected))
    {
        m_greeting =
            Simulator::Schedule(m_pollInterval / 10, &SocketClient::AwaitNodes, this, latest);
        return;
    }
    m_isReady = true;
    m_control.OnUserChanged(m_user.GetIndex());
}

std::vector<Link*>
SocketClient::GetLinks(const Placement& placement)
{
    std::vector<Link*> links;
    for (const uint32_t server : placement.servers)
    {
        const bool isNew = !m_links.contains(server);
        Link& link = *links.emplace_back(&GetLink(server));
        if (!placement.GetLists(server).shares.empty() &&
            (isNew || (m_callbacks.addServers && !IsUsed(server))))
        {
            link.Probe();
        }
    }
    return links;
}

void
SocketClient::AddServers(ClientRound& exchange)
{
    std::vector<uint32_t> lost = exchange.ListLost();
    if (!m_callbacks.addServers || exchange.HasFinished() || lost.empty())
    {
        return;
    }
    std::ranges::copy_if(m_unresponsive, std::back_inserter(lost), [this](uint32_t server) {
        return IsUnresponsive(server);
    });
    std::ranges::sort(lost);
    Placement wider = m_callbacks.addServers(exchange.GetRound(), exchange.GetPlacement(), lost);
    if (wider.servers.size() > exchange.GetPlacement().servers.size())
    {
        const std::vector<Link*> links = GetLinks(wider);
        exchange.AddServers(std::move(wider), links);
        exchange.SetUnresponsive(m_unresponsive);
    }
}

bool
SocketClient::IsUnresponsive(uint32_t server) const
{
    const auto link = m_links.find(server);
    return link != m_links.end() && link->second->IsUnresponsive() &&
           (IsUsed(server) ||
            Simulator::Now() - link->second->GetLastSendTime() < MEMORY_POLLS * m_pollInterval);
}

uint32_t
SocketClient::GetLoad(uint32_t server) const
{
    const auto load = m_loads.find(server);
    return load != m_loads.end() &&
                   Simulator::Now() - load->second.second < MEMORY_POLLS * m_pollInterval
               ? load->second.first
               : 0;
}

void
// NOLINTNEXTLINE(performance-unnecessary-value-param): try_emplace moves from `shares`
SocketClient::Begin(const RoundPlan& round, Signalling::Packets shares)
{
    CheckLinks();
    const std::vector<Link*> links = GetLinks(round);
    const std::optional<double> maxSurplus =
        round.coding->policy->Pushes() ? m_maxSurplus : std::nullopt;
    m_rounds
        .try_emplace(round.number, round, m_recorder, m_user, links, std::move(shares), maxSurplus);
    ClientRound& exchange = m_rounds.at(round.number);
    exchange.SetUnresponsive(m_unresponsive);
    if (!exchange.IsStalled())
    {
        exchange.Start();
    }
    ScheduleServing();
    if (m_poll.IsExpired())
    {
        Poll();
    }
}

void
SocketClient::OnResultUsed(uint32_t round, ResultId result)
{
    m_rounds.at(round).OnResultUsed(result);
    ScheduleServing();
}

void
SocketClient::Ban(uint32_t round, uint32_t server)
{
    m_rounds.at(round).Ban(server);
    ScheduleServing();
}

void
SocketClient::End(uint32_t round)
{
    if (const auto entry = m_rounds.find(round); entry != m_rounds.end())
    {
        entry->second.Finish();
        m_rounds.erase(entry);
    }
    if (m_rounds.empty())
    {
        Simulator::Remove(m_poll);
    }
    for (auto link = m_links.begin(); !m_isUp && link != m_links.end(); ++link)
    {
        link->second->Close();
    }
    ScheduleServing();
}

void
SocketClient::OnMessage(uint32_t server, const Ptr<const Packet>& packet)
{
    const std::optional<ControlHeader> control = ControlHeader::Read(*packet);
    if (control && control->kind == ControlHeader::LOAD)
    {
        m_loads[server] = {control->round, Simulator::Now()};
        return;
    }
    const auto entry = m_rounds.find(control ? control->round : PeekRound(*packet));
    if (entry != m_rounds.end() && !entry->second.HasFinished())
    {
        entry->second.OnMessage(server, control);
        ScheduleServing();
    }
    if (!control)
    {
        m_callbacks.deliver(server, packet);
    }
}

/// Pings keep the nodes working for this user, and their acknowledgements show who is in reach.
void
SocketClient::Poll()
{
    if (std::ranges::all_of(m_rounds, [](const auto& entry) { return entry.second.HasFinished(); }))
    {
        return;
    }
    for (const auto& entry : m_links)
    {
        Link& link = *entry.second;
        const bool isDue = Simulator::Now() - link.GetLastSendTime() >= m_pollInterval;
        if (m_isUp && IsUsed(entry.first))
        {
            if (link.IsUnresponsive() ? !link.IsBusy() : isDue && !link.HasBacklog())
            {
                link.Send(Link::NO_ROUND, ControlHeader(ControlHeader::PING).ToPacket());
            }
            link.Probe();
        }
    }
    ScheduleServing();
    CheckedDelay(100 * m_pollInterval.GetSeconds()); // beyond every timer of a link
    m_poll = Simulator::Schedule(m_pollInterval, &SocketClient::Poll, this);
}

const ClientRound*
SocketClient::FindRound(uint32_t round) const
{
    const auto entry = m_rounds.find(round);
    return entry == m_rounds.end() ? nullptr : &entry->second;
}

bool
SocketClient::IsBusy(const ClientRound& round) const
{
    const std::vector<uint32_t>& servers = round.GetPlacement().servers;
    return !m_policyWait.IsExpired() || std::ranges::any_of(servers, [this](uint32_t server) {
        return m_links.at(server)->IsDelivering();
    });
}

std::vector<uint32_t>
SocketClient::FindUnresponsiveServers() const
{
    std::vector<uint32_t> unresponsive;
    for (const auto& [server, link] : m_links)
    {
        if (link->IsUnresponsive())
        {
            unresponsive.push_back(server);
        }
    }
    return unresponsive;
}

bool
SocketClient::HasEverReceived() const
{
    return std::ranges::any_of(m_links, [](const auto& link) {
        return link.second->GetLastReceiveTime().has_value();
    });
}

void
SocketClient::CheckLinks()
{
    if (std::vector<uint32_t> unresponsive = FindUnresponsiveServers();
        unresponsive != m_unresponsive)
    {
        m_unresponsive = std::move(unresponsive);
        NS_LOG_INFO("user " << m_user.GetIndex() + 1 << " receives from "
                            << (m_unresponsive.empty()
                                    ? "all nodes"
                                    : "all but " + FormatIndices("node", m_unresponsive)));
        for (auto& [number, exchange] : m_rounds)
        {
            exchange.SetUnresponsive(m_unresponsive);
        }
    }
}

void
SocketClient::ScheduleServing()
{
    if (!std::exchange(m_servingIsDue, true))
    {
        Simulator::ScheduleWithContext(m_user.GetNode()->GetId(),
                                       Time(),
                                       &SocketClient::Serve,
                                       this);
    }
}

void
SocketClient::Serve()
{
    m_servingIsDue = false;
    Simulator::Remove(m_policyWait);
    if (!m_isUp)
    {
        return;
    }
    CheckLinks();
    for (auto& [number, exchange] : m_rounds)
    {
        AddServers(exchange);
    }
    StartWaitingExchange();
    double wait = INFINITE_TIME; // in seconds
    for (auto& [number, exchange] : m_rounds)
    {
        const RoundPlan& round = exchange.GetRound();
        wait = std::min(wait, (exchange.Serve() - round.GetTime()) * round.clock.GetTau());
        const bool stalled =
            !exchange.HasFinished() && (exchange.IsStalled() || !exchange.HasStarted());
        if (std::exchange(exchange.isReportedStalled, stalled) != stalled)
        {
            m_control.OnStalled(round, m_user.GetIndex(), stalled);
        }
    }
    if (wait != INFINITE_TIME)
    {
        const Time delay = CheckedDelay(std::max(wait, 0.0)) + TimeStep(1);
        m_policyWait = Simulator::Schedule(delay, &SocketClient::Serve, this);
    }
}

/// The rounds that a user missed start one at a time, so that its return does not swamp the nodes.
void
SocketClient::StartWaitingExchange()
{
    ClientRound* oldest = nullptr;
    for (auto& [number, exchange] : m_rounds)
    {
        if (exchange.HasStarted() && !exchange.HasFinished() &&
            (exchange.catchesUp || exchange.IsStalled()))
        {
            return;
        }
        oldest = oldest == nullptr && !exchange.HasStarted() ? &exchange : oldest;
    }
    if (oldest != nullptr)
    {
        oldest->catchesUp = true;
        oldest->Start();
    }
}

} // namespace ns3::codededge
