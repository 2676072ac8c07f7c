// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-with-type-id.h"
#include "ns3/packet.h"

#include <cstdint>
#include <optional>
#include <ostream>

namespace ns3::codededge
{

/// Heads each UDP packet, which has a segment of one end's stream, an acknowledgement, or both.
class DatagramHeader : public WithTypeId<DatagramHeader>
{
  public:
    static constexpr const char* NAME = "ns3::codededge::DatagramHeader";
    static constexpr uint32_t SIZE = 40;

    uint32_t GetSerializedSize() const override;
    /// Begins with a CRC-32 of all the rest, since ns-3 does not check UDP's checksum by default.
    void Serialize(Buffer::Iterator start) const override;
    uint32_t Deserialize(Buffer::Iterator start) override;
    void Print(std::ostream& os) const override;

    /// This header, followed by its segment.
    Ptr<Packet> ToPacket() const;
    /// Nothing if the packet is too short or its CRC is wrong.
    static std::optional<DatagramHeader> Read(const Packet& packet);

    uint32_t user = 0;
    uint32_t session = 0;     ///< counted by the user
    uint32_t incarnation = 0; ///< counted by the node as it loses its state; 0 while not known
    uint32_t number = 0;      ///< of the segment
    uint32_t expected = 0;    ///< the first of the other end's segments that is missing
    uint64_t received = 0;    ///< bit i: the segment expected + 1 + i has arrived
    uint32_t stamp = 0;       ///< the time of sending in microseconds, with bit 0 set
    uint32_t echo = 0;        ///< the stamp of the segment that this answers, or 0
    Ptr<Packet> segment;      ///< null in a bare acknowledgement
};

} // namespace ns3::codededge
