// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-radio-transport.h"

#include "ns3/coded-edge-by-round.h"
#include "ns3/coded-edge-lost-nodes.h"
#include "ns3/coded-edge-node-worker.h"
#include "ns3/coded-edge-planner.h"
#include "ns3/coded-edge-radio-round.h"
#include "ns3/coded-edge-result-writer.h"
#include "ns3/coded-edge-round-recorder.h"
#include "ns3/coded-edge-round-state.h"
#include "ns3/coded-edge-text.h"
#include "ns3/log.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeRadio");
NS_OBJECT_ENSURE_REGISTERED(RadioTransport);

struct RadioTransport::Impl
{
    ByRound<RadioRound> rounds;
    std::vector<uint32_t> changed;    ///< since the last ProcessChanges
    std::vector<uint32_t> served;     ///< in this one
    std::vector<uint32_t> candidates; ///< rounds that may have a result to send, the oldest first
    uint32_t currentTransmission = 0; ///< the index of the current transmission in its round
    ResultId currentResult = 0;
    double oneWayDelay = 0; ///< normalized
    EventQueue::Event serve{};
    EventQueue::Event endWait{};
};

TypeId
RadioTransport::GetTypeId()
{
    static const TypeId tid = TypeId("ns3::codededge::RadioTransport")
                                  .SetParent<Transport>()
                                  .SetGroupName("CodedEdge")
                                  .AddConstructor<RadioTransport>()
                                  .AddAttribute("Upload",
                                                "The upload channel.",
                                                TypeId::ATTR_GET,
                                                PointerValue(),
                                                MakePointerAccessor(&RadioTransport::m_upload),
                                                MakePointerChecker<TdmaChannel>())
                                  .AddAttribute("Download",
                                                "The download channel.",
                                                TypeId::ATTR_GET,
                                                PointerValue(),
                                                MakePointerAccessor(&RadioTransport::m_download),
                                                MakePointerChecker<ZeroForcingChannel>());
    return tid;
}

RadioTransport::RadioTransport(const Ptr<ZeroForcingChannel>& download)
    : RadioTransport(CreateObject<TdmaChannel>(),
                     download ? download : CreateObject<ZeroForcingChannel>())
{
}

RadioTransport::RadioTransport(const Ptr<TdmaChannel>& upload,
                               const Ptr<ZeroForcingChannel>& download)
    : m_upload(upload),
      m_download(download),
      m_impl(std::make_unique<Impl>())
{
    m_impl->serve = {EventQueue::Priority::CHANNEL, 0, [this] { ProcessChanges(); }};
    m_impl->endWait = {EventQueue::Priority::CHANNEL, 1, [this] { ProcessChanges(); }};
}

RadioTransport::~RadioTransport() = default;

void
RadioTransport::Check(const Scenario& scenario, const NodeContainer& nodes) const
{
    Transport::Check(scenario, nodes);
    m_download->Check();
}

template <typename Function, typename... Arguments>
void
RadioTransport::Propagate(uint32_t round, Function onArrival, const Arguments&... arguments)
{
    if (m_impl->oneWayDelay == 0)
    {
        return onArrival(arguments...);
    }
    std::deque<EventQueue::Event>& arrivals = m_impl->rounds.At(round).arrivals;
    arrivals.push_back({.priority = EventQueue::Priority::ARRIVAL,
                        .index = 2,
                        .action = std::bind_front(onArrival, arguments...),
                        .context = Simulator::GetContext()});
    m_queue->Schedule(arrivals.back(), m_queue->Now() + m_impl->oneWayDelay);
}

void
RadioTransport::DoInstall()
{
    m_impl->oneWayDelay = m_planner->GetScenario().rtt / 2;
    InstallUpload();
    InstallDownload();
}

