// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-diagnostics.h"

#include <iostream>
#include <string>
#include <utility>

namespace ns3::codededge
{

namespace
{

std::string g_programName = "coded-edge";

} // namespace

void
SetProgramName(std::string name)
{
    g_programName = std::move(name);
}

const std::string&
GetProgramName()
{
    return g_programName;
}

void
PrintDiagnostic(const std::string& message)
{
    std::cerr << g_programName + ": " + message + "\n";
}

} // namespace ns3::codededge
