// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-socket-transport.h"

#include "ns3/boolean.h"
#include "ns3/coded-edge-block-ack.h"
#include "ns3/coded-edge-device.h"
#include "ns3/coded-edge-exposure-audit.h"
#include "ns3/coded-edge-lost-nodes.h"
#include "ns3/coded-edge-node-worker.h"
#include "ns3/coded-edge-planner.h"
#include "ns3/coded-edge-result-writer.h"
#include "ns3/coded-edge-server-ranker.h"
#include "ns3/coded-edge-socket-client.h"
#include "ns3/coded-edge-socket-server.h"
#include "ns3/coded-edge-text.h"
#include "ns3/coded-edge-user-round.h"
#include "ns3/double.h"
#include "ns3/inet-socket-address.h"
#include "ns3/inet6-socket-address.h"
#include "ns3/log.h"
#include "ns3/simulator.h"
#include "ns3/tcp-socket-factory.h"
#include "ns3/udp-socket-factory.h"
#include "ns3/uinteger.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <deque>
#include <format>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeSocketTransport");
NS_OBJECT_ENSURE_REGISTERED(SocketTransport);

namespace
{

struct SentResult
{
    SocketServer::Times times;
    uint32_t byteCount = 0;
};

/// The results that have left in an open round, by node, result and user. No decision rests on it.
using SentResults = std::map<std::array<uint32_t, 3>, SentResult>;

uint32_t
FindLongestMessage(const Planner& planner)
{
    const MessageCodec codec(planner.GetField());
    uint32_t longest =
        planner.GetScenario().shareSeeds ? MessageHeader::SIZE + Code::Seeding::SEED_BYTES : 0;
    for (const StoredLayer& layer : planner.GetLayers())
    {
        for (const Code::Node& node : layer.code.GetNodes())
        {
            longest =
                std::max({longest,
                          static_cast<uint32_t>(ControlHeader::SIZE + node.tasks.size() / 4 + 1),
                          codec.GetSize(layer.resultLength),
                          codec.GetSize(layer.shareLength)});
        }
    }
    return longest;
}

} // namespace

struct SocketTransport::Impl
{
    LinkProtocol protocol;
    LinkSettings settings;
    std::optional<uint64_t> keyring; ///< if messages are encrypted
    std::unique_ptr<ExposureAudit> audit;
    std::map<uint32_t, std::unique_ptr<Port>> ports{};
    std::map<uint32_t, std::unique_ptr<SocketServer>> nodes{};
    std::vector<std::unique_ptr<SocketClient>> users{};
    std::map<uint32_t, Address> portAddresses{};
    std::map<uint32_t, SentResults> sent{};           ///< by round
    std::map<uint32_t, std::set<uint32_t>> servers{}; ///< by round, while they may keep it
    std::deque<std::pair<Time, uint32_t>> closed{};   ///< closed rounds, each after its expiry time
    Time channelFreeTime{};                           ///< for Link::LimitRate
    /// By open round, the bytes of results that have left and are not yet in its record.
    std::map<uint32_t, uint64_t> resultBytes{};
    uint64_t lateResultBytes = 0; ///< the same for closed rounds
};

