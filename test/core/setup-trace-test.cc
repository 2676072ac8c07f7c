// SPDX-License-Identifier: GPL-2.0-only

#include "data-file-support.h"

#include "ns3/coded-edge-setup-trace.h"

#include <cmath>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

using Columns = std::vector<std::vector<double>>;

ReadResult<Columns>
ReadTrace(const std::string& text, uint32_t nodeCount = 2, const std::string& unit = "")
{
    return CaptureRead([&](const TemporaryDirectory& directory) {
        return ReadSetupTrace(
            {.path = directory.Write("t.csv", text), .option = "setupTrace", .format = {}},
            nodeCount,
            unit);
    });
}

TEST(SetupTrace, HasOneColumnOrOneForEachNode)
{
    EXPECT_EQ(ReadTrace("seconds\n0.5\n0\n3\n").value, (Columns{{0.5, 0, 3}}));
    EXPECT_EQ(ReadTrace("a,b\n1.5,2\n3,4\n").value, (Columns{{1.5, 3}, {2, 4}}));
    EXPECT_EQ(ReadTrace("0.5 2\n").value, (Columns{{0.5}, {2}}));
    EXPECT_EQ(ReadTrace("0.5 2 7\n").value, (Columns{{0.5, 2, 7}}));
    EXPECT_TRUE(
        Contains(ReadTrace("0.5 2 7\n3 1 1\n").error, "has 3 columns of setup times for 2 nodes"));
}

TEST(SetupTrace, ReadsInfAsALostProbe)
{
    EXPECT_EQ(ReadTrace("setup_ms\n94\ninf\n206\n").value, (Columns{{0.094, HUGE_VAL, 0.206}}));
    EXPECT_EQ(ReadTrace("Inf,0.5\n0.25,inf\ninf,inf\n").value,
              (Columns{{HUGE_VAL, 0.25, HUGE_VAL}, {0.5, HUGE_VAL, HUGE_VAL}}));
}

TEST(SetupTrace, NodeCountResolvesAnIndexAndADecimalComma)
{
    EXPECT_EQ(ReadTrace("0,0.5\n1,0.25\n2,2\n", 9).value, (Columns{{0.5, 0.25, 2}}));
    EXPECT_TRUE(Contains(ReadTrace("0,0.5\n1,0.25\n2,2\n", 2).error, "--setupTraceIndex"));
    EXPECT_EQ(ReadTrace("0,5\n2,25\n0,04\n", 9).value, (Columns{{0.5, 2.25, 0.04}}));
    EXPECT_TRUE(Contains(ReadTrace("0,5\n2,25\n0,04\n", 2).error, "--setupTraceDecimal"));
}

const Columns MEASURED{{0.206, 0.094, 0.61}};

TEST(SetupTrace, ReadsTheUnitFromTheHeader)
{
    for (const std::string& header : SplitString(
             "setup_ms|setup (ms)|setup [ms]|setup/ms|SetupMs|SETUP_MS|setupms|ms|[ms]|setup, ms|"
             "setup_mS|setup in milliseconds|setupMilliSeconds|setup_time_millis|node1_ms|time_ms|"
             "latencyms|initms|setup (msec.)|setup_ms_mean|# setup_ms|# node1_ms|% unit: "
             "ms|setup\nms|"
             "Setup times in ms\n\nsetup|Report\n\"\"\nsetup_ms|setup\uFF08ms\uFF09",
             '|'))
    {
        const auto actual = ReadTrace(header + "\n206\n94\n610\n");
        EXPECT_EQ(actual.value, MEASURED) << header << actual.error;
        EXPECT_TRUE(Contains(actual.diagnostics, "in milliseconds")) << header;
    }
    for (const char* header : {"setup [us]",
                               "setup_\u00B5s",
                               "setup (\xB5s)",
                               "start_us",
                               "rtt_us_avg",
                               "east_\u00B5s",
                               "cold_start_us_p50"})
    {
        EXPECT_EQ(ReadTrace(header + std::string("\n206000\n94000\n610000")).value, MEASURED)
            << header;
    }
    EXPECT_EQ(ReadTrace("setup_ns\n2.06e8\n9.4e7\n6.1e8").value, MEASURED);
    EXPECT_EQ(ReadTrace("a (min),b_ms\n1.5,20\n2,40").value, (Columns{{90, 120}, {0.02, 0.04}}));
}

