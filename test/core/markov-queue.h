// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-paired-comparison.h"
#include "ns3/coded-edge-random.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>
#include <vector>

namespace ns3::codededge
{

/// Runs of an M/M/1 queue that starts empty. Its latency in the steady state is exponential.
struct MarkovQueue
{
    double arrivalRate = 0; ///< 0 for independent rounds
    uint32_t rounds = 1000;
    uint32_t runs = 1;
    double meanServiceTime = 1;
    double missProbability = 0.1; ///< in the steady state, if no round fails
    bool overlapsRounds = false;  ///< rounds open on arrival, so the load hides the bottleneck

    LatencySummary GetSteadyState() const
    {
        const double mean = 1 / (1 / meanServiceTime - arrivalRate);
        return {.mean = mean,
                .p50 = mean * std::log(2),
                .p95 = mean * std::log(20),
                .p99 = mean * std::log(100),
                .deadline = -mean * std::log(missProbability),
                .missProbability = missProbability};
    }

    /// Returns the latencies, and the load as a RoundMonitor would measure it.
    std::pair<RunLatencies, Dependence> Simulate(uint64_t seed) const
    {
        RunLatencies latencies(runs);
        double sum = 0;
        double sumOfSquares = 0;
        for (uint32_t run = 0; run < runs; ++run)
        {
            Random random(seed, run);
            double waitingTime = 0;
            for (uint32_t round = 0; round < rounds; ++round)
            {
                const double serviceTime = -meanServiceTime * std::log(random.DrawUniformReal());
                const double latency = waitingTime + serviceTime;
                const double openTime = overlapsRounds ? latency : serviceTime;
                latencies[run].push_back(latency);
                sum += openTime;
                sumOfSquares += openTime * openTime;
                const double gap = -std::log(random.DrawUniformReal());
                waitingTime = arrivalRate > 0 ? std::max(0.0, latency - gap / arrivalRate) : 0;
            }
        }
        const uint32_t count = runs * rounds;
        return {latencies,
                {.isCorrelated = arrivalRate > 0,
                 .queue = {.arrivalRate = arrivalRate,
                           .inFlight = overlapsRounds ? count : 1,
                           .roundCount = count,
                           .meanServiceTime = sum / count,
                           .serviceVariation = sumOfSquares * count / (sum * sum) - 1}}};
    }

    LatencySummary Summarize(uint64_t seed) const
    {
        const auto [latencies, dependence] = Simulate(seed);
        return CollectStatistics(latencies, GetSteadyState().deadline).Summarize(dependence);
    }
};

} // namespace ns3::codededge
