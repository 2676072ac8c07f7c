// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-design.h"

#include <cstdint>

namespace ns3::codededge
{

/**
 * A lower bound on the privacy level of a linear design, proven from its structure without
 * enumerating coalitions.
 *
 * The shares fall into sharings, no two of which have a mask in common. Let the masks of a sharing
 * form a polynomial with t coefficients, of which each share has a nonzero multiple of the value at
 * a point of its own. Any t of these values are independent and uniform, as in Shamir's scheme. So
 * nodes that hold at most t shares of each sharing see only noise.
 *
 * These conditions are verified on the rows in `field`, however the design was constructed.
 * @param design linear and well-formed
 */
uint32_t FindProvenPrivacyLevel(const Design& design, const Field& field);

} // namespace ns3::codededge
