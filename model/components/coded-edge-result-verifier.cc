// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-result-verifier.h"

#include "ns3/boolean.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-text.h"
#include "ns3/rng-seed-manager.h"

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace ns3::codededge
{

NS_OBJECT_ENSURE_REGISTERED(ResultVerifier);

TypeId
ResultVerifier::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::codededge::ResultVerifier")
            .SetParent<Object>()
            .SetGroupName("CodedEdge")
            .AddConstructor<ResultVerifier>()
            .AddAttribute("Enabled",
                          "Whether users check each result even if no node is set to lie.",
                          TypeId::ATTR_GET | TypeId::ATTR_CONSTRUCT,
                          BooleanValue(false),
                          MakeBooleanAccessor(&ResultVerifier::m_isEnabled),
                          MakeBooleanChecker());
    return tid;
}

void
ResultVerifier::Check(const Planner& planner)
{
    const uint64_t vectors =
        uint64_t{planner.GetScenario().users} * ResultCheck::CountRepeats(planner.GetField());
    uint64_t symbols = 0;
    for (const StoredLayer& layer : planner.GetLayers())
    {
        symbols +=
            uint64_t{layer.code.GetShape().blocks} * layer.tiling.partChannels * layer.tiling.taps +
            layer.tiling.blockRows;
    }
    Require(symbols <= limits::ROUND_SYMBOLS / vectors,
            "the users' checks are past the limit of {} symbols; use fewer users or a larger field",
            limits::ROUND_SYMBOLS);
}

void
ResultVerifier::Install(const std::vector<Ptr<UserApplication>>& users, const Planner& planner)
{
    const auto checks = std::make_shared<std::vector<ResultCheck>>();
    Random random(Random(RngSeedManager::GetSeed(), RngSeedManager::GetRun()).DrawUint64());
    for (const StoredLayer& layer : planner.GetLayers())
    {
        checks->emplace_back(planner.GetField(),
                             layer.code.GetBlockRows(),
                             layer.code.GetShape().inputParts,
                             layer.EncodeWeights(),
                             static_cast<uint32_t>(users.size()),
                             random,
                             layer.patches);
    }
    for (const Ptr<UserApplication>& user : users)
    {
        const auto verifier = CreateObject<ResultVerifier>();
        verifier->m_isEnabled = true;
        verifier->m_user = user->GetIndex();
        verifier->m_checks = checks;
        user->AddComponent(verifier);
    }
}

void
ResultVerifier::OnShares(const RoundPlan& round, const SymbolMatrix& shares)
{
    m_shares.Add(round.number) = shares;
}

std::optional<double>
ResultVerifier::GetCheckTime(const RoundPlan& round) const
{
    if (m_shares.Find(round.number) == nullptr) // shared before this verifier was installed
    {
        return std::nullopt;
    }
    return round.timing.GetCheckTime() * ResultCheck::CountRepeats(round.code.GetField());
}

bool
ResultVerifier::Accepts(const RoundPlan& round, ResultId result, const Symbol* part) const
{
    const SymbolMatrix& shares = *m_shares.Find(round.number);
    return (*m_checks)[round.layer.index].Passes(m_user,
                                                 round.code.GetBlock(result),
                                                 shares[round.code.GetShare(result)],
                                                 part);
}

void
ResultVerifier::OnRoundEnded(uint32_t round)
{
    m_shares.Remove(round);
}

} // namespace ns3::codededge
