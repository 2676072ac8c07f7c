// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-edge-application.h"
#include "ns3/coded-edge-message.h"
#include "ns3/coded-edge-round-plan.h"
#include "ns3/coded-edge-signalling.h"

#include <array>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/// Computes a server's result from the packets that reached it, at the time when it is sent. All
/// servers share one writer and its buffers.
class ResultWriter
{
  public:
    /// The list must outlive the writer.
    ResultWriter(const Field& field, const std::vector<Ptr<EdgeApplication>>& servers);

    /// A message for each of these users of the round, with its part of a result that all senders
    /// hold.
    Signalling::Packets Write(const RoundPlan& round,
                              ResultId result,
                              const std::vector<uint32_t>& senders,
                              const std::vector<uint32_t>& users);

  private:
    void Unpack(const RoundPlan& round,
                uint32_t server,
                uint32_t share,
                const std::vector<uint32_t>& users);

    const std::vector<Ptr<EdgeApplication>>& m_servers;
    MessageCodec m_codec;
    SymbolMatrix m_shares;                ///< a row per user
    std::vector<bool> m_isFloat;          ///< by row, whether the share came as floats
    std::array<uint32_t, 3> m_unpacked{}; ///< their round, server and share, if all users are there
    SymbolMatrix m_product;
};

} // namespace ns3::codededge