void
RadioTransport::InstallUpload()
{
    RadioChannel::Callbacks callbacks;
    callbacks.onTransmitted = [this](uint32_t round, uint32_t server, const auto& packet) {
        const auto deliver = [this, server](const Ptr<const Packet>& share) {
            m_upload->NotifyReceived(server, share);
            DeliverToEdge(server, share);
        };
        Propagate(round, deliver, packet);
    };
    callbacks.onDone = [this](uint32_t round) {
        Propagate(round, [this, round] {
            GetRound(round).isUploading = false;
            NotifyChange(round);
        });
    };
    callbacks.onLost = [this](uint32_t round, const std::vector<uint32_t>& servers) {
        GetRound(round).LoseServers(servers);
        NotifyChange(round);
    };
    m_upload->Install(*m_queue, ListNodes(m_users), ListNodes(m_edges), std::move(callbacks));
}

void
RadioTransport::InstallDownload()
{
    RadioChannel::Callbacks callbacks;
    callbacks.onTransmitted = [this](uint32_t round, uint32_t user, const auto& packet) {
        const auto deliver = [this, round, user](uint32_t transmission,
                                                 const Ptr<const Packet>& part) {
            m_recorder->RecordBytes(m_impl->rounds.At(round).GetRound(),
                                    &RoundRecord::downloadBytes,
                                    part->GetSize());
            m_download->NotifyReceived(user, part);
            DeliverFrom(transmission, user, part);
        };
        Propagate(round, deliver, m_impl->currentTransmission, packet);
    };
    callbacks.onDone = [this](uint32_t round) {
        NotifyChange(round); // the channel is free now, and the phase may change on arrival
        Propagate(round, [this, round] { NotifyChange(round); });
    };
    callbacks.onLost = [this](uint32_t round, const std::vector<uint32_t>& servers) {
        GetRound(round).LoseResult(m_impl->currentResult, servers);
    };
    m_download->Install(*m_queue, ListNodes(m_edges), ListNodes(m_users), std::move(callbacks));
}

void
RadioTransport::DoDispose()
{
    m_impl->rounds = {};
    Transport::DoDispose();
}

void
RadioTransport::AssignStream(int64_t stream)
{
    m_download->AssignStream(stream);
}

RadioRound&
RadioTransport::GetRound(uint32_t round) const
{
    RadioRound& radio = m_impl->rounds.At(round);
    radio.GetState().SetTime(radio.GetRound().GetTime());
    return radio;
}

void
RadioTransport::OpenRound(const RoundPlan& round)
{
    m_impl->rounds.Add(round.number, m_edges).Begin(round);
}

void
RadioTransport::EndRequest(const RoundPlan& round, uint32_t user)
{
    Transport::EndRequest(round, user);
    OnUserIdle(round, user);
}

void
RadioTransport::CloseRound(const RoundPlan& round)
{
    RadioRound& radio = GetRound(round.number);
    radio.DropMessagesInTransit(*m_queue);
    if (radio.isUploading)
    {
        m_upload->Cancel(round.number);
    }
    if (m_download->GetRound() == round.number)
    {
        m_download->Cancel();
    }
    for (const uint32_t server : round.servers)
    {
        m_edges[server]->EndRound(round.number);
    }
    Transport::CloseRound(round);
    m_impl->rounds.Remove(round.number);
    m_queue->Cancel(m_impl->endWait);
    if (m_impl->rounds.GetAll().empty())
    {
        return m_queue->Cancel(m_impl->serve);
    }
    m_queue->ScheduleNow(m_impl->serve);
}

TerminationStatus
RadioTransport::ExplainFailure(const RoundPlan& round,
                               uint32_t /* user */,
                               const std::string& limit) const
{
    return GetRound(round.number).ExplainFailure(limit, FindLostNodes(round, round));
}

void
RadioTransport::SendShares(const RoundPlan& round, uint32_t user, Packets shares)
{
    RadioRound& radio = GetRound(round.number);
    if (!radio.isUploading) // a policy has halted it
    {
        return NotifyChange(round.number);
    }
    if (radio.unshared == 0)
    {
        return;
    }
    Packets& storedShares = radio.shares[round.FindUser(user)];
    radio.unshared -= storedShares.empty() ? 1 : 0;
    storedShares = std::move(shares);
    if (radio.unshared == 0)
    {
        m_upload->AddRound(round, std::move(radio.shares));
    }
}

