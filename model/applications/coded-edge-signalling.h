// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/packet.h"

#include <cstdint>
#include <vector>

namespace ns3::codededge
{

class EventQueue;
class Planner;
class RoundControl;
class RoundRecorder;
class Signalling;
struct NextTask;
struct RoundPlan;

/// @internal The objects that all applications and the transport of one system share.
struct SystemContext
{
    uint32_t index; ///< among the systems of the simulation
    const Planner& planner;
    EventQueue& queue;
    RoundRecorder& recorder;
    RoundControl& control;
    Signalling& signalling;
};

/**
 * Internal. An application's only interface to the network: it reports its events, and asks what to
 * compute. A transport answers from shared state, or from the packets that have arrived.
 */
class Signalling
{
  public:
    using Packets = std::vector<Ptr<const Packet>>;

    virtual ~Signalling() = default;

    // From a user
    virtual void OnUserUp(uint32_t /* user */, bool /* up */)
    {
    }

    /// The packets are by share; each goes to all nodes that hold it. A user that stops while it
    /// makes its shares calls this too, at once.
    virtual void SendShares(const RoundPlan& round, uint32_t user, Packets shares) = 0;

    /// `origin` is the value that the transport passed to UserApplication::ReceiveFrom.
    virtual void OnResultUsed(const RoundPlan& /* round */,
                              uint32_t /* user */,
                              uint32_t /* result */,
                              uint32_t /* origin */)
    {
    }

    virtual void OnResultRejected(const RoundPlan& round,
                                  uint32_t user,
                                  uint32_t result,
                                  uint32_t origin) = 0;

    /// The user has finished or skipped a check, or has finished decoding.
    virtual void OnUserIdle(const RoundPlan& /* round */, uint32_t /* user */)
    {
    }

    // From an edge node
    virtual void OnNodeUp(uint32_t node, bool up) = 0;
    /// A share has arrived from `user`. `fromAll` says whether all users' copies have now arrived.
    virtual void OnShare(const RoundPlan& round,
                         uint32_t node,
                         uint32_t user,
                         uint32_t shareIndex,
                         bool fromAll) = 0;
    /// Sets the number of users for whom the task is to be computed.
    virtual NextTask BeginTask(const RoundPlan& round, uint32_t node, uint32_t& users) = 0;
    virtual void FinishTask(const RoundPlan& round, uint32_t node) = 0;

    /// The node has stopped working on the round, temporarily or permanently.
    virtual void OnNodeIdle(const RoundPlan& /* round */, uint32_t /* node */)
    {
    }
};

} // namespace ns3::codededge
