// SPDX-License-Identifier: GPL-2.0-only

// This file is empty on other architectures, so that linters can parse it anywhere.
#ifdef __aarch64__

#include "ns3/coded-edge-kernel-tiles.h"
#include "ns3/coded-edge-kernel.h"

#include <arm_neon.h>
#include <cstddef>
#include <cstdint>

namespace ns3::codededge
{

namespace
{

struct Neon
{
    using Vector = uint64x2_t;
    using Mask = bool; ///< whether the second lane is in use
    static constexpr size_t LANES = 2;

    static Mask MaskFirstLanes(size_t count)
    {
        return count >= LANES;
    }

    static Vector Broadcast(uint64_t value)
    {
        return vdupq_n_u64(value);
    }

    static Vector Load(const uint64_t* source, Mask both = true)
    {
        return both ? vld1q_u64(source) : vld1q_dup_u64(source);
    }

    static Vector Load(const uint32_t* source, Mask = true)
    {
        return vmovl_u32(vld1_u32(source));
    }

    static Vector Load(const uint16_t* source, Mask = true)
    {
        return vmovl_u32(vget_low_u32(vmovl_u16(vld1_u16(source))));
    }

    static void Store(uint64_t* target, Vector value, Mask both = true)
    {
        if (both)
        {
            vst1q_u64(target, value);
        }
        else
        {
            *target = vgetq_lane_u64(value, 0);
        }
    }

    /// The product of the low 32 bits of each lane.
    static Vector MultiplyLow(Vector a, Vector b)
    {
        return vmull_u32(vmovn_u64(a), vmovn_u64(b));
    }
};

} // namespace

const ProductKernel NEON_SMALL = TILED_KERNEL<SmallPrime<Neon>, 4, 4, uint16_t, uint32_t, uint64_t>;
const ProductKernel NEON_MOD_61 = TILED_KERNEL<Mod61<Neon>, 2, 3, uint64_t>;
const ProductKernel NEON_NARROW_61 = TILED_KERNEL<Narrow61<Neon>, 3, 3, uint16_t, uint32_t>;

} // namespace ns3::codededge

#endif
