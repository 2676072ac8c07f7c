// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-by-round.h"
#include "ns3/coded-edge-planner.h"
#include "ns3/coded-edge-result-check.h"
#include "ns3/coded-edge-user-application.h"
#include "ns3/coded-edge-user-component.h"

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace ns3::codededge
{

/// Has a user test each result against its own share before it uses it, by Freivalds' method.
class ResultVerifier : public UserComponent
{
  public:
    static TypeId GetTypeId();

    bool IsEnabled() const
    {
        return m_isEnabled;
    }

    /// @throws Error if the secret vectors of all users would exceed the size limits
    static void Check(const Planner& planner);

    /// Gives each user a verifier, which checks the rounds that it shares from now on.
    static void Install(const std::vector<Ptr<UserApplication>>& users, const Planner& planner);

    void OnShares(const RoundPlan& round, const SymbolMatrix& shares) override;
    std::optional<double> GetCheckTime(const RoundPlan& round) const override;
    bool Accepts(const RoundPlan& round, ResultId result, const Symbol* part) const override;
    void OnRoundEnded(uint32_t round) override;

  private:
    bool m_isEnabled = false;
    uint32_t m_user = 0;
    std::shared_ptr<const std::vector<ResultCheck>> m_checks; ///< by layer
    ByRound<SymbolMatrix> m_shares;
};

} // namespace ns3::codededge
