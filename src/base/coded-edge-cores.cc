// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-cores.h"

#include <algorithm>
#include <cstdint>
#include <sched.h>
#include <thread>

namespace ns3::codededge
{

uint32_t
CountCores()
{
    if (cpu_set_t allowed; sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    {
        return CPU_COUNT(&allowed);
    }
    return std::max(1U, std::thread::hardware_concurrency());
}

} // namespace ns3::codededge
