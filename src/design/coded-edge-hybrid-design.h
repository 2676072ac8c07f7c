// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-design.h"
#include "ns3/coded-edge-scenario.h"

#include <cstdint>
#include <optional>

namespace ns3::codededge
{

/**
 * The parameters of the paper's baseline: the hybrid scheme of Zhang and Simeone, as
 * docs/validation.md reconstructs it. It has no privacy. Each set of rho2 nodes stores its own
 * blocks, and a HybridPolicy waits until q nodes finish. Each comment ends with the default.
 *
 * @code
 * Scenario scenario;
 * scenario.privacy = 0;
 * scenario.upload = Upload::MULTICAST; // the paper's users broadcast x
 * HybridParameters parameters;
 * parameters.awaited = 5;
 * CodedEdgeHelper edge(MakeHybridDesign(parameters, scenario), scenario);
 * @endcode
 */
struct HybridParameters
{
    uint32_t nodes = 9;                    ///< e
    std::optional<uint32_t> replicas{};    ///< rho2, the nodes that hold each block; floor(mu e)
    std::optional<uint32_t> codedBlocks{}; ///< n', a multiple of C(e, rho2); that number itself
    std::optional<uint32_t> dataBlocks{};  ///< k', so that rho1 = n' / k'; n'
    std::optional<uint32_t> awaited{};     ///< q; the fewest nodes that hold k' blocks together
};

/**
 * Whether the result fits the storage is for Design::Check to say.
 * @param parameters the numbers of the scheme
 * @param scenario gives the storage, from which an empty rho2 is chosen
 * @return the design
 * @throws Error if the parameters describe no layout, or q nodes hold too few blocks
 */
Design MakeHybridDesign(const HybridParameters& parameters = {}, const Scenario& scenario = {});

/// @internal C(n, k), the sets of k among n; 0 for a k above n.
double CountSubsets(uint32_t n, uint32_t k);

} // namespace ns3::codededge
