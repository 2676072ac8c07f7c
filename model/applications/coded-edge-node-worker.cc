// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-node-worker.h"

#include "ns3/coded-edge-round-state.h"
#include "ns3/coded-edge-script-call.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

namespace ns3::codededge
{

NodeWorker::NodeWorker(const SystemContext& system, Owner owner)
    : m_queue(system.queue),
      m_recorder(system.recorder),
      m_signalling(system.signalling),
      m_owner(std::move(owner)),
      m_processor(Processor::Of(m_owner.node)),
      m_step{EventQueue::Priority::NODES, m_owner.index, [this] { Step(); }, m_owner.node->GetId()}
{
}

void
NodeWorker::Add(const RoundPlan& round)
{
    Job& job = m_jobs.Add(round.number);
    job = {round.shared_from_this(),
           [this, &job] { Enter(job, State::READY, 0); },
           round.setupTimes[m_owner.index] == INFINITE_TIME};
}

void
NodeWorker::Remove(uint32_t round)
{
    Abort(round);
    m_jobs.Remove(round);
}

void
NodeWorker::Wake(uint32_t round)
{
    Job& job = m_jobs.At(round);
    if (job.state == State::AWAITING_SHARE)
    {
        return Enter(job, State::READY, 0);
    }
    if (job.state != State::RESTING || job.neverSetsUp)
    {
        return;
    }
    job.state = State::QUEUED;
    if (m_processor->Request(job.claim))
    {
        job.claim();
    }
}

void
NodeWorker::Suspend(uint32_t round)
{
    if (Job* job = m_jobs.Find(round); job != nullptr && job->state != State::COMPUTING)
    {
        Release(*job);
    }
}

void
NodeWorker::Abort(uint32_t round)
{
    if (Job* job = m_jobs.Find(round))
    {
        Release(*job);
        job->isSetUp = false;
    }
}

void
NodeWorker::AbortAll()
{
    // Newest first, so that no released job passes the processor to another of these.
    for (auto job = m_jobs.GetAll().rbegin(); job != m_jobs.GetAll().rend(); ++job)
    {
        Abort(job->first);
    }
}

bool
NodeWorker::NeverSetsUp(uint32_t round) const
{
    return m_jobs.Find(round)->neverSetsUp;
}

bool
NodeWorker::IsWorking(uint32_t round) const
{
    const Job* job = m_jobs.Find(round);
    return job != nullptr && job->state != State::RESTING && job->state != State::AWAITING_SHARE;
}

bool
NodeWorker::IsWorking() const
{
    return std::any_of(m_jobs.GetAll().begin(), m_jobs.GetAll().end(), [](const auto& job) {
        return job.second.state != State::RESTING;
    });
}

uint32_t
NodeWorker::GetLoad() const
{
    return m_processor->CountClaims();
}

void
NodeWorker::Step()
{
    Job& job = *m_holder;
    const std::shared_ptr<const RoundPlan> round = job.round;
    const State before = std::exchange(job.state, State::READY);
    if (before == State::SETTING_UP)
    {
        job.isSetUp = true;
        m_owner.onMilestone(Milestone::SETUP_ENDED, *round, 0);
    }
    else if (before == State::COMPUTING)
    {
        m_signalling.FinishTask(*round, m_owner.index);
        m_owner.onMilestone(Milestone::TASK_FINISHED, *round, job.result);
    }
    if (m_holder == nullptr || m_step.pending) // a trace sink has made the node fail
    {
        return;
    }
    if (job.isSetUp)
    {
        return BeginTask(job);
    }
    BeginSetup(job);
}

void
NodeWorker::BeginSetup(Job& job)
{
    const std::shared_ptr<const RoundPlan> round = job.round;
    std::optional<ScriptCall> call(std::in_place);
    const double time = m_processor->GetSetupTime(
        {round->number, round->setupTimes[m_owner.index], m_queue.GetTau(), 0, 0});
    call.reset();
    Require(time >= 0,
            "the processor of node {} gave a setup time of {:.10g}",
            m_owner.index + 1,
            time);
    m_recorder.RecordSetupTime(*round, m_owner.index, time);
    if (time == INFINITE_TIME)
    {
        job.neverSetsUp = true;
        Release(job);
        return m_signalling.OnNodeIdle(*round, m_owner.index);
    }
    Enter(job, State::SETTING_UP, time);
    m_owner.onMilestone(Milestone::SETUP_STARTED, *round, 0);
}

void
NodeWorker::BeginTask(Job& job)
{
    const RoundPlan& round = *job.round;
    uint32_t users = 0;
    std::optional<ScriptCall> call(std::in_place); // the policy, and the processor
    const NextTask next = m_signalling.BeginTask(round, m_owner.index, users);
    if (next.kind == NextTask::DONE)
    {
        Release(job);
        return m_signalling.OnNodeIdle(round, m_owner.index);
    }
    if (next.kind == NextTask::AWAIT_SHARE)
    {
        Enter(job, State::AWAITING_SHARE, INFINITE_TIME);
        return m_signalling.OnNodeIdle(round, m_owner.index);
    }
    job.result = round.GetLists(m_owner.index).tasks[next.task].result;
    const uint32_t block = round.code.GetBlock(job.result);
    const uint32_t share = round.code.GetShare(job.result);
    const double nominalTime =
        round.timing.GetTaskTime(m_owner.index, round.GetLists(m_owner.index), job.result, users);
    const double time = m_processor->GetTaskTime(
        {round.number, nominalTime / m_owner.speed, m_queue.GetTau(), block, share});
    call.reset();
    Require(time >= 0 && time < INFINITE_TIME,
            "the processor of node {} gave a task time of {:.10g}",
            m_owner.index + 1,
            time);
    Enter(job, State::COMPUTING, time);
    m_owner.onMilestone(Milestone::TASK_STARTED, round, job.result);
}

void
NodeWorker::Enter(Job& job, State state, double duration)
{
    using Activity = Processor::Activity;
    m_holder = &job;
    job.state = state;
    if (duration != INFINITE_TIME)
    {
        m_queue.Schedule(m_step, m_queue.Now() + duration);
    }
    const Activity other = state == State::SETTING_UP ? Activity::SETTING_UP : Activity::IDLE;
    m_owner.onActivity(state == State::COMPUTING ? Activity::COMPUTING : other);
}

void
NodeWorker::Release(Job& job)
{
    if (m_holder == &job)
    {
        m_holder = nullptr;
        m_queue.Cancel(m_step);
        m_owner.onActivity(Processor::Activity::IDLE);
    }
    if (std::exchange(job.state, State::RESTING) != State::RESTING)
    {
        m_processor->Release(job.claim);
    }
}

} // namespace ns3::codededge
