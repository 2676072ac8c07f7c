// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-kernel.h"

#include <cstddef>
#include <cstdint>
#include <type_traits>

// The vectorized matrix product, generic in the instruction set (Simd) and the modulus
// (Arithmetic). Each kernel passes a file-local Simd type, so that the linker does not merge
// instantiations.

namespace ns3::codededge
{

/// A smaller number with the same residue modulo 2^BITS - 1.
template <int BITS, typename Simd>
Simd::Vector
Fold(typename Simd::Vector x)
{
    return (x & ((uint64_t{1} << BITS) - 1)) + (x >> BITS);
}

/// The residue modulo 2^BITS - 1 of any 64-bit number.
template <int BITS, typename Simd>
Simd::Vector
ReduceMersenne(typename Simd::Vector x)
{
    x = Fold<BITS, Simd>(Fold<BITS, Simd>(x));
    return (x + ((x + 1) >> BITS)) & ((uint64_t{1} << BITS) - 1);
}

/**
 * Sums of products modulo any prime below 2^31, in lanes of two 32-bit words.
 *
 * Let m be the largest multiple of the prime that fits in a word. Subtracting m times the high word
 * from a sum preserves its residue, and leaves room for four more products: a larger prime has
 * larger products, but leaves a smaller sum.
 */
template <typename Instructions>
struct SmallPrime
{
    using Simd = Instructions;
    using Vector = Simd::Vector;
    static constexpr int WORD = 32;

    /// The number of terms that can be added between two partial reductions.
    static size_t CountSafeTerms(const Modulus& modulus, uint64_t maxEntry)
    {
        return maxEntry < modulus.prime / 2 ? 4 * (modulus.prime - 1) / maxEntry : 4;
    }

    static Vector MultiplyByWord(Vector a, uint64_t word)
    {
        return Simd::MultiplyLow(a, Simd::Broadcast(word));
    }

    /// x - bound if that is not negative, and else x.
    static Vector SubtractIfAtLeast(Vector x, uint64_t bound)
    {
        return x - bound + (((x - bound) >> WORD) & bound);
    }

    void Add(Vector a, Vector b)
    {
        sum += Simd::MultiplyLow(a, b);
    }

    void ReducePartially(const Modulus& modulus)
    {
        sum -= MultiplyByWord(sum >> WORD, modulus.reciprocalHigh * modulus.prime);
    }

    /// Barrett's reduction. Each word's part of the quotient is short by less than 2.
    Vector Finish(const Modulus& modulus) const
    {
        if (modulus.prime == (uint64_t{1} << 31) - 1)
        {
            return ReduceMersenne<31, Simd>(sum);
        }
        const Vector quotient = (MultiplyByWord(sum >> WORD, modulus.reciprocalLow) >> WORD) +
                                (MultiplyByWord(sum, modulus.reciprocalHigh) >> WORD);
        SmallPrime rest = *this;
        rest.ReducePartially(modulus);
        return SubtractIfAtLeast(
            SubtractIfAtLeast(rest.sum - MultiplyByWord(quotient, modulus.prime),
                              2 * modulus.prime),
            modulus.prime);
    }

    Vector sum;
};

/// Sums of products modulo 2^61 - 1, from halves of 31 and 30 bits, using 2^62 = 2.
template <typename Instructions>
struct Mod61
{
    using Simd = Instructions;
    using Vector = Simd::Vector;
    static constexpr uint64_t LOW_31 = (uint64_t{1} << 31) - 1;

    static size_t CountSafeTerms(const Modulus&, uint64_t)
    {
        return 2;
    }

    void Add(Vector a, Vector b)
    {
        const Vector aLow = a & LOW_31;
        const Vector aHigh = a >> 31;
        const Vector bLow = b & LOW_31;
        const Vector bHigh = b >> 31;
        units += Simd::MultiplyLow(aLow, bLow) + Simd::MultiplyLow(aHigh + aHigh, bHigh);
        middle += Simd::MultiplyLow(aLow, bHigh) + Simd::MultiplyLow(aHigh, bLow);
    }

    void ReducePartially(const Modulus&)
    {
        units = Fold<61, Simd>(units);
        middle = Fold<61, Simd>(middle);
    }

    Vector Finish(const Modulus&) const
    {
        const Vector rotated = ((middle & (LOW_31 >> 1)) << 31) + (middle >> 30);
        return ReduceMersenne<61, Simd>(Fold<61, Simd>(units) + rotated);
    }

    Vector units;
    Vector middle; ///< counts 2^31 each
};

/// The same for a second factor below 2^31, which needs no split: two multiplications a term.
template <typename Instructions>
struct Narrow61 : Mod61<Instructions>
{
    using Simd = Instructions;
    using Vector = Simd::Vector;

    /// A folded sum is below 2^62, and a term below 2^32 maxEntry.
    static size_t CountSafeTerms(const Modulus&, uint64_t maxEntry)
    {
        return (uint64_t{3} << 30) / maxEntry;
    }

    /// Until Finish, `middle` counts 2^32 each.
    void Add(Vector a, Vector b)
    {
        this->units += Simd::MultiplyLow(a, b);
        this->middle += Simd::MultiplyLow(a >> 32, b);
    }

