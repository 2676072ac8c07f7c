// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-kernel-tiles.h"
#include "ns3/coded-edge-kernel-words.h"

#include <cstddef>
#include <cstdint>
#include <immintrin.h>

namespace ns3::codededge
{

namespace
{

struct Avx2
{
    using Vector [[gnu::vector_size(32)]] = uint64_t;
    using Mask = __m256i;
    static constexpr size_t LANES = 4;

    static Mask MaskFirstLanes(size_t count)
    {
        return _mm256_cmpgt_epi64(_mm256_set1_epi64x(static_cast<int64_t>(count)),
                                  _mm256_setr_epi64x(0, 1, 2, 3));
    }

    /// With `Vector{} + value`, GCC would split the value first and broadcast each part.
    static Vector Broadcast(uint64_t value)
    {
        return Vector(_mm256_broadcastq_epi64(_mm_cvtsi64_si128(static_cast<int64_t>(value))));
    }

    static Vector Load(const uint64_t* source)
    {
        return Vector(_mm256_loadu_si256(reinterpret_cast<const __m256i_u*>(source)));
    }

    static Vector Load(const uint64_t* source, Mask lanes)
    {
        return Vector(_mm256_maskload_epi64(reinterpret_cast<const long long*>(source), lanes));
    }

    static Vector Load(const uint32_t* source, Mask = Mask{})
    {
        return Vector(
            _mm256_cvtepu32_epi64(_mm_loadu_si128(reinterpret_cast<const __m128i_u*>(source))));
    }

    static Vector Load(const uint16_t* source, Mask = Mask{})
    {
        return Vector(_mm256_cvtepu16_epi64(_mm_loadu_si64(source)));
    }

    static void Store(uint64_t* target, Vector value)
    {
        _mm256_storeu_si256(reinterpret_cast<__m256i_u*>(target), __m256i(value));
    }

    static void Store(uint64_t* target, Vector value, Mask lanes)
    {
        _mm256_maskstore_epi64(reinterpret_cast<long long*>(target), lanes, __m256i(value));
    }

    /// The product of the low 32 bits of each lane.
    static Vector MultiplyLow(Vector a, Vector b)
    {
        return Vector(_mm256_mul_epu32(__m256i(a), __m256i(b)));
    }
};

} // namespace

const WordKernel AVX2_NARROW_WORDS{Words<uint32_t, Avx2>::Store, Words<uint32_t, Avx2>::Load};
const WordKernel AVX2_WIDE_WORDS{Words<uint64_t, Avx2>::Store, Words<uint64_t, Avx2>::Load};

const ProductKernel AVX2_SMALL = TILED_KERNEL<SmallPrime<Avx2>, 3, 3, uint16_t, uint32_t, uint64_t>;
const ProductKernel AVX2_MOD_61 = TILED_KERNEL<Mod61<Avx2>, 2, 2, uint64_t>;
const ProductKernel AVX2_NARROW_61 = TILED_KERNEL<Narrow61<Avx2>, 2, 2, uint16_t, uint32_t>;

} // namespace ns3::codededge
