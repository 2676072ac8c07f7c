// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-linear-design.h"
#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-search-space.h"

#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/**
 * Polynomial codes, of which the Lagrange, staircase, two-step and MatDot designs are cases.
 *
 * W is cut into stripes, each a polynomial through a few row blocks. x is shared a few times, each
 * time by a polynomial with z fresh masks. A node has one point, and gets only values at that
 * point, so every design is private. Nodes with the same point are a group, and compute copies.
 *
 * While they are searched, designs have a row for every point, used or not: polynomial i at point a
 * is row i * points + a.
 */
class LinearFamily
{
  public:
    LinearFamily(const SearchSpace& space, const Scenario& scenario);

    /// Enters the regular layouts.
    void Enter(Tournament& tournament, const ProgressCallback& progress) const;

    /// A design of the family after a few random moves. It may be too large, or unable to finish.
    Design MakeNeighbor(const Design& design, Random& random) const;

  private:
    void EnterStripes(Tournament& tournament, uint32_t width, uint32_t wide, uint32_t narrow) const;

    /// Enters the rows with these tasks at point 0, on several numbers of nodes and of groups.
    void EnterLayouts(Tournament& tournament,
                      const LinearDesign& rows,
                      const std::vector<LinearDesign::Task>& tasks,
                      uint32_t rotation) const;

    SearchSpace m_space;
    Scenario m_scenario;
    uint32_t m_points;
};

/// Drops the rows that no task uses.
Design DropUnusedRows(const Design& design);

} // namespace ns3::codededge
