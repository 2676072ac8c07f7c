// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-offloaded-layer.h"

#include "ns3/coded-edge-normalized-time.h"

#include <cstddef>
#include <cstdint>
#include <tuple>
#include <vector>

namespace ns3::codededge
{

OffloadedLayer::OffloadedLayer(const Layer& layer, const SearchSettings& settings)
    : m_settings(settings)
{
    if (layer.weights.GetRows() == 0)
    {
        return;
    }
    Scenario& scenario = m_settings.scenario;
    const double cols = scenario.cols;
    scenario.rows = static_cast<uint32_t>(layer.CountOutputs());
    scenario.cols = static_cast<uint32_t>(layer.CountInputs());
    m_unit = (2.0 * scenario.cols - 1) / (2 * cols - 1); // see GetOperationTime
    scenario.downloadGamma = scenario.GetDownloadGamma() / m_unit;
    scenario.gamma /= m_unit;
    scenario.tau *= m_unit;
    scenario.rtt /= m_unit;
    scenario.messageOverhead /= m_unit;
    scenario.rowsPerChannel = static_cast<uint32_t>(layer.patches.CountPositions());
    scenario.colsPerChannel = static_cast<uint32_t>(layer.patches.GetArea());
    m_settings.stragglers =
        settings.stragglers.ForLayer(layer,
                                     layer.CountMultiplyAdds() / scenario.rows / cols / m_unit);
}

double
OffloadedLayer::AddSamples(const Design& design,
                           uint64_t seed,
                           std::vector<double>& latencies,
                           uint32_t roundCount) const
{
    Evaluator evaluator = m_settings.stragglers.MakeEvaluator(design, m_settings.scenario);
    std::vector<double> times(design.nodes.size());
    double sum = 0;
    double completed = 0;
    for (size_t sample = 0; sample < latencies.size() * roundCount; ++sample)
    {
        m_settings.stragglers.Draw(m_settings.scenario, seed, sample, times);
        const double latency = evaluator.GetLatency(times) * m_unit;
        latencies[sample / roundCount] += latency;
        if (latency != INFINITE_TIME)
        {
            sum += latency;
            ++completed;
        }
    }
    return completed > 0 ? sum / completed * roundCount : INFINITE_TIME;
}

bool
HaveSameShape(const Layer& a, const Layer& b)
{
    const auto getShape = [](const Layer& layer) {
        return std::tuple(layer.weights.GetRows(),
                          layer.weights.GetCols(),
                          layer.patches.groups,
                          layer.patches.GetArea(),
                          layer.CountInputs(),
                          layer.CountOutputs(),
                          layer.CountMultiplyAdds());
    };
    // Where a plain layer skips its zeros, a coded block's cost depends on where they are.
    const bool skipsZeros = a.patches.IsPlain() && a.multiplyAddsPerRow > 0 &&
                            a.multiplyAddsPerRow < static_cast<double>(a.weights.GetCols());
    return getShape(a) == getShape(b) && (!skipsZeros || &a == &b);
}

} // namespace ns3::codededge
