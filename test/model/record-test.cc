// SPDX-License-Identifier: GPL-2.0-only

#include "system-under-test.h"

#include <vector>

namespace ns3::codededge
{

namespace
{

TEST(Records, GiveTheSimulatedTimes)
{
    SystemUnderTest system;
    system.helper.SetSetupTimes(std::vector<Time>(9, MilliSeconds(7)));
    system.Install();
    Time decodingStart;
    Listen(system.helper.GetUser(0), "DecodingStarted", [&](const RoundStep& step) {
        EXPECT_LE(Abs(step.GetTime() - Simulator::Now()), NanoSeconds(1));
        decodingStart = Simulator::Now();
    });
    const RoundRecord& round = system.Run();
    EXPECT_LE(Abs(round.GetLatency() - Simulator::Now()), NanoSeconds(1));
    EXPECT_LE(Abs(round.GetPhases().decoding - (Simulator::Now() - decodingStart)), NanoSeconds(2));
    EXPECT_EQ(round.GetSetupTimes(), std::vector<Time>(9, MilliSeconds(7)));
    EXPECT_LE(Abs(system.requests.at(0).GetLatency() - Simulator::Now()), NanoSeconds(1));
    EXPECT_EQ(system.requests.at(0).GetPhases().upload, round.GetPhases().upload);
}

TEST(Records, GiveTheMaximumTimeForAFailure)
{
    SystemUnderTest system(MakeLagrangeDesign(4, 1));
    system.helper.SetSetupTimes({Time::Max(), Seconds(0), Seconds(0), Seconds(0)});
    EXPECT_EQ(system.Run().GetLatency(), Time::Max());
    EXPECT_EQ(system.requests.at(0).GetLatency(), Time::Max());
}

} // namespace

} // namespace ns3::codededge
