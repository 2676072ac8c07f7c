// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-socket-server.h"

#include "ns3/coded-edge-node-worker.h"
#include "ns3/log.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeSocketServer");

namespace
{

/// After this many poll intervals without a packet from a user, other users' work goes first.
constexpr int LEASE_POLLS = 4;

/// Tasks that finish within this many seconds share one status. It is about one Wi-Fi exchange.
constexpr double STATUS_INTERVAL = 250e-6;

} // namespace

SocketServer::SocketServer(EdgeApplication& edge,
                           Port& port,
                           Callbacks callbacks,
                           const Time& pollInterval,
                           bool reportsLoad)
    : m_edge(edge),
      m_port(port),
      m_callbacks(std::move(callbacks)),
      m_pollInterval(pollInterval),
      m_reportsLoad(reportsLoad),
      m_isAbsent(port.links.size())
{
    for (uint32_t user = 0; user < port.links.size(); ++user)
    {
        Link::Callbacks& link = port.links[user]->callbacks;
        link.onMessage = [this, user](const Ptr<const Packet>& packet) { OnMessage(user, packet); };
        link.onRestart = [this, user] { OnRestart(user); };
        link.onPeerActivity = [this, user] {
            if (m_isAbsent[user])
            {
                m_isAbsent[user] = false;
                std::ranges::for_each(m_jobs, [&](auto& job) { Update(job.second); });
            }
        };
    }
}

void
SocketServer::SetUp(bool up)
{
    m_port.SetUp(up);
    m_edge.Rejoin();
    for (auto& [number, job] : m_jobs)
    {
        job = {.round = job.round, .isClosed = job.isClosed};
    }
}

void
SocketServer::AddRound(const RoundPlan& round)
{
    m_jobs[round.number] = {.round = round.shared_from_this()};
}

void
SocketServer::Close(uint32_t round, bool atOnce)
{
    const auto job = m_jobs.find(round);
    if (job == m_jobs.end())
    {
        return;
    }
    job->second.isClosed = true;
    const auto& clients = job->second.clients;
    const bool allAreDone =
        std::ranges::all_of(clients, [](const auto& one) { return one.second.isDone; });
    if (atOnce || (allAreDone && !clients.empty()))
    {
        m_jobs.erase(job);
        m_edge.EndRound(round);
    }
}

bool
SocketServer::WorksFor(uint32_t user, uint32_t round) const
{
    return std::any_of(m_jobs.begin(), m_jobs.upper_bound(round), [&](const auto& job) {
        const auto client = job.second.clients.find(user);
        return client != job.second.clients.end() && client->second.isServed &&
               m_edge.GetWorker().IsWorking(job.first);
    });
}

SocketServer::Client&
SocketServer::AdmitClient(Job& job, uint32_t user)
{
    const auto [found, isNew] = job.clients.try_emplace(user);
    Client& client = found->second;
    if (isNew)
    {
        const Code::Node& lists = job.round->GetLists(m_edge.GetIndex());
        client.hasShare.resize(lists.shares.size());
        client.unneeded.resize(lists.tasks.size());
        client.requested = client.finished = client.sent = client.unneeded;
        client.times.resize(lists.tasks.size());
    }
    client.isServed = !client.isDone;
    return client;
}

void
SocketServer::OnMessage(uint32_t user, const Ptr<const Packet>& packet)
{
    const std::optional<ControlHeader> control = ControlHeader::Read(*packet);
    const uint32_t round = control ? control->round : PeekRound(*packet);
    const auto known = m_jobs.find(round);
    const bool isNew = known != m_jobs.end() && !known->second.clients.contains(user);
    if (!control)
    {
        m_callbacks.deliver(packet);
    }
    const auto found = m_jobs.find(round);
    if (found == m_jobs.end() || !m_edge.IsUp() ||
        found->second.round->FindUser(user) == found->second.round->users.size())
    {
        return;
    }
    AdmitClient(found->second, user);
    if (control)
    {
        OnControl(found->second, user, *control);
    }
    Update(found->second);
    if (m_reportsLoad && (isNew || (control && control->kind == ControlHeader::DONE)))
    {
        m_port.links[user]->Send(
            Link::NO_ROUND,
            ControlHeader(ControlHeader::LOAD, m_edge.GetWorker().GetLoad()).ToPacket());
    }
    if (found->second.isClosed)
    {
        Close(round, false);
    }
}

void
SocketServer::OnControl(Job& job, uint32_t user, const ControlHeader& control)
{
    Client& client = job.clients.at(user);
    const auto tasks = static_cast<std::ptrdiff_t>(client.requested.size());
    if (control.kind == ControlHeader::FEEDBACK && control.HasFlags(2 * client.requested.size()))
    {
        std::copy_n(control.flags.begin(), tasks, client.unneeded.begin());
        std::copy_n(control.flags.begin() + tasks, tasks, client.requested.begin());
    }
    else if (control.kind == ControlHeader::DONE)
    {
        client.isDone = true;
        client.isServed = false;
        m_port.links[user]->Withdraw(job.round->number);
        if (std::ranges::all_of(job.clients, [](const auto& other) { return other.second.isDone; }))
        {
            m_edge.GetWorker().Abort(job.round->number);
            job.isSetUp = false;
        }
    }
}

/// The user will repeat what it still needs, and must then get again all that it may have missed.
void
SocketServer::OnRestart(uint32_t user)
{
    for (auto& [number, job] : m_jobs)
    {
        if (const auto found = job.clients.find(user); found != job.clients.end())
        {
            Client& client = found->second;
            client.isServed = client.knowsOfSetup = false;
            client.sent.assign(client.sent.size(), false);
            client.requested = client.unneeded = client.sent;
            Update(job);
        }
    }
}

