// SPDX-License-Identifier: GPL-2.0-only

#include "wired-system.h"

#include "ns3/coded-edge-framing.h"
#include "ns3/ipv4-header.h"
#include "ns3/ppp-header.h"
#include "ns3/tcp-l4-protocol.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

using Sockets = OnSockets;
CODED_EDGE_ON_BOTH_PROTOCOLS(Sockets);

TEST_P(Sockets, CarryEverySchemeOverIpv4AndIpv6)
{
    for (const Design& design :
         {MakeSchemeDesign(1), MakeSchemeDesign(2), MakeSchemeDesign(3), MakeTwoStepDesign(9, 1)})
    {
        for (const bool ipv6 : {false, true})
        {
            WiredSystem system(design, {Wire().udp, ipv6});
            const RoundRecord& first = system.Run(5);
            EXPECT_EQ(system.monitor->GetCorrectCount(), 5U);
            EXPECT_GT(first.start, MilliSeconds(10)); // after the handshakes
            EXPECT_EQ(first.phases.waiting, 0);
            EXPECT_NEAR(AddPhases(first.phases), first.latency, 1e-6);
        }
    }
}

TEST_P(Sockets, CarryMessagesLargerThanTheirBuffers)
{
    for (const auto& [rows, cols] : {std::pair(200'000U, 1U), {3, 60'000}})
    {
        WiredSystem system(MakeSchemeDesign(3), Wire(), {.users = 2, .rows = rows, .cols = cols});
        system.Run(2);
        EXPECT_EQ(system.monitor->GetCorrectCount(), 2U);
    }
}

/// The mean latency of 40 rounds when the first user's link loses packets. All must be correct.
double
MeasureWithLoss(const Wiring& wiring, double loss, bool stragglers)
{
    WiredSystem system(MakeSchemeDesign(2), wiring, {.users = 2});
    if (!stragglers)
    {
        system.helper.SetSetupTimes(std::vector<double>(9));
    }
    system.SetLoss(0, loss);
    system.Run(40);
    EXPECT_EQ(system.monitor->GetCorrectCount(), 40U);
    return system.monitor->GetSummary().mean;
}

TEST_P(Sockets, LossCostsTimeAndNoCorrectness)
{
    // UDP repairs most losses while the user waits for stragglers anyway, so it gets none, and
    // more loss.
    const bool udp = Wire().udp;
    double lossy = 0;
    double clean = 0;
    ForSeeds(4, [&](uint32_t /* seed */) {
        lossy += MeasureWithLoss(Wire(), udp ? 0.2 : 0.05, !udp);
        clean += MeasureWithLoss(Wire(), 0, !udp);
    });
    EXPECT_GT(lossy, 1.05 * clean);
}

TEST_P(Sockets, RandomStopsGiveNoWrongAndNoHungRound)
{
    // A round with too many dead nodes pings them until its timeout, which makes it slow to
    // simulate.
    ForSeeds(4, [&](uint32_t seed) {
        WiredSystem system(MakeSchemeDesign(seed == 1 ? 1 : 3), Wire());
        system.Install();
        system.helper.GetCoordinator()->SetAttribute("Timeout", TimeValue(Seconds(40)));
        ExpectSurvivalOfChurn(system, 150 + seed);
    });
}

TEST_P(Sockets, ANetworkThatNeverConnectsEndsTheSimulationAndNamesWhoWasMissing)
{
    WiredSystem system(MakeSchemeDesign(2), Wire());
    system.SetLoss(0, 1);
    EXPECT_EQ(system.Run(2).outcome, RoundOutcome::NOT_CONNECTED);
    EXPECT_EQ(system.monitor->GetIncompleteRounds().at(0).count, 2U);
    EXPECT_TRUE(Contains(system.records[0].cause, "user 1 had no answer"));
    EXPECT_TRUE(
        Contains(system.records[0].cause, "nodes 1, 2, 3, 4, 5, 6, 7, 8 and 9 out of reach"));
}

TEST_P(Sockets, TheDefaultTimeoutEndsNoRoundThatQueuesAtTheNodes)
{
    ForSeeds(3, [](uint32_t /* seed */) {
        WiredSystem system(MakeLagrangeDesign(4, 1), Wire(), {.users = 1, .rows = 60, .cols = 10});
        system.helper.SetInFlight(RoundCoordinator::ALL_ROUNDS);
        system.Run(150);
        EXPECT_EQ(system.monitor->GetCorrectCount(), 150U);
        EXPECT_GT(Simulator::Now(), Seconds(200));
    });
}

