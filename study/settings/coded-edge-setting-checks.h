// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-settings.h"

#include <map>
#include <string>
#include <vector>

namespace ns3::codededge
{

// Checks of settings against each other, which follow from the table.

/// For each specified setting that has no effect, the error message that says so.
std::map<std::string, std::string> FindIneffectiveSettings(const Settings& settings);

/// Sets `isFromScenarioFile` for the settings that have an effect in `file` itself.
Settings MarkEffectiveSettings(const Settings& file);

/// @throws Error if a setting is swept, belongs to the other program, conflicts with another
/// setting or has no effect
void CheckSettings(const Settings& settings, Program program);

/// @throws Error if a file to be written is also read, or is named twice
void CheckFileSettings(const Settings& settings);

/// The paths of all files that the settings read.
std::vector<std::string> ListInputFiles(const Settings& settings);

/// The settings that both programs share and that can change a latency, where the two differ.
std::vector<std::string> ListDifferingSettings(const Settings& first, const Settings& second);

} // namespace ns3::codededge
