// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-run-setup.h"

#include <string>

namespace ns3::codededge
{

/// For --describe: each layer's shape, work, and one user's bytes, as text, JSON or CSV.
std::string DescribeModel(const RunSetup& run);

} // namespace ns3::codededge
