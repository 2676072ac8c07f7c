// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-design.h"

#include <cstdint>

namespace ns3::codededge
{

/**
 * @defgroup constructions Linear designs from the literature
 *
 * Each node gets its own evaluation point a, and P(a) and P'(a) are polynomials with z fresh masks
 * as coefficients. The designs have small integer coefficients, and so work in both default fields.
 * Whether one fits a scenario's storage, and has nodes enough, is for Design::Check to say.
 *
 * @code
 * Scenario scenario;
 * scenario.privacy = 2;
 * CodedEdgeHelper edge(MakeTwoStepDesign(9, scenario.privacy), scenario);
 * @endcode
 *
 * All throw an Error if the design would exceed a size limit, or a coefficient overflows 64 bits.
 * @{
 */

/**
 * Lagrange coded computing. A node holds the polynomial through the row blocks of W at its point,
 * and gets x + (a - 1) ... (a - k') P(a). Any 2 k' + z - 1 nodes suffice.
 * @param nodes e
 * @param privacy z
 * @param dataBlocks k'; a node stores 1 / k' of W
 * @return the design
 */
Design MakeLagrangeDesign(uint32_t nodes, uint32_t privacy, uint32_t dataBlocks = 2);

/**
 * The Lagrange design on two row blocks, and then a second task with the share x + (a - 1) P'(a).
 * The first results of z + 3 nodes suffice, and so do both results of z + 2.
 * @param nodes e
 * @param privacy z
 * @return the design, in which a node stores half of W
 */
Design MakeStaircaseDesign(uint32_t nodes, uint32_t privacy);

/**
 * A node holds the line through W1 and W2 at its point, and W3. Its shares x + (a - 2) P(a) and
 * x + (a - 1) P'(a) give W2 x and W1 x, and the first also W3 x. Any z + 2 nodes suffice.
 * @param nodes e
 * @param privacy z
 * @return the design, in which a node stores two thirds of W
 */
Design MakeTwoStepDesign(uint32_t nodes, uint32_t privacy);

/**
 * A MatDot code, which cuts x and the columns of W into parts, so that shares are short. Any
 * 2 L + z - 1 nodes suffice.
 * @param nodes e
 * @param privacy z
 * @param inputParts L; a node stores 1 / L of W
 * @return the design
 */
Design MakeMatDotDesign(uint32_t nodes, uint32_t privacy, uint32_t inputParts = 2);

/// @}

} // namespace ns3::codededge
