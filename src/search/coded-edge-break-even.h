// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-scenario.h"

#include <functional>
#include <optional>

namespace ns3::codededge
{

/// Where an offload ties with local computing. A member is empty if no value gives a tie.
struct BreakEven
{
    std::optional<double> linkRate{}; ///< bits a second, within the devices' link rates
    std::optional<double> rtt{};      ///< seconds
};

/**
 * @param getExcess the offload's mean latency in a scenario, minus that of local computing
 * @param variesDownlink whether the downlink follows the uplink
 */
BreakEven FindBreakEven(const Scenario& scenario,
                        const std::function<double(const Scenario&)>& getExcess,
                        bool variesDownlink);

} // namespace ns3::codededge
