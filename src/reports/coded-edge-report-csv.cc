// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-report-csv.h"

#include "ns3/coded-edge-escape.h"
#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-study-line.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <format>
#include <span>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

// Scripts index the columns, so new ones go after the existing ones.

using CsvColumns = std::vector<CsvColumn>;

/// Appends a column for each of the space-separated `keys` of the object at `parent`.
void
AddKeyColumns(CsvColumns& columns, const std::string& parent, const std::string& keys)
{
    for (const std::string& key : SplitString(keys, ' '))
    {
        columns.push_back({key, std::format("{}/{}", parent, key)});
    }
}

/// Appends the columns `name`Low and `name`High.
void
AddIntervalColumns(CsvColumns& columns, const std::string& name, const std::string& pointer)
{
    columns.append_range(
        CsvColumns{{name + "Low", pointer + "/0"}, {name + "High", pointer + "/1"}});
}

CsvColumns
ListScenarioColumns()
{
    CsvColumns columns;
    AddKeyColumns(columns,
                  "/scenario",
                  "users rows cols storage gamma tau eta delta privacy deadline decodingCost seed "
                  "run");
    return columns;
}

void
AddLatencyColumns(CsvColumns& columns)
{
    columns.push_back({"privacyAchieved", "/privacy/achieved"});
    AddKeyColumns(columns, "/latency", "mean");
    AddIntervalColumns(columns, "mean", "/latency/ci95");
    AddKeyColumns(columns, "/latency", "p50 p95 p99");
    AddKeyColumns(columns, "/deadline", "missProbability");
    AddIntervalColumns(columns, "miss", "/deadline/ci95");
}

void
AddRealUnitColumns(CsvColumns& columns)
{
    columns.append_range(CsvColumns{{"seconds", "/seconds/mean"},
                                    {"localMean", "/alternatives/local/mean"},
                                    {"plainMean", "/alternatives/plain/mean"}});
    AddKeyColumns(columns,
                  "/scenario",
                  "downloadGamma fieldCost userWork nodeRate userRate uplink downlink setup "
                  "symbolBits precision shareSeeds");
}

void
AddExposureColumns(CsvColumns& columns)
{
    columns.push_back({"watched", "/exposure/requests"});
    AddKeyColumns(columns, "/exposure", "toOneBystander toColluders");
}

std::string
GetSweptColumnName(const SweptValue& swept)
{
    return std::format("sweep.{}{}{}", swept.name, swept.unit.empty() ? "" : ".", swept.unit);
}

void
AddSweptColumns(CsvColumns& columns, std::span<const Json> lines)
{
    for (const Json& line : lines)
    {
        for (const SweptValue& swept : ListSweptValues(line))
        {
            const std::string name = GetSweptColumnName(swept);
            if (!std::ranges::contains(columns, name, &CsvColumn::name))
            {
                columns.push_back({name, (Json::json_pointer() / name).to_string()});
            }
        }
    }
}

void
AddTrailingColumns(CsvColumns& columns)
{
    columns.push_back({"privacyHolds", "/privacy/holds"});
    AddKeyColumns(columns, "/privacy", "restsOnGenerator");
    AddKeyColumns(columns, "/scenario", "rtt messageOverhead");
    for (const std::string name : {"p50", "p95", "p99"})
    {
        AddIntervalColumns(columns, name, "/latency/" + name + "Ci95");
    }
    columns.append_range(CsvColumns{{"userDevice", "/settings/userDevice"},
                                    {"nodeDevice", "/settings/nodeDevice"},
                                    {"fitsInMemory", "/alternatives/local/fitsInMemory"},
                                    {"energyUser", "/energy/user"},
                                    {"energyLocal", "/energy/local"}});
}

void
AddGenerationColumns(CsvColumns& columns, std::span<const Json> reports)
{
    const auto hasGeneration = [](const Json& report) {
        return GetCount(report, "/alternatives/local/generation/tokens") > 0;
    };
    if (std::ranges::any_of(reports, hasGeneration))
    {
        AddKeyColumns(columns,
                      "/generation",
                      "timeToFirstToken tokensPerSecond roundsPerToken bytesPerToken");
        columns.append_range(
            CsvColumns{{"localTimeToFirstToken", "/alternatives/local/generation/timeToFirstToken"},
                       {"localTokensPerSecond", "/alternatives/local/generation/tokensPerSecond"}});
    }
}

