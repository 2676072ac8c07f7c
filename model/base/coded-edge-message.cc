// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-message.h"

#include "ns3/coded-edge-code.h"
#include "ns3/coded-edge-product.h"
#include "ns3/coded-edge-rates.h"
#include "ns3/coded-edge-share-seed.h"

#include <algorithm>
#include <array>
#include <bit>
#include <boost/endian/conversion.hpp>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <ostream>
#include <utility>
#include <vector>

namespace ns3::codededge
{

NS_OBJECT_ENSURE_REGISTERED(MessageHeader);

namespace
{

/// The bytes of the current message. All codecs share this buffer, so that it stays in the cache.
std::vector<uint8_t> g_bytes;

// Unless ns-3 keeps packets' metadata for printing, the codec goes through plain bytes, as
// Packet::AddHeader and PeekHeader cost as much as a payload.
void
StoreHeader(const MessageHeader& header, uint8_t* bytes)
{
    bytes[0] = header.kind;
    bytes[1] = header.symbolBytes;
    boost::endian::store_big_u16(bytes + 2, header.user);
    boost::endian::store_big_u32(bytes + 4, header.round);
    boost::endian::store_big_u16(bytes + 8, header.block);
    boost::endian::store_big_u16(bytes + 10, header.share);
    boost::endian::store_big_u32(bytes + 12, header.symbols);
}

void
LoadHeader(const uint8_t* bytes, MessageHeader& header)
{
    header.kind = bytes[0];
    header.symbolBytes = bytes[1];
    header.user = boost::endian::load_big_u16(bytes + 2);
    header.round = boost::endian::load_big_u32(bytes + 4);
    header.block = boost::endian::load_big_u16(bytes + 8);
    header.share = boost::endian::load_big_u16(bytes + 10);
    header.symbols = boost::endian::load_big_u32(bytes + 12);
}

static_assert(sizeof(ShareSeed) == Code::Seeding::SEED_BYTES);

uint64_t
CountPackedBytes(uint64_t symbols, uint32_t bits)
{
    return (symbols * bits + 7) / 8;
}

void
StorePacked(const Symbol* symbols, size_t count, uint32_t bits, uint8_t* bytes)
{
    __uint128_t pending = 0;
    uint32_t held = 0;
    for (size_t i = 0; i < count; ++i)
    {
        pending |= __uint128_t{symbols[i]} << held;
        for (held += bits; held >= 8; held -= 8, pending >>= 8)
        {
            *bytes++ = static_cast<uint8_t>(pending);
        }
    }
    if (held > 0)
    {
        *bytes = static_cast<uint8_t>(pending);
    }
}

/// Returns the largest symbol. `symbols` may be null, to only find that.
Symbol
LoadPacked(const uint8_t* bytes, size_t count, uint32_t bits, Symbol* symbols)
{
    __uint128_t pending = 0;
    uint32_t held = 0;
    Symbol largest = 0;
    for (size_t i = 0; i < count; ++i, held -= bits, pending >>= bits)
    {
        for (; held < bits; held += 8)
        {
            pending |= __uint128_t{*bytes++} << held;
        }
        const Symbol symbol = static_cast<Symbol>(pending) & ((Symbol{1} << bits) - 1);
        largest = std::max(largest, symbol);
        if (symbols != nullptr)
        {
            symbols[i] = symbol;
        }
    }
    return largest;
}

} // namespace

uint32_t
MessageHeader::GetSerializedSize() const
{
    return SIZE;
}

void
MessageHeader::Serialize(Buffer::Iterator start) const
{
    std::array<uint8_t, SIZE> bytes{};
    StoreHeader(*this, bytes.data());
    start.Write(bytes.data(), SIZE);
}

uint32_t
MessageHeader::Deserialize(Buffer::Iterator start)
{
    std::array<uint8_t, SIZE> bytes{};
    start.Read(bytes.data(), SIZE);
    LoadHeader(bytes.data(), *this);
    return SIZE;
}

void
MessageHeader::Print(std::ostream& os) const
{
    os << (kind == SHARE ? "share" : "result") << " round=" << round << " user=" << user
       << " block=" << block << " share=" << share << " symbols=" << symbols
       << (symbolBytes == SEED ? " seed" : "");
}

Symbol
TruncateToFloat(const Field& field, Symbol symbol)
{
    const int64_t value = field.ToSigned(symbol);
    const int bitCount = std::bit_width(static_cast<uint64_t>(std::abs(value)));
    const int64_t step = int64_t{1} << std::max(0, bitCount - std::numeric_limits<float>::digits);
    return field.FromSigned(value - value % step);
}

MessageCodec::MessageCodec(const Field& field)
    : m_field(field),
      m_symbolBytes(field.GetPrime() <= UINT32_MAX ? 4 : 8),
      m_symbolBits(static_cast<uint8_t>(CountSymbolBits(field))),
      m_words(&GetWordKernel(m_symbolBytes))
{
}

Ptr<Packet>
MessageCodec::Write(MessageHeader& header, const Symbol* symbols, bool isPacked)
{
    header.symbolBytes = isPacked ? MessageHeader::PACKED + m_symbolBits : m_symbolBytes;
    const uint32_t size = GetSize(header.symbols, isPacked);
    g_bytes.resize(std::max<size_t>(g_bytes.size(), size));
    uint8_t* payload = g_bytes.data() + MessageHeader::SIZE;
    if (isPacked)
    {
        StorePacked(symbols, header.symbols, m_symbolBits, payload);
    }
    else
    {
        m_words->store(symbols, header.symbols, payload);
    }
    return Finish(header, size);
}

Ptr<Packet>
MessageCodec::WriteValues(MessageHeader& header, const Symbol* symbols, bool isFloat)
{
    header.symbolBytes = isFloat ? MessageHeader::FLOAT32 : MessageHeader::INT32;
    const uint32_t size = MessageHeader::SIZE + header.symbols * sizeof(uint32_t);
    g_bytes.resize(std::max<size_t>(g_bytes.size(), size));
    for (size_t i = 0; i < header.symbols; ++i)
    {
        const int64_t value =
            m_field.ToSigned(isFloat ? TruncateToFloat(m_field, symbols[i]) : symbols[i]);
        if (!isFloat && !std::in_range<int32_t>(value))
        {
            return Write(header, symbols);
        }
        boost::endian::store_little_u32(&g_bytes[MessageHeader::SIZE + i * sizeof(uint32_t)],
                                        isFloat ? std::bit_cast<uint32_t>(static_cast<float>(value))
                                                : static_cast<uint32_t>(value));
    }
    return Finish(header, size);
}

Ptr<Packet>
MessageCodec::WriteSeed(MessageHeader& header, const ShareSeed& seed)
{
    header.symbolBytes = MessageHeader::SEED;
    const uint32_t size = MessageHeader::SIZE + sizeof seed;
    g_bytes.resize(std::max<size_t>(g_bytes.size(), size));
    std::copy(seed.begin(), seed.end(), g_bytes.data() + MessageHeader::SIZE);
    return Finish(header, size);
}

[[gnu::always_inline]] inline Ptr<Packet>
MessageCodec::Finish(const MessageHeader& header, uint32_t size)
{
    StoreHeader(header, g_bytes.data());
    if (!m_keepsMetadata)
    {
        m_keepsMetadata = Packet(1).BeginItem().HasNext();
    }
    if (!*m_keepsMetadata)
    {
        return Create<Packet>(g_bytes.data(), size);
    }
    const auto packet =
        Create<Packet>(g_bytes.data() + MessageHeader::SIZE, size - MessageHeader::SIZE);
    packet->AddHeader(header);
    return packet;
}

const MessageHeader*
MessageCodec::Open(const Packet& packet, MessageHeader::Kind kind)
{
    const uint32_t size = packet.GetSize();
    if (size < MessageHeader::SIZE)
    {
        return nullptr;
    }
    g_bytes.resize(std::max<size_t>(g_bytes.size(), size));
    packet.CopyData(g_bytes.data(), size);
    LoadHeader(g_bytes.data(), m_opened);
    const bool fits = m_opened.symbolBytes == m_symbolBytes
                          ? uint64_t{m_opened.symbols} * m_symbolBytes == size - MessageHeader::SIZE
                          : FitsShortForm(size - MessageHeader::SIZE);
    return fits && m_opened.kind == kind ? &m_opened : nullptr;
}

bool
MessageCodec::FitsShortForm(uint32_t size) const
{
    if (m_opened.symbolBytes == MessageHeader::SEED)
    {
        return m_opened.kind == MessageHeader::SHARE && size == sizeof(ShareSeed);
    }
    if (HasValues())
    {
        return m_symbolBytes > sizeof(uint32_t) && size == CountPackedBytes(m_opened.symbols, 32);
    }
    return m_opened.symbolBytes == MessageHeader::PACKED + m_symbolBits &&
           size == CountPackedBytes(m_opened.symbols, m_symbolBits);
}

bool
MessageCodec::HasValues() const
{
    return m_opened.symbolBytes == MessageHeader::FLOAT32 ||
           m_opened.symbolBytes == MessageHeader::INT32;
}

bool
MessageCodec::ReadValues(const uint8_t* payload, Symbol* symbols) const
{
    for (size_t i = 0; i < m_opened.symbols; ++i)
    {
        const uint32_t word = boost::endian::load_little_u32(payload + i * sizeof word);
        const double value = m_opened.symbolBytes == MessageHeader::FLOAT32
                                 ? double{std::bit_cast<float>(word)}
                                 : static_cast<int32_t>(word);
        // The first comparison excludes NaN and makes the conversion defined.
        if (!(std::abs(value) < 0x1p63) ||
            static_cast<uint64_t>(std::abs(value)) > m_field.GetPrime() / 2)
        {
            return false;
        }
        if (symbols != nullptr)
        {
            symbols[i] = m_field.FromSigned(static_cast<int64_t>(value));
        }
    }
    return true;
}

bool
MessageCodec::HasValidSymbols() const
{
    return ReadSymbols(nullptr);
}

bool
MessageCodec::ReadSymbols(Symbol* symbols) const
{
    const uint8_t* payload = g_bytes.data() + MessageHeader::SIZE;
    if (m_opened.symbolBytes == m_symbolBytes)
    {
        return m_words->load(payload, m_opened.symbols, symbols) < m_field.GetPrime();
    }
    if (HasValues())
    {
        return ReadValues(payload, symbols);
    }
    if (m_opened.symbolBytes != MessageHeader::SEED)
    {
        return LoadPacked(payload, m_opened.symbols, m_symbolBits, symbols) < m_field.GetPrime();
    }
    if (symbols != nullptr)
    {
        ShareSeed seed{};
        std::copy_n(payload, seed.size(), seed.begin());
        ExpandSeed(seed, m_field, symbols, m_opened.symbols);
    }
    return true;
}

uint32_t
MessageCodec::GetSize(size_t symbols, bool isPacked) const
{
    return static_cast<uint32_t>(
        MessageHeader::SIZE +
        (isPacked ? CountPackedBytes(symbols, m_symbolBits) : symbols * m_symbolBytes));
}

} // namespace ns3::codededge
