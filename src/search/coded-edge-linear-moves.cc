// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-linear-family.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

using Tasks = std::vector<LinearDesign::Task>;

/// Each move changes the tasks a little, and leaves every node with rows at one point only.
class LinearNeighborGenerator
{
  public:
    LinearNeighborGenerator(LinearDesign& linear,
                            uint32_t points,
                            const SearchSpace& space,
                            Random& random)
        : m_linear(linear),
          m_points(points),
          m_space(space),
          m_random(random)
    {
    }

    void Move()
    {
        // A move is listed twice to double its probability.
        constexpr std::array MOVES{&LinearNeighborGenerator::MoveTask,
                                   &LinearNeighborGenerator::MoveTask,
                                   &LinearNeighborGenerator::RotateTasks,
                                   &LinearNeighborGenerator::ToggleTask,
                                   &LinearNeighborGenerator::ToggleTask,
                                   &LinearNeighborGenerator::CopyTasks,
                                   &LinearNeighborGenerator::BroadcastTasks,
                                   &LinearNeighborGenerator::ChangePoint,
                                   &LinearNeighborGenerator::ChangePoint,
                                   &LinearNeighborGenerator::SwapNodes,
                                   &LinearNeighborGenerator::ResizeNodes};
        (this->*MOVES[DrawUniformInteger(MOVES.size())])(DrawActiveNode());
    }

  private:
    uint32_t DrawUniformInteger(size_t bound)
    {
        return static_cast<uint32_t>(m_random.DrawUniformInteger(bound));
    }

    Tasks& DrawNode()
    {
        return m_linear.nodes[DrawUniformInteger(m_linear.nodes.size())];
    }

    Tasks& DrawActiveNode()
    {
        Tasks* node = &DrawNode();
        while (node->empty())
        {
            node = &DrawNode();
        }
        return *node;
    }

    uint32_t GetPoint(const Tasks& node) const
    {
        return node.front().share % m_points;
    }

    Tasks MoveToPoint(Tasks tasks, uint32_t point) const
    {
        for (auto& [block, share] : tasks)
        {
            block = block / m_points * m_points + point;
            share = share / m_points * m_points + point;
        }
        return tasks;
    }

    void MoveTask(Tasks& node)
    {
        const auto from = node.begin() + DrawUniformInteger(node.size());
        const LinearDesign::Task task = *from;
        node.erase(from);
        node.insert(node.begin() + DrawUniformInteger(node.size() + 1), task);
    }

    void RotateTasks(Tasks& node)
    {
        std::rotate(node.begin(), node.begin() + DrawUniformInteger(node.size()), node.end());
    }

    /// Gives the node a task that it lacks, or takes one that it has.
    void ToggleTask(Tasks& node)
    {
        const LinearDesign::Task task =
            MoveToPoint({{DrawUniformInteger(m_linear.blockRows.size()),
                          DrawUniformInteger(m_linear.shareRows.size())}},
                        GetPoint(node))
                .front();
        if (const auto found = std::ranges::find(node, task); found == node.end())
        {
            node.insert(node.begin() + DrawUniformInteger(node.size() + 1), task);
        }
        else if (node.size() > 1)
        {
            node.erase(found);
        }
    }

    void CopyTasks(Tasks& node)
    {
        node = MoveToPoint(DrawActiveNode(), GetPoint(node));
    }

    /// Copies this node's tasks to all active nodes, each at its point.
    void BroadcastTasks(Tasks& node)
    {
        for (Tasks& other : m_linear.nodes)
        {
            if (!other.empty())
            {
                other = MoveToPoint(node, GetPoint(other));
            }
        }
    }

    /// Moves the node to a random point, and so to another group or a new one.
    void ChangePoint(Tasks& node)
    {
        node = MoveToPoint(node, DrawUniformInteger(m_points));
    }

    void SwapNodes(Tasks& node)
    {
        node.swap(DrawNode());
    }

    void ResizeNodes(Tasks& node)
    {
        std::vector<Tasks>& nodes = m_linear.nodes;
        const Tasks added = MoveToPoint(node, DrawUniformInteger(m_points));
        Tasks& other = DrawNode();
        if (m_space.keepsIdleNodes && &other != &node)
        {
            other = other.empty() ? added : Tasks{};
        }
        else if (nodes.size() < m_space.maxNodes && DrawUniformInteger(2) == 0)
        {
            nodes.push_back(added);
        }
        else if (&other != &node)
        {
            nodes.erase(nodes.begin() + (&other - nodes.data()));
        }
    }

    LinearDesign& m_linear;
    uint32_t m_points;
    const SearchSpace& m_space;
    Random& m_random;
};

} // namespace

Design
LinearFamily::MakeNeighbor(const Design& design, Random& random) const
{
    LinearDesign linear = *design.linear;
    LinearNeighborGenerator generator(linear, m_points, m_space, random);
    do
    {
        generator.Move();
    } while (random.DrawUniformInteger(3) == 0);
    return MakeLinearDesign(std::move(linear));
}

} // namespace ns3::codededge
