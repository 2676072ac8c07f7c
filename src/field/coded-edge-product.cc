// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-product.h"

#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

struct Kernel
{
    std::string name = "portable";
    ProductKernel small = PORTABLE_SMALL;
    ProductKernel large = PORTABLE_LARGE;
    ProductKernel mod61 = PORTABLE_LARGE;
    ProductKernel narrow61 = PORTABLE_LARGE;
    WordKernel narrowWords = PORTABLE_NARROW_WORDS;
    WordKernel wideWords = PORTABLE_WIDE_WORDS;
};

/// Each kernel replaces some functions of the previous one.
std::vector<Kernel>
FindKernels()
{
    Kernel kernel;
    std::vector<Kernel> kernels{kernel};
#ifdef __x86_64__
    __builtin_cpu_init();
    if (__builtin_cpu_supports("avx2"))
    {
        kernel.name = "avx2";
        kernel.small = AVX2_SMALL;
        kernel.mod61 = AVX2_MOD_61;
        kernel.narrow61 = AVX2_NARROW_61;
        kernel.large.multiplyDeep = MultiplyAvx2Limbs;
        kernel.mod61.multiplyDeep = MultiplyAvx2Limbs;
        kernel.narrowWords = AVX2_NARROW_WORDS;
        kernel.wideWords = AVX2_WIDE_WORDS;
        kernels.push_back(kernel);
    }
    if (__builtin_cpu_supports("avx512f"))
    {
        kernel.name = "avx512";
        kernel.small = AVX512_SMALL;
        kernel.mod61 = AVX512_MOD_61;
        kernel.narrow61 = AVX512_NARROW_61;
        kernels.push_back(kernel);
    }
    if (__builtin_cpu_supports("avx512ifma"))
    {
        kernel.name = "avx512-ifma";
        kernel.mod61 = IFMA_MOD_61;
        kernels.push_back(kernel);
    }
#endif
#ifdef __aarch64__
    kernels.push_back(
        {.name = "neon", .small = NEON_SMALL, .mod61 = NEON_MOD_61, .narrow61 = NEON_NARROW_61});
#endif
    return kernels;
}

Kernel&
GetSelectedKernel()
{
    static Kernel selected = FindKernels().back();
    return selected;
}

/// Whether the limb kernel is faster for `task`. The constants are the measured costs per entry of
/// splitting the factors and of combining the sums, in units of the time saved per multiply-add.
bool
IsDeep(const ProductTask& task)
{
    const size_t cols = (task.cols + 7) / 8 * 8; // the kernel processes 8 columns at once
    const size_t saved = task.rows * task.depth * (2 * task.cols - std::min(cols, 2 * task.cols));
    return saved >
           10 * task.depth * cols + 4 * task.rows * task.depth + 48 * task.rows * task.cols + 1000;
}

const ProductKernel&
GetProductKernel(const Field& field, bool isNarrow)
{
    const Kernel& kernel = GetSelectedKernel();
    if (field.GetPrime() == Field::PRIME_61)
    {
        return isNarrow ? kernel.narrow61 : kernel.mod61;
    }
    return field.GetPrime() <= Field::PRIME_31 ? kernel.small : kernel.large;
}

Modulus
MakeModulus(uint64_t prime)
{
    if (prime <= Field::PRIME_31)
    {
        const uint64_t reciprocal = UINT64_MAX / prime;
        return {.prime = prime,
                .reciprocalHigh = reciprocal >> 32,
                .reciprocalLow = reciprocal & UINT32_MAX};
    }
    const __uint128_t reciprocal = ~__uint128_t{0} / prime;
    return {.prime = prime,
            .reciprocalHigh = static_cast<uint64_t>(reciprocal >> 64),
            .reciprocalLow = static_cast<uint64_t>(reciprocal)};
}

void
RunKernel(const ProductKernel& kernel, const Field& field, const ProductTask& task)
{
    const bool isDeep = kernel.multiplyDeep != nullptr && IsDeep(task);
    (isDeep ? kernel.multiplyDeep : kernel.multiply)(MakeModulus(field.GetPrime()), task);
}

/// Field::Subtract without a comparison, which compilers vectorize and which cannot mispredict.
Symbol
SubtractBranchless(Symbol a, Symbol b, uint64_t prime)
{
    return a - b + (prime & (0 - ((a - b) >> 63)));
}

} // namespace

std::vector<std::string>
ListKernels()
{
    std::vector<std::string> names;
    for (const Kernel& kernel : FindKernels())
    {
        names.push_back(kernel.name);
    }
    return names;
}

