// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codededge
{

/**
 * A user's or a server's hardware, as a device file describes it. Only `rate` is required, and an
 * absent member costs no time and sets no limit. docs/devices.md has the cost rules.
 *
 * @code
 * edge.SetUserDevice(Device::Load("esp32"));
 * edge.SetNodeDevice({.name = "server", .rate = 5e10, .memoryBandwidth = 2e10});
 * @endcode
 */
struct Device
{
    /// The whole device's power in each state, in watts.
    struct Power
    {
        double compute = 0; ///< during a step
        double send = 0;    ///< while its shares are transmitted
        double receive = 0; ///< while its results are transmitted
        double idle = 0;    ///< at all other times
    };

    std::string name{};   ///< for reports
    std::string source{}; ///< where each figure is from
    double rate = 0;      ///< plain multiply-adds a second
    /// Multiply-adds a second on symbols of up to 31 bits; by default a quarter of `rate`.
    std::optional<double> fieldRate{};
    std::optional<double> wideFieldRate{};   ///< the same on longer ones; by default `fieldRate`
    std::optional<double> memoryBandwidth{}; ///< bytes read a second
    std::optional<double> memory{};          ///< bytes
    std::optional<double> cacheSize{};       ///< bytes
    std::optional<double> cacheBandwidth{};  ///< bytes read a second from the cache
    std::optional<double> cipherRate{};      ///< bytes a second, for masks, seeds and encryption
    std::optional<double> linkRate{};        ///< bits a second
    std::optional<double> stepOverhead{};    ///< seconds for each step or task
    std::optional<Power> power{};            ///< without it, no energy is reported

    /**
     * @param nameOrPath a built-in device, such as "pi4", or else the path of a device file
     * @throws Error naming the file and the key
     */
    static Device Load(const std::string& nameOrPath);

    /// Writes a device file. @throws Error if Check does, or the file cannot be written
    void Save(const std::string& path) const;

    /// @throws Error naming the first member that is out of range
    void Check() const;

    /// @return the multiply-adds a second on symbols of `symbolBits` bits, with defaults resolved
    double GetFieldRate(uint32_t symbolBits) const;
};

/// The devices that docs/devices.md lists.
const std::vector<Device>& GetBuiltInDevices();

/// @return the built-in device of that name, or null
const Device* FindBuiltInDevice(const std::string& name);

/// @internal The same, but throws an Error with all names if there is no such device.
const Device& GetBuiltInDevice(const std::string& name);

/**
 * @param name of a built-in device, such as "pi4"
 * @return its `rate` alone, in multiply-adds a second
 * @throws Error, with all names, if there is no such device
 */
double GetDeviceRate(const std::string& name);

} // namespace ns3::codededge
