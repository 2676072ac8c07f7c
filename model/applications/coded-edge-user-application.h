// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-application.h"
#include "ns3/coded-edge-field.h"

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

namespace ns3::codededge
{

class UserComponent;
class UserRound;

/**
 * A user: shares its x, collects its part of each result, and decodes W x from those bytes alone.
 * CodedEdgeHelper::Install makes one for each user's node, and CodedEdgeHelper::GetUser finds it.
 * Once it has stopped, its requests end as RoundOutcome::USER_STOPPED, and the others' go on.
 */
class UserApplication : public CodedEdgeApplication
{
  public:
    static TypeId GetTypeId();
    UserApplication();
    ~UserApplication() override;

    /// Fixes the stream of the masks and of random inputs. @return 1, the number of streams used
    int64_t AssignStreams(int64_t stream) CODED_EDGE_OVERRIDES_FROM_3_42;

    void Receive(const Ptr<const Packet>& packet) override;

    /// @cond INTERNAL
    void Join(uint32_t index, const SystemContext& system);

    /// `origin` identifies the sender or transmission, and is passed back to the Signalling.
    void ReceiveFrom(const Ptr<const Packet>& packet, uint32_t origin);

    /// Whether its start time is still to come.
    bool IsAwaitingStart() const;

    void AddComponent(const Ptr<UserComponent>& component);
    /// Whether a component would hide its input of this layer, so that a round needs no masks.
    bool CanHide(uint32_t layer) const;
    /// The number of the refill that made the pad for this round; 0 if it uses no pad.
    uint32_t GetHidingRound(uint32_t round) const;

    /// Shares this input, or random symbols if it is null. It must last until the round ends.
    void BeginRound(const RoundPlan& round, const double* input);
    /// Gets the normalized time that the layer waited in the task queue; none if the user stopped.
    using LocalCallback = std::function<void(std::optional<double> waited)>;

    /// Occupies the user for the normalized `time` with a layer that it computes locally.
    void ComputeLocally(double time, LocalCallback onEnd);

    /// Stops all work on the round, and frees its state.
    void EndRound(uint32_t round);

    /// Whether it has a task in this round: sharing, checking or decoding.
    bool IsWorking(uint32_t round) const;
    /// Its state in a round that has begun and not ended.
    const UserRound& GetState(uint32_t round) const;
    /// @endcond

  private:
    struct Impl;

    void DoDispose() override;
    void OnUpChanged() override;
    void ShareNext();
    void Share(UserRound& job);
    void Send(const RoundPlan& round, std::vector<Ptr<const Packet>> shares);
    void Accept(UserRound& job, uint32_t result, uint32_t origin);
    void Check(UserRound& job, const Ptr<const Packet>& packet, uint32_t result, uint32_t origin);
    void Decode(UserRound& job);
    void StartNextTask();
    void FinishTask();

    Ptr<UniformRandomVariable> m_seeds;
    std::vector<Ptr<UserComponent>> m_components;
    std::unique_ptr<Impl> m_impl;

    TracedCallback<const RoundStep&> m_shareSent;
    TracedCallback<const RoundStep&> m_resultReceived;
    TracedCallback<const RoundStep&> m_decodingStarted;
    TracedCallback<const RoundStep&> m_decodingEnded;
};

} // namespace ns3::codededge