TEST(SetupTrace, DefaultsToSeconds)
{
    for (const std::string& header :
         SplitString("setup|setup_s|items|us_east|us_east_1|us1|ns3|min_setup|"
                     "# every 5 minutes|# with a 100 ms timeout",
                     '|'))
    {
        EXPECT_EQ(ReadTrace(header + "\n0.206\n0.094\n0.61\n").value, MEASURED) << header;
    }
}

TEST(SetupTrace, ReadsTheSameTimesFromEveryLayout)
{
    for (const char* text :
         {"206ms\n94ms\n0.61s",
          "206 ms\n94000 us\n610 ms",
          "setup_ms\n206\n0.094s\n610",
          "206,ms\n94,ms\n0.61,s",
          "setup,unit\n206,ms\n94,ms\n610,ms",
          "0.206,ok\n0.094,ok\n0.61,ok",
          "setup;unit\n206;ms\n94;ms\n0,61;s",
          "time,setup\n1700000000,0.206\n1700000060,0.094\n1700000120,0.61",
          "setup,t\n0.206,0\n0.094,60\n0.61,120",
          "time_ms,setup\n0,0.206\n1000,0.094\n2000,0.61",
          "timestamp,time_ms\n9,206\n7,94\n8,610",
          "time,setup\ns,ms\n0,206\n60,94\n120,610",

          "# time setup_ms\n0 206\n60 94\n120 610",
          "time;host;setup_ms\n12:00;a;206,0\n12:01;b;94,0\n12:02;a;610,0",
          "Details,,Values\ntime,host,setup_ms\n12:00,a,206\n12:01,b,94\n12:02,a,610",
          "node,time\n1,0.206\n2,0.094\n1,0.61",
          "time,setup\n12:00:00,0.206\n12:00:01,0.094\n12:00:02,0.61",
          "setup,at\n0.206,2024-01-01T12:00Z\n0.094,2024-01-01T12:01Z\n0.61,2024-01-01T12:02Z",
          "date,host,setup_ms,is\n1/2/24 9:00,a,206,ok\n1/2/24 9:01,b,94,ok\n1/2/24 9:02,a,610,ok",
          "0.206,1 Jan 2024\n0.094,2 Jan 2024\n0.61,13 Jan 2024",
          "1700000000,0.206\n1700000060,0.094\n1700000120,0.61",
          "0.206,1700000000123456789\n0.094,1700000060123456789\n0.61,1700000120123456789",
          R"({"unit": "ms", "setup": [206, 94, 610]})",
          R"([{"t":0,"setup_ms":206},{"t":1,"setup_ms":94},{"t":2,"setup_ms":610}])"})
    {
        for (const uint32_t nodes : {2, 9}) // two nodes might have a column each
        {
            const auto actual = ReadTrace(text, nodes);
            EXPECT_EQ(actual.value, MEASURED) << text << actual.error;
        }
    }
    EXPECT_EQ(ReadTrace("a,b,time\n0.5,2,0\n0.25,3,60").value, (Columns{{0.5, 0.25}, {2, 3}}));
}

TEST(SetupTrace, RejectsAnUnknownOrAmbiguousUnit)
{
    for (const char* text : {"setup_min\n1\n2",
                             "setup (jiffies)\n900\n800",
                             "setup_ticks\n9\n7",
                             "Zeit in Minuten\n9\n7",
                             "# unit: jiffies\n9\n7",
                             "Sampled every 100 ms\n1\n2",
                             "east_us,west_us\n900,1200\n800,1000",
                             "eu,us\n1,2\n3,1",
                             "resize_image\n1800.15\n1835.85\n17.10",
                             "a_ms,b\n94,1\n206,2",
                             "12ms\n0.5"})
    {
        EXPECT_TRUE(Contains(ReadTrace(text).error, "--setupTraceUnit")) << text;
        EXPECT_EQ(ReadTrace(text, 2, "ms").error, "") << text;
    }
}

