// SPDX-License-Identifier: GPL-2.0-only

// Labels and footnotes, for plots that have a curve for each combination of a study's settings.

#pragma once

#include "ns3/coded-edge-json.h"

#include <cstddef>
#include <map>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// What distinguishes the lines of one plot.
class CurveLabeler
{
  public:
    explicit CurveLabeler(const std::vector<Json>& lines);

    /// The candidate's label, the swept values except `axisName`, and the options that some line
    /// lacks.
    std::vector<std::string> ListLabelParts(const Json& line,
                                            const Json& report,
                                            const std::string& axisName) const;

    /// The parts joined, or "the design" if there is none.
    std::string FormatLabel(const Json& line,
                            const Json& report,
                            const std::string& axisName) const;

    /// Converts a normalized time of `report` to the plot's unit.
    double GetTimeScale(const Json& report) const;
    const char* GetTimeUnit() const;

  private:
    size_t m_lineCount;
    std::map<std::string, size_t> m_lineCountByOption;
    bool m_isInSeconds = false; ///< normalized units would mislead if tau varies
};

/// The caveats of a report that a plot of its latencies must state.
std::vector<std::string> ListPlotCaveats(const Json& report);

/// Collects the points to which each caveat applies.
class Footnotes
{
  public:
    /// @param x the point's position, or empty for the entire curve
    void Add(const std::string& caveat, const std::string& curveLabel, const std::string& x);

    /// A line for each caveat. It lists the points, or counts them if the list is too long.
    std::vector<std::string> Format() const;

  private:
    std::map<std::string, std::map<std::string, std::vector<std::string>>> m_points;
};

} // namespace ns3::codededge
