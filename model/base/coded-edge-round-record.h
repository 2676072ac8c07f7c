// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-matrix.h"
#include "ns3/nstime.h"

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

// What a script gives to a round and learns from it. Rounds count from 1, all indices from 0.

namespace ns3::codededge
{

/// Rounds that refill pads are numbered from here on, so that other rounds keep their numbers.
constexpr uint32_t FIRST_REFILL = uint32_t{1} << 31;

/// @internal Time::Max() if the time is infinite, or beyond the range of ns-3's clock.
inline Time
ConvertToTime(double normalized, double tau)
{
    const double seconds = normalized * tau;
    return seconds < Time::Max().GetSeconds() ? Seconds(seconds) : Time::Max();
}

/// What one user decoded.
struct Answer
{
    uint32_t round = 0;
    uint32_t user = 0;
    std::vector<double> values; ///< W x
    /// W x with all its digits, for integer data that fit and for random symbols; otherwise empty.
    std::vector<int64_t> integers;
    /// For each value, an upper bound on the error from rounding to fixed point.
    std::vector<double> errorBounds{};
};

using AnswerCallback = std::function<void(const Answer&)>;

/// The argument of the trace sources for the steps of a round. What does not apply is 0.
struct RoundStep
{
    uint32_t round = 0;  ///< the number of the round
    double time = 0;     ///< normalized, from the start of the round
    uint32_t index = 0;  ///< the edge node or user that acts
    uint32_t block = 0;  ///< the coded block concerned
    uint32_t share = 0;  ///< the share concerned
    uint32_t copies = 0; ///< how many nodes send a result together
    double tau = 0;      ///< the seconds in one unit of normalized time

    /// `time` as a Time.
    Time GetTime() const
    {
        return ConvertToTime(time, tau);
    }

    using TracedCallback = void (*)(const RoundStep& step);
};

/// How a round or a request ended.
enum class RoundOutcome
{
    COMPLETED,     ///< every user decoded
    NODES_LOST,    ///< the live nodes cannot supply enough results
    MESSAGES_LOST, ///< the network lost what was needed
    USER_STOPPED,  ///< a user's application had stopped
    NOT_CONNECTED, ///< within the timeout, a user has received nothing from any node
    TIMED_OUT,     ///< the timeout passed for another reason
    GIVEN_UP       ///< the policy left results uncomputed or unsent
};

/// The parts of a latency, which add up to it. docs/model.md defines their boundaries.
template <typename Duration>
struct Phases
{
    Duration waiting{};     ///< for the round to open
    Duration upload{};      ///< shares are in transit
    Duration computation{}; ///< the nodes wait for their processors, set up or compute
    Duration download{};    ///< a result is in transit
    Duration decoding{};    ///< the users have enough results
};

/// The phases in normalized time.
using PhaseTimes = Phases<double>;

/// @internal
inline Phases<Time>
ConvertToTime(const PhaseTimes& phases, double tau)
{
    return {.waiting = ConvertToTime(phases.waiting, tau),
            .upload = ConvertToTime(phases.upload, tau),
            .computation = ConvertToTime(phases.computation, tau),
            .download = ConvertToTime(phases.download, tau),
            .decoding = ConvertToTime(phases.decoding, tau)};
}

/// The result of one round.
struct RoundRecord
{
    uint32_t round = 0;
    Time start; ///< when the waiting ended
    RoundOutcome outcome = RoundOutcome::COMPLETED;
    std::string cause;    ///< in words, if the round is incomplete
    bool correct = false; ///< every user's answer equals W x, computed directly
    double latency = 0;   ///< normalized; infinite if the round is incomplete
    PhaseTimes phases;
    uint64_t uploadBytes = 0;   ///< of its messages that reached edge nodes, with our header
    uint64_t downloadBytes = 0; ///< the same for users; over sockets, all results that were sent
    std::vector<double> setupTimes;  ///< normalized, for each edge node
    uint32_t layer = 0;              ///< of a model with layers
    std::vector<uint32_t> servers{}; ///< the selected edge nodes, in ascending order
    double tau = 0;                  ///< the seconds in one unit of normalized time
    uint32_t userCount = 0;          ///< whom it served
    uint32_t pass = 0; ///< how often its first user had already passed through all layers

    /// `latency` as a Time; Time::Max() if the round is incomplete.
    Time GetLatency() const
    {
        return ConvertToTime(latency, tau);
    }

    /// `phases` as Times.
    Phases<Time> GetPhases() const
    {
        return ConvertToTime(phases, tau);
    }

    /// `setupTimes` as Times; Time::Max() for a node that never sets up.
    std::vector<Time> GetSetupTimes() const
    {
        std::vector<Time> times;
        times.reserve(setupTimes.size());
        for (const double time : setupTimes)
        {
            times.push_back(ConvertToTime(time, tau));
        }
        return times;
    }

    using TracedCallback = void (*)(const RoundRecord& record);
};

/// The result of one user's request, through all layers of the model.
struct RequestRecord
{
    uint32_t user = 0;
    uint32_t round = 0; ///< the last one that served it
    Time arrival;       ///< when its latency began to count
    RoundOutcome outcome = RoundOutcome::COMPLETED;
    std::string cause;    ///< in words, if there was no answer
    bool correct = false; ///< every product that the user decoded was right
    double latency = 0;   ///< normalized, with the waiting; infinite if there was no answer
    PhaseTimes phases;
    bool hadPad = false; ///< it used a pad in every layer
    std::string warning; ///< set if the rounding error exceeds 1e-5 of the largest output
    double tau = 0;      ///< the seconds in one unit of normalized time
    double energy = 0;   ///< the user's, in joules; NaN without an answer or a Device::power
    double firstPassLatency = 0; ///< the part of `latency` until it had used every layer once

    /// `latency` as a Time; Time::Max() if there was no answer.
    Time GetLatency() const
    {
        return ConvertToTime(latency, tau);
    }

    /// `phases` as Times.
    Phases<Time> GetPhases() const
    {
        return ConvertToTime(phases, tau);
    }

    using TracedCallback = void (*)(const RequestRecord& record);
};

/// What the protocol over sockets sent beside the shares and the results that were used.
struct Overhead
{
    uint64_t signallingMessages = 0;
    uint64_t signallingBytes = 0;
    uint64_t vainResults = 0; ///< one user's parts of results that were sent and not used
    uint64_t vainBytes = 0;
    uint64_t forgedMessages = 0; ///< encrypted ones that were dropped as forged or damaged
};

/**
 * Who could have seen x, over sockets. A bystander is an ns-3 node, other than the user, that
 * receives or forwards a share or result that is not addressed to it.
 */
struct ExposureCounts
{
    uint64_t requests = 0;       ///< that were watched
    uint64_t toOneBystander = 0; ///< those in which one bystander saw enough, with its own shares
    uint64_t toColluders = 0;    ///< those in which some z servers together did
    std::vector<uint64_t> byNode{}; ///< by the id of an ns-3 node, the requests exposed to it
    /// A kind of device whose packets cannot be seen. If there is one, the counts are lower bounds.
    std::string unseen{};
};

/// @internal The period of the arrivals that are scheduled for a duration.
struct ArrivalPeriod
{
    Time start = Time::Max(); ///< of the earliest Poisson process that has begun
    Time length{};
};

/// Why an application dropped a message.
enum class DropReason
{
    MALFORMED, ///< it cannot be parsed, or is not meant for this receiver
    DUPLICATE,
    LATE ///< it belongs to another round, or its receiver no longer needs it
};

} // namespace ns3::codededge
