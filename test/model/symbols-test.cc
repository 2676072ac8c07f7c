// SPDX-License-Identifier: GPL-2.0-only

// Seeds in place of shares, and packed symbols.

#include "placed-system.h"
#include "small-models.h"
#include "system-under-test.h"
#include "wired-system.h"

#include "ns3/coded-edge-constructions.h"
#include "ns3/coded-edge-message.h"
#include "ns3/coded-edge-share-seed.h"
#include "ns3/coded-edge-tableau.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <numeric>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Keeps what reaches the nodes, and the sizes of the results.
struct RecordingTransport : RadioTransport
{
    void DeliverToEdge(uint32_t node, const Ptr<const Packet>& packet) override
    {
        shares[node].push_back(packet);
        RadioTransport::DeliverToEdge(node, packet);
    }

    void DeliverToUser(uint32_t user, const Ptr<const Packet>& packet) override
    {
        resultSizes.insert(packet->GetSize());
        RadioTransport::DeliverToUser(user, packet);
    }

    std::map<uint32_t, std::vector<Ptr<const Packet>>> shares;
    std::set<uint32_t> resultSizes;
};

std::vector<uint8_t>
CopyPayload(const Packet& packet)
{
    std::vector<uint8_t> bytes(packet.GetSize());
    packet.CopyData(bytes.data(), packet.GetSize());
    return {bytes.begin() + MessageHeader::SIZE, bytes.end()};
}

/// Two nodes hold all of W, and a share each.
Design
MakePairDesign()
{
    return {.scheme = 2, .shares = 2, .threshold = 2, .nodes = {{{0}, {0}}, {{0}, {1}}}};
}

Scenario
WithSeeds(Scenario scenario)
{
    scenario.shareSeeds = true;
    return scenario;
}

TEST(Seeds, ExpandByChaCha20AndUniformly)
{
    // The values are from another implementation of BLAKE2b and ChaCha20.
    ShareSeed seed{};
    std::ranges::iota(seed, 0);
    std::vector<Symbol> symbols(200);
    ExpandSeed(seed, Field(65537), symbols.data(), symbols.size());
    EXPECT_EQ(std::vector(symbols.begin(), symbols.begin() + 3),
              (std::vector<Symbol>{3715, 36107, 17619}));
    EXPECT_EQ(symbols.back(), 19683U);

    std::vector<double> pairs(size_t{11} * 11);
    for (uint64_t name = 0; name < 121; ++name)
    {
        ExpandSeed(DeriveSeed({1, name}), Field(11), symbols.data(), symbols.size());
        for (size_t i = 0; i < symbols.size(); i += 2)
        {
            ++pairs.at(symbols[i] * 11 + symbols[i + 1]);
        }
    }
    double chiSquared = 0;
    for (const double count : pairs)
    {
        chiSquared += std::pow(count - 100, 2) / 100;
    }
    EXPECT_NEAR(chiSquared, 120, 62); // four standard deviations
}

/// For each node, the shares that its packets stand for, in a round with x = scale * (1, 4, 9,
/// ...).
std::vector<std::vector<std::vector<Symbol>>>
ListViews(const Design& design, const Scenario& scenario, double scale, uint32_t& seeds)
{
    SystemUnderTest system(design, scenario);
    RealMatrix w(1, scenario.cols);
    RealMatrix x = w;
    for (size_t col = 0; col < w.GetCols(); ++col)
    {
        w[0][col] = 1;
        x[0][col] = scale * std::pow(col + 1, 2);
    }
    system.helper.SetModel(w);
    const auto transport = CreateObject<RecordingTransport>();
    system.Install(transport);
    system.helper.ScheduleRound(Seconds(0), x);
    Simulator::Run();
    EXPECT_TRUE(system.records.at(0).correct);
    MessageCodec codec{Field(Field::PRIME_61)};
    std::vector<std::vector<std::vector<Symbol>>> views(design.nodes.size());
    std::set<uint32_t> seeded;
    for (const auto& [node, packets] : transport->shares)
    {
        for (const Ptr<const Packet>& packet : packets)
        {
            const MessageHeader* header = codec.Open(*packet, MessageHeader::SHARE);
            if (packet->GetSize() == 16 + 16)
            {
                seeded.insert(header->share);
            }
            codec.ReadSymbols(views[node].emplace_back(header->symbols).data());
        }
    }
    seeds = static_cast<uint32_t>(seeded.size());
    return views;
}

