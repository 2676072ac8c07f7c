// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-cipher.h"

#include "ns3/coded-edge-error.h"
#include "ns3/log.h"
#include "ns3/rng-seed-manager.h"

#include <array>
#include <boost/endian/conversion.hpp>
#include <cstddef>
#include <cstdint>
#include <vector>

#ifdef CODED_EDGE_WITH_SODIUM
#include <sodium.h>
#endif

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeCipher");

#ifdef CODED_EDGE_WITH_SODIUM

namespace
{

constexpr size_t NONCE = crypto_aead_chacha20poly1305_ietf_NPUBBYTES;
static_assert(NONCE + crypto_aead_chacha20poly1305_ietf_ABYTES == Cipher::OVERHEAD);

} // namespace

uint64_t
Cipher::NewKeyring()
{
    if (sodium_init() < 0)
    {
        throw Error("cannot initialize libsodium");
    }
    static uint64_t keyrings = 0;
    return ++keyrings;
}

/// Keys are pre-shared. Like masks, they are derived from the seed, so that a run is repeatable.
Cipher::Cipher(uint64_t keyring, uint32_t user, uint32_t server, bool isUsersEnd)
{
    for (const bool receives : {false, true})
    {
        const std::array<uint64_t, 6> name{RngSeedManager::GetSeed(),
                                           RngSeedManager::GetRun(),
                                           keyring,
                                           user,
                                           server,
                                           receives == isUsersEnd};
        std::array<uint8_t, 32>& key = m_keys.at(receives ? 1 : 0);
        crypto_generichash(key.data(),
                           key.size(),
                           reinterpret_cast<const uint8_t*>(name.data()),
                           sizeof name,
                           nullptr,
                           0);
    }
}

Ptr<Packet>
Cipher::Seal(const Packet& message)
{
    std::vector<uint8_t> bytes(message.GetSize() + OVERHEAD);
    uint8_t* text = bytes.data() + NONCE;
    boost::endian::store_big_u64(text - 8, ++m_sealed);
    message.CopyData(text, message.GetSize());
    crypto_aead_chacha20poly1305_ietf_encrypt(text,
                                              nullptr,
                                              text,
                                              message.GetSize(),
                                              nullptr,
                                              0,
                                              nullptr,
                                              bytes.data(),
                                              m_keys[0].data());
    return Create<Packet>(bytes.data(), static_cast<uint32_t>(bytes.size()));
}

Ptr<Packet>
Cipher::Open(const Packet& sealed)
{
    std::vector<uint8_t> bytes(sealed.GetSize());
    sealed.CopyData(bytes.data(), sealed.GetSize());
    uint8_t* text = bytes.size() >= OVERHEAD ? bytes.data() + NONCE : nullptr;
    if (text == nullptr || boost::endian::load_big_u64(text - 8) <= m_opened ||
        crypto_aead_chacha20poly1305_ietf_decrypt(text,
                                                  nullptr,
                                                  nullptr,
                                                  text,
                                                  bytes.size() - NONCE,
                                                  nullptr,
                                                  0,
                                                  bytes.data(),
                                                  m_keys[1].data()) != 0)
    {
        NS_LOG_INFO("a message of " << bytes.size() << " bytes is not authentic");
        return nullptr;
    }
    m_opened = boost::endian::load_big_u64(text - 8);
    return Create<Packet>(text, sealed.GetSize() - OVERHEAD);
}

#else

uint64_t
Cipher::NewKeyring()
{
    throw Error(
        "sockets encrypt by default, which needs libsodium (Debian: libsodium-dev); install it and "
        "build again, or accept that routers can reconstruct x with --encrypt=false (in a script: "
        "the attribute ns3::codededge::SocketTransport::Encrypt)");
}

// Without a keyring there is no cipher.
// clang-format off
Cipher::Cipher(uint64_t, uint32_t, uint32_t, bool) { NewKeyring(); }
Ptr<Packet> Cipher::Seal(const Packet&) { return nullptr; }
Ptr<Packet> Cipher::Open(const Packet&) { return nullptr; }

// clang-format on

#endif

} // namespace ns3::codededge
