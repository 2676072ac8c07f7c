// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-pad-refiller.h"

#include "ns3/log.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgePadRefiller");

class PadRefiller::Refill final : public LayerRequest
{
  public:
    Refill(PadRefiller& owner, uint32_t theUser, uint32_t theLayer)
        : m_owner(owner)
    {
        user = theUser;
        layer = theLayer;
        sequence =
            owner.m_stocks[user]->Count(layer); // where servers differ, the emptiest goes first
    }

    void OnEnd(const RoundPlan& /* round */, const TerminationStatus& status) override
    {
        NS_LOG_INFO("user " << user + 1
                            << (status.cause.empty() ? " has a new pad" : " gets no pad: ")
                            << status.cause);
        m_owner.m_hasFailed[user] = status.outcome != RoundOutcome::COMPLETED;
    }

  private:
    PadRefiller& m_owner;
};

PadRefiller::PadRefiller(std::vector<Ptr<PadStock>> stocks,
                         size_t layers,
                         const Dispatcher& dispatcher)
    : m_stocks(std::move(stocks)),
      m_layers(layers),
      m_dispatcher(dispatcher),
      m_hasFailed(m_stocks.size())
{
}

void
PadRefiller::OnRequestServed()
{
    m_hasFailed.assign(m_hasFailed.size(), false);
}

/// Refills the layer with the smallest stock, for all users whose stock of it is not full.
Dispatcher::Requests
PadRefiller::MakeRequests()
{
    Dispatcher::Requests requests;
    size_t lowest = SIZE_MAX;
    for (uint32_t layer = 0; layer < m_layers; ++layer)
    {
        Dispatcher::Requests forLayer;
        size_t minCount = SIZE_MAX;
        for (uint32_t user = 0; user < m_stocks.size(); ++user)
        {
            const size_t count = m_stocks[user]->Count(layer);
            if (count < m_stocks[user]->GetSize() && m_dispatcher.GetUser(user)->IsUp() &&
                m_dispatcher.IsReady(user) && !m_hasFailed[user])
            {
                minCount = std::min(minCount, count);
                forLayer.push_back(std::make_shared<Refill>(*this, user, layer));
            }
        }
        if (minCount < lowest)
        {
            lowest = minCount;
            requests = std::move(forLayer);
        }
    }
    return requests;
}

} // namespace ns3::codededge
