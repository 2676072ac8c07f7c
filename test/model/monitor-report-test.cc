// SPDX-License-Identifier: GPL-2.0-only

#include "system-under-test.h"

#include "ns3/coded-edge-records.h"
#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-run-report.h"
#include "ns3/coded-edge-serialization.h"

#include <cmath>
#include <sstream>
#include <string>

namespace ns3::codededge
{

namespace
{

Scenario
MakeReportScenario()
{
    return {.users = 2, .rows = 9, .cols = 2};
}

TEST(MonitorReport, HasTheMonitorsNumbers)
{
    SystemUnderTest system(MakePaperDesign(), MakeReportScenario());
    system.Run(200);
    Simulator::Destroy();
    const Report report = system.monitor->GetReport();
    const LatencySummary summary = system.monitor->GetSummary();
    EXPECT_EQ(report.GetNumber("/latency/mean"), summary.mean);
    EXPECT_EQ(report.GetNumber("/latency/p95Ci95/0"), summary.p95Interval.low);
    EXPECT_DOUBLE_EQ(report.GetNumber("/seconds/p50Ci95/1"),
                     summary.p50Interval.high * Scenario().tau);
    EXPECT_EQ(report.GetNumber("/privacy/holds"), 1);
    EXPECT_TRUE(std::isnan(report.GetNumber("/roundingError")));
}

TEST(MonitorReport, GetNumberRejectsAPointerToNoNumber)
{
    SystemUnderTest system(MakePaperDesign(), MakeReportScenario());
    system.Run();
    for (const char* pointer : {"/latency/maen", "latency/mean", "/latency"})
    {
        EXPECT_TRUE(
            Contains(GetErrorMessage([&] { system.monitor->GetReport().GetNumber(pointer); }),
                     pointer));
    }
}

TEST(MonitorReport, TheExtensionSelectsTheFormat)
{
    SystemUnderTest system(MakePaperDesign(), MakeReportScenario());
    system.Run(3);
    const TemporaryDirectory directory;
    for (const char* name : {"a.txt", "a.json", "a.csv"})
    {
        system.monitor->WriteReport(directory.GetPath(name));
    }
    EXPECT_TRUE(directory.Read("a.txt").starts_with("Rounds            3 run"));
    EXPECT_EQ(Json::parse(directory.Read("a.json"))["rounds"], 3);
    EXPECT_TRUE(directory.Read("a.csv").starts_with("users,rows,"));
    EXPECT_TRUE(
        Contains(GetErrorMessage([&] { system.monitor->WriteReport(directory.GetPath("a.xml")); }),
                 "must end in .txt"));
}

TEST(MonitorReport, AdvisesNoOptionOfRun)
{
    for (const double arrivalRate : {0.4, 50.0})
    {
        SystemUnderTest system(MakePaperDesign(), MakeReportScenario());
        system.Install();
        system.helper.ScheduleRounds(100, arrivalRate);
        Simulator::Run();
        std::ostringstream text;
        system.monitor->Print(text);
        EXPECT_TRUE(Contains(text.str(), "steady state"));
        EXPECT_FALSE(Contains(text.str(), "--"));
    }
}

TEST(MonitorReport, TextStatesWhetherPrivacyHolds)
{
    SystemUnderTest system(MakePaperDesign(), MakeReportScenario());
    system.Install();
    system.helper.ScheduleRounds(1);
    Simulator::Run();
    std::ostringstream text;
    system.monitor->Print(text);
    EXPECT_TRUE(Contains(text.str(), "holds against 1 colluding node"));
}

TEST(MonitorReport, StatsGiveTheSameReportAfterCbor)
{
    SystemUnderTest system(MakePaperDesign(), MakeReportScenario());
    system.Install();
    system.helper.GetCoordinator()->SetAttribute("Timeout", TimeValue(Seconds(2)));
    system.Run(300);
    const RunStats stats = system.monitor->GetStats();
    ASSERT_FALSE(stats.incomplete.empty());
    const Json description = ToJson(system.monitor->GetDescription());
    const auto formatReports = [&](RunStats copy) {
        const Json single = MakeRunReport(description, copy);
        copy.Merge(stats);
        return FormatJson({single, MakeRunReport(description, copy)});
    };
    EXPECT_EQ(formatReports(DecodeCbor<RunStats>(EncodeCbor(stats))), formatReports(stats));
}

TEST(Records, EndWithTheLatencyInSeconds)
{
    RoundRecord round;
    round.latency = 3000;
    round.tau = 0.0005;
    EXPECT_TRUE(FormatRecordsHeader(0, false).ends_with(",servers,latencySeconds\n"));
    EXPECT_TRUE(FormatRecord(round, false).ends_with(",,1.5\n"));

    RequestRecord request;
    request.latency = 3000;
    request.tau = 0.0005;
    EXPECT_EQ(FormatRequest(request), "1,0,1,0,3000,0,,1.5\n");
    request.outcome = RoundOutcome::TIMED_OUT;
    EXPECT_EQ(FormatRequest(request), "1,0,0,0,,0,,\n");
}

} // namespace

} // namespace ns3::codededge
