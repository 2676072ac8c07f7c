// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-networks.h"
#include "ns3/coded-edge-output-file.h"

#include <string>
#include <vector>

// ns-3 writes packet captures itself, and ignores errors. Here they become output files like
// others.

namespace ns3::codededge
{

std::vector<OutputFile> OpenCaptures(const Network& network, const std::string& prefix);

/// After the simulation. A capture that is not whole will fail its commit.
void FinishCaptures(std::vector<OutputFile>& captures);

} // namespace ns3::codededge
