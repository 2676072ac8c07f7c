// SPDX-License-Identifier: GPL-2.0-only

#include "system-under-test.h"

#include "ns3/mobility-model.h"

#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

// On WGS 84, a degree at 60 degrees of latitude is 111,412 m northward and 55,800 m eastward.
TEST(Mobility, DegreesBecomeMetresEastAndNorthOfTheFirstRowAcrossTheDateLine)
{
    const RealMatrix actual = ProjectPositions(
        {.coordinates = {{60, 179.999, 2}, {60.001, 179.999, 30}, {60, -179.999, 0}},
         .isGeographic = true});
    EXPECT_LT(GetRelativeError(actual, {{0, 0, 2}, {0, 111.412, 30}, {111.6, 0, 0}}), 1e-4);
}

TEST(Mobility, TheAntipodeStaysFarAway)
{
    const RealMatrix actual =
        ProjectPositions({.coordinates = {{10, 20}, {-10, -160}}, .isGeographic = true});
    EXPECT_GT(std::hypot(actual[1][0], actual[1][1]), 1e7);
}

TEST(Mobility, NodesFollowAMovementFileAsSumoWritesIt)
{
    const TemporaryDirectory directory;
    const std::string path = directory.Write("cars.tcl", R"tcl($node_(0) set X_ 5.1
$node_(0) set Y_ -1.6
$node_(0) set Z_ 0
$ns_ at 0.0 "$node_(0) setdest 5.1 -1.6 0.00"
$ns_ at 1.0 "$node_(0) setdest 7.1 -1.6 2.00"
$node_(1) set X_ 100
$node_(1) set Y_ 3
$ns_ at 2.0 "$node_(1) set X_ 50"
$ns_ at 2.0 "$node_(0) setdest 11.1 -1.6 4.00"
)tcl");
    const NodeContainer nodes(2);
    InstallPositions(ReadPositions({path}, 1, 1), nodes);
    const auto getX = [&](uint32_t node) {
        return nodes.Get(node)->GetObject<MobilityModel>()->GetPosition().x;
    };
    Simulator::Stop(Seconds(1.5));
    Simulator::Run();
    EXPECT_NEAR(getX(0), 6.1, 1e-6);
    EXPECT_EQ(getX(1), 100);
    Simulator::Run();
    EXPECT_NEAR(getX(0), 11.1, 1e-6);
    EXPECT_EQ(getX(1), 50);
    Simulator::Destroy();
}

TEST(ArrivalTrace, UsersWhoAskAtOneTimeShareARound)
{
    SystemUnderTest system(MakePaperDesign(), {.users = 4});
    system.Install();
    system.helper.ScheduleArrivals({{2, 0}, {2, 1}, {2, 3}, {50, 2}});
    Simulator::Run();
    EXPECT_EQ(system.records.size(), 2U);
    ASSERT_EQ(system.requests.size(), 4U);
    EXPECT_EQ(system.requests.back().user, 2U);
    EXPECT_EQ(system.requests.back().arrival, Seconds(50));
}

TEST(ArrivalTrace, RejectsANegativeTimeAndAnUnknownUser)
{
    SystemUnderTest system;
    system.Install();
    EXPECT_TRUE(Contains(GetErrorMessage([&] { system.helper.ScheduleArrivals({{-1}}); }), "-1"));
    EXPECT_TRUE(
        Contains(GetErrorMessage([&] { system.helper.ScheduleArrivals({{0, 9}}); }), "user is 9"));
}

} // namespace

} // namespace ns3::codededge
