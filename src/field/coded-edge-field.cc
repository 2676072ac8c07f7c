// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-field.h"

#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <boost/multiprecision/miller_rabin.hpp>
#include <cstddef>
#include <cstdint>
#include <random>

namespace ns3::codededge
{

bool
Field::IsPrime(uint64_t number)
{
    if (number == 2 || number == Field::PRIME_31 || number == Field::PRIME_61)
    {
        return true;
    }
    std::mt19937_64 witnesses(number);
    return number > 2 && boost::multiprecision::miller_rabin_test(number, 40, witnesses);
}

Field::Field(uint64_t prime)
    : m_prime(prime)
{
    Require(prime < uint64_t{1} << 62 && IsPrime(prime),
            "the field size must be a prime below 2^62, such as {}; {} is not",
            PRIME_31,
            prime);
    const __uint128_t largestProduct = static_cast<__uint128_t>(prime - 1) * (prime - 1);
    m_safeTerms = static_cast<size_t>(
        std::min<__uint128_t>((~__uint128_t{0} - prime) / largestProduct, 1U << 30));
}

Symbol
Field::Invert(Symbol a) const
{
    Symbol power = 1;
    for (uint64_t exponent = m_prime - 2; exponent != 0; exponent >>= 1)
    {
        if ((exponent & 1) != 0)
        {
            power = Multiply(power, a);
        }
        a = Multiply(a, a);
    }
    return power;
}

} // namespace ns3::codededge