    Vector Finish(const Modulus& modulus) const
    {
        return Mod61<Simd>{this->units, Fold<61, Simd>(this->middle) << 1}.Finish(modulus);
    }
};

/// A tile of ROWS x VECTORS accumulators, which stay in registers during the loop over the depth.
template <typename Arithmetic, size_t ROWS, size_t VECTORS>
class Tile
{
    using Simd = Arithmetic::Simd;

  public:
    /// Computes the tile whose first entry is (row, col). At the matrix's edges the tile is
    /// smaller.
    template <typename Entry>
    static void Compute(const Modulus& modulus,
                        const ProductTask& task,
                        Strip<Entry> right,
                        size_t row,
                        size_t col,
                        size_t safeTerms)
    {
        if constexpr (ROWS > 1)
        {
            if (task.rows - row < ROWS)
            {
                using Smaller = Tile<Arithmetic, ROWS - 1, VECTORS>;
                return Smaller::Compute(modulus, task, right, row, col, safeTerms);
            }
        }
        if constexpr (VECTORS > 1)
        {
            if (task.cols - col <= (VECTORS - 1) * Simd::LANES)
            {
                using Smaller = Tile<Arithmetic, ROWS, VECTORS - 1>;
                return Smaller::Compute(modulus, task, right, row, col, safeTerms);
            }
        }
        ComputeFullTile(modulus, task, right, row, col, safeTerms);
    }

  private:
    /// In bytes. With one row, the tile reads each entry once, and is bound by memory latency.
    static constexpr size_t PREFETCH_DISTANCE = 2048;

    template <typename Entry>
    [[gnu::noinline]] static void ComputeFullTile(const Modulus modulus,
                                                  const ProductTask& task,
                                                  Strip<Entry> right,
                                                  size_t row,
                                                  size_t col,
                                                  size_t safeTerms)
    {
        const size_t lastLaneCount = task.cols - col - (VECTORS - 1) * Simd::LANES;
        const auto lastLanes = Simd::MaskFirstLanes(lastLaneCount);
        const size_t depth = task.depth;
        const uint64_t* left = task.left + row * depth;
        Arithmetic sums[ROWS][VECTORS] = {};
        for (const uint64_t* end = left + depth; left != end;)
        {
            const uint64_t* stop =
                static_cast<size_t>(end - left) > safeTerms ? left + safeTerms : end;
#pragma GCC unroll 1 // unrolled, the products are gathered first and spill out of the registers
            do
            {
                if constexpr (ROWS == 1)
                {
                    __builtin_prefetch(reinterpret_cast<const char*>(right.entries) +
                                       PREFETCH_DISTANCE);
                }
                ForEach([&](size_t i, size_t v) {
                    const Entry* source = right.entries + v * Simd::LANES;
                    sums[i][v].Add(Simd::Broadcast(left[i * depth]),
                                   v + 1 < VECTORS ? Simd::Load(source)
                                                   : Simd::Load(source, lastLanes));
                });
                right.entries += right.stride;
            } while (++left != stop);
            if (left == end)
            {
                break;
            }
            ForEach([&](size_t i, size_t v) { sums[i][v].ReducePartially(modulus); });
        }
        const size_t outStride = task.outStride;
        uint64_t* out = task.out + row * outStride + col;
        ForEach([&](size_t i, size_t v) {
            const auto result = sums[i][v].Finish(modulus);
            if (v + 1 < VECTORS || lastLaneCount >= Simd::LANES) // a masked store is slow on AMD
            {
                Simd::Store(out + i * outStride + v * Simd::LANES, result);
            }
            else
            {
                Simd::Store(out + i * outStride + v * Simd::LANES, result, lastLanes);
            }
        });
    }

    template <typename Action>
    [[gnu::always_inline]] static void ForEach(Action action)
    {
#pragma GCC unroll 32
        for (size_t index = 0; index < ROWS * VECTORS; ++index)
        {
            action(index / VECTORS, index % VECTORS);
        }
    }
};

template <typename Arithmetic, size_t ROWS, size_t VECTORS, typename... Entries>
void
MultiplyInTiles(const Modulus& modulus, const ProductTask& task)
{
    const size_t safeTerms = Arithmetic::CountSafeTerms(modulus, task.maxEntry);
    for (size_t col = 0; col < task.cols; col += VECTORS * Arithmetic::Simd::LANES)
    {
        VisitStrip(task, col, [&]<typename Entry>(Strip<Entry> right) {
            if constexpr ((std::is_same_v<Entry, Entries> || ...))
            {
                for (size_t row = 0; row < task.rows; row += ROWS)
                {
                    Tile<Arithmetic, ROWS, VECTORS>::Compute(modulus,
                                                             task,
                                                             right,
                                                             row,
                                                             col,
                                                             safeTerms);
                }
            }
        });
    }
}

/// The kernel for the entry types `Entries`. A packed strip is as wide as a tile, which therefore
/// reads memory sequentially.
template <typename Arithmetic, size_t ROWS, size_t VECTORS, typename... Entries>
constexpr ProductKernel TILED_KERNEL{.multiply =
                                         MultiplyInTiles<Arithmetic, ROWS, VECTORS, Entries...>,
                                     .stripWidth = VECTORS * Arithmetic::Simd::LANES};

} // namespace ns3::codededge
