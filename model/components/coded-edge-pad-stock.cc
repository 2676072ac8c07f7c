// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-pad-stock.h"

#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-text.h"
#include "ns3/log.h"
#include "ns3/uinteger.h"

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgePadStock");
NS_OBJECT_ENSURE_REGISTERED(PadStock);

TypeId
PadStock::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::codededge::PadStock")
            .SetParent<Object>()
            .SetGroupName("CodedEdge")
            .AddConstructor<PadStock>()
            .AddAttribute("Size",
                          "The pads that a user makes in idle time, for each layer.",
                          TypeId::ATTR_GET | TypeId::ATTR_CONSTRUCT,
                          UintegerValue(0),
                          MakeUintegerAccessor(&PadStock::m_size),
                          MakeUintegerChecker<uint32_t>());
    return tid;
}

void
PadStock::Check(const Planner& planner) const
{
    uint64_t symbols = 0;
    for (const StoredLayer& layer : planner.GetLayers())
    {
        symbols += uint64_t{planner.GetScenario().users} * (layer.rows + layer.cols);
    }
    Require(m_size == 0 || symbols <= limits::ROUND_SYMBOLS / m_size,
            "the pads are past the limit of {} symbols; use fewer",
            limits::ROUND_SYMBOLS);
}

size_t
PadStock::Count(uint32_t layer) const
{
    const auto stock = m_stocks.find(layer);
    return stock == m_stocks.end() ? 0 : stock->second.size();
}

bool
PadStock::CanHide(uint32_t layer) const
{
    return Count(layer) > 0;
}

void
PadStock::OnRoundOpened(const RoundPlan& round)
{
    if (!round.coding->isMasked) // the pad is spent even if the round fails
    {
        std::vector<Pad>& stock = m_stocks.at(round.layer.index);
        m_open[round.number] = std::move(stock.back());
        stock.pop_back();
        NS_LOG_INFO("round " << round.number << " spends a pad, and leaves " << stock.size());
    }
}

uint32_t
PadStock::GetHidingRound(uint32_t round) const
{
    const auto pad = m_open.find(round);
    return pad == m_open.end() ? 0 : pad->second.round;
}

void
PadStock::OnInput(const RoundPlan& round, Symbol* input)
{
    if (round.IsBackground())
    {
        m_open[round.number].mask.assign(input, input + round.layer.cols);
    }
    else if (!round.coding->isMasked)
    {
        for (const Symbol mask : m_open.at(round.number).mask)
        {
            *input = round.code.GetField().Add(*input, mask);
            ++input;
        }
    }
}

double
PadStock::GetDecodingTime(const RoundPlan& round) const
{
    return round.coding->isMasked ? 0 : round.timing.GetPadTime();
}

void
PadStock::OnProduct(const RoundPlan& round, Symbol* product)
{
    if (round.IsBackground())
    {
        m_stocks[round.layer.index].push_back({std::move(m_open.at(round.number).mask),
                                               {product, product + round.layer.rows},
                                               round.number});
    }
    else if (!round.coding->isMasked)
    {
        for (const Symbol known : m_open.at(round.number).product)
        {
            *product = round.code.GetField().Subtract(*product, known);
            ++product;
        }
    }
}

void
PadStock::OnRoundEnded(uint32_t round)
{
    m_open.erase(round);
}

} // namespace ns3::codededge
