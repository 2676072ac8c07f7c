// SPDX-License-Identifier: GPL-2.0-only

// The numeric keys of a device file, for validating, reading and writing them.

#pragma once

#include "ns3/coded-edge-device.h"

#include <array>
#include <optional>
#include <utility>

namespace ns3::codededge
{

constexpr auto OPTIONAL_DEVICE_KEYS =
    std::to_array<std::pair<const char*, std::optional<double> Device::*>>(
        {{"fieldRate", &Device::fieldRate},
         {"wideFieldRate", &Device::wideFieldRate},
         {"memoryBandwidth", &Device::memoryBandwidth},
         {"memory", &Device::memory},
         {"cacheSize", &Device::cacheSize},
         {"cacheBandwidth", &Device::cacheBandwidth},
         {"cipherRate", &Device::cipherRate},
         {"linkRate", &Device::linkRate},
         {"stepOverhead", &Device::stepOverhead}});

constexpr auto POWER_KEYS = std::to_array<std::pair<const char*, double Device::Power::*>>(
    {{"compute", &Device::Power::compute},
     {"send", &Device::Power::send},
     {"receive", &Device::Power::receive},
     {"idle", &Device::Power::idle}});

} // namespace ns3::codededge
