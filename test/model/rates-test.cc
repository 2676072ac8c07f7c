// SPDX-License-Identifier: GPL-2.0-only

#include "wired-system.h"

#include "ns3/coded-edge-evaluator.h"
#include "ns3/pointer.h"

#include <cmath>
#include <cstdint>
#include <format>
#include <sstream>
#include <vector>

namespace ns3::codededge
{

namespace
{

TEST(Rates, RandomSystemsEqualTheirNormalizedTwins)
{
    Random random(5);
    for (int trial = 0; trial < 200; ++trial)
    {
        auto [design, sizes] = DrawSystem(random);
        Scenario real{.users = sizes.users,
                      .rows = sizes.rows,
                      .cols = sizes.cols,
                      .storage = sizes.storage};
        real.privacy = sizes.privacy;
        real.fieldCost = 1 + 7 * random.DrawUniformReal();
        const double nodeRate = std::pow(10, 6 + 4 * random.DrawUniformReal());
        const double userRate = nodeRate * random.DrawUniformReal();
        const uint64_t uplink = 100'000 + random.DrawUniformInteger(100'000'000);
        const uint64_t downlink = 100'000 + random.DrawUniformInteger(100'000'000);
        const uint64_t micros = 1 + random.DrawUniformInteger(50'000);
        const bool isWide = trial % 2 == 0;

        Scenario twin = real;
        const double bits = real.users * (isWide ? 61.0 : 31.0);
        twin.tau = real.users * real.cols * real.fieldCost / nodeRate;
        twin.delta = nodeRate / userRate / real.users;
        twin.gamma = bits / static_cast<double>(uplink) / twin.tau;
        twin.downloadGamma = bits / static_cast<double>(downlink) / twin.tau;
        twin.eta = 1e6 / static_cast<double>(micros);
        twin.userWork = UserWork::ALL;
        twin.hasRealUnits = true;
        const double expected = SystemUnderTest(design, twin).Run().latency;

        SystemUnderTest system(design, real);
        system.helper.SetNodeRate(nodeRate);
        system.helper.SetUserRate(userRate);
        system.helper.SetUplink(DataRate(uplink));
        system.helper.SetDownlink(DataRate(downlink));
        system.helper.SetMeanSetup(MicroSeconds(micros));
        system.helper.SetDeadline(MilliSeconds(50));
        system.helper.SetField(isWide ? Field::PRIME_61 : Field::PRIME_31);
        ASSERT_NEAR(system.Run().latency / expected, 1, 1e-9) << trial;
        ASSERT_NEAR(Simulator::Now().GetSeconds(), expected * twin.tau, 1e-8) << trial;
        ASSERT_NEAR(system.monitor->GetSummary().deadline * twin.tau, 0.05, 1e-12) << trial;
    }
}

TEST(Rates, ThePlainOffloadSendsValuesOf32Bits)
{
    SystemUnderTest system(MakePlainDesign(), MakePlainScenario({}));
    system.helper.SetNodeRate(1000);
    system.helper.SetUserRate(1000);
    system.helper.SetUplink(DataRate("32kbps"));
    system.helper.SetDownlink(DataRate("3200bps"));
    system.helper.SetSetupTimes({MilliSeconds(7)});
    system.helper.SetModel({{1, 2}, {3, 4}, {5, 6}});
    system.users = NodeContainer(2);
    // For two users: 4 values of 32 bits up, 12 multiply-adds, and 6 values down.
    const double seconds = 0.004 + 0.007 + 0.012 + 0.06;
    const double latency = system.Run().latency;
    EXPECT_NEAR(latency * system.helper.GetScenario().tau, seconds, 1e-12);
    EXPECT_NEAR(system.monitor->GetAlternatives().plain, latency, 1e-9);
}

TEST(Rates, TheSimulationAndTheEvaluatorPadAlike)
{
    Random random(6);
    for (int trial = 0; trial < 100; ++trial)
    {
        auto [design, scenario] = trial % 2 == 0 ? DrawSystem(random) : DrawLinearSystem(random);
        scenario.hasRealUnits = true;
        scenario.rows = 1 + random.DrawUniformInteger(20);
        scenario.cols = 1 + random.DrawUniformInteger(20);
        SystemUnderTest system(design, scenario);
        const RoundRecord record = system.Run();
        ASSERT_NEAR(record.latency, Evaluator(design, scenario).GetLatency(record.setupTimes), 0.01)
            << trial;
    }
}

/// Sets all four quantities that real units require.
void
SetRequiredRates(CodedEdgeHelper& helper)
{
    helper.SetNodeRate(1e9);
    helper.SetUserRate(1e8);
    helper.SetUplink(DataRate("10Mbps"));
    helper.SetMeanSetup(MilliSeconds(1));
}

TEST(Rates, TheErrorListsTheMissingQuantities)
{
    SystemUnderTest system;
    system.helper.SetNodeRate(1e9);
    EXPECT_TRUE(Contains(GetErrorMessage([&] { system.Install(); }),
                         "missing: --userRate, --uplink, --setup"));
}

TEST(Rates, RealUnitsHaveTheirOwnDefaults)
{
    SystemUnderTest system;
    SetRequiredRates(system.helper);
    system.Run();
    const Scenario& scenario = system.helper.GetScenario();
    EXPECT_EQ(scenario.fieldCost, 4);
    EXPECT_EQ(scenario.GetDownloadGamma(), scenario.gamma);
    EXPECT_EQ(scenario.decodingCost, DecodingCost::ERASURE);
    EXPECT_TRUE(std::isinf(scenario.deadline));
    EXPECT_EQ(system.monitor->GetSummary().missProbability, 0);
}

TEST(Rates, AFieldCostOfOneCanBeSpecified)
{
    SystemUnderTest system;
    SetRequiredRates(system.helper);
    system.helper.SetFieldCost(1);
    system.Install();
    EXPECT_EQ(system.helper.GetScenario().fieldCost, 1);
}

TEST(Rates, TheSetupTimeAttributeCountsAsSpecified)
{
    SystemUnderTest system(MakePaperDesign(), {.gamma = 2, .delta = 5});
    system.helper.SetNodeRate(1e9);
    system.helper.SetEdgeAttribute("SetupTime",
                                   PointerValue(CreateObject<ConstantRandomVariable>()));
    system.Install();
    EXPECT_TRUE(system.helper.GetScenario().hasRealUnits);
}

TEST(Rates, BothFormsOfOneQuantityAreRejected)
{
    SystemUnderTest system(MakePaperDesign(), {.tau = 1});
    SetRequiredRates(system.helper);
    EXPECT_TRUE(Contains(GetErrorMessage([&] { system.Install(); }), "nodeRate and tau"));
}

TEST(Rates, InvalidValuesAreRejected)
{
    SystemUnderTest system;
    CodedEdgeHelper& helper = system.helper;
    EXPECT_TRUE(Contains(GetErrorMessage([&] { helper.SetUplink(DataRate(0)); }), "above 0"));
    EXPECT_TRUE(Contains(GetErrorMessage([&] { helper.SetUserRate(NO_ESTIMATE); }), "above 0"));
    EXPECT_TRUE(Contains(GetErrorMessage([&] { helper.SetRtt(Seconds(-1)); }), "at least 0"));
    EXPECT_TRUE(Contains(GetErrorMessage([] { GetDeviceRate("watch"); }), "no device 'watch'"));
    SetRequiredRates(helper);
    helper.SetUserRate(1e-9);
    EXPECT_TRUE(
        Contains(GetErrorMessage([&] { system.Install(); }), "userRate of 1e-09 is out of"));
}

TEST(Rates, SettingsWithoutEffectAreRejected)
{
    SystemUnderTest coded(MakePaperDesign(), MakePlainScenario({}));
    EXPECT_TRUE(Contains(GetErrorMessage([&] { coded.Install(); }), "only MakePlainDesign"));
    WiredSystem wired(MakePaperDesign(), {});
    wired.helper.SetDownlink(DataRate("1Mbps"));
    EXPECT_TRUE(Contains(GetErrorMessage([&] { wired.Install(); }), "has its own rates"));
}

TEST(Alternatives, TheMonitorPrintsThoseOfTheDefaultScenario)
{
    EXPECT_EQ(FindAlternatives({}).local, 1800);
    EXPECT_EQ(FindAlternatives({}).plain, 5250);
    SystemUnderTest system;
    const double latency = system.Run().latency;
    Simulator::Destroy();
    std::ostringstream text;
    system.monitor->Print(text);
    EXPECT_TRUE(Contains(text.str(),
                         std::format("{:.3g}", latency / 1800) +
                             " times slower than computing locally, "
                             "which needs all of W on the device"));
    EXPECT_TRUE(Contains(text.str(), "1800.0 units = 0.9 s, with 120 kB of weights"));
    EXPECT_TRUE(Contains(text.str(), "5250.0 units = 2.625 s, with x in the clear"));
}

TEST(Alternatives, ThePlainOffloadRunsOnSocketsWhereNoFormulaGivesIt)
{
    WiredSystem system(MakePlainDesign(), {}, MakePlainScenario({2, 60, 10}));
    system.Install();
    system.helper.ScheduleRounds(3);
    system.helper.StopWhenDone();
    Simulator::Run();
    EXPECT_EQ(system.monitor->GetCorrectCount(), 3U);
    EXPECT_TRUE(std::isnan(system.monitor->GetAlternatives().plain));
}

} // namespace

} // namespace ns3::codededge