TypeId
SocketTransport::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::codededge::SocketTransport")
            .SetParent<Transport>()
            .SetGroupName("CodedEdge")
            .AddConstructor<SocketTransport>()
            .AddAttribute("Protocol",
                          "ns3::TcpSocketFactory or ns3::UdpSocketFactory.",
                          TypeIdValue(TcpSocketFactory::GetTypeId()),
                          MakeTypeIdAccessor(&SocketTransport::m_protocol),
                          MakeTypeIdChecker())
            .AddAttribute("SegmentSize",
                          "The maximum bytes of messages in one TCP segment or UDP datagram.",
                          UintegerValue(1400),
                          MakeUintegerAccessor(&SocketTransport::m_segmentSize),
                          MakeUintegerChecker<uint32_t>(64, 65000))
            .AddAttribute("PollInterval",
                          "How often a user who waits for an answer checks its links.",
                          TimeValue(Seconds(1)),
                          MakeTimeAccessor(&SocketTransport::m_pollInterval),
                          MakeTimeChecker(MilliSeconds(1)))
            .AddAttribute("AlwaysAsk",
                          "Whether users request only results that a node has announced. Then none "
                          "is sent unused, but a round takes one more round trip.",
                          BooleanValue(false),
                          MakeBooleanAccessor(&SocketTransport::m_alwaysAsk),
                          MakeBooleanChecker())
            .AddAttribute("MaxSurplus",
                          "How many results a user may request before they are finished and then "
                          "not use, as a fraction of those that it needs. More saves time where a "
                          "round trip is about as long as a setup, but takes airtime.",
                          DoubleValue(0.5),
                          MakeDoubleAccessor(&SocketTransport::m_maxSurplus),
                          MakeDoubleChecker<double>(0, 1000))
            .AddAttribute(
                "Encrypt",
                "Whether every message between a user and a server is encrypted and authenticated, "
                "under a key for that pair. Without it, routers can reconstruct x.",
                BooleanValue(true),
                MakeBooleanAccessor(&SocketTransport::m_encrypts),
                MakeBooleanChecker())
            .AddAttribute(
                "CipherRate",
                "How fast an end encrypts or decrypts, unless its Device has a cipherRate.",
                DataRateValue(DataRate("4Gbps")),
                MakeDataRateAccessor(&SocketTransport::m_cipherRate),
                MakeDataRateChecker());
    return tid;
}

SocketTransport::SocketTransport()
{
    m_properties = {.hasSharedState = false, .correlatesRounds = true};
}

SocketTransport::~SocketTransport() = default;

void
SocketTransport::SetEdgeAddress(uint32_t node, const Address& address)
{
    Require(Ipv4Address::IsMatchingType(address) || Ipv6Address::IsMatchingType(address),
            "SetEdgeAddress takes an Ipv4Address or an Ipv6Address, without a port");
    m_edgeAddresses[node] = address;
}

void
SocketTransport::SetWireRtt(const Time& rtt)
{
    m_wireRtt = rtt;
}

void
SocketTransport::Check(const Scenario& scenario, const NodeContainer& nodes) const
{
    Transport::Check(scenario, nodes);
    for (uint32_t i = 0; i < nodes.GetN(); ++i)
    {
        Require(nodes.Get(i)->GetObject<TcpSocketFactory>() != nullptr,
                "ns-3's node {} has no IP stack; install one with InternetStackHelper first",
                nodes.Get(i)->GetId());
    }
    Require(scenario.upload == Upload::TDMA,
            "a multicast upload needs the ideal or the fading network; sockets send each share to "
            "each node");
    const double rtt = scenario.rtt * scenario.tau;
    Require(rtt == 0 || Abs(Seconds(rtt) - m_wireRtt) <= TimeStep(1),
            "an rtt of {:.10g} s would have no effect on a SocketTransport; remove it and set the "
            "Delay of your channels, or pass the same rtt to BuildNetwork",
            rtt);
    Require(scenario.messageOverhead == 0,
            "messageOverhead would have no effect on a SocketTransport, whose network simulates "
            "its own overhead; remove it");
}

Time
SocketTransport::ComputeDefaultTimeout() const
{
    const Scenario& scenario = m_planner->GetScenario();
    double longest = scenario.deadline == INFINITE_TIME ? 0 : scenario.deadline;
    for (const StoredLayer& layer : m_planner->GetLayers())
    {
        const Placement placement = m_planner->MakePlacement(layer.index, layer.defaultServers);
        const RoundTiming timing(*placement.coding->code,
                                 scenario,
                                 {.rows = layer.rows, .cols = layer.cols},
                                 scenario.users);
        const auto shares = static_cast<double>(timing.PlanUpload().arrivals.GetCols());
        longest = std::max(longest,
                           30 * scenario.GetMeanSetupTime() + layer.rows * layer.rowTime * shares +
                               timing.GetDecodingTime(*placement.AddResultsWithout({})));
    }
    const double networkSeconds = 120 * std::max(1.0, m_pollInterval.GetSeconds());
    const double maxSeconds = std::min(1e8, Time::Max().GetSeconds() / 4);
    return Seconds(std::ceil(std::min(networkSeconds + scenario.tau * longest, maxSeconds)));
}

