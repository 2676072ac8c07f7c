// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-device.h"
#include "ns3/coded-edge-field.h"
#include "ns3/coded-edge-scenario.h"

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace ns3::codededge
{

/**
 * The devices and links of a scenario in real units. Each member that is given sets one of the
 * paper's symbols, which also depend on the users, the columns and the field; see docs/model.md.
 * CodedEdgeHelper has a setter for each, and converts them when it knows those sizes.
 *
 * @code
 * Rates rates;
 * rates.nodeRate = 50e9;
 * rates.userDevice = Device::Load("pi4");
 * rates.uplink = 200e6;
 * rates.setup = 1e-3;
 * Scenario scenario;
 * rates.ApplyDefaults(scenario, {}, false);
 * scenario = rates.Normalize(scenario);
 * Evaluator evaluator(MakePaperDesign({}, scenario), scenario);
 * @endcode
 */
struct Rates
{
    std::optional<double> nodeRate{};        ///< plain multiply-adds a second; sets tau
    std::optional<double> userRate{};        ///< the same for a user; sets delta
    std::optional<double> uplink{};          ///< bits a second, for all users together; sets gamma
    std::optional<double> downlink{};        ///< the same; sets downloadGamma
    std::optional<double> setup{};           ///< the mean setup time in seconds; sets eta
    std::optional<double> deadline{};        ///< in seconds
    std::optional<double> rtt{};             ///< the round-trip time in seconds
    std::optional<double> messageOverhead{}; ///< in seconds
    std::optional<Device> userDevice{};      ///< in place of userRate
    std::vector<Device> nodeDevices{}; ///< in place of nodeRate: one for all servers, or one each

    /// @internal The maximum of both links, from the devices. ApplyDefaults sets it.
    std::optional<double> linkCap{};

    /// Whether a rate or a device is given for the user or the nodes.
    bool HasRealUnits() const;

    /**
     * Call before Normalize. The uplink defaults to the devices' link rate, and the downlink to the
     * uplink. With real units, fieldCost defaults to 4 and the deadline to infinity. A specified
     * fieldCost replaces the devices' field rates.
     * @param scenario receives the defaults
     * @param specifiedSymbols the names of the Scenario members that the user specified; "eta" also
     * stands for a setup trace or fixed setup times
     * @param networkHasLink whether the network has its own link rates, and ignores gamma
     * @throws Error if both forms of one quantity are specified, or if real units lack any of
     * user, node, link and setup time
     */
    void ApplyDefaults(Scenario& scenario,
                       const std::set<std::string>& specifiedSymbols,
                       bool networkHasLink);

    /**
     * @param scenario gives the sizes, the fieldCost, and all that is not given here
     * @param field gives the width of a symbol
     * @return the scenario with the symbols that these rates set, and the field's symbolBits
     * @throws Error naming a rate that is not above 0, or that puts its symbol out of range
     */
    Scenario Normalize(Scenario scenario, const Field& field = Field(Field::PRIME_31)) const;

    /// The inverse of Normalize. A rate is absent if its step takes no time, and so is an infinite
    /// deadline.
    static Rates Of(const Scenario& scenario, const Field& field = Field(Field::PRIME_31));
};

/// @internal s, the width of a field symbol in bits.
uint32_t CountSymbolBits(const Field& field);

} // namespace ns3::codededge
