// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/packet.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/// A message as it goes into a byte stream: its length in four bytes of network order, then itself.
Ptr<Packet> MakeFrame(const Packet& message);

/// Finds the messages in a byte stream that arrives in arbitrary pieces.
class FrameReader
{
  public:
    /// @param longest the length of the longest message that is expected
    explicit FrameReader(uint32_t longest = UINT32_MAX);

    void Append(const Packet& piece);

    /// The next whole message, or null.
    Ptr<Packet> Next();

    /// Whether a frame has claimed to be too long. Nothing more is read or kept then.
    bool IsBroken() const
    {
        return m_isBroken;
    }

    size_t CountBytes() const
    {
        return m_bytes.size() - m_consumed;
    }

  private:
    uint32_t m_longest;
    std::vector<uint8_t> m_bytes; ///< grows with what arrives, never with what a length claims
    size_t m_consumed = 0;
    bool m_isBroken = false;
};

} // namespace ns3::codededge
