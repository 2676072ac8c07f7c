// SPDX-License-Identifier: GPL-2.0-only

// Lying nodes, pads and masks: what a user can rely on, judged from answers and packets.

#include "wired-system.h"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <map>
#include <memory>
#include <set>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

struct LiarOutcome
{
    RoundMonitor::Totals requests;
    std::vector<uint32_t> caught;
};

/// A node's role is 0 for dead, 1 for a liar, 2 for one that spoils one entry now and then.
LiarOutcome
RunWithLiars(SystemUnderTest& system, const std::vector<uint64_t>& roles, bool verify)
{
    system.helper.SetVerify(verify);
    system.Install();
    Random random(roles.size());
    for (uint32_t node = 0; node < roles.size(); ++node)
    {
        const Ptr<EdgeApplication> edge = system.helper.GetEdge(node);
        edge->SetAttribute("Lies", BooleanValue(roles[node] == 1));
        if (roles[node] == 0)
        {
            edge->Fail();
        }
        if (roles[node] == 2)
        {
            edge->SetCorruption([&](const RoundStep& /* step */,
                                    const Field& /* field */,
                                    std::vector<Symbol>& part) {
                part[random.DrawUniformInteger(part.size())] +=
                    random.DrawUniformInteger(3) == 0 ? 1 : 0;
            });
        }
    }
    system.Run(3);
    return {system.monitor->GetRequestTotals(), system.monitor->GetCaught()};
}

void
ExpectOnlyLiarsCaught(const LiarOutcome& outcome, const std::vector<uint64_t>& roles)
{
    EXPECT_EQ(outcome.requests.correct, outcome.requests.completed);
    for (const uint32_t node : outcome.caught)
    {
        EXPECT_TRUE(roles[node] == 1 || roles[node] == 2) << node;
    }
}

TEST(Liars, TheCheckAcceptsNoWrongAnswerAndBlamesNoHonestNode)
{
    Random random(11);
    int imprecise = 0;
    int survived = 0;
    for (int trial = 0; trial < 1000;)
    {
        auto [design, scenario] = DrawSystem(random);
        scenario.tau = 0.0005;
        scenario.rows = std::min(scenario.rows, 60U);
        if (trial % 5 == 0)
        {
            design = trial % 2 == 0 ? MakeTwoStepDesign(7, scenario.privacy)
                                    : MakeMatDotDesign(9, scenario.privacy);
        }
        const Field field(
            std::vector<uint64_t>{11, 13, 101, Field::PRIME_31}[random.DrawUniformInteger(4)]);
        try
        {
            design.Check(scenario, field);
        }
        catch (const Error&)
        {
            continue;
        }
        SCOPED_TRACE(++trial);
        std::vector<uint64_t> roles(design.nodes.size());
        std::generate(roles.begin(), roles.end(), [&] { return random.DrawUniformInteger(9); });
        const auto simulate =
            [&, &design = design, &scenario = scenario](const std::vector<uint64_t>& cast,
                                                        bool verify) {
                SystemUnderTest system(design, scenario);
                system.helper.SetField(field.GetPrime());
                system.helper.SetInFlight(1 + trial % 2);
                return RunWithLiars(system, cast, verify);
            };
        const LiarOutcome checked = simulate(roles, true);
        ExpectOnlyLiarsCaught(checked, roles);
        const LiarOutcome unchecked = simulate(roles, false);
        imprecise += unchecked.requests.correct < unchecked.requests.completed ? 1 : 0;
        std::replace_if(roles.begin(), roles.end(), [](uint64_t role) { return role < 3; }, 0);
        if (design.scheme != 1 && simulate(roles, false).requests.completed > 0)
        {
            ASSERT_EQ(checked.requests.completed, checked.requests.count);
            survived += checked.caught.empty() ? 0 : 1;
        }
    }
    EXPECT_GT(imprecise, 300);
    EXPECT_GT(survived, 100);
}

TEST(Liars, ACorruptJointTransmissionIsRepeatedByOneHolderAtATime)
{
    for (const uint32_t liar : {0, 1})
    {
        // Both finish at 700. A check takes 2 (600 + 50) operations of 3/99 each.
        SystemUnderTest system({.scheme = 2, .nodes = {{{0}, {0}}, {{0}, {0}}}},
                               {.users = 2,
                                .rows = 600,
                                .cols = 50,
                                .storage = 1,
                                .gamma = 1,
                                .tau = 1,
                                .eta = 0.5,
                                .delta = 3,
                                .privacy = 0});
        system.helper.SetSetupTimes({50, 0});
        const LiarOutcome outcome =
            RunWithLiars(system, {liar == 0 ? 1U : 3U, liar == 0 ? 3U : 1U}, true);
        const double check = 1300 * 3.0 / 99;
        EXPECT_NEAR(system.records[0].latency,
                    700 + 300 + check + (2 - liar) * (600 + check),
                    1e-6);
        EXPECT_EQ(outcome.caught, std::vector<uint32_t>(1 - liar, 0));
    }
}

