// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-answer-check.h"
#include "ns3/coded-edge-code.h"
#include "ns3/coded-edge-coded-model.h"
#include "ns3/coded-edge-fixed-point.h"
#include "ns3/coded-edge-layered-model.h"
#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-timing.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace ns3::codededge
{

/// One matrix that a system multiplies by, with its encoded blocks and sizes.
struct StoredLayer : Workload
{
    /// Computes only the sizes. Empty weights stand for random symbols, of the scenario's size.
    StoredLayer(uint32_t theIndex,
                const Layer& layer,
                const Code& theCode,
                const Scenario& scenario);

    /**
     * Codes the weights, which must outlive this.
     * @param repetition that of the layer's later passes, which shares the blocks; or null
     * @throws Error if the weights do not fit the field
     */
    void Store(const Layer& layer, StoredLayer* repetition);

    /// W as symbols, which are not kept.
    SymbolMatrix EncodeWeights() const;

    uint32_t index;                       ///< among the layers that servers store
    uint32_t modelIndex = 0;              ///< among all layers
    uint32_t useCount = 1;                ///< how many rounds of a request have it
    const Code& code;                     ///< of its design, with all nodes
    std::vector<uint32_t> defaultServers; ///< that multiply it without a selector, in order
    Patches patches;
    Tiling tiling;
    uint32_t shareLength;                ///< in symbols
    uint32_t resultLength;               ///< of one user's part
    const RealMatrix* weights = nullptr; ///< null for random symbols
    Random weightGenerator;              ///< the initial state from which a random W is drawn
    double workBefore;                   ///< the user's, in plain multiply-adds
    double workAfter;
    std::optional<FixedPoint> fixedPoint;
    std::shared_ptr<const CodedModel> blocks;
    std::optional<AnswerCheck> answerCheck;
};

/// How a code cuts a matrix of this size.
Tiling CutByCode(const Code& code, size_t rows, size_t cols, const Patches& patches = {});

/// The symbols that one round with such a matrix holds.
/// @throws Error if that, or the matrix, is past the size limits
uint64_t CheckPayloadSize(const Code& code, uint64_t users, const Tiling& tiling);

} // namespace ns3::codededge
