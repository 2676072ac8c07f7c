// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-radio.h"

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace ns3::codededge
{

struct RoundPlan;

/**
 * The download at high SNR: rho nodes that hold a result serve min(rho, g) of the round's g users
 * at a time. For another download model, derive from it and give that to a RadioTransport:
 *
 * @code
 * struct HalfRate : ZeroForcingChannel
 * {
 *     Transmission Transmit(const std::vector<uint32_t>& holders) override
 *     {
 *         return {2 * ZeroForcingChannel::Transmit(holders).duration, true};
 *     }
 * };
 * edge.Install(users, edgeNodes, CreateObject<RadioTransport>(CreateObject<HalfRate>()));
 * @endcode
 */
class ZeroForcingChannel : public RadioChannel
{
  public:
    static TypeId GetTypeId();
    ZeroForcingChannel();
    ~ZeroForcingChannel() override;

    /// Gives a model that draws random numbers its one stream, in CodedEdgeHelper::AssignStreams.
    virtual void AssignStream(int64_t stream);

    /// @cond INTERNAL
    static constexpr uint32_t IDLE = 0; ///< rounds count from 1

    /// The senders transmit jointly a packet for each user of the round.
    void Start(const RoundPlan& round, const std::vector<uint32_t>& senders, Packets parts);
    /// The round that is on the air, or IDLE.
    uint32_t GetRound() const;
    void Cancel();
    /// @endcond

  protected:
    /// The outcome of transmitting one result.
    struct Transmission
    {
        double duration; ///< normalized, finite and at least 0; messageOverhead is added to it
        bool delivered;  ///< a result that is lost is not sent again
    };

    /// Called as a result goes on the air. @param holders the edge nodes that send it together
    virtual Transmission Transmit(const std::vector<uint32_t>& holders);

    /// Within Transmit: the users to whom the result goes.
    std::vector<uint32_t> GetUsers() const;

    void DoDispose() override;

    /// @cond INTERNAL
    /// For a model that learns the duration only as time passes: called whenever the last one has
    /// passed, until it returns nothing.
    virtual std::optional<Transmission> Continue();
    /// The round of the result that is being transmitted.
    const RoundPlan& GetPlan() const;
    /// @endcond

  private:
    struct Impl;

    void DeliverNext();

    std::unique_ptr<Impl> m_impl;
};

} // namespace ns3::codededge
