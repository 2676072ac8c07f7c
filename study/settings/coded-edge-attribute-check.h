// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-networks.h"
#include "ns3/coded-edge-settings.h"

#include <map>
#include <string>

namespace ns3::codededge
{

// ns-3 silently accepts a default for a class that is never used, or for a value that is
// overridden. A report that lists such a setting would misstate its run.

/// Attribute values by full name, such as "ns3::PointToPointChannel::Delay".
using Attributes = std::map<std::string, std::string>;

/// The attributes in the settings and in NS_ATTRIBUTE_DEFAULT.
/// @throws Error if one is invalid or given twice, or if another setting overrides it
Attributes CollectAttributes(const Settings& settings);

/// Call it once the simulation has created its objects. It warns of each attribute that may or may
/// not have been applied. @throws Error naming an attribute that certainly has no effect
void RequireEffect(const Attributes& attributes, const Network& network, bool usesSockets);

} // namespace ns3::codededge
