// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>

namespace ns3::codededge
{

/**
 * Converts between symbols and the little-endian words of a message, in loops that the compiler
 * vectorizes. Each source file passes a file-local type as `Local`, so that the linker does not
 * merge instantiations for different instruction sets.
 */
template <typename Word, typename Local>
struct Words
{
    static Word ToLittleEndian(Word word)
    {
        return std::endian::native == std::endian::little ? word : std::byteswap(word);
    }

    static void Store(const uint64_t* __restrict symbols, size_t count, uint8_t* __restrict bytes)
    {
        for (size_t i = 0; i < count; ++i)
        {
            const Word word = ToLittleEndian(static_cast<Word>(symbols[i]));
            std::memcpy(bytes + i * sizeof word, &word, sizeof word);
        }
    }

    /// Returns the largest word. If `symbols` is null, nothing is stored.
    static uint64_t Load(const uint8_t* __restrict bytes,
                         size_t count,
                         uint64_t* __restrict symbols)
    {
        Word largest = 0;
        for (size_t i = 0; i < count; ++i)
        {
            Word word = 0;
            std::memcpy(&word, bytes + i * sizeof word, sizeof word);
            word = ToLittleEndian(word);
            largest = word > largest ? word : largest;
            if (symbols != nullptr)
            {
                symbols[i] = word;
            }
        }
        return largest;
    }
};

} // namespace ns3::codededge
