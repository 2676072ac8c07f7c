// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-sampling.h"

#include "ns3/coded-edge-evaluator.h"
#include "ns3/coded-edge-parallel-for.h"
#include "ns3/coded-edge-statistics.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

LatencySummary
Measure(const Design& design,
        const Scenario& scenario,
        uint64_t samples,
        uint64_t seed,
        uint32_t threads,
        const StragglerModel& stragglers)
{
    constexpr uint64_t CHUNK_SIZE = 2048;
    constexpr uint64_t BUFFER_SIZE = 128 * CHUNK_SIZE;
    LatencyStatistics statistics(scenario.deadline);
    std::vector<double> latencies;
    for (uint64_t first = 0; first < samples; first += BUFFER_SIZE)
    {
        latencies.resize(std::min(BUFFER_SIZE, samples - first));
        ParallelFor((latencies.size() + CHUNK_SIZE - 1) / CHUNK_SIZE, threads, [&](size_t chunk) {
            Evaluator evaluator = stragglers.MakeEvaluator(design, scenario);
            std::vector<double> times(design.nodes.size());
            const uint64_t end = std::min<uint64_t>((chunk + 1) * CHUNK_SIZE, latencies.size());
            for (uint64_t i = chunk * CHUNK_SIZE; i < end; ++i)
            {
                stragglers.Draw(scenario, seed, first + i, times);
                latencies[i] = evaluator.GetLatency(times);
            }
        });
        for (const double latency : latencies)
        {
            statistics.Add(latency);
        }
    }
    return statistics.Summarize();
}

} // namespace ns3::codededge
