// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-control-header.h"

#include "ns3/coded-edge-message.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ostream>
#include <utility>
#include <vector>

namespace ns3::codededge
{

NS_OBJECT_ENSURE_REGISTERED(ControlHeader);

ControlHeader::ControlHeader(Kind theKind, uint32_t theRound, std::vector<bool> theFlags)
    : kind(theKind),
      round(theRound),
      flags(std::move(theFlags))
{
}

uint32_t
ControlHeader::GetSerializedSize() const
{
    return static_cast<uint32_t>(SIZE + (flags.size() + 7) / 8);
}

void
ControlHeader::Serialize(Buffer::Iterator start) const
{
    start.WriteU8(kind);
    start.WriteHtonU32(round);
    std::vector<uint8_t> bytes(GetSerializedSize() - SIZE);
    for (size_t i = 0; i < flags.size(); ++i)
    {
        bytes[i / 8] |= flags[i] ? 1 << i % 8 : 0;
    }
    std::ranges::for_each(bytes, [&](uint8_t byte) { start.WriteU8(byte); });
}

uint32_t
ControlHeader::Deserialize(Buffer::Iterator start)
{
    Buffer::Iterator end = start;
    end.Next(start.GetRemainingSize());
    return Deserialize(start, end);
}

uint32_t
ControlHeader::Deserialize(Buffer::Iterator start, Buffer::Iterator end)
{
    flags.resize(size_t{8} * (end.GetDistanceFrom(start) - SIZE));
    kind = static_cast<Kind>(start.ReadU8());
    round = start.ReadNtohU32();
    for (size_t i = 0, byte = 0; i < flags.size(); ++i)
    {
        byte = i % 8 == 0 ? start.ReadU8() : byte >> 1;
        flags[i] = (byte & 1) != 0;
    }
    return GetSerializedSize();
}

void
ControlHeader::Print(std::ostream& os) const
{
    constexpr std::array KINDS{"ping", "feedback", "status", "done", "load"};
    os << KINDS.at(kind - PING) << (kind == LOAD ? "=" : " round=") << round
       << (flags.empty() ? "" : " flags=");
    std::ranges::for_each(flags, [&](bool flag) { os << flag; });
}

Ptr<Packet>
ControlHeader::ToPacket() const
{
    const auto packet = Create<Packet>();
    packet->AddHeader(*this);
    return packet;
}

std::optional<ControlHeader>
ControlHeader::Read(const Packet& packet)
{
    if (const uint8_t kind = PeekKind(packet);
        packet.GetSize() < SIZE || kind < PING || kind > LOAD)
    {
        return std::nullopt;
    }
    ControlHeader control;
    packet.PeekHeader(control);
    return control;
}

uint8_t
PeekKind(const Packet& message)
{
    uint8_t kind = 0;
    message.CopyData(&kind, 1);
    return kind;
}

uint32_t
PeekRound(const Packet& message)
{
    MessageHeader header;
    if (message.GetSize() >= MessageHeader::SIZE)
    {
        message.PeekHeader(header);
    }
    return header.round;
}

} // namespace ns3::codededge