TEST(SetupTrace, ErrorNamesTheCause)
{
    const std::vector<std::pair<const char*, const char*>> cases{
        {"0.5\n-1\n", "row 2, column 1"},
        {"inf\ninf\n", "every probe is lost"},
        {"time,setup_ms\n2024-03-01 10:00:00,>5000\n2024-03-01 10:01:00,90\n", "'>5000'"},
        {"2024-03-01 10:00:00,timeout\n2024-03-01 10:01:00,9\n", "'timeout'"},
        {"setup_ms\ntimeout\n90\n", "'timeout'"},
        {">5000\n9\n", "'>5000'"},
        {"setup\n0 days 00:00:00.094000\n0 days 00:00:01.200000", "'days' is not"},
        {"12 ticks\n20 ticks", "'ticks' is not"},
        {"setup;unit\n94;msek\n206;msek", "'msek' is not a known unit"},
        {"run,setup\n1,00:00:01\n2,00:00:02", "'00:00:01' is not"},
        {"time_s,ok\n0.9,1\n0.2,1", "'ok'"},
        {"10,0.1\n25,0.2\n31,0.1\n47,0.3\n", "a clock"},
        {"setup_s,memory\n0.5,12\n0.25,10", "'memory'"}};
    for (const auto& [text, cause] : cases)
    {
        EXPECT_TRUE(Contains(ReadTrace(text).error, cause)) << text;
    }
}

TEST(SetupTrace, RejectsAnUnnamedClock)
{
    for (const uint32_t nodeCount : {2, 9})
    {
        EXPECT_TRUE(Contains(ReadTrace("10,0.1\n20,0.2\n30,0.1\n40,0.3\n", nodeCount).error,
                             "--setupTraceIndex"));
        EXPECT_TRUE(Contains(ReadTrace("0.5,0\n0.25,60\n0.75,120", nodeCount).error, "a clock"));
        EXPECT_TRUE(Contains(ReadTrace("10,9\n20,2\n30,11\n", nodeCount).error, "ambiguous"));
    }
}

TEST(SetupTrace, RejectsAHistogramWithoutRecommendingAColumn)
{
    for (const char* text : {"4.000\t0.5500\n6.000\t0.3000\n8.000\t0.1000\n10.000\t0.0500\n",
                             "1,0.5\n2,0.3\n3,0.2\n",
                             "time,count\n0.1,50\n0.2,30\n0.4,7\n"})
    {
        for (const uint32_t nodeCount : {2, 9})
        {
            const std::string error = ReadTrace(text, nodeCount).error;
            EXPECT_TRUE(Contains(error, "appears to be a histogram"));
            EXPECT_FALSE(Contains(error, "t.csv:2"));
        }
    }
}

TEST(SetupTrace, AcceptsAUnitAndASelectionFromAScript)
{
    const TemporaryDirectory directory;
    const std::string path =
        directory.Write("t.csv", "a,b_ms,note\n206,206,\n94,94,slow\n610,610,\n");
    EXPECT_EQ(ReadSetupTrace(path + ":a", 2, {}, "ms"), MEASURED);
    EXPECT_EQ(ReadSetupTrace(path + ":2", 2), MEASURED);
    EXPECT_TRUE(
        Contains(GetErrorMessage([&] { ReadSetupTrace(path + ":2", 2, {}, "s"); }), "contradicts"));
    EXPECT_TRUE(Contains(GetErrorMessage([&] { ReadSetupTrace(path, 2, {}, "kg"); }),
                         "not a unit of time"));
}

} // namespace

} // namespace ns3::codededge
