// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-kernel-avx512.h"

#include "ns3/coded-edge-kernel-tiles.h"

#include <cstdint>

namespace ns3::codededge
{

namespace
{

using Simd = Avx512<struct ThisFile>;

} // namespace

const ProductKernel AVX512_SMALL =
    TILED_KERNEL<SmallPrime<Simd>, 5, 3, uint16_t, uint32_t, uint64_t>;
const ProductKernel AVX512_MOD_61 = TILED_KERNEL<Mod61<Simd>, 3, 3, uint64_t>;
const ProductKernel AVX512_NARROW_61 = TILED_KERNEL<Narrow61<Simd>, 3, 3, uint16_t, uint32_t>;

} // namespace ns3::codededge
