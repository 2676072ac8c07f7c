// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-event-queue.h"
#include "ns3/coded-edge-user-application.h"

#include <cstdint>
#include <deque>
#include <utility>
#include <variant>

namespace ns3::codededge
{

/// Work that occupies a user's processor.
struct UserTask
{
    struct Sharing
    {
        Signalling::Packets shares; ///< to send when the task ends
    };

    struct Checking
    {
        Ptr<const Packet> packet;
        uint32_t result;
        uint32_t origin; ///< see UserApplication::ReceiveFrom
    };

    struct Decoding
    {
    };

    struct LocalLayer
    {
        UserApplication::LocalCallback onEnd;
        bool isAborted; ///< the user has stopped
    };

    uint32_t round;  ///< 0 for a local layer
    double duration; ///< normalized, as are the two times below
    std::variant<Sharing, Checking, Decoding, LocalLayer> work;
    double arrivalTime = 0;
    double startTime = 0;
};

/// Times the tasks of one user, which run one at a time in the order of their arrival.
class UserTaskQueue
{
  public:
    /// @param onEnd fires when the first task has run for its duration, and must call Pop
    UserTaskQueue(EventQueue& queue, EventQueue::Event onEnd)
        : m_queue(queue),
          m_end(std::move(onEnd))
    {
    }

    const std::deque<UserTask>& GetTasks() const
    {
        return m_tasks;
    }

    void Push(UserTask task)
    {
        task.arrivalTime = m_queue.Now();
        m_tasks.push_back(std::move(task));
    }

    /// Whether there is a first task that has not started.
    bool CanStart() const
    {
        return !m_tasks.empty() && !m_end.pending;
    }

    void StartFirst()
    {
        m_tasks.front().startTime = m_queue.Now();
        m_queue.Schedule(m_end, m_queue.Now() + m_tasks.front().duration);
    }

    UserTask Pop()
    {
        UserTask task = std::move(m_tasks.front());
        m_tasks.pop_front();
        return task;
    }

    /// Removes all tasks of the round, also one that is running.
    void RemoveRound(uint32_t round)
    {
        if (!m_tasks.empty() && m_tasks.front().round == round)
        {
            m_queue.Cancel(m_end);
        }
        std::erase_if(m_tasks, [round](const UserTask& task) { return task.round == round; });
    }

    /// Makes each local layer end as soon as it is first, so that its request fails.
    void AbortLocalLayers()
    {
        for (UserTask& task : m_tasks)
        {
            if (auto* layer = std::get_if<UserTask::LocalLayer>(&task.work))
            {
                layer->isAborted = true;
                task.duration = 0;
            }
        }
        if (!m_tasks.empty() && m_tasks.front().round == 0)
        {
            StartFirst();
        }
    }

  private:
    EventQueue& m_queue;
    EventQueue::Event m_end;
    std::deque<UserTask> m_tasks;
};

} // namespace ns3::codededge
