// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-arrivals.h"

#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::codededge
{

Arrivals::Arrivals(Dispatcher& dispatcher,
                   RequestTracker& tracker,
                   RoundCoordinator::Status& status)
    : m_dispatcher(dispatcher),
      m_tracker(tracker),
      m_status(status),
      m_uniform(CreateObject<UniformRandomVariable>())
{
}

void
Arrivals::SetStream(int64_t stream)
{
    m_uniform->SetStream(stream);
}

uint32_t
Arrivals::GetContext(const Submission& submission) const
{
    return submission.user ? m_dispatcher.GetUser(*submission.user)->GetNode()->GetId()
                           : EventQueue::NO_NODE;
}

void
Arrivals::AddSingle(const Time& time, Submission submission)
{
    m_tracker.Announce(submission, 1);
    ScheduleSubmission(time - Simulator::Now(), std::move(submission));
}

void
Arrivals::ScheduleSubmission(const Time& delay, Submission submission)
{
    const uint32_t context = GetContext(submission);
    Simulator::ScheduleWithContext(context, delay, [this, submission = std::move(submission)] {
        m_tracker.Submit(submission);
    });
}

void
Arrivals::AddTrace(std::vector<Arrival> trace, Submission submission)
{
    m_status.hasArrivalTrace = m_hasRate = true;
    m_status.arrivalRate = 0;
    for (const Arrival& arrival : trace)
    {
        submission.user = arrival.user;
        m_tracker.Announce(submission, 1);
    }
    const auto begin = [this, trace = std::move(trace), common = std::move(submission)] {
        Submission next = common;
        for (const Arrival& arrival : trace)
        {
            next.user = arrival.user;
            ScheduleSubmission(CheckedDelay(arrival.seconds), next);
        }
    };
    // WhenAllReady copies its action for each user, so that must not hold the trace itself.
    Simulator::ScheduleNow([this, shared = std::make_shared<std::function<void()>>(begin)] {
        m_dispatcher.WhenAllReady(std::nullopt, [shared] { (*shared)(); });
    });
}

void
Arrivals::AddSeries(uint32_t count, double rate, Submission submission)
{
    m_tracker.Announce(submission, count);
    Add(std::make_shared<Series>(Series{count, rate, std::move(submission)}));
}

void
Arrivals::AddSeries(const Time& duration, double rate, Submission submission)
{
    const auto series = std::make_shared<Series>(Series{0, rate, std::move(submission)});
    series->duration = duration;
    m_status.timedPeriod.length = std::max(m_status.timedPeriod.length, duration);
    if (rate == 0) // the first comes at once
    {
        Extend(*series, 0);
    }
    Add(series);
}

bool
Arrivals::Extend(Series& series, double seconds)
{
    // Rounds that fail at once take no time, and back to back they would never reach the end.
    constexpr uint32_t MAX_AT_ONE_TIME = 1000;
    if (!series.duration)
    {
        return false;
    }
    const Time now = Simulator::Now();
    series.atLatest = std::exchange(series.latest, now) == now ? series.atLatest + 1 : 0;
    const Time left = *series.duration - (now - series.start.value_or(now));
    if (left.IsNegative() || seconds >= left.GetSeconds() ||
        (series.rate == 0 && series.atLatest > m_dispatcher.CountSlots() + MAX_AT_ONE_TIME))
    {
        return false;
    }
    m_tracker.Announce(series.submission, 1);
    ++series.left;
    return true;
}

void
Arrivals::Add(const SeriesPtr& series)
{
    const bool differs = std::exchange(m_hasRate, true) && m_status.arrivalRate != series->rate;
    m_status.arrivalRate = differs ? 0 : series->rate;
    Simulator::ScheduleWithContext(GetContext(series->submission), Time(), [this, series] {
        const std::optional<uint32_t> user = series->submission.user;
        if (!user && !series->WaitsForItsFirst())
        {
            return Begin(series);
        }
        // One stream seeds all users, whose arrivals then stay paired.
        series->random.emplace(static_cast<uint64_t>(m_uniform->GetValue(0, 0x1p32)),
                               user.value_or(0));
        if (series->duration && series->rate > 0)
        {
            // Announces the first arrival now, so that StopWhenDone waits for a late user.
            if (!Extend(*series,
                        -std::log(Random(*series->random).DrawUniformReal()) / series->rate))
            {
                return;
            }
        }
        // Arrivals begin when a round could open, so that a late start builds no backlog.
        m_dispatcher.WhenAllReady(user, [this, series] { Begin(series); });
    });
}

void
Arrivals::Begin(const SeriesPtr& series)
{
    if (series->WaitsForItsFirst())
    {
        series->start = Simulator::Now();
        Time& periodStart = m_status.timedPeriod.start;
        periodStart = series->duration ? std::min(periodStart, *series->start) : periodStart;
        return ScheduleArrival(series);
    }
    const uint32_t atOnce = series->rate > 0 ? 1 : m_dispatcher.CountSlots();
    for (uint32_t left = series->duration ? atOnce : std::min(atOnce, series->left); left > 0;
         --left)
    {
        SubmitNext(series, false);
    }
}

void
Arrivals::SubmitNext(const SeriesPtr& series, bool hasArrived)
{
    if (series->left == 0 && !Extend(*series, 0))
    {
        return;
    }
    --series->left;
    Submission submission = series->submission;
    submission.countsWaiting = hasArrived;
    if (series->rate == 0)
    {
        submission.onFree = [this, series] { SubmitNext(series, false); };
    }
    if (hasArrived)
    {
        ScheduleArrival(series);
    }
    else if (!series->start)
    {
        submission.onStart = [this, series] {
            series->start = series->start.value_or(Simulator::Now());
            if (series->rate > 0)
            {
                ScheduleArrival(series);
            }
        };
    }
    m_tracker.Submit(std::move(submission));
}

void
Arrivals::ScheduleArrival(const SeriesPtr& series)
{
    if (series->left == 0 && !series->duration)
    {
        return;
    }
    const double draw =
        series->random ? series->random->DrawUniformReal() : m_uniform->GetValue(0, 1);
    const double gap = -std::log(draw) / series->rate;
    if (series->left > 0 || Extend(*series, gap))
    {
        Simulator::ScheduleWithContext(GetContext(series->submission),
                                       CheckedDelay(gap),
                                       [this, series] { SubmitNext(series, true); });
    }
}

} // namespace ns3::codededge