void
RadioTransport::OnResultUsed(const RoundPlan& round,
                             uint32_t user,
                             uint32_t /* result */,
                             uint32_t origin)
{
    if (HasSelector())
    {
        RecordResponses(round, user, GetRound(round.number).GetSenders(origin));
    }
}

void
RadioTransport::OnResultRejected(const RoundPlan& round,
                                 uint32_t /* user */,
                                 uint32_t result,
                                 uint32_t origin)
{
    const std::vector<uint32_t> senders = GetRound(round.number).Reject(origin, result);
    if (!senders.empty())
    {
        NotifyChange(round.number);
    }
    if (senders.size() == 1)
    {
        RecordLiar(round, senders.front(), result);
    }
}

void
RadioTransport::OnUserIdle(const RoundPlan& round, uint32_t user)
{
    // While the last user works the round cannot be stuck, and that user will call this too.
    const uint32_t last = round.users.back();
    if (m_impl->rounds.Find(round.number) != nullptr &&
        (user == last || !m_users[last]->IsWorking(round.number)))
    {
        NotifyChange(round.number);
    }
}

void
RadioTransport::OnNodeUp(uint32_t node, bool up)
{
    if (up)
    {
        return;
    }
    for (const auto& entry : m_impl->rounds.GetAll())
    {
        GetRound(entry.first).RemoveServer(node);
        NotifyChange(entry.first);
    }
}

void
RadioTransport::OnShare(const RoundPlan& round,
                        uint32_t node,
                        uint32_t /* user */,
                        uint32_t shareIndex,
                        bool fromAll)
{
    if (fromAll)
    {
        GetRound(round.number).AddShare(node, shareIndex);
    }
}

NextTask
RadioTransport::BeginTask(const RoundPlan& round, uint32_t node, uint32_t& users)
{
    users = static_cast<uint32_t>(round.users.size());
    return GetRound(round.number).BeginTask(node);
}

void
RadioTransport::FinishTask(const RoundPlan& round, uint32_t node)
{
    GetRound(round.number).GetState().FinishTask(round.FindNode(node));
    OnNodeIdle(round, node);
}

void
RadioTransport::OnNodeIdle(const RoundPlan& round, uint32_t /* node */)
{
    // A pushing policy never halts, so it has no decision to make while the channel is busy.
    const bool isBusy =
        m_impl->rounds.At(round.number).isUploading || m_download->GetRound() == round.number;
    if (!isBusy || !round.coding->policy->Pushes())
    {
        NotifyChange(round.number);
    }
}

void
RadioTransport::NotifyChange(uint32_t round)
{
    if (!std::exchange(m_impl->rounds.At(round).hasChanged, true))
    {
        m_impl->changed.push_back(round);
    }
    m_queue->ScheduleNow(m_impl->serve);
}

/// Runs at the end of an instant in which a round changed, after all nodes have acted.
void
RadioTransport::ProcessChanges()
{
    std::vector<uint32_t>& served = m_impl->served;
    std::vector<uint32_t>& candidates = m_impl->candidates;
    served.clear();
    served.swap(m_impl->changed);
    for (const uint32_t round : served)
    {
        if (m_impl->rounds.Find(round) == nullptr)
        {
            continue;
        }
        RadioRound& radio = GetRound(round);
        radio.hasChanged = false;
        if (radio.GetState().TestHalt())
        {
            Halt(radio);
        }
        const auto position = std::ranges::lower_bound(candidates, round);
        if (!radio.isUploading && (position == candidates.end() || *position != round))
        {
            candidates.insert(position, round);
        }
    }
    FillDownload();
    for (const uint32_t round : served)
    {
        if (m_impl->rounds.Find(round) != nullptr)
        {
            UpdatePhase(GetRound(round));
        }
    }
}

