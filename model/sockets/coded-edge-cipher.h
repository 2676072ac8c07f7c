// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/packet.h"

#include <array>
#include <cstdint>

namespace ns3::codededge
{

/**
 * One end of a link under libsodium's ChaCha20-Poly1305. Each direction has its own key, and counts
 * its messages for a nonce. The counter survives reconnections, so it never repeats within a
 * simulation.
 */
class Cipher
{
  public:
    /// The nonce before a message, and the tag after it.
    static constexpr uint32_t OVERHEAD = 12 + 16;

    /// A number that is unique in this process, from which one system's keys are derived.
    /// @throws Error if the module was built without libsodium
    static uint64_t NewKeyring();

    Cipher(uint64_t keyring, uint32_t user, uint32_t server, bool isUsersEnd);

    Ptr<Packet> Seal(const Packet& message);
    /// Null if the message is forged, damaged, or not newer than the last.
    Ptr<Packet> Open(const Packet& sealed);

  private:
    std::array<std::array<uint8_t, 32>, 2> m_keys{}; ///< to send, and to receive
    uint64_t m_sealed = 0;
    uint64_t m_opened = 0;
};

} // namespace ns3::codededge
