// SPDX-License-Identifier: GPL-2.0-only

// Results that users request over sockets before they are finished, and what those cost.

#include "wired-system.h"

#include "ns3/coded-edge-alternatives.h"

#include <cstdint>
#include <memory>
#include <vector>

namespace ns3::codededge
{

namespace
{

const Scenario ONE_USER{.users = 1, .rows = 90, .cols = 10, .tau = 1e-7, .delta = 0};
constexpr uint64_t RESULT_BYTES = MessageHeader::SIZE + 10 * 4; ///< of nine blocks
constexpr uint64_t NEEDED_BYTES = 27 * RESULT_BYTES;
constexpr double ROUND_TRIP = 0.008; ///< of the default Wiring, in seconds

void
EnablePrefetching(WiredSystem& system)
{
    system.sockets->SetAttribute("AlwaysAsk", BooleanValue(false));
}

double
GetRoundTrips(const RoundRecord& record)
{
    return record.GetLatency().GetSeconds() / ROUND_TRIP;
}

TEST(Prefetch, SendsAtMostHalfMoreThanNeededUnderAnySetupTime)
{
    for (const uint32_t setupMilliseconds : {1, 4, 8, 30, 1000})
    {
        WiredSystem system(MakeSchemeDesign(2), {}, ONE_USER);
        EnablePrefetching(system);
        system.helper.SetMeanSetup(MilliSeconds(setupMilliseconds));
        system.Run(20);
        const uint64_t unusedBytes = system.monitor->GetOverhead().vainBytes;
        EXPECT_EQ(system.monitor->GetCorrectCount(), 20U);
        EXPECT_LE(unusedBytes, 20 * NEEDED_BYTES / 2) << setupMilliseconds;
    }
}

TEST(Prefetch, TakesOneRoundTripWhereSetupsAreShorter)
{
    WiredSystem system(MakeSchemeDesign(2), {}, ONE_USER);
    EnablePrefetching(system);
    system.helper.SetMeanSetup(MicroSeconds(100));
    const RoundRecord& record = system.Run();
    EXPECT_NEAR(GetRoundTrips(record), 1.1, 0.1);
    EXPECT_EQ(record.downloadBytes, NEEDED_BYTES);
}

TEST(Prefetch, MaxSurplusTradesUnusedBytesForLatency)
{
    std::vector<double> means;
    std::vector<uint64_t> unusedBytes;
    for (const double maxSurplus : {0.0, 0.5, 3.0})
    {
        WiredSystem system(MakeSchemeDesign(2), {}, ONE_USER);
        EnablePrefetching(system);
        system.sockets->SetAttribute("MaxSurplus", DoubleValue(maxSurplus));
        system.helper.SetMeanSetup(MilliSeconds(12));
        system.Run(30);
        means.push_back(system.monitor->GetSummary().mean);
        unusedBytes.push_back(system.monitor->GetOverhead().vainBytes);
    }
    EXPECT_GT(means[0], means[1]);
    EXPECT_GT(means[1], means[2]);
    EXPECT_EQ(unusedBytes[0], 0U);
    EXPECT_GT(unusedBytes[2], 30 * NEEDED_BYTES / 2);
}

TEST(Prefetch, ReplacesADeadNodeAfterOneRoundTrip)
{
    WiredSystem system(MakeSchemeDesign(2), {}, ONE_USER);
    EnablePrefetching(system);
    system.helper.SetMeanSetup(MicroSeconds(100));
    system.Cut(1, 0); // the first server
    const RoundRecord& record = system.Run();
    EXPECT_TRUE(record.correct);
    EXPECT_LT(GetRoundTrips(record), 3.3);
}

TEST(Prefetch, SavesTheLastRoundTripWhereSetupsAreLonger)
{
    const auto getMean = [](bool alwaysAsks) {
        WiredSystem system(MakeSchemeDesign(2), {}, ONE_USER);
        system.sockets->SetAttribute("AlwaysAsk", BooleanValue(alwaysAsks));
        system.Run(30);
        double sum = 0;
        for (const RoundRecord& record : system.records)
        {
            sum += GetRoundTrips(record);
        }
        return sum / 30;
    };
    EXPECT_GT(getMean(true) - getMean(false), 0.6);
}

TEST(Prefetch, IsOffUnlessThePolicyPushes)
{
    struct OptionalPush : QueuePolicy
    {
        bool Pushes() const override
        {
            return pushes;
        }

        bool pushes = false;
    };

    for (const bool pushes : {false, true})
    {
        const auto policy = std::make_shared<OptionalPush>();
        policy->pushes = pushes;
        WiredSystem system(MakePlainDesign(), {}, MakePlainScenario(ONE_USER));
        EnablePrefetching(system);
        system.helper.SetPolicy(policy);
        system.helper.SetSetupTimes(std::vector<double>(1));
        EXPECT_NEAR(GetRoundTrips(system.Run()), pushes ? 1 : 2, 0.1);
    }
}

TEST(Prefetch, RequestsNoSurplusOfLargeResults)
{
    Scenario scenario = ONE_USER;
    scenario.rows = 10'000;
    scenario.storage = 1;
    WiredSystem system(MakeLagrangeDesign(3, 1, 1), {}, scenario);
    EnablePrefetching(system);
    system.helper.SetSetupTimes(std::vector<double>(3));
    EXPECT_EQ(system.Run().downloadBytes, 2 * (MessageHeader::SIZE + 10'000U * 4));
}

TEST(DownloadBytes, IncludeResultsThatLeaveAfterTheirRound)
{
    // The third node finishes after the user has its answer, and before it learns that.
    Scenario scenario = ONE_USER;
    scenario.rows = 10;
    scenario.storage = 1;
    WiredSystem system(MakeLagrangeDesign(3, 1, 1), {}, scenario);
    EnablePrefetching(system);
    system.helper.SetSetupTimes({Time(), Time(), MilliSeconds(6)});
    system.Run(2);
    EXPECT_EQ(system.records.at(0).downloadBytes, 2 * RESULT_BYTES);
    EXPECT_EQ(system.records.at(1).downloadBytes, 3 * RESULT_BYTES);
}

} // namespace

} // namespace ns3::codededge
