// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-device.h"

#include "ns3/coded-edge-device-cost.h"
#include "ns3/coded-edge-device-keys.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <format>
#include <string>
#include <vector>

namespace ns3::codededge
{

void
Device::Check() const
{
    const auto checkValue = [](const std::string& key, double value, bool allowsZero) {
        Require(std::isfinite(value) && (value > 0 || (allowsZero && value == 0)),
                "'{}' must be {} 0, not {:.10g}",
                key,
                allowsZero ? "at least" : "above",
                value);
    };
    checkValue("rate", rate, false);
    for (const auto& [key, member] : OPTIONAL_DEVICE_KEYS)
    {
        checkValue(key, (this->*member).value_or(1), member == &Device::stepOverhead);
    }
    for (const auto& [key, member] : POWER_KEYS)
    {
        checkValue(std::format("power.{}", key), power.value_or(Power()).*member, true);
    }
    Require(cacheSize.has_value() == cacheBandwidth.has_value(),
            "'cacheSize' and 'cacheBandwidth' must be given together");
}

double
Device::GetFieldRate(uint32_t symbolBits) const
{
    const double narrowRate = fieldRate.value_or(rate / REAL_FIELD_COST);
    return symbolBits > NARROW_SYMBOL_BITS ? wideFieldRate.value_or(narrowRate) : narrowRate;
}

/// The tables of docs/devices.md derive each figure.
const std::vector<Device>&
GetBuiltInDevices()
{
    constexpr const char* BOARD_SOURCE =
        "published in geerlingguy/sbc-reviews: rate (HPL), linkRate (wired), compute and idle "
        "power; memoryBandwidth is twice its memcpy; all else is estimated";
    static const std::vector<Device> devices{
        {.name = "esp32",
         .source = "published by Espressif: rate (ESP-NN), linkRate (ESP-IDF, TCP over the air), "
                   "power (datasheet); all else is estimated",
         .rate = 2e7,
         .memoryBandwidth = 2e7,
         .memory = 4.5e6,
         .cipherRate = 6e6,
         .linkRate = 2e7,
         .power = {{.compute = 0.22, .send = 0.59, .receive = 0.33, .idle = 0.1}}},
        {.name = "stm32l4r5",
         .source = "published: rate (MLPerf Tiny v1.0); cipherRate is scaled from wolfSSL's; "
                   "memory is estimated; it has no radio",
         .rate = 5.5e7,
         .memory = 2.7e6,
         .cipherRate = 3e6},
        {.name = "pi4",
         .source = BOARD_SOURCE,
         .rate = 5.9e9,
         .memoryBandwidth = 5.5e9,
         .memory = 8e9,
         .cipherRate = 3e8,
         .linkRate = 9.39e8,
         .power = {{.compute = 7.2, .send = 2.6, .receive = 2.6, .idle = 1.6}}},
        {.name = "pi5",
         .source = BOARD_SOURCE,
         .rate = 1.9e10,
         .memoryBandwidth = 9.6e9,
         .memory = 8e9,
         .cipherRate = 7e8,
         .linkRate = 9.38e8,
         .power = {{.compute = 13.8, .send = 3.8, .receive = 3.8, .idle = 2.8}}},
        {.name = "rk3588s",
         .source = BOARD_SOURCE,
         .rate = 2.7e10,
         .memoryBandwidth = 2.5e10,
         .memory = 4e9,
         .cipherRate = 7e8,
         .linkRate = 9.42e8,
         .power = {{.compute = 11.5, .send = 2, .receive = 2, .idle = 1}}},
        {.name = "phone",
         .source = "estimated from the Radxa Dragon Q6A in geerlingguy/sbc-reviews, a board with a "
                   "phone's processor",
         .rate = 2.4e10,
         .memoryBandwidth = 1.6e10,
         .memory = 4e9,
         .cipherRate = 7e8,
         .linkRate = 1.87e8,
         .power = {{.compute = 7.7, .send = 1.5, .receive = 1.5, .idle = 0.5}}},
        {.name = "altra-q64",
         .source = "published in geerlingguy/top500-benchmark: rate (HPL), memory; all else is "
                   "estimated",
         .rate = 3.3e11,
         .memoryBandwidth = 1e11,
         .memory = 9.6e10,
         .cipherRate = 1e9,
         .linkRate = 1e10},
        {.name = "t4",
         .source = "second-hand from NVIDIA's specification: rate and memoryBandwidth (peaks), "
                   "memory; all else is estimated",
         .rate = 4e12,
         .memoryBandwidth = 3.2e11,
         .memory = 1.6e10,
         .cipherRate = 1e9,
         .linkRate = 1e10,
         .stepOverhead = 3e-5},
    };
    return devices;
}

const Device*
FindBuiltInDevice(const std::string& name)
{
    const auto device = std::ranges::find(GetBuiltInDevices(), name, &Device::name);
    return device == GetBuiltInDevices().end() ? nullptr : &*device;
}

const Device&
GetBuiltInDevice(const std::string& name)
{
    if (const Device* device = FindBuiltInDevice(name))
    {
        return *device;
    }
    std::vector<std::string> names;
    for (const Device& device : GetBuiltInDevices())
    {
        names.push_back(device.name);
    }
    throw Error(std::format("there is no device {}; the names are {}",
                            QuoteString(name),
                            JoinStrings(names, ", ")));
}

double
GetDeviceRate(const std::string& name)
{
    return GetBuiltInDevice(name).rate;
}

} // namespace ns3::codededge
