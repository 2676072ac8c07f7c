// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-linear-family.h"

#include "ns3/coded-edge-constructions.h"
#include "ns3/coded-edge-error.h"
#include "ns3/coded-edge-polynomial-rows.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

using Tasks = std::vector<LinearDesign::Task>;

/// The points, among those of a stripe's row blocks, at which a share's polynomial equals x.
using Roots = std::vector<int64_t>;

constexpr uint32_t MAX_SHARINGS = 3;
constexpr uint32_t MAX_STRIPES = 8;

/// The number of evaluation points: `nodes`, or fewer if the privacy check of the winner would have
/// too many coalitions.
uint32_t
CountPoints(uint32_t nodes, uint32_t privacy)
{
    const double max = 3e8 / std::pow(MAX_SHARINGS * (privacy + 1.0), 2);
    uint32_t points = std::min(nodes, privacy);
    for (double coalitions = privacy + 1; points < nodes; ++points)
    {
        coalitions *= (points + 2.0) / (points + 2.0 - privacy);
        if (coalitions > max)
        {
            break;
        }
    }
    return points;
}

Roots
MakeRoots(uint32_t first, uint32_t last)
{
    Roots roots(last + 1 - first);
    std::ranges::iota(roots, first);
    return roots;
}

/**
 * The ways to share x for stripes of this width. A share with more roots yields more row blocks for
 * each result that is sent, but needs more nodes.
 */
std::set<std::vector<Roots>>
ListSharings(uint32_t width, uint32_t max)
{
    std::set<std::vector<Roots>> sharings;
    for (uint32_t count = 1; count <= std::min(width, max); ++count)
    {
        std::vector<Roots> steps;
        steps.reserve(count);
        for (uint32_t step = 0; step < count; ++step)
        {
            steps.push_back(MakeRoots(step * width / count + 1, (step + 1) * width / count));
        }
        sharings.insert(steps);
        steps.pop_back(); // a staircase: all roots first, and then all steps but one
        steps.insert(steps.begin(), MakeRoots(1, width));
        sharings.insert(steps);
    }
    return sharings;
}

/// A design without nodes.
LinearDesign
MakeRows(const std::vector<uint32_t>& widths,
         const std::vector<Roots>& sharings,
         uint32_t points,
         uint32_t privacy)
{
    LinearDesign linear;
    linear.dataBlocks = std::accumulate(widths.begin(), widths.end(), 0U);
    const int64_t firstPoint = *std::ranges::max_element(widths) + 1;
    uint32_t before = 0;
    for (const uint32_t width : widths)
    {
        for (int64_t point = firstPoint; point < firstPoint + points; ++point)
        {
            LinearDesign::Row& row = linear.blockRows.emplace_back(MakeLagrangeRow(point, width));
            row.insert(row.begin(), before, 0);
            row.resize(linear.dataBlocks);
        }
        before += width;
    }
    for (uint32_t sharing = 0; sharing < sharings.size(); ++sharing)
    {
        for (int64_t point = firstPoint; point < firstPoint + points; ++point)
        {
            linear.shareRows.push_back(MakeShareRow(point, sharings, sharing, privacy));
        }
    }
    return linear;
}

/// The tasks at point 0, either stripe by stripe or share by share.
Tasks
ListTasks(const std::vector<uint32_t>& widths,
          const std::vector<Roots>& sharings,
          uint32_t points,
          bool byShare)
{
    Tasks tasks;
    for (uint32_t stripe = 0; stripe < widths.size(); ++stripe)
    {
        for (uint32_t sharing = 0; sharing < sharings.size(); ++sharing)
        {
            if (sharings[sharing].front() <= widths[stripe])
            {
                tasks.push_back({.block = stripe * points, .share = sharing * points});
            }
        }
    }
    std::ranges::stable_sort(tasks, [&](const auto& a, const auto& b) {
        return byShare && a.share < b.share;
    });
    return tasks;
}

/// Keeps the rows that are in use, in the order of first use.
void
Renumber(LinearDesign& linear,
         std::vector<LinearDesign::Row>& rows,
         uint32_t LinearDesign::Task::* index)
{
    std::map<uint32_t, uint32_t> numbers;
    std::vector<LinearDesign::Row> kept;
    for (Tasks& tasks : linear.nodes)
    {
        for (LinearDesign::Task& task : tasks)
        {
            const auto [entry, isNew] = numbers.emplace(task.*index, kept.size());
            if (isNew)
            {
                kept.push_back(rows[task.*index]);
            }
            task.*index = entry->second;
        }
    }
    rows = std::move(kept);
}

} // namespace

