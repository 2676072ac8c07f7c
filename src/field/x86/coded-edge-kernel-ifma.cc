// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-kernel-avx512.h"
#include "ns3/coded-edge-kernel-tiles.h"

#include <cstddef>
#include <cstdint>

namespace ns3::codededge
{

namespace
{

/**
 * Sums of products modulo 2^61 - 1 in five 52-bit multiply-adds a term, where the full product
 * would take seven. Four give the sum S exactly modulo 2^104. The fifth gives S / 2^70 with an
 * error below 3 per term, which the 34 bits in which the two overlap determine.
 */
struct IfmaMod61
{
    using Simd = Avx512<IfmaMod61>;
    using Vector = Simd::Vector;

    static size_t CountSafeTerms(const Modulus&, uint64_t)
    {
        return 2048;
    }

    static constexpr uint64_t MaskLowBits(int count)
    {
        return (uint64_t{1} << count) - 1;
    }

    static Vector AddLow(Vector sum, Vector a, Vector b)
    {
        return Vector(_mm512_madd52lo_epu64(__m512i(sum), __m512i(a), __m512i(b)));
    }

    static Vector AddHigh(Vector sum, Vector a, Vector b)
    {
        return Vector(_mm512_madd52hi_epu64(__m512i(sum), __m512i(a), __m512i(b)));
    }

    void Add(Vector a, Vector b)
    {
        low = AddLow(low, a, b);
        middle = AddLow(AddLow(AddHigh(middle, a, b), a, b >> 52), a >> 52, b);
        estimate = AddHigh(estimate, a >> 9, b >> 9);
    }

    void ReducePartially(const Modulus& modulus)
    {
        *this = {Finish(modulus), Vector{}, Vector{}};
    }

    Vector Finish(const Modulus&) const
    {
        const Vector from52 = middle + (low >> 52);
        const Vector from70 = estimate + (((from52 >> 18) - estimate) & MaskLowBits(34));
        const Vector to61 = (low & MaskLowBits(52)) + ((from52 & MaskLowBits(9)) << 52);
        const Vector from61 = ((from52 >> 9) & MaskLowBits(9)) + ((from70 & MaskLowBits(52)) << 9);
        return ReduceMersenne<61, Simd>(to61 + from61 + (from70 >> 52));
    }

    Vector low;
    Vector middle;   ///< counts 2^52 each; only its low 52 bits matter
    Vector estimate; ///< counts 2^70 each
};

} // namespace

const ProductKernel IFMA_MOD_61 = TILED_KERNEL<IfmaMod61, 3, 2, uint64_t>;

} // namespace ns3::codededge
