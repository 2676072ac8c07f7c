// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-field.h"
#include "ns3/coded-edge-with-type-id.h"
#include "ns3/packet.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <ostream>

namespace ns3::codededge
{

struct WordKernel;

/// The 16 bytes, in network order, before the symbols of a share or of one user's part of a result.
class MessageHeader : public WithTypeId<MessageHeader>
{
  public:
    enum Kind : uint8_t
    {
        SHARE = 1,
        RESULT = 2
    };

    static constexpr const char* NAME = "ns3::codededge::MessageHeader";
    static constexpr uint32_t SIZE = 16;
    static constexpr uint8_t PACKED = 0x80;  ///< in symbolBytes, plus the bits of a packed symbol
    static constexpr uint8_t SEED = 0x40;    ///< in symbolBytes: 16 bytes stand for all symbols
    static constexpr uint8_t FLOAT32 = 0x24; ///< in symbolBytes: signed values as IEEE floats
    static constexpr uint8_t INT32 = 0x14;   ///< in symbolBytes: signed values as integers

    uint32_t GetSerializedSize() const override;
    void Serialize(Buffer::Iterator start) const override;
    uint32_t Deserialize(Buffer::Iterator start) override;
    void Print(std::ostream& os) const override;

    uint8_t kind = 0;
    uint8_t symbolBytes = 0; ///< 4 or 8, least significant first; or a constant above
    uint16_t user = 0;
    uint32_t round = 0;
    uint16_t block = 0; ///< in a share: the layer of the model
    uint16_t share = 0;
    uint32_t symbols = 0;
};

/// @internal The symbol of the signed value of `symbol`, rounded toward zero to a 32-bit float.
/// Rounding to nearest could overflow the field.
Symbol TruncateToFloat(const Field& field, Symbol symbol);

/// @internal Turns symbols into packets and back.
class MessageCodec
{
  public:
    explicit MessageCodec(const Field& field);

    /// The header says how many symbols there are; its symbolBytes is filled in.
    /// Packed symbols take s bits each, from the lowest bit of the first byte on.
    Ptr<Packet> Write(MessageHeader& header, const Symbol* symbols, bool isPacked = false);

    /// The same with the signed value of each symbol in 32 bits, for a field of more than 32 bits.
    /// Floats are rounded by TruncateToFloat. Integers stay exact: if one needs more than 32 bits,
    /// the message holds symbols.
    Ptr<Packet> WriteValues(MessageHeader& header, const Symbol* symbols, bool isFloat);

    /// The same for a share whose symbols follow from a seed.
    Ptr<Packet> WriteSeed(MessageHeader& header, const std::array<uint8_t, 16>& seed);

    /// The header, valid until the next call; null unless the packet is of this kind, and as long
    /// as it says.
    const MessageHeader* Open(const Packet& packet, MessageHeader::Kind kind);

    /// Whether all symbols of the packet just opened are in the field.
    bool HasValidSymbols() const;

    /// The size in bytes of a message with this number of symbols.
    uint32_t GetSize(size_t symbols, bool isPacked = false) const;

    /// Reads the packet just opened; no codec may be used in between. Returns false if a symbol is
    /// not in the field.
    bool ReadSymbols(Symbol* symbols) const;

  private:
    /// Makes a packet of the header and the payload in the shared buffer.
    Ptr<Packet> Finish(const MessageHeader& header, uint32_t size);
    /// Whether `size` is right for the payload of packed symbols, 32-bit values or a seed.
    bool FitsShortForm(uint32_t size) const;
    bool HasValues() const;
    bool ReadValues(const uint8_t* payload, Symbol* symbols) const;

    MessageHeader m_opened;
    Field m_field;
    uint8_t m_symbolBytes;
    uint8_t m_symbolBits;
    const WordKernel* m_words;
    std::optional<bool> m_keepsMetadata; ///< known from the first message on
};

} // namespace ns3::codededge
