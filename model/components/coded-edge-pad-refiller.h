// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-dispatcher.h"
#include "ns3/coded-edge-pad-stock.h"

#include <cstddef>
#include <vector>

namespace ns3::codededge
{

/// Gives an idle dispatcher the rounds that refill the users' stocks of pads.
class PadRefiller final : public Dispatcher::IdleWork
{
  public:
    /// @param stocks by user
    PadRefiller(std::vector<Ptr<PadStock>> stocks, size_t layers, const Dispatcher& dispatcher);

    Dispatcher::Requests MakeRequests() override;
    void OnRequestServed() override;

  private:
    class Refill;

    std::vector<Ptr<PadStock>> m_stocks;
    size_t m_layers;
    const Dispatcher& m_dispatcher;
    /// By user: whether its last refill failed. It then retries only after a request's round, which
    /// prevents an endless loop of failing refills.
    std::vector<bool> m_hasFailed;
};

} // namespace ns3::codededge
