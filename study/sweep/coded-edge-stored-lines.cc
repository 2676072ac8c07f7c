// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-stored-lines.h"

#include "ns3/coded-edge-rates-json.h"
#include "ns3/coded-edge-report.h"
#include "ns3/coded-edge-study-line.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <string>

namespace ns3::codededge
{

namespace
{

/// Whether the line is one of optimize whose "scenario" alone identifies its point. With a
/// precision, the field and the symbols may differ from point to point.
bool
IsIdentifiedByScenario(const Json& line)
{
    if (!line.contains("search") || !line.contains("study"))
    {
        return line.contains("search");
    }
    const auto values = line["study"].at("values").items();
    return line.at("scenario").at("precision").is_null() &&
           std::all_of(values.begin(), values.end(), [](const auto& item) {
               return std::ranges::contains(SCENARIO_AXES, item.key());
           });
}

} // namespace

void
CheckStoredLine(const Json& line, Program program)
{
    Require(line.contains("search") == (program == Program::OPTIMIZE),
            "the other program wrote it");
    FormatReport(line, ReportFormat::TEXT);
    FormatReport(line, ReportFormat::CSV);
}

Json
GetSweptValues(const Json& line)
{
    if (!IsIdentifiedByScenario(line))
    {
        return line.contains("study") ? line["study"].at("values") : Json::object();
    }
    Json values;
    for (const char* axis : SCENARIO_AXES)
    {
        values[axis] = line.at("scenario").at(axis);
    }
    return values;
}

std::string
GetSweepIdentity(const Json& line)
{
    if (IsIdentifiedByScenario(line))
    {
        Require(line.at("privacy").is_object(), "its privacy must be an object");
        Json scenario = GetCanonicalScenario(line);
        for (const char* axis : SCENARIO_AXES)
        {
            scenario.erase(axis);
        }
        return scenario.dump() + line.at("search").dump();
    }
    if (!line.contains("study"))
    {
        return line.dump(); // a single run is part of no sweep
    }
    // The environment can set the seed and attributes too.
    const Json& scenario = line.at("scenario");
    Json identity = scenario.value("attributes", Json::object());
    identity.update({{"options", line["study"].at("options")},
                     {"candidates", line["study"].value("candidates", Json())},
                     {"statistic", line["study"].value("statistic", "mean")},
                     {"RngSeed", scenario.at("seed")},
                     {"RngRun", scenario.at("run")}});
    for (const auto& item : line["study"].at("values").items())
    {
        identity[item.key()] = line.at("sweep").at(item.key()).value("unit", "");
    }
    // A design file may have been saved anew between two shards.
    const bool isDesignSwept = line["study"]["values"].contains("design");
    for (const Json& report : ListCandidateReports(line))
    {
        const bool hasDesignFile =
            report.contains("settings")
                ? report["settings"].contains("design")
                : report.contains("file") || identity["options"].dump().contains("--design=");
        if (hasDesignFile && !isDesignSwept)
        {
            identity["designs"].push_back(report.at("design"));
        }
    }
    return identity.dump();
}

Json
GetMainResults(const Json& line)
{
    Json results;
    for (const Json& report : ListCandidateReports(line))
    {
        results.push_back({report.at("design"),
                           report.at("latency").at("mean"),
                           report.at("deadline").at("missProbability")});
    }
    return results;
}

} // namespace ns3::codededge
