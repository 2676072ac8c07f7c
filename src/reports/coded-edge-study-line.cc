// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-study-line.h"

#include "ns3/coded-edge-report-json.h"

#include <format>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

bool
IsStudyLine(const Json& line)
{
    return !GetField(line, "/study/values").empty() || line.contains("differences");
}

std::vector<Json>
ListCandidateReports(const Json& line)
{
    std::vector<Json> reports(1, line);
    for (Json difference : GetField(line, "/differences"))
    {
        Json& report = reports.emplace_back(std::move(difference.at("report")));
        report["file"] = difference.at("file");
        report["difference"] = std::move(difference);
    }
    return reports;
}

std::string
SweptValue::Format() const
{
    return value.is_number() ? std::format("{:.10g}{}", value.get<double>(), unit)
                             : GetText(value, "");
}

std::vector<SweptValue>
ListSweptValues(const Json& line)
{
    std::vector<SweptValue> values;
    for (const auto& [name, value] : GetField(line, "/study/values").items())
    {
        const std::string unitPointer = (Json::json_pointer("/sweep") / name / "unit").to_string();
        values.push_back({.name = name, .value = value, .unit = GetText(line, unitPointer)});
    }
    return values;
}

std::vector<std::string>
FormatSweptValues(const Json& line, const std::string& excludedName)
{
    std::vector<std::string> texts;
    for (const SweptValue& swept : ListSweptValues(line))
    {
        if (swept.name != excludedName)
        {
            texts.push_back(swept.name + " = " + swept.Format());
        }
    }
    return texts;
}

bool
HasDefaultTimeUnit(const Json& report)
{
    return GetNumber(report, "/scenario/tau") == Scenario{}.tau &&
           !GetFlag(report, "/scenario/realUnits");
}

std::string
GetObjectivePointer(const Json& report)
{
    const std::string objective = report.at("search").at("objective");
    return objective == "deadline" ? "/deadline/missProbability" : "/latency/" + objective;
}

const Json&
GetPaperComparison(const Json& report)
{
    const Json& comparisons = report.at("comparisons"); // older lines lack "paperBest"
    return comparisons.at(comparisons.contains("paperBest") ? "paperBest" : "paper");
}

} // namespace ns3::codededge
