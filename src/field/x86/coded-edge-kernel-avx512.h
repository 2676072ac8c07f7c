// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-kernel.h"

#include <cstddef>
#include <cstdint>
#include <immintrin.h>

namespace ns3::codededge
{

/// The Simd type for AVX-512F. `Owner` is a file-local type, so each file has its own
/// instantiation.
template <typename Owner>
struct Avx512
{
    using Vector [[gnu::vector_size(64)]] = uint64_t;
    using Mask = __mmask8;
    static constexpr size_t LANES = 8;
    static constexpr Mask ALL_LANES = 0xFF;

    static Mask MaskFirstLanes(size_t count)
    {
        return count >= LANES ? ALL_LANES : static_cast<Mask>((1U << count) - 1);
    }

    static Vector Broadcast(uint64_t value)
    {
        return Vector{} + value;
    }

    static Vector Load(const uint64_t* source, Mask lanes = ALL_LANES)
    {
        return Vector(_mm512_maskz_loadu_epi64(lanes, source));
    }

    static Vector Load(const uint32_t* source, Mask = Mask{})
    {
        const __m256i entries = _mm256_loadu_si256(reinterpret_cast<const __m256i_u*>(source));
        return Vector(_mm512_cvtepu32_epi64(entries));
    }

    static Vector Load(const uint16_t* source, Mask = Mask{})
    {
        const __m128i entries = _mm_loadu_si128(reinterpret_cast<const __m128i_u*>(source));
        return Vector(_mm512_cvtepu16_epi64(entries));
    }

    static void Store(uint64_t* target, Vector value, Mask lanes = ALL_LANES)
    {
        _mm512_mask_storeu_epi64(target, lanes, __m512i(value));
    }

    /// The product of the low 32 bits of each lane.
    static Vector MultiplyLow(Vector a, Vector b)
    {
        return Vector(_mm512_mul_epu32(__m512i(a), __m512i(b)));
    }
};

} // namespace ns3::codededge
