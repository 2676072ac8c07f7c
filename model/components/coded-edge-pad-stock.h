// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-planner.h"
#include "ns3/coded-edge-user-component.h"

#include <cstddef>
#include <cstdint>
#include <map>
#include <vector>

namespace ns3::codededge
{

/**
 * A user's one-time pads. A background round shares a random R, and leaves R and W R here. A later
 * round sends x + R without masks, and takes W R off what it decodes.
 */
class PadStock : public UserComponent
{
  public:
    static TypeId GetTypeId();

    /// The full stock, for each layer.
    uint32_t GetSize() const
    {
        return m_size;
    }

    /// @throws Error if such stocks for all users would be past the size limits
    void Check(const Planner& planner) const;
    size_t Count(uint32_t layer) const;

    bool CanHide(uint32_t layer) const override;
    void OnRoundOpened(const RoundPlan& round) override;
    uint32_t GetHidingRound(uint32_t round) const override;
    void OnInput(const RoundPlan& round, Symbol* input) override;
    double GetDecodingTime(const RoundPlan& round) const override;
    void OnProduct(const RoundPlan& round, Symbol* product) override;
    void OnRoundEnded(uint32_t round) override;

  private:
    struct Pad
    {
        std::vector<Symbol> mask;    ///< R
        std::vector<Symbol> product; ///< W R
        uint32_t round = 0;          ///< that made it
    };

    uint32_t m_size = 0;
    std::map<uint32_t, std::vector<Pad>> m_stocks; ///< by layer
    std::map<uint32_t, Pad> m_open;                ///< by round: being made, or being spent
};

} // namespace ns3::codededge
