// SPDX-License-Identifier: GPL-2.0-only

#include "wired-system.h"

#include "ns3/constant-position-mobility-model.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The design that has just the nodes which these servers play.
Design
KeepNodes(const Design& design, const std::vector<uint32_t>& servers)
{
    Design kept = design;
    kept.nodes.clear();
    LinearDesign linear = design.linear ? *design.linear : LinearDesign();
    linear.nodes.clear();
    for (const uint32_t server : servers)
    {
        kept.nodes.push_back(design.nodes[server % design.nodes.size()]);
        if (design.linear)
        {
            linear.nodes.push_back(design.linear->nodes[server % design.nodes.size()]);
        }
    }
    return design.linear ? MakeLinearDesign(linear) : kept;
}

TEST(Pools, EachRoundEqualsTheEvaluatorOnTheDesignWithJustThoseNodes)
{
    Random random(22);
    int lists = 0;
    for (int trial = 0; trial < 150; ++trial)
    {
        const auto [design, scenario] =
            trial % 2 == 0 ? DrawSystem(random) : DrawLinearSystem(random);
        const auto pool =
            static_cast<uint32_t>(design.nodes.size() + random.DrawUniformInteger(12));
        SystemUnderTest system(design, scenario);
        system.edges = NodeContainer(pool);
        system.helper.SetPool(pool);
        system.helper.SetField(design.GetDefaultField().GetPrime());
        std::vector<uint32_t> list;
        for (uint32_t server = 0; server < pool; ++server)
        {
            if (server == 0 || random.DrawUniformInteger(4) > 0)
            {
                list.push_back(server);
            }
        }
        if (trial % 3 > 0)
        {
            system.helper.SetSelector(std::make_shared<RandomServers>(),
                                      static_cast<uint32_t>(random.DrawUniformInteger(pool + 1)));
        }
        else if (std::vector<double> none(list.size());
                 Evaluator(KeepNodes(design, list), scenario).GetLatency(none) == INFINITE_TIME)
        {
            system.helper.SetServers(list);
            EXPECT_TRUE(Contains(GetErrorMessage([&] { system.Install(); }), "cannot finish"));
            continue;
        }
        else
        {
            system.helper.SetServers(list);
            ++lists;
        }
        system.Run(4);
        ASSERT_EQ(system.records.size(), 4U);
        for (const RoundRecord& record : system.records)
        {
            std::vector<double> times;
            times.reserve(record.servers.size());
            for (const uint32_t server : record.servers)
            {
                times.push_back(record.setupTimes.at(server));
            }
            ASSERT_TRUE(record.correct) << trial << record.cause;
            ASSERT_TRUE(trial % 3 > 0 || record.servers == list);
            ASSERT_NEAR(record.latency,
                        Evaluator(KeepNodes(design, record.servers), scenario).GetLatency(times),
                        1e-6 * record.latency)
                << trial;
        }
    }
    EXPECT_GT(lists, 15);
}

TEST(Pools, UsersShareARoundOnlyIfTheySelectTheSameServersAndDrawsArePaired)
{
    std::vector<std::vector<double>> draws;
    for (const bool nearest : {true, false})
    {
        SystemUnderTest system(MakeTwoStepDesign(4, 1), {.users = 3});
        system.edges = NodeContainer(12);
        system.helper.SetPool(12);
        const NodeContainer all(system.edges, system.users);
        for (uint32_t i = 0; i < all.GetN(); ++i)
        {
            const auto mobility = CreateObject<ConstantPositionMobilityModel>();
            mobility->SetPosition({i < 12 ? 10.0 * i : (i < 14 ? 0 : 200), 0, 0});
            all.Get(i)->AggregateObject(mobility);
        }
        if (nearest)
        {
            system.helper.SetSelector(std::make_shared<NearestServers>(), 3);
        }
        system.Install();
        system.helper.GetEdge(1)->Fail();
        draws.push_back(system.Run().setupTimes);
        EXPECT_EQ(system.monitor->GetCorrectCount(), 1U);
        ASSERT_EQ(system.records.size(), nearest ? 2U : 1U);
        if (nearest)
        {
            EXPECT_EQ(system.records[0].servers, (std::vector<uint32_t>{0, 2, 3}));
            EXPECT_EQ(system.records[1].servers, (std::vector<uint32_t>{9, 10, 11}));
            // One round is open at a time, so the last user's wait is part of the latency.
            const double span = Simulator::Now().GetSeconds() / system.helper.GetScenario().tau;
            EXPECT_NEAR(system.records[1].phases.waiting, system.records[0].latency, 1e-4);
            EXPECT_NEAR(system.requests.back().latency, span, 1e-4);
            EXPECT_NEAR(system.monitor->GetSummary().mean, span, 1e-4);
        }
    }
    EXPECT_EQ(draws[0], draws[1]);
}

