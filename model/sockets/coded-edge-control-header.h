// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-with-type-id.h"
#include "ns3/packet.h"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <ostream>
#include <vector>

namespace ns3::codededge
{

/// A whole message of the protocol over sockets, other than a share or a result: a byte for its
/// kind, four for its round, and flags for the tasks in the node's list.
class ControlHeader : public WithTypeId<ControlHeader>
{
  public:
    /// These follow the kinds of MessageHeader.
    enum Kind : uint8_t
    {
        PING = 3, ///< from a user: it is still there
        FEEDBACK, ///< from a user: a flag for each task that it needs no more, then for each to
                  ///< send
        STATUS,   ///< from a node: it is set up; a flag for each task that it has finished
        DONE,     ///< from a user: it needs nothing more in this round
        LOAD      ///< from a node, for selectors: `round` holds its processor's load
    };

    static constexpr const char* NAME = "ns3::codededge::ControlHeader";
    static constexpr uint32_t SIZE = 5; ///< without the flags

    explicit ControlHeader(Kind theKind = PING,
                           uint32_t theRound = 0,
                           std::vector<bool> theFlags = {});

    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator start) const override;
    uint32_t Deserialize(Buffer::Iterator start) override;
    uint32_t Deserialize(Buffer::Iterator start, Buffer::Iterator end) override;
    void Print(std::ostream& os) const override;

    Ptr<Packet> ToPacket() const;
    /// Nothing if the packet is no such message. The flags are padded to whole bytes.
    static std::optional<ControlHeader> Read(const Packet& packet);

    /// Whether `flags` has `count` entries, apart from padding.
    bool HasFlags(size_t count) const
    {
        return flags.size() == (count + 7) / 8 * 8;
    }

    Kind kind;
    uint32_t round;
    std::vector<bool> flags;
};

/// The first byte of a message, which is its kind; 0 if it is empty.
uint8_t PeekKind(const Packet& message);

/// The round of a share or a result; 0, which no round has, if it is too short to be one.
uint32_t PeekRound(const Packet& message);

} // namespace ns3::codededge
