// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-device-cost.h"

#include "ns3/coded-edge-device.h"
#include "ns3/coded-edge-normalized-time.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

namespace ns3::codededge
{

namespace
{

double
GetDeviceTime(const Device& device, double tau, const StepWork& work)
{
    const double readSeconds =
        work.bytesRead * GetSecondsPerByte(device, work.workingSet.value_or(work.bytesRead));
    const double serialSeconds =
        device.stepOverhead.value_or(0) + work.cipherBytes / device.cipherRate.value_or(HUGE_VAL);
    return serialSeconds / tau + std::max(work.arithmeticTime, readSeconds / tau);
}

} // namespace

double
GetSecondsPerByte(const Device& device, double workingSet)
{
    const double hitRate = device.cacheSize ? std::min(1.0, *device.cacheSize / workingSet) : 0;
    return hitRate / device.cacheBandwidth.value_or(HUGE_VAL) +
           (1 - hitRate) / device.memoryBandwidth.value_or(HUGE_VAL);
}

double
GetUserTime(const Scenario& scenario, const StepWork& work)
{
    return scenario.userDevice ? GetDeviceTime(*scenario.userDevice, scenario.tau, work)
                               : work.arithmeticTime;
}

double
GetServerTime(const Scenario& scenario, uint32_t server, StepWork work)
{
    const Device* device = FindServerDevice(scenario, server);
    if (device == nullptr)
    {
        return work.arithmeticTime;
    }
    work.arithmeticTime *=
        scenario.referenceRate /
        (scenario.isPlain ? device->rate
                          : device->GetFieldRate(scenario.symbolBits) * scenario.fieldCost);
    return GetDeviceTime(*device, scenario.tau, work);
}

const Device*
FindServerDevice(const Scenario& scenario, uint32_t server)
{
    const auto& devices = scenario.nodeDevices;
    return devices ? &(*devices)[server % devices->size()] : nullptr;
}

bool
HasUnequalDevices(const Scenario& scenario)
{
    return scenario.nodeDevices && scenario.nodeDevices->size() > 1;
}

double
GetLinkCap(const Scenario& scenario)
{
    double cap = scenario.userDevice ? scenario.userDevice->linkRate.value_or(HUGE_VAL) : HUGE_VAL;
    for (uint32_t i = 0; scenario.nodeDevices && i < scenario.nodeDevices->size(); ++i)
    {
        cap = std::min(cap, FindServerDevice(scenario, i)->linkRate.value_or(HUGE_VAL));
    }
    return cap;
}

double
CountSymbolBytes(const Scenario& scenario)
{
    return scenario.symbolBits > NARROW_SYMBOL_BITS ? 8 : 4;
}

double
CountServerWeightBytes(const Scenario& scenario, double weightBits)
{
    return scenario.isPlain ? scenario.weightBits.value_or(weightBits) / 8
                            : CountSymbolBytes(scenario);
}

double
CountEncryptedBytes(const Scenario& scenario, uint32_t valueBits)
{
    if (!scenario.encrypts)
    {
        return 0;
    }
    if (scenario.isPlain)
    {
        return valueBits / 8.0;
    }
    return scenario.PacksSymbols() ? scenario.symbolBits / 8.0 : CountSymbolBytes(scenario);
}

double
GetWeightBudget(const Scenario& scenario, double stepBytes)
{
    const double memory =
        scenario.userDevice ? scenario.userDevice->memory.value_or(HUGE_VAL) : HUGE_VAL;
    return std::min(scenario.userMemory.value_or(HUGE_VAL), memory - stepBytes);
}

double
GetUserEnergy(const Scenario& scenario, const UserTimes& times, double latency)
{
    if (!scenario.userDevice || !scenario.userDevice->power)
    {
        return std::numeric_limits<double>::quiet_NaN();
    }
    const Device::Power& power = *scenario.userDevice->power;
    const double idleTime = std::max(0.0, latency - times.compute - times.send - times.receive);
    return scenario.tau * (power.compute * times.compute + power.send * times.send +
                           power.receive * times.receive + power.idle * idleTime);
}

double
GetSearchCost(const Scenario& scenario, const UserTimes& times, double latency)
{
    return scenario.minimizesEnergy ? GetUserEnergy(scenario, times, latency) / scenario.tau
                                    : latency;
}

double
GetComputingCost(const Scenario& scenario, double time)
{
    return GetSearchCost(scenario, {.compute = time}, time);
}

double
GetMinSearchCost(const Scenario& scenario, double latency)
{
    if (!scenario.minimizesEnergy || latency == INFINITE_TIME)
    {
        return latency;
    }
    const Device::Power& power = *scenario.userDevice->power;
    return latency * std::min({power.compute, power.send, power.receive, power.idle});
}

} // namespace ns3::codededge
