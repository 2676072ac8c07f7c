// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-alternatives.h"

#include "ns3/coded-edge-decoding-cost.h"
#include "ns3/coded-edge-layered-model.h"
#include "ns3/coded-edge-linear-design.h"
#include "ns3/coded-edge-timing.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// In the clear, a lookup reads only the weights that it selects.
double
CountWeightsRead(const Alternatives::LayerSize& layer)
{
    return layer.lookupCount > 0 ? layer.outputs : static_cast<double>(layer.weights);
}

} // namespace

Alternatives::LayerSize
Alternatives::LayerSize::Of(const Layer& layer, const Scenario& scenario)
{
    if (layer.weights.GetRows() == 0)
    {
        const uint64_t weights = uint64_t{scenario.rows} * scenario.cols;
        return {.inputs = 1.0 * scenario.cols,
                .outputs = 1.0 * scenario.rows,
                .weights = weights,
                .multiplyAdds = static_cast<double>(weights),
                .userWork = 0,
                .weightBits = scenario.weightBits.value_or(32)};
    }
    return {.inputs = static_cast<double>(layer.CountInputs()),
            .outputs = static_cast<double>(layer.CountOutputs()),
            .weights = layer.CountWeights(),
            .multiplyAdds = layer.isLookup ? 0 : layer.CountMultiplyAdds(),
            .userWork = layer.workBefore + layer.CountWorkAfter(),
            .tableEntries = layer.tableEntries,
            .inputBits = layer.inputBits,
            .outputBits = layer.outputBits,
            .weightBits = scenario.weightBits.value_or(layer.weightBits),
            .tableBits = scenario.weightBits.value_or(layer.tableBits),
            .lookupCount = layer.isLookup ? static_cast<double>(layer.patches.CountPositions()) : 0,
            .stateBytes = layer.stateBytes,
            .isTied = layer.isTied,
            .repetition = layer.repetition
                              ? std::make_shared<const LayerSize>(Of(*layer.repetition, scenario))
                              : nullptr,
            .repeatCount = layer.repeatCount};
}

std::vector<Alternatives::LayerSize>
Alternatives::LayerSize::Of(const std::vector<Layer>& layers, const Scenario& scenario)
{
    std::vector<LayerSize> sizes;
    sizes.reserve(layers.size());
    for (const Layer& layer : layers)
    {
        sizes.push_back(Of(layer, scenario));
    }
    return sizes;
}

double
Alternatives::LayerSize::GetLocalTime(const Scenario& scenario) const
{
    const double bytes = CountWeightsRead(*this) * weightBits / 8;
    return GetUserTime(scenario,
                       {.arithmeticTime = GetPlainTime(scenario, multiplyAdds),
                        .bytesRead = bytes,
                        .workingSet = std::max(bytes, scenario.modelBytes)}) +
           GetStepTime(scenario, userWork);
}

double
Alternatives::LayerSize::GetTotalLocalTime(const Scenario& scenario) const
{
    return SumOverPasses([&](const LayerSize& use) { return use.GetLocalTime(scenario); });
}

uint64_t
Alternatives::LayerSize::CountUserBytes(bool isOffloaded) const
{
    const double bits = static_cast<double>(tableEntries) * tableBits +
                        (isOffloaded || isTied ? 0 : static_cast<double>(weights) * weightBits);
    return std::llround(bits / 8) + stateBytes;
}

double
Alternatives::LayerSize::CountStepBytes(const Scenario& scenario,
                                        const std::optional<Design>& design) const
{
    const double tensorBytes =
        sizeof(float) * ((lookupCount > 0 && !design ? lookupCount : inputs) + outputs);
    if (!design || scenario.isPlain)
    {
        return tensorBytes;
    }
    const LinearDesign* linear = design->linear.get();
    const double shareLength = inputs / (linear != nullptr ? linear->inputParts : 1);
    const size_t resultsPerRow =
        linear != nullptr ? linear->shareRows.front().size() : design->threshold;
    return tensorBytes +
           CountSymbolBytes(scenario) *
               (design->shares * shareLength + static_cast<double>(resultsPerRow) * outputs);
}

