// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-mobility.h"
#include "ns3/coded-edge-transport.h"
#include "ns3/node-container.h"
#include "ns3/nstime.h"

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// The nodes and links of one simulation. NetworkType::build completes it.
struct Network
{
    NodeContainer users; ///< created before `build` is called
    NodeContainer edges; ///< the servers, also created before
    Positions positions; ///< the setting `positions`, for InstallPositions
    /// The setting `rtt`. A network of sockets must add it to its links itself.
    std::optional<Time> rtt;

    Ptr<Transport> transport; ///< `build` must set it
    Time startTime;           ///< when the users have joined the network, and start to send
    /// For the setting `pcap`: each function opens capture files under the given prefix.
    std::vector<std::function<void(const std::string&)>> captures;
    std::vector<Ptr<Object>> helpers; ///< objects that must outlive the simulation
    /// Classes in use whose objects no attribute path reaches, so that their attributes can be set.
    std::vector<std::string> hiddenTypes;
};

/**
 * One value of the setting `network`.
 *
 * @code
 * RegisterNetwork({.name = "slowWifi", .usesSockets = true, .build = [](Network& network) {
 *     // Install devices and an IP stack on network.users and network.edges.
 *     network.transport = CreateObject<SocketTransport>();
 * }});
 * @endcode
 */
struct NetworkType
{
    std::string name;
    bool usesSockets = false;    ///< its transport is a SocketTransport
    bool needsPositions = false; ///< it reads Network::positions, and derives its rates from them
    bool hasMobility = false;    ///< it gives its nodes positions of its own that selectors may use
    /// It should assign its random streams from 100000 up, so that candidates stay paired.
    std::function<void(Network&)> build;

    /// Whether a selector can use distances.
    bool HasPositions() const
    {
        return needsPositions || hasMobility;
    }

    /// Whether the settings `gamma`, `uplink` and `downlink` do not apply.
    bool HasOwnRates() const
    {
        return usesSockets || needsPositions;
    }
};

/// Adds a value to the setting `network`. Call it before Options::Parse.
/// @throws Error if the name is taken, or if `build` is empty
void RegisterNetwork(NetworkType type);

/// The built-in networks, then the registered ones.
std::vector<std::string> ListNetworks();

/// @throws Error if there is no such network
const NetworkType& GetNetworkType(const std::string& name);

/**
 * Creates the nodes and builds a network on them, ready for CodedEdgeHelper::Install.
 *
 * @code
 * Network network = BuildNetwork("wifi", 3, 9);
 * edge.Install(network.users, network.edges, network.transport).Start(network.startTime);
 * @endcode
 *
 * @param name one of ListNetworks
 * @param userCount the number of users
 * @param serverCount the number of servers
 * @param positions see Network
 * @param rtt see Network
 * @return the network, which must outlive the simulation
 * @throws Error if the network needs an ns-3 module that this build lacks
 */
Network BuildNetwork(const std::string& name,
                     uint32_t userCount,
                     uint32_t serverCount,
                     const Positions& positions = {},
                     std::optional<Time> rtt = {});

} // namespace ns3::codededge
