// SPDX-License-Identifier: GPL-2.0-only

#include "system-under-test.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

TEST(Round, HasEveryReferenceLatencyWhateverTau)
{
    for (ReferenceRound round : LoadReferenceRounds())
    {
        for (const double tau : {0.0005, 1e-11, 0.37})
        {
            round.scenario.tau = tau;
            SystemUnderTest system(round.design, round.scenario);
            system.helper.SetSetupTimes(round.setupTimes);
            const RoundRecord& record = system.Run();
            EXPECT_NEAR(record.latency, round.latency, 0.01) << round.name;
            EXPECT_NEAR(record.phases.decoding, round.decoding, 0.01) << round.name;
            EXPECT_NEAR(Simulator::Now().GetSeconds(), record.latency * tau, 2e-9) << round.name;
            EXPECT_TRUE(record.correct) << round.name;
        }
    }
}

TEST(Round, AgreesWithTheEvaluatorOnRandomSystems)
{
    Random random(1);
    int incomplete = 0;
    for (int trial = 0; trial < 3000; ++trial)
    {
        const auto [design, scenario] = DrawSystem(random);
        std::vector<double> times(design.nodes.size());
        for (double& time : times)
        {
            time = trial % 3 == 0 ? 2000 * random.DrawUniformReal()
                                  : 50.0 * static_cast<double>(random.DrawUniformInteger(12));
            if (random.DrawUniformInteger(12) == 0)
            {
                time = INFINITE_TIME;
            }
        }
        SystemUnderTest system(design, scenario);
        system.helper.SetSetupTimes(times);
        system.Run(2);
        const RoundRecord& record = system.records.at(1);
        const double expected = Evaluator(design, scenario).GetLatency(times);
        if (expected == INFINITE_TIME)
        {
            ASSERT_EQ(record.outcome, RoundOutcome::NODES_LOST) << trial;
            ++incomplete;
            continue;
        }
        ASSERT_NEAR(record.latency, expected, 0.01) << trial;
        ASSERT_NEAR(AddPhases(record.phases), expected, 0.01) << trial;
        ASSERT_TRUE(record.correct) << trial;
    }
    EXPECT_GT(incomplete, 100);
    EXPECT_LT(incomplete, 1500);
}

TEST(Round, CountsBytesAndTracesEveryStep)
{
    SystemUnderTest system;
    system.helper.SetSetupTimes(std::vector<double>(9));
    system.Install();
    std::map<std::string, int> counts;
    const auto count = [&](const Ptr<Object>& source, const std::string& names) {
        for (const std::string& name : SplitString(names, ' '))
        {
            Listen(source, name.c_str(), [&counts, name](const RoundStep& /* step */) {
                ++counts[name];
            });
        }
    };
    count(system.helper.GetCoordinator(), "RoundStarted ResultSent");
    count(system.helper.GetUser(0), "ShareSent ResultReceived DecodingStarted DecodingEnded");
    count(system.helper.GetEdge(0),
          "ShareReceived SetupStarted SetupEnded ResultStarted ResultFinished");
    const RoundRecord& record = system.Run();
    EXPECT_EQ(record.uploadBytes, 18U * 9 * (16 + 50 * 4));
    EXPECT_EQ(record.downloadBytes, 27U * 9 * (16 + 67 * 4));
    const std::map<std::string, int> expected{{"RoundStarted", 1},
                                              {"ResultSent", 27},
                                              {"ShareSent", 18},
                                              {"ResultReceived", 27},
                                              {"DecodingStarted", 1},
                                              {"DecodingEnded", 1},
                                              {"ShareReceived", 2},
                                              {"SetupStarted", 1},
                                              {"SetupEnded", 1},
                                              {"ResultStarted", 12},
                                              {"ResultFinished", 12}};
    EXPECT_EQ(counts, expected);
}

/// The ideal network, with a hand on every packet.
class TappedTransport : public RadioTransport
{
  public:
    using Packets = std::vector<Ptr<const Packet>>;
    using Tap = std::function<Packets(uint32_t receiver, const Ptr<const Packet>&)>;

    Tap onResult;
    Tap onShare;

  private:
    void DeliverToUser(uint32_t user, const Ptr<const Packet>& packet) override
    {
        for (const auto& passed : onResult ? onResult(user, packet) : Packets{packet})
        {
            RadioTransport::DeliverToUser(user, passed);
        }
    }

    void DeliverToEdge(uint32_t node, const Ptr<const Packet>& packet) override
    {
        for (const auto& passed : onShare ? onShare(node, packet) : Packets{packet})
        {
            RadioTransport::DeliverToEdge(node, passed);
        }
    }
};

std::vector<uint8_t>
GetBytes(const Packet& packet)
{
    std::vector<uint8_t> bytes(packet.GetSize());
    packet.CopyData(bytes.data(), packet.GetSize());
    return bytes;
}

Ptr<const Packet>
FlipBits(const Packet& packet, size_t byte, uint8_t bits)
{
    std::vector<uint8_t> bytes = GetBytes(packet);
    bytes.at(byte) ^= bits;
    return Create<Packet>(bytes.data(), packet.GetSize());
}

