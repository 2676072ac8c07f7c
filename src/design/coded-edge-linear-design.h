// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-design.h"

#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/**
 * Any linear code, as rows of coefficients and a list of tasks for each node. It has what a design
 * file of version 2 has, but its indices count from 0. See docs/linear-designs.md.
 *
 * Here two nodes hold all of W, and get x + R and x + 2 R, for one random mask R:
 *
 * @code
 * LinearDesign code;
 * code.shareRows = {{1, 1}, {1, 2}};
 * code.blockRows = {{1}};
 * code.nodes = {{{.block = 0, .share = 0}}, {{.block = 0, .share = 1}}};
 * Design design = MakeLinearDesign(code);
 * @endcode
 */
struct LinearDesign
{
    /// Integers, which are taken modulo the size of the field.
    using Row = std::vector<int64_t>;

    /// One block times one share.
    struct Task
    {
        uint32_t block; ///< an index into blockRows
        uint32_t share; ///< an index into shareRows

        bool operator==(const Task& other) const = default;
    };

    uint32_t dataBlocks = 1; ///< k', the row blocks of W
    uint32_t inputParts = 1; ///< L, the parts of x, and the tiles of each row block
    /// For each share, a coefficient for each part of x and then for each mask.
    std::vector<Row> shareRows{};
    /// For each block, a coefficient for each tile, row block by row block.
    std::vector<Row> blockRows{};
    /// For each node, its tasks in the order of work.
    std::vector<std::vector<Task>> nodes{};

    bool operator==(const LinearDesign& other) const = default;
};

/**
 * @param linear the rows and the tasks
 * @return a design for a helper, an Evaluator or a file; Design::Check tells if it is acceptable
 * @throws Error if rows and tasks do not fit together, or exceed a size limit
 */
Design MakeLinearDesign(LinearDesign linear);

} // namespace ns3::codededge