TEST(Seeds, LeaveWhatZNodesGetIndependentOfX)
{
    // At x = 0, a coalition's symbols at one position are a linear image of the generator's, and so
    // uniform on a subspace, which the positions span. No x shows if it only moves them within
    // that.
    const Scenario scenario = WithSeeds({.users = 1, .rows = 1, .cols = 120, .storage = 1});
    Scenario two = scenario;
    two.privacy = 2;
    const Design paper = MakePaperDesign();
    const Design deep = MakePaperDesign({}, two);
    for (const auto& [design, privacy, masks] : {std::tuple(paper, 1U, paper.threshold - 1),
                                                 std::tuple(deep, 2U, deep.threshold - 1),
                                                 std::tuple(MakeLagrangeDesign(6, 2), 2U, 2U),
                                                 std::tuple(MakeTwoStepDesign(7, 2), 2U, 4U),
                                                 std::tuple(MakeMatDotDesign(7, 2), 2U, 2U)})
    {
        uint32_t seeds = 0;
        const auto zero = ListViews(design, scenario, 0, seeds);
        const auto moved = ListViews(design, scenario, 3, seeds);
        EXPECT_EQ(seeds, masks);
        const auto seesX = [&](const std::set<size_t>& nodes) {
            const Field field(Field::PRIME_61);
            std::vector<std::vector<Symbol>> points(zero[0][0].size());
            std::vector<std::vector<Symbol>> moves(points.size());
            for (const size_t node : nodes)
            {
                for (size_t shareIndex = 0; shareIndex < zero[node].size(); ++shareIndex)
                {
                    for (size_t i = 0; i < points.size(); ++i)
                    {
                        points[i].push_back(zero[node][shareIndex][i]);
                        moves[i].push_back(
                            field.Subtract(moved[node][shareIndex][i], zero[node][shareIndex][i]));
                    }
                }
            }
            RowSpace span(field, points[0].size());
            std::ranges::for_each(points, [&](auto& p) { span.Add(p.data()); });
            return std::ranges::any_of(moves, [&](const auto& move) {
                return span.FindPivot(move.data()) != Tableau::NONE;
            });
        };
        std::set<size_t> all;
        for (size_t first = 0; first < zero.size(); all.insert(first++))
        {
            for (size_t second = 0; second <= first; ++second)
            {
                EXPECT_FALSE(seesX({first, privacy == 2 ? second : first})) << first << second;
            }
        }
        EXPECT_TRUE(seesX(all));
    }
}

TEST(Seeds, AreFreshForEachSystemUserRoundRefillAndShare)
{
    std::set<std::vector<uint8_t>> distinct;
    std::set<std::vector<uint64_t>> names;
    ForSeeds(3, [&](uint32_t run) {
        SystemUnderTest first(MakePaperDesign(), WithSeeds({.users = 3, .rows = 9, .cols = 50}));
        SystemUnderTest second(
            MakePaperDesign(),
            WithSeeds({.users = 3, .rows = 9, .cols = 50})); // with the same streams
        second.helper.SetPads(1);
        const std::vector transports{CreateObject<RecordingTransport>(),
                                     CreateObject<RecordingTransport>()};
        first.Install(transports[0]);
        second.Install(transports[1]);
        first.helper.ScheduleRounds(5, 0.1);
        second.helper.ScheduleRounds(5, 0.1);
        Simulator::Run();
        EXPECT_GT(second.monitor->GetRefillCount(), 0U);
        EXPECT_EQ(first.monitor->GetCorrectCount() + second.monitor->GetCorrectCount(), 10U);
        for (const uint32_t system : {0, 1})
        {
            for (const auto& [node, packets] : transports[system]->shares)
            {
                for (const Ptr<const Packet>& packet : packets)
                {
                    if (MessageHeader h;
                        packet->PeekHeader(h) > 0 && h.symbolBytes == MessageHeader::SEED)
                    {
                        names.insert({run, system, h.round, h.user, h.share});
                        distinct.insert(CopyPayload(*packet));
                    }
                }
            }
        }
    });
    EXPECT_GT(names.size(), 100U);
    EXPECT_EQ(distinct.size(), names.size());
}

TEST(Seeds, AreChargedTheirBitsAndTheirExpansion)
{
    Scenario scenario = WithSeeds({.users = 1, .rows = 600, .cols = 50, .storage = 1});
    scenario.userWork = UserWork::ALL;
    scenario.decodingCost = DecodingCost::ERASURE;
    const double operation = 3.0 / 99;
    const double sharing = 50 * (1 + 3) * operation; // the seed, and a share of two terms
    {
        SystemUnderTest system(MakePairDesign(), scenario);
        system.helper.SetSetupTimes({1000, 0}); // the node with the seed is the last
        EXPECT_NEAR(system.Run().latency,
                    sharing + 128.0 / 31 + 1000 + (600 + 50.0 / 99) + 600 +
                        (600 * 3 + 8) * operation,
                    1e-6);
        EXPECT_EQ(system.records[0].uploadBytes, (16U + 16) + (16 + 50 * 4));
    }
    PlacedSystem placed(MakePairDesign(),
                        WithSeeds({.users = 1, .rows = 600, .cols = 50, .storage = 1}),
                        100);
    EXPECT_NEAR(placed.MeasureUpload(),
                (128 + 50 * 31) / CalculateRate(CalculateSnr(23, 100)),
                1e-13);
    EXPECT_TRUE(placed.records[0].correct);
}

