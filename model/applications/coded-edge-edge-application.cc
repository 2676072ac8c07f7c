// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-edge-application.h"

#include "ns3/boolean.h"
#include "ns3/coded-edge-by-round.h"
#include "ns3/coded-edge-message.h"
#include "ns3/coded-edge-node-worker.h"
#include "ns3/coded-edge-planner.h"
#include "ns3/coded-edge-script-call.h"
#include "ns3/coded-edge-text.h"
#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/object-factory.h"
#include "ns3/pointer.h"
#include "ns3/rng-seed-manager.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeNode");
NS_OBJECT_ENSURE_REGISTERED(EdgeApplication);

namespace
{

/**
 * An attribute's default or a PointerValue is one object for all nodes, so each node's draws would
 * depend on the node count. Only variables that their attributes fully describe can be copied;
 * others are returned as they are.
 */
Ptr<RandomVariableStream>
CopyVariable(const Ptr<RandomVariableStream>& variable)
{
    const TypeId type = variable->GetInstanceTypeId();
    if (type.GetGroupName() != "Core" || type.GetAttributeN() == 0 ||
        type == EmpiricalRandomVariable::GetTypeId())
    {
        return variable;
    }
    ObjectFactory factory(type.GetName());
    for (TypeId owner = type; owner != Object::GetTypeId(); owner = owner.GetParent())
    {
        for (size_t i = 0; i < owner.GetAttributeN(); ++i)
        {
            const TypeId::AttributeInformation attribute = owner.GetAttribute(i);
            const Ptr<AttributeValue> value = attribute.checker->Create();
            if (attribute.name != "Stream" &&
                attribute.supportLevel == TypeId::SupportLevel::SUPPORTED &&
                variable->GetAttributeFailSafe(attribute.name, *value))
            {
                factory.Set(attribute.name, *value);
            }
        }
    }
    return factory.Create<RandomVariableStream>();
}

uint32_t
FindShareIndex(const std::vector<uint32_t>& list, uint32_t share)
{
    return static_cast<uint32_t>(std::ranges::find(list, share) - list.begin());
}

/// For the log, by NodeWorker::Milestone.
[[maybe_unused]] constexpr std::array MILESTONES{"sets up", "is set up", "begins ", "holds "};

} // namespace

/// The shares of one round, kept as the packets that brought them.
struct EdgeApplication::Inbox
{
    void Clear()
    {
        shares.clear();
        counts.clear();
    }

    std::shared_ptr<const RoundPlan> round;
    bool isDown = false;
    Signalling::Packets shares{};   ///< by index in the node's list, then by user
    std::vector<uint32_t> counts{}; ///< by index in the node's list of shares
};

struct EdgeApplication::Impl
{
    MessageCodec codec;
    ByRound<Inbox> inboxes{};
    std::unique_ptr<NodeWorker> worker{};
    std::optional<Random> errors{};
    bool wasUp = false;
};

TypeId
EdgeApplication::GetTypeId()
{
    const char* signature = "ns3::codededge::RoundStep::TracedCallback";
    static const TypeId tid =
        TypeId("ns3::codededge::EdgeApplication")
            .SetParent<CodedEdgeApplication>()
            .SetGroupName("CodedEdge")
            .AddConstructor<EdgeApplication>()
            .AddAttribute(
                "SetupTime",
                "Seconds from when a round gets the processor until the node computes. If "
                "unset, exponential with the scenario's mean, 1/eta.",
                PointerValue(),
                MakePointerAccessor(&EdgeApplication::m_setupVariable),
                MakePointerChecker<RandomVariableStream>())
            .AddAttribute("Speed",
                          "Rows that the node multiplies for all users in tau seconds.",
                          DoubleValue(1),
                          MakeDoubleAccessor(&EdgeApplication::m_speed),
                          MakeDoubleChecker<double>(1e-6, 1e6))
            .AddAttribute("Lies",
                          "Whether the node adds a random nonzero error to every result. Users "
                          "then verify all results, unless the script calls SetVerify(false).",
                          BooleanValue(false),
                          MakeBooleanAccessor(&EdgeApplication::m_lies),
                          MakeBooleanChecker())
            .AddTraceSource("ShareReceived",
                            "One share has arrived from all users.",
                            MakeTraceSourceAccessor(&EdgeApplication::m_shareReceived),
                            signature)
            .AddTraceSource("SetupStarted",
                            "The setup time begins.",
                            MakeTraceSourceAccessor(&EdgeApplication::m_setupStarted),
                            signature)
            .AddTraceSource("SetupEnded",
                            "The node is ready to compute.",
                            MakeTraceSourceAccessor(&EdgeApplication::m_setupEnded),
                            signature)
            .AddTraceSource("ResultStarted",
                            "The node begins a result.",
                            MakeTraceSourceAccessor(&EdgeApplication::m_resultStarted),
                            signature)
            .AddTraceSource("ResultFinished",
                            "The node holds a copy of a result.",
                            MakeTraceSourceAccessor(&EdgeApplication::m_resultFinished),
                            signature)
            .AddTraceSource("Down",
                            "The node is out for the rest of this round.",
                            MakeTraceSourceAccessor(&EdgeApplication::m_down),
                            signature);
    return tid;
}

