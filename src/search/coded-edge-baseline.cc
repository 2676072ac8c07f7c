// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-baseline.h"

#include "ns3/coded-edge-beta.h"
#include "ns3/coded-edge-decoding-cost.h"
#include "ns3/coded-edge-device-cost.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <optional>
#include <tuple>

namespace ns3::codededge
{

namespace
{

constexpr double ROUNDING = 1e-9;

/// m, and with real units the padding of the data blocks.
double
CountRows(const Baseline& baseline, const Scenario& scenario)
{
    return scenario.hasRealUnits
               ? std::ceil(scenario.rows / baseline.dataBlocks) * baseline.dataBlocks
               : scenario.rows;
}

/// Sends m rows, those with the most copies first.
double
GetDownloadTime(const Baseline& baseline, const Scenario& scenario)
{
    double left = CountRows(baseline, scenario);
    const double batchRows =
        baseline.expansion * left / CountSubsets(baseline.nodes, baseline.replicas);
    const double rowTime = scenario.GetDownloadGamma() +
                           scenario.users * scenario.messageOverhead * baseline.dataBlocks / left;
    double time = 0;
    for (uint32_t copies = baseline.replicas; copies >= 1; --copies)
    {
        const double rows = std::min(
            left,
            batchRows * CountSubsets(baseline.awaited, copies) *
                CountSubsets(baseline.nodes - baseline.awaited, baseline.replicas - copies));
        time += rows * rowTime / std::min(copies, scenario.users);
        left -= rows;
    }
    return time;
}

/// All of the latency but the wait for the q-th fastest setup.
double
GetFixedTime(const Baseline& baseline, const Scenario& scenario)
{
    const double rows = CountRows(baseline, scenario);
    const double upload = scenario.gamma * scenario.cols * std::max(1.0, std::log(baseline.nodes)) +
                          scenario.users * scenario.messageOverhead;
    const double blockRows = rows / baseline.dataBlocks;
    const double nodeRows = baseline.expansion * baseline.replicas * rows / baseline.nodes;
    const double rowBytes = scenario.cols * CountSymbolBytes(scenario);
    const double taskTime = GetServerTime(scenario,
                                          0,
                                          {.arithmeticTime = blockRows,
                                           .bytesRead = blockRows * rowBytes,
                                           .workingSet = nodeRows * rowBytes});
    const double operations =
        CountBaselineOperations(baseline.expansion, rows, scenario.GetDecodingCost());
    return scenario.rtt + upload + nodeRows * (taskTime / blockRows) +
           GetDownloadTime(baseline, scenario) +
           GetUserTime(scenario, {.arithmeticTime = GetOperationTime(scenario, operations)});
}

bool
IsFeasible(const Baseline& baseline, const Scenario& scenario)
{
    const uint32_t slower = baseline.nodes - baseline.awaited;
    const double reached = 1 - CountSubsets(slower, baseline.replicas) /
                                   CountSubsets(baseline.nodes, baseline.replicas);
    // Without coding, rounding must not hide a single batch that no awaited node holds.
    const bool enough = baseline.expansion == 1 ? baseline.replicas > slower
                                                : baseline.expansion * reached >= 1 - ROUNDING;
    return enough &&
           baseline.expansion * baseline.replicas <= scenario.storage * baseline.nodes + ROUNDING;
}

/// The codes only shift the latency, so one choice of them is best under every objective.
std::optional<Baseline>
ChooseCodes(uint32_t nodes, uint32_t awaited, const Scenario& scenario)
{
    std::optional<Baseline> best;
    for (uint32_t replicas = 1; replicas <= nodes; ++replicas)
    {
        for (uint32_t coded = awaited; coded <= nodes; ++coded)
        {
            // n' is a multiple of the number of node sets, and n' / k' = coded / awaited.
            const double sets = CountSubsets(nodes, replicas);
            const uint32_t numerator = coded / std::gcd(coded, awaited);
            const double codedBlocks =
                sets * numerator /
                std::gcd(static_cast<uint32_t>(std::fmod(sets, numerator)), numerator);
            const Baseline candidate{.nodes = nodes,
                                     .awaited = awaited,
                                     .replicas = replicas,
                                     .expansion = 1.0 * coded / awaited,
                                     .codedBlocks = codedBlocks,
                                     .dataBlocks = codedBlocks * awaited / coded};
            if (IsFeasible(candidate, scenario) &&
                (!best || GetFixedTime(candidate, scenario) < GetFixedTime(*best, scenario)))
            {
                best = candidate;
            }
        }
    }
    return best;
}

LatencySummary
Summarize(const Baseline& baseline, const Scenario& scenario)
{
    // exp(-t / mean) at the q-th fastest of e exponential times has a beta distribution.
    const double fixed = GetFixedTime(baseline, scenario);
    const double mean = scenario.GetMeanSetupTime();
    const double a = baseline.nodes - baseline.awaited + 1;
    const double b = baseline.awaited;
    const auto percentile = [&](double above) {
        return fixed - mean * std::log(GetBetaQuantile(a, b, above));
    };
    LatencySummary summary;
    summary.mean = fixed + GetMeanOrderedSetup(scenario, baseline.awaited, baseline.nodes);
    summary.meanInterval = {.low = summary.mean, .high = summary.mean};
    summary.p50 = percentile(0.5);
    summary.p95 = percentile(0.05);
    summary.p99 = percentile(0.01);
    summary.deadline = scenario.deadline;
    summary.missProbability =
        GetBetaProbability(a, b, std::exp(-std::max(0.0, scenario.deadline - fixed) / mean));
    summary.missInterval = {.low = summary.missProbability, .high = summary.missProbability};
    return summary;
}

} // namespace

HybridParameters
Baseline::GetParameters() const
{
    return {.nodes = nodes,
            .replicas = replicas,
            .codedBlocks = static_cast<uint32_t>(std::min<double>(codedBlocks, UINT32_MAX)),
            .dataBlocks = static_cast<uint32_t>(std::min<double>(dataBlocks, UINT32_MAX)),
            .awaited = awaited};
}

std::optional<Baseline>
SearchBaseline(const Scenario& scenario, uint32_t maxNodes, Objective objective)
{
    const auto rank = [&](const Baseline& baseline) {
        return std::tuple(GetFigure(baseline.summary, objective), baseline.summary.mean);
    };
    std::optional<Baseline> best;
    for (uint32_t nodes = 1; nodes <= maxNodes; ++nodes)
    {
        for (uint32_t awaited = 1; awaited <= nodes; ++awaited)
        {
            std::optional<Baseline> candidate = ChooseCodes(nodes, awaited, scenario);
            if (!candidate)
            {
                continue;
            }
            candidate->summary = Summarize(*candidate, scenario);
            if (!best || rank(*candidate) < rank(*best))
            {
                best = candidate;
            }
        }
    }
    return best;
}

} // namespace ns3::codededge