void
SocketServer::OnShare(const RoundPlan& round, uint32_t user, uint32_t shareIndex)
{
    AdmitClient(m_jobs.at(round.number), user).hasShare[shareIndex] = true;
}

/// Those for whom the task could and should be computed now.
std::vector<uint32_t>
SocketServer::FindUsers(const Job& job, uint32_t task) const
{
    const uint32_t shareIndex = job.round->GetLists(m_edge.GetIndex()).tasks[task].shareIndex;
    std::vector<uint32_t> users;
    for (const auto& [user, client] : job.clients)
    {
        if (client.isServed && !m_isAbsent[user] && client.hasShare[shareIndex] &&
            !client.unneeded[task] && !client.finished[task])
        {
            users.push_back(user);
        }
    }
    return users;
}

void
SocketServer::Update(Job& job)
{
    const RoundPlan& round = *job.round;
    bool hasWork = false;
    const size_t tasks = round.GetLists(m_edge.GetIndex()).tasks.size();
    for (uint32_t task = 0; !hasWork && task < tasks; ++task)
    {
        hasWork = !FindUsers(job, task).empty();
    }
    NodeWorker& worker = m_edge.GetWorker();
    if (hasWork && !worker.IsWorking(round.number))
    {
        job.woken = round.GetTime();
        worker.Wake(round.number);
    }
    if (!hasWork)
    {
        worker.Suspend(round.number);
    }
    else if (m_leaseCheck.IsExpired())
    {
        m_leaseCheck = Simulator::Schedule(m_pollInterval, &SocketServer::CheckLeases, this);
    }
    for (auto& [user, client] : job.clients)
    {
        Report(job, user, client, false);
    }
}

void
SocketServer::Report(Job& job, uint32_t user, Client& client, bool mayDefer)
{
    const RoundPlan& round = *job.round;
    Link& link = *m_port.links[user];
    if (!client.isServed)
    {
        return;
    }
    std::vector<uint32_t> dueTasks;
    for (uint32_t task = 0; task < client.sent.size(); ++task)
    {
        if (client.finished[task] && client.requested[task] && !client.unneeded[task] &&
            !client.sent[task])
        {
            dueTasks.push_back(task);
        }
    }
    // The status after the setup triggers feedback, so that the node can skip unneeded tasks.
    const bool isSetupUnreported = job.isSetUp && !std::exchange(client.knowsOfSetup, true);
    const bool defersStatus = mayDefer && dueTasks.empty() &&
                              Simulator::Now() < client.lastStatusTime + Seconds(STATUS_INTERVAL);
    if (isSetupUnreported || (client.needsStatus && !defersStatus))
    {
        client.needsStatus = false;
        client.lastStatusTime = Simulator::Now();
        link.Send(round.number,
                  ControlHeader(ControlHeader::STATUS, round.number, client.finished).ToPacket());
    }
    for (const uint32_t task : dueTasks)
    {
        client.sent[task] = true;
        const ResultId result = round.GetLists(m_edge.GetIndex()).tasks[task].result;
        link.Send(round.number, m_callbacks.write(round, result, user, client.times[task]));
    }
}

NextTask
SocketServer::BeginTask(const RoundPlan& round, uint32_t& users)
{
    Job& job = m_jobs.at(round.number);
    const Code& code = *round.coding->fullCode;
    const auto node = static_cast<uint32_t>(m_edge.GetIndex() % code.GetNodes().size());
    std::unique_ptr<RoundState>& view = m_views[&code];
    view = view ? std::move(view) : std::make_unique<RoundState>(code, *round.coding->policy);
    view->Reset();
    view->SetTime(round.GetTime());
    for (uint32_t task = 0; task < view->CountTasks(node); ++task)
    {
        view->SetArrival(node, code.GetNodes()[node].tasks[task].shareIndex, 0);
        if (FindUsers(job, task).empty())
        {
            view->Excuse(node, task);
        }
    }
    const NextTask next = view->BeginTask(node);
    job.isSetUp = true;
    job.task = next.task;
    job.users = next.kind == NextTask::COMPUTE ? FindUsers(job, job.task) : std::vector<uint32_t>();
    users = static_cast<uint32_t>(job.users.size());
    for (auto& [user, client] : job.clients)
    {
        Report(job, user, client, next.kind == NextTask::COMPUTE);
    }
    return next;
}

void
SocketServer::FinishTask(const RoundPlan& round)
{
    Job& job = m_jobs.at(round.number);
    for (const uint32_t user : job.users)
    {
        Client& client = job.clients.at(user);
        client.finished[job.task] = true;
        client.times[job.task] = {job.woken, round.GetTime()};
        client.needsStatus = true;
    }
}

void
SocketServer::CheckLeases()
{
    NodeWorker& worker = m_edge.GetWorker();
    bool hasChanged = false;
    for (uint32_t user = 0; worker.GetLoad() > 1 && user < m_isAbsent.size(); ++user)
    {
        const std::optional<Time> lastReceiveTime = m_port.links[user]->GetLastReceiveTime();
        if (!m_isAbsent[user] && lastReceiveTime &&
            Simulator::Now() - *lastReceiveTime > LEASE_POLLS * m_pollInterval)
        {
            NS_LOG_INFO("node " << m_edge.GetIndex() + 1 << ": the lease of user " << user + 1
                                << " expires");
            m_isAbsent[user] = hasChanged = true;
        }
    }
    for (auto job = m_jobs.begin(); hasChanged && job != m_jobs.end(); ++job)
    {
        Update(job->second);
    }
    if (worker.IsWorking() && m_leaseCheck.IsExpired())
    {
        m_leaseCheck = Simulator::Schedule(m_pollInterval, &SocketServer::CheckLeases, this);
    }
}

} // namespace ns3::codededge