EdgeApplication::EdgeApplication() = default;
EdgeApplication::~EdgeApplication() = default;

void
EdgeApplication::InitializeSetupTime(double meanSeconds)
{
    if (m_setupVariable)
    {
        m_setupVariable = CopyVariable(m_setupVariable);
        return;
    }
    m_setupVariable =
        CreateObjectWithAttributes<ExponentialRandomVariable>("Mean",
                                                              DoubleValue(meanSeconds),
                                                              "Bound",
                                                              DoubleValue(0));
}

void
EdgeApplication::Join(uint32_t index, const SystemContext& system)
{
    CodedEdgeApplication::Join(index, system);
    m_impl = std::make_unique<Impl>(Impl{.codec = MessageCodec(system.planner.GetField())});
    const auto onMilestone =
        [this](NodeWorker::Milestone milestone, const RoundPlan& round, ResultId result) {
            const auto which = static_cast<size_t>(milestone);
            NS_LOG_INFO("round " << round.number << ": node " << GetIndex() + 1 << " "
                                 << MILESTONES.at(which)
                                 << (which < 2 ? "" : round.NameResult(result)));
            const std::array sources{&m_setupStarted,
                                     &m_setupEnded,
                                     &m_resultStarted,
                                     &m_resultFinished};
            Trace(*sources.at(which), round, result);
        };
    const auto onActivity = [this](Processor::Activity activity) { SetActivity(activity); };
    m_impl->worker = std::make_unique<NodeWorker>(system,
                                                  NodeWorker::Owner{.index = index,
                                                                    .node = GetNode(),
                                                                    .speed = m_speed,
                                                                    .onMilestone = onMilestone,
                                                                    .onActivity = onActivity});
}

void
EdgeApplication::DoDispose()
{
    m_impl.reset();
    m_corruption = nullptr;
    CodedEdgeApplication::DoDispose();
}

int64_t
EdgeApplication::AssignStreams(int64_t stream)
{
    Require(m_setupVariable != nullptr, "an edge node has no SetupTime before Install");
    m_setupVariable->SetStream(stream);
    return 1;
}

void
EdgeApplication::Fail()
{
    m_failed = true;
    UpdateUp();
}

void
EdgeApplication::Recover()
{
    m_failed = false;
    UpdateUp();
}

void
EdgeApplication::SetCorruption(Corruption corruption)
{
    m_corruption = std::move(corruption);
}

void
EdgeApplication::OnUpChanged()
{
    if (std::exchange(m_impl->wasUp, IsUp()) == IsUp())
    {
        return;
    }
    NS_LOG_INFO("node " << GetIndex() + 1 << (IsUp() ? " is up" : " is down"));
    std::vector<std::shared_ptr<const RoundPlan>> left;
    if (!IsUp())
    {
        m_impl->worker->AbortAll();
        for (const auto& entry : m_impl->inboxes.GetAll())
        {
            Inbox& inbox = m_impl->inboxes.At(entry.first);
            if (!inbox.isDown && m_recorder->IsOpen(*inbox.round))
            {
                left.push_back(inbox.round);
            }
            inbox.isDown = true;
            inbox.Clear();
        }
    }
    m_signalling->OnNodeUp(GetIndex(), IsUp());
    for (const auto& round : left)
    {
        Trace(m_down, *round);
    }
}

double
EdgeApplication::DrawSetupTime()
{
    const double seconds = m_setupVariable->GetValue();
    Require(seconds >= 0,
            "the SetupTime of node {} drew {:.10g} s; it must never be negative",
            GetIndex() + 1,
            seconds);
    // ns-3's attributes take no infinity, so the largest double stands for it.
    return seconds >= std::numeric_limits<double>::max() ? INFINITE_TIME
                                                         : seconds / m_queue->GetTau();
}

