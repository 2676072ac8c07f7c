// SPDX-License-Identifier: GPL-2.0-only

// A script that sets nothing leaks no x, accepts no wrong answer and loses no slow request.

#include "wired-system.h"

#include "ns3/coded-edge-cipher.h"

#include <algorithm>
#include <cstdint>
#include <functional>
#include <set>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

const Scenario SMALL_SCENARIO{.users = 1, .rows = 12, .cols = 4};

using SocketDefaults = OnSockets;
CODED_EDGE_ON_BOTH_PROTOCOLS(SocketDefaults);

TEST_P(SocketDefaults, ExposeNoRequestToTheRouter)
{
    for (const bool isDefault : {true, false})
    {
        WiredSystem system(MakePaperDesign(), Wire(), SMALL_SCENARIO);
        if (!isDefault)
        {
            system.sockets->SetAttribute("Encrypt", BooleanValue(false));
        }
        system.Run(3);
        EXPECT_EQ(system.monitor->GetCorrectCount(), 3U);
        EXPECT_EQ(system.monitor->GetExposure().toOneBystander, isDefault ? 0U : 3U);
    }
}

TEST(Encryption, KeysDifferBetweenSeedsAndRuns)
{
    const uint64_t keyring = Cipher::NewKeyring();
    std::set<std::vector<uint8_t>> ciphertexts;
    for (const uint32_t seed : {3, 2, 1})
    {
        RngSeedManager::SetSeed(seed);
        ForSeeds(3, [&](uint32_t /* run */) {
            std::vector<uint8_t> bytes(16 + Cipher::OVERHEAD);
            Cipher(keyring, 0, 0, true)
                .Seal(Packet(16))
                ->CopyData(bytes.data(), 16 + Cipher::OVERHEAD);
            ciphertexts.insert(bytes);
        });
    }
    EXPECT_EQ(ciphertexts.size(), 9U);
}

/// Runs 20 rounds, and expects correct answers and the node with index 2 to be caught.
void
ExpectVerification(SystemUnderTest& system)
{
    system.Run(20);
    EXPECT_GT(system.monitor->GetCorrectCount(), 0U);
    EXPECT_EQ(system.monitor->GetCorrectCount(), system.monitor->GetRequestTotals().completed);
    EXPECT_TRUE(std::ranges::contains(system.monitor->GetCaught(), 2U));
}

TEST(DefaultVerification, IsOnIfTheHelperSetsLies)
{
    SystemUnderTest system(MakePaperDesign(), SMALL_SCENARIO);
    system.helper.SetEdgeAttribute("Lies", BooleanValue(true));
    system.Install();
    for (uint32_t node = 3; node < 9; ++node)
    {
        system.helper.GetEdge(node)->SetAttribute("Lies", BooleanValue(false));
    }
    ExpectVerification(system);
}

TEST(DefaultVerification, IsOnIfLiesIsTheAttributesDefault)
{
    Config::SetDefault("ns3::codededge::EdgeApplication::Lies", BooleanValue(true));
    SystemUnderTest system(MakePaperDesign(), SMALL_SCENARIO);
    EXPECT_EQ(system.Run().outcome, RoundOutcome::NODES_LOST);
    EXPECT_FALSE(system.monitor->GetCaught().empty());
    Config::Reset();
}

TEST_P(SocketDefaults, VerifyIfLiesIsSetAfterInstall)
{
    WiredSystem system(MakePaperDesign(), Wire(), SMALL_SCENARIO);
    system.Install();
    system.helper.GetEdge(2)->SetAttribute("Lies", BooleanValue(true));
    ExpectVerification(system);
}

TEST(DefaultVerification, IsOnIfANodeHasACorruption)
{
    SystemUnderTest system(MakePaperDesign(), SMALL_SCENARIO);
    system.Install();
    system.helper.GetEdge(2)->SetCorruption(
        [](auto&, auto&, std::vector<Symbol>& part) { ++part[0]; });
    ExpectVerification(system);
}

TEST(DefaultVerification, CoversPadsAndANodeThatBeginsToLieDuringTheRun)
{
    SystemUnderTest system(MakePaperDesign(), SMALL_SCENARIO);
    system.helper.SetPads(2);
    system.Install();
    system.helper.ScheduleRound(Seconds(0));
    Simulator::Schedule(Seconds(1000), [&] {
        system.helper.GetEdge(2)->SetAttribute("Lies", BooleanValue(true));
        system.helper.ScheduleRounds(30, 0.01);
    });
    Simulator::Run();
    EXPECT_EQ(system.monitor->GetCorrectCount(), 31U);
    EXPECT_EQ(system.monitor->GetCaught(), std::vector<uint32_t>{2});
}

