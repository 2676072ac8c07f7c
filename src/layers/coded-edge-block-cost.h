// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-code.h"
#include "ns3/coded-edge-layered-model.h"

#include <vector>

namespace ns3::codededge
{

/**
 * For each block of a code, its multiply-adds over those of a mean tile of the layer. That is 1,
 * unless the block combines rows that read different channels: the sum of the two rows of a
 * depthwise convolution reads both channels, and so has 2.
 */
std::vector<double> FindBlockCosts(const Layer& layer, const Code& code);

} // namespace ns3::codededge
