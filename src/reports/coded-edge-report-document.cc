// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-report-document.h"

#include "ns3/coded-edge-output-file.h"
#include "ns3/coded-edge-report.h"
#include "ns3/coded-edge-text.h"

#include <filesystem>
#include <map>
#include <ostream>
#include <string>
#include <utility>

namespace ns3::codededge
{

Report::Report(std::string json)
    : m_json(std::move(json))
{
    const Json document = ParseJson(m_json, "the report");
    RequireKnownVersion(document, "the report");
    Require(document.contains("scenario"), "the report: lacks the key 'scenario'");
}

void
Report::Print(std::ostream& os, ReportFormat format) const
{
    os << ReportFormatter(format).Format(Json::parse(m_json));
}

void
Report::Write(const std::string& path) const
{
    const std::map<std::filesystem::path, ReportFormat> formats{{".txt", ReportFormat::TEXT},
                                                                {".json", ReportFormat::JSON},
                                                                {".jsonl", ReportFormat::JSON},
                                                                {".csv", ReportFormat::CSV}};
    const auto format = formats.find(std::filesystem::path(path).extension());
    Require(format != formats.end(),
            "{}: a report's name must end in .txt, .json, .jsonl or .csv",
            path);
    WriteFile(path, ReportFormatter(format->second).Format(Json::parse(m_json)));
}

double
Report::GetNumber(const std::string& pointer) const
{
    try
    {
        const Json value = Json::parse(m_json).at(Json::json_pointer(pointer));
        return value.is_boolean() ? static_cast<double>(value.get<bool>())
                                  : codededge::GetNumber(value, "");
    }
    catch (const Json::exception&)
    {
        throw Error("Report::GetNumber: the report has no number at " + QuoteString(pointer) +
                    "; expected a JSON pointer such as /latency/mean");
    }
}

} // namespace ns3::codededge
