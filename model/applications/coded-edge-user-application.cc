// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-user-application.h"

#include "ns3/coded-edge-by-round.h"
#include "ns3/coded-edge-planner.h"
#include "ns3/coded-edge-round-recorder.h"
#include "ns3/coded-edge-signalling.h"
#include "ns3/coded-edge-text.h"
#include "ns3/coded-edge-user-component.h"
#include "ns3/coded-edge-user-round.h"
#include "ns3/coded-edge-user-task-queue.h"
#include "ns3/log.h"
#include "ns3/object-vector.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <variant>
#include <vector>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeUser");
NS_OBJECT_ENSURE_REGISTERED(UserApplication);

struct UserApplication::Impl
{
    MessageCodec codec;
    uint32_t systemIndex;
    RoundControl& control;
    UserTaskQueue tasks;
    EventQueue::Event sharing;
    std::vector<uint32_t> unshared{}; ///< the rounds that open in this instant
    ByRound<UserRound> jobs{};
};

TypeId
UserApplication::GetTypeId()
{
    const char* signature = "ns3::codededge::RoundStep::TracedCallback";
    static const TypeId tid =
        TypeId("ns3::codededge::UserApplication")
            .SetParent<CodedEdgeApplication>()
            .SetGroupName("CodedEdge")
            .AddConstructor<UserApplication>()
            .AddAttribute("Components",
                          "Its PadStock and its ResultVerifier, where it has them.",
                          TypeId::ATTR_GET,
                          ObjectVectorValue(),
                          MakeObjectVectorAccessor(&UserApplication::m_components),
                          MakeObjectVectorChecker<Object>())
            .AddTraceSource("ShareSent",
                            "A share was handed to the network.",
                            MakeTraceSourceAccessor(&UserApplication::m_shareSent),
                            signature)
            .AddTraceSource("ResultReceived",
                            "This user's part of a result arrived.",
                            MakeTraceSourceAccessor(&UserApplication::m_resultReceived),
                            signature)
            .AddTraceSource("DecodingStarted",
                            "The results at hand determine W x.",
                            MakeTraceSourceAccessor(&UserApplication::m_decodingStarted),
                            signature)
            .AddTraceSource("DecodingEnded",
                            "The user has its answer.",
                            MakeTraceSourceAccessor(&UserApplication::m_decodingEnded),
                            signature);
    return tid;
}

UserApplication::UserApplication()
    : m_seeds(CreateObject<UniformRandomVariable>())
{
}

UserApplication::~UserApplication() = default;

int64_t
UserApplication::AssignStreams(int64_t stream)
{
    m_seeds->SetStream(stream);
    return 1;
}

void
UserApplication::Join(uint32_t index, const SystemContext& system)
{
    using Priority = EventQueue::Priority;
    CodedEdgeApplication::Join(index, system);
    const uint32_t context = GetNode()->GetId();
    m_impl = std::make_unique<Impl>(
        Impl{.codec = MessageCodec(system.planner.GetField()),
             .systemIndex = system.index,
             .control = system.control,
             .tasks = UserTaskQueue(system.queue,
                                    {Priority::USERS, index, [this] { FinishTask(); }, context}),
             .sharing = {Priority::SHARING, index, [this] { ShareNext(); }, context}});
}

void
UserApplication::DoDispose()
{
    m_impl.reset();
    m_components.clear();
    CodedEdgeApplication::DoDispose();
}

void
UserApplication::OnUpChanged()
{
    if (!IsUp())
    {
        m_impl->tasks.AbortLocalLayers();
        // A slot carries the shares of all users, so the others must not wait for this one's.
        for (const UserTask& task : m_impl->tasks.GetTasks())
        {
            if (const auto* sharing = std::get_if<UserTask::Sharing>(&task.work))
            {
                m_signalling->SendShares(*GetState(task.round).GetRound(),
                                         GetIndex(),
                                         sharing->shares);
            }
        }
    }
    m_signalling->OnUserUp(GetIndex(), IsUp());
    m_impl->control.OnUserChanged(GetIndex());
}

bool
UserApplication::IsAwaitingStart() const
{
    return m_lifecycle == Lifecycle::NOT_STARTED;
}

void
UserApplication::AddComponent(const Ptr<UserComponent>& component)
{
    m_components.push_back(component);
}

bool
UserApplication::CanHide(uint32_t layer) const
{
    return std::ranges::any_of(m_components, [layer](const auto& component) {
        return component->CanHide(layer);
    });
}

uint32_t
UserApplication::GetHidingRound(uint32_t round) const
{
    uint32_t hiding = 0;
    for (const Ptr<UserComponent>& component : m_components)
    {
        hiding = std::max(hiding, component->GetHidingRound(round));
    }
    return hiding;
}

