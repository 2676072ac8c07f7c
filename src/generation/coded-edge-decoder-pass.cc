// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-decoder-pass.h"

#include "ns3/coded-edge-rounding.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

constexpr size_t MAX_KNOWN_TOKENS_PER_PASS = 16;

class GenerationPass
{
  public:
    using Values = std::vector<double>;

    /// @param knownTokens if not empty, later passes read these instead of the selected tokens
    explicit GenerationPass(std::shared_ptr<const CompiledDecoder> decoder,
                            std::span<const double> knownTokens = {})
        : m_decoder(std::move(decoder)),
          m_knownTokens(knownTokens)
    {
    }

    bool HasEnded() const
    {
        return m_tokens.size() == m_decoder->generation.tokenCount;
    }

    Values operator()(const Values& values)
    {
        Require(!HasEnded(), "this pass has ended");
        if (m_newIds.empty())
        {
            Require(values.size() == m_decoder->generation.promptLength,
                    "the prompt has {}, but promptLength is {}",
                    FormatCount(values.size(), "token"),
                    m_decoder->generation.promptLength);
            return BeginPass(values);
        }
        if (!m_graphPass)
        {
            return BeginGraph(values);
        }
        m_layers.back().output = values;
        return Advance(m_layers.back().input);
    }

  private:
    struct LayerValues
    {
        Values input;
        Values output{};
    };

    /// The tokens that the current pass selects.
    size_t CountSelections() const
    {
        return m_tokens.empty() ? 1 : m_newIds.size();
    }

    /// Returns the input of the first layer.
    Values BeginPass(const Values& ids)
    {
        const size_t vocabularySize = m_decoder->vocabularySize;
        m_newIds = ids;
        for (const double id : ids)
        {
            Require(id >= 0 && id < static_cast<double>(vocabularySize) && id == std::floor(id),
                    "{} is no token id: the decoder takes integers from 0 to {}",
                    id,
                    vocabularySize - 1);
        }
        if (!m_decoder->hasLookup)
        {
            return BeginGraph({});
        }
        Values oneHot(vocabularySize * ids.size());
        for (size_t position = 0; position < ids.size(); ++position)
        {
            oneHot[static_cast<size_t>(ids[position]) * ids.size() + position] = 1;
        }
        return oneHot;
    }

    /// @param embedding channel by channel, as a layer gives it
    Values BeginGraph(const Values& embedding)
    {
        const size_t newCount = m_newIds.size();
        const LayeredModel pass =
            m_decoder->graph.Translate({.newCount = std::ssize(m_newIds),
                                        .pastCount = m_pastCount,
                                        .logitCount = static_cast<int64_t>(CountSelections())});
        Require(pass.layers.size() == m_decoder->products.size(),
                "the decoder's products differ between passes");
        m_logits = pass.outputTensors.front();
        m_graphPass = pass.begin();
        Values x = m_newIds;
        x.resize(newCount + embedding.size());
        CopyTransposed(embedding.data(),
                       embedding.size() / newCount,
                       newCount,
                       x.data() + newCount);
        x.append_range(std::exchange(m_cache, {}));
        return Advance(m_graphPass(x));
    }

    /// Runs the graph from a product with this input, until it needs a layer that has not run.
    Values Advance(Values values)
    {
        for (; m_productIndex < m_decoder->products.size(); ++m_productIndex)
        {
            const auto& [layer, firstRow, rowCount, colCount] = m_decoder->products[m_productIndex];
            if (layer == m_layers.size())
            {
                m_layers.push_back({.input = values});
                return values;
            }
            const auto& [input, output] = m_layers[layer];
            Require(values == input, "two products of one layer of the decoder differ in input");
            const size_t positionCount = input.size() / colCount;
            Require((firstRow + rowCount) * positionCount <= output.size(),
                    "the product of a layer has only {}",
                    FormatCount(output.size(), "value"));
            const double* first = output.data() + firstRow * positionCount;
            values = m_graphPass({first, first + rowCount * positionCount});
        }
        return EndPass(values);
    }

    /// Selects tokens, and returns the input of the next pass or the output of the generation.
    Values EndPass(std::span<const double> outputs)
    {
        const size_t width = m_logits.shape.back();
        for (auto rest = outputs.first(m_logits.CountEntries()).last(CountSelections() * width);
             !rest.empty();
             rest = rest.subspan(width))
        {
            const auto logits = rest.first(width);
            Require(std::ranges::none_of(logits, [](double logit) { return std::isnan(logit); }),
                    "a logit of token {} is not a number",
                    m_tokens.size() + 1);
            const auto largest = std::ranges::max_element(logits);
            m_tokens.push_back(static_cast<double>(largest - logits.begin()));
            m_selectedLogits.push_back(*largest);
        }
        if (HasEnded())
        {
            Values answer = m_tokens;
            answer.append_range(m_selectedLogits);
            return answer;
        }
        m_cache.assign_range(outputs.subspan(m_logits.CountEntries()));
        m_pastCount += std::ssize(m_newIds);
        m_graphPass = nullptr;
        m_layers.clear();
        m_productIndex = 0;
        if (m_knownTokens.empty())
        {
            return BeginPass({m_tokens.back()});
        }
        const auto unread = m_knownTokens.subspan(m_tokens.size() - 1);
        const auto next = unread.first(std::min(unread.size() - 1, MAX_KNOWN_TOKENS_PER_PASS));
        return BeginPass({next.begin(), next.end()});
    }

    std::shared_ptr<const CompiledDecoder> m_decoder;
    std::span<const double> m_knownTokens;
    Values m_tokens;
    Values m_selectedLogits;
    Values m_cache;
    int64_t m_pastCount = 0;

    // The current pass
    Values m_newIds;
    LayeredModel::Pass m_graphPass; ///< null until the embedding is known
    NamedTensor m_logits;
    std::vector<LayerValues> m_layers;
    size_t m_productIndex = 0;
};

} // namespace

LayeredModel::Pass
CreateGenerationPass(std::shared_ptr<const CompiledDecoder> decoder)
{
    return GenerationPass(std::move(decoder));
}

std::vector<double>
ReevaluateGeneration(std::shared_ptr<const CompiledDecoder> decoder,
                     const LayeredModel& model,
                     const std::vector<double>& prompt,
                     std::span<const double> outputs)
{
    GenerationPass pass(std::move(decoder), outputs.first(outputs.size() / 2));
    std::vector<double> values = pass(prompt);
    for (size_t step = 0; !pass.HasEnded(); ++step)
    {
        values = pass(model.layers[step % model.layers.size()].Apply(values));
    }
    // After a wrong token, those passes read other tokens than floating point would have selected.
    const auto agrees = [](double value, double output) {
        return std::abs(value - output) <= TOLERATED_ERROR * std::abs(value);
    };
    const size_t tokenCount = outputs.size() / 2;
    const bool isConfirmed =
        std::ranges::equal(std::span(values).first(tokenCount), outputs.first(tokenCount)) &&
        std::ranges::equal(values, outputs, agrees);
    return isConfirmed ? values : model.Evaluate(prompt);
}

} // namespace ns3::codededge
