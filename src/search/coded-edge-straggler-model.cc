// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-straggler-model.h"

#include "ns3/coded-edge-alternatives.h"
#include "ns3/coded-edge-device-cost.h"
#include "ns3/coded-edge-latency-bound.h"
#include "ns3/coded-edge-layered-model.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-linear-design.h"
#include "ns3/coded-edge-random.h"

#include <algorithm>
#include <array>
#include <bit>
#include <boost/random/sobol.hpp>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The setup time as which a lost probe is ranked: far longer than any round that completes.
constexpr double LOST_PROBE_SECONDS = 1e7;

/// Coordinate `node` of point `index` of the Sobol sequence, as a binary fraction.
uint64_t
GetSobolBits(uint64_t index, size_t node)
{
    // Boost lists the points in Gray code order, in which point 2^bit has the position below.
    static const auto DIRECTIONS = [] {
        std::array<std::array<uint64_t, limits::SEARCH_NODES>, 48> directions{};
        boost::random::sobol engine(limits::SEARCH_NODES);
        for (size_t bit = 0; bit < directions.size(); ++bit)
        {
            engine.seed((uint64_t{2} << bit) - 2);
            std::ranges::generate(directions[bit], std::ref(engine));
        }
        return directions;
    }();
    uint64_t bits = 0;
    for (; index != 0; index &= index - 1)
    {
        bits ^= DIRECTIONS[std::countr_zero(index)][node % limits::SEARCH_NODES];
    }
    return bits;
}

/// Returns a list of `length` entries, with list[i] at index nodes[i].
template <typename Entry>
std::vector<Entry>
Scatter(const std::vector<Entry>& list, const std::vector<uint32_t>& nodes, size_t length)
{
    std::vector<Entry> scattered(length);
    for (size_t i = 0; i < list.size(); ++i)
    {
        scattered[nodes[i]] = list[i];
    }
    return scattered;
}

} // namespace

StragglerModel::StragglerModel(std::vector<std::vector<double>> trace, std::vector<double> speeds)
    : m_speeds(std::move(speeds)),
      m_nodes(static_cast<uint32_t>(trace.size() > 1 ? trace.size() : m_speeds.size()))
{
    for (std::vector<double>& column : trace)
    {
        std::ranges::sort(column); // so that evenly spread indices give evenly spread times
        double sum = 0;
        for (const double seconds : column)
        {
            sum += std::min(seconds, LOST_PROBE_SECONDS);
        }
        m_meanSeconds.push_back(sum / static_cast<double>(column.size()));
    }
    if (!trace.empty())
    {
        m_trace = std::make_shared<const std::vector<std::vector<double>>>(std::move(trace));
    }
}

StragglerModel
StragglerModel::ForLayer(const Layer& layer, double rowTime) const
{
    StragglerModel model = *this;
    model.m_layer = &layer;
    model.m_rowTime = rowTime;
    return model;
}

StragglerModel
StragglerModel::ForRanking() const
{
    StragglerModel model = *this;
    model.m_isForRanking = true;
    return model;
}

bool
StragglerModel::Allows(const Design& design, const Scenario& scenario) const
{
    if (m_layer == nullptr || scenario.hasRealUnits)
    {
        return true;
    }
    const auto hasLittlePadding = [](size_t channels, size_t parts) {
        const size_t padding = (parts - channels % parts) % parts;
        return 50 * padding <= channels;
    };
    const size_t outputChannels = m_layer->weights.GetRows();
    const bool hasFewestBlocks =
        design.dataBlocks <= std::min<size_t>(CountMinBlocks(scenario), outputChannels);
    return (hasFewestBlocks || hasLittlePadding(outputChannels, design.dataBlocks)) &&
           hasLittlePadding(m_layer->CountInputs() / m_layer->patches.GetArea(),
                            design.linear ? design.linear->inputParts : 1);
}

double
StragglerModel::GetCommonSetupTime(const Scenario& scenario) const
{
    return IsExponential() && !IsUnequal() ? scenario.GetMeanSetupTime() : NO_ESTIMATE;
}

double
StragglerModel::GetTopSpeed() const
{
    return (m_speeds.empty() ? 1 : *std::ranges::max_element(m_speeds)) / m_rowTime;
}

Design
StragglerModel::AssignToNodes(Design design, const Scenario& scenario) const
{
    if (design.nodes.size() >= m_nodes)
    {
        return design;
    }
    static const Layer matrix;
    const auto weights = static_cast<double>(
        Alternatives::LayerSize::Of(m_layer != nullptr ? *m_layer : matrix, scenario).weights);
    const auto estimateFinishTime = [&](uint32_t node) {
        const StepWork work{.arithmeticTime = scenario.storage * scenario.rows * m_rowTime,
                            .bytesRead = scenario.storage * weights * CountSymbolBytes(scenario)};
        return (m_meanSeconds.size() > 1 ? m_meanSeconds[node] / scenario.tau : 0) +
               (m_speeds.empty() ? 0 : GetServerTime(scenario, node, work) / m_speeds[node]);
    };
    std::vector<uint32_t> nodes(m_nodes);
    std::ranges::iota(nodes, 0);
    std::ranges::stable_sort(nodes, [&](uint32_t a, uint32_t b) {
        return estimateFinishTime(a) < estimateFinishTime(b);
    });
    nodes.resize(design.nodes.size());
    std::ranges::sort(nodes);
    if (design.linear)
    {
        LinearDesign linear = *design.linear;
        linear.nodes = Scatter(linear.nodes, nodes, m_nodes);
        return MakeLinearDesign(std::move(linear));
    }
    design.nodes = Scatter(design.nodes, nodes, m_nodes);
    return design;
}

Evaluator
StragglerModel::MakeEvaluator(const Design& design, const Scenario& scenario) const
{
    Evaluator evaluator(design, scenario);
    if (!m_speeds.empty())
    {
        evaluator.SetSpeeds(m_speeds);
    }
    if (m_layer != nullptr)
    {
        evaluator.SetLayer(*m_layer, m_rowTime);
    }
    return evaluator;
}

void
StragglerModel::Draw(const Scenario& scenario,
                     uint64_t seed,
                     uint64_t sample,
                     std::vector<double>& times,
                     double stretch) const
{
    const double mean = scenario.GetMeanSetupTime() * stretch;
    Random shifts(seed, m_isForRanking ? 0 : sample);
    for (size_t node = 0; node < times.size(); ++node)
    {
        const uint64_t bits =
            shifts.DrawUint64() ^ (m_isForRanking ? GetSobolBits(sample, node) : 0);
        const double uniform = static_cast<double>((bits >> 11) + 1) * 0x1p-53; // in (0, 1]
        if (IsExponential())
        {
            times[node] = -mean * std::log(uniform);
            continue;
        }
        const std::vector<double>& column = (*m_trace)[m_trace->size() == 1 ? 0 : node];
        const double seconds =
            column[static_cast<size_t>((1 - uniform) * static_cast<double>(column.size()))];
        times[node] =
            (m_isForRanking ? std::min(seconds, LOST_PROBE_SECONDS) : seconds) / scenario.tau;
    }
}

} // namespace ns3::codededge
