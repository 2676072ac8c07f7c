// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-design.h"

#include <cstdint>
#include <optional>
#include <vector>

namespace ns3::codededge
{

/// How shares are dealt where there are fewer shares than nodes; see docs/validation.md.
enum class Dealing
{
    PAPER, ///< a node goes without a share whose index is past n, as the paper's text says
    MODULO ///< such an index is taken modulo n, and each list is cut to the paper's a
};

/**
 * The parameters of the paper's construction. Each comment ends with the default.
 *
 * @code
 * PaperParameters parameters;
 * parameters.scheme = 1;
 * parameters.nodes = 6;
 * Design design = MakePaperDesign(parameters);
 * @endcode
 */
struct PaperParameters
{
    uint32_t scheme = 2;                        ///< 1, 2 or 3, as in Design
    uint32_t nodes = 9;                         ///< e
    std::optional<uint32_t> blocksPerNode{};    ///< p; the maximum that fits
    std::optional<uint32_t> shares{};           ///< n; e
    std::optional<uint32_t> sharesPerNode{};    ///< a cap on each list; none, but 1 in Scheme 3
    std::optional<uint32_t> threshold{};        ///< k; the smallest that is private
    std::optional<uint32_t> dataBlocks{};       ///< k'; e, but 3 in Scheme 3
    std::optional<uint32_t> codedBlocks{};      ///< n'; k', but k' + 1 in Scheme 3
    uint32_t wait = 0;                          ///< t
    DecoderKind decoder = DecoderKind::PEELING; ///< matters only where W is coded
    /// The generator pi as one cycle of max(n', e) indices from 0; (0, e - 1, ..., 1) if empty.
    std::vector<uint32_t> blockGenerator{};
    /// The same for the shares, of max(n, e) indices, or of e where they are dealt modulo n.
    std::vector<uint32_t> shareGenerator{};
    Dealing dealing = Dealing::PAPER; ///< the two give the same lists where n = e

    /// The value of sharesPerNode that caps nothing.
    static constexpr uint32_t ALL_SHARES = UINT32_MAX;
};

/**
 * Lays out blocks and shares as the paper does. Whether the result is acceptable is for
 * Design::Check to say.
 *
 * Node j has the p blocks j, j - 1, ... modulo max(n', e). With fewer blocks than nodes, some of
 * those name no block. Each such gap gets the least used block that the node lacks, the first gaps
 * of all nodes first. Its shares are j, j - (e - p), ... modulo max(n, e), for ceil(e/p) steps.
 * Repeats, and numbers past n, are left out.
 *
 * @param parameters the scheme and its numbers
 * @param scenario gives the storage and the colluders, from which empty parameters are chosen
 * @return the design
 * @throws Error if the parameters describe no layout
 */
Design MakePaperDesign(const PaperParameters& parameters = {}, const Scenario& scenario = {});

/// @internal The paper's a = ceil(ceil(e / p) n / e). Its own lists may be longer or shorter.
uint32_t CountNominalShares(uint32_t nodes, uint32_t blocksPerNode, uint32_t shares);

} // namespace ns3::codededge
