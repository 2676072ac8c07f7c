// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-design.h"
#include "ns3/coded-edge-field.h"
#include "ns3/coded-edge-layered-model.h"

#include <cstdint>

namespace ns3::codededge
{

/// The messages of one user for one layer, with the results that it takes if all nodes work in
/// step.
struct LayerTraffic
{
    LayerTraffic() = default; ///< of a layer that the user computes
    LayerTraffic(const Design& design,
                 const Layer& layer,
                 const Scenario& scenario,
                 const Field& field);

    uint64_t shares = 0; ///< a multicast sends each once, to all its holders
    uint64_t results = 0;
    uint64_t bytesUp = 0;
    uint64_t bytesDown = 0;
};

} // namespace ns3::codededge
