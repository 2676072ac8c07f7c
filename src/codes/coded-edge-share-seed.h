// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-field.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>

namespace ns3::codededge
{

/// The seed that is sent instead of a share.
using ShareSeed = std::array<uint8_t, 16>;

/// @throws Error if the module was built without libsodium, as the functions below do too
void RequireSeedGenerator();

/// The BLAKE2b hash of a secret and an identifier. One seed reveals nothing about another.
ShareSeed DeriveSeed(std::initializer_list<uint64_t> secretAndName);

/**
 * Writes `count` pseudo-random symbols from ChaCha20. The key is the BLAKE2b hash of `seed`, and
 * the nonce is the index of a 512-byte chunk. The low s bits of each 8-byte word are the next
 * symbol if they are below q, and are otherwise skipped.
 */
void ExpandSeed(const ShareSeed& seed, const Field& field, Symbol* symbols, size_t count);

} // namespace ns3::codededge
