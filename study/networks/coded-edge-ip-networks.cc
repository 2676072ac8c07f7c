// SPDX-License-Identifier: GPL-2.0-only

#if defined(CODED_EDGE_WITH_WIFI) || defined(CODED_EDGE_WITH_LTE)

#include "ns3/coded-edge-ip-networks.h"

#include "ns3/coded-edge-socket-transport.h"
#include "ns3/coded-edge-text.h"
#include "ns3/config.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/internet-stack-helper.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ipv4-static-routing-helper.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/string.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <string>

namespace ns3::codededge
{

namespace
{

void
SetPosition(const Ptr<Node>& node, const Vector& position)
{
    const auto mobility = CreateObject<ConstantPositionMobilityModel>();
    mobility->SetPosition(position);
    node->AggregateObject(mobility);
}

} // namespace

void
SetNetworkDefault(const std::string& attribute, const std::string& value)
{
    static std::map<std::string, Ptr<const AttributeValue>> networkDefaults; // of earlier calls
    const size_t split = attribute.rfind("::");
    TypeId::AttributeInformation information;
    const TypeId type = TypeId::LookupByName(attribute.substr(0, split));
    const std::string name = attribute.substr(split + 2);
    if (type.LookupAttributeByName(name, &information) &&
        (information.initialValue == information.originalInitialValue ||
         information.initialValue == networkDefaults[attribute]))
    {
        Config::SetDefault(attribute, StringValue(value));
        type.LookupAttributeByName(name, &information);
        networkDefaults[attribute] = information.initialValue;
    }
}

void
PrepareCell(const Network& network)
{
    constexpr uint32_t MAX_CELL_SIZE = 250;
    Require(std::max(network.users.GetN(), network.edges.GetN()) <= MAX_CELL_SIZE,
            "wifi, wifi6 and lte take at most {} users and as many nodes",
            MAX_CELL_SIZE);
    SetNetworkDefault("ns3::PointToPointNetDevice::DataRate", "1Gbps");
    SetNetworkDefault("ns3::PointToPointChannel::Delay", "100us");
}

void
PositionAround(const Ptr<Node>& station, const NodeContainer& users, double radius)
{
    SetPosition(station, {0, 0, 0});
    for (uint32_t user = 0; user < users.GetN(); ++user)
    {
        const double angle = 2 * M_PI * user / users.GetN();
        SetPosition(users.Get(user), {radius * std::cos(angle), radius * std::sin(angle), 0});
    }
}

void
WireEdges(Network& network, const Ptr<Node>& gateway)
{
    InternetStackHelper().Install(network.edges);
    PointToPointHelper wire;
    if (network.rtt)
    {
        wire.SetChannelAttribute("Delay", TimeValue(*network.rtt / 2));
    }
    Ipv4AddressHelper addresses("172.16.0.0", "255.255.255.252");
    for (uint32_t node = 0; node < network.edges.GetN(); ++node)
    {
        const NetDeviceContainer link = wire.Install(gateway, network.edges.Get(node));
        SetDefaultRoute(network.edges.Get(node), addresses.Assign(link).GetAddress(0));
        addresses.NewNetwork();
        network.captures.emplace_back([node, device = link.Get(1)](const std::string& prefix) {
            PointToPointHelper().EnablePcap(prefix + "-node" + std::to_string(node + 1) + ".pcap",
                                            device,
                                            false,
                                            true);
        });
    }
    network.transport = CreateObject<SocketTransport>();
    network.hiddenTypes.insert(network.hiddenTypes.end(),
                               {"ns3::RttEstimator", "ns3::RttMeanDeviation"});
}

void
SetDefaultRoute(const Ptr<Node>& node, Ipv4Address router)
{
    Ipv4StaticRoutingHelper().GetStaticRouting(node->GetObject<Ipv4>())->SetDefaultRoute(router, 1);
}

} // namespace ns3::codededge

#endif