void
SocketTransport::DoInstall()
{
    Simulator::ScheduleNow(&SynchronizeBlockAckWindows); // when the script has added all devices
}

void
SocketTransport::DoDispose()
{
    m_impl.reset();
    Transport::DoDispose();
}

/// The parts are made when the first application starts, so attributes can be set until then.
SocketTransport::Impl&
SocketTransport::GetImpl()
{
    if (m_impl)
    {
        return *m_impl;
    }
    const bool tcp = m_protocol == TcpSocketFactory::GetTypeId();
    Require(tcp || m_protocol == UdpSocketFactory::GetTypeId(),
            "SocketTransport::Protocol must be ns3::TcpSocketFactory or ns3::UdpSocketFactory");
    // A fixed bound on the attribute would itself overflow at a fine resolution.
    const double longestPoll = std::min(1e4, Time::Max().GetSeconds() / 1000);
    Require(m_pollInterval.GetSeconds() <= longestPoll,
            "SocketTransport::PollInterval must be at most {:.10g} s",
            longestPoll);
    Require(m_pollInterval.GetTimeStep() >= 10,
            "sockets need a clock that ticks ten times in a SocketTransport::PollInterval; choose "
            "a finer Time::SetResolution");
    Require(m_cipherRate.GetBitRate() > 0, "SocketTransport::CipherRate must be above 0");
    m_properties.defaultTimeout = ComputeDefaultTimeout();
    m_impl = std::make_unique<Impl>(
        Impl{tcp ? GetTcpLinks() : GetUdpLinks(),
             {m_segmentSize,
              FindLongestMessage(*m_planner) + (m_encrypts ? Cipher::OVERHEAD : 0),
              m_pollInterval},
             m_encrypts ? std::optional(Cipher::NewKeyring()) : std::nullopt,
             std::make_unique<ExposureAudit>(ListNodes(m_users),
                                             ListNodes(m_edges),
                                             m_planner->GetScenario().privacy,
                                             m_planner->GetLayers().size(),
                                             m_properties.defaultTimeout)});
    for (uint32_t user = 0; user < m_users.size(); ++user)
    {
        AddUser(user);
    }
    return *m_impl;
}

void
SocketTransport::AddNode(uint32_t node)
{
    if (m_impl->ports.contains(node))
    {
        return;
    }
    Port& port = *(m_impl->ports[node] = m_impl->protocol.makePort(m_edges[node]->GetNode(),
                                                                   m_planner->GetScenario().users,
                                                                   m_impl->settings));
    for (uint32_t user = 0; user < port.links.size(); ++user)
    {
        ConfigureLink(*port.links[user], user, node, false);
    }
    SocketServer::Callbacks callbacks;
    callbacks.deliver = [this, node](const auto& packet) {
        m_impl->audit->RecordDelivery(*packet, node);
        DeliverToEdge(node, packet);
    };
    callbacks.write = [this,
                       node](const RoundPlan& round, ResultId result, uint32_t user, auto& times) {
        Ptr<const Packet> packet = m_writer->Write(round, result, {node}, {user}).front();
        if (m_recorder->IsOpen(round))
        {
            SentResults& sent = m_impl->sent[round.number];
            const auto earlier = sent.lower_bound({node, result, 0});
            if (earlier == sent.end() || earlier->first[0] != node || earlier->first[1] != result)
            {
                // A trace sink may make the node fail, so it runs when the node has had its turn.
                RoundStep step = round.MakeStep(node, result);
                step.copies = 1;
                Simulator::ScheduleNow([this, step] { m_recorder->GetTraces().resultSent(step); });
            }
            sent[{node, result, user}] = {.times = times, .byteCount = packet->GetSize()};
        }
        return packet;
    };
    m_impl->nodes[node] = std::make_unique<SocketServer>(*m_edges[node],
                                                         port,
                                                         std::move(callbacks),
                                                         m_pollInterval,
                                                         HasSelector());
    m_impl->nodes[node]->SetUp(m_edges[node]->IsUp());
}

