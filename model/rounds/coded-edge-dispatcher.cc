// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-dispatcher.h"

#include "ns3/coded-edge-text.h"
#include "ns3/log.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <format>
#include <functional>
#include <iostream>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeRounds");

namespace
{

/// The default timeout is divided into so many ticks. At each, an unanswerable round ends.
constexpr int TIMEOUT_TICKS = 400;
/// Progress is sampled every so many ticks.
constexpr int PROGRESS_TICKS = 40;

} // namespace

TerminationStatus
MakeUserStoppedStatus(uint32_t user)
{
    return {RoundOutcome::USER_STOPPED,
            std::format("the application of user {} had stopped", user + 1)};
}

Dispatcher::Dispatcher(const Planner& planner,
                       EventQueue& queue,
                       RoundRecorder& recorder,
                       Ptr<Transport> transport,
                       std::vector<Ptr<UserApplication>> users,
                       std::vector<Ptr<EdgeApplication>> edges,
                       Limits limits,
                       RoundCoordinator::Status& status)
    : m_planner(planner),
      m_queue(queue),
      m_recorder(recorder),
      m_transport(transport),
      m_users(std::move(users)),
      m_edges(std::move(edges)),
      m_limits(limits),
      m_status(status),
      m_maxOpenRounds(planner.CountFittingRounds(
          transport->GetProperties().hasSharedState ? 1 : 2 * m_users.size())),
      m_queues(m_users.size()),
      m_whenReady(m_users.size()),
      m_step{EventQueue::Priority::OPENING, 0, [this] { Step(); }}
{
}

void
Dispatcher::OnUserChanged(uint32_t user)
{
    m_usersChanged = true;
    ScheduleStep();
    for (std::function<void()>& action : std::exchange(m_whenReady[user], {}))
    {
        WhenReady(user, std::move(action));
    }
}

void
Dispatcher::WhenReady(uint32_t user, std::function<void()> action)
{
    if (IsReady(user))
    {
        return action();
    }
    m_whenReady[user].push_back(std::move(action));
}

void
Dispatcher::WhenAllReady(std::optional<uint32_t> user, const std::function<void()>& action)
{
    if (user)
    {
        return WhenReady(*user, action);
    }
    const auto pendingCount = std::make_shared<size_t>(m_users.size());
    for (uint32_t each = 0; each < m_users.size(); ++each)
    {
        WhenReady(each, [action, pendingCount] {
            if (--*pendingCount == 0)
            {
                action();
            }
        });
    }
}

void
Dispatcher::OnAnswer(const RoundPlan& round, uint32_t user)
{
    ActiveRound& open = m_open.at(round.number);
    ++open.answerCount;
    EndRequest(open, round.FindUser(user), {});
    CloseIfEnded(open);
}

void
Dispatcher::OnStuck(const RoundPlan& round)
{
    Abandon(round.number, "");
}

void
Dispatcher::OnStalled(const RoundPlan& round, uint32_t user, bool stalled)
{
    m_open.at(round.number).stalled[round.FindUser(user)] = stalled;
    m_hasHadStalls = true;
    ScheduleStep();
}

void
Dispatcher::Add(std::shared_ptr<LayerRequest> request)
{
    auto& queue = m_queues[request->user];
    const auto position = std::partition_point(queue.begin(), queue.end(), [&](const auto& other) {
        return other->sequence <= request->sequence;
    });
    queue.insert(position, std::move(request));
    ++m_waitingCount;
    ScheduleStep();
}

void
Dispatcher::SetIdleWork(std::unique_ptr<IdleWork> work)
{
    m_idleWork = std::move(work);
    m_status.isCorrelated = true;
}

void
Dispatcher::SetOpeningCallback(std::function<void()> callback)
{
    m_onOpening = std::move(callback);
}

bool
Dispatcher::IsReady(uint32_t user) const
{
    return !m_users[user]->IsAwaitingStart() &&
           (!m_users[user]->IsUp() || m_transport->IsReady(user));
}

uint32_t
Dispatcher::CountSlots() const
{
    return static_cast<uint32_t>(std::min<uint64_t>(m_limits.inFlight, m_maxOpenRounds));
}

/// Rounds open last in an instant, so that all who ask in that instant share one.
void
Dispatcher::ScheduleStep()
{
    if (m_open.empty())
    {
        m_queue.RestartIfEmpty();
    }
    m_queue.ScheduleNow(m_step);
}

