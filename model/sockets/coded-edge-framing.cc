// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-framing.h"

#include <array>
#include <boost/endian/conversion.hpp>
#include <cstddef>
#include <cstdint>

namespace ns3::codededge
{

namespace
{

constexpr uint32_t PREFIX = 4;

} // namespace

Ptr<Packet>
MakeFrame(const Packet& message)
{
    std::array<uint8_t, PREFIX> length{};
    boost::endian::store_big_u32(length.data(), message.GetSize());
    const auto frame = Create<Packet>(length.data(), PREFIX);
    frame->AddAtEnd(message.Copy()); // with its header, for traces to print
    return frame;
}

FrameReader::FrameReader(uint32_t longest)
    : m_longest(longest)
{
}

void
FrameReader::Append(const Packet& piece)
{
    if (m_isBroken)
    {
        return;
    }
    m_bytes.erase(m_bytes.begin(), m_bytes.begin() + static_cast<std::ptrdiff_t>(m_consumed));
    m_consumed = 0;
    const size_t end = m_bytes.size();
    m_bytes.resize(end + piece.GetSize());
    piece.CopyData(m_bytes.data() + end, piece.GetSize());
}

Ptr<Packet>
FrameReader::Next()
{
    const size_t available = m_bytes.size() - m_consumed;
    if (available < PREFIX)
    {
        return nullptr;
    }
    const uint8_t* frame = m_bytes.data() + m_consumed;
    const uint32_t length = boost::endian::load_big_u32(frame);
    m_isBroken = length > m_longest;
    if (m_isBroken || available - PREFIX < length)
    {
        return nullptr;
    }
    m_consumed += size_t{PREFIX} + length;
    return Create<Packet>(frame + PREFIX, length);
}

} // namespace ns3::codededge
