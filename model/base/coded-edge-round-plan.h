// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-event-queue.h"
#include "ns3/coded-edge-policy.h"
#include "ns3/coded-edge-round-record.h"
#include "ns3/coded-edge-stored-layer.h"
#include "ns3/coded-edge-timing.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

// A server is one of the system's EdgeApplications, and a node is an index into a design's nodes.

namespace ns3::codededge
{

/// A design as rounds use it, with some of its nodes.
struct Coding
{
    std::shared_ptr<const Code> fullCode; ///< with all nodes of the design
    std::shared_ptr<const Code> code;     ///< with those that take part
    std::shared_ptr<Policy> policy;
    bool hasCustomPolicy; ///< set by the script, instead of the scheme's
    bool isMasked;        ///< false if pads already hide the inputs
};

/// Where a layer is multiplied.
struct Placement
{
    /// The node index of `server`, or `servers.size()` if it is absent.
    uint32_t FindNode(uint32_t server) const;

    /// What any server stores and is sent: server j has the lists of node j mod e of the design.
    const Code::Node& GetLists(uint32_t server) const
    {
        return coding->fullCode->GetNodes()[server % coding->fullCode->GetNodes().size()];
    }

    /// A decoder with the results of all servers except `missing`, which is sorted.
    std::unique_ptr<Decoder> AddResultsWithout(const std::vector<uint32_t>& missing) const;

    bool CanFinishWithout(const std::vector<uint32_t>& missing) const
    {
        return AddResultsWithout(missing)->IsComplete();
    }

    std::shared_ptr<const Coding> coding;
    std::vector<uint32_t> servers; ///< by node of the coding, in order
};

/// Whether values of `valueBits` bits travel in 32 bits, instead of as symbols of 8 bytes.
bool SendsPlainValues(const Scenario& scenario, const Field& field, uint32_t valueBits);

/// What a round computes, and for whom.
struct RoundWork
{
    uint32_t number;
    const StoredLayer& layer;
    std::vector<uint32_t> users{};       ///< in ascending order
    std::vector<uint64_t> submissions{}; ///< by user, the number of its Submission
    std::vector<double> setupTimes{};    ///< normalized, by server, before Processor::GetSetupTime
    uint32_t pass = 0;                   ///< as in RoundRecord
};

/// All that is fixed when a round opens. Other classes get it as a constant.
struct RoundPlan : Placement, RoundWork, std::enable_shared_from_this<RoundPlan>
{
    RoundPlan(Placement placement,
              RoundWork work,
              const Scenario& scenario,
              const EventQueue& queue);

    /// The index of `user` in `users`, or `users.size()` if it is absent.
    size_t FindUser(uint32_t user) const;

    /// Whether the round only uses idle time, so that any request interrupts it.
    bool IsBackground() const
    {
        return number >= FIRST_REFILL;
    }

    bool SendsValues(uint32_t valueBits) const
    {
        return SendsPlainValues(timing.GetScenario(), code.GetField(), valueBits);
    }

    /// The normalized time since the round opened.
    double GetTime() const
    {
        return clock.Since(origin);
    }

    // What a user is charged under UserWork::ALL, beside its decoding
    double GetTimeBeforeUpload() const;
    double GetTimeAfterDecoding() const;

    /// A step of this round, at the present time.
    RoundStep MakeStep(uint32_t index, ResultId result = 0) const
    {
        return {.round = number,
                .time = GetTime(),
                .index = index,
                .block = code.GetBlock(result),
                .share = code.GetShare(result),
                .tau = clock.GetTau()};
    }

    /// For logs, counting from 1 as messages do: "block 2 x share 1".
    std::string NameResult(ResultId result) const;

    const Code& code; ///< the coding's, which has the field
    RoundTiming timing;
    const EventQueue& clock;
    EventQueue::Origin origin;
};

/// How a round or a request ended.
struct TerminationStatus
{
    RoundOutcome outcome = RoundOutcome::COMPLETED;
    std::string cause{};
};

/// The dispatcher's interface to the users and the transport.
class RoundControl
{
  public:
    virtual ~RoundControl() = default;

    /// The user has started, become ready, or stopped.
    virtual void OnUserChanged(uint32_t user) = 0;
    /// The user has decoded, and holds its answer during this call.
    virtual void OnAnswer(const RoundPlan& plan, uint32_t user) = 0;
    /// Nothing more can happen in the round.
    virtual void OnStuck(const RoundPlan& plan) = 0;
    /// `stalled` says whether too few servers are currently in the user's reach.
    virtual void OnStalled(const RoundPlan& plan, uint32_t user, bool stalled) = 0;
};

} // namespace ns3::codededge