void
Dispatcher::Step()
{
    if (std::exchange(m_usersChanged, false))
    {
        EndStoppedUsers();
    }
    if (m_hasHadStalls)
    {
        ReleaseStalledRounds();
    }
    if (m_waitingCount == 0)
    {
        return StartIdleWork();
    }
    InterruptIdleWork();
    ServeRequests();
}

/// Opens a round for the oldest request, and for those that can share it.
void
Dispatcher::ServeRequests()
{
    Requests requests = m_usedSlotCount < CountSlots() ? ListReady() : Requests();
    if (requests.empty())
    {
        return;
    }
    std::vector<uint32_t> servers = SelectBatch(requests, false);
    for (const auto& request : requests)
    {
        m_queues[request->user].pop_front();
    }
    m_waitingCount -= requests.size();
    EvictStalledRound();
    OpenRound(requests, std::move(servers), false);
}

/// Opens a background round, such as a refill of pads. At most one is open at a time.
void
Dispatcher::StartIdleWork()
{
    if (!m_idleWork || m_open.contains(m_lastBackground) || m_open.size() >= m_maxOpenRounds ||
        m_usedSlotCount >= CountSlots())
    {
        return;
    }
    if (Requests requests = m_idleWork->MakeRequests(); !requests.empty())
    {
        std::vector<uint32_t> servers = SelectBatch(requests, true);
        OpenRound(requests, std::move(servers), true);
    }
}

void
Dispatcher::InterruptIdleWork()
{
    if (const auto idle = m_open.find(m_lastBackground); idle != m_open.end())
    {
        EndAll(idle->second, [](uint32_t /* user */) {
            return TerminationStatus{RoundOutcome::GIVEN_UP, "the refill was interrupted"};
        });
    }
}

void
Dispatcher::EndStoppedUsers()
{
    for (auto next = m_open.begin(); next != m_open.end();)
    {
        ActiveRound& open = (next++)->second;
        for (size_t userIndex = 0; userIndex < open.requests.size(); ++userIndex)
        {
            if (const uint32_t user = open.round->users[userIndex];
                open.requests[userIndex] && !m_users[user]->IsUp())
            {
                EndRequest(open, userIndex, MakeUserStoppedStatus(user));
                m_users[user]->EndRound(open.round->number);
            }
        }
        CloseIfEnded(open);
    }
}

/// A round that waits only for unreachable users stays open, but frees its InFlight slot.
void
Dispatcher::ReleaseStalledRounds()
{
    for (auto& [number, open] : m_open)
    {
        bool release = open.holdsSlot && (open.answerCount > 0 || m_waitingCount > 0);
        for (size_t userIndex = 0; release && userIndex < open.requests.size(); ++userIndex)
        {
            release = !open.requests[userIndex] || open.stalled[userIndex];
        }
        if (!release)
        {
            continue;
        }
        if (open.round->IsBackground()) // the last in the map
        {
            return InterruptIdleWork();
        }
        NS_LOG_INFO("round " << number << " waits only for users who are out of reach");
        open.holdsSlot = false;
        --m_usedSlotCount;
        for (const auto& request : open.requests)
        {
            if (request)
            {
                request->OnRelease();
            }
        }
    }
}

/// At the memory limit, ends the oldest round that waits only for unreachable users.
void
Dispatcher::EvictStalledRound()
{
    if (m_open.size() >= m_maxOpenRounds)
    {
        const auto oldest =
            std::ranges::find_if(m_open, [](const auto& open) { return !open.second.holdsSlot; });
        Abandon(oldest->first, "the limit on the memory of open rounds");
    }
}

/// The oldest request of every user for whom a round may open.
Dispatcher::Requests
Dispatcher::ListReady() const
{
    bool allAreReady = true;
    for (uint32_t user = 0; user < m_users.size(); ++user)
    {
        allAreReady = allAreReady && IsReady(user);
    }
    Requests requests;
    for (uint32_t user = 0; user < m_users.size(); ++user)
    {
        const auto& queue = m_queues[user];
        if (!queue.empty() && (allAreReady || (IsReady(user) && !queue.front()->awaitsAllUsers)))
        {
            requests.push_back(queue.front());
        }
    }
    return requests;
}