void
SocketTransport::JoinRound(const RoundPlan& round, uint32_t server)
{
    m_impl->servers[round.number].insert(server);
    AddNode(server);
    m_impl->nodes[server]->AddRound(round);
}

void
SocketTransport::AddUser(uint32_t user)
{
    SocketClient::Callbacks callbacks;
    callbacks.connect = [this, user](uint32_t node) {
        std::unique_ptr<Link> link = m_impl->protocol.makeUserEnd(
            m_users[user]->GetNode(),
            user,
            [this, node] { return FindPort(node); },
            m_impl->settings);
        ConfigureLink(*link, user, node, true);
        return link;
    };
    callbacks.deliver = [this, user](uint32_t node, auto& packet) {
        DeliverFrom(node, user, packet);
    };
    const auto addServers = [this, user](const RoundPlan& round,
                                         const Placement& before,
                                         const std::vector<uint32_t>& lost) {
        const uint64_t submission = round.submissions[round.FindUser(user)];
        std::vector<uint32_t> servers =
            m_ranker->SelectServers(user, round.layer.index, submission, before.servers, lost);
        m_ranker->GetHistory().AddServers(round, user, servers);
        for (const uint32_t server : servers)
        {
            if (!m_impl->servers[round.number].contains(server))
            {
                JoinRound(round, server);
                m_recorder->RecordServer(round, server);
                m_edges[server]->BeginRound(round);
            }
        }
        return m_planner->MakePlacement(round.layer.index,
                                        std::move(servers),
                                        round.coding->isMasked);
    };
    if (HasSelector())
    {
        callbacks.addServers = addServers;
    }
    m_impl->users.push_back(
        std::make_unique<SocketClient>(*m_users[user],
                                       *m_recorder,
                                       *m_control,
                                       std::move(callbacks),
                                       m_pollInterval,
                                       m_alwaysAsk ? std::nullopt : std::optional(m_maxSurplus)));
}

/// Users know where the nodes listen as they know the design: by configuration.
Address
SocketTransport::FindPort(uint32_t node)
{
    if (!m_impl->portAddresses.contains(node))
    {
        const auto given = m_edgeAddresses.find(node);
        const std::optional<Address> ip =
            given != m_edgeAddresses.end()
                ? given->second
                : FindIpAddress(m_edges[node]->GetNode(), m_users.front()->GetNode());
        Require(ip.has_value(),
                "edge node {} has no IP address; assign one before the users' applications start",
                node + 1);
        const bool ipv6 = Ipv6Address::IsMatchingType(*ip);
        AddNode(node);
        const uint16_t port = m_impl->ports[node]->Bind(ipv6);
        NS_LOG_INFO("node " << node + 1 << " listens on port " << port);
        m_impl->portAddresses[node] =
            ipv6 ? Address(Inet6SocketAddress(Ipv6Address::ConvertFrom(*ip), port))
                 : Address(InetSocketAddress(Ipv4Address::ConvertFrom(*ip), port));
    }
    return m_impl->portAddresses[node];
}

void
SocketTransport::ConfigureLink(Link& link, uint32_t user, uint32_t server, bool isUsersEnd)
{
    const Scenario& scenario = m_planner->GetScenario();
    if (const double cap = GetLinkCap(scenario); std::isfinite(cap))
    {
        link.LimitRate(cap, m_impl->channelFreeTime);
    }
    if (m_impl->keyring)
    {
        // A device with a cipherRate is charged in its own steps instead.
        double secondsPerByte = 0;
        for (const Device* device : {scenario.userDevice.get(), FindServerDevice(scenario, server)})
        {
            const bool isCharged = scenario.encrypts && device != nullptr && device->cipherRate;
            secondsPerByte += isCharged ? 0 : 8 / static_cast<double>(m_cipherRate.GetBitRate());
        }
        link.Encrypt(Cipher(*m_impl->keyring, user, server, isUsersEnd), secondsPerByte);
        link.callbacks.onForgery = [this] { ++m_overhead.forgedMessages; };
    }
    link.callbacks.onLeave = [this, server](const Ptr<const Packet>& message) {
        const uint8_t kind = PeekKind(*message);
        if (kind == MessageHeader::RESULT) // it counts as unused until a user accepts it
        {
            ++m_overhead.vainResults;
            m_overhead.vainBytes += message->GetSize();
            const auto open = m_impl->resultBytes.find(PeekRound(*message));
            (open != m_impl->resultBytes.end() ? open->second : m_impl->lateResultBytes) +=
                message->GetSize();
        }
        else if (kind != MessageHeader::SHARE)
        {
            ++m_overhead.signallingMessages;
            m_overhead.signallingBytes += message->GetSize();
            return message;
        }
        return m_impl->audit->Mark(*message, server);
    };
}

