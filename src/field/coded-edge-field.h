// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstddef>
#include <cstdint>

namespace ns3::codededge
{

/// An element of a Field: a residue from 0 to q - 1.
using Symbol = uint64_t;

/**
 * The prime field GF(q): exact arithmetic modulo a prime q.
 *
 * Shares and results are made of its symbols. Every Symbol that is passed in must be below q,
 * which for speed is not checked; Reduce and FromSigned make symbols of other numbers.
 *
 * @code
 * const Field field(11);
 * Symbol sum = field.Add(9, 4);           // 2
 * Symbol third = field.Invert(3);         // 4, because 3 * 4 = 12 = 1
 * Symbol minusTwo = field.FromSigned(-2); // 9
 * @endcode
 */
class Field
{
  public:
    /// 2^31 - 1, the default for random data, and the fastest.
    static constexpr uint64_t PRIME_31 = (uint64_t{1} << 31) - 1;
    /// 2^61 - 1, the default for real data, because it allows more fixed-point digits.
    static constexpr uint64_t PRIME_61 = (uint64_t{1} << 61) - 1;

    /**
     * @param prime q, the number of elements
     * @throws Error unless it is a prime below 2^62
     */
    explicit Field(uint64_t prime);

    static bool IsPrime(uint64_t number); ///< @internal

    uint64_t GetPrime() const
    {
        return m_prime;
    }

    Symbol Add(Symbol a, Symbol b) const
    {
        return a + b >= m_prime ? a + b - m_prime : a + b;
    }

    Symbol Subtract(Symbol a, Symbol b) const
    {
        return a >= b ? a - b : a + m_prime - b;
    }

    Symbol Multiply(Symbol a, Symbol b) const
    {
        return Reduce(static_cast<__uint128_t>(a) * b);
    }

    /// The inverse of a nonzero symbol.
    Symbol Invert(Symbol a) const;

    /// The residue of any number.
    Symbol Reduce(__uint128_t value) const
    {
        if (m_prime == PRIME_61)
        {
            const __uint128_t folded = (value & PRIME_61) + (value >> 61);
            return Add(static_cast<Symbol>(folded & PRIME_61), static_cast<Symbol>(folded >> 61));
        }
        if (value >> 64 != 0)
        {
            return static_cast<Symbol>(value % m_prime);
        }
        const auto low = static_cast<uint64_t>(value);
        return m_prime == PRIME_31 ? low % PRIME_31 : low % m_prime; // a constant needs no division
    }

    /**
     * An inner product, reduced as seldom as possible.
     * @param a the first vector
     * @param b the second vector
     * @param length the number of terms
     * @param stride the distance between the entries of b, such as the width of a matrix
     */
    Symbol Dot(const Symbol* a, const Symbol* b, size_t length, size_t stride = 1) const
    {
        __uint128_t sum = 0;
        for (size_t start = 0; start < length; start += m_safeTerms)
        {
            const size_t end = length - start < m_safeTerms ? length : start + m_safeTerms;
            for (size_t i = start; i < end; ++i)
            {
                sum += static_cast<__uint128_t>(a[i]) * b[i * stride];
            }
            sum = Reduce(sum);
        }
        return static_cast<Symbol>(sum);
    }

    /// The residue of a number of magnitude below q.
    Symbol FromSigned(int64_t value) const
    {
        return static_cast<Symbol>(value) + (value < 0 ? m_prime : 0);
    }

    /// The residue of least magnitude.
    int64_t ToSigned(Symbol a) const
    {
        return static_cast<int64_t>(a > m_prime / 2 ? a - m_prime : a);
    }

  private:
    uint64_t m_prime;
    size_t m_safeTerms; ///< the number of products that a 128-bit sum can take
};

} // namespace ns3::codededge
