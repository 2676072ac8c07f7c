// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-share-seed.h"

#include "ns3/coded-edge-error.h"

#include <array>
#include <bit>
#include <boost/endian/conversion.hpp>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <vector>

#ifdef CODED_EDGE_WITH_SODIUM
#include <sodium.h>
#endif

namespace ns3::codededge
{

#ifdef CODED_EDGE_WITH_SODIUM

void
RequireSeedGenerator()
{
    if (static const bool isInitialized = sodium_init() >= 0; !isInitialized)
    {
        throw Error("sodium_init failed");
    }
}

ShareSeed
DeriveSeed(std::initializer_list<uint64_t> secretAndName)
{
    RequireSeedGenerator();
    std::vector<uint8_t> bytes;
    for (const uint64_t word : secretAndName)
    {
        bytes.resize(bytes.size() + sizeof word);
        boost::endian::store_little_u64(&bytes[bytes.size() - sizeof word], word);
    }
    ShareSeed seed{};
    crypto_generichash(seed.data(), seed.size(), bytes.data(), bytes.size(), nullptr, 0);
    return seed;
}

void
ExpandSeed(const ShareSeed& seed, const Field& field, Symbol* symbols, size_t count)
{
    RequireSeedGenerator();
    std::array<uint8_t, crypto_stream_chacha20_KEYBYTES> key{};
    crypto_generichash(key.data(), key.size(), seed.data(), seed.size(), nullptr, 0);
    const uint64_t mask = ~uint64_t{0} >> std::countl_zero(field.GetPrime() - 1);
    std::array<uint8_t, crypto_stream_chacha20_NONCEBYTES> nonce{};
    std::array<uint8_t, 512> stream{};
    for (uint64_t chunk = 0; count > 0; ++chunk)
    {
        boost::endian::store_little_u64(nonce.data(), chunk);
        crypto_stream_chacha20(stream.data(), stream.size(), nonce.data(), key.data());
        for (size_t offset = 0; offset < stream.size() && count > 0; offset += sizeof(uint64_t))
        {
            if (const Symbol word = boost::endian::load_little_u64(&stream[offset]) & mask;
                word < field.GetPrime())
            {
                *symbols++ = word;
                --count;
            }
        }
    }
}

#else

void
RequireSeedGenerator()
{
    throw Error("shareSeeds needs libsodium (Debian: libsodium-dev); install it, and build again");
}

// clang-format off
ShareSeed DeriveSeed(std::initializer_list<uint64_t>) { RequireSeedGenerator(); return {}; }
void ExpandSeed(const ShareSeed&, const Field&, Symbol*, size_t) { RequireSeedGenerator(); }

// clang-format on

#endif

} // namespace ns3::codededge
