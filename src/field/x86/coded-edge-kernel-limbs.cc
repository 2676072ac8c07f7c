// SPDX-License-Identifier: GPL-2.0-only

// The deep product modulo any prime above 2^31, for AVX2. Entries are cut into two signed limbs,
// and Karatsuba's method needs three plain integer products of those. Nothing is reduced until a
// sum is complete.

#include "ns3/coded-edge-kernel.h"

#include <cstddef>
#include <cstdint>
#include <immintrin.h>

namespace ns3::codededge
{

namespace
{

constexpr size_t PASSES = 3; ///< on the low limbs, the high ones, and their sums
constexpr size_t TILE_ROWS = 5;
constexpr size_t TILE_COLS = 8;
constexpr size_t BLOCK_COLS = 48;
constexpr size_t BLOCK_DEPTH = 1024;
constexpr int LOW_BITS = 48; ///< of a running sum; higher bits move to its carry

size_t
GetMin(size_t a, size_t b)
{
    return a < b ? a : b;
}

/// How many products of limbs up to these magnitudes can be added to a sum.
size_t
CountSafeTerms(uint64_t left, uint64_t right)
{
    return (INT64_MAX - (uint64_t{1} << LOW_BITS)) / (left * right);
}

/// For each row of a tile, its even columns and then its odd ones.
struct Sums
{
    alignas(32) int64_t lowParts[TILE_ROWS][TILE_COLS];
    alignas(32) int32_t carries[TILE_ROWS][TILE_COLS][2]; ///< in the second word
};

/// One pass over a tile. `safeTerms` products can be added to a sum without overflow.
template <size_t ROWS>
void
SumTile(size_t rows,
        const int32_t* left,
        const int32_t* right,
        size_t depth,
        size_t safeTerms,
        Sums& out)
{
    if constexpr (ROWS > 1)
    {
        if (rows < ROWS)
        {
            return SumTile<ROWS - 1>(rows, left, right, depth, safeTerms, out);
        }
    }
    auto* carries = reinterpret_cast<__m256i*>(out.carries);
    __m256i sums[2 * ROWS] = {};
    for (size_t i = 0; i < 2 * ROWS; ++i)
    {
        carries[i] = _mm256_setzero_si256();
    }
    for (size_t d = 0; d < depth;)
    {
#pragma GCC unroll 1
        for (const size_t end = GetMin(d + safeTerms, depth); d < end; ++d)
        {
            const __m256i even = _mm256_loadu_si256(reinterpret_cast<const __m256i_u*>(right) + d);
            const __m256i odd = _mm256_srli_epi64(even, 32);
#pragma GCC unroll 8
            for (size_t i = 0; i < ROWS; ++i)
            {
                const __m256i a = _mm256_set1_epi32(left[i * BLOCK_DEPTH + d]);
                sums[2 * i] = _mm256_add_epi64(sums[2 * i], _mm256_mul_epi32(a, even));
                sums[2 * i + 1] = _mm256_add_epi64(sums[2 * i + 1], _mm256_mul_epi32(a, odd));
            }
        }
#pragma GCC unroll 16
        for (size_t i = 0; i < 2 * ROWS; ++i)
        {
            carries[i] = _mm256_add_epi32(carries[i], _mm256_srai_epi32(sums[i], LOW_BITS - 32));
            sums[i] = _mm256_and_si256(sums[i], _mm256_set1_epi64x((int64_t{1} << LOW_BITS) - 1));
        }
    }
#pragma GCC unroll 16
    for (size_t i = 0; i < 2 * ROWS; ++i)
    {
        reinterpret_cast<__m256i*>(out.lowParts)[i] = sums[i];
    }
}

class LimbProduct
{
  public:
    LimbProduct(const Modulus& modulus, const ProductTask& task)
        : m_modulus(modulus),
          m_task(task),
          m_right(new int32_t[PASSES * BLOCK_COLS * GetMin(task.depth, BLOCK_DEPTH)])
    {
        const int bits = 64 - __builtin_clzll(modulus.prime); // not std::bit_width; see kernel.h
        m_shift = (bits + 1) / 2;
        const uint64_t low = uint64_t{1} << (m_shift - 1);
        const uint64_t high = uint64_t{1} << (bits - 1 - m_shift);
        m_largestSum = low + high;
        const uint64_t largest[PASSES] = {low, high, m_largestSum};
        // With base B, a b = (1 - B) low + (B^2 - B) high + B middle.
        const __uint128_t base = 2 * __uint128_t{low};
        const __uint128_t weights[PASSES] = {modulus.prime + 1 - base, base * base - base, base};
        for (size_t pass = 0; pass < PASSES; ++pass)
        {
            m_safeTerms[pass] = CountSafeTerms(largest[pass], largest[pass]);
            const uint64_t weight = ReduceLarge(modulus, weights[pass]);
            m_weights[pass] = static_cast<int64_t>(weight);
            m_carryWeights[pass] =
                static_cast<int64_t>(ReduceLarge(modulus, __uint128_t{weight} << LOW_BITS));
        }
    }

    LimbProduct(const LimbProduct&) = delete;
    LimbProduct& operator=(const LimbProduct&) = delete;

    ~LimbProduct()
    {
        delete[] m_right;
    }