TEST(DefaultVerification, ChargesNoTimeWithoutALiar)
{
    const auto measureLatency = [](const std::function<void(CodedEdgeHelper&)>& configure) {
        SystemUnderTest system(MakePaperDesign(), SMALL_SCENARIO);
        configure(system.helper);
        return system.Run().latency;
    };
    const double latency = measureLatency([](auto& /* helper */) {});
    EXPECT_EQ(latency, measureLatency([](auto& helper) { helper.SetVerify(false); }));
    EXPECT_LT(latency, measureLatency([](auto& helper) { helper.SetVerify(true); }));
}

TEST(DefaultVerification, RejectsALiarInThePlainOffload)
{
    EXPECT_TRUE(Contains(GetErrorMessageInEvent([] {
                             SystemUnderTest system(MakePlainDesign(),
                                                    MakePlainScenario(SMALL_SCENARIO));
                             system.helper.SetEdgeAttribute("Lies", BooleanValue(true));
                             system.Run();
                         }),
                         "SetVerify(false)"));
}

TEST_P(SocketDefaults, TimeOutNoRequestWithASetupTimeFromAHeavyTail)
{
    WiredSystem system(MakeLagrangeDesign(4, 1), Wire(), SMALL_SCENARIO);
    system.helper.SetSetupTrace({{0.01, 0.01, 0.01, 600}});
    system.Run(6);
    EXPECT_EQ(system.monitor->GetCorrectCount(), 6U);
    EXPECT_GT(std::ranges::max(system.records, {}, &RoundRecord::latency).GetLatency(),
              Seconds(600));
}

TEST_P(SocketDefaults, TimeOutNoRequestThatIsBeingDecrypted)
{
    WiredSystem system(MakeLagrangeDesign(4, 1), Wire(), {.users = 1, .rows = 2, .cols = 10'000});
    system.sockets->SetAttribute("CipherRate", StringValue("2kbps"));
    EXPECT_GT(system.Run().GetLatency(), Seconds(300));
    EXPECT_EQ(system.monitor->GetCorrectCount(), 1U);
}

TEST_P(SocketDefaults, WarnOnceIfTheTimeoutEndsRequestsDuringAnOutage)
{
    WiredSystem system(MakeLagrangeDesign(4, 1), Wire(), SMALL_SCENARIO);
    system.Cut(0, 0, 400);
    testing::internal::CaptureStderr();
    system.Run(2);
    const std::string warning = testing::internal::GetCapturedStderr();
    EXPECT_EQ(system.monitor->GetCorrectCount(), 0U);
    EXPECT_TRUE(Contains(warning, "set the attribute ns3::codededge::RoundCoordinator::Timeout"));
    EXPECT_EQ(std::ranges::count(warning, '\n'), 1);
}

TEST_P(SocketDefaults, ALongerTimeoutOutlastsTheOutage)
{
    WiredSystem system(MakeLagrangeDesign(4, 1), Wire(), SMALL_SCENARIO);
    system.Cut(0, 0, 400);
    system.Install();
    system.helper.GetCoordinator()->SetAttribute("Timeout", TimeValue(Seconds(1000)));
    EXPECT_TRUE(system.Run().correct);
}

TEST_P(SocketDefaults, EndARoundSoonIfNeededNodesNeverSetUp)
{
    WiredSystem system(MakeLagrangeDesign(4, 1), Wire(), SMALL_SCENARIO);
    system.helper.SetSetupTimes({Time(), Time::Max(), Time::Max(), Time::Max()});
    EXPECT_EQ(system.Run(2).outcome, RoundOutcome::NODES_LOST);
    EXPECT_LT(system.records.at(1).start, Seconds(2));
}

/// Node 0 is needed in every round, and half of its probes are lost.
void
ExpectLostProbesToFailOnlyTheirRounds(SystemUnderTest& system)
{
    system.helper.SetSetupTrace({{0.01, INFINITE_TIME}, {0.01}, {0.01}, {0.01}});
    system.Run(10);
    for (const RoundRecord& record : system.records)
    {
        const bool isLost = record.GetSetupTimes()[0] == Time::Max();
        EXPECT_EQ(record.outcome, isLost ? RoundOutcome::NODES_LOST : RoundOutcome::COMPLETED);
    }
    EXPECT_GT(system.monitor->GetCorrectCount(), 0U);
    EXPECT_LT(system.monitor->GetCorrectCount(), 10U);
}

TEST(SetupTrace, AnInfiniteEntryIsANodeThatDoesNotAnswerInThatRound)
{
    SystemUnderTest system(MakeLagrangeDesign(4, 1), SMALL_SCENARIO);
    ExpectLostProbesToFailOnlyTheirRounds(system);
}

TEST_P(SocketDefaults, TimeOutARequestThatNeedsANodeWithALostProbe)
{
    WiredSystem system(MakeLagrangeDesign(4, 1), Wire(), SMALL_SCENARIO);
    ExpectLostProbesToFailOnlyTheirRounds(system);
}

} // namespace

} // namespace ns3::codededge
