// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-settings.h"

#include <array>
#include <string>

namespace ns3::codededge
{

// What a merge must know about the JSON lines of both programs, in every released format. Each
// function throws a std::exception for a malformed line.

/// The settings that optimize can sweep without stating them in "study", the slowest first.
constexpr std::array<const char*, 3> SCENARIO_AXES{"maxNodes", "privacy", "gamma"};

/// @throws std::exception unless the line is one of `program`, and every format can print it
void CheckStoredLine(const Json& line, Program program);

/// The value of each swept setting, by name, the slowest first.
Json GetSweptValues(const Json& line);

/// Everything else that the point was given. All lines of one sweep have the same identity.
std::string GetSweepIdentity(const Json& line);

/// The results on which two lines of one point must agree, whichever release wrote them.
Json GetMainResults(const Json& line);

} // namespace ns3::codededge