TEST(Packing, TakesSBitsASymbolAndRejectsWhatIsNoMessage)
{
    Random random(1);
    for (const auto& [prime, bits] : std::map<uint64_t, uint32_t>{{2, 1},
                                                                  {251, 8},
                                                                  {8191, 13},
                                                                  {8589934583, 33},
                                                                  {Field::PRIME_61, 61}})
    {
        MessageCodec codec{Field(prime)};
        for (uint32_t count = 1; count < 20; ++count)
        {
            SymbolMatrix sent = DrawSymbols(random, 1, count, prime);
            MessageHeader header;
            header.kind = MessageHeader::RESULT;
            header.symbols = count;
            const Ptr<Packet> packet = codec.Write(header, sent[0], true);
            ASSERT_EQ(packet->GetSize(), 16 + (count * bits + 7) / 8);
            SymbolMatrix got(1, count);
            ASSERT_TRUE(codec.Open(*packet, MessageHeader::RESULT) && codec.ReadSymbols(got[0]));
            ASSERT_EQ(got, sent);
            packet->RemoveAtEnd(1);
            EXPECT_FALSE(codec.Open(*packet, MessageHeader::RESULT));
            EXPECT_FALSE(codec.Open(*codec.WriteSeed(header, {}), MessageHeader::RESULT));
            sent[0][count - 1] = prime;
            EXPECT_TRUE(prime == 2 ||
                        (codec.Open(*codec.Write(header, sent[0], true), MessageHeader::RESULT) &&
                         !codec.HasValidSymbols()));
        }
    }
    MessageHeader header;
    header.symbols = 3;
    EXPECT_EQ(
        CopyPayload(*MessageCodec(Field(31)).Write(header, SymbolMatrix{{1, 30, 3}}[0], true)),
        (std::vector<uint8_t>{0b110'00001, 0b0'00011'11}));
}

TEST(Packing, FollowsFromTheHelpersPrecision)
{
    ForSeeds(3, [](uint32_t run) {
        Random random(run);
        const RealMatrix w = DrawWeights(random, 20, 30);
        const RealMatrix x = DrawWeights(random, 1, 30);
        SystemUnderTest system(MakePairDesign(), {.users = 1, .rows = 1, .cols = 1, .storage = 1});
        system.helper.SetModel(w);
        system.helper.SetPrecision(1e-2, x);
        const auto transport = CreateObject<RecordingTransport>();
        system.Install(transport);
        RealMatrix y(1, 20);
        system.helper.ScheduleRound(Seconds(0), x, [&](const Answer& answer) {
            std::copy(answer.values.begin(), answer.values.end(), y[0]);
        });
        Simulator::Run();

        RealMatrix exact(1, 20);
        const std::vector<double> product = Layer{"W", w}.Apply({x[0], x[1]});
        std::copy(product.begin(), product.end(), exact[0]);
        EXPECT_LT(GetRelativeError(y, exact), 1e-2);
        EXPECT_GT(GetRelativeError(y, exact), 1e-3);
        EXPECT_EQ(system.monitor->GetRoundingWarning(), "");
        const uint32_t bits = system.helper.GetScenario().symbolBits;
        EXPECT_EQ(transport->resultSizes, std::set{16 + (20 * bits + 7) / 8});
    });
}

using SeedsOnSockets = OnSockets;

TEST_P(SeedsOnSockets, CountAsTheirSharesUnlessTheyAreEncrypted)
{
    for (const bool encrypts : {false, true})
    {
        // The router sees a seed and one whole share, of one symbol: the seed is the longer.
        WiredSystem system(MakePairDesign(),
                           Wire(),
                           WithSeeds({.users = 1, .rows = 1, .cols = 1, .storage = 1}));
        system.sockets->SetAttribute("Encrypt", BooleanValue(encrypts));
        system.Install();
        system.helper.ScheduleRounds(3);
        system.helper.StopWhenDone();
        Simulator::Run();
        EXPECT_EQ(system.monitor->GetCorrectCount(), 3U);
        EXPECT_EQ(system.monitor->GetExposure().toOneBystander, encrypts ? 0U : 3U);
        EXPECT_EQ(system.monitor->GetExposure().toColluders, 0U);
    }
}

TEST_P(SeedsOnSockets, WorkPackedWithAPoolPadsALiarAndAnUnresponsiveServer)
{
    ForSeeds(2, [&](uint32_t /* run */) {
        Scenario scenario = WithSeeds({.users = 2, .rows = 60, .cols = 10, .storage = 1});
        scenario.precision = 0.5;
        WiredSystem system(MakeLagrangeDesign(5, 1), Wire(), scenario, 8);
        system.helper.SetField(8191);
        system.helper.SetSelector(std::make_shared<RandomServers>());
        system.helper.SetVerify(true);
        system.helper.SetPads(1);
        system.Install();
        system.helper.GetEdge(1)->SetAttribute("Lies", BooleanValue(true));
        system.Cut(2, 0);
        system.helper.ScheduleRounds(6, 0.05);
        system.helper.StopWhenDone();
        Simulator::Run();
        EXPECT_EQ(system.monitor->GetRequestTotals().correct, 12U);
        EXPECT_EQ(system.monitor->GetDropCount(DropReason::MALFORMED), 0U);
    });
}

CODED_EDGE_ON_BOTH_PROTOCOLS(SeedsOnSockets);

} // namespace

} // namespace ns3::codededge
