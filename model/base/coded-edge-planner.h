// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-design-check.h"
#include "ns3/coded-edge-round-plan.h"

#include <array>
#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <utility>
#include <vector>

namespace ns3::codededge
{

/// Knows what the servers store, and decides for each round which design runs on which of them.
class Planner
{
  public:
    /// @param policy a script's, or null for that of each design's scheme
    Planner(const Scenario& scenario, const Field& field, std::shared_ptr<Policy> policy);

    /**
     * Adds the next layer of the model, without encoding it yet; empty weights stand for random
     * symbols.
     * @param servers those that multiply it unless a selector selects others, in order
     * @throws Error if it is too large, the design does not hold in the field, or they cannot
     * finish
     */
    void AddLayer(const Layer& layer, const Design& design, const std::vector<uint32_t>& servers);

    /// Adds a layer that each user computes by itself.
    void AddLocalLayer(const Layer& layer);

    /// Encodes the layers. It follows all checks, so that a rejected model allocates nothing.
    /// @param layers their weights must outlive the planner
    void Store(const std::vector<Layer>& layers);

    const Scenario& GetScenario() const
    {
        return m_scenario;
    }

    const Field& GetField() const
    {
        return m_field;
    }

    /// How a layer of the model is computed.
    struct Step
    {
        StoredLayer* stored = nullptr; ///< null if the user computes it
        double localTime = 0;
    };

    /// @param pass through the model's layers, from 0
    const Step& GetStep(uint32_t modelLayer, uint32_t pass = 0) const
    {
        return m_steps[modelLayer][pass == 0 ? 0 : 1];
    }

    /// The total normalized time of the layers that the user computes.
    double GetLocalTime() const
    {
        return m_localTime;
    }

    /// The layers that the servers store, each followed by its repetition if it has one. The
    /// functions below take an index into these.
    const std::deque<StoredLayer>& GetLayers() const
    {
        return m_layers;
    }

    /// How many rounds fit into memory at once, with `states` RoundStates for each.
    uint64_t CountFittingRounds(uint64_t states) const;

    /// Whether a round on these servers finishes if all answer.
    bool CanFinish(uint32_t layer, const std::vector<uint32_t>& servers) const;

    /// @param servers in ascending order @param isMasked false if pads already hide the inputs
    Placement MakePlacement(uint32_t layer,
                            std::vector<uint32_t> servers,
                            bool isMasked = true) const;

  private:
    /// A design that one or more layers use. The mutable members are built on first use.
    struct Choice
    {
        Design design;
        std::shared_ptr<const Code> code;
        std::shared_ptr<Policy> policy;
        mutable std::unique_ptr<Choice> unmasked{};
        mutable std::unique_ptr<FinishTest> finishTest{};
    };

    Choice MakeChoice(const Design& design) const;
    std::vector<uint32_t> FindNodes(uint32_t layer, std::vector<uint32_t> servers) const;

    Scenario m_scenario;
    Field m_field;
    std::shared_ptr<Policy> m_policy;
    std::deque<Choice> m_choices;
    std::deque<StoredLayer> m_layers;
    std::vector<std::array<Step, 2>> m_steps; ///< by layer: in the first pass, and in later ones
    double m_localTime = 0;
    std::vector<const Choice*> m_layerChoices;
    uint64_t m_codedSymbols = 0; ///< of all layers
    /// A cache, by design and nodes.
    mutable std::map<std::pair<const Choice*, std::vector<uint32_t>>, std::shared_ptr<const Coding>>
        m_codings;
};

} // namespace ns3::codededge
