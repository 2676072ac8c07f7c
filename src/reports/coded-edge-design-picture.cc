// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-design-picture.h"

#include "ns3/coded-edge-code.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <format>
#include <map>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

constexpr size_t MAX_TASKS = 20'000;
constexpr size_t LEFT = 84;
constexpr size_t TOP = 96;
constexpr size_t MARGIN = 12;
constexpr size_t MARK_HEIGHT = 18;
constexpr size_t GAP = 3;
constexpr size_t DIGIT_WIDTH = 8;

/// Light enough for black text. Colours repeat, so each mark also has its node's number.
constexpr std::array COLOURS{"#a6cee3",
                             "#b2df8a",
                             "#fb9a99",
                             "#fdbf6f",
                             "#cab2d6",
                             "#ffff99",
                             "#8dd3c7",
                             "#fccde5",
                             "#d9d9d9"};

struct Mark
{
    size_t node;
    size_t order;

    std::string GetText() const
    {
        return std::format("{}:{}", node + 1, order + 1);
    }
};

/// `text` is not escaped, so it must not come from a user.
std::string
DrawText(size_t x, size_t y, const char* anchor, const std::string& text)
{
    return std::format("<text x='{}' y='{}' text-anchor='{}'>{}</text>\n", x, y, anchor, text);
}

class Grid
{
  public:
    explicit Grid(const Code& code)
        : m_code(code)
    {
        size_t copies = 1;
        size_t tasks = 0;
        for (size_t node = 0; node < code.GetNodes().size(); ++node)
        {
            const std::vector<Code::Task>& list = code.GetNodes()[node].tasks;
            tasks += list.size();
            Require(tasks <= MAX_TASKS,
                    "a picture shows at most {} tasks, and the design has more",
                    MAX_TASKS);
            for (size_t order = 0; order < list.size(); ++order)
            {
                std::vector<Mark>& marks = m_marks[list[order].result];
                marks.push_back({node, order});
                copies = std::max(copies, marks.size());
                m_markWidth =
                    std::max(m_markWidth, DIGIT_WIDTH * (marks.back().GetText().size() + 1));
            }
        }
        m_marksPerLine = static_cast<size_t>(std::ceil(std::sqrt(copies)));
        m_cellWidth = m_marksPerLine * (m_markWidth + GAP) + GAP;
        m_cellHeight = (copies + m_marksPerLine - 1) / m_marksPerLine * (MARK_HEIGHT + GAP) + GAP;
    }

    std::string Draw() const
    {
        constexpr size_t CAPTION_WIDTH = 520;
        const Code::Shape& shape = m_code.GetShape();
        const size_t width = std::max(GetX(shape.shares), CAPTION_WIDTH) + MARGIN;
        const size_t height = GetY(shape.blocks) + MARGIN;
        std::string svg =
            std::format("<svg xmlns='http://www.w3.org/2000/svg' width='{0}' height='{1}' "
                        "viewBox='0 0 {0} {1}' font-family='sans-serif' font-size='12'>\n<rect "
                        "width='100%' height='100%' fill='white'/>\n",
                        width,
                        height);
        svg +=
            DrawText(MARGIN,
                     22,
                     "start",
                     std::format("{}. A block is 1/{} of W in size, and the shares have {} in all.",
                                 FormatCount(m_code.GetNodes().size(), "node"),
                                 shape.dataBlocks * shape.inputParts,
                                 FormatCount(shape.masks, "mask")));
        svg += DrawText(
            MARGIN,
            40,
            "start",
            "A cell is one block times one share. 3:2 means that it is node 3's second task.");
        svg += DrawLines();
        for (const auto& [result, marks] : m_marks)
        {
            for (size_t i = 0; i < marks.size(); ++i)
            {
                svg += DrawMark(result, i, marks[i]);
            }
        }
        return svg + "</svg>\n";
    }

  private:
    size_t GetX(size_t share) const
    {
        return LEFT + share * m_cellWidth;
    }

    size_t GetY(size_t block) const
    {
        return TOP + block * m_cellHeight;
    }

    std::string DrawLines() const
    {
        const Code::Shape& shape = m_code.GetShape();
        std::string labels = DrawText((LEFT + GetX(shape.shares)) / 2, TOP - 26, "middle", "share");
        std::string path =
            std::format("M{} {}V{}H{}", LEFT, GetY(shape.blocks), TOP, GetX(shape.shares));
        for (size_t share = 0; share < shape.shares; ++share)
        {
            labels += DrawText(GetX(share) + m_cellWidth / 2,
                               TOP - 8,
                               "middle",
                               std::to_string(share + 1));
            path += std::format("M{} {}V{}", GetX(share + 1), TOP, GetY(shape.blocks));
        }
        for (size_t block = 0; block < shape.blocks; ++block)
        {
            labels += DrawText(LEFT - 8,
                               GetY(block) + m_cellHeight / 2 + 4,
                               "end",
                               std::format("block {}", block + 1));
            path += std::format("M{} {}H{}", LEFT, GetY(block + 1), GetX(shape.shares));
        }
        return labels + "<path d='" + path + "' fill='none' stroke='#bbb'/>\n";
    }

    std::string DrawMark(ResultId result, size_t markIndex, const Mark& mark) const
    {
        const size_t x =
            GetX(m_code.GetShare(result)) + GAP + markIndex % m_marksPerLine * (m_markWidth + GAP);
        const size_t y =
            GetY(m_code.GetBlock(result)) + GAP + markIndex / m_marksPerLine * (MARK_HEIGHT + GAP);
        return std::format(
            "<g><title>node {}, task {}: block {} times share {}</title><rect x='{}' y='{}' "
            "width='{}' height='{}' rx='3' fill='{}'/>{}</g>",
            mark.node + 1,
            mark.order + 1,
            m_code.GetBlock(result) + 1,
            m_code.GetShare(result) + 1,
            x,
            y,
            m_markWidth,
            MARK_HEIGHT,
            COLOURS[mark.node % COLOURS.size()],
            DrawText(x + m_markWidth / 2, y + MARK_HEIGHT - 5, "middle", mark.GetText()));
    }

    const Code& m_code;
    std::map<ResultId, std::vector<Mark>> m_marks;
    size_t m_markWidth = 4 * DIGIT_WIDTH;
    size_t m_marksPerLine = 1; ///< marks side by side in a cell
    size_t m_cellWidth = 0;
    size_t m_cellHeight = 0;
};

} // namespace

std::string
DrawDesignSvg(const Design& design)
{
    return Grid(Code(design, design.GetDefaultField())).Draw();
}

} // namespace ns3::codededge
