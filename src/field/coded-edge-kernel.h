// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstddef>
#include <cstdint>

// Declarations shared by the dispatcher in coded-edge-product.cc and the vector kernels. A kernel
// is compiled for instructions that the CPU may lack. So it must not instantiate an inline function
// that other code also uses: the linker could select the kernel's copy.

namespace ns3::codededge
{

/// out = left * right. The matrices are row-major, and a stride is the distance between rows. The
/// stride of `left` is `depth`.
struct ProductTask
{
    const uint64_t* left;
    const void* right;
    size_t rightStride;
    uint64_t* out;
    size_t outStride;
    size_t rows;
    size_t depth;
    size_t cols;
    /// If true, `right` is a sequence of row-major strips of `rightStride` columns. The last strip
    /// has the remaining columns, and PACKED_PADDING readable entries follow it.
    bool isPacked = false;
    size_t entryBytes = sizeof(uint64_t); ///< of `right`; 2 and 4 only if it is packed
    uint64_t maxEntry = UINT64_MAX;       ///< a positive upper bound on the entries of `right`
};

constexpr size_t PACKED_PADDING = 8;

/// The columns of a task's `right` from one column to the end of its strip.
template <typename Entry>
struct Strip
{
    const Entry* entries;
    size_t stride;
};

/// Calls action(strip) with the Strip of the task's entry type that starts at column `col`.
template <typename Action>
void
VisitStrip(const ProductTask& task, size_t col, Action action)
{
    size_t start = col;
    size_t stride = task.rightStride;
    if (task.isPacked)
    {
        const size_t first = col - col % stride;
        start = first * task.depth + col - first;
        stride = task.cols - first < stride ? task.cols - first : stride;
    }
    switch (task.entryBytes)
    {
    case sizeof(uint16_t):
        return action(Strip{static_cast<const uint16_t*>(task.right) + start, stride});
    case sizeof(uint32_t):
        return action(Strip{static_cast<const uint32_t*>(task.right) + start, stride});
    default:
        return action(Strip{static_cast<const uint64_t*>(task.right) + start, stride});
    }
}

/// A prime and its reciprocal, for Barrett reduction. A word has 32 bits for a prime below 2^31,
/// and otherwise 64.
struct Modulus
{
    uint64_t prime;
    uint64_t reciprocalHigh; ///< the high word of (2^(2 w) - 1) / prime, for w-bit words
    uint64_t reciprocalLow;  ///< its low word
};

using KernelFunction = void(const Modulus& modulus, const ProductTask& task);

/// The product for one instruction set and one class of primes.
struct ProductKernel
{
    KernelFunction* multiply;
    size_t stripWidth;                      ///< the `rightStride` that a packed task must have
    KernelFunction* multiplyDeep = nullptr; ///< if not null, faster for large products
};

// SMALL is for any prime below 2^31, LARGE for any above, and MOD_61 for 2^61 - 1. NARROW_61 is for
// 2^61 - 1 with packed entries below 2^31. The MOD_61 kernels take only 8-byte entries.
extern const ProductKernel PORTABLE_SMALL, PORTABLE_LARGE;
extern const ProductKernel AVX2_SMALL, AVX2_MOD_61, AVX2_NARROW_61;
extern const ProductKernel AVX512_SMALL, AVX512_MOD_61, AVX512_NARROW_61, IFMA_MOD_61;
extern const ProductKernel NEON_SMALL, NEON_MOD_61, NEON_NARROW_61;

/// For any prime above 2^31, a depth of at least 1, and packed strips of a multiple of 8 columns.
KernelFunction MultiplyAvx2Limbs;

/// The residue of any number, for a prime above 2^31.
uint64_t ReduceLarge(const Modulus& modulus, __uint128_t x);

/// The functions of one instance of Words.
struct WordKernel
{
    void (*store)(const uint64_t* symbols, size_t count, uint8_t* bytes);
    uint64_t (*load)(const uint8_t* bytes, size_t count, uint64_t* symbols);
};

// Narrow words have 4 bytes, and wide ones 8.
extern const WordKernel PORTABLE_NARROW_WORDS;
extern const WordKernel PORTABLE_WIDE_WORDS;
extern const WordKernel AVX2_NARROW_WORDS;
extern const WordKernel AVX2_WIDE_WORDS;

} // namespace ns3::codededge
