// SPDX-License-Identifier: GPL-2.0-only

// The round-trip time and the message overhead. The random tests compare both with the evaluator.

#include "placed-system.h"
#include "wired-system.h"

#include <cstdint>
#include <vector>

namespace ns3::codededge
{

namespace
{

void
ExpectHalfOfRttAddedEachWay(const RoundRecord& without, const RoundRecord& with, double rtt)
{
    EXPECT_TRUE(with.correct);
    EXPECT_NEAR(with.latency, without.latency + rtt, 1e-6);
    EXPECT_NEAR(with.phases.upload, without.phases.upload + rtt / 2, 1e-6);
    EXPECT_NEAR(with.phases.download, without.phases.download + rtt / 2, 1e-6);
}

TEST(Rtt, AddsItsHalvesToUploadAndDownloadUnderFading)
{
    ForSeeds(9, [](uint32_t seed) {
        const auto simulate = [seed](double rtt) {
            SystemUnderTest system(MakeSchemeDesign(1 + seed % 3), {.users = 3, .rtt = rtt});
            system.Install(CreateObject<RadioTransport>(CreateObject<FadingChannel>()));
            return RoundRecord(system.Run());
        };
        ExpectHalfOfRttAddedEachWay(simulate(0), simulate(3000), 3000);
    });
}

TEST(Rtt, AddsItsHalvesToUploadAndDownloadOnThePhysicalRadio)
{
    ForSeeds(9, [](uint32_t seed) {
        const auto simulate = [seed](const Time& rtt) {
            PlacedSystem system(MakeSchemeDesign(1 + seed % 3), {.users = 3}, 50);
            system.helper.SetRtt(rtt);
            return RoundRecord(system.Run());
        };
        ExpectHalfOfRttAddedEachWay(simulate(Time()), simulate(MilliSeconds(20)), 40);
    });
}

TEST(Rtt, HoldsNoChannel)
{
    const auto simulate = [](double rtt) {
        SystemUnderTest system(MakePaperDesign(), {.rtt = rtt});
        system.helper.SetInFlight(RoundCoordinator::ALL_ROUNDS);
        system.Run(10);
        return system.records;
    };
    const std::vector<RoundRecord> without = simulate(0);
    const std::vector<RoundRecord> with = simulate(1e5);
    ASSERT_EQ(with.size(), 10U);
    for (const uint32_t index : {0, 4, 9})
    {
        EXPECT_NEAR(with[index].latency, without[index].latency + 1e5, 1e-3);
    }
}

TEST(Rtt, ATimeoutDropsTheMessagesInTransit)
{
    SystemUnderTest system(MakePaperDesign(), {.rtt = 1e5}); // 50 s
    system.Install();
    system.helper.GetCoordinator()->SetAttribute("Timeout", TimeValue(Seconds(10)));
    EXPECT_EQ(system.Run(2).outcome, RoundOutcome::TIMED_OUT);
    EXPECT_EQ(system.records.at(1).uploadBytes, 0U);
    EXPECT_EQ(Simulator::Now(), Seconds(20));
}

TEST(Rtt, IsRejectedOverAScriptsSockets)
{
    WiredSystem system(MakePaperDesign(), {});
    system.helper.SetRtt(MilliSeconds(20));
    EXPECT_TRUE(Contains(GetErrorMessage([&] { system.Install(); }), "an rtt of 0.02 s"));
}

TEST(MessageOverhead, IsRejectedOverAScriptsSockets)
{
    WiredSystem system(MakePaperDesign(), {});
    system.helper.SetMessageOverhead(MicroSeconds(100));
    EXPECT_TRUE(Contains(GetErrorMessage([&] { system.Install(); }), "messageOverhead would"));
}

TEST(MessageOverhead, IsNotScaledByFading)
{
    const auto simulate = [](double overhead) {
        SystemUnderTest system(MakePlainDesign(),
                               MakePlainScenario({.users = 3, .messageOverhead = overhead}));
        system.Install(CreateObject<RadioTransport>(CreateObject<FadingChannel>()));
        return system.Run().latency;
    };
    EXPECT_NEAR(simulate(100), simulate(0) + 3 * 2 * 100, 1e-6);
}

TEST(MessageOverhead, HoldsBothChannelsOfThePhysicalRadio)
{
    const auto simulate = [](const Time& overhead) {
        PlacedSystem system(MakePlainDesign(), MakePlainScenario({.users = 3}), 50);
        system.helper.SetMessageOverhead(overhead);
        return RoundRecord(system.Run());
    };
    // Three messages each way, of 2 units each
    ExpectHalfOfRttAddedEachWay(simulate(Time()), simulate(MilliSeconds(1)), 12);
}

} // namespace

} // namespace ns3::codededge
