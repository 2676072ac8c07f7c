// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-report-plots.h"
#include "ns3/coded-edge-report-text.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <format>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::codededge
{

namespace
{

struct MapRegion
{
    std::string_view winner; ///< a cell's "winner"
    const char* title;
    std::array<int, 3> rgb;
};

constexpr std::array<MapRegion, 3> MAP_REGIONS{{
    {.winner = "private", .title = "private offloading beats local", .rgb = {70, 135, 215}},
    {.winner = "plain", .title = "only plain offloading does", .rgb = {240, 150, 50}},
    {.winner = "local", .title = "local computing wins", .rgb = {140, 140, 140}},
}};

/// The region's colour as 0xRRGGBB. It is paler for a smaller winning `factor`.
int
GetRegionColour(const MapRegion& region, double factor)
{
    const double strength = std::clamp(0.3 + 0.35 * std::log10(std::fmax(factor, 1)), 0.3, 1.0);
    int colour = 0;
    for (const int channel : region.rgb)
    {
        colour = colour << 8 | static_cast<int>(255 - strength * (255 - channel));
    }
    return colour;
}

std::string
FormatGain(double gain)
{
    if (std::isnan(gain))
    {
        return "-";
    }
    if (gain < 0.1)
    {
        return std::format("{:.1g}", gain);
    }
    const int decimals = gain >= 1.095 ? 1 : 2;
    return std::format("{:.{}f}", gain, gain >= 9.95 ? 0 : decimals);
}

/// The data of the three series: the cells, the private gains and the plain gains.
std::string
FormatMapData(const Json& rows)
{
    std::string cells;
    std::string privateGains;
    std::string plainGains;
    for (size_t y = 0; y < rows.size(); ++y)
    {
        for (size_t x = 0; x < rows[y].size(); ++x)
        {
            const Json& cell = rows[y][x];
            const bool hasTokens = cell.contains("tokensPerSecond");
            const double tokenRate = GetNumber(cell, "/tokensPerSecond");
            const double privateGain =
                hasTokens ? tokenRate / GetNumber(cell, "/localTokensPerSecond")
                          : GetNumber(cell, "/local") / GetNumber(cell, "/private");
            const double plainGain = GetNumber(cell, "/local") / GetNumber(cell, "/plain");
            const std::array factors{privateGain, plainGain, 1 / std::fmax(privateGain, plainGain)};
            const size_t region =
                std::ranges::find(MAP_REGIONS, GetText(cell, "/winner"), &MapRegion::winner) -
                MAP_REGIONS.begin();
            const auto centre = static_cast<double>(y);
            cells += std::format("{} {} {}\n",
                                 x,
                                 y,
                                 GetRegionColour(MAP_REGIONS.at(region), factors.at(region)));
            privateGains += std::format("{} {:.2f} \"{}\"\n",
                                        x,
                                        centre + 0.15,
                                        FormatGain(hasTokens ? tokenRate : privateGain));
            plainGains +=
                std::format("{} {:.2f} \"({})\"\n",
                            x,
                            centre - 0.22,
                            hasTokens ? GetText(cell, "/roundsPerToken") : FormatGain(plainGain));
        }
    }
    return cells + "e\n" + privateGains + "e\n" + plainGains + "e\n";
}

} // namespace

void
DrawMap(const Json& report, PlotFile& file)
{
    const Json& rows = report.at("map");
    const bool hasTokens = report.contains("generation");
    std::vector<std::string> linkTicks;
    std::vector<std::string> rowTicks;
    for (size_t i = 0; i < rows.size(); ++i)
    {
        linkTicks.push_back(
            std::format("'{}' {}", FormatWithPrefix(rows[0][i].at("uplink"), 3), i));
        rowTicks.push_back(
            std::format("'{}' {}",
                        hasTokens ? std::format("{:.3g}", 1e3 * GetNumber(rows[i][0], "/rtt"))
                                  : FormatWithPrefix(rows[i][0].at("userRate"), 3),
                        i));
    }
    std::string legend;
    for (const MapRegion& region : MAP_REGIONS)
    {
        if (!hasTokens || region.winner != "plain")
        {
            legend += std::format(", NaN with boxes lc rgb {} title '{}'",
                                  GetRegionColour(region, 10),
                                  region.title);
        }
    }
    std::string remark = report.contains("layers") ? " Below 1, all layers are offloaded." : "";
    if (hasTokens)
    {
        remark = std::format(
            " Local computing gives {}.",
            FormatGain(GetNumber(report, "/alternatives/local/generation/tokensPerSecond")));
    }
    if (!FitsLocalMemory(report))
    {
        remark = " Local computing does not fit the memory.";
    }
    const std::string script = std::format(
        R"plot(set title "{7}: private against {0} ({8})\nThe frame marks the given rates.{1}"
set xlabel 'uplink (bit/s); the downlink changes with it'
set ylabel '{9}'
set bmargin 6
set xrange [-0.5:{2}]
set yrange [-0.5:{2}]
set xtics ({3}) scale 0
set ytics ({4}) scale 0
set style fill solid border lc 'white'
set key at screen 0.53, 0.01 center bottom reverse Left samplen 1 maxrows 1
set object rectangle at {5},{5} size 1,1 front fillstyle empty border lc 'black' lw 2
plot '-' using 1:2:(0.5):(0.5):3 with boxxyerror lc rgb variable notitle, \
     '-' with labels font ',12' notitle, '-' with labels font ',9' notitle{6}
)plot",
        FormatCount(GetCount(report, "/scenario/privacy"), "colluder"),
        remark,
        static_cast<double>(rows.size()) - 0.5,
        JoinStrings(linkTicks, ", "),
        JoinStrings(rowTicks, ", "),
        rows.size() / 2,
        legend,
        hasTokens ? "Tokens per second" : "Speed over local computing",
        hasTokens ? "rounds per token" : "and in the clear",
        hasTokens ? "round trip (ms)" : "user (multiply-adds per s)");
    file.SaveScript(script + FormatMapData(rows), 1.15);
}

} // namespace ns3::codededge
