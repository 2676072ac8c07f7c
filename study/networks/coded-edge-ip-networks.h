// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-networks.h"
#include "ns3/ipv4-address.h"

#include <cstdint>
#include <string>

namespace ns3::codededge
{

/// The first random stream of a network: past all that a system can take, so that those stay
/// paired.
constexpr int64_t NETWORK_STREAMS = 100'000;

/// 802.11ac: the users stand around one access point, to which the edge nodes are wired.
void BuildWifi(Network& network);

/// The same with 802.11ax.
void BuildWifi6(Network& network);

/// One LTE cell with an EPC, to whose gateway the edge nodes are wired.
void BuildLte(Network& network);

/// Sets an attribute's default, unless the user has changed that default already.
void SetNetworkDefault(const std::string& attribute, const std::string& value);

/// Checks the number of nodes, and sets the defaults of the wires. Call it first.
void PrepareCell(const Network& network);

/// Puts the users on a circle of so many metres around a base station.
void PositionAround(const Ptr<Node>& station, const NodeContainer& users, double radius);

/// Gives each edge node an IP stack and a link to the gateway, and the network its transport.
void WireEdges(Network& network, const Ptr<Node>& gateway);

/// Sends all of the node's traffic to a router on its first network interface.
void SetDefaultRoute(const Ptr<Node>& node, Ipv4Address router);

} // namespace ns3::codededge
