// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-kernel-words.h"
#include "ns3/coded-edge-kernel.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>

// The product in plain C++, for any processor and any prime.

namespace ns3::codededge
{

namespace
{

/// The columns of a strip, few enough for their sums to stay in the L1 cache.
constexpr size_t STRIP = 48;

uint64_t
GetHighWord(__uint128_t value)
{
    return static_cast<uint64_t>(value >> 64);
}

/// x - bound if that is not negative, and else x.
uint64_t
SubtractIfAtLeast(uint64_t x, uint64_t bound)
{
    return std::min(x, x - bound);
}

/// Barrett's reduction, for a prime below 2^31.
uint64_t
ReduceSmall(const Modulus& modulus, uint64_t x)
{
    const uint64_t reciprocal = modulus.reciprocalHigh << 32 | modulus.reciprocalLow;
    return SubtractIfAtLeast(x - GetHighWord(__uint128_t{x} * reciprocal) * modulus.prime,
                             modulus.prime);
}

/**
 * A strip, for a prime below 2^31. Four products fit in 64 bits. Their total may wrap, because the
 * total of their high halves recovers the overflow. Compilers vectorize the loop over the columns.
 */
template <typename Entry>
void
MultiplySmallStrip(const Modulus& modulus, const ProductTask& task, const Entry* right)
{
    constexpr size_t TERMS = 4;
    for (size_t row = 0; row < task.rows; ++row)
    {
        const uint64_t* left = task.left + row * task.depth;
        std::array<uint64_t, STRIP> totals{};
        std::array<uint64_t, STRIP> highs{};
        for (size_t done = 0; done < task.depth; done += TERMS)
        {
            std::array<uint32_t, TERMS> a;
            std::array<const Entry*, TERMS> b;
            for (size_t t = 0; t < TERMS; ++t)
            {
                const size_t d = std::min(done + t, task.depth - 1);
                a[t] = d == done + t ? static_cast<uint32_t>(left[d]) : 0;
                b[t] = right + d * task.rightStride;
            }
            for (size_t col = 0; col < task.cols; ++col)
            {
                uint64_t sum = 0;
                for (size_t t = 0; t < TERMS; ++t)
                {
                    sum += uint64_t{a[t]} * static_cast<uint32_t>(b[t][col]);
                }
                totals[col] += sum;
                highs[col] += sum >> 32;
            }
        }
        for (size_t col = 0; col < task.cols; ++col)
        {
            const uint64_t lows = totals[col] - (highs[col] << 32);
            task.out[row * task.outStride + col] =
                ReduceSmall(modulus, (ReduceSmall(modulus, highs[col]) << 32) + lows);
        }
    }
}

/**
 * For each n below COUNT, the residue of start(n) + term(n, 0) + term(n, 2) + ... over the complete
 * pairs in the depth. A term is at most (2q - 2)^2. Sums are kept small as in the vector kernels.
 */
template <size_t COUNT, typename Start, typename Term>
void
SumPairs(const Modulus& modulus, size_t depth, uint64_t* residues, Start start, Term term)
{
    const uint64_t multiple = modulus.reciprocalHigh * modulus.prime;
    const size_t safeDepth = modulus.prime >> 61 == 0 ? 32 : 8;
    std::array<__uint128_t, COUNT> sums;
    for (size_t n = 0; n < COUNT; ++n)
    {
        sums[n] = start(n);
    }
    for (size_t d = 0; d + 1 < depth;)
    {
        for (__uint128_t& sum : sums)
        {
            sum -= __uint128_t{GetHighWord(sum)} * multiple;
        }
        for (const size_t end = std::min(d + safeDepth, depth - 1); d < end; d += 2)
        {
            for (size_t n = 0; n < COUNT; ++n)
            {
                sums[n] += term(n, d);
            }
        }
    }
    for (size_t n = 0; n < COUNT; ++n)
    {
        residues[n] = ReduceLarge(modulus, sums[n]);
    }
}

/// Minus the sum of x0 x1 + x2 x3 + ..., for every stride-th entry.
template <typename Entry>
uint64_t
FindCorrection(const Modulus& modulus, size_t depth, const Entry* x, size_t stride)
{
    uint64_t residue = 0;
    SumPairs<1>(
        modulus,
        depth,
        &residue,
        [](size_t) { return 0; },
        [&](size_t, size_t d) { return __uint128_t{x[d * stride]} * x[(d + 1) * stride]; });
    return modulus.prime - residue;
}

/**
 * A strip, for a prime above 2^31. Winograd's inner product halves the multiplications:
 * a0 b0 + a1 b1 is (a0 + b1) (a1 + b0) - a0 a1 - b0 b1, and those corrections are
 * found once for each row and column.
 */
template <typename Entry>
void
MultiplyLargeStrip(const Modulus& modulus, const ProductTask& task, const Entry* right)
{
    constexpr size_t COLS_PER_STEP = 4; // sums that fit in the registers
    const size_t depth = task.depth;
    const size_t stride = task.rightStride;
    std::array<uint64_t, STRIP> colCorrections;
    for (size_t col = 0; col < task.cols; ++col)
    {
        colCorrections[col] = FindCorrection(modulus, depth, right + col, stride);
    }
    for (size_t row = 0; row < task.rows; ++row)
    {
        const uint64_t* a = task.left + row * task.depth;
        const uint64_t rowCorrection = FindCorrection(modulus, depth, a, 1);
        size_t col = 0;
        const auto start = [&](size_t n) {
            const __uint128_t unpaired =
                depth % 2 == 0 ? 0
                               : __uint128_t{a[depth - 1]} * right[(depth - 1) * stride + col + n];
            return unpaired + (rowCorrection + colCorrections[col + n]);
        };
        const auto term = [&](size_t n, size_t d) {
            const Entry* b = right + d * stride + col + n;
            return __uint128_t{a[d] + b[stride]} * (a[d + 1] + b[0]);
        };
        uint64_t* out = task.out + row * task.outStride;
        for (; col + COLS_PER_STEP <= task.cols; col += COLS_PER_STEP)
        {
            SumPairs<COLS_PER_STEP>(modulus, depth, out + col, start, term);
        }
        for (; col < task.cols; ++col)
        {
            SumPairs<1>(modulus, depth, out + col, start, term);
        }
    }
}

template <typename Action>
void
ForEachStrip(const ProductTask& task, Action action)
{
    for (size_t col = 0; col < task.cols; col += STRIP)
    {
        VisitStrip(task, col, [&](auto right) {
            ProductTask strip = task;
            strip.cols = std::min(STRIP, task.cols - col);
            strip.out += col;
            strip.rightStride = right.stride;
            action(strip, right.entries);
        });
    }
}

void
MultiplySmall(const Modulus& modulus, const ProductTask& task)
{
    ForEachStrip(task, [&](const ProductTask& strip, const auto* right) {
        MultiplySmallStrip(modulus, strip, right);
    });
}

void
MultiplyLarge(const Modulus& modulus, const ProductTask& task)
{
    ForEachStrip(task, [&](const ProductTask& strip, const auto* right) {
        MultiplyLargeStrip(modulus, strip, right);
    });
}

struct Portable;

} // namespace

/// Barrett's reduction. The estimated quotient is too small by at most 3.
uint64_t
ReduceLarge(const Modulus& modulus, __uint128_t x)
{
    const auto low = static_cast<uint64_t>(x);
    const uint64_t quotient = GetHighWord(x) * modulus.reciprocalHigh +
                              GetHighWord(__uint128_t{GetHighWord(x)} * modulus.reciprocalLow) +
                              GetHighWord(__uint128_t{low} * modulus.reciprocalHigh);
    return SubtractIfAtLeast(SubtractIfAtLeast(low - quotient * modulus.prime, 2 * modulus.prime),
                             modulus.prime);
}

const WordKernel PORTABLE_NARROW_WORDS{Words<uint32_t, Portable>::Store,
                                       Words<uint32_t, Portable>::Load};
const WordKernel PORTABLE_WIDE_WORDS{Words<uint64_t, Portable>::Store,
                                     Words<uint64_t, Portable>::Load};

const ProductKernel PORTABLE_SMALL{.multiply = MultiplySmall, .stripWidth = STRIP};
const ProductKernel PORTABLE_LARGE{.multiply = MultiplyLarge, .stripWidth = STRIP};

} // namespace ns3::codededge
