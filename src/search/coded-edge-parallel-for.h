// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>

namespace ns3::codededge
{

/// Calls task(i) for each i in [0, count) on up to `threads` threads. Rethrows one exception.
void ParallelFor(size_t count, uint32_t threads, const std::function<void(size_t)>& task);

} // namespace ns3::codededge
