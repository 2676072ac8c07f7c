// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-latency-bound.h"

#include "ns3/coded-edge-device-cost.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-timing.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The duration of the shortest upload slot, relative to that of a full share.
double
GetShortestSlot(const Scenario& scenario, uint32_t threshold)
{
    return scenario.shareSeeds && threshold > 1
               ? std::min(1.0, CountSeedSlots(scenario, scenario.cols))
               : 1;
}

} // namespace

uint32_t
CountMinBlocks(const Scenario& scenario)
{
    return static_cast<uint32_t>(std::min(std::ceil(1 / scenario.storage - 1e-9), 1e9));
}

uint32_t
CountNodesNeeded(const Scenario& scenario)
{
    return scenario.privacy + CountMinBlocks(scenario);
}

double
GetMeanOrderedSetup(const Scenario& scenario, uint32_t rank, uint32_t nodes)
{
    double sum = 0;
    for (uint32_t i = 0; i < rank; ++i)
    {
        sum += 1.0 / (nodes - i);
    }
    return sum * scenario.GetMeanSetupTime();
}

double
GetFloor(const Scenario& scenario, const StragglerModel& stragglers, uint32_t nodes)
{
    const uint32_t rank = CountNodesNeeded(scenario);
    if (stragglers.IsExponential())
    {
        return scenario.rtt + GetMeanOrderedSetup(scenario, rank, nodes);
    }
    constexpr uint64_t SAMPLES = 200'000;
    double sum = 0;
    double finiteCount = 0;
    std::vector<double> times(nodes);
    for (uint64_t sample = 0; sample < SAMPLES; ++sample)
    {
        stragglers.Draw(scenario, 0, sample, times);
        std::ranges::nth_element(times, times.begin() + rank - 1);
        if (times[rank - 1] != INFINITE_TIME)
        {
            sum += times[rank - 1];
            ++finiteCount;
        }
    }
    return scenario.rtt + sum / finiteCount;
}

LatencyBound::LatencyBound(const Scenario& scenario,
                           uint64_t seed,
                           uint64_t samples,
                           StragglerModel stragglers)
    : m_scenario(scenario),
      m_stragglers(std::move(stragglers)),
      m_seed(seed),
      m_samples(samples)
{
}

double
LatencyBound::Get(const DesignParameters& parameters)
{
    const Design& codes = parameters.codes;
    // Decoding needs k results for each block.
    const double resultsPerNode =
        1.0 * parameters.sharesPerNode * m_scenario.GetCapacity(codes.dataBlocks);
    const double neededNodes =
        std::max<double>(CountNodesNeeded(m_scenario),
                         std::ceil(codes.threshold * codes.dataBlocks / resultsPerNode));
    if (parameters.nodes < neededNodes)
    {
        return INFINITE_TIME;
    }
    const auto rows = static_cast<double>(m_scenario.CountPaddedRows(codes.dataBlocks));
    const uint32_t nodes = m_stragglers.CountAssignedNodes(parameters.nodes); // includes idle nodes
    const Computation& computation = GetComputation(nodes, codes.threshold);
    // A block's cost factor may replace its padding, so the computation is bounded without it.
    const double taskTime = 1.0 * m_scenario.rows / codes.dataBlocks / m_stragglers.GetTopSpeed();
    const double setupEnd = computation.setupEnds[static_cast<size_t>(neededNodes) - 1];
    const double computed = std::max(setupEnd + taskTime, computation.computationEnd);
    const double overhead = m_scenario.users * m_scenario.messageOverhead;
    const double download = (m_scenario.GetDownloadGamma() * rows + overhead * codes.dataBlocks) *
                            codes.threshold / std::min(parameters.nodes, m_scenario.users);
    // Multicast takes at least one slot for each distinct share, and decoding needs k of those.
    // Seeds are independent of x, so at least one full share goes to nodes that together hold all
    // of W.
    const bool isTdma = m_scenario.upload == Upload::TDMA;
    const double slots = isTdma ? nodes * parameters.sharesPerNode : codes.threshold;
    const double fullSlots = std::min<double>(slots, isTdma ? CountMinBlocks(m_scenario) : 1);
    const double upload =
        m_scenario.gamma * m_scenario.cols *
            (fullSlots + (slots - fullSlots) * GetShortestSlot(m_scenario, codes.threshold)) +
        overhead * codes.threshold;
    const double computedShares = m_scenario.shareSeeds ? 1 : codes.threshold; // at least
    const double masksAndShares =
        codes.threshold - 1 + computedShares * CountShareOperations(codes.threshold);
    const StepWork sharingWork{
        .arithmeticTime = GetOperationTime(m_scenario, masksAndShares * m_scenario.cols),
        .cipherBytes = (codes.threshold - 1.0) * m_scenario.cols * CountSymbolBytes(m_scenario)};
    const double sharing =
        m_scenario.userWork == UserWork::ALL ? GetUserTime(m_scenario, sharingWork) : 0;
    return GetMinSearchCost(
        m_scenario,
        m_scenario.rtt + sharing +
            (codes.scheme == 1 ? computed + download : std::max(computed, upload + download)) +
            GetDecodingTime(codes, m_scenario));
}

const LatencyBound::Computation&
LatencyBound::GetComputation(uint32_t nodes, uint32_t threshold)
{
    const auto [entry, isNew] = m_computations.try_emplace({nodes, threshold});
    Computation& computation = entry->second;
    computation.setupEnds.resize(nodes);
    for (uint64_t sample = 0; isNew && sample < m_samples; ++sample)
    {
        std::vector<double> starts(nodes);
        m_stragglers.Draw(m_scenario, m_seed, sample, starts);
        for (uint32_t node = 0; node < nodes; ++node)
        {
            starts[node] += m_scenario.gamma * m_scenario.cols *
                            GetShortestSlot(m_scenario, threshold) *
                            (m_scenario.upload == Upload::TDMA ? node + 1 : 1);
        }
        std::ranges::sort(starts);
        double total =
            static_cast<double>(threshold) * m_scenario.rows / m_stragglers.GetTopSpeed();
        double earliest = INFINITE_TIME;
        for (uint32_t activeNodes = 1; activeNodes <= nodes; ++activeNodes)
        {
            total += starts[activeNodes - 1];
            earliest = std::min(earliest, total / activeNodes);
            computation.setupEnds[activeNodes - 1] +=
                starts[activeNodes - 1] / static_cast<double>(m_samples);
        }
        computation.computationEnd += earliest / static_cast<double>(m_samples);
    }
    return computation;
}

} // namespace ns3::codededge
