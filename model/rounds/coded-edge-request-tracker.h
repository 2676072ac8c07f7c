// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-dispatcher.h"

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <vector>

namespace ns3::codededge
{

/// What a script asks for at one time: an answer for one user, or for all together.
struct Submission
{
    std::optional<uint32_t> user;
    /// A row per user, or one row for the one user; null for random symbols.
    std::shared_ptr<const RealMatrix> inputs;
    AnswerCallback onAnswer;
    bool countsWaiting = true; ///< whether the time until it can start is part of its latency
    std::function<void()> onStart{};
    std::function<void()> onFree{}; ///< it has ended, or waits only for users out of reach
};

/// Follows every request from its arrival, through each layer, to its end.
class RequestTracker
{
  public:
    /// The trace sources of the system's RoundCoordinator.
    struct Traces
    {
        const TracedCallback<const RequestRecord&>& requestEnded;
        const TracedCallback<const RoundRecord&>& submissionEnded; ///< as its slowest request
        const TracedCallback<const RoundRecord&>& localLayerEnded;
        std::function<void()> onEndedLocally; ///< a request has ended outside any round
    };

    /// Without a function `begin`, the model is the system's one matrix.
    RequestTracker(const Planner& planner,
                   Dispatcher& dispatcher,
                   const RoundRecorder& recorder,
                   LayeredModel model,
                   RoundCoordinator::Status& status,
                   Traces traces);

    /// Counts `count` future submissions as unfinished.
    void Announce(const Submission& submission, uint64_t count);
    /// The submission must have been announced.
    void Submit(Submission submission);

    /// The normalized ages of the rounds and requests that have arrived and not ended.
    void ListOpenAges(std::vector<double>& rounds, std::vector<double>& requests) const;

  private:
    struct Batch;
    class Request;

    const Planner& m_planner;
    const Scenario& m_scenario;
    Dispatcher& m_dispatcher;
    const RoundRecorder& m_recorder;
    LayeredModel m_model;
    RoundCoordinator::Status& m_status;
    Traces m_traces;
    std::set<std::shared_ptr<const Batch>> m_open;
    uint64_t m_submissions = 0;
};

} // namespace ns3::codededge