using Trust = OnSockets;
CODED_EDGE_ON_BOTH_PROTOCOLS(Trust);

TEST_P(Trust, LiarsAreCaughtAndWorkedAround)
{
    ForSeeds(12, [](uint32_t seed) {
        WiredSystem system(seed % 4 == 0 ? MakeTwoStepDesign(9, 1) : MakeSchemeDesign(seed % 4),
                           Wire());
        std::vector<uint64_t> roles(9, 3);
        roles[seed % 9] = 1;
        roles[(seed + 4) % 9] = 2;
        std::vector<double> times(9, 2000);
        times[seed % 9] = 0;
        system.helper.SetSetupTimes(times);
        const LiarOutcome outcome = RunWithLiars(system, roles, true);
        ExpectOnlyLiarsCaught(outcome, roles);
        EXPECT_EQ(outcome.requests.correct, 6U);
        EXPECT_EQ(std::ranges::count(outcome.caught, seed % 9), 1);
    });
}

/// Remembers the first symbols of every share that reaches a node, and where they were seen.
template <typename Base>
struct Eavesdropper : Base
{
    void DeliverToEdge(uint32_t node, const Ptr<const Packet>& packet) override
    {
        MessageHeader header;
        packet->PeekHeader(header);
        std::vector<uint8_t> bytes(MessageHeader::SIZE + 16);
        packet->CopyData(bytes.data(), static_cast<uint32_t>(bytes.size()));
        seen[{bytes.begin() + MessageHeader::SIZE, bytes.end()}].insert(
            {header.round, header.user});
        (header.share > 0 ? masked : rounds).insert(header.round);
        Base::DeliverToEdge(node, packet);
    }

    std::map<std::vector<uint8_t>, std::set<std::pair<uint32_t, uint32_t>>> seen;
    std::set<uint32_t> rounds;
    std::set<uint32_t> masked; ///< with a pad, a round has only one share
};

/// With x = 0 throughout, a pad that is used twice shows as the same bytes in two rounds.
template <typename Base>
void
ExpectFreshPads(SystemUnderTest& system, uint32_t seed, int& wastedPadCount)
{
    const auto eavesdropper = CreateObject<Eavesdropper<Base>>();
    system.helper.SetModel({{1, 2}, {3, 4}});
    system.helper.SetPads(2);
    system.helper.SetVerify(seed % 2 == 0);
    system.Install(eavesdropper);
    system.helper.GetCoordinator()->SetAttribute("Timeout", TimeValue(Seconds(4)));
    Random random(seed);
    for (int change = 0; change < 200; ++change)
    {
        Simulator::Schedule(
            Seconds(600 * random.DrawUniformReal()),
            change % 5 < 2 ? &EdgeApplication::Fail : &EdgeApplication::Recover,
            system.helper.GetEdge(static_cast<uint32_t>(random.DrawUniformInteger(9))));
    }
    system.helper.ScheduleRequests(30, 0.05, {{0, 0}, {0, 0}});
    Simulator::Run();
    for (const auto& [bytes, occurrences] : eavesdropper->seen)
    {
        ASSERT_EQ(occurrences.size(), 1U);
        ASSERT_LT(std::ranges::count(bytes, 0), 8); // and x itself never shows
    }
    const RoundMonitor::Totals totals = system.monitor->GetRequestTotals();
    EXPECT_EQ(totals.correct, totals.completed);
    EXPECT_GT(eavesdropper->rounds.size(), eavesdropper->masked.size() + 10);
    for (const RequestRecord& request : system.requests)
    {
        wastedPadCount += request.hadPad && request.outcome != RoundOutcome::COMPLETED ? 1 : 0;
    }
}

TEST(Components, TheirAttributesTakeEffectAndTheHelperOverridesThem)
{
    Config::SetDefault("ns3::codededge::PadStock::Size", UintegerValue(2));
    Config::SetDefault("ns3::codededge::ResultVerifier::Enabled", BooleanValue(true));
    for (const bool overridden : {false, true})
    {
        SystemUnderTest system(MakePaperDesign(), {.users = 2});
        if (overridden)
        {
            system.helper.SetPads(0);
            system.helper.SetVerify(false);
        }
        system.Install();
        system.helper.GetEdge(0)->SetAttribute("Lies", BooleanValue(true));
        system.helper.ScheduleRounds(30, 0.01);
        Simulator::Run();
        EXPECT_EQ(system.monitor->GetCorrectCount() < 30, overridden);
        EXPECT_EQ(system.monitor->GetPadHitRate() < 0.5, overridden);
    }
    Config::Reset();
}

