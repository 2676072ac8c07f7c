// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-design.h"

#include <cstdint>

namespace ns3::codededge
{

/// The maximum number of arbitrary nodes that may fail while every round still finishes.
struct Resilience
{
    uint32_t deadNodes = 0;
    bool exact = true; ///< false if deadNodes is only a lower bound
};

/// Requires a design that passes Design::Check.
Resilience FindResilience(const Design& design);

} // namespace ns3::codededge