CsvColumns
ListRunColumns(std::span<const Json> reports)
{
    CsvColumns columns = ListScenarioColumns();
    AddKeyColumns(columns, "/scenario", "network snr arrivalRate field setupTimes attributes");
    AddKeyColumns(columns, "", "rounds completed correct");
    AddKeyColumns(columns, "/phases", "waiting upload computation download decoding");
    AddLatencyColumns(columns);
    columns.push_back({"uploadMode", "/scenario/upload"});
    AddKeyColumns(columns,
                  "/scenario",
                  "transport arrivals inFlight pads liars verify setupTrace speeds");
    columns.append_range(CsvColumns{{"requests", "/requests/count"},
                                    {"requestsCompleted", "/requests/completed"},
                                    {"requestsCorrect", "/requests/correct"},
                                    {"caught", "/caught"},
                                    {"hitRate", "/pads/hitRate"},
                                    {"refills", "/pads/refills"},
                                    {"signallingBytes", "/signalling/bytes"},
                                    {"vainBytes", "/sentInVain/bytes"}});
    AddKeyColumns(columns, "", "runs overloaded");
    AddKeyColumns(columns, "/scenario", "pool select perRound encrypt");
    AddExposureColumns(columns);
    AddRealUnitColumns(columns);
    AddKeyColumns(columns, "", "throughput");
    AddKeyColumns(columns, "/scenario", "duration arrivalTimes");
    if (std::ranges::any_of(reports, IsStudyLine))
    {
        AddSweptColumns(columns, reports);
        columns.append_range(CsvColumns{{"file", "/file"}, {"difference", "/difference/mean"}});
        AddIntervalColumns(columns, "difference", "/difference/ci95");
        AddKeyColumns(columns, "/difference", "statistic");
    }
    AddTrailingColumns(columns);
    AddKeyColumns(columns, "", "transient requiredRounds design");
    AddGenerationColumns(columns, reports);
    return columns;
}

CsvColumns
ListSearchColumns(std::span<const Json> reports)
{
    CsvColumns columns = ListScenarioColumns();
    const auto addComparison = [&](const std::string& key) {
        columns.push_back({key + "Mean", "/comparisons/" + key + "/latency/mean"});
    };
    AddKeyColumns(columns, "/scenario", "maxNodes");
    AddKeyColumns(columns, "/search", "family scheme objective");
    AddKeyColumns(columns, "", "infeasible samples");
    columns.push_back({"survivesDeadNodes", "/survives/deadNodes"});
    AddKeyColumns(columns, "", "floor");
    std::ranges::for_each(SplitString("paper noPrivacy baseline", ' '), addComparison);
    AddLatencyColumns(columns);
    AddKeyColumns(columns, "/scenario", "upload");
    AddKeyColumns(columns, "", "design");
    addComparison("free");
    AddKeyColumns(columns, "/scenario", "setupTrace speeds");
    addComparison("paperBest");
    AddRealUnitColumns(columns);
    AddKeyColumns(columns, "/search", "reading");
    AddKeyColumns(columns, "", "roundingError");
    AddKeyColumns(columns, "/scenario", "model userMemory");
    AddKeyColumns(columns, "", "gain");
    if (std::ranges::any_of(reports, [](const Json& report) {
            return report.at("search").contains("network");
        }))
    {
        AddKeyColumns(columns, "/search", "network transport encrypt snr positions runs rounds");
        AddKeyColumns(columns, "", "completed");
        AddExposureColumns(columns);
        columns.append_range(CsvColumns{{"fittedGamma", "/race/fittedGamma"},
                                        {"idealWinnerMean", "/race/idealWinner/latency/mean"},
                                        {"difference", "/race/difference/value"}});
        AddIntervalColumns(columns, "difference", "/race/difference/ci95");
        AddKeyColumns(columns, "/race", "candidates");
    }
    AddTrailingColumns(columns);
    columns.append_range(CsvColumns{{"breakEvenLinkRate", "/breakEven/linkRate"},
                                    {"breakEvenRtt", "/breakEven/rtt"}});
    AddGenerationColumns(columns, reports);
    AddSweptColumns(columns, reports);
    return columns;
}

} // namespace

std::string
FormatCsvHeader(const std::vector<CsvColumn>& columns)
{
    std::vector<std::string> names;
    names.reserve(columns.size());
    for (const CsvColumn& column : columns)
    {
        names.push_back(FormatCsvText(column.name));
    }
    return JoinStrings(names, ",") + "\n";
}

std::string
FormatCsvRow(const std::vector<CsvColumn>& columns, const Json& object)
{
    std::vector<std::string> cells;
    for (const CsvColumn& column : columns)
    {
        const Json& value = GetField(object, column.pointer);
        const std::string text = value.empty() ? "" : GetText(value, "");
        cells.push_back(value.is_number() ? text : FormatCsvText(text));
    }
    return JoinStrings(cells, ",") + "\n";
}

std::vector<CsvColumn>
ListCsvColumns(std::span<const Json> reports)
{
    return std::ranges::any_of(reports, IsSearchReport) ? ListSearchColumns(reports)
                                                        : ListRunColumns(reports);
}

std::string
FormatCsvRows(const std::vector<CsvColumn>& columns, const Json& report)
{
    std::string rows;
    for (Json& candidate : ListCandidateReports(report))
    {
        candidate["privacy"]["holds"] = EvaluatePrivacy(candidate); // a stored line may lack it
        for (const SweptValue& swept : ListSweptValues(report))
        {
            candidate[GetSweptColumnName(swept)] = swept.value;
        }
        rows += FormatCsvRow(columns, candidate);
    }
    return rows;
}

} // namespace ns3::codededge
