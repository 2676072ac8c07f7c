// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-json.h"

#include <fstream>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// The JSON lines of files under test/released.
inline std::vector<Json>
ReadStoredLines(const std::vector<std::string>& names)
{
    std::vector<Json> lines;
    for (const std::string& name : names)
    {
        std::ifstream file(CODED_EDGE_ROOT "/test/released/" + name);
        for (std::string line; std::getline(file, line);)
        {
            lines.push_back(Json::parse(line));
        }
    }
    return lines;
}

} // namespace ns3::codededge
