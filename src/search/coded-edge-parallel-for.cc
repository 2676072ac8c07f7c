// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-parallel-for.h"

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <future>
#include <vector>

namespace ns3::codededge
{

void
ParallelFor(size_t count, uint32_t threads, const std::function<void(size_t)>& task)
{
    std::atomic<size_t> nextIndex{0};
    const auto runTasks = [&] {
        for (size_t index = nextIndex++; index < count; index = nextIndex++)
        {
            task(index);
        }
    };
    // If no thread can be started, std::async defers the call. Each future's destructor joins.
    std::vector<std::future<void>> workers;
    while (workers.size() + 1 < std::min<size_t>(count, threads))
    {
        workers.push_back(std::async(runTasks));
    }
    runTasks();
    for (std::future<void>& worker : workers)
    {
        worker.get();
    }
}

} // namespace ns3::codededge
