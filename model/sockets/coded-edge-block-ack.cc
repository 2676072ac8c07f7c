// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-block-ack.h"

#ifdef CODED_EDGE_WITH_WIFI
#include "ns3/config.h"
#include "ns3/qos-txop.h"
#endif

#include <cstddef>
#include <cstdint>

namespace ns3::codededge
{

#ifdef CODED_EDGE_WITH_WIFI
namespace
{

/// A template, because only ns-3.37 has QosTxop::ScheduleBar.
template <typename Txop>
void
SendRequestsOnAgreements()
{
    if constexpr (requires { &Txop::ScheduleBar; })
    {
        using State = OriginatorBlockAckAgreement::State;
        const Config::MatchContainer matches =
            Config::LookupMatches("/NodeList/*/DeviceList/*/$ns3::WifiNetDevice/Mac/BE_Txop");
        for (size_t index = 0; index < matches.GetN(); ++index)
        {
            Txop* txop = PeekPointer(DynamicCast<Txop>(matches.Get(index))); // it owns the callback
            txop->GetBaManager()->TraceConnectWithoutContext(
                "AgreementState",
                Callback<void, Time, Mac48Address, uint8_t, State>([txop](const Time& /* now */,
                                                                          Mac48Address recipient,
                                                                          uint8_t tid,
                                                                          State state) {
                    if (state == State::ESTABLISHED)
                    {
                        txop->ScheduleBar(txop->PrepareBlockAckRequest(recipient, tid));
                    }
                }));
        }
    }
}

} // namespace
#endif

void
SynchronizeBlockAckWindows()
{
#ifdef CODED_EDGE_WITH_WIFI
    SendRequestsOnAgreements<QosTxop>();
#endif
}

} // namespace ns3::codededge
