// SPDX-License-Identifier: GPL-2.0-only

#ifdef CODED_EDGE_WITH_WIFI

#include "ns3/coded-edge-ip-networks.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/neighbor-cache-helper.h"
#include "ns3/simulator.h"
#include "ns3/ssid.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/yans-wifi-helper.h"

#include <cstdint>
#include <string>

namespace ns3::codededge
{

namespace
{

void
BuildWifiCell(Network& network, WifiStandard standard, const std::string& dataMode)
{
    PrepareCell(network);
    SetNetworkDefault("ns3::ConstantRateWifiManager::DataMode", dataMode);
    SetNetworkDefault("ns3::ConstantRateWifiManager::ControlMode", "OfdmRate24Mbps");
    const auto accessPoint = CreateObject<Node>();
    const NodeContainer cell(accessPoint, network.users);
    PositionAround(accessPoint, network.users, 5);

    WifiHelper wifi;
    wifi.SetStandard(standard);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager");
    YansWifiPhyHelper phy;
    phy.SetChannel(YansWifiChannelHelper::Default().Create());
    WifiMacHelper mac;
    const SsidValue ssid(Ssid("coded-edge"));
    mac.SetType("ns3::ApWifiMac", "Ssid", ssid);
    NetDeviceContainer devices = wifi.Install(phy, mac, accessPoint);
    mac.SetType("ns3::StaWifiMac", "Ssid", ssid);
    devices.Add(wifi.Install(phy, mac, network.users));

    InternetStackHelper internet;
    internet.Install(cell);
    const Ipv4InterfaceContainer interfaces =
        Ipv4AddressHelper("10.1.0.0", "255.255.0.0").Assign(devices);
    for (uint32_t user = 0; user < network.users.GetN(); ++user)
    {
        SetDefaultRoute(network.users.Get(user), interfaces.GetAddress(0));
    }
    WireEdges(network, accessPoint);
    // Many users' ARP requests collide, and ns-3 then gives up on an address for 100 s.
    // Association flushes a station's cache, so it is filled again after each.
    NeighborCacheHelper().PopulateNeighborCache(interfaces);
    for (uint32_t station = 1; station < devices.GetN(); ++station)
    {
        const NetDeviceContainer stationDevice(devices.Get(station));
        DynamicCast<WifiNetDevice>(stationDevice.Get(0))
            ->GetMac()
            ->TraceConnectWithoutContext(
                "Assoc",
                Callback<void, Mac48Address>([stationDevice](Mac48Address /* accessPoint */) {
                    Simulator::ScheduleNow([stationDevice] {
                        NeighborCacheHelper().PopulateNeighborCache(stationDevice);
                    });
                }));
    }
    network.hiddenTypes.insert(network.hiddenTypes.end(),
                               {"ns3::TableBasedErrorRateModel",
                                "ns3::WifiAckManager",
                                "ns3::WifiDefaultAckManager",
                                "ns3::WifiDefaultProtectionManager",
                                "ns3::WifiAssocManager",
                                "ns3::WifiDefaultAssocManager",
                                "ns3::FcfsWifiQueueScheduler"});

    internet.AssignStreams(cell, NETWORK_STREAMS + wifi.AssignStreams(devices, NETWORK_STREAMS));
    network.captures.emplace_back([device = devices.Get(0)](const std::string& prefix) {
        YansWifiPhyHelper tracer;
        tracer.SetPcapDataLinkType(WifiPhyHelper::DLT_IEEE802_11_RADIO);
        tracer.EnablePcap(prefix + "-wifi.pcap", device, true, true);
    });
    network.startTime = Seconds(0.5);
}

} // namespace

void
BuildWifi(Network& network)
{
    BuildWifiCell(network, WIFI_STANDARD_80211ac, "VhtMcs7");
}

void
BuildWifi6(Network& network)
{
    SetNetworkDefault("ns3::HeConfiguration::GuardInterval", "800ns");
    BuildWifiCell(network, WIFI_STANDARD_80211ax, "HeMcs11");
}

} // namespace ns3::codededge

#endif
