// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-by-round.h"
#include "ns3/coded-edge-processor.h"
#include "ns3/coded-edge-round-recorder.h"
#include "ns3/coded-edge-signalling.h"

#include <cstdint>
#include <functional>
#include <memory>

namespace ns3::codededge
{

/**
 * Simulates the time that one edge node spends on its rounds. Each waits for the processor, sets up
 * once, and then computes the tasks that the signalling gives it.
 */
class NodeWorker
{
  public:
    enum class Milestone
    {
        SETUP_STARTED,
        SETUP_ENDED,
        TASK_STARTED,
        TASK_FINISHED
    };

    struct Owner
    {
        uint32_t index;
        Ptr<Node> node;
        const double& speed;
        /// Fires the trace sources, whose sinks may make the node fail.
        std::function<void(Milestone, const RoundPlan&, ResultId)> onMilestone;
        std::function<void(Processor::Activity)> onActivity;
    };

    NodeWorker(const SystemContext& system, Owner owner);

    void Add(const RoundPlan& round);
    /// Stops all work on the round, and frees its state.
    void Remove(uint32_t round);

    /// The round may have work. It queues for the processor, or stops waiting for a share.
    void Wake(uint32_t round);
    /// The round needs no more work. A setup is dropped, and a task that was begun is finished.
    void Suspend(uint32_t round);
    /// Stops all work on the round at once. More work would need a new setup.
    void Abort(uint32_t round);
    void AbortAll();

    /// Whether the round has an infinite setup time.
    bool NeverSetsUp(uint32_t round) const;
    /// Whether the round waits for the processor, sets up or computes.
    bool IsWorking(uint32_t round) const;
    bool IsWorking() const;
    /// The rounds, of any system, that have or wait for this node's processor.
    uint32_t GetLoad() const;

  private:
    enum class State
    {
        RESTING,
        QUEUED,
        READY, ///< it has the processor, and acts in this instant
        SETTING_UP,
        COMPUTING,
        AWAITING_SHARE
    };

    struct Job
    {
        std::shared_ptr<const RoundPlan> round;
        Processor::Claim claim;
        bool neverSetsUp = false;
        State state = State::RESTING;
        bool isSetUp = false;
        ResultId result = 0;
    };

    void Step();
    void BeginSetup(Job& job);
    void BeginTask(Job& job);
    void Enter(Job& job, State state, double duration);
    void Release(Job& job);

    EventQueue& m_queue;
    RoundRecorder& m_recorder;
    Signalling& m_signalling;
    Owner m_owner;
    Ptr<Processor> m_processor;
    ByRound<Job> m_jobs;
    Job* m_holder = nullptr; ///< the job that has the processor
    EventQueue::Event m_step;
};

} // namespace ns3::codededge
