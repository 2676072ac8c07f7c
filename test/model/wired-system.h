// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "system-under-test.h"

#include "ns3/error-model.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-global-routing-helper.h"
#include "ns3/ipv6-address-helper.h"
#include "ns3/point-to-point-helper.h"

#include <cstdint>
#include <string>
#include <vector>

namespace ns3::codededge
{

struct Wiring
{
    bool udp = false;
    bool ipv6 = false;
    std::string delay = "2ms";
    std::string rate = "100Mbps";
    uint16_t mtu = 1500;
};

/// Users and edge nodes, each wired to one router. Even runs ask for results.
class WiredSystem : public SystemUnderTest
{
  public:
    template <typename DesignOrPlan = Design>
    WiredSystem(const DesignOrPlan& design,
                const Wiring& wiring,
                const Scenario& scenario = {.users = 2, .rows = 60, .cols = 10},
                uint32_t pool = 0)
        : SystemUnderTest(design, scenario),
          sockets(CreateObject<SocketTransport>())
    {
        if (pool > edges.GetN())
        {
            edges.Create(pool - edges.GetN());
            helper.SetPool(pool);
        }
        transport = sockets;
        sockets->SetAttribute("AlwaysAsk", BooleanValue(RngSeedManager::GetRun() % 2 == 0));
        sockets->SetAttribute(
            "Protocol",
            StringValue(wiring.udp ? "ns3::UdpSocketFactory" : "ns3::TcpSocketFactory"));
        const auto router = CreateObject<Node>();
        const NodeContainer hosts(users, edges);
        InternetStackHelper internet;
        internet.SetIpv6StackInstall(wiring.ipv6);
        internet.Install(NodeContainer(router, hosts));
        PointToPointHelper wire;
        wire.SetDeviceAttribute("DataRate", StringValue(wiring.rate));
        wire.SetDeviceAttribute("Mtu", UintegerValue(wiring.mtu));
        wire.SetChannelAttribute("Delay", StringValue(wiring.delay));
        Ipv4AddressHelper four("10.0.0.0", "255.255.255.0");
        Ipv6AddressHelper six("2001:1::", Ipv6Prefix(64));
        for (uint32_t i = 0; i < hosts.GetN(); ++i, four.NewNetwork(), six.NewNetwork())
        {
            links.push_back(wire.Install(router, hosts.Get(i)));
            if (!wiring.ipv6)
            {
                four.Assign(links.back());
                continue;
            }
            Ipv6InterfaceContainer interfaces = six.Assign(links.back());
            interfaces.SetForwarding(0, true);
            interfaces.SetDefaultRouteInAllNodes(0);
        }
        if (!wiring.ipv6)
        {
            Ipv4GlobalRoutingHelper::PopulateRoutingTables();
        }
        internet.AssignStreams(NodeContainer(router, hosts), 1000);
    }

    /// The hosts are the users, then the edge nodes.
    void SetLoss(uint32_t host, double probability) const
    {
        for (uint32_t end = 0; end < 2; ++end)
        {
            const auto errors = CreateObject<RateErrorModel>();
            errors->SetUnit(RateErrorModel::ERROR_UNIT_PACKET);
            errors->SetRate(probability);
            errors->AssignStreams(5000 + 2 * host + end);
            links[host].Get(end)->SetAttribute("ReceiveErrorModel", PointerValue(errors));
        }
    }

    /// Loses all the host's packets between two times in seconds.
    void Cut(uint32_t host, double from, double until = INFINITE_TIME) const
    {
        Simulator::Schedule(Seconds(from), [this, host] { SetLoss(host, 1); });
        if (until != INFINITE_TIME)
        {
            Simulator::Schedule(Seconds(until), [this, host] { SetLoss(host, 0); });
        }
    }

    Ptr<SocketTransport> sockets;
    std::vector<NetDeviceContainer> links; ///< the router's device, then the host's
};

/// A test that runs on TCP and on UDP.
class OnSockets : public testing::TestWithParam<const char*>
{
  protected:
    static Wiring Wire()
    {
        return {GetParam() == std::string("udp")};
    }
};

#define CODED_EDGE_ON_BOTH_PROTOCOLS(suite)                                                        \
    INSTANTIATE_TEST_SUITE_P(Each, suite, testing::Values("tcp", "udp"), [](const auto& test) {    \
        return std::string(test.param);                                                            \
    })

} // namespace ns3::codededge
