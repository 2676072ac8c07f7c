// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-report.h"

#include "ns3/coded-edge-escape.h"
#include "ns3/coded-edge-study-line.h"
#include "ns3/coded-edge-text-renderers.h"
#include "ns3/coded-edge-text.h"

#include <format>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

std::string
FormatReport(const Json& report, ReportFormat format)
{
    return ReportFormatter(format, false).Format(report);
}

std::string
FormatWarnings(const Json& report, ReportFormat format, const std::string& program)
{
    if (IsSearchReport(report))
    {
        return "";
    }
    std::string text;
    for (const Json& candidate : ListCandidateReports(report))
    {
        std::vector<std::string> warnings =
            ListRunWarnings(candidate, format == ReportFormat::TEXT && !IsStudyLine(report));
        if (const std::string reason = GetText(candidate, "/difference/noInterval");
            !reason.empty())
        {
            warnings.push_back("the difference has no interval: " + reason);
        }
        std::vector<std::string> location = FormatSweptValues(report);
        if (candidate.contains("file"))
        {
            location.insert(location.begin(), GetText(candidate, "/file"));
        }
        const std::string prefix =
            location.empty() ? "" : "with " + JoinStrings(location, ", ") + ": ";
        for (const std::string& warning : warnings)
        {
            text += std::format("{}: warning: {}\n", program, SanitizeText(prefix + warning));
        }
    }
    return text;
}

ReportFormatter::ReportFormatter(ReportFormat format, bool hasHeaders)
    : m_format(format),
      m_hasHeaders(hasHeaders)
{
}

ReportFormatter::ReportFormatter(ReportFormat format, std::span<const Json> lines)
    : m_format(format),
      m_mergedColumns(ListCsvColumns(lines))
{
}

std::string
ReportFormatter::Format(const Json& report)
{
    const bool isMerge = !m_mergedColumns.empty();
    const auto addHeader = [this](const std::string& header, const std::string& rows) {
        const bool isNew = std::exchange(m_lastHeader, header) != header;
        return m_hasHeaders && isNew ? header + rows : rows;
    };
    if (m_format == ReportFormat::JSON)
    {
        return FormatJson(report) + "\n";
    }
    if (m_format == ReportFormat::CSV)
    {
        const std::vector<CsvColumn> columns =
            isMerge ? m_mergedColumns : ListCsvColumns({&report, 1});
        return addHeader(FormatCsvHeader(columns), FormatCsvRows(columns, report));
    }
    if (IsSearchReport(report))
    {
        return FormatSearchText(report);
    }
    if (isMerge || IsStudyLine(report))
    {
        const StudyTable table = FormatStudyTable(report);
        return addHeader(table.header, table.rows);
    }
    return FormatRunText(report);
}

} // namespace ns3::codededge
