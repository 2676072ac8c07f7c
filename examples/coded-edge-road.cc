// SPDX-License-Identifier: GPL-2.0-only

// Cars drive past 20 roadside servers on an ad hoc Wi-Fi, and each reaches about eight of them.
// Selectors and protocols are compared on the same setup times and arrivals.

#include "ns3/coded-edge-module.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/core-module.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/neighbor-cache-helper.h"
#include "ns3/wifi-helper.h"
#include "ns3/wifi-mac-helper.h"
#include "ns3/yans-wifi-helper.h"

#include <cstdint>
#include <iomanip>
#include <iostream>
#include <memory>
#include <string>
#include <utility>

using namespace ns3;
using namespace ns3::codededge;

namespace
{

constexpr uint32_t CARS = 3;
constexpr uint32_t SERVERS = 20;

void
BuildRoad(const NodeContainer& cars, const NodeContainer& servers)
{
    const NodeContainer all(cars, servers);
    for (uint32_t i = 0; i < all.GetN(); ++i)
    {
        const auto mobility = CreateObject<ConstantVelocityMobilityModel>();
        mobility->SetPosition(i < CARS ? Vector(150.0 + 200 * i, 0, 0)
                                       : Vector(50.0 * (i - CARS), 10, 0));
        mobility->SetVelocity({i < CARS ? 25.0 : 0, 0, 0});
        all.Get(i)->AggregateObject(mobility);
    }
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(200));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue("OfdmRate12Mbps"));
    const NetDeviceContainer devices = wifi.Install(phy, WifiMacHelper(), all);
    InternetStackHelper internet;
    internet.SetIpv6StackInstall(false);
    internet.Install(all);
    // ARP would give up on a server for 100 s after trying it while it is out of range.
    NeighborCacheHelper().PopulateNeighborCache(
        Ipv4AddressHelper("10.0.0.0", "255.255.255.0").Assign(devices));
    internet.AssignStreams(all, 1000 + wifi.AssignStreams(devices, 1000));
}

/// The request counts of one configuration, summed over the runs.
struct Totals
{
    uint64_t requestCount = 0;
    uint64_t correctCount = 0;
    double latencySum = 0; ///< of the correct requests, in ms
};

/// Simulates one run, and adds its requests to `sums`.
void
SimulateRun(const std::shared_ptr<ServerSelector>& selector,
            const std::string& protocol,
            uint32_t requests,
            Totals& sums)
{
    const NodeContainer cars(CARS);
    const NodeContainer servers(SERVERS);
    BuildRoad(cars, servers);
    const Scenario scenario{.tau = 1e-5, .eta = 50};          // setups of 20 ms on average
    CodedEdgeHelper edge(MakeLagrangeDesign(6, 1), scenario); // any four of its six nodes suffice
    edge.SetPool(SERVERS);
    edge.SetSelector(selector);
    edge.SetInFlight(RoundCoordinator::ALL_ROUNDS);
    edge.Install(cars,
                 servers,
                 CreateObjectWithAttributes<SocketTransport>(
                     "Protocol",
                     StringValue("ns3::" + protocol + "SocketFactory")));
    edge.AssignStreams(0);
    const Ptr<RoundMonitor> monitor = edge.InstallMonitor();
    Simulator::Schedule(Seconds(1), [&] { edge.ScheduleRequests(requests, 1); });
    edge.StopWhenDone();
    Simulator::Run();
    Simulator::Destroy();
    const RoundMonitor::Totals totals = monitor->GetRequestTotals();
    sums.requestCount += totals.count;
    sums.correctCount += totals.correct;
    if (totals.correct > 0)
    {
        sums.latencySum += 1000 * scenario.tau * totals.mean * static_cast<double>(totals.correct);
    }
}

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t runs = 10;
    uint32_t requests = 8;
    Options options("coded-edge-road", "Cars select among 20 roadside servers.");
    options.AddCount("runs", "runs with different seeds", runs, 1, 10'000);
    options.AddCount("requests", "requests of each car, one a second on average", requests, 1, 20);
    options.Parse(argc, argv);

    const uint64_t firstRun = RngSeedManager::GetRun();
    using NamedSelector = std::pair<const char*, std::shared_ptr<ServerSelector>>;
    for (const auto& [name, selector] :
         {NamedSelector("all", std::make_shared<AllServers>()),
          NamedSelector("nearest", std::make_shared<NearestServers>()),
          NamedSelector("leastLoaded", std::make_shared<LeastLoadedServers>())})
    {
        std::cout << std::left << std::setw(12) << name << std::setprecision(3);
        for (const char* protocol : {"Tcp", "Udp"})
        {
            Totals sums;
            for (uint32_t run = 0; run < runs; ++run)
            {
                RngSeedManager::SetRun(firstRun + run);
                SimulateRun(selector, protocol, requests, sums);
            }
            std::cout << "  " << protocol << ": " << sums.correctCount << " of "
                      << sums.requestCount << " in "
                      << sums.latencySum / static_cast<double>(sums.correctCount) << " ms";
        }
        std::cout << "\n" << std::flush;
    }
}
