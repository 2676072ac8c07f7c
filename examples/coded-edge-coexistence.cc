// SPDX-License-Identifier: GPL-2.0-only

// The physical radio beside a busy Wi-Fi link on one SpectrumChannel. Each run is repeated on the
// same draws: with each network alone, with both in one band, and with their bands apart.

#include "ns3/coded-edge-module.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/packet-socket-client.h"
#include "ns3/packet-socket-helper.h"
#include "ns3/packet-socket-server.h"
#include "ns3/pointer.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"
#include "ns3/spectrum-wifi-helper.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"

#include <cstdint>
#include <iomanip>
#include <iostream>

using namespace ns3;
using namespace ns3::codededge;

namespace
{

constexpr uint32_t ROUNDS = 3;
constexpr double PERIOD = 0.02; // s from round to round
constexpr double WIFI_BAND = 5.18e9;
constexpr double OTHER_BAND = 5.5e9;

/// Creates nodes in a row, 2 m apart.
NodeContainer
CreateNodeRow(uint32_t count, double x, double y)
{
    NodeContainer nodes(count);
    for (uint32_t i = 0; i < count; ++i)
    {
        const auto mobility = CreateObject<ConstantPositionMobilityModel>();
        mobility->SetPosition({x + 2.0 * i, y, 0});
        nodes.Get(i)->AggregateObject(mobility);
    }
    return nodes;
}

/// One station sends to another on channel 36, as fast as it can.
void
AddWifi(const Ptr<SpectrumChannel>& channel, double& bits)
{
    const NodeContainer stations(CreateNodeRow(1, 0, 50), CreateNodeRow(1, 10, 50));
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211a);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
                                 "DataMode",
                                 StringValue("OfdmRate54Mbps"));
    SpectrumWifiPhyHelper phy;
    phy.SetChannel(channel);
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    const NetDeviceContainer devices = wifi.Install(phy, mac, stations);
    wifi.AssignStreams(devices, 1000);

    PacketSocketHelper().Install(stations);
    PacketSocketAddress address;
    address.SetSingleDevice(0);
    address.SetPhysicalAddress(devices.Get(1)->GetAddress());
    address.SetProtocol(1);
    const auto source = CreateObject<PacketSocketClient>();
    source->SetRemote(address);
    source->SetAttribute("PacketSize", UintegerValue(1400));
    source->SetAttribute("MaxPackets", UintegerValue(0));
    source->SetAttribute("Interval", TimeValue(MicroSeconds(300)));
    stations.Get(0)->AddApplication(source);
    const auto sink = CreateObject<PacketSocketServer>();
    sink->SetLocal(address);
    sink->TraceConnectWithoutContext(
        "Rx",
        Callback<void, Ptr<const Packet>, const Address&>(
            [&bits](const Ptr<const Packet>& packet, const Address& /* from */) {
                bits += 8.0 * packet->GetSize();
            }));
    stations.Get(1)->AddApplication(sink);
}

struct Result
{
    double throughput; ///< of Wi-Fi, in Mbit/s
    double latency;    ///< the mean of the rounds, in ms
};

Result
Simulate(bool withWifi, uint32_t rounds, double frequency)
{
    const auto loss = CreateObject<LogDistancePropagationLossModel>();
    const auto channel = CreateObject<MultiModelSpectrumChannel>();
    channel->AddPropagationLossModel(loss);
    double bits = 0;
    if (withWifi)
    {
        AddWifi(channel, bits);
    }

    const auto radio = CreateObject<PhysicalRadio>();
    radio->SetAttribute("PropagationLossModel", PointerValue(loss));
    radio->SetAttribute("SpectrumChannel", PointerValue(channel));
    radio->SetAttribute("Frequency", DoubleValue(frequency));
    // The servers are fast, so that the radio dominates the latency.
    const Scenario scenario{.users = 2, .cols = 400, .tau = 1e-6, .eta = 1000};
    CodedEdgeHelper edge(MakePaperDesign({}, scenario), scenario);
    const NodeContainer users = CreateNodeRow(2, 7, 0);
    edge.Install(users, CreateNodeRow(9, 0, 20), radio);
    edge.AssignStreams(0);
    const Ptr<RoundMonitor> monitor = edge.InstallMonitor();
    for (uint32_t round = 0; round < rounds; ++round)
    {
        edge.ScheduleRound(Seconds(PERIOD * round));
    }

    Simulator::Stop(Seconds(PERIOD * ROUNDS));
    Simulator::Run();
    const Result result{.throughput = bits / (PERIOD * ROUNDS) / 1e6,
                        .latency = monitor->GetSummary().mean * scenario.tau * 1000};
    if (monitor->GetCorrectCount() < rounds)
    {
        std::cout << "A round of run " << RngSeedManager::GetRun() << " had no answer in time\n";
    }
    Simulator::Destroy();
    return result;
}

/// The results of one configuration, summed over the runs.
struct Totals
{
    void Add(const Result& result, const Result& alone)
    {
        sum.throughput += result.throughput;
        sum.latency += result.latency;
        wifiWorseCount += result.throughput < alone.throughput ? 1 : 0;
        latencyWorseCount += result.latency > alone.latency ? 1 : 0;
    }

    void Print(const char* name, uint32_t runs) const
    {
        std::cout << std::fixed << std::setprecision(2) << name << "Wi-Fi " << sum.throughput / runs
                  << " Mbit/s, worse in " << wifiWorseCount << " of " << runs << " runs; latency "
                  << sum.latency / runs << " ms, worse in " << latencyWorseCount << "\n";
    }

    Result sum{};
    uint32_t wifiWorseCount = 0;
    uint32_t latencyWorseCount = 0;
};

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t runs = 20;
    Options options("coded-edge-coexistence",
                    "The physical radio and Wi-Fi interfere with each other.");
    options.AddCount("runs", "independent runs, with RngRun counting up", runs, 1, 100'000);
    options.Parse(argc, argv);

    Totals alone;
    Totals shared;
    Totals apart;
    const uint64_t firstRun = RngSeedManager::GetRun();
    for (uint32_t run = 0; run < runs; ++run)
    {
        RngSeedManager::SetRun(firstRun + run);
        const Result baseline{.throughput = Simulate(true, 0, WIFI_BAND).throughput,
                              .latency = Simulate(false, ROUNDS, WIFI_BAND).latency};
        alone.Add(baseline, baseline);
        shared.Add(Simulate(true, ROUNDS, WIFI_BAND), baseline);
        apart.Add(Simulate(true, ROUNDS, OTHER_BAND), baseline);
    }
    alone.Print("Each alone:  ", runs);
    shared.Print("In one band: ", runs);
    apart.Print("Bands apart: ", runs);
}
