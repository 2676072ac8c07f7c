// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-attribute-check.h"
#include "ns3/coded-edge-resolved-settings.h"
#include "ns3/coded-edge-run-design.h"

#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/// The settings of `run` for one point and one candidate, checked against each other.
struct RunSetup : ResolvedSettings
{
    /// Reads the design's file, and no other.
    explicit RunSetup(Settings specified);

    /// Reads the data files, and selects the field. The ns-3 options must be in effect.
    void Prepare();

    /// Applies the settings of the servers and of the protocol, before Install.
    void Configure(CodedEdgeHelper& helper) const;

    /// The setting `setupTimes`, normalized. Call it after Prepare.
    std::vector<double> GetSetupTimes() const;
    bool IsPerUser() const;
    uint32_t CountRounds() const;

    RunDesign design;
    uint32_t serverCount = 0;
    std::vector<Arrival> arrivals; ///< of the setting `arrivalTimes`, after Prepare
    Attributes attributes;         ///< those in the settings and in NS_ATTRIBUTE_DEFAULT
};

} // namespace ns3::codededge
