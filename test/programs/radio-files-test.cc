// SPDX-License-Identifier: GPL-2.0-only

// --positions and --arrivalTimes with the files of test/data/radios.

#include "test-support.h"

#include <format>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

const std::string RADIO_RUN =
    "coded-edge-run --rows=1024 --cols=1024 --storage=1 --userRate=500M --nodeRate=50G "
    "--fieldCost=4 --decodingCost=erasure --deadline=100ms --nodes=3 ";
const std::string RADIO_DATA = CODED_EDGE_ROOT "/test/data/radios/";

Json
RunAtPositions(const std::string& file,
               const std::string& options = "--rounds=50",
               const TemporaryDirectory& directory = TemporaryDirectory())
{
    return ExecuteForJson(
        std::format("{}--users=1 --setup=1ms --network=physical --positions={}{} {}",
                    RADIO_RUN,
                    RADIO_DATA,
                    file,
                    options),
        directory);
}

double
GetMeanMilliseconds(const Json& report)
{
    return 1e3 * report.at("seconds").at("mean").get<double>();
}

TEST(RadioFiles, DegreesAreAsFarApartAsTheirMetres)
{
    EXPECT_EQ(RunAtPositions("degrees.csv").at("completed"), 0);
    EXPECT_EQ(RunAtPositions("degrees-in-metres.csv").at("completed"), 0);
    const std::string inReach = "--rounds=5 --ns3::LogDistancePropagationLossModel::Exponent=2";
    const double expected = GetMeanMilliseconds(RunAtPositions("degrees-in-metres.csv", inReach));
    EXPECT_NEAR(GetMeanMilliseconds(RunAtPositions("degrees.csv", inReach)),
                expected,
                expected / 100);
}

TEST(RadioFiles, KilometresAreConverted)
{
    EXPECT_NEAR(GetMeanMilliseconds(RunAtPositions("kilometres.csv")), 6.38, 0.005);
}

TEST(RadioFiles, AThirdColumnIsNoHeightUnlessNamedSo)
{
    const double actual = GetMeanMilliseconds(RunAtPositions("third-column.csv"));
    EXPECT_EQ(actual, GetMeanMilliseconds(RunAtPositions("third-column.csv:x,y")));
    EXPECT_NEAR(actual, 1.42, 0.005);
}

TEST(RadioFiles, RequestsCompleteUntilTheCarIsOutOfReach)
{
    const TemporaryDirectory directory;
    RunAtPositions("movement.tcl", "--arrivalRate=10 --duration=20s --requests=r.csv", directory);
    double lastCompleted = 0;
    for (const std::string& line : SplitString(directory.Read("r.csv"), '\n'))
    {
        if (const std::vector<std::string> cells = SplitString(line, ',');
            cells.size() > 2 && cells[2] == "1")
        {
            lastCompleted = std::stod(cells[1]);
        }
    }
    EXPECT_NEAR(lastCompleted, 16.2, 0.3);
}

const std::string REPLAY_RUN = RADIO_RUN + "--uplink=100Mbps --downlink=100Mbps "
                                           "--setupTimes=10ms,10ms,10ms ";

TEST(RadioFiles, ArrivalTimesAreReplayed)
{
    const Json report =
        ExecuteForJson(REPLAY_RUN + "--users=1 --arrivalTimes=" + RADIO_DATA + "arrivals.csv");
    EXPECT_EQ(report.at("rounds"), 8);
    EXPECT_NEAR(GetMeanMilliseconds(report), 22.3, 0.05);
}

TEST(RadioFiles, RoundsAndDurationShortenAReplay)
{
    const std::string run = REPLAY_RUN + "--users=1 --arrivalTimes=" + RADIO_DATA + "arrivals.csv";
    EXPECT_EQ(ExecuteForJson(run + " --rounds=3").at("rounds"), 3);
    EXPECT_EQ(ExecuteForJson(run + " --duration=1.5s").at("rounds"), 7);
}

TEST(RadioFiles, AColumnOfUsersSaysWhoAsksAlsoOverSockets)
{
    const TemporaryDirectory directory;
    directory.Write("a.csv", "time_ms,user\n0,2\n5,2\n700,1\n");
    const Json report = ExecuteForJson("coded-edge-run --users=2 --eta=20 --network=wifi --pool=12 "
                                       "--select=fastest --arrivalTimes=a.csv --requests=r.csv",
                                       directory);
    EXPECT_EQ(report.at("requests").at("correct"), 3);
    const std::vector<std::string> lines = SplitString(directory.Read("r.csv"), '\n');
    const std::vector<std::string> first = SplitString(lines.at(1), ',');
    const std::vector<std::string> last = SplitString(lines.at(3), ',');
    EXPECT_EQ(first[0] + last[0], "21");
    EXPECT_NEAR(std::stod(last[1]) - std::stod(first[1]), 0.7, 1e-6);
}

TEST(RadioFiles, ArrivalTimesRejectContradictingOptions)
{
    const TemporaryDirectory directory;
    directory.Write("a.csv", "5\n6\n");
    for (const auto& [options, cause] : {std::pair("--arrivalRate=1", "cannot be given together"),
                                         {"--arrivals=perUser", "column named user"},
                                         {"--duration=1s", "no arrival within --duration"}})
    {
        EXPECT_TRUE(Contains(
            Execute(std::format("coded-edge-run --arrivalTimes=a.csv {}", options), directory).err,
            cause));
    }
}

} // namespace

} // namespace ns3::codededge
