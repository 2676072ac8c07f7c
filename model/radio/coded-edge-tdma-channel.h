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

/// The upload: in each slot a round's users send one share. Rounds take turns, the oldest first.
class TdmaChannel : public RadioChannel
{
  public:
    static TypeId GetTypeId();
    TdmaChannel();
    ~TdmaChannel() override;

    /// @cond INTERNAL
    /// @param shares the packets, indexed by user of the round and then by share
    void AddRound(const RoundPlan& round, std::vector<Packets> shares);
    /// Drops the slots of a round that are still to come.
    void Cancel(uint32_t round);
    /// @endcond

  protected:
    /// @cond INTERNAL
    /**
     * The round's users begin to send one share to these servers, or to none in an empty slot.
     * Returns the time of the next ContinueSlot, which here is the slot's end by gamma.
     */
    virtual double BeginSlot(const RoundPlan& round,
                             uint32_t share,
                             const std::vector<uint32_t>& servers,
                             double end);
    /// The normalized time until the next call, or nothing once the slot is over.
    virtual std::optional<double> ContinueSlot();
    /// Whether the slot that is over has brought this server its share.
    virtual bool HasReached(uint32_t server) const;

    void DoDispose() override;
    /// @endcond

  private:
    struct Impl;

    void Start();
    void ScheduleSlot();
    void EndSlot();

    std::unique_ptr<Impl> m_impl;
};

} // namespace ns3::codededge
