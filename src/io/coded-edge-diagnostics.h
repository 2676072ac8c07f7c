// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <string>

namespace ns3::codededge
{

/// Sets the name with which diagnostics begin.
void SetProgramName(std::string name);

const std::string& GetProgramName();

/// Prints one line to standard error, after the program's name.
void PrintDiagnostic(const std::string& message);

} // namespace ns3::codededge
