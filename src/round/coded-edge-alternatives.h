// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-design.h"
#include "ns3/coded-edge-summary.h"

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace ns3::codededge
{

struct Layer;

/**
 * The normalized latency of the alternatives to a private offload; see docs/model.md.
 * RoundMonitor::GetAlternatives has them for a system.
 *
 * @code
 * Alternatives others = FindAlternatives(Scenario()); // 1800 and 5250
 * @endcode
 */
struct Alternatives
{
    double local = 0;         ///< the user multiplies by itself
    uint64_t weightBytes = 0; ///< what it must store for that
    bool fitsInMemory = true; ///< whether the user has the memory for that
    /// The mean if x goes in the clear to one node; NO_ESTIMATE where it cannot be calculated.
    double plain = 0;
    /// The same if that node runs all layers of a model in one visit, and not in a round for each.
    double plainWhole = 0;

    /// @cond INTERNAL
    double localFirstPass = 0; ///< the part of `local` until every layer has been used once
    uint32_t passCount = 0;    ///< 0 unless the layers have a Layer::repetition

    struct LayerSize
    {
        double inputs;
        double outputs;
        uint64_t weights;
        double multiplyAdds;
        double userWork;           ///< in plain multiply-adds, before and after the layer
        uint64_t tableEntries = 0; ///< that the user keeps wherever the layer runs
        uint32_t inputBits = 32;
        uint32_t outputBits = 32;
        double weightBits = 32; ///< at the user
        double tableBits = 32;
        double lookupCount = 0;  ///< the positions of a Layer::isLookup, and else 0
        uint64_t stateBytes = 0; ///< this and the rest are as in Layer
        bool isTied = false;
        std::shared_ptr<const LayerSize> repetition{};
        uint32_t repeatCount = 0;

        /// A layer without weights stands for the scenario's W.
        static LayerSize Of(const Layer& layer, const Scenario& scenario);
        static std::vector<LayerSize> Of(const std::vector<Layer>& layers,
                                         const Scenario& scenario);
        /// The time in which a user computes the layer, and takes the steps around it.
        double GetLocalTime(const Scenario& scenario) const;

        /// The sum of `getCost` over all passes.
        template <typename Function>
        double SumOverPasses(const Function& getCost) const
        {
            return getCost(*this) + (repeatCount > 0 ? repeatCount * getCost(*repetition) : 0);
        }

        /// GetLocalTime, summed over all passes.
        double GetTotalLocalTime(const Scenario& scenario) const;
        /// The bytes that a user stores: the embedding tables, the state, and the weights unless
        /// `isOffloaded`.
        uint64_t CountUserBytes(bool isOffloaded) const;
        /// The bytes of the layer's tensors, and on a design also of its shares and results.
        double CountStepBytes(const Scenario& scenario, const std::optional<Design>& design) const;
    };

    /// @param meanSetup normalized; NO_ESTIMATE if no formula gives the plain offload
    static Alternatives Of(const Scenario& scenario,
                           const std::vector<LayerSize>& layers,
                           double meanSetup);
    /// @endcond
};

/// @internal Sets Scenario::modelWeights and Scenario::modelBytes.
void SetModelSize(Scenario& scenario, const std::vector<Alternatives::LayerSize>& layers);

/// For the scenario's W, on the ideal network. @throws Error if the scenario is out of range
Alternatives FindAlternatives(const Scenario& scenario);

/**
 * With MakePlainScenario, the plain offload: x goes in the clear to one node that holds all of W.
 * It has no privacy, and runs on any network.
 *
 * @code
 * CodedEdgeHelper edge(MakePlainDesign(), MakePlainScenario(Scenario()));
 * edge.Install(users, NodeContainer(1));
 * @endcode
 */
Design MakePlainDesign();

/// The scenario without privacy or a limit on storage, and with a node that needs no field.
Scenario MakePlainScenario(Scenario scenario);

} // namespace ns3::codededge
