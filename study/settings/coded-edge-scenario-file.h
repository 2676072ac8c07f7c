// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-settings.h"

#include <string>

namespace ns3::codededge
{

/// The key of a report that names the script's function which configured its system.
constexpr const char* SCRIPT_CANDIDATE_KEY = "scriptCandidate";

/**
 * The "settings" of a report or a design file: all that was specified and can change a result,
 * with RngSeed and RngRun. Paths are absolute, because a report does not know where it is saved.
 */
Json ToJson(const Settings& settings);

/// Makes the paths in such an object relative to the directory of the file `path`.
Json MakePathsRelative(Json settings, const std::string& path);

/// Whether the file is a design or a plan, as opposed to a scenario file or a report.
bool IsDesignFile(const Json& file);

/// Reads a scenario file, a report, a design or a plan. @throws Error unless it is a JSON object
Json ReadJsonObject(const std::string& path);

} // namespace ns3::codededge
