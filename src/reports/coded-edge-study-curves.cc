// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-study-curves.h"

#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-study-line.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <format>
#include <iterator>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

std::vector<std::string>
ListStudyOptions(const Json& line)
{
    std::vector<std::string> options;
    for (const std::string option : GetField(line, "/study/options"))
    {
        options.push_back(option);
    }
    // The environment can set these too.
    for (const auto& [name, pointer] :
         {std::pair("RngSeed", "/scenario/seed"), std::pair("RngRun", "/scenario/run")})
    {
        const std::string option = std::format("--{}={}", name, GetText(line, pointer));
        if (!std::ranges::contains(options, option) &&
            !GetField(line, "/study/values").contains(name))
        {
            options.push_back(option);
        }
    }
    return options;
}

} // namespace

CurveLabeler::CurveLabeler(const std::vector<Json>& lines)
    : m_lineCount(lines.size())
{
    for (const Json& line : lines)
    {
        for (const std::string& option : ListStudyOptions(line))
        {
            ++m_lineCountByOption[option];
        }
        m_isInSeconds =
            m_isInSeconds || !std::ranges::all_of(ListCandidateReports(line), HasDefaultTimeUnit);
    }
}

std::vector<std::string>
CurveLabeler::ListLabelParts(const Json& line,
                             const Json& report,
                             const std::string& axisName) const
{
    std::vector<std::string> parts = FormatSweptValues(line, axisName);
    if (report.contains("file"))
    {
        parts.insert(parts.begin(), GetText(report, "/file"));
    }
    for (const std::string& option : ListStudyOptions(line))
    {
        if (m_lineCountByOption.at(option) < m_lineCount && !option.starts_with("--compare="))
        {
            parts.push_back(option);
        }
    }
    return parts;
}

std::string
CurveLabeler::FormatLabel(const Json& line, const Json& report, const std::string& axisName) const
{
    const std::vector<std::string> parts = ListLabelParts(line, report, axisName);
    return parts.empty() ? "the design" : JoinStrings(parts, ", ");
}

double
CurveLabeler::GetTimeScale(const Json& report) const
{
    return m_isInSeconds ? GetNumber(report, "/scenario/tau") : 1;
}

const char*
CurveLabeler::GetTimeUnit() const
{
    return m_isInSeconds ? "s" : "normalized units";
}

std::vector<std::string>
ListPlotCaveats(const Json& report)
{
    std::vector<std::string> caveats;
    if (GetFlag(report, "/transient") && !GetFlag(report, "/overloaded"))
    {
        caveats.emplace_back("Transient, so without an interval");
    }
    if (CountWrongAnswers(report) > 0)
    {
        caveats.emplace_back("With wrong answers");
    }
    if (GetCount(report, "/privacy/achieved") == 0 || !IsOffloading(report))
    {
        return caveats;
    }
    if (const ExposureStatus exposure = GetExposureStatus(report); exposure != ExposureStatus::NONE)
    {
        caveats.emplace_back(exposure == ExposureStatus::EXPOSED
                                 ? "The network exposed x"
                                 : "The network may have exposed x");
    }
    if (GetFlag(report, "/scenario/shareSeeds"))
    {
        caveats.emplace_back("Private only if ChaCha20 cannot be broken");
    }
    return caveats;
}

void
Footnotes::Add(const std::string& caveat, const std::string& curveLabel, const std::string& x)
{
    m_points[caveat][curveLabel].push_back(x);
}

std::vector<std::string>
Footnotes::Format() const
{
    constexpr size_t MAX_LENGTH = 90;
    std::vector<std::string> lines;
    for (const auto& [caveat, curves] : m_points)
    {
        std::vector<std::string> parts;
        std::vector<std::string> distinctX;
        size_t pointCount = 0;
        for (const auto& [label, xValues] : curves)
        {
            parts.push_back(xValues.front().empty() ? label
                                                    : label + " at " + JoinStrings(xValues, ", "));
            pointCount += xValues.size();
            std::ranges::copy_if(xValues, std::back_inserter(distinctX), [&](const std::string& x) {
                return !x.empty() && !std::ranges::contains(distinctX, x);
            });
        }
        std::string line = caveat + ": " + JoinStrings(parts, "; ");
        if (line.size() > MAX_LENGTH)
        {
            line = caveat + ": " + FormatCount(pointCount, "point");
            const std::string positions = ", at " + JoinStrings(distinctX, ", ");
            line +=
                !distinctX.empty() && line.size() + positions.size() <= MAX_LENGTH ? positions : "";
        }
        lines.push_back(line);
    }
    return lines;
}

} // namespace ns3::codededge
