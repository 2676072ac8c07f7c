// SPDX-License-Identifier: GPL-2.0-only

#include "stored-lines.h"
#include "test-support.h"

#include "ns3/coded-edge-report.h"

#include <algorithm>
#include <string>
#include <tuple>
#include <vector>

namespace ns3::codededge
{

namespace
{

Json
ReadStoredStudyLine()
{
    return ReadStoredLines({"ebfcef7/study-1.jsonl"}).at(0);
}

/// A stored report of run without failures, with `patch` merged into it.
Json
MakePatchedRunReport(const std::string& patch)
{
    Json report = ReadStoredStudyLine();
    report.erase("study");
    report.update(Json::parse(patch), true);
    return report;
}

std::string
FormatPatchedText(const std::string& patch)
{
    return FormatReport(MakePatchedRunReport(patch), ReportFormat::TEXT);
}

/// The columns before `name` must have no quoted cell.
std::string
GetCsvCell(const Json& report, const std::string& name)
{
    const std::string header = FormatCsvHeader(ListCsvColumns({&report, 1}));
    const std::vector<std::string> names = SplitString(header, ',');
    return SplitString(FormatReport(report, ReportFormat::CSV), ',')
        .at(std::ranges::find(names, name) - names.begin());
}

TEST(ReportFormat, PrivacyHoldsOnlyIfNeitherTheDesignNorTheNetworkExposedX)
{
    for (const auto& [patch, csvCell, text] :
         {std::tuple("{}", "true", "holds against 1"),
          {R"({"exposure": {"requests": 9, "toOneBystander": 0, "toColluders": 0}})",
           "true",
           "holds against 1"},
          {R"({"exposure": {"requests": 9, "toOneBystander": 1, "toColluders": 0}})",
           "false",
           "broken"},
          {R"({"exposure": {"requests": 9, "toOneBystander": null, "toColluders": 2}})",
           "false",
           "broken"},
          {R"({"exposure": {"requests": 9, "toOneBystander": null, "unseen": "a"}})",
           "",
           "unknown"},
          {R"({"scenario": {"transport": "tcp"}})", "", "unknown"},
          {R"({"privacy": {"requested": 0, "achieved": 0}})", "false", "none"}})
    {
        SCOPED_TRACE(patch);
        EXPECT_EQ(GetCsvCell(MakePatchedRunReport(patch), "privacyHolds"), csvCell);
        EXPECT_TRUE(Contains(FormatPatchedText(patch), std::string("Privacy           ") + text));
    }
}

TEST(ReportFormat, TextOfOptimizeNeverSaysThatPrivacyHoldsBesideAnExposure)
{
    Json report = ReadStoredLines({"ebfcef7/sweep-1.jsonl"}).at(0);
    report["exposure"] = {{"requests", 9}, {"toOneBystander", 9}, {"toColluders", 0}};
    const std::string text = FormatReport(report, ReportFormat::TEXT);
    EXPECT_TRUE(Contains(text, "broken by the network"));
    EXPECT_FALSE(Contains(text, "holds"));
}

TEST(ReportFormat, ASweepKeepsTheCaveatOnSeeds)
{
    Json line = ReadStoredStudyLine();
    line["scenario"]["shareSeeds"] = true;
    line["privacy"]["restsOnGenerator"] = "ChaCha20";
    EXPECT_TRUE(Contains(FormatReport(line, ReportFormat::TEXT), "ChaCha20"));
    EXPECT_EQ(GetCsvCell(line, "restsOnGenerator"), "ChaCha20");
}

TEST(ReportFormat, GivesNoRatioToLocalComputingThatWouldMislead)
{
    EXPECT_TRUE(Contains(FormatPatchedText("{}"), "than computing locally"));
    for (const char* patch : {R"({"overloaded": true})",
                              R"({"transient": true})",
                              R"({"requests": {"correct": 1}})",
                              R"({"requests": {"count": 100000}})"})
    {
        EXPECT_FALSE(Contains(FormatPatchedText(patch), "than computing locally")) << patch;
        EXPECT_TRUE(Contains(FormatPatchedText(patch), "No comparison")) << patch;
    }
}

TEST(ReportFormat, TheRatioOfAnUnsearchedDesignNamesOptimize)
{
    EXPECT_TRUE(Contains(FormatPatchedText(R"({"searched": false})"),
                         "device; no search chose this design, and optimize"));
    EXPECT_FALSE(Contains(FormatPatchedText(R"({"searched": true})"), "optimize"));
}

TEST(ReportFormat, TextSaysWhyAPercentileIsNull)
{
    EXPECT_TRUE(Contains(FormatPatchedText(R"({"latency": {"p99": null}})"),
                         "99th percentile   none: it falls among the failures"));
}

TEST(ReportFormat, ATransientMeanIsMarkedWithTheRoundsThatItNeeds)
{
    const Json report =
        MakePatchedRunReport(R"({"transient": true, "tooShort": true, "requiredRounds": 4000})");
    EXPECT_TRUE(Contains(FormatReport(report, ReportFormat::TEXT), " s (transient)"));
    EXPECT_TRUE(Contains(FormatWarnings(report), "set --rounds=4000"));
}

TEST(ReportFormat, RealUnitsGiveTimesInSecondsOnly)
{
    const std::string patch =
        R"({"scenario": {"realUnits": true, "deadline": null, "rtt": 0.02}, "deadline": {"value": null}})";
    Json search = ReadStoredLines({"ebfcef7/sweep-1.jsonl"}).at(0);
    search.update(Json::parse(patch), true);
    for (const std::string& text :
         {FormatPatchedText(patch), FormatReport(search, ReportFormat::TEXT)})
    {
        EXPECT_FALSE(Contains(text, "unit"));
        EXPECT_FALSE(Contains(text, "Deadline"));
        EXPECT_TRUE(Contains(text, "round trip 0.02 s"));
    }
}

TEST(ReportFormat, ASweptValueMayBeAString)
{
    Json line = ReadStoredStudyLine();
    line["study"]["values"] = {{"select", "leastLoaded"}};
    EXPECT_TRUE(FormatReport(line, ReportFormat::TEXT).starts_with("leastLoaded  "));
    EXPECT_EQ(GetCsvCell(line, "sweep.select"), "leastLoaded");
}

TEST(ReportFormat, ALabelStaysOneCellOfText)
{
    Json line = ReadStoredLines({"ebfcef7/comparison-1.jsonl"}).at(0);
    line["file"] = "=a,\"b\"\n\x1b[2J\xff";
    EXPECT_TRUE(Contains(FormatReport(line, ReportFormat::CSV), ",\"'=a,\"\"b\"\"??[2J\uFFFD\","));
    EXPECT_TRUE(Contains(FormatReport(line, ReportFormat::TEXT), "=a,\"b\"??[2J\uFFFD"));
}

TEST(ReportFormat, PrintsAHeaderOnceAndOnlyInTheFirstShard)
{
    const Json line = ReadStoredStudyLine();
    const std::string row = FormatReport(line, ReportFormat::CSV);
    ReportFormatter formatter(ReportFormat::CSV);
    EXPECT_EQ(formatter.Format(line), FormatCsvHeader(ListCsvColumns({&line, 1})) + row);
    EXPECT_EQ(formatter.Format(line), row);
    EXPECT_EQ(ReportFormatter(ReportFormat::CSV, false).Format(line), row);
}

} // namespace

} // namespace ns3::codededge
