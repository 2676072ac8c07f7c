// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-local-moves.h"

#include "ns3/coded-edge-privacy.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

using List = std::vector<uint32_t>;

/// Renumbers the indices in order of first use, and returns their count.
uint32_t
Renumber(Design& design, List NodeAssignment::* list)
{
    std::map<uint32_t, uint32_t> numbers;
    for (NodeAssignment& node : design.nodes)
    {
        for (uint32_t& index : node.*list)
        {
            index = numbers.emplace(index, numbers.size()).first->second;
        }
    }
    return static_cast<uint32_t>(numbers.size());
}

bool
IsIdle(const NodeAssignment& node)
{
    return node.blocks.empty() || node.shares.empty();
}

/// Applies random moves to a design. A move on a list of blocks or shares selects a random node.
class NeighborGenerator
{
  public:
    NeighborGenerator(Design& design, const SearchSpace& space, Random& random)
        : m_design(design),
          m_space(space),
          m_random(random)
    {
    }

    void Move()
    {
        // A move is listed twice to double its probability.
        constexpr std::array MOVES{&NeighborGenerator::ReorderBlocks,
                                   &NeighborGenerator::ReorderBlocks,
                                   &NeighborGenerator::RotateBlocks,
                                   &NeighborGenerator::ReplaceBlock,
                                   &NeighborGenerator::ReplaceBlock,
                                   &NeighborGenerator::SwapBlocks,
                                   &NeighborGenerator::SwapBlocks,
                                   &NeighborGenerator::CopyBlocks,
                                   &NeighborGenerator::ResizeBlocks,
                                   &NeighborGenerator::MergeBlocks,
                                   &NeighborGenerator::ReplaceShare,
                                   &NeighborGenerator::SwapShares,
                                   &NeighborGenerator::ResizeShares,
                                   &NeighborGenerator::MergeShares,
                                   &NeighborGenerator::SwapNodes,
                                   &NeighborGenerator::ResizeNodes,
                                   &NeighborGenerator::ChangeRule};
        (this->*MOVES[DrawUniformInteger(MOVES.size())])();
    }

  private:
    uint32_t DrawUniformInteger(size_t bound)
    {
        return static_cast<uint32_t>(m_random.DrawUniformInteger(bound));
    }

    NodeAssignment& DrawNode()
    {
        return m_design.nodes[DrawUniformInteger(m_design.nodes.size())];
    }

    NodeAssignment& DrawActiveNode()
    {
        NodeAssignment* node = &DrawNode();
        while (IsIdle(*node))
        {
            node = &DrawNode();
        }
        return *node;
    }

    /// One past the last block is a new coded block, where W may be coded.
    uint32_t DrawBlock()
    {
        return DrawUniformInteger(m_design.codedBlocks +
                                  (m_design.scheme != 1 && m_space.Allows(3) ? 1 : 0));
    }

    /// Overwrites a random entry with `index`. If the list contains `index`, the two are swapped.
    void InsertAtRandomIndex(List& list, uint32_t index)
    {
        uint32_t& entry = list[DrawUniformInteger(list.size())];
        std::ranges::replace(list, index, uint32_t{entry});
        entry = index;
    }

    void Resize(List& list, uint32_t index, size_t maxLength)
    {
        if (list.size() > 1 && DrawUniformInteger(2) == 0)
        {
            list.erase(list.begin() + DrawUniformInteger(list.size()));
        }
        else if (list.size() < maxLength && std::ranges::count(list, index) == 0)
        {
            list.push_back(index);
        }
    }

    /// Replaces one index by another in every list that does not have both.
    void Merge(List NodeAssignment::* member, uint32_t count)
    {
        const uint32_t from = DrawUniformInteger(count);
        const uint32_t to = DrawUniformInteger(count);
        for (NodeAssignment& node : m_design.nodes)
        {
            List& list = node.*member;
            if (std::ranges::count(list, to) == 0)
            {
                std::ranges::replace(list, from, to);
            }
        }
    }

    void ReorderBlocks()
    {
        List& blocks = DrawActiveNode().blocks;
        InsertAtRandomIndex(blocks, blocks[DrawUniformInteger(blocks.size())]);
    }

    void RotateBlocks()
    {
        List& blocks = DrawActiveNode().blocks;
        std::rotate(blocks.begin(),
                    blocks.begin() + DrawUniformInteger(blocks.size()),
                    blocks.end());
        if (DrawUniformInteger(2) == 0)
        {
            std::ranges::reverse(blocks);
        }
    }