    /// Computes `depth` terms from index `first` on, for `cols` columns from `col` on. If `first`
    /// is not 0, they are added to the output.
    void AddBlock(size_t col, size_t cols, size_t first, size_t depth)
    {
        for (size_t strip = 0; strip < cols; strip += TILE_COLS)
        {
            VisitStrip(m_task, col + strip, [&](auto right) {
                right.entries += first * right.stride;
                SplitRight(right, cols - strip, depth, m_right + PASSES * strip * depth);
            });
        }
        // The worst case of 62 bits allows a single term, and nearly every block allows two.
        m_safeTerms[PASSES - 1] = CountSafeTerms(m_largestSum, FindLargestSum(cols, depth));
        for (size_t row = 0; row < m_task.rows; row += TILE_ROWS)
        {
            const size_t rows = GetMin(TILE_ROWS, m_task.rows - row);
            for (size_t i = 0; i < rows; ++i)
            {
                SplitIntoLimbs(m_task.left + (row + i) * m_task.depth + first,
                               depth,
                               m_left[0][i],
                               TILE_ROWS * BLOCK_DEPTH);
            }
            for (size_t strip = 0; strip < cols; strip += TILE_COLS)
            {
                Sums sums[PASSES];
                for (size_t pass = 0; pass < PASSES; ++pass)
                {
                    const int32_t* right = m_right + (PASSES * strip + pass * TILE_COLS) * depth;
                    SumTile<TILE_ROWS>(rows,
                                       m_left[pass][0],
                                       right,
                                       depth,
                                       m_safeTerms[pass],
                                       sums[pass]);
                }
                Finish(sums,
                       rows,
                       GetMin(TILE_COLS, cols - strip),
                       first > 0,
                       m_task.out + row * m_task.outStride + col + strip);
            }
        }
    }

  private:
    /// Writes the limbs of each entry's signed residue. The passes are `passStride` entries apart.
    template <typename Entry>
    void SplitIntoLimbs(const Entry* __restrict entries,
                        size_t count,
                        int32_t* __restrict limbs,
                        size_t passStride) const
    {
        const auto prime = static_cast<int64_t>(m_modulus.prime);
        const int shift = m_shift;
        const int64_t half = int64_t{1} << (shift - 1);
#pragma GCC ivdep
        for (size_t i = 0; i < count; ++i)
        {
            const auto entry = static_cast<int64_t>(entries[i]);
            const int64_t raised = entry - (entry > prime / 2 ? prime : 0) + half;
            const auto low = static_cast<int32_t>((raised & (2 * half - 1)) - half);
            const auto high = static_cast<int32_t>(static_cast<uint64_t>(raised) >> shift);
            limbs[i] = low;
            limbs[passStride + i] = high;
            limbs[2 * passStride + i] = low + high;
        }
    }

    /// Splits the first TILE_COLS columns, pass by pass. Those from index `cols` on are zero.
    template <typename Entry>
    void SplitRight(Strip<Entry> right, size_t cols, size_t depth, int32_t* limbs) const
    {
        Entry padded[TILE_COLS] = {};
        for (size_t d = 0; d < depth; ++d, right.entries += right.stride)
        {
            for (size_t j = 0; cols < TILE_COLS && j < cols; ++j)
            {
                padded[j] = right.entries[j];
            }
            SplitIntoLimbs(cols < TILE_COLS ? padded : right.entries,
                           TILE_COLS,
                           limbs + d * TILE_COLS,
                           TILE_COLS * depth);
        }
    }

    /// The largest magnitude among the sums of limbs that SplitRight wrote, and at least 1.
    uint64_t FindLargestSum(size_t cols, size_t depth) const
    {
        int32_t min = 0;
        int32_t max = 1;
        for (size_t strip = 0; strip < cols; strip += TILE_COLS)
        {
            const int32_t* sums = m_right + (PASSES * strip + (PASSES - 1) * TILE_COLS) * depth;
            for (size_t i = 0; i < TILE_COLS * depth; ++i)
            {
                min = sums[i] < min ? sums[i] : min;
                max = sums[i] > max ? sums[i] : max;
            }
        }
        return static_cast<uint64_t>(-int64_t{min} > max ? -int64_t{min} : max);
    }

    void Finish(const Sums* sums, size_t rows, size_t cols, bool accumulates, uint64_t* out) const
    {
        for (size_t i = 0; i < rows; ++i, out += m_task.outStride)
        {
            for (size_t j = 0; j < cols; ++j)
            {
                // Adding a multiple of the prime keeps the total positive despite negative carries.
                __int128_t total = (__int128_t{m_modulus.prime} << 32) + (accumulates ? out[j] : 0);
                const size_t lane = j / 2 + j % 2 * (TILE_COLS / 2);
                for (size_t pass = 0; pass < PASSES; ++pass)
                {
                    total += __int128_t{sums[pass].lowParts[i][lane]} * m_weights[pass] +
                             __int128_t{sums[pass].carries[i][lane][1]} * m_carryWeights[pass];
                }
                out[j] = ReduceLarge(m_modulus, total);
            }
        }
    }

    const Modulus& m_modulus;
    const ProductTask& m_task;
    int m_shift;           ///< the bits of a low limb
    uint64_t m_largestSum; ///< of an entry's two limbs
    size_t m_safeTerms[PASSES];
    int64_t m_weights[PASSES];
    int64_t m_carryWeights[PASSES];
    int32_t* m_right;
    int32_t m_left[PASSES][TILE_ROWS][BLOCK_DEPTH];
};

} // namespace

void
MultiplyAvx2Limbs(const Modulus& modulus, const ProductTask& task)
{
    LimbProduct product(modulus, task);
    const size_t blocks = (task.depth + BLOCK_DEPTH - 1) / BLOCK_DEPTH;
    const size_t depth = (task.depth + blocks - 1) / blocks;
    for (size_t col = 0; col < task.cols; col += BLOCK_COLS)
    {
        for (size_t first = 0; first < task.depth; first += depth)
        {
            product.AddBlock(col,
                             GetMin(BLOCK_COLS, task.cols - col),
                             first,
                             GetMin(depth, task.depth - first));
        }
    }
}

} // namespace ns3::codededge
