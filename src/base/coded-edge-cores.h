// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstdint>

namespace ns3::codededge
{

/// The number of cores in this process's affinity mask.
uint32_t CountCores();

} // namespace ns3::codededge