TEST(Pools, UsersWithDifferentServersGetTheirPadsInTurn)
{
    struct PerUserServers : ServerSelector
    {
        double GetCost(const PoolView& pool, uint32_t server) override
        {
            return server / 3 == pool.GetUser() ? 0 : 1;
        }
    };

    SystemUnderTest system(MakeTwoStepDesign(3, 1), {.users = 2, .rows = 6, .cols = 4});
    system.edges = NodeContainer(6);
    system.helper.SetPool(6);
    system.helper.SetSelector(std::make_shared<PerUserServers>());
    system.helper.SetPads(3);
    system.Install();
    std::vector<uint32_t> order;
    system.helper.GetCoordinator()->TraceConnectWithoutContext(
        "RefillEnded",
        Callback<void, const RoundRecord&>(
            [&](const RoundRecord& record) { order.push_back(record.servers.at(0) / 3); }));
    system.helper.ScheduleRequest(Seconds(1000), 0);
    Simulator::Run();
    EXPECT_EQ(order, (std::vector<uint32_t>{0, 1, 0, 1, 0, 1, 0}));
}

/// Keeps the symbols of every share that reaches a server.
struct ShareLog : SocketTransport
{
    void DeliverToEdge(uint32_t server, const Ptr<const Packet>& packet) override
    {
        MessageHeader header;
        packet->PeekHeader(header);
        std::vector<uint8_t> bytes(packet->GetSize());
        packet->CopyData(bytes.data(), packet->GetSize());
        shares[{header.round, header.user}][server].insert(
            {bytes.begin() + MessageHeader::SIZE, bytes.end()});
        SocketTransport::DeliverToEdge(server, packet);
    }

    /// By round and user, then by server.
    std::map<std::pair<uint32_t, uint32_t>, std::map<uint32_t, std::set<std::vector<uint8_t>>>>
        shares;
};

using PoolsOnSockets = OnSockets;

TEST_P(PoolsOnSockets, AUserAddsServersForLostOnesAndNoneGetsASecondShare)
{
    size_t widened = 0;
    ForSeeds(6, [&](uint32_t seed) {
        // Each node of this design holds one share, and z = 2 of those say nothing.
        Scenario scenario{.users = 2, .rows = 6, .cols = 4};
        scenario.privacy = 2;
        WiredSystem system(MakeLagrangeDesign(5, 2), Wire(), scenario, 15);
        const auto log = CreateObject<ShareLog>();
        log->SetAttribute(
            "Protocol",
            StringValue(Wire().udp ? "ns3::UdpSocketFactory" : "ns3::TcpSocketFactory"));
        log->SetAttribute("AlwaysAsk", BooleanValue(seed % 2 == 0));
        const auto selector =
            seed % 3 == 0 ? std::shared_ptr<ServerSelector>(std::make_shared<RandomServers>())
                          : std::make_shared<LeastLoadedServers>();
        system.helper.SetSelector(selector, 4);
        system.helper.SetVerify(true);
        system.helper.SetPads(seed % 2);
        system.helper.SetInFlight(2);
        system.Install(log);
        system.helper.GetEdge(2)->SetAttribute("Lies", BooleanValue(true));
        system.Cut(2 + 1, 0);
        system.Cut(2 + 8, 3);
        Simulator::Schedule(Seconds(5), &EdgeApplication::Fail, system.helper.GetEdge(0));
        Simulator::Schedule(Seconds(6), &EdgeApplication::Recover, system.helper.GetEdge(0));
        system.helper.ScheduleRequests(5, 0.1);
        system.helper.StopWhenDone();
        Simulator::Run();
        EXPECT_EQ(system.monitor->GetRequestTotals().correct, 10U);
        for (const auto& [request, servers] : log->shares)
        {
            std::map<uint32_t, std::set<std::vector<uint8_t>>> byNode;
            for (const auto& [server, shares] : servers)
            {
                byNode[server % 5].insert(shares.begin(), shares.end());
                EXPECT_EQ(byNode[server % 5].size(), 1U);
            }
        }
        // At first all loads are 0, so servers 1 to 5 are picked, and they cannot finish alone.
        const std::vector<uint32_t>& first = system.records.front().servers;
        widened += seed % 3 > 0 && first.size() > 5 && first[4] == 4 ? 1 : 0;
        EXPECT_EQ(system.monitor->GetExposure().toColluders, 0U);
    });
    EXPECT_GT(widened, 0U);
}

TEST_P(PoolsOnSockets, AServerThatIsNotSelectedGetsNoPacket)
{
    WiredSystem system(MakeTwoStepDesign(4, 1), Wire(), {.users = 2, .rows = 6, .cols = 4}, 8);
    system.helper.SetServers({1, 2, 7});
    std::set<uint32_t> reached;
    for (uint32_t server = 0; server < 8; ++server)
    {
        system.links[2 + server].Get(1)->TraceConnectWithoutContext(
            "PhyRxEnd",
            Callback<void, Ptr<const Packet>>([&, server](auto) { reached.insert(server); }));
    }
    EXPECT_TRUE(system.Run(3).correct);
    EXPECT_EQ(reached, (std::set<uint32_t>{1, 2, 7}));
}

CODED_EDGE_ON_BOTH_PROTOCOLS(PoolsOnSockets);

} // namespace

} // namespace ns3::codededge
