// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-output-file.h"

#include <array>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

/// Curves that differ in dash and marker, so that they can be read in greyscale.
struct Plot
{
    struct Curve
    {
        std::string label;
        size_t dash = 0;   ///< 0 is solid
        size_t marker = 0; ///< also selects the colour
        std::vector<std::pair<double, double>> points{};
        std::vector<std::array<double, 3>> intervals{}; ///< x, low and high
    };

    std::string title;
    std::string xLabel;
    std::string yLabel;
    std::vector<std::string> footnotes;
    std::vector<std::string> xCategories; ///< if not empty, the tick labels at x = 0, 1 and so on
    /// If true, curves have markers and intervals are bars. Otherwise intervals form a band.
    bool hasMarkers = true;
    bool hasLogY = false;
    double minY = 0; ///< on a logarithmic axis, 0 selects autoscaling
    std::vector<Curve> curves;

    /// The curve with this label, which is added if it is new.
    Curve& GetCurve(const std::string& label, size_t dash, size_t marker);
};

/// A picture drawn by gnuplot (.svg, .png, .pdf), or the script for one (.plt, .gp).
class PlotFile
{
  public:
    /// @throws Error if the extension is unknown, gnuplot is missing or the path is unwritable
    explicit PlotFile(const std::string& path);

    /// @throws Error if the plot has no point
    void Save(const Plot& plot);

    /// Saves two plots, one above the other.
    void Save(const Plot& top, const Plot& bottom);

    /**
     * @param script gnuplot commands, without the terminal and the encoding
     * @param heightScale multiplies the default height
     */
    void SaveScript(const std::string& script, double heightScale);

  private:
    std::string m_extension;
    OutputFile m_file;
};

} // namespace ns3::codededge