void
SelectKernel(const std::string& name)
{
    for (const Kernel& kernel : FindKernels())
    {
        if (kernel.name == name)
        {
            GetSelectedKernel() = kernel;
            return;
        }
    }
    throw Error("unknown kernel; this CPU supports " + JoinStrings(ListKernels(), ", "));
}

const WordKernel&
GetWordKernel(size_t bytes)
{
    return bytes == sizeof(uint32_t) ? GetSelectedKernel().narrowWords
                                     : GetSelectedKernel().wideWords;
}

void
Multiply(const Field& field, const ProductTask& task)
{
    RunKernel(GetProductKernel(field, false), field, task);
}

void
Multiply(const Field& field, const SymbolMatrix& left, const SymbolMatrix& right, Symbol* out)
{
    const size_t depth = left.GetCols();
    const size_t cols = right.GetCols();
    Multiply(field,
             {.left = left[0],
              .right = right[0],
              .rightStride = cols,
              .out = out,
              .outStride = cols,
              .rows = left.GetRows(),
              .depth = depth,
              .cols = cols});
}

PackedMatrix::PackedMatrix(const Field& field, const Symbol* entries, size_t rows, size_t cols)
    : m_rows(rows),
      m_cols(cols),
      m_maxEntry(field.GetPrime() - 1)
{
    // Narrow61 takes entries below 2^31. A range of half the field or more is no gain.
    const auto rangeLimit = static_cast<int64_t>(std::min(Field::PRIME_31, field.GetPrime() / 2));
    int64_t min = 0;
    int64_t max = 1;
    for (size_t i = 0; i < rows * cols && max - min <= rangeLimit; ++i)
    {
        min = std::min(min, field.ToSigned(entries[i]));
        max = std::max(max, field.ToSigned(entries[i]));
    }
    // Below 2^31 the offset saves only reductions, and a small matrix has few of those.
    constexpr size_t MIN_SIDE = 32;
    if (max - min <= rangeLimit &&
        (field.GetPrime() > Field::PRIME_31 || std::min(rows, cols) >= MIN_SIDE))
    {
        m_offset = field.FromSigned(min);
        m_maxEntry = max - min;
    }
    m_kernel = GetProductKernel(field, m_maxEntry <= UINT32_MAX);
    if (m_maxEntry <= UINT16_MAX)
    {
        Pack<uint16_t>(field, entries);
    }
    else if (m_maxEntry <= UINT32_MAX)
    {
        Pack<uint32_t>(field, entries);
    }
    else
    {
        Pack<uint64_t>(field, entries);
    }
}

template <typename Entry>
void
PackedMatrix::Pack(const Field& field, const Symbol* entries)
{
    m_entryBytes = sizeof(Entry);
    m_strips.resize((m_rows * m_cols + PACKED_PADDING) * sizeof(Entry));
    auto* next = reinterpret_cast<Entry*>(m_strips.data());
    for (size_t first = 0; first < m_rows; first += m_kernel.stripWidth)
    {
        const size_t end = std::min(first + m_kernel.stripWidth, m_rows);
        for (size_t col = 0; col < m_cols; ++col)
        {
            for (size_t row = first; row < end; ++row)
            {
                *next++ = static_cast<Entry>(
                    SubtractBranchless(entries[row * m_cols + col], m_offset, field.GetPrime()));
            }
        }
    }
}

void
PackedMatrix::Apply(const Field& field, const SymbolMatrix& vectors, SymbolMatrix& products) const
{
    products.Resize(vectors.GetRows(), m_rows);
    RunKernel(m_kernel,
              field,
              {.left = vectors[0],
               .right = m_strips.data(),
               .rightStride = m_kernel.stripWidth,
               .out = products[0],
               .outStride = m_rows,
               .rows = vectors.GetRows(),
               .depth = m_cols,
               .cols = m_rows,
               .isPacked = true,
               .entryBytes = m_entryBytes,
               .maxEntry = m_maxEntry});
    if (m_offset == 0)
    {
        return;
    }
    // Each entry of a product lacks the offset times the sum of the vector.
    const uint64_t prime = field.GetPrime();
    for (size_t i = 0; i < vectors.GetRows(); ++i)
    {
        const __uint128_t sum = std::accumulate(vectors[i], vectors[i + 1], __uint128_t{0});
        const Symbol excess = field.Multiply(field.Reduce(sum), prime - m_offset);
        for (Symbol& entry : std::span(products[i], m_rows))
        {
            entry = SubtractBranchless(entry, excess, prime);
        }
    }
}

} // namespace ns3::codededge