TEST_P(Sockets, TheDefaultTimeoutEndsNoRoundWhoseUserChecksResults)
{
    ForSeeds(3, [](uint32_t /* seed */) {
        WiredSystem system(MakeLagrangeDesign(4, 1),
                           Wire(),
                           {.users = 1, .rows = 60, .cols = 2, .delta = 2000});
        system.helper.SetField(257);
        system.helper.SetVerify(true);
        EXPECT_GT(system.Run().GetLatency(), Seconds(300));
        EXPECT_EQ(system.monitor->GetCorrectCount(), 1U);
    });
}

TEST_P(Sockets, TheDefaultTimeoutEndsNoRoundOnASlowLink)
{
    ForSeeds(3, [](uint32_t /* seed */) {
        WiredSystem system(MakeLagrangeDesign(4, 1),
                           {.udp = Wire().udp, .rate = "20kbps"},
                           {.users = 1, .rows = 2, .cols = 45'000});
        EXPECT_GT(system.Run().GetLatency(), Seconds(200));
        EXPECT_EQ(system.monitor->GetCorrectCount(), 1U);
    });
}

TEST_P(Sockets, TwoSystemsShareTheSameHosts)
{
    WiredSystem system(MakeSchemeDesign(2), Wire());
    CodedEdgeHelper second(MakeSchemeDesign(1));
    second.Install(system.users, system.edges, CreateObject<SocketTransport>());
    const auto monitor = second.InstallMonitor();
    second.ScheduleRounds(5);
    system.Run(5);
    EXPECT_EQ(system.monitor->GetCorrectCount() + monitor->GetCorrectCount(), 10U);
    EXPECT_EQ(monitor->GetDropCount(DropReason::MALFORMED), 0U);
}

TEST_P(Sockets, FollowAScriptsPolicy)
{
    struct NotBefore : QueuePolicy
    {
        Choice ChooseResult(const RoundView& round) override
        {
            return round.GetTime() < 50'000 ? WaitUntil(50'000) : QueuePolicy::ChooseResult(round);
        }
    };

    WiredSystem system(MakeSchemeDesign(2), Wire());
    system.helper.SetPolicy(std::make_shared<NotBefore>());
    const RoundRecord& record = system.Run();
    EXPECT_TRUE(record.correct);
    EXPECT_NEAR(record.latency - record.phases.decoding, 50'000 + 16, 4); // and one round trip
}

TEST_P(Sockets, CountAllThatIsSentBesideSharesAndUsedResults)
{
    for (const bool prefetches : {false, true})
    {
        WiredSystem system(MakeLagrangeDesign(3, 1, 1),
                           Wire(),
                           {.users = 2, .rows = 7, .cols = 10, .storage = 1});
        system.sockets->SetAttribute("AlwaysAsk", BooleanValue(!prefetches));
        system.helper.SetSetupTimes(std::vector<double>(3));
        system.Run(3);
        const Overhead overhead = system.monitor->GetOverhead();
        EXPECT_EQ(overhead.vainResults,
                  system.monitor->GetDropCount(DropReason::LATE) +
                      system.monitor->GetDropCount(DropReason::DUPLICATE));
        EXPECT_EQ(overhead.vainResults > 0, prefetches);
        EXPECT_EQ(overhead.vainBytes, overhead.vainResults * (16 + 7 * 4));
        EXPECT_GE(overhead.signallingMessages, 2U * 3 * (1 + 3 * 2)); // greetings, status, done
        EXPECT_GE(overhead.signallingBytes, 5 * overhead.signallingMessages);
    }
}

TEST(Tcp, CutsItsSegmentsToFitSmallBuffers)
{
    for (const char* buffer : {"ns3::TcpSocket::RcvBufSize", "ns3::TcpSocket::SndBufSize"})
    {
        Config::SetDefault(buffer, UintegerValue(1000));
        EXPECT_TRUE(
            WiredSystem(MakeLagrangeDesign(4, 1), {}, {.users = 1, .rows = 2000, .cols = 1000})
                .Run()
                .correct)
            << buffer;
        Config::SetDefault(buffer, UintegerValue(8));
        EXPECT_TRUE(Contains(
            GetErrorMessageInEvent([] { WiredSystem(MakeLagrangeDesign(4, 1), {}).Run(); }),
            buffer));
        Config::Reset();
    }
}

TEST(Tcp, ANodeKeepsNoSocketOfAnAbandonedConnection)
{
    ForSeeds(6, [](uint32_t /* seed */) {
        // On a long path with loss, several handshakes are under way at once, and one wins.
        Wiring wiring;
        wiring.delay = "600ms";
        WiredSystem system(MakeLagrangeDesign(4, 1), wiring, {.users = 1, .rows = 60, .cols = 10});
        system.SetLoss(0, 0.3);
        Simulator::Schedule(Seconds(200), [&] { system.SetLoss(0, 0); });
        system.Run(40);
        for (uint32_t node = 0; node < 4; ++node)
        {
            ObjectVectorValue sockets;
            system.edges.Get(node)->GetObject<TcpL4Protocol>()->GetAttribute("SocketList", sockets);
            EXPECT_EQ(sockets.GetN(), 2U); // the listener, and the user's connection
        }
    });
}

TEST(Udp, CutsMessagesToFitThePath)
{
    Wiring wiring{true};
    wiring.mtu = 300;
    WiredSystem system(MakeSchemeDesign(3), wiring, {.users = 2, .rows = 600, .cols = 500});
    int fragments = 0;
    uint32_t largest = 0;
    Config::ConnectWithoutContext("/NodeList/*/DeviceList/*/$ns3::PointToPointNetDevice/PhyTxBegin",
                                  Callback<void, Ptr<const Packet>>([&](Ptr<const Packet> frame) {
                                      const Ptr<Packet> packet = frame->Copy();
                                      PppHeader ppp;
                                      Ipv4Header ip;
                                      packet->RemoveHeader(ppp);
                                      largest = std::max(largest, packet->GetSize());
                                      packet->RemoveHeader(ip);
                                      fragments += ip.IsLastFragment() ? 0 : 1;
                                  }));
    EXPECT_TRUE(system.Run().correct);
    EXPECT_EQ(fragments, 0);
    EXPECT_EQ(largest, 300U);
}

TEST(Udp, CompletesEveryRoundWithAFifthOfAllPacketsLostOnEveryLink)
{
    ForSeeds(12, [](uint32_t seed) {
        WiredSystem system(MakeSchemeDesign(1 + seed % 3),
                           {true},
                           {.users = 2, .rows = seed % 4 == 0 ? 6000U : 600U});
        for (uint32_t host = 0; host < 11; ++host)
        {
            system.SetLoss(host, 0.2);
        }
        system.Run(20);
        EXPECT_EQ(system.monitor->GetCorrectCount(), 20U);
    });
}

TEST(Udp, IgnoresDatagramsWithChangedBits)
{
    struct BitFlipper : ErrorModel
    {
        bool DoCorrupt(Ptr<Packet> packet) override
        {
            std::vector<uint8_t> bytes(packet->GetSize());
            packet->CopyData(bytes.data(), packet->GetSize());
            if (constexpr size_t HEADERS = 2 + 20 + 8; random.DrawUniformInteger(5) == 0)
            {
                bytes[HEADERS + random.DrawUniformInteger(bytes.size() - HEADERS)] ^=
                    1 << random.DrawUniformInteger(8);
                *packet = Packet(bytes.data(), packet->GetSize());
            }
            return false;
        }

        void DoReset() override
        {
        }

        Random random{1};
    };

    WiredSystem system(MakeSchemeDesign(2), {true});
    const auto flipper = CreateObject<BitFlipper>();
    for (const NetDeviceContainer& link : system.links)
    {
        link.Get(1)->SetAttribute("ReceiveErrorModel", PointerValue(flipper));
    }
    system.Run(100);
    EXPECT_EQ(system.monitor->GetCorrectCount(), 100U);
    EXPECT_EQ(system.monitor->GetDropCount(DropReason::MALFORMED), 0U);
}

TEST(Framing, FindsMessagesHoweverTheStreamIsCut)
{
    Random random(1);
    Packet stream;
    std::vector<uint32_t> sizes(50);
    for (uint32_t& size : sizes)
    {
        stream.AddAtEnd(
            MakeFrame(Packet(size = static_cast<uint32_t>(random.DrawUniformInteger(40)))));
    }
    stream.AddAtEnd(MakeFrame(Packet(4000)));
    FrameReader reader(39);
    std::vector<uint32_t> found;
    while (stream.GetSize() > 0)
    {
        const auto piece =
            std::min(stream.GetSize(), static_cast<uint32_t>(random.DrawUniformInteger(30)));
        reader.Append(*stream.CreateFragment(0, piece));
        stream.RemoveAtStart(piece);
        while (const Ptr<Packet> message = reader.Next())
        {
            found.push_back(message->GetSize());
        }
    }
    EXPECT_EQ(found, sizes);
    EXPECT_TRUE(reader.IsBroken());
    EXPECT_LT(reader.CountBytes(), 39U);
}

} // namespace

} // namespace ns3::codededge