ExposureCounts
SocketTransport::GetExposure() const
{
    return m_impl ? m_impl->audit->GetCounts() : ExposureCounts();
}

bool
SocketTransport::IsReady(uint32_t user) const
{
    return m_impl && m_impl->users[user]->IsReady();
}

bool
SocketTransport::IsUnresponsive(uint32_t user, uint32_t server) const
{
    return m_impl && m_impl->users[user]->IsUnresponsive(server);
}

uint32_t
SocketTransport::GetLoad(uint32_t user, uint32_t server) const
{
    return m_impl ? m_impl->users[user]->GetLoad(server) : 0;
}

bool
SocketTransport::MakesProgress(const RoundPlan& round, uint32_t user) const
{
    const SocketClient& client = *m_impl->users[user];
    const ClientRound* exchange = client.FindRound(round.number);
    if (exchange == nullptr || m_users[user]->GetState(round.number).HasEnough())
    {
        return true; // the user is making its shares, or decoding
    }
    const Placement& placement = exchange->GetPlacement();
    return !exchange->IsStalled() && FindLostNodes(round, placement).AreDispensable(placement) &&
           IsActive(round, user);
}

bool
SocketTransport::IsUnanswerable(const RoundPlan& round, uint32_t user) const
{
    const ClientRound* exchange = m_impl->users[user]->FindRound(round.number);
    if (exchange == nullptr || exchange->HasFinished())
    {
        return false;
    }
    const Placement& placement = exchange->GetPlacement();
    LostNodes lost = FindLostNodes(round, placement);
    std::erase_if(lost.dead, [&](uint32_t server) { // a node that has failed may recover
        return !m_edges[server]->GetWorker().NeverSetsUp(round.number);
    });
    return !lost.IsEmpty() && !lost.AreDispensable(placement) && !IsActive(round, user);
}

bool
SocketTransport::IsActive(const RoundPlan& round, uint32_t user) const
{
    const SocketClient& client = *m_impl->users[user];
    const ClientRound& exchange = *client.FindRound(round.number);
    return m_users[user]->IsWorking(round.number) || client.IsBusy(exchange) ||
           std::ranges::any_of(exchange.GetPlacement().servers, [&](uint32_t server) {
               return m_impl->ports[server]->links[user]->IsDelivering() ||
                      (m_impl->nodes[server]->WorksFor(user, round.number) &&
                       Processor::Of(m_edges[server]->GetNode())->IsBusy());
           });
}

void
SocketTransport::OpenRound(const RoundPlan& round)
{
    Impl& impl = GetImpl();
    for (; !impl.closed.empty() && impl.closed.front().first < Simulator::Now();
         impl.closed.pop_front())
    {
        const auto past = impl.servers.extract(impl.closed.front().second);
        for (const uint32_t server : past.mapped())
        {
            impl.nodes[server]->Close(past.key(), true);
        }
    }
    for (const uint32_t server : round.servers)
    {
        JoinRound(round, server);
    }
    impl.resultBytes[round.number] = 0;
    m_recorder->RecordPhase(round, &PhaseTimes::computation);
}

void
SocketTransport::EndRequest(const RoundPlan& round, uint32_t user)
{
    Transport::EndRequest(round, user);
    m_impl->audit->End(round, user, m_users[user]->GetState(round.number).HasEnough());
    m_impl->users[user]->End(round.number);
    m_recorder->RecordBytes(round,
                            &RoundRecord::downloadBytes,
                            std::exchange(m_impl->resultBytes[round.number], 0) +
                                std::exchange(m_impl->lateResultBytes, 0));
}

