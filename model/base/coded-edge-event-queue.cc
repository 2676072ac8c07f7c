// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-event-queue.h"

#include "ns3/coded-edge-normalized-time.h"
#include "ns3/coded-edge-text.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <format>
#include <tuple>
#include <utility>

namespace ns3::codededge
{

namespace
{

double
GetTicksPerSecond()
{
    return static_cast<double>(Seconds(1).GetTimeStep());
}

Time
AddTicks(const Time& start, double ticks)
{
    constexpr double LAST_TICK = 9e18;
    if (static_cast<double>(start.GetTimeStep()) + ticks > LAST_TICK)
    {
        throw Error(std::format("the simulation would pass the end of ns-3's clock at {:.2g} s; "
                                "use fewer or shorter rounds",
                                LAST_TICK / GetTicksPerSecond()));
    }
    return start + TimeStep(std::llround(ticks));
}

bool
IsEarlier(const EventQueue::Event* a, const EventQueue::Event* b)
{
    return std::tie(a->time, a->priority, a->index) < std::tie(b->time, b->priority, b->index);
}

} // namespace

/// A reusable ns-3 event. Allocating a new one each time would slow a round.
struct EventQueue::Wakeup final : EventImpl
{
    void Notify() override
    {
        queue->RunNext(ticket);
    }

    EventQueue* queue = nullptr;
    uint64_t ticket = 0;
};

Time
CheckedDelay(double seconds)
{
    return AddTicks(Simulator::Now(), seconds * GetTicksPerSecond()) - Simulator::Now();
}

EventQueue::EventQueue(double tau)
    : m_tau(tau),
      m_ticksPerUnit(tau * GetTicksPerSecond())
{
}

void
EventQueue::RestartIfEmpty()
{
    if (m_entries.empty())
    {
        m_start = Simulator::Now();
        m_lastTime = 0;
        ++m_epoch;
    }
}

double
EventQueue::ToUnits(const Time& time) const
{
    return static_cast<double>(time.GetTimeStep()) / m_ticksPerUnit;
}

double
EventQueue::ReadClock() const
{
    return std::max(m_lastTime, ToUnits(Simulator::Now() - m_start));
}

EventQueue::Origin
EventQueue::MarkNow() const
{
    return {Simulator::Now(), m_epoch, Now()};
}

double
EventQueue::Since(const Origin& origin) const
{
    return origin.epoch == m_epoch ? std::max(0.0, Now() - origin.offset)
                                   : ToUnits(Simulator::Now() - origin.time);
}

void
EventQueue::Schedule(Event& event, double time)
{
    Cancel(event);
    event.time = SnapToInstant(time);
    event.pending = true;
    if (m_entries.empty() || IsEarlier(&event, m_entries.front()))
    {
        m_entries.push_front(&event);
        return ScheduleWakeup();
    }
    if (!IsEarlier(&event, m_entries.back()))
    {
        return m_entries.push_back(&event);
    }
    m_entries.insert(std::ranges::upper_bound(m_entries, &event, IsEarlier), &event);
}

void
EventQueue::ScheduleNow(Event& event)
{
    if (!event.pending)
    {
        Schedule(event, Now());
    }
}

void
EventQueue::Cancel(Event& event)
{
    if (std::exchange(event.pending, false))
    {
        const auto first = std::ranges::lower_bound(m_entries, &event, IsEarlier);
        m_entries.erase(std::find(first, m_entries.end(), &event));
        ScheduleWakeup();
    }
}

/// Gives events whose times differ only by rounding the same time, so that they can be ordered
/// exactly.
double
EventQueue::SnapToInstant(double time) const
{
    if (time <= GetEndOfInstant(m_lastTime))
    {
        return m_lastTime;
    }
    // Most events come last, where they need no search.
    if (m_entries.empty() || m_entries.back()->time == time ||
        GetEndOfInstant(m_entries.back()->time) < time)
    {
        return time;
    }
    const auto next = std::partition_point(m_entries.begin(), m_entries.end(), [time](auto* other) {
        return GetEndOfInstant(other->time) < time;
    });
    return (*next)->time <= GetEndOfInstant(time) ? (*next)->time : time;
}

/**
 * Schedules the ns-3 event for the earliest entry. ScheduleWithContext cannot be cancelled, so a
 * plain event covers the delay, and RunSoon then switches the context.
 */
void
EventQueue::ScheduleWakeup()
{
    if (m_isRunning)
    {
        return;
    }
    ++m_ticket;
    if (std::exchange(m_hasDelay, false))
    {
        Simulator::Remove(m_delay);
    }
    if (m_entries.empty())
    {
        return;
    }
    const Event& next = *m_entries.front();
    const Time delay = AddTicks(m_start, next.time * m_ticksPerUnit) - Simulator::Now();
    if (delay.IsStrictlyPositive())
    {
        m_delay = Simulator::Schedule(delay, &EventQueue::RunNext, this, m_ticket);
        m_hasDelay = true;
        return;
    }
    RunSoon();
}

/// The next event is due in this tick of ns-3's clock.
void
EventQueue::RunSoon()
{
    Ptr<EventImpl>& event = m_wakeups[++m_ticket % m_wakeups.size()];
    if (!event || event->GetReferenceCount() > 1)
    {
        event = Create<Wakeup>();
    }
    auto& wakeup = static_cast<Wakeup&>(*event);
    wakeup.queue = this;
    wakeup.ticket = m_ticket;
    Simulator::ScheduleWithContext(m_entries.front()->context, Time(), GetPointer(event));
}

void
EventQueue::RunNext(uint64_t ticket)
{
    if (ticket != m_ticket)
    {
        return;
    }
    Event& event = *m_entries.front();
    if (std::exchange(m_hasDelay, false) && event.context != Simulator::GetContext())
    {
        return RunSoon();
    }
    m_lastTime = m_entries.front()->time;
    m_entries.pop_front();
    event.pending = false;
    m_isRunning = true;
    event.action();
    m_isRunning = false;
    if (m_entries.empty() || m_entries.front()->time > m_lastTime)
    {
        return ScheduleWakeup();
    }
    RunSoon();
}

} // namespace ns3::codededge