TEST(Packets, OneChangedSymbolMakesTheRoundIncorrect)
{
    for (const uint32_t scheme : {1, 2, 3})
    {
        SystemUnderTest system(MakeSchemeDesign(scheme));
        const auto transport = CreateObject<TappedTransport>();
        int seen = 0;
        transport->onResult = [&](uint32_t /* user */, const Ptr<const Packet>& packet) {
            return TappedTransport::Packets{++seen == 5 ? FlipBits(*packet, MessageHeader::SIZE, 1)
                                                        : packet};
        };
        system.Install(transport);
        const RoundRecord& first = system.Run(2);
        EXPECT_EQ(first.outcome, RoundOutcome::COMPLETED);
        EXPECT_FALSE(first.correct);
        EXPECT_TRUE(system.records[1].correct);
    }
}

TEST(Packets, MalformedDuplicateAndLateOnesAreDroppedAndCounted)
{
    SystemUnderTest system;
    const auto transport = CreateObject<TappedTransport>();
    uint64_t passed = 0;
    transport->onShare =
        transport->onResult = [&](uint32_t /* receiver */, const Ptr<const Packet>& packet) {
            ++passed;
            const auto otherRound = FlipBits(*FlipBits(*packet, 7, 0x40), MessageHeader::SIZE, 1);
            const auto otherKind = FlipBits(*packet, 0, 3);
            const auto noSuchUser = FlipBits(*packet, 2, 0x40);
            const auto noSuchShare = FlipBits(*packet, 10, 0x40);
            const auto notASymbol = FlipBits(*packet, MessageHeader::SIZE + 3, 0x80);
            return TappedTransport::Packets{Create<Packet>(3),
                                            otherKind,
                                            noSuchUser,
                                            noSuchShare,
                                            notASymbol,
                                            otherRound,
                                            packet,
                                            packet};
        };
    system.Install(transport);
    system.Run(3);
    EXPECT_EQ(system.monitor->GetCorrectCount(), 3U);
    // Three of the eight have a sound header with this round's number.
    EXPECT_EQ(system.records[1].uploadBytes, 3U * 18 * 9 * (16 + 50 * 4));
    EXPECT_EQ(system.monitor->GetDropCount(DropReason::MALFORMED), 5 * passed);
    EXPECT_EQ(system.monitor->GetDropCount(DropReason::LATE), passed);
    EXPECT_EQ(system.monitor->GetDropCount(DropReason::DUPLICATE), passed);
}

TEST(Packets, ALostResultEndsTheRoundWithThatCause)
{
    SystemUnderTest system;
    const auto transport = CreateObject<TappedTransport>();
    transport->onResult = [](uint32_t user, const Ptr<const Packet>& packet) {
        return TappedTransport::Packets(user == 2 ? 0 : 1, packet);
    };
    system.Install(transport);
    EXPECT_EQ(system.Run().outcome, RoundOutcome::MESSAGES_LOST);
}

TEST(Packets, ANodeGetsOnlyItsSharesWithFreshUniformMasks)
{
    // In a tiny field, with every input the same, the two symbols that a node sees of an entry
    // must be uniform over all pairs, and so must those of two entries or two users.
    constexpr size_t PRIME = 11;
    Scenario scenario;
    scenario.users = 2;
    const Design design = MakePaperDesign();
    SystemUnderTest system(design, scenario);
    system.helper.SetField(PRIME);
    system.helper.SetModel({{1, 1}});
    const auto transport = CreateObject<TappedTransport>();
    std::vector<uint8_t> seen; // by node 1: per round, by share, then user, then entry
    transport->onShare = [&](uint32_t node, const Ptr<const Packet>& packet) {
        MessageHeader header;
        packet->PeekHeader(header);
        const std::vector<uint32_t>& nodeShares = design.nodes[node].shares;
        EXPECT_EQ(std::ranges::count(nodeShares, header.share), 1);
        if (const std::vector<uint8_t> bytes = GetBytes(*packet); node == 0)
        {
            seen.insert(seen.end(), {bytes[MessageHeader::SIZE], bytes[MessageHeader::SIZE + 4]});
        }
        return TappedTransport::Packets{packet};
    };
    system.Install(transport);
    constexpr size_t EACH = 20;
    system.helper.ScheduleRounds(PRIME * PRIME * EACH, 0, {{2, 2}, {2, 2}});
    Simulator::Run();
    for (const size_t partner : {1, 2, 4})
    {
        std::vector<double> counts(PRIME * PRIME);
        for (size_t first = 0; first < seen.size(); first += 8)
        {
            ++counts[seen[first] * PRIME + seen[first + partner]];
        }
        double chiSquared = 0;
        for (const double count : counts)
        {
            chiSquared += std::pow(count - EACH, 2) / EACH;
        }
        EXPECT_NEAR(chiSquared, 120, 62) << partner; // four standard deviations
    }
}

} // namespace

} // namespace ns3::codededge
