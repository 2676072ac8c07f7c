// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-arrival.h"
#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-request-tracker.h"
#include "ns3/random-variable-stream.h"

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace ns3::codededge
{

/// Generates submissions: singly, back to back, as a Poisson process, or from a trace.
class Arrivals
{
  public:
    Arrivals(Dispatcher& dispatcher, RequestTracker& tracker, RoundCoordinator::Status& status);
    Arrivals(const Arrivals&) = delete;
    Arrivals& operator=(const Arrivals&) = delete;

    void AddSingle(const Time& time, Submission submission);

    /// A rate of 0 keeps as many of the submissions under way as rounds may be open.
    void AddSeries(uint32_t count, double rate, Submission submission);

    /// The same for `duration`, counted from when the first could start. All that arrive are
    /// served.
    void AddSeries(const Time& duration, double rate, Submission submission);

    /// The times count from when all users are ready for a round.
    void AddTrace(std::vector<Arrival> trace, Submission submission);

    void SetStream(int64_t stream);

  private:
    struct Series
    {
        uint32_t left; ///< announced, and not yet submitted
        double rate;
        Submission submission;
        std::optional<Random> random{}; ///< if it does not draw from the shared stream
        std::optional<Time> duration{}; ///< if set, submissions are announced singly
        std::optional<Time> start{};
        Time latest{};         ///< when it was last extended
        uint32_t atLatest = 0; ///< how often it was extended then

        /// Whether the first arrival has a random delay too. Only ScheduleRounds starts at once.
        bool WaitsForItsFirst() const
        {
            return rate > 0 && (submission.user || duration);
        }
    };

    using SeriesPtr = std::shared_ptr<Series>;

    uint32_t GetContext(const Submission& submission) const;
    void ScheduleSubmission(const Time& delay, Submission submission);
    void Add(const SeriesPtr& series);
    /// Announces one more submission, if `seconds` from now is within the series' duration.
    bool Extend(Series& series, double seconds);
    void Begin(const SeriesPtr& series);
    void SubmitNext(const SeriesPtr& series, bool hasArrived);
    void ScheduleArrival(const SeriesPtr& series);

    Dispatcher& m_dispatcher;
    RequestTracker& m_tracker;
    RoundCoordinator::Status& m_status;
    Ptr<UniformRandomVariable> m_uniform;
    bool m_hasRate = false; ///< whether Status::arrivalRate has been set
};

} // namespace ns3::codededge