/// The nodes are not notified. They continue until their users send DONE, or the round expires.
void
SocketTransport::CloseRound(const RoundPlan& round)
{
    m_impl->sent.erase(round.number);
    m_impl->resultBytes.erase(round.number);
    m_impl->closed.emplace_back(Simulator::Now() + m_properties.defaultTimeout, round.number);
    for (const uint32_t server : m_impl->servers[round.number])
    {
        m_impl->nodes[server]->Close(round.number, false);
    }
    Transport::CloseRound(round);
}

TerminationStatus
SocketTransport::ExplainFailure(const RoundPlan& round,
                                uint32_t user,
                                const std::string& limit) const
{
    const SocketClient& client = *m_impl->users[user];
    const ClientRound* exchange = client.FindRound(round.number);
    const Placement& placement = exchange != nullptr ? exchange->GetPlacement() : round;
    const LostNodes lost = FindLostNodes(round, placement);
    if (!lost.AreDispensable(placement))
    {
        return lost.MakeStatus();
    }
    const std::vector<uint32_t> unresponsive = client.FindUnresponsiveServers();
    const std::string cause = std::format(
        "user {} had no answer within {}{}",
        user + 1,
        limit,
        unresponsive.empty() ? ""
                             : ", with " + FormatIndices("node", unresponsive) + " out of reach");
    return {client.HasEverReceived() ? RoundOutcome::TIMED_OUT : RoundOutcome::NOT_CONNECTED,
            lost.AddTo(cause)};
}

void
SocketTransport::OnUserUp(uint32_t user, bool up)
{
    GetImpl().users[user]->SetUp(up, m_planner->MakePlacement(0, SelectServers(user, 0, 1)));
}

void
SocketTransport::SendShares(const RoundPlan& round, uint32_t user, Packets shares)
{
    if (!m_users[user]->IsUp())
    {
        return;
    }
    m_impl->audit->Begin(round, user, m_users[user]->GetHidingRound(round.number));
    m_impl->users[user]->Begin(round, std::move(shares));
}

void
SocketTransport::OnResultUsed(const RoundPlan& round,
                              uint32_t user,
                              uint32_t result,
                              uint32_t origin)
{
    const SentResults& sent = m_impl->sent[round.number];
    const auto path = sent.find({origin, result, user});
    if (path != sent.end() && m_overhead.vainResults > 0)
    {
        --m_overhead.vainResults;
        m_overhead.vainBytes -= path->second.byteCount;
    }
    if (path != sent.end() && m_users[user]->GetState(round.number).HasEnough())
    {
        const SocketServer::Times& times = path->second.times;
        m_recorder->RecordCriticalPath(round, user, times.woken, times.finished);
    }
    RecordResponses(round, user, {origin});
    m_impl->users[user]->OnResultUsed(round.number, result);
}

void
SocketTransport::OnResultRejected(const RoundPlan& round,
                                  uint32_t user,
                                  uint32_t result,
                                  uint32_t origin)
{
    if (origin < m_edges.size())
    {
        m_impl->users[user]->Ban(round.number, origin);
        RecordLiar(round, origin, result);
    }
}

void
SocketTransport::OnNodeUp(uint32_t node, bool up)
{
    if (GetImpl().nodes.contains(node))
    {
        m_impl->nodes[node]->SetUp(up);
    }
}

void
SocketTransport::OnShare(const RoundPlan& round,
                         uint32_t node,
                         uint32_t user,
                         uint32_t shareIndex,
                         bool /* fromAll */)
{
    m_impl->nodes[node]->OnShare(round, user, shareIndex);
}

NextTask
SocketTransport::BeginTask(const RoundPlan& round, uint32_t node, uint32_t& users)
{
    return m_impl->nodes[node]->BeginTask(round, users);
}

void
SocketTransport::FinishTask(const RoundPlan& round, uint32_t node)
{
    m_impl->nodes[node]->FinishTask(round);
}

} // namespace ns3::codededge
