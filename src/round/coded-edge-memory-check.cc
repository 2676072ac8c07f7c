// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-memory-check.h"

#include "ns3/coded-edge-device-cost.h"
#include "ns3/coded-edge-device.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace ns3::codededge
{

namespace
{

double
GetServerMemory(const Scenario& scenario, uint32_t server)
{
    const Device* device = FindServerDevice(scenario, server);
    return device != nullptr ? device->memory.value_or(HUGE_VAL) : HUGE_VAL;
}

} // namespace

void
CheckMemory(const ModelPlan& plan,
            const std::vector<Alternatives::LayerSize>& layers,
            const Scenario& scenario,
            uint32_t pool)
{
    double keptBytes = 0;
    double stepBytes = 0;
    std::vector<double> storedBytes(std::max(pool, plan.CountNodes()));
    for (size_t index = 0; index < layers.size(); ++index)
    {
        const Alternatives::LayerSize& layer = layers[index];
        const std::optional<Design>& design = plan.layers[index].design;
        keptBytes += static_cast<double>(layer.CountUserBytes(design.has_value()));
        stepBytes = std::max(stepBytes, layer.CountStepBytes(scenario, design));
        const double layerBytes =
            static_cast<double>(layer.weights) * CountServerWeightBytes(scenario, layer.weightBits);
        for (size_t server = 0; design && server < (pool > 0 ? pool : design->nodes.size());
             ++server)
        {
            storedBytes[server] +=
                layerBytes * GetStoredPart(*design, server % design->nodes.size());
        }
    }
    Require(keptBytes <= scenario.userMemory.value_or(HUGE_VAL),
            "the user keeps {:.0f} bytes of weights and any cache, and userMemory is {:.0f}",
            keptBytes,
            scenario.userMemory.value_or(0));
    Require(keptBytes <= GetWeightBudget(scenario, stepBytes),
            "the user keeps {:.0f} bytes of weights and any cache, and its largest step takes "
            "{:.0f} for tensors "
            "and shares; that exceeds the 'memory' of its device",
            keptBytes,
            stepBytes);
    for (uint32_t server = 0; server < storedBytes.size(); ++server)
    {
        Require(
            storedBytes[server] <= GetServerMemory(scenario, server) * (1 + 1e-9),
            "server {} stores {:.0f} bytes of weights, and the 'memory' of its device is {:.0f}; "
            "use a design with more nodes, and a storage of at most {:.3g}",
            server + 1,
            storedBytes[server],
            GetServerMemory(scenario, server),
            GetStorageLimit(scenario));
    }
}

double
GetStorageLimit(const Scenario& scenario)
{
    double memory = HUGE_VAL;
    for (uint32_t i = 0; scenario.nodeDevices && i < scenario.nodeDevices->size(); ++i)
    {
        memory = std::min(memory, GetServerMemory(scenario, i));
    }
    return memory / (scenario.modelWeights * CountServerWeightBytes(scenario, 32));
}

} // namespace ns3::codededge
