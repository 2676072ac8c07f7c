// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-request-tracker.h"

#include "ns3/coded-edge-model-rounding.h"
#include "ns3/coded-edge-phases.h"
#include "ns3/coded-edge-text.h"
#include "ns3/coded-edge-user-round.h"
#include "ns3/log.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeRequestTracker");

/// The requests of one submission.
struct RequestTracker::Batch
{
    Submission submission;
    uint32_t openRequestCount;
    uint32_t unreleasedCount;
    RoundRecord record{};
    std::optional<Time> arrival{}; ///< from when its latency counts
    uint32_t localStepsEnd = 0;    ///< past the last local step that one of them has finished
    bool hasStarted = false;
};

class RequestTracker::Request final : public LayerRequest,
                                      public std::enable_shared_from_this<Request>
{
  public:
    Request(RequestTracker& tracker, std::shared_ptr<Batch> batch, uint32_t theUser)
        : m_tracker(tracker),
          m_batch(std::move(batch))
    {
        const Submission& requested = m_batch->submission;
        user = m_record.user = theUser;
        sequence = tracker.m_submissions;
        awaitsAllUsers = !requested.user;
        m_record.correct = true;
        m_record.tau = tracker.m_scenario.tau;
        m_record.hadPad = !tracker.m_planner.GetLayers().empty();
        if (requested.inputs)
        {
            input = m_x = (*requested.inputs)[requested.inputs->GetRows() == 1 ? 0 : user];
        }
        if (tracker.m_model.begin)
        {
            m_imprecise.resize(tracker.m_model.CountSteps());
            m_pass = tracker.m_model.begin();
            SetInput(m_pass({m_x, m_x + tracker.m_model.inputs}));
        }
    }

    /// Hands the present layer to the dispatcher, or to the user.
    void Continue()
    {
        const Planner::Step& step = m_tracker.m_planner.GetStep(m_modelLayer, pass);
        if (step.stored != nullptr)
        {
            layer = step.stored->index;
            return m_tracker.m_dispatcher.Add(shared_from_this());
        }
        OnStart();
        m_tracker.m_dispatcher.GetUser(user)->ComputeLocally(
            step.localTime,
            [self = shared_from_this(), time = step.localTime](std::optional<double> waited) {
                if (waited)
                {
                    self->OnLocalEnd(*waited, time);
                }
                else
                {
                    self->Fail(MakeUserStoppedStatus(self->user));
                }
                self->m_tracker.m_traces.onEndedLocally();
            });
    }

    /// Users who ask together have one arrival, also if they get different rounds.
    std::optional<Time> GetArrival() const override
    {
        return m_step == 0 ? m_batch->arrival : m_layerArrival;
    }

    void OnStart() override
    {
        m_record.phases.waiting += GetWaiting(Simulator::Now(), m_tracker.m_scenario.tau);
        if (!std::exchange(m_batch->hasStarted, true))
        {
            m_batch->record.start = Simulator::Now();
            m_batch->arrival = m_batch->arrival.value_or(Simulator::Now());
            if (m_batch->submission.onStart)
            {
                m_batch->submission.onStart();
            }
        }
        m_record.arrival = *m_batch->arrival;
    }

    void OnRelease() override
    {
        if (!m_batch->submission.user)
        {
            Free();
        }
    }

    void OnEnd(const RoundPlan& round, const TerminationStatus& status) override
    {
        m_record.round = round.number;
        m_record.hadPad =
            m_record.hadPad && !round.coding->isMasked && round.FindUser(user) < round.users.size();
        if (status.outcome != RoundOutcome::COMPLETED)
        {
            m_record.phases.computation += round.GetTime(); // the time until the failure
            return Fail(status);
        }
        const RoundRecorder::UserRecord& userRecord =
            m_tracker.m_recorder.GetUserRecord(round, user);
        m_record.correct = m_record.correct && userRecord.correct;
        for (const NamedPhase& phase : PHASES)
        {
            m_record.phases.*phase.time +=
                phase.time == &PhaseTimes::waiting ? 0 : userRecord.phases.*phase.time;
        }
        const UserRound& state = m_tracker.m_dispatcher.GetUser(user)->GetState(round.number);
        if (m_tracker.m_scenario.userDevice)
        {
            const UserTimes times = state.GetUserTimes(userRecord.phases);
            m_times.compute += times.compute;
            m_times.send += times.send;
            m_times.receive += times.receive;
        }
        if (input == nullptr && !m_batch->submission.onAnswer)
        {
            return End();
        }
        Answer answer = state.GetAnswer();
        if (input != nullptr && m_record.correct) // otherwise the error is not due to rounding
        {
            CheckRounding(round.layer, answer);
        }
        TakeProduct(std::move(answer));
    }

  private:
    RoundingCheck GetCheck() const
    {
        return {.precision = m_tracker.m_scenario.precision,
                .largestOutput = m_tracker.m_scenario.largestOutput,
                .user = user};
    }

    void CheckRounding(const StoredLayer& stored, Answer& answer)
    {
        const DecodedProduct product{.weights = *stored.weights,
                                     .patches = stored.patches,
                                     .input = {input, stored.cols},
                                     .values = answer.values,
                                     .errorBounds = answer.errorBounds};
        if (!m_pass && answer.integers.empty())
        {
            m_record.warning = CheckProductRounding(product, GetCheck());
        }
        else if (m_pass && m_tracker.m_scenario.precision == 0) // a precision is of the outputs
        {
            m_imprecise[m_step] = FindImpreciseEntries(product, user);
        }
    }

    void OnLocalEnd(double waited, double time)
    {
        m_record.phases.waiting += waited;
        m_record.phases.computation += time;
        m_times.compute += time;
        if (m_step >= m_batch->localStepsEnd)
        {
            m_batch->localStepsEnd = m_step + 1;
            RoundRecord record;
            record.start = *GetArrival() + Seconds(waited * m_tracker.m_scenario.tau);
            record.correct = true;
            record.latency = waited + time;
            record.phases = {waited, 0, time};
            record.setupTimes = m_tracker.m_dispatcher.DrawSetupTimes();
            record.layer = m_modelLayer;
            record.pass = pass;
            record.tau = m_record.tau;
            m_tracker.m_traces.localLayerEnded(record);
        }
        TakeProduct(
            {m_record.round, user, m_tracker.m_model.layers[m_modelLayer].Apply(m_values), {}});
    }

    void Fail(const TerminationStatus& status)
    {
        m_record.outcome = status.outcome;
        m_record.cause = status.cause;
        m_record.correct = false;
        End();
    }

    /// Goes on to the next layer, or ends the request after the last.
    void TakeProduct(Answer answer)
    {
        const LayeredModel& model = m_tracker.m_model;
        if (pass == 0)
        {
            m_record.firstPassLatency = m_record.phases.waiting + GetServiceTime(m_record.phases);
        }
        if (m_pass && ++m_step < model.CountSteps())
        {
            m_modelLayer = m_step % model.layers.size();
            pass = m_step / model.layers.size();
            SetInput(m_pass(answer.values));
            m_layerArrival = Simulator::Now();
            return Continue();
        }
        if (m_pass)
        {
            FinishPass(answer);
        }
        if (m_batch->submission.onAnswer)
        {
            m_batch->submission.onAnswer(answer);
        }
        End();
    }

    void SetInput(std::vector<double> values)
    {
        m_tracker.m_model.CheckStepInput(m_step, values);
        Require(std::ranges::all_of(values, [](double x) { return std::isfinite(x); }),
                "the input of layer {} for user {} is not finite",
                QuoteString(m_tracker.m_model.layers[m_modelLayer].name),
                user + 1);
        m_values = std::move(values);
        input = m_values.data();
    }

    void FinishPass(Answer& answer)
    {
        answer.values = m_pass(answer.values);
        answer.integers.clear();
        answer.errorBounds.assign(answer.values.size(), HUGE_VAL);
        if (m_record.correct)
        {
            m_record.warning = CheckModelRounding(m_tracker.m_model,
                                                  {.input = {m_x, m_tracker.m_model.inputs},
                                                   .outputs = answer.values,
                                                   .errors = answer.errorBounds,
                                                   .imprecise = m_imprecise},
                                                  GetCheck());
        }
    }

    void End()
    {
        const bool completed = m_record.outcome == RoundOutcome::COMPLETED;
        m_record.latency =
            completed ? m_record.phases.waiting + GetServiceTime(m_record.phases) : INFINITE_TIME;
        m_record.energy =
            completed ? GetUserEnergy(m_tracker.m_scenario, m_times, m_record.latency) : NAN;
        NS_LOG_INFO("a request of user " << user + 1 << " ends with latency " << m_record.latency);
        RoundRecord& batchRecord = m_batch->record;
        batchRecord.correct = batchRecord.correct && m_record.correct;
        if (batchRecord.outcome == RoundOutcome::COMPLETED &&
            m_record.latency >= batchRecord.latency)
        {
            batchRecord.outcome = m_record.outcome;
            batchRecord.cause = m_record.cause;
            batchRecord.latency = m_record.latency;
            batchRecord.phases = m_record.phases;
        }
        const bool isLast = --m_batch->openRequestCount == 0;
        if (isLast)
        {
            m_tracker.m_open.erase(m_batch);
        }
        --m_tracker.m_status.unfinishedRequests;
        m_tracker.m_status.unfinishedRounds -= isLast && !m_batch->submission.user ? 1 : 0;
        m_tracker.m_traces.requestEnded(m_record);
        if (isLast)
        {
            m_tracker.m_traces.submissionEnded(batchRecord);
        }
        Free();
    }

    void Free()
    {
        if (!std::exchange(m_isFree, true) && --m_batch->unreleasedCount == 0 &&
            m_batch->submission.onFree)
        {
            m_batch->submission.onFree();
        }
    }

    RequestTracker& m_tracker;
    std::shared_ptr<Batch> m_batch;
    RequestRecord m_record;
    UserTimes m_times;   ///< over all layers so far
    uint32_t m_step = 0; ///< see LayeredModel::CountSteps
    uint32_t m_modelLayer = 0;
    Time m_layerArrival; ///< at a layer after the first
    const double* m_x = nullptr;
    LayeredModel::Pass m_pass;
    std::vector<double> m_values;                         ///< the input of the present layer
    std::vector<std::vector<ImpreciseEntry>> m_imprecise; ///< by step
    bool m_isFree = false;
};

