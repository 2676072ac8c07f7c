// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-layered-model.h"
#include "ns3/coded-edge-search.h"

#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/**
 * A layer of a model as the search sees it: one W, with the layer's outputs as rows and its inputs
 * as cols. Its unit of time is rescaled, so that a user's operation takes as many seconds as
 * before.
 */
class OffloadedLayer
{
  public:
    /// @param layer must outlive this; one without weights stands for the scenario's W
    OffloadedLayer(const Layer& layer, const SearchSettings& settings);

    const SearchSettings& GetSettings() const
    {
        return m_settings;
    }

    /// Adds the latency of `roundCount` independent rounds on `design` to each entry of
    /// `latencies`, and returns its mean where it is finite. Times are in the model's units, and
    /// exclude the user's steps between layers.
    double AddSamples(const Design& design,
                      uint64_t seed,
                      std::vector<double>& latencies,
                      uint32_t roundCount = 1) const;

  private:
    SearchSettings m_settings;
    double m_unit = 1;
};

/// Whether the two take the same time on every design.
bool HaveSameShape(const Layer& a, const Layer& b);

} // namespace ns3::codededge