std::vector<uint32_t>
Dispatcher::SelectBatch(Requests& requests, bool isBackground) const
{
    const auto selectServers = [&](const LayerRequest& request) {
        return m_transport->SelectServers(request.user,
                                          request.layer,
                                          isBackground ? m_lastBackground : request.sequence);
    };
    const auto oldest = *std::ranges::min_element(requests, [](auto& a, auto& b) {
        return a->sequence < b->sequence;
    });
    std::vector<uint32_t> servers = selectServers(*oldest);
    const auto differs = [&](const std::shared_ptr<LayerRequest>& request) {
        return request->layer != oldest->layer ||
               (m_transport->HasSelector() && request != oldest &&
                selectServers(*request) != servers);
    };
    std::erase_if(requests, differs);
    return servers;
}

std::vector<double>
Dispatcher::DrawSetupTimes() const
{
    std::vector<double> times;
    times.reserve(m_edges.size());
    for (const Ptr<EdgeApplication>& edge : m_edges)
    {
        times.push_back(edge->DrawSetupTime());
    }
    return times;
}

std::shared_ptr<const RoundPlan>
Dispatcher::MakePlan(const Requests& served,
                     uint32_t layer,
                     std::vector<uint32_t> servers,
                     bool isBackground)
{
    RoundWork work{.number = isBackground ? ++m_lastBackground : ++m_lastNumber,
                   .layer = m_planner.GetLayers()[layer],
                   .setupTimes = DrawSetupTimes(),
                   .pass = served.empty() ? 0 : served.front()->pass};
    Require(m_lastNumber < FIRST_REFILL - 1 && m_lastBackground < UINT32_MAX,
            "the round numbers of this system have overflowed");
    work.users.reserve(served.size());
    work.submissions.reserve(served.size());
    bool isMasked = isBackground || served.empty();
    for (const auto& request : served)
    {
        work.users.push_back(request->user);
        work.submissions.push_back(request->sequence);
        isMasked = isMasked || !m_users[request->user]->CanHide(layer);
    }
    return std::make_shared<RoundPlan>(m_planner.MakePlacement(layer, std::move(servers), isMasked),
                                       std::move(work),
                                       m_planner.GetScenario(),
                                       m_queue);
}

void
Dispatcher::OpenRound(const Requests& requests, std::vector<uint32_t> servers, bool isBackground)
{
    if (m_open.empty())
    {
        m_queue.RestartIfEmpty();
    }
    if (m_onOpening)
    {
        m_onOpening();
    }
    Requests served;
    Requests stopped;
    double waiting = 0;
    for (const auto& request : requests)
    {
        waiting = std::max(waiting, request->GetWaiting(Simulator::Now(), m_queue.GetTau()));
        (m_users[request->user]->IsUp() ? served : stopped).push_back(request);
    }
    const std::shared_ptr<const RoundPlan> made =
        MakePlan(served, requests.front()->layer, std::move(servers), isBackground);
    const RoundPlan& round = *made;
    m_recorder.Open(round, waiting);
    m_status.isCorrelated = m_status.isCorrelated || !m_open.empty();
    ActiveRound& open = m_open[round.number];
    open.round = made;
    open.openRequestCount = served.size();
    open.stalled.resize(served.size());
    open.requests = std::move(served);
    ++m_usedSlotCount;
    NS_LOG_INFO("round " << round.number << " opens for "
                         << FormatCount(open.openRequestCount, "user"));

    m_transport->OpenRound(round);
    for (const uint32_t server : round.servers)
    {
        m_edges[server]->BeginRound(round);
    }
    for (auto request = open.requests.rbegin(); request != open.requests.rend(); ++request)
    {
        m_users[(*request)->user]->BeginRound(round, (*request)->input);
    }
    std::ranges::for_each(requests, [](auto& request) { request->OnStart(); });
    StartTimeout(open);
    if (!round.users.empty() && !round.IsBackground())
    {
        m_recorder.GetTraces().started(round.MakeStep(0));
    }
    for (const auto& request : stopped)
    {
        m_recorder.RecordTermination(round, MakeUserStoppedStatus(request->user));
        request->OnEnd(round, MakeUserStoppedStatus(request->user));
    }
    CloseIfEnded(open);
    if (m_usedSlotCount < CountSlots())
    {
        ScheduleStep();
    }
}

void
Dispatcher::StartTimeout(ActiveRound& open)
{
    const uint32_t number = open.round->number;
    if (!m_limits.timeout.IsZero())
    {
        Require(m_limits.timeout.GetSeconds() <= 1e6,
                "RoundCoordinator::Timeout must be at most 1e6 s");
        CheckedDelay(m_limits.timeout.GetSeconds());
        open.timeout = Simulator::Schedule(m_limits.timeout, &Dispatcher::OnTimeout, this, number);
    }
    else if (const Time& timeout = m_transport->GetProperties().defaultTimeout; !timeout.IsZero())
    {
        open.timeout = Simulator::Schedule(timeout / TIMEOUT_TICKS,
                                           &Dispatcher::CheckProgress,
                                           this,
                                           number,
                                           0);
    }
}

