// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-datagram-header.h"

#include "ns3/crc32.h"
#include "ns3/log.h"

#include <boost/endian/conversion.hpp>
#include <cstdint>
#include <optional>
#include <ostream>
#include <vector>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeDatagramHeader");
NS_OBJECT_ENSURE_REGISTERED(DatagramHeader);

namespace
{

uint32_t
GetCrc(const std::vector<uint8_t>& datagram)
{
    return CRC32Calculate(datagram.data() + 4, static_cast<int>(datagram.size() - 4));
}

} // namespace

uint32_t
DatagramHeader::GetSerializedSize() const
{
    return SIZE;
}

void
DatagramHeader::Serialize(Buffer::Iterator start) const
{
    Buffer::Iterator at = start;
    for (const uint32_t word : {0U, user, session, incarnation, number, expected, stamp, echo})
    {
        at.WriteHtonU32(word);
    }
    at.WriteHtonU64(received);
    std::vector<uint8_t> bytes(start.GetRemainingSize());
    Buffer::Iterator(start).Read(bytes.data(), start.GetRemainingSize());
    start.WriteHtonU32(GetCrc(bytes));
}

uint32_t
DatagramHeader::Deserialize(Buffer::Iterator start)
{
    start.Next(4);
    for (uint32_t* word : {&user, &session, &incarnation, &number, &expected, &stamp, &echo})
    {
        *word = start.ReadNtohU32();
    }
    received = start.ReadNtohU64();
    return SIZE;
}

void
DatagramHeader::Print(std::ostream& os) const
{
    os << "user=" << user << " session=" << session << " incarnation=" << incarnation
       << " number=" << number << " expected=" << expected << " received=" << received;
}

Ptr<Packet>
DatagramHeader::ToPacket() const
{
    const Ptr<Packet> packet = segment ? segment->Copy() : Create<Packet>();
    packet->AddHeader(*this);
    return packet;
}

std::optional<DatagramHeader>
DatagramHeader::Read(const Packet& packet)
{
    std::vector<uint8_t> bytes(packet.GetSize());
    packet.CopyData(bytes.data(), packet.GetSize());
    if (bytes.size() < SIZE || boost::endian::load_big_u32(bytes.data()) != GetCrc(bytes))
    {
        NS_LOG_INFO("a damaged datagram is dropped");
        return std::nullopt;
    }
    DatagramHeader header;
    packet.PeekHeader(header);
    if (bytes.size() > SIZE)
    {
        header.segment = packet.CreateFragment(SIZE, packet.GetSize() - SIZE);
    }
    return header;
}

} // namespace ns3::codededge
