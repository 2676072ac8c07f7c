// SPDX-License-Identifier: GPL-2.0-only

// The part of CodedEdgeHelper that gives an installed system its work.

#include "ns3/coded-edge-arrivals.h"
#include "ns3/coded-edge-helper.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-text.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

void
RequireNotPast(const Time& time, const char* method)
{
    Require(time >= Simulator::Now(),
            "{} takes a simulated time, not a delay, and {:.10g} s has passed",
            method,
            time.GetSeconds());
}

void
CheckSeries(uint32_t count, double arrivalRate)
{
    Require(count <= limits::ROUNDS, "the limit is {} rounds", limits::ROUNDS);
    Require(arrivalRate >= 0, "the arrivalRate must be at least 0");
}

void
CheckTimedSeries(const Time& duration, double arrivalRate)
{
    Require(duration.IsStrictlyPositive(), "the duration must be above 0");
    CheckSeries(0, arrivalRate);
    Require(duration.GetSeconds() * arrivalRate <= limits::ROUNDS,
            "the duration times the arrivalRate is past the limit of {} rounds",
            limits::ROUNDS);
}

/// A callback whose copies all call one object, whatever state that has.
AnswerCallback
ShareCallback(const AnswerCallback& onAnswer)
{
    if (!onAnswer)
    {
        return {};
    }
    return
        [shared = std::make_shared<AnswerCallback>(onAnswer)](auto& answer) { (*shared)(answer); };
}

/// A series for each user, of a count or a duration.
template <typename Length>
void
AddLoneSeries(Arrivals& arrivals,
              uint32_t users,
              const Length& length,
              double rate,
              Submission submission)
{
    submission.onAnswer = ShareCallback(submission.onAnswer);
    for (uint32_t user = 0; user < users; ++user)
    {
        submission.user = user;
        arrivals.AddSeries(length, rate, submission);
    }
}

} // namespace

void
CodedEdgeHelper::ScheduleRound(const Time& time, RealMatrix inputs, AnswerCallback onAnswer)
{
    RequireRunnable("ScheduleRound");
    RequireNotPast(time, "ScheduleRound");
    m_coordinator->GetArrivals().AddSingle(
        time,
        MakeSubmission(std::move(inputs), m_scenario.users, std::move(onAnswer)));
}

void
CodedEdgeHelper::ScheduleRounds(uint32_t count,
                                double arrivalRate,
                                RealMatrix inputs,
                                AnswerCallback onAnswer)
{
    RequireRunnable("ScheduleRounds");
    CheckSeries(count, arrivalRate);
    m_coordinator->GetArrivals().AddSeries(
        count,
        arrivalRate,
        MakeSubmission(std::move(inputs), m_scenario.users, std::move(onAnswer)));
}

void
CodedEdgeHelper::ScheduleRequest(const Time& time,
                                 uint32_t user,
                                 const std::vector<double>& input,
                                 AnswerCallback onAnswer)
{
    RequireRunnable("ScheduleRequest");
    RequireNotPast(time, "ScheduleRequest");
    RealMatrix row(1, input.size());
    std::ranges::copy(input, row[0]);
    Submission submission = MakeSubmission(std::move(row), 1, std::move(onAnswer));
    submission.user = GetUser(user)->GetIndex();
    m_coordinator->GetArrivals().AddSingle(time, std::move(submission));
}

void
CodedEdgeHelper::ScheduleRequests(uint32_t count,
                                  double arrivalRate,
                                  RealMatrix inputs,
                                  const AnswerCallback& onAnswer)
{
    RequireRunnable("ScheduleRequests");
    CheckSeries(count, arrivalRate);
    AddLoneSeries(m_coordinator->GetArrivals(),
                  m_scenario.users,
                  count,
                  arrivalRate,
                  MakeSubmission(std::move(inputs), m_scenario.users, onAnswer));
}

void
CodedEdgeHelper::ScheduleRoundsFor(const Time& duration,
                                   double arrivalRate,
                                   RealMatrix inputs,
                                   AnswerCallback onAnswer)
{
    RequireRunnable("ScheduleRoundsFor");
    CheckTimedSeries(duration, arrivalRate);
    m_coordinator->GetArrivals().AddSeries(
        duration,
        arrivalRate,
        MakeSubmission(std::move(inputs), m_scenario.users, std::move(onAnswer)));
}

void
CodedEdgeHelper::ScheduleRequestsFor(const Time& duration,
                                     double arrivalRate,
                                     RealMatrix inputs,
                                     const AnswerCallback& onAnswer)
{
    RequireRunnable("ScheduleRequestsFor");
    CheckTimedSeries(duration, arrivalRate);
    AddLoneSeries(m_coordinator->GetArrivals(),
                  m_scenario.users,
                  duration,
                  arrivalRate,
                  MakeSubmission(std::move(inputs), m_scenario.users, onAnswer));
}

void
CodedEdgeHelper::ScheduleArrivals(std::vector<Arrival> arrivals,
                                  RealMatrix inputs,
                                  const AnswerCallback& onAnswer)
{
    RequireRunnable("ScheduleArrivals");
    for (const Arrival& arrival : arrivals)
    {
        Require(arrival.seconds >= 0,
                "Arrival::seconds must be at least 0, and not {:.10g}",
                arrival.seconds);
        Require(arrival.user < m_scenario.users,
                "Arrival::user is {}, but must be below the number of users, {}",
                arrival.user.value_or(0),
                m_scenario.users);
    }
    m_coordinator->GetArrivals().AddTrace(
        std::move(arrivals),
        MakeSubmission(std::move(inputs), m_scenario.users, ShareCallback(onAnswer)));
}

void
CodedEdgeHelper::StopWhenDone()
{
    RequireRunnable("StopWhenDone");
    m_coordinator->StopWhenDone();
}

Submission
CodedEdgeHelper::MakeSubmission(RealMatrix inputs, uint32_t users, AnswerCallback onAnswer) const
{
    Submission submission{std::nullopt, nullptr, std::move(onAnswer)};
    if (inputs.GetEntries().empty())
    {
        Require(!m_hasLayers, "a model with layers needs inputs");
        return submission;
    }
    Require(m_inputs > 0, "inputs need a W; call SetModel before Install");
    Require(inputs.GetRows() == users && inputs.GetCols() == m_inputs,
            "the inputs are {} x {}, but must be {} x {}: a row per user and a column per {}",
            inputs.GetRows(),
            inputs.GetCols(),
            users,
            m_inputs,
            m_hasLayers ? "input of the model" : "column of W");
    RequireFinite(inputs, "the inputs");
    submission.inputs = std::make_shared<const RealMatrix>(std::move(inputs));
    return submission;
}

} // namespace ns3::codededge