    void ReplaceBlock()
    {
        const uint32_t block = DrawBlock();
        InsertAtRandomIndex(DrawActiveNode().blocks, block);
    }

    /// Keeps the number of copies of each block.
    void SwapBlocks()
    {
        List& first = DrawActiveNode().blocks;
        List& second = DrawActiveNode().blocks;
        uint32_t& given = first[DrawUniformInteger(first.size())];
        uint32_t& taken = second[DrawUniformInteger(second.size())];
        if (std::ranges::count(first, taken) + std::ranges::count(second, given) == 0)
        {
            std::swap(given, taken);
        }
    }

    void CopyBlocks()
    {
        const List blocks = DrawActiveNode().blocks;
        DrawActiveNode().blocks = blocks;
    }

    void ResizeBlocks()
    {
        const uint32_t block = DrawBlock();
        Resize(DrawActiveNode().blocks, block, m_design.dataBlocks);
    }

    void MergeBlocks()
    {
        Merge(&NodeAssignment::blocks, m_design.codedBlocks);
    }

    void ReplaceShare()
    {
        const uint32_t share = DrawUniformInteger(m_design.shares + 1);
        InsertAtRandomIndex(DrawActiveNode().shares, share);
    }

    void SwapShares()
    {
        List& first = DrawActiveNode().shares;
        first.swap(DrawActiveNode().shares);
    }

    void ResizeShares()
    {
        const uint32_t share = DrawUniformInteger(m_design.shares + 1);
        Resize(DrawActiveNode().shares, share, m_space.sharesPerNode);
    }

    void MergeShares()
    {
        Merge(&NodeAssignment::shares, m_design.shares);
    }

    void SwapNodes()
    {
        NodeAssignment& one = DrawActiveNode();
        std::swap(one, DrawNode());
    }

    void ResizeNodes()
    {
        if (m_space.keepsIdleNodes)
        {
            const NodeAssignment busy{.blocks = DrawActiveNode().blocks,
                                      .shares = DrawActiveNode().shares};
            NodeAssignment& node = DrawNode();
            node = IsIdle(node) ? busy : NodeAssignment{};
            if (std::ranges::all_of(m_design.nodes, IsIdle))
            {
                node = busy;
            }
        }
        else if (m_design.nodes.size() < m_space.maxNodes && DrawUniformInteger(2) == 0)
        {
            const List blocks = DrawActiveNode().blocks;
            m_design.nodes.push_back({.blocks = blocks, .shares = DrawActiveNode().shares});
        }
        else if (m_design.nodes.size() > 1)
        {
            m_design.nodes.erase(m_design.nodes.begin() +
                                 DrawUniformInteger(m_design.nodes.size()));
        }
    }

    void ChangeRule()
    {
        if (m_design.scheme == 1)
        {
            m_design.wait =
                std::max(m_design.wait, m_design.threshold) + 2 * DrawUniformInteger(2) - 1;
        }
        else
        {
            m_design.decoder =
                m_design.decoder == DecoderKind::RANK ? DecoderKind::PEELING : DecoderKind::RANK;
        }
    }

    Design& m_design;
    const SearchSpace& m_space;
    Random& m_random;
};

} // namespace

Design
Canonicalize(Design design, const SearchSpace& space, const Scenario& scenario)
{
    auto& nodes = design.nodes;
    if (!space.keepsIdleNodes)
    {
        std::erase_if(nodes, IsIdle);
    }
    const bool wasCoded = design.codedBlocks > design.dataBlocks;
    design.shares = Renumber(design, &NodeAssignment::shares);
    design.codedBlocks = Renumber(design, &NodeAssignment::blocks);
    design.threshold = FindExposure(design, scenario.privacy).mostShares + 1;
    const bool coded = design.codedBlocks > design.dataBlocks;
    if (design.scheme != 1)
    {
        design.scheme = coded || !space.Allows(2) ? 3 : 2;
    }
    if (!coded || !wasCoded)
    {
        design.decoder = coded ? DecoderKind::RANK : DecoderKind::PEELING;
    }
    if (design.wait <= design.threshold)
    {
        design.wait = 0;
    }
    return design;
}

Design
MakeNeighbor(Design design, const SearchSpace& space, const Scenario& scenario, Random& random)
{
    NeighborGenerator generator(design, space, random);
    do
    {
        generator.Move();
    } while (random.DrawUniformInteger(3) == 0);
    return Canonicalize(std::move(design), space, scenario);
}

} // namespace ns3::codededge
