// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-linear-design.h"

#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

void
RequireLengths(const char* name,
               const std::vector<LinearDesign::Row>& rows,
               size_t length,
               const char* reason)
{
    for (size_t row = 0; row < rows.size(); ++row)
    {
        Require(rows[row].size() == length,
                "row {} of {} has a length of {}, and needs {}{}",
                row + 1,
                name,
                rows[row].size(),
                length,
                reason);
    }
}

/// Returns the number of unknowns: each tile times each part of x and each mask.
size_t
CheckRows(const LinearDesign& linear)
{
    RequireCountUpTo("dataBlocks", linear.dataBlocks, limits::RANK_UNKNOWNS);
    RequireCountUpTo("inputParts", linear.inputParts, limits::RANK_UNKNOWNS);
    RequireCountUpTo("the number of shareRows", linear.shareRows.size(), limits::CODE_LENGTH);
    RequireCountUpTo("the number of blockRows", linear.blockRows.size(), limits::CODE_LENGTH);
    const size_t width = linear.shareRows.front().size();
    const size_t tiles = size_t{linear.dataBlocks} * linear.inputParts;
    Require(width >= linear.inputParts,
            "row 1 of shareRows has a length of {}, and needs at least {}: a coefficient for each "
            "part of x, and then for each mask",
            width,
            linear.inputParts);
    RequireLengths("shareRows", linear.shareRows, width, ", as row 1 has");
    RequireLengths("blockRows", linear.blockRows, tiles, ", which is dataBlocks times inputParts");
    Require(tiles * width <= limits::RANK_UNKNOWNS,
            "the design is too large: the lengths of a block row and a share row, {} and {}, may "
            "multiply to at most {}",
            tiles,
            width,
            limits::RANK_UNKNOWNS);
    return tiles * width;
}

void
AppendUnique(std::vector<uint32_t>& list, uint32_t index)
{
    if (!std::ranges::contains(list, index))
    {
        list.push_back(index);
    }
}

void
RequireIndex(size_t node, const char* noun, uint32_t index, size_t count)
{
    Require(index < count,
            "node {} has a task with {} {}, but they run from 1 to {}",
            node + 1,
            noun,
            index + 1ULL,
            count);
}

/// Each node's blocks and shares in the order of first use.
std::vector<NodeAssignment>
ListAssignments(const LinearDesign& linear, size_t unknowns)
{
    RequireCountUpTo("the number of nodes", linear.nodes.size(), limits::NODES);
    const size_t shares = linear.shareRows.size();
    std::vector<NodeAssignment> assignments(linear.nodes.size());
    // By result: the index of the last node that has it, plus 1.
    std::vector<uint32_t> lastNode(linear.blockRows.size() * shares);
    size_t results = 0;
    size_t tasks = 0;
    for (uint32_t node = 0; node < assignments.size(); ++node)
    {
        tasks += linear.nodes[node].size();
        Require(tasks <= limits::LINEAR_TASKS,
                "the design is too large: its nodes may have at most {} tasks in all",
                limits::LINEAR_TASKS);
        for (const auto [block, share] : linear.nodes[node])
        {
            RequireIndex(node, "block", block, linear.blockRows.size());
            RequireIndex(node, "share", share, shares);
            const uint32_t last = std::exchange(lastNode[block * shares + share], node + 1);
            Require(last != node + 1,
                    "node {} has the task [{}, {}] twice",
                    node + 1,
                    block + 1,
                    share + 1);
            results += last == 0 ? 1 : 0;
            AppendUnique(assignments[node].blocks, block);
            AppendUnique(assignments[node].shares, share);
        }
    }
    Require(results * unknowns <= limits::LINEAR_COEFFICIENTS,
            "the design is too large: it has {} distinct results with {} coefficients each, and "
            "the limit is {} in all",
            results,
            unknowns,
            limits::LINEAR_COEFFICIENTS);
    return assignments;
}

} // namespace

Design
MakeLinearDesign(LinearDesign linear)
{
    Design design;
    design.nodes = ListAssignments(linear, CheckRows(linear));
    design.scheme = 3;
    design.shares = static_cast<uint32_t>(linear.shareRows.size());
    design.threshold = 0;
    design.dataBlocks = linear.dataBlocks;
    design.codedBlocks = static_cast<uint32_t>(linear.blockRows.size());
    design.decoder = DecoderKind::RANK;
    design.linear = std::make_shared<const LinearDesign>(std::move(linear));
    return design;
}

} // namespace ns3::codededge
