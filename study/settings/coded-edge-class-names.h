// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/type-id.h"

#include <cstddef>
#include <optional>
#include <string>

namespace ns3::codededge
{

/// An attribute, and the class that declares it.
struct AttributeEntry
{
    TypeId type;
    size_t index;
    TypeId::AttributeInformation information;
};

/// @param name in full, such as "ns3::PointToPointChannel::Delay"
std::optional<AttributeEntry> FindAttribute(const std::string& name);

/**
 * Some attributes name a class, such as ns3::LteHelper::Scheduler. ns-3 takes any name there, and
 * crashes later if the class is missing or is of the wrong kind. Other attributes always pass.
 * @param name that of an attribute, in full, or of a global value
 * @param trustsScriptClasses whether to trust a class that names neither a group nor a parent, as a
 * script's may
 * @throws Error with the nearest name that would fit
 */
void RequireFitClass(const std::string& name, const std::string& value, bool trustsScriptClasses);

} // namespace ns3::codededge
