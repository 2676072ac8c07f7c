// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/event-id.h"
#include "ns3/event-impl.h"
#include "ns3/nstime.h"

#include <array>
#include <cstdint>
#include <deque>
#include <functional>

namespace ns3::codededge
{

/**
 * Runs the events of one system's rounds as ns-3 events, in the order that the model prescribes.
 *
 * ns-3's clock rounds every delay and runs simultaneous events as they were scheduled, which
 * breaks ties wrongly. So events keep their exact normalized time here, and only the earliest is
 * with the simulator. Latencies then depend on neither tau nor the clock's resolution.
 */
class EventQueue
{
  public:
    /// The order within one instant. Within a priority, events run by index.
    enum class Priority
    {
        SHARING, ///< users hand their shares to the network
        ARRIVAL, ///< messages are delivered
        NODES,   ///< edge nodes act
        CHANNEL, ///< the policy is asked
        USERS,   ///< users finish checking or decoding
        OPENING  ///< new rounds open
    };

    static constexpr uint32_t NO_NODE = UINT32_MAX;

    /// An action that is on the queue at most once at a time.
    struct Event
    {
        Priority priority;
        uint32_t index;
        std::function<void()> action;
        uint32_t context = NO_NODE; ///< the id of the ns-3 node on which it happens
        bool pending = false;
        double time = 0; ///< while it is pending
    };

    /// A moment from which normalized time can be measured.
    struct Origin
    {
        Time time;
        uint64_t epoch;
        double offset;
    };

    explicit EventQueue(double tau);

    /// The seconds in one unit of normalized time.
    double GetTau() const
    {
        return m_tau;
    }

    /// If no event is pending, makes the present the time 0, which keeps times small and exact.
    void RestartIfEmpty();

    /// The normalized time since the last restart.
    double Now() const
    {
        return m_isRunning ? m_lastTime : ReadClock();
    }

    Origin MarkNow() const;
    double Since(const Origin& origin) const;

    /// Moves the event if it is pending.
    void Schedule(Event& event, double time);
    /// Leaves a pending event as it is.
    void ScheduleNow(Event& event);
    void Cancel(Event& event);

  private:
    struct Wakeup;

    double ReadClock() const;
    double SnapToInstant(double time) const;
    double ToUnits(const Time& time) const;
    void ScheduleWakeup();
    void RunSoon();
    void RunNext(uint64_t ticket);

    double m_tau;
    double m_ticksPerUnit;
    /// The earliest first. Simultaneous events are inserted near an end, which a deque does fast.
    std::deque<Event*> m_entries;
    Time m_start;
    uint64_t m_epoch = 0;
    double m_lastTime = 0;
    bool m_isRunning = false;
    uint64_t m_ticket = 0; ///< identifies the one valid ns-3 event; others do nothing
    std::array<Ptr<EventImpl>, 2> m_wakeups; ///< one runs while the next is scheduled
    EventId m_delay;
    bool m_hasDelay = false;
};

/// Converts seconds to a delay. @throws Error if that would overflow ns-3's clock
Time CheckedDelay(double seconds);

} // namespace ns3::codededge
