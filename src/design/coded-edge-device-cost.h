// SPDX-License-Identifier: GPL-2.0-only

// The rules by which a scenario's devices cost time, energy and memory. Times are normalized.

#pragma once

#include "ns3/coded-edge-scenario.h"

#include <cstdint>
#include <optional>

namespace ns3::codededge
{

/// The default fieldCost with real units. It is typical of the ratios in docs/performance.md.
constexpr double REAL_FIELD_COST = 4;
/// Symbols of up to this many bits are stored in 4 bytes, and longer ones in 8.
constexpr uint32_t NARROW_SYMBOL_BITS = 31;

/// The work in one step of a user, or one task of a server.
struct StepWork
{
    double arithmeticTime = 0; ///< by tau and delta, and so on the fastest of the servers
    double bytesRead = 0;
    std::optional<double> workingSet{}; ///< the bytes that share the cache; by default bytesRead
    double cipherBytes = 0;
};

/// The mean time to read a byte of `workingSet` bytes, of which the cache holds as many as fit.
double GetSecondsPerByte(const Device& device, double workingSet);

double GetUserTime(const Scenario& scenario, const StepWork& work);
double GetServerTime(const Scenario& scenario, uint32_t server, StepWork work);

/// Null if no device describes the servers.
const Device* FindServerDevice(const Scenario& scenario, uint32_t server);
/// Whether each server has its own device.
bool HasUnequalDevices(const Scenario& scenario);

/// The minimum `linkRate` of the user and the servers; infinite if none has one.
double GetLinkCap(const Scenario& scenario);

/// The bytes in which a device stores a symbol.
double CountSymbolBytes(const Scenario& scenario);
/// The bytes of a weight on a server: a symbol, or in the plain offload its `weightBits` bits.
double CountServerWeightBytes(const Scenario& scenario, double weightBits);
/// The bytes that are encrypted to send one symbol, or one value of `valueBits` bits in the plain
/// offload. It is 0 without encryption.
double CountEncryptedBytes(const Scenario& scenario, uint32_t valueBits);

/// The maximum bytes of weights that a user may keep, if its largest step takes `stepBytes`.
double GetWeightBudget(const Scenario& scenario, double stepBytes);

/// How long a user is in each state but idle.
struct UserTimes
{
    double compute = 0;
    double send = 0;
    double receive = 0;
};

/// In joules, over `latency`; NaN if the user's device has no `power`.
double GetUserEnergy(const Scenario& scenario, const UserTimes& times, double latency);

/// What a search minimizes: `latency`, or with Scenario::minimizesEnergy the joules divided by tau.
double GetSearchCost(const Scenario& scenario, const UserTimes& times, double latency);
/// The same for a user that computes for `time`.
double GetComputingCost(const Scenario& scenario, double time);
/// A lower bound on GetSearchCost for any round that takes at least `latency`.
double GetMinSearchCost(const Scenario& scenario, double latency);

} // namespace ns3::codededge
