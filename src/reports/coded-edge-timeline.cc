// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-timeline.h"

#include "ns3/coded-edge-escape.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <format>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

constexpr double WIDTH = 960;
constexpr double LANES_LEFT = 90;
constexpr double LANES_RIGHT = WIDTH - 30;
constexpr double LANES_TOP = 44;
constexpr double LANE = 30;

struct ActivityStyle
{
    const char* name;
    const char* colour;
};

/// By activity. The hues are the paper's, and differ in lightness for print.
constexpr std::array<ActivityStyle, 6> STYLES{{{"upload", "#1f4e9c"},
                                               {"setup", "#f2a9a0"},
                                               {"computation", "#3c9a5f"},
                                               {"idle", "#fdf3b0"},
                                               {"download", "#9b7fc7"},
                                               {"decoding", "#444444"}}};

std::string
DrawLabel(double x, double y, const char* anchor, const std::string& text)
{
    return std::format("<text x='{:.1f}' y='{:.10g}' text-anchor='{}'>{}</text>\n",
                       x,
                       y,
                       anchor,
                       EscapeXml(text));
}

std::string
DrawBox(double x,
        double y,
        double width,
        double height,
        const char* colour,
        const std::string& tooltip)
{
    return std::format("<rect x='{:.2f}' y='{:.10g}' width='{:.2f}' height='{:.10g}' fill='{}' "
                       "stroke='#222' stroke-width='0.4'><title>{}</title></rect>\n",
                       x,
                       y,
                       width,
                       height,
                       colour,
                       EscapeXml(tooltip));
}

/// A step of 1, 2 or 5 times a power of ten that gives at most ten ticks.
double
FindTickStep(double length)
{
    const double power = std::pow(10, std::floor(std::log10(length / 10)));
    for (const double factor : {1, 2, 5})
    {
        if (length <= 10 * factor * power)
        {
            return factor * power;
        }
    }
    return 10 * power;
}

std::string
DrawAxis(double length, const TimeFormatter& times, double bottom)
{
    length *= times.hasRealUnits ? times.tau : 1;
    std::string svg;
    const double step = FindTickStep(length);
    for (int tick = 0; tick * step <= length; ++tick)
    {
        const double x = LANES_LEFT + (LANES_RIGHT - LANES_LEFT) * tick * step / length;
        svg += std::format("<path d='M{:.1f} {:.10g}V{:.10g}' stroke='#ccc'/>\n",
                           x,
                           LANES_TOP,
                           bottom + 5);
        svg += DrawLabel(x, bottom + 20, "middle", std::format("{:.7g}", tick * step));
    }
    svg += std::format("<path d='M{:.10g} {:.10g}H{:.10g}' stroke='#222'/>\n",
                       LANES_LEFT,
                       bottom,
                       LANES_RIGHT);
    return svg + DrawLabel((LANES_LEFT + LANES_RIGHT) / 2,
                           bottom + 42,
                           "middle",
                           times.hasRealUnits
                               ? "time (s)"
                               : std::format("normalized time (1 unit = {:.10g} s)", times.tau));
}

std::string
DrawLane(const Timeline::Lane& lane, double y, double length)
{
    const double scale = (LANES_RIGHT - LANES_LEFT) / length;
    std::string svg = DrawLabel(LANES_LEFT - 8, y + 20, "end", lane.name);
    std::vector<Timeline::Bar> bars = lane.bars;
    // Later shares arrive while the node is busy, so uploads are drawn thinner and on top.
    std::ranges::stable_partition(bars, [](const Timeline::Bar& bar) {
        return bar.activity != Timeline::UPLOAD;
    });
    for (const Timeline::Bar& bar : bars)
    {
        const double inset = bar.activity == Timeline::UPLOAD ? 9 : 4;
        const ActivityStyle& style = STYLES[bar.activity];
        if (bar.end > bar.start)
        {
            svg += DrawBox(
                LANES_LEFT + bar.start * scale,
                y + inset,
                (bar.end - bar.start) * scale,
                LANE - 2 * inset,
                style.colour,
                std::format("{}{}{}", style.name, bar.tooltip.empty() ? "" : ": ", bar.tooltip));
        }
    }
    return svg;
}

std::string
DrawLegend(double y)
{
    std::string svg;
    for (size_t i = 0; i < STYLES.size(); ++i)
    {
        const double x = LANES_LEFT + 140 * static_cast<double>(i);
        svg += DrawBox(x, y, 20, 14, STYLES[i].colour, STYLES[i].name) +
               DrawLabel(x + 26, y + 12, "start", STYLES[i].name);
    }
    return svg;
}

} // namespace

std::string
DrawSvg(const Timeline& timeline)
{
    const double length = timeline.length > 0 ? timeline.length : 1;
    const double bottom = LANES_TOP + LANE * static_cast<double>(timeline.lanes.size());
    const double height = bottom + 88;
    std::string svg =
        std::format("<svg xmlns='http://www.w3.org/2000/svg' width='{0:.10g}' height='{1:.10g}' "
                    "viewBox='0 0 {0:.10g} {1:.10g}' font-family='sans-serif' "
                    "font-size='13'>\n<rect width='100%' height='100%' fill='white'/>\n",
                    WIDTH,
                    height);
    svg += DrawLabel(WIDTH / 2, 26, "middle", timeline.title) +
           DrawAxis(length, timeline.times, bottom);
    for (size_t lane = 0; lane < timeline.lanes.size(); ++lane)
    {
        svg += DrawLane(timeline.lanes[lane], LANES_TOP + LANE * static_cast<double>(lane), length);
    }
    return svg + DrawLegend(bottom + 60) + "</svg>\n";
}

} // namespace ns3::codededge