TEST(Pads, NoneIsUsedTwiceUnderFailuresAndTimeouts)
{
    int wastedPadCount = 0;
    ForSeeds(20, [&](uint32_t seed) {
        SystemUnderTest system(seed % 4 == 0 ? MakeTwoStepDesign(9, 1) : MakeSchemeDesign(seed % 4),
                               {.users = 2});
        ExpectFreshPads<RadioTransport>(system, seed, wastedPadCount);
    });
    EXPECT_GT(wastedPadCount, 20);
}

TEST_P(Trust, NoPadIsUsedTwiceUnderFailuresTimeoutsAndRetries)
{
    Config::SetDefault("ns3::codededge::SocketTransport::Protocol",
                       StringValue(Wire().udp ? "ns3::UdpSocketFactory" : "ns3::TcpSocketFactory"));
    int wastedPadCount = 0;
    ForSeeds(4, [&](uint32_t seed) {
        WiredSystem system(MakeSchemeDesign(2), Wire());
        system.Cut(0, 100, 130);
        ExpectFreshPads<SocketTransport>(system, seed, wastedPadCount);
    });
    EXPECT_GT(wastedPadCount, 4);
    Config::Reset();
}

TEST(Pads, ARequestInterruptsARefillAndPaysOnlyForItsOwnRound)
{
    // Node 1 has both shares of an ordinary round, which takes 1000 + 1200 + 600 after its upload.
    const Scenario scenario{.users = 1,
                            .rows = 600,
                            .cols = 50,
                            .storage = 1,
                            .gamma = 1,
                            .tau = 1,
                            .eta = 0.5,
                            .delta = 3,
                            .privacy = 0};
    SystemUnderTest system({.scheme = 2, .shares = 2, .threshold = 2, .nodes = {{{0}, {0, 1}}}},
                           scenario);
    system.helper.SetSetupTimes({1000});
    system.helper.SetPads(1);
    system.Install();
    system.helper.ScheduleRound(Seconds(500));
    system.helper.ScheduleRound(Seconds(10'000));
    Simulator::Run();
    ASSERT_EQ(system.records.size(), 2U);
    EXPECT_EQ(system.records[1].round, 2U);
    EXPECT_NEAR(system.records[0].latency - system.records[0].phases.decoding, 50 + 2800, 1e-6);
    EXPECT_NEAR(system.records[1].latency, 50 + 1000 + 600 + 600 + 650 * 3.0 / 99, 1e-6);
    EXPECT_EQ(system.monitor->GetCorrectCount(), 2U);
    EXPECT_EQ(system.monitor->GetPadHitRate(), 0.5);
    EXPECT_EQ(system.monitor->GetRefillCount(), 2U);
}

TEST(Masks, DifferBetweenSystemsLayersAndRoundsWhateverTheStreams)
{
    LayeredModel model;
    model.Append("first", {{1, 0}, {0, 1}});
    model.Append("second", {{1, 0}, {0, 1}});
    std::vector<Ptr<Eavesdropper<RadioTransport>>> eavesdroppers;
    std::vector<std::unique_ptr<SystemUnderTest>> systems;
    for (int i = 0; i < 2; ++i)
    {
        SystemUnderTest& system = *systems.emplace_back(
            std::make_unique<SystemUnderTest>(MakePaperDesign(), Scenario{.users = 2}));
        system.helper.SetLayeredModel(model);
        system.Install(eavesdroppers.emplace_back(CreateObject<Eavesdropper<RadioTransport>>()));
        system.helper.ScheduleRounds(2, 0, {{0, 0}, {0, 0}});
        system.helper.ScheduleRound(Seconds(100), {{0, 0}, {0, 0}});
        Simulator::Schedule(Seconds(99), [&system] { system.helper.AssignStreams(0); });
    }
    Simulator::Run();
    std::set<std::vector<uint8_t>> distinct;
    for (const auto& eavesdropper : eavesdroppers)
    {
        std::ranges::for_each(eavesdropper->seen, [&](auto& one) { distinct.insert(one.first); });
    }
    EXPECT_EQ(distinct.size(), 2U * 6 * 2 * 9); // systems, rounds, users, shares
    EXPECT_EQ(systems[0]->records.at(1).setupTimes, systems[1]->records.at(1).setupTimes);
}

} // namespace

} // namespace ns3::codededge