void
UserApplication::BeginRound(const RoundPlan& round, const double* input)
{
    m_impl->jobs.Add(round.number).Begin(round, GetIndex(), input);
    for (const Ptr<UserComponent>& component : m_components)
    {
        component->OnRoundOpened(round);
    }
    m_impl->unshared.push_back(round.number);
    m_queue->ScheduleNow(m_impl->sharing);
}

void
UserApplication::ComputeLocally(double time, LocalCallback onEnd)
{
    NS_LOG_INFO("user " << GetIndex() + 1 << " computes a layer by itself");
    m_impl->tasks.Push(
        {.round = 0,
         .duration = IsUp() ? time : 0,
         .work = UserTask::LocalLayer{.onEnd = std::move(onEnd), .isAborted = !IsUp()}});
    StartNextTask();
}

void
UserApplication::EndRound(uint32_t round)
{
    if (m_impl->jobs.Find(round) == nullptr)
    {
        return;
    }
    m_impl->tasks.RemoveRound(round);
    m_impl->jobs.Remove(round);
    for (const Ptr<UserComponent>& component : m_components)
    {
        component->OnRoundEnded(round);
    }
    StartNextTask();
}

void
UserApplication::ShareNext()
{
    for (const uint32_t round : m_impl->unshared)
    {
        if (UserRound* job = m_impl->jobs.Find(round))
        {
            Share(*job);
        }
    }
    m_impl->unshared.clear();
}

void
UserApplication::Share(UserRound& job)
{
    const std::shared_ptr<const RoundPlan> round = job.GetRound();
    // Static, because allocating them for each user would slow a round.
    static SymbolMatrix secret;
    static SymbolMatrix shares;
    job.MakeSecret(*m_seeds, m_impl->systemIndex, secret);
    m_recorder->RecordInput(*round, GetIndex(), secret[0]);
    for (const Ptr<UserComponent>& component : m_components)
    {
        component->OnInput(*round, secret[0]);
    }
    job.MakeShares(secret, shares);
    for (const Ptr<UserComponent>& component : m_components)
    {
        component->OnShares(*round, shares);
    }
    Signalling::Packets packets = job.WriteShares(m_impl->codec, shares);
    const double time = round->GetTimeBeforeUpload();
    if (time == 0 || !IsUp()) // it may have stopped since the round opened
    {
        return Send(*round, std::move(packets));
    }
    m_impl->tasks.Push(
        {.round = round->number, .duration = time, .work = UserTask::Sharing{std::move(packets)}});
    StartNextTask();
}

void
UserApplication::Send(const RoundPlan& round, Signalling::Packets shares)
{
    NS_LOG_INFO("round " << round.number << ": user " << GetIndex() + 1 << " sends its shares");
    m_signalling->SendShares(round, GetIndex(), std::move(shares));
    for (const Code::Node& node : round.code.GetNodes())
    {
        for (const uint32_t share : node.shares)
        {
            Trace(m_shareSent, round, round.code.GetResult(0, share));
        }
    }
}

void
UserApplication::Receive(const Ptr<const Packet>& packet)
{
    ReceiveFrom(packet, UINT32_MAX);
}

void
UserApplication::ReceiveFrom(const Ptr<const Packet>& packet, uint32_t origin)
{
    Require(IsInstalled(), "a user can receive only between Install and Simulator::Destroy");
    const MessageHeader* header = m_impl->codec.Open(*packet, MessageHeader::RESULT);
    if (header == nullptr || header->user != GetIndex())
    {
        return Drop(packet, DropReason::MALFORMED);
    }
    UserRound* job = m_impl->jobs.Find(header->round);
    if (job == nullptr)
    {
        return Drop(packet, DropReason::LATE);
    }
    const RoundPlan& round = *job->GetRound();
    if (header->block >= round.code.GetShape().blocks ||
        header->share >= round.code.GetShape().shares ||
        header->symbols != round.layer.resultLength)
    {
        return Drop(packet, DropReason::MALFORMED);
    }
    const ResultId result = round.code.GetResult(header->block, header->share);
    if (const auto reason = job->FindReasonToDrop(result))
    {
        return Drop(packet, *reason);
    }
    if (!job->Read(m_impl->codec))
    {
        return Drop(packet, DropReason::MALFORMED);
    }
    std::optional<double> checkTime;
    for (const Ptr<UserComponent>& component : m_components)
    {
        if (const std::optional<double> time = component->GetCheckTime(round))
        {
            checkTime = checkTime.value_or(0) + *time;
        }
    }
    if (!checkTime)
    {
        return Accept(*job, result, origin);
    }
    m_impl->tasks.Push({.round = round.number,
                        .duration = *checkTime,
                        .work = UserTask::Checking{packet, result, origin}});
    StartNextTask();
}

