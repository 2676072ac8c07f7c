// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-planner.h"

#include "ns3/coded-edge-alternatives.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-model-limits.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

namespace ns3::codededge
{

Planner::Planner(const Scenario& scenario, const Field& field, std::shared_ptr<Policy> policy)
    : m_scenario(scenario),
      m_field(field),
      m_policy(std::move(policy))
{
}

void
Planner::AddLayer(const Layer& layer, const Design& design, const std::vector<uint32_t>& servers)
{
    const auto known = std::ranges::find(m_choices, design, &Choice::design);
    if (known == m_choices.end())
    {
        CheckInField(design, m_scenario, m_field);
    }
    const Choice& choice =
        known != m_choices.end() ? *known : m_choices.emplace_back(MakeChoice(design));
    const auto addUse = [&](const Layer& use, uint32_t useCount) {
        StoredLayer& added = m_layers.emplace_back(static_cast<uint32_t>(m_layers.size()),
                                                   use,
                                                   *choice.code,
                                                   m_scenario);
        added.modelIndex = static_cast<uint32_t>(m_steps.size());
        added.useCount = useCount;
        added.defaultServers = servers;
        CheckPayloadSize(added.code, m_scenario.users, added.tiling);
        m_layerChoices.push_back(&choice);
        return Step{.stored = &added};
    };
    const Step first = addUse(layer, 1);
    const Step later =
        layer.repeatCount > 0 ? addUse(*layer.repetition, layer.repeatCount) : Step();
    m_steps.push_back({first, later});
    m_codedSymbols += choice.code->GetShape().blocks * first.stored->tiling.CountBlockEntries();
    Require(m_codedSymbols <= limits::MODEL_CODED_SYMBOLS,
            "the codedBlocks of all layers are past the limit of {} symbols",
            limits::MODEL_CODED_SYMBOLS);
    std::vector<uint32_t> all(design.nodes.size());
    std::ranges::iota(all, 0);
    Require(servers == all || CanFinish(first.stored->index, servers),
            "a round cannot finish on just {}; the design needs more of its nodes",
            FormatIndices("server", servers));
}

void
Planner::AddLocalLayer(const Layer& layer)
{
    const auto getStep = [&](const Layer& use) {
        return Step{.localTime =
                        Alternatives::LayerSize::Of(use, m_scenario).GetLocalTime(m_scenario)};
    };
    const Step first = getStep(layer);
    const Step later = layer.repetition ? getStep(*layer.repetition) : Step();
    m_steps.push_back({first, later});
    m_localTime += first.localTime + layer.repeatCount * later.localTime;
}

void
Planner::Store(const std::vector<Layer>& layers)
{
    for (size_t index = 0; index < m_steps.size(); ++index)
    {
        if (const auto& [first, later] = m_steps[index]; first.stored != nullptr)
        {
            first.stored->Store(layers.at(index), later.stored);
        }
    }
}

uint64_t
Planner::CountFittingRounds(uint64_t states) const
{
    uint64_t largest = 1;
    for (const StoredLayer& layer : m_layers)
    {
        // A RoundState has about three words for each task and result, and a decoder.
        uint64_t state =
            uint64_t{3} * layer.code.CountResults() + layer.code.CountDecoderSymbols(0);
        for (const Code::Node& node : layer.code.GetNodes())
        {
            state += 3 * node.tasks.size();
        }
        largest =
            std::max(largest,
                     states * state + CheckPayloadSize(layer.code, m_scenario.users, layer.tiling));
    }
    return std::max<uint64_t>(1, limits::ROUND_SYMBOLS / largest);
}

Planner::Choice
Planner::MakeChoice(const Design& design) const
{
    return {design,
            std::make_unique<Code>(design, m_field),
            m_policy ? m_policy : MakePaperPolicy(design)};
}

std::vector<uint32_t>
Planner::FindNodes(uint32_t layer, std::vector<uint32_t> servers) const
{
    for (uint32_t& server : servers)
    {
        server %= m_layerChoices[layer]->design.nodes.size();
    }
    return servers;
}

bool
Planner::CanFinish(uint32_t layer, const std::vector<uint32_t>& servers) const
{
    const Choice& choice = *m_layerChoices[layer];
    if (!choice.finishTest)
    {
        choice.finishTest = std::make_unique<FinishTest>(choice.design, m_field);
    }
    return choice.finishTest->CanFinish(FindNodes(layer, servers));
}

Placement
Planner::MakePlacement(uint32_t layer, std::vector<uint32_t> servers, bool isMasked) const
{
    const Choice& masked = *m_layerChoices[layer];
    if (!isMasked && !masked.unmasked)
    {
        masked.unmasked = std::make_unique<Choice>(MakeChoice(MakeUnmaskedDesign(masked.design)));
    }
    const Choice& choice = isMasked ? masked : *masked.unmasked;
    if (constexpr size_t MAX_KEPT = 64; m_codings.size() > MAX_KEPT + 2 * m_choices.size())
    {
        m_codings.clear();
    }
    const std::vector<uint32_t> nodes = FindNodes(layer, servers);
    std::shared_ptr<const Coding>& coding = m_codings[{&choice, nodes}];
    if (!coding)
    {
        const auto code = std::make_shared<Code>(*choice.code, nodes);
        coding = std::make_shared<Coding>(
            Coding{choice.code, code, choice.policy, m_policy != nullptr, isMasked});
    }
    return {coding, std::move(servers)};
}

} // namespace ns3::codededge