void
EdgeApplication::BeginRound(const RoundPlan& round)
{
    m_impl->worker->Add(round);
    Inbox& inbox = m_impl->inboxes.Add(round.number);
    inbox.round = round.shared_from_this();
    inbox.isDown = !IsUp();
    if (!IsUp())
    {
        Trace(m_down, round);
    }
}

void
EdgeApplication::EndRound(uint32_t round)
{
    m_impl->worker->Remove(round);
    if (Inbox* inbox = m_impl->inboxes.Find(round))
    {
        inbox->Clear();
        m_impl->inboxes.Remove(round);
    }
}

void
EdgeApplication::Rejoin()
{
    for (const auto& entry : m_impl->inboxes.GetAll())
    {
        m_impl->inboxes.At(entry.first).isDown = !IsUp();
    }
}

bool
EdgeApplication::IsLost(const RoundPlan& round) const
{
    return m_impl->inboxes.At(round.number).isDown || m_impl->worker->NeverSetsUp(round.number);
}

NodeWorker&
EdgeApplication::GetWorker() const
{
    return *m_impl->worker;
}

void
EdgeApplication::Receive(const Ptr<const Packet>& packet)
{
    Require(IsInstalled(), "a node can receive only between Install and Simulator::Destroy");
    const MessageHeader* header = m_impl->codec.Open(*packet, MessageHeader::SHARE);
    if (header == nullptr)
    {
        return Drop(packet, DropReason::MALFORMED);
    }
    Inbox* found = m_impl->inboxes.Find(header->round);
    if (found == nullptr)
    {
        return Drop(packet, DropReason::LATE);
    }
    Inbox& inbox = *found;
    const RoundPlan& round = *inbox.round;
    const std::vector<uint32_t>& list = round.GetLists(GetIndex()).shares;
    const uint32_t user = header->user;
    const uint32_t share = header->share;
    const size_t users = round.users.size();
    const size_t row = round.FindUser(user);
    const uint32_t shareIndex = FindShareIndex(list, share);
    if (shareIndex == list.size() || row == users || header->block != round.layer.index ||
        header->symbols != round.layer.shareLength ||
        (header->symbolBytes == MessageHeader::SEED) != round.timing.IsSeed(share))
    {
        return Drop(packet, DropReason::MALFORMED);
    }
    m_recorder->RecordBytes(round, &RoundRecord::uploadBytes, packet->GetSize());
    if (inbox.isDown)
    {
        return;
    }
    inbox.shares.resize(list.size() * users);
    inbox.counts.resize(list.size());
    Ptr<const Packet>& slot = inbox.shares[shareIndex * users + row];
    if (slot || !m_impl->codec.HasValidSymbols())
    {
        return Drop(packet, slot ? DropReason::DUPLICATE : DropReason::MALFORMED);
    }
    slot = packet;
    const bool fromAll = ++inbox.counts[shareIndex] == users;
    m_signalling->OnShare(round, GetIndex(), user, shareIndex, fromAll);
    if (fromAll)
    {
        NS_LOG_INFO("round " << round.number << ": node " << GetIndex() + 1 << " has share "
                             << share + 1);
        Trace(m_shareReceived, round, round.code.GetResult(0, share));
    }
}

const Ptr<const Packet>*
EdgeApplication::GetShares(const RoundPlan& round, uint32_t share) const
{
    const size_t shareIndex = FindShareIndex(round.GetLists(GetIndex()).shares, share);
    return &m_impl->inboxes.At(round.number).shares[shareIndex * round.users.size()];
}

bool
EdgeApplication::Corrupt(const RoundPlan& round, uint32_t result, uint32_t user, Symbol* part) const
{
    if (!IsLiar())
    {
        return false;
    }
    const Field& field = round.code.GetField();
    const std::vector<Symbol> honest(part, part + round.layer.resultLength);
    std::vector<Symbol> sent = honest;
    if (m_corruption)
    {
        const ScriptCall call;
        m_corruption(round.MakeStep(user, result), field, sent);
        Require(sent.size() == honest.size(), "a corruption must keep the length of a result");
    }
    if (!m_impl->errors)
    {
        m_impl->errors.emplace(Random(RngSeedManager::GetSeed(), GetIndex()).DrawUint64(),
                               RngSeedManager::GetRun());
    }
    while (!m_corruption && sent == honest)
    {
        std::generate(sent.begin(), sent.end(), [&] {
            return m_impl->errors->DrawUniformInteger(field.GetPrime());
        });
    }
    std::transform(sent.begin(), sent.end(), part, [&](Symbol x) { return field.Reduce(x); });
    return !std::equal(honest.begin(), honest.end(), part);
}

} // namespace ns3::codededge