void
UserApplication::Check(UserRound& job,
                       const Ptr<const Packet>& packet,
                       uint32_t result,
                       uint32_t origin)
{
    const RoundPlan& round = *job.GetRound();
    m_impl->codec.Open(*packet, MessageHeader::RESULT);
    if (job.Read(m_impl->codec) && std::ranges::all_of(m_components, [&](const auto& component) {
            return component->Accepts(round, result, job.GetJustRead());
        }))
    {
        return Accept(job, result, origin);
    }
    NS_LOG_INFO("round " << round.number << ": user " << GetIndex() + 1 << " rejects "
                         << round.NameResult(result));
    m_signalling->OnResultRejected(round, GetIndex(), result, origin);
}

/// The result must be the last one that `job` has read.
void
UserApplication::Accept(UserRound& job, uint32_t result, uint32_t origin)
{
    const RoundPlan& round = *job.GetRound();
    job.Accept(result);
    const bool hasEnough = job.HasEnough();
    if (hasEnough)
    {
        double time = job.GetDecodingTime() + round.GetTimeAfterDecoding();
        for (const Ptr<UserComponent>& component : m_components)
        {
            time += component->GetDecodingTime(round);
        }
        m_impl->tasks.Push({.round = round.number, .duration = time, .work = UserTask::Decoding{}});
    }
    m_signalling->OnResultUsed(round, GetIndex(), result, origin);
    Trace(m_resultReceived, round, result);
    if (hasEnough)
    {
        StartNextTask();
    }
}

/// Does nothing while a task is running.
void
UserApplication::StartNextTask()
{
    UserTaskQueue& tasks = m_impl->tasks;
    while (tasks.CanStart())
    {
        const UserTask& task = tasks.GetTasks().front();
        if (const auto* check = std::get_if<UserTask::Checking>(&task.work))
        {
            // Results that were accepted meanwhile may have made this one redundant.
            const UserRound& job = GetState(task.round);
            if (const auto reason = job.FindReasonToDrop(check->result))
            {
                const Ptr<const Packet> packet = check->packet;
                tasks.Pop();
                m_signalling->OnUserIdle(*job.GetRound(), GetIndex());
                Drop(packet, *reason);
                continue;
            }
        }
        tasks.StartFirst();
        if (std::holds_alternative<UserTask::Decoding>(task.work))
        {
            NS_LOG_INFO("round " << task.round << ": user " << GetIndex() + 1 << " decodes");
            Trace(m_decodingStarted, *GetState(task.round).GetRound());
        }
    }
    using Activity = Processor::Activity;
    SetActivity(tasks.GetTasks().empty() ? Activity::IDLE : Activity::COMPUTING);
}

void
UserApplication::FinishTask()
{
    UserTask task = m_impl->tasks.Pop();
    if (const auto* layer = std::get_if<UserTask::LocalLayer>(&task.work))
    {
        StartNextTask();
        return layer->onEnd(layer->isAborted ? std::nullopt
                                             : std::optional(task.startTime - task.arrivalTime));
    }
    UserRound& job = m_impl->jobs.At(task.round);
    const std::shared_ptr<const RoundPlan> round = job.GetRound(); // Decode may end the round
    job.AddComputeTime(task.duration);
    if (auto* sharing = std::get_if<UserTask::Sharing>(&task.work))
    {
        Send(*round, std::move(sharing->shares));
        return StartNextTask();
    }
    if (const auto* check = std::get_if<UserTask::Checking>(&task.work))
    {
        Check(job, check->packet, check->result, check->origin);
    }
    else
    {
        Decode(job);
    }
    m_signalling->OnUserIdle(*round, GetIndex());
    StartNextTask();
}

void
UserApplication::Decode(UserRound& job)
{
    const RoundPlan& round = *job.GetRound();
    Symbol* product = job.Decode();
    for (const Ptr<UserComponent>& component : m_components)
    {
        component->OnProduct(round, product);
    }
    NS_LOG_INFO("round " << round.number << ": user " << GetIndex() + 1 << " has its answer");
    m_recorder->RecordAnswer(round, GetIndex(), product);
    Trace(m_decodingEnded, round);
    m_impl->control.OnAnswer(round, GetIndex());
}

bool
UserApplication::IsWorking(uint32_t round) const
{
    return std::ranges::contains(m_impl->tasks.GetTasks(), round, &UserTask::round);
}

const UserRound&
UserApplication::GetState(uint32_t round) const
{
    return m_impl->jobs.At(round);
}

} // namespace ns3::codededge
