// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <bit>
#include <cstdint>

namespace ns3::codededge
{

/// SplitMix64: cheap to seed, and identical on every platform. It is not cryptographically secure.
class Random
{
  public:
    /// Each pair of seed and substream gives its own sequence.
    explicit Random(uint64_t seed, uint64_t substream = 0)
        : m_state(Mix(Mix(seed) + substream))
    {
    }

    uint64_t DrawUint64()
    {
        return Mix(m_state += 0x9E3779B97F4A7C15);
    }

    /// Uniform in [0, bound), by rejection sampling. `bound` must be positive.
    uint64_t DrawUniformInteger(uint64_t bound)
    {
        const uint64_t mask = ~uint64_t{0} >> std::countl_zero(bound);
        uint64_t value = DrawUint64() & mask;
        while (value >= bound)
        {
            value = DrawUint64() & mask;
        }
        return value;
    }

    /// Uniform in (0, 1].
    double DrawUniformReal()
    {
        return static_cast<double>((DrawUint64() >> 11) + 1) * 0x1p-53;
    }

  private:
    static uint64_t Mix(uint64_t value)
    {
        value = (value ^ (value >> 30)) * 0xBF58476D1CE4E5B9;
        value = (value ^ (value >> 27)) * 0x94D049BB133111EB;
        return value ^ (value >> 31);
    }

    uint64_t m_state;
};

} // namespace ns3::codededge