/// The default timeout restarts whenever a request of the round is found to make progress.
void
Dispatcher::CheckProgress(uint32_t number, int idleTickCount)
{
    ActiveRound& open = m_open.at(number);
    const auto makesProgress = [&](const auto& request) {
        return request && m_transport->MakesProgress(*open.round, request->user);
    };
    const auto isUnanswerable = [&](const auto& request) {
        return !request || m_transport->IsUnanswerable(*open.round, request->user);
    };
    ++idleTickCount;
    if (idleTickCount % PROGRESS_TICKS == 0 && std::ranges::any_of(open.requests, makesProgress))
    {
        idleTickCount = 0;
    }
    if (idleTickCount == TIMEOUT_TICKS || std::ranges::all_of(open.requests, isUnanswerable))
    {
        return OnTimeout(number);
    }
    const Time interval = m_transport->GetProperties().defaultTimeout / TIMEOUT_TICKS;
    open.timeout =
        Simulator::Schedule(interval, &Dispatcher::CheckProgress, this, number, idleTickCount);
}

/// The module cannot know whether an outage will end, so it tells a script that chose no timeout.
void
Dispatcher::WarnOfTimeout(const TerminationStatus& status)
{
    const bool isTimeout =
        status.outcome == RoundOutcome::TIMED_OUT || status.outcome == RoundOutcome::NOT_CONNECTED;
    if (isTimeout && m_limits.timeout.IsZero() && !std::exchange(m_hasWarned, true))
    {
        std::cerr
            << "Warning: a request failed by the default timeout: " << status.cause
            << ". To wait longer, set the attribute ns3::codededge::RoundCoordinator::Timeout.\n";
    }
}

void
Dispatcher::OnTimeout(uint32_t number)
{
    const Time waited = Simulator::Now() - m_open.at(number).round->origin.time;
    Abandon(number, std::format("the RoundCoordinator::Timeout of {:.10g} s", waited.GetSeconds()));
}

void
Dispatcher::Abandon(uint32_t number, const std::string& limit)
{
    ActiveRound& open = m_open.at(number);
    EndAll(open,
           [&](uint32_t user) { return m_transport->ExplainFailure(*open.round, user, limit); });
}

void
Dispatcher::EndAll(ActiveRound& open,
                   const std::function<TerminationStatus(uint32_t user)>& explain)
{
    for (size_t userIndex = 0; userIndex < open.requests.size(); ++userIndex)
    {
        if (open.requests[userIndex])
        {
            EndRequest(open, userIndex, explain(open.round->users[userIndex]));
        }
    }
    CloseIfEnded(open);
}

void
Dispatcher::EndRequest(ActiveRound& open, size_t userIndex, const TerminationStatus& status)
{
    const std::shared_ptr<LayerRequest> request = std::exchange(open.requests[userIndex], nullptr);
    --open.openRequestCount;
    if (!open.round->IsBackground())
    {
        WarnOfTimeout(status);
    }
    m_recorder.RecordTermination(*open.round, status);
    m_transport->EndRequest(*open.round, request->user);
    request->OnEnd(*open.round, status);
    if (m_hasHadStalls)
    {
        ScheduleStep();
    }
}

void
Dispatcher::CloseIfEnded(ActiveRound& open)
{
    if (open.openRequestCount > 0)
    {
        return;
    }
    const std::shared_ptr<const RoundPlan> round = open.round;
    const RoundRecord record = m_recorder.Close(*round);
    NS_LOG_INFO("round " << round->number << " ends: "
                         << (record.cause.empty() ? std::format("latency {:.10g}", record.latency)
                                                  : record.cause));
    Simulator::Remove(open.timeout);
    m_usedSlotCount -= open.holdsSlot ? 1 : 0;
    m_open.erase(round->number);
    for (const uint32_t user : round->users)
    {
        m_users[user]->EndRound(round->number);
    }
    m_transport->CloseRound(*round);
    if (m_idleWork && !round->IsBackground())
    {
        m_idleWork->OnRequestServed();
    }
    m_recorder.GetTraces().ended(record);
    ScheduleStep();
}

} // namespace ns3::codededge
