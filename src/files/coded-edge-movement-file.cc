// SPDX-License-Identifier: GPL-2.0-only

// The movement files of ns-2.

#include "ns3/coded-edge-input-file.h"
#include "ns3/coded-edge-matrix-formats.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <format>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// A line with its numbers taken out: `$node_(3) set X_ 1.5` is "$node_ # set X_ # " with 3
/// and 1.5.
struct MovementCommand
{
    explicit MovementCommand(std::string line)
    {
        line.erase(std::min(line.find('#'), line.size()));
        const auto isSeparator = [](char c) { return std::string_view("\t\r\"();").contains(c); };
        std::ranges::replace_if(line, isSeparator, ' ');
        for (const std::string& word : SplitString(line, ' '))
        {
            if (const std::optional<double> number = ParseReal(word))
            {
                numbers.push_back(*number);
                form += "# ";
            }
            else if (!word.empty())
            {
                form += word + " ";
            }
        }
    }

    std::string form;
    std::vector<double> numbers;
};

class MovementChecker
{
  public:
    explicit MovementChecker(size_t nodeCount)
        : m_nodes(nodeCount),
          m_positions{.coordinates = RealMatrix(nodeCount, 3)}
    {
    }

    /// @param where the file and line, for messages
    void AddLine(const std::string& line, const std::string& where)
    {
        const auto [form, numbers] = MovementCommand(line);
        if (form.empty() || form.contains("$god_")) // ns-2's own hop counts
        {
            return;
        }
        const bool isTimed = form.starts_with("$ns_ at # ");
        const std::string action = form.substr(isTimed ? 10 : 0);
        const bool isMove = isTimed && action == "$node_ # setdest # # # ";
        size_t axis = 0;
        while (axis < 3 && action != std::format("$node_ # set {}_ # ", "XYZ"[axis]))
        {
            ++axis;
        }
        Require(isMove || axis < 3,
                "{}: {} is not a set or setdest command of ns-2",
                where,
                QuoteString(line));
        const double id = numbers[isTimed ? 1 : 0];
        Require(id >= 0 && id < static_cast<double>(m_nodes.size()) && id == std::floor(id),
                "{}: has node {:g}, but the users and then the servers are the nodes 0 to {}",
                where,
                id,
                m_nodes.size() - 1);
        const auto index = static_cast<size_t>(id);
        Node& node = m_nodes[index];
        Require(!isTimed || std::exchange(node.time, numbers[0]) <= numbers[0],
                "{}: the time {:g} is negative or out of order for node {}",
                where,
                numbers[0],
                index);
        std::string command;
        if (isMove)
        {
            Require(numbers[4] >= 0, "{}: the speed {:g} is negative", where, numbers[4]);
            m_minSpeed = numbers[4] > 0 ? std::min(m_minSpeed, numbers[4]) : m_minSpeed;
            m_maxCoordinate =
                std::max({m_maxCoordinate, std::abs(numbers[2]), std::abs(numbers[3])});
            node.hasMoved = true;
            command = std::format("setdest {} {} {}", numbers[2], numbers[3], numbers[4]);
        }
        else
        {
            // ns-3 would return the node's other coordinates to their values before the move.
            Require(!isTimed || !node.hasMoved,
                    "{}: ns-3 cannot set a coordinate after a setdest; use setdest here too",
                    where);
            m_maxCoordinate = std::max(m_maxCoordinate, std::abs(numbers.back()));
            command = std::format("set {}_ {}", "XYZ"[axis], numbers.back());
        }
        if (isTimed)
        {
            m_positions.movements +=
                std::format("$ns_ at {} \"$node_({}) {}\"\n", node.time, index, command);
            return;
        }
        m_positions.movements += std::format("$node_({}) {}\n", index, command);
        m_positions.coordinates[index][axis] = numbers.back();
        node.hasAxis[axis] = true;
    }

    Positions Finish(const std::string& path, size_t userCount)
    {
        for (size_t index = 0; index < m_nodes.size(); ++index)
        {
            Require(m_nodes[index].hasAxis[0] && m_nodes[index].hasAxis[1],
                    "{0}: has no position for {1} {2}; add the lines \"$node_({3}) set X_ METRES\" "
                    "and \"$node_({3}) set Y_ METRES\"",
                    path,
                    index < userCount ? "user" : "server",
                    index < userCount ? index + 1 : index + 1 - userCount,
                    index);
            // No two points are farther apart than 3 times the largest coordinate.
            Require(m_nodes[index].time + 3 * m_maxCoordinate / m_minSpeed < 9e9,
                    "{}: a time is too late or a speed too low for ns-3's clock of 292 years",
                    path);
        }
        return std::move(m_positions);
    }

  private:
    struct Node
    {
        std::array<bool, 3> hasAxis{};
        double time = 0; ///< of its latest command
        bool hasMoved = false;
    };

    std::vector<Node> m_nodes;
    Positions m_positions;
    double m_maxCoordinate = 0;
    double m_minSpeed = HUGE_VAL;
};

} // namespace

bool
IsMovementFile(const ArrayFile& file)
{
    using namespace std::string_view_literals;
    return file.bytes.contains("$node_") || file.bytes.contains("$\0n\0o\0d\0e\0_"sv); // or UTF-16
}

Positions
CheckMovementFile(const ArrayFile& file, size_t userCount, size_t serverCount)
{
    Require(file.selection.empty() && !file.format.header && !file.format.index &&
                !file.format.decimal,
            "{}: is an ns-2 movement file, so a selection or a table's format would have no effect",
            file.path);
    std::string text = DecodeText(file.bytes, file.path);
    if (!text.contains('\n'))
    {
        std::ranges::replace(text, '\r', '\n');
    }
    MovementChecker checker(userCount + serverCount);
    size_t lineNumber = 0;
    for (const std::string& line : SplitString(text, '\n'))
    {
        checker.AddLine(line, std::format("{}, line {}", file.path, ++lineNumber));
    }
    return checker.Finish(file.path, userCount);
}

} // namespace ns3::codededge