void
SetModelSize(Scenario& scenario, const std::vector<Alternatives::LayerSize>& layers)
{
    scenario.modelWeights = scenario.modelBytes = 0;
    for (const Alternatives::LayerSize& layer : layers)
    {
        scenario.modelWeights += static_cast<double>(layer.weights);
        scenario.modelBytes += static_cast<double>(layer.CountUserBytes(false));
    }
}

Alternatives
Alternatives::Of(const Scenario& scenario, const std::vector<LayerSize>& layers, double meanSetup)
{
    const Scenario plain = MakePlainScenario(scenario);
    const auto getTripTime = [&](const LayerSize& first, const LayerSize& last) {
        const StepWork sending{.cipherBytes =
                                   first.inputs * CountEncryptedBytes(plain, first.inputBits)};
        const StepWork receiving{.cipherBytes =
                                     last.outputs * CountEncryptedBytes(plain, last.outputBits)};
        const StepWork server{.cipherBytes =
                                  plain.users * (sending.cipherBytes + receiving.cipherBytes)};
        const double serverCipherTime =
            GetServerTime(plain, 0, server) - GetServerTime(plain, 0, {});
        const double deviceTime =
            (plain.userWork == UserWork::ALL ? GetUserTime(plain, sending) : 0) + serverCipherTime +
            GetUserTime(plain, receiving);
        return scenario.gamma * first.inputs * GetPlainValueSize(scenario, first.inputBits) +
               meanSetup +
               scenario.GetDownloadGamma() * last.outputs *
                   GetPlainValueSize(scenario, last.outputBits) +
               scenario.rtt + 2 * scenario.users * scenario.messageOverhead + deviceTime;
    };
    const auto getNodeTime = [&](const LayerSize& layer, double stepWork) {
        const double weightBytes = CountServerWeightBytes(plain, layer.weightBits);
        const double weights = CountWeightsRead(layer);
        return GetServerTime(
            plain,
            0,
            {.arithmeticTime = (layer.multiplyAdds + stepWork) / scenario.cols / scenario.fieldCost,
             .bytesRead = weights * weightBytes,
             .workingSet = std::max(weights, scenario.modelWeights) * weightBytes});
    };
    Alternatives alternatives;
    LayerSize first = layers.front();
    first.inputs = first.lookupCount > 0 ? first.lookupCount : first.inputs;
    LayerSize last = layers.back();
    if (last.repetition) // the answer has one value from each pass
    {
        last.outputs = alternatives.passCount = last.repeatCount + 1;
    }
    alternatives.plainWhole = getTripTime(first, last);
    double stepBytes = 0;
    double keptBytes = 0;
    for (const LayerSize& layer : layers)
    {
        alternatives.local += layer.GetTotalLocalTime(scenario);
        alternatives.localFirstPass += layer.GetLocalTime(scenario);
        alternatives.weightBytes += layer.CountUserBytes(false) - layer.stateBytes;
        alternatives.plain += layer.SumOverPasses([&](const LayerSize& use) {
            return use.lookupCount > 0 ? use.GetLocalTime(scenario)
                                       : getTripTime(use, use) + getNodeTime(use, 0) +
                                             GetStepTime(scenario, use.userWork);
        });
        alternatives.plainWhole += layer.SumOverPasses([&](const LayerSize& use) {
            return getNodeTime(use, scenario.userWork == UserWork::ALL ? use.userWork : 0);
        });
        stepBytes = std::max(stepBytes, layer.CountStepBytes(scenario, std::nullopt));
        keptBytes += static_cast<double>(layer.CountUserBytes(false));
    }
    alternatives.fitsInMemory = keptBytes <= GetWeightBudget(scenario, stepBytes);
    return alternatives;
}

Alternatives
FindAlternatives(const Scenario& scenario)
{
    scenario.Check();
    return Alternatives::Of(scenario,
                            {Alternatives::LayerSize::Of(Layer(), scenario)},
                            scenario.GetMeanSetupTime());
}

Design
MakePlainDesign()
{
    return {.nodes = {{.blocks = {0}, .shares = {0}}}};
}

Scenario
MakePlainScenario(Scenario scenario)
{
    scenario.privacy = 0;
    scenario.storage = 1;
    scenario.isPlain = true;
    return scenario;
}

} // namespace ns3::codededge
