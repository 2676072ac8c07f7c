// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-round-plan.h"
#include "ns3/object.h"

#include <cstdint>
#include <optional>

namespace ns3::codededge
{

/// An optional part of a user's protocol, such as pads or result checks. UserApplication calls
/// these hooks in this order; by default they do nothing.
class UserComponent : public Object
{
  public:
    // clang-format off
    /// Whether it would hide an input of this layer by itself, so that a round needs no masks.
    virtual bool CanHide(uint32_t /* layer */) const { return false; }
    virtual void OnRoundOpened(const RoundPlan& /* round */) {}
    /// The number of the refill that made the pad for this round; 0 if it uses no pad.
    virtual uint32_t GetHidingRound(uint32_t /* round */) const { return 0; }
    /// May change x before it is shared.
    virtual void OnInput(const RoundPlan& /* round */, Symbol* /* input */) {}
    virtual void OnShares(const RoundPlan& /* round */, const SymbolMatrix& /* shares */) {}
    /// The normalized time that Accepts takes; nothing if it does not check this round.
    virtual std::optional<double> GetCheckTime(const RoundPlan& /* round */) const { return {}; }
    virtual bool Accepts(const RoundPlan& /* round */, ResultId /* result */,
                         const Symbol* /* part */) const { return true; }
    /// The normalized time that it adds to the decoding.
    virtual double GetDecodingTime(const RoundPlan& /* round */) const { return 0; }
    /// May change what was decoded, before it becomes the answer.
    virtual void OnProduct(const RoundPlan& /* round */, Symbol* /* product */) {}
    virtual void OnRoundEnded(uint32_t /* round */) {}

    // clang-format on
};

} // namespace ns3::codededge
