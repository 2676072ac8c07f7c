// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-matrix-formats.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::codededge
{

namespace
{

constexpr std::string_view MAGIC = "\x93NUMPY";

uint64_t
ReadBits(std::string_view bytes, bool isBigEndian)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < bytes.size(); ++i)
    {
        bits = bits << 8 | static_cast<uint8_t>(bytes[isBigEndian ? i : bytes.size() - 1 - i]);
    }
    return bits;
}

/// Decodes one element of a NumPy type. `kind` is 'f', 'i', 'u' or 'b'.
double
DecodeElement(uint64_t bits, char kind, size_t size, const std::string& source)
{
    if (kind == 'f' && size == 2)
    {
        return static_cast<double>(std::bit_cast<_Float16>(static_cast<uint16_t>(bits)));
    }
    if (kind == 'f')
    {
        return size == 4 ? std::bit_cast<float>(static_cast<uint32_t>(bits))
                         : std::bit_cast<double>(bits);
    }
    const uint64_t signBit = uint64_t{1} << (8 * size - 1);
    const bool isNegative = kind == 'i' && (bits & signBit) != 0;
    const uint64_t magnitude = isNegative ? 2 * signBit - bits : bits;
    Require(magnitude <= uint64_t{1} << 53,
            "{}: has an integer past 2^53, which cannot be read exactly; save it as float64",
            source);
    return (isNegative ? -1 : 1) * static_cast<double>(magnitude);
}

/// What follows a key and its colon in the header, which is a Python dictionary.
std::string_view
FindValue(std::string_view header, const char* key, const std::string& name)
{
    const size_t start = header.find_first_not_of(": ", header.find(':', header.find(key)));
    Require(start != std::string_view::npos, "{}: its .npy header lacks '{}'", name, key);
    return header.substr(start);
}

/// The text between the first character and the next `closer`.
std::string_view
GetEnclosedText(std::string_view value, char closer)
{
    return value.substr(1, value.find(closer, 1) - 1);
}

Axes
ParseShape(std::string_view tuple, const std::string& name)
{
    Axes shape;
    for (std::string part : SplitString(tuple, ','))
    {
        std::erase(part, ' ');
        if (part.empty())
        {
            continue;
        }
        const auto length = ParseCount(part);
        Require(length.has_value(),
                "{}: its .npy header has the bad shape {}",
                name,
                QuoteString(tuple));
        shape.push_back(*length);
    }
    return shape;
}

} // namespace

bool
IsNpy(std::string_view bytes)
{
    return bytes.starts_with(MAGIC);
}

ArrayStorage
ConsumeNpyHeader(std::string_view& bytes, const std::string& source)
{
    const auto consume = [&](uint64_t count) {
        Require(count <= bytes.size(), "{}: truncated .npy header", source);
        const std::string_view consumed = bytes.substr(0, count);
        bytes.remove_prefix(count);
        return consumed;
    };
    consume(MAGIC.size());
    const int version = static_cast<uint8_t>(consume(2)[0]);
    Require(version >= 1 && version <= 3,
            "{}: has .npy version {}; versions 1 to 3 are read",
            source,
            version);
    const std::string_view header = consume(ReadBits(consume(version == 1 ? 2 : 4), false));
    const std::string_view descr = FindValue(header, "descr", source);
    return {.type = std::string(GetEnclosedText(descr, descr[0])),
            .shape = ParseShape(GetEnclosedText(FindValue(header, "shape", source), ')'), source),
            .isColumnMajor = FindValue(header, "fortran_order", source)[0] == 'T'};
}

Array
ParseNpy(std::string_view bytes, const std::string& source)
{
    const ArrayStorage storage = ConsumeNpyHeader(bytes, source);
    return storage.Decode(bytes, source);
}

std::string
FormatNpy(const Axes& shape, const std::vector<double>& values, bool isInteger)
{
    std::string header =
        std::format("{{'descr': '<{}8', 'fortran_order': False, 'shape': (", isInteger ? 'i' : 'f');
    for (const uint64_t length : shape)
    {
        header += std::format("{}, ", length);
    }
    header += ")}";
    // Version 1.0 has 10 bytes before the header, and aligns the data to 64.
    header += std::string(63 - (10 + header.size()) % 64, ' ') + '\n';
    std::string bytes(MAGIC);
    const auto append = [&](uint64_t bits, int byteCount) {
        for (int index = 0; index < byteCount; ++index)
        {
            bytes += static_cast<char>(bits >> 8 * index);
        }
    };
    append(1, 2);
    append(header.size(), 2);
    bytes += header;
    for (const double value : values)
    {
        append(isInteger ? std::llround(value) : std::bit_cast<int64_t>(value), 8);
    }
    return bytes;
}

uint64_t
ArrayStorage::CountBytes(const std::string& source) const
{
    const std::vector<std::string> known = SplitString("f2 f4 f8 i1 i2 i4 i8 u1 u2 u4 u8 b1", ' ');
    Require(type.size() == 3 && std::ranges::contains(known, type.substr(1)),
            "{}: holds elements of type {}; save real numbers, such as float64",
            source,
            QuoteString(type));
    return (type[2] - '0') * RequireArraySize(shape, source);
}

Array
ArrayStorage::Decode(std::string_view data, const std::string& source) const
{
    const uint64_t size = CountBytes(source);
    Require(data.size() >= size,
            "{}: truncated data: expected {} bytes, got {}",
            source,
            size,
            data.size());
    Require(data.size() == size,
            "{}: has {} after its array; save one array per file",
            source,
            FormatCount(data.size() - size, "byte"));
    Array array = MakeArray(shape, source);
    const size_t elementSize = type[2] - '0';
    std::vector<size_t> strides(shape.size(), 1);
    for (size_t axis = 1; axis < shape.size(); ++axis)
    {
        strides[axis] = strides[axis - 1] * shape[axis - 1];
    }
    for (size_t i = 0; i < array.values.GetEntries().size(); ++i)
    {
        const size_t offset = elementSize * (isColumnMajor ? GetOffset(i, shape, strides) : i);
        const uint64_t bits = ReadBits(data.substr(offset, elementSize), type[0] == '>');
        array.values[0][i] = DecodeElement(bits, type[1], elementSize, source);
    }
    return array;
}

} // namespace ns3::codededge
