// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-escape.h"
#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-report-text.h"
#include "ns3/coded-edge-study-line.h"
#include "ns3/coded-edge-text-renderers.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <format>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

struct TableCell
{
    std::string columnName;
    size_t width = 0; ///< at least that of the name
    std::string text;
};

/// Joins the names or the texts of `cells` into one line.
std::string
JoinCells(const std::vector<TableCell>& cells, std::string TableCell::* member)
{
    std::string line;
    for (const TableCell& cell : cells)
    {
        const size_t width = std::max(cell.width, cell.columnName.size());
        line += std::format("{:<{}}  ", SanitizeText(cell.*member), width);
    }
    return line.substr(0, line.find_last_not_of(' ') + 1) + "\n";
}

std::string
FormatPrivacyCell(const Json& report)
{
    const ExposureStatus exposure = GetExposureStatus(report);
    if (GetCount(report, "/privacy/achieved") == 0 || exposure == ExposureStatus::NONE)
    {
        return GetText(report, "/privacy/achieved");
    }
    return exposure == ExposureStatus::EXPOSED ? "broken" : "unknown";
}

std::string
FormatRemarks(const Json& report)
{
    const LatencySummary summary = ToLatencySummary(report);
    std::vector<std::string> remarks;
    if (summary.overloaded || summary.isTransient)
    {
        remarks.emplace_back(summary.overloaded ? "overloaded" : "transient");
    }
    if (summary.completed < summary.rounds)
    {
        const auto permille = 1000 * summary.completed / summary.rounds; // rounded down
        remarks.push_back(std::format("{:.1f}% completed", static_cast<double>(permille) / 10));
    }
    if (!std::isnan(summary.mean) && std::isnan(summary.p99))
    {
        remarks.emplace_back("none: among the failures");
    }
    if (CountWrongAnswers(report) > 0)
    {
        remarks.push_back(std::format("wrong answers: {}", CountWrongAnswers(report)));
    }
    if (GetFlag(report, "/scenario/shareSeeds") && EvaluatePrivacy(report) != false)
    {
        remarks.emplace_back("private only if ChaCha20 cannot be broken");
    }
    return JoinStrings(remarks, "; ");
}

/// @param scale converts normalized times to the table's unit
std::vector<TableCell>
ListResultCells(const Json& line, const Json& report, double scale)
{
    const auto formatTime = [&](const std::string& pointer) {
        return FormatUnits(GetNumber(report, pointer) * scale);
    };
    const auto formatInterval = [&](const std::string& pointer) {
        const std::string low = formatTime(pointer + "/0");
        return low == "none" ? low : low + " to " + formatTime(pointer + "/1");
    };
    const auto formatNumber = [&](const char* pointer, int digits) {
        const double value = GetNumber(report, pointer);
        return std::isnan(value) ? "none" : std::format("{:.{}g}", value, digits);
    };
    const std::string statistic = GetText(line, "/study/statistic");
    const bool isPercentile = statistic.starts_with('p');
    const std::string percentile = isPercentile ? statistic : "p99";
    std::vector<TableCell> cells{{"privacy", 0, FormatPrivacyCell(report)},
                                 {"mean", 9, formatTime("/latency/mean")},
                                 {"95% interval", 18, formatInterval("/latency/ci95")},
                                 {percentile, 9, formatTime("/latency/" + percentile)}};
    if (isPercentile)
    {
        cells.push_back({"95% interval", 18, formatInterval("/latency/" + percentile + "Ci95")});
    }
    cells.push_back({"missed", 8, formatNumber("/deadline/missProbability", 3)});
    cells.push_back({"throughput", 0, formatNumber("/throughput", 4)});
    if (line.contains("differences"))
    {
        const bool isReference = !report.contains("difference");
        cells.push_back({isPercentile ? percentile + " difference" : "difference",
                         0,
                         isReference ? "" : formatTime("/difference/mean")});
        cells.push_back(
            {"95% interval", 18, isReference ? "" : formatInterval("/difference/ci95")});
    }
    cells.push_back({"", 0, FormatRemarks(report)});
    return cells;
}

} // namespace

StudyTable
FormatStudyTable(const Json& line)
{
    const std::vector<Json> reports = ListCandidateReports(line);
    const bool isNormalized = std::ranges::all_of(reports, HasDefaultTimeUnit);
    size_t labelWidth = 0;
    for (const Json& report : reports)
    {
        labelWidth = std::max(labelWidth, GetText(report, "/file").size());
    }
    StudyTable table;
    std::vector<TableCell> cells;
    for (const Json& report : reports)
    {
        cells.clear();
        for (const SweptValue& swept : ListSweptValues(line))
        {
            cells.push_back(
                {swept.name, swept.value.is_string() ? 12 : 6 + swept.unit.size(), swept.Format()});
        }
        if (reports.size() > 1)
        {
            cells.push_back({"design", labelWidth, GetText(report, "/file")});
        }
        const double scale = isNormalized ? 1 : 1e3 * GetNumber(report, "/scenario/tau");
        cells.append_range(ListResultCells(line, report, scale));
        table.rows += JoinCells(cells, &TableCell::text);
    }
    if (const Json& options = GetField(line, "/study/options"); !options.empty())
    {
        table.header = std::format("With {}\n", SanitizeText(JoinStrings(options, " ")));
    }
    table.header += std::format("Times are in {}, and throughput is in requests per s.\n{}",
                                isNormalized ? "units of 0.5 ms" : "ms",
                                JoinCells(cells, &TableCell::columnName));
    return table;
}

} // namespace ns3::codededge
