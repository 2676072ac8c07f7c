// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-alternatives.h"
#include "ns3/coded-edge-model-plan.h"

#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/**
 * @param plan has an entry for each of `layers`
 * @param pool if not 0, the number of servers, each of which stores every offloaded layer
 * @throws Error if the user or a server needs more memory than it has
 */
void CheckMemory(const ModelPlan& plan,
                 const std::vector<Alternatives::LayerSize>& layers,
                 const Scenario& scenario,
                 uint32_t pool = 0);

/// The largest fraction of the model that fits every server's memory. It needs SetModelSize.
double GetStorageLimit(const Scenario& scenario);

} // namespace ns3::codededge