void
RadioTransport::Halt(RadioRound& radio)
{
    NS_LOG_INFO("round " << radio.GetRound().number << ": all nodes stop");
    if (std::exchange(radio.isUploading, false))
    {
        m_upload->Cancel(radio.GetRound().number);
        radio.DropMessagesInTransit(*m_queue);
    }
    radio.Halt();
    m_recorder->GetTraces().halted(radio.GetRound().MakeStep(0));
}

/// Gives an idle download channel to the oldest round whose policy has something to send.
void
RadioTransport::FillDownload()
{
    std::vector<uint32_t>& candidates = m_impl->candidates;
    const auto isIdle = [this] { return m_download->GetRound() == ZeroForcingChannel::IDLE; };
    double waitEnds = INFINITE_TIME;
    for (auto round = candidates.begin(); round != candidates.end() && isIdle();)
    {
        if (m_impl->rounds.Find(*round) == nullptr ||
            GetRound(*round).GetState().GetNextChoice() == INFINITE_TIME)
        {
            round = candidates.erase(round);
            continue;
        }
        RadioRound& radio = GetRound(*round);
        if (radio.GetState().GetNextChoice() <= GetEndOfInstant(radio.GetState().GetTime()))
        {
            m_impl->served.push_back(*round);
        }
        if (const auto download = radio.GetState().Take())
        {
            Send(radio, download.result);
        }
        waitEnds =
            std::min(waitEnds, radio.GetRound().origin.offset + radio.GetState().GetNextChoice());
        ++round;
    }
    if (waitEnds == INFINITE_TIME || !isIdle())
    {
        return m_queue->Cancel(m_impl->endWait);
    }
    m_queue->Schedule(m_impl->endWait, waitEnds);
}

void
RadioTransport::Send(RadioRound& radio, uint32_t result)
{
    const RoundPlan& round = radio.GetRound();
    const std::vector<uint32_t>& senders = radio.Send(result);
    NS_LOG_INFO("round " << round.number << ": " << round.NameResult(result) << " goes out from "
                         << FormatIndices("node", senders));
    m_impl->currentTransmission = radio.CountSent() - 1;
    m_impl->currentResult = result;
    m_download->Start(round, senders, m_writer->Write(round, result, senders, round.users));
    for (size_t node = 0; radio.GetState().IsComplete() && node < round.servers.size(); ++node)
    {
        m_edges[round.servers[node]]->GetWorker().Suspend(round.number);
    }
    RoundStep step = round.MakeStep(senders.front(), result);
    step.copies = static_cast<uint32_t>(senders.size());
    m_recorder->GetTraces().resultSent(step);
}

/// Records the round's phase, and ends the round if nothing more can happen in it.
void
RadioTransport::UpdatePhase(RadioRound& radio)
{
    const RoundPlan& round = radio.GetRound();
    if (radio.isUploading)
    {
        return m_recorder->RecordPhase(round, &PhaseTimes::upload);
    }
    // A result that is queued counts as download, also while the policy holds it back.
    const bool isComplete = radio.GetState().IsComplete();
    if (m_download->GetRound() == round.number ||
        radio.GetState().GetNextChoice() != INFINITE_TIME ||
        (isComplete && radio.HasMessagesInTransit()))
    {
        return m_recorder->RecordPhase(round, &PhaseTimes::download);
    }
    m_recorder->RecordPhase(round, isComplete ? &PhaseTimes::decoding : &PhaseTimes::computation);
    const auto isWorking = [&](uint32_t user) { return m_users[user]->IsWorking(round.number); };
    if (!radio.hasChanged && !radio.HasMessagesInTransit() && !radio.IsWorking() &&
        std::none_of(round.users.rbegin(), round.users.rend(), isWorking))
    {
        m_control->OnStuck(round);
    }
}

} // namespace ns3::codededge
