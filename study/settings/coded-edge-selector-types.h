// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-server-selector.h"

#include <array>
#include <memory>

namespace ns3::codededge
{

/// One name that the setting `select` takes.
struct SelectorType
{
    const char* name;
    std::shared_ptr<ServerSelector> (*create)();
    bool needsPositions = false;
};

template <typename Selector>
std::shared_ptr<ServerSelector>
CreateSelector()
{
    return std::make_shared<Selector>();
}

/// The setting's number is an index into this table.
inline constexpr auto SELECTOR_TYPES = std::to_array<SelectorType>(
    {{.name = "all", .create = CreateSelector<AllServers>},
     {.name = "nearest", .create = CreateSelector<NearestServers>, .needsPositions = true},
     {.name = "random", .create = CreateSelector<RandomServers>},
     {.name = "leastLoaded", .create = CreateSelector<LeastLoadedServers>},
     {.name = "fastest", .create = CreateSelector<FastestServers>}});

} // namespace ns3::codededge