RequestTracker::RequestTracker(const Planner& planner,
                               Dispatcher& dispatcher,
                               const RoundRecorder& recorder,
                               LayeredModel model,
                               RoundCoordinator::Status& status,
                               Traces traces)
    : m_planner(planner),
      m_scenario(planner.GetScenario()),
      m_dispatcher(dispatcher),
      m_recorder(recorder),
      m_model(std::move(model)),
      m_status(status),
      m_traces(std::move(traces))
{
}

void
RequestTracker::Announce(const Submission& submission, uint64_t count)
{
    m_status.unfinishedRounds += submission.user ? 0 : count;
    m_status.unfinishedRequests += count * (submission.user ? 1 : m_scenario.users);
    m_status.hasLoneRequests = m_status.hasLoneRequests || (submission.user && count > 0);
}

void
RequestTracker::ListOpenAges(std::vector<double>& rounds, std::vector<double>& requests) const
{
    for (const std::shared_ptr<const Batch>& batch : m_open)
    {
        if (batch->arrival)
        {
            const double age = (Simulator::Now() - *batch->arrival).GetSeconds() / m_scenario.tau;
            rounds.insert(rounds.end(), batch->submission.user ? 0 : 1, age);
            requests.insert(requests.end(), batch->openRequestCount, age);
        }
    }
    std::ranges::sort(rounds);
    std::ranges::sort(requests);
}

void
RequestTracker::Submit(Submission submission)
{
    const uint32_t first = submission.user.value_or(0);
    const uint32_t count = submission.user ? 1 : m_scenario.users;
    const auto batch = std::make_shared<Batch>(Batch{std::move(submission), count, count});
    batch->record.round = static_cast<uint32_t>(++m_submissions);
    batch->record.correct = true;
    batch->record.tau = m_scenario.tau;
    batch->arrival =
        batch->submission.countsWaiting ? std::optional(Simulator::Now()) : std::nullopt;
    m_open.insert(batch);
    const auto start = [this, batch, first, count] {
        for (uint32_t user = first; user < first + count; ++user)
        {
            std::make_shared<Request>(*this, batch, user)->Continue();
        }
    };
    if (m_planner.GetStep(0).stored != nullptr)
    {
        return start();
    }
    // Local work starts when a round could, so that connecting counts in no plan's latency.
    m_dispatcher.WhenAllReady(batch->submission.user, start);
}

} // namespace ns3::codededge
