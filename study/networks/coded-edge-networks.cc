// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-networks.h"

#include "ns3/coded-edge-ip-networks.h"
#include "ns3/coded-edge-radio-transport.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#ifdef CODED_EDGE_WITH_FADING
#include "ns3/coded-edge-fading-channel.h"
#include "ns3/coded-edge-physical-radio.h"
#endif
#ifdef CODED_EDGE_WITH_SOCKETS
#include "ns3/coded-edge-socket-transport.h"
#endif

namespace ns3::codededge
{

namespace
{

void
BuildIdeal(Network& network)
{
    network.transport = CreateObject<RadioTransport>();
}

#ifdef CODED_EDGE_WITH_FADING
void
BuildFading(Network& network)
{
    network.transport = CreateObject<RadioTransport>(CreateObject<FadingChannel>());
}

void
BuildPhysical(Network& network)
{
    InstallPositions(network.positions, NodeContainer(network.users, network.edges));
    network.transport = CreateObject<PhysicalRadio>();
}
#endif

/// A built-in network has no `build` if its ns-3 modules are missing. The deque keeps references
/// valid when a network is added.
std::deque<NetworkType>&
GetNetworkTypes()
{
    static std::deque<NetworkType> types{
        {.name = "ideal", .build = BuildIdeal},
#ifdef CODED_EDGE_WITH_FADING
        {.name = "fading", .build = BuildFading},
        {.name = "physical", .needsPositions = true, .build = BuildPhysical},
#endif
#ifdef CODED_EDGE_WITH_WIFI
        {.name = "wifi", .usesSockets = true, .build = BuildWifi},
        {.name = "wifi6", .usesSockets = true, .build = BuildWifi6},
#endif
#ifdef CODED_EDGE_WITH_LTE
        {.name = "lte", .usesSockets = true, .build = BuildLte},
#endif
    };
    return types;
}

} // namespace

void
RegisterNetwork(NetworkType type)
{
    Require(!std::ranges::contains(ListNetworks(), type.name),
            "RegisterNetwork: there is a network {} already",
            QuoteString(type.name));
    Require(type.build != nullptr, "RegisterNetwork: build must not be empty");
    GetNetworkTypes().push_back(std::move(type));
}

std::vector<std::string>
ListNetworks()
{
    std::vector<std::string> names;
    for (const NetworkType& type : GetNetworkTypes())
    {
        names.push_back(type.name);
    }
    return names;
}

const NetworkType&
GetNetworkType(const std::string& name)
{
    const auto type = std::ranges::find(GetNetworkTypes(), name, &NetworkType::name);
    Require(type != GetNetworkTypes().end(),
            "expected one of {}; docs/install.md lists the ns-3 modules that each built-in network "
            "needs",
            JoinStrings(ListNetworks(), ", "));
    return *type;
}

Network
BuildNetwork(const std::string& name,
             uint32_t userCount,
             uint32_t serverCount,
             const Positions& positions,
             std::optional<Time> rtt)
{
    const NetworkType& type = GetNetworkType(name);
    Require(!type.needsPositions || positions.coordinates.GetRows() >= userCount + serverCount,
            "the network {} needs a position for each user and server",
            name);
    Network network;
    network.users.Create(userCount);
    network.edges.Create(serverCount);
    network.positions = positions;
    network.rtt = std::move(rtt);
    type.build(network);
    Require(network.transport != nullptr, "the network {} did not set Network::transport", name);
#ifdef CODED_EDGE_WITH_SOCKETS
    if (const auto sockets = DynamicCast<SocketTransport>(network.transport))
    {
        sockets->SetWireRtt(network.rtt.value_or(Time()));
    }
#endif
    return network;
}

} // namespace ns3::codededge