LinearFamily::LinearFamily(const SearchSpace& space, const Scenario& scenario)
    : m_space(space),
      m_scenario(scenario),
      m_points(CountPoints(space.maxNodes, scenario.privacy))
{
}

void
LinearFamily::Enter(Tournament& tournament, const ProgressCallback& progress) const
{
    constexpr uint32_t WIDTHS = 3;
    const uint32_t privacy = m_scenario.privacy;
    const uint32_t min = std::max(2U, CountMinBlocks(m_scenario));
    for (uint32_t width = min; width < min + WIDTHS && width + privacy <= m_points; ++width)
    {
        try
        {
            for (const uint32_t wide : {1, 2, 4})
            {
                // Storage that is left over goes to narrower stripes, which need fewer nodes.
                uint32_t narrow = width == min ? MAX_STRIPES - wide : 0;
                while (narrow > 0 &&
                       wide + narrow > m_scenario.GetCapacity(wide * width + narrow * (width - 1)))
                {
                    --narrow;
                }
                for (const uint32_t count : std::set{0U, narrow})
                {
                    EnterStripes(tournament, width, wide, count);
                }
            }
            const LinearDesign matDot = *MakeMatDotDesign(m_points, privacy, width).linear;
            EnterLayouts(tournament, matDot, {{.block = 0, .share = 0}}, 0);
        }
        catch (const Error&)
        {
            break; // these designs exceed a size limit, and so would wider ones
        }
        progress((width - min + 1.0) / WIDTHS);
    }
}

void
LinearFamily::EnterStripes(Tournament& tournament,
                           uint32_t width,
                           uint32_t wide,
                           uint32_t narrow) const
{
    std::vector<uint32_t> widths(wide, width);
    widths.resize(wide + narrow, width - 1);
    for (const std::vector<Roots>& sharings :
         ListSharings(width, std::min(MAX_SHARINGS, m_space.sharesPerNode)))
    {
        const LinearDesign rows = MakeRows(widths, sharings, m_points, m_scenario.privacy);
        for (const bool byShare : {false, true})
        {
            Tasks tasks = ListTasks(widths, sharings, m_points, byShare);
            EnterLayouts(tournament, rows, tasks, 0);
            EnterLayouts(tournament,
                         rows,
                         tasks,
                         byShare ? 1 : static_cast<uint32_t>(sharings.size()));
            std::ranges::reverse(tasks);
            EnterLayouts(tournament, rows, tasks, 0);
        }
    }
}

void
LinearFamily::EnterLayouts(Tournament& tournament,
                           const LinearDesign& rows,
                           const Tasks& tasks,
                           uint32_t rotation) const
{
    const auto layOut = [shared = std::make_shared<const LinearDesign>(rows),
                         tasks,
                         rotation](uint32_t nodes, uint32_t groups) {
        LinearDesign linear = *shared;
        linear.nodes.assign(nodes, {});
        for (uint32_t node = 0; node < nodes; ++node)
        {
            for (size_t index = 0; index < tasks.size(); ++index)
            {
                const auto [block, share] = tasks[(index + size_t{node} * rotation) % tasks.size()];
                linear.nodes[node].push_back(
                    {.block = block + node % groups, .share = share + node % groups});
            }
        }
        return MakeLinearDesign(std::move(linear));
    };
    layOut(m_points, m_points); // if the rows exceed a size limit, throws before a heat starts
    const uint32_t needed = CountNodesNeeded(m_scenario);
    for (const uint32_t nodes : ListSparseRange(needed, m_space.maxNodes))
    {
        // Groups help only with spare nodes, so they are tried only with maxNodes nodes.
        const uint32_t max = std::min(nodes, m_points);
        for (const uint32_t groups : ListSparseRange(nodes == m_space.maxNodes ? needed : max, max))
        {
            tournament.Enter([=] { return layOut(nodes, groups); });
        }
    }
}

Design
DropUnusedRows(const Design& design)
{
    LinearDesign linear = *design.linear;
    Renumber(linear, linear.blockRows, &LinearDesign::Task::block);
    Renumber(linear, linear.shareRows, &LinearDesign::Task::share);
    return MakeLinearDesign(std::move(linear));
}

} // namespace ns3::codededge
