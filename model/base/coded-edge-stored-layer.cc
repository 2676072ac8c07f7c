// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-stored-layer.h"

#include "ns3/coded-edge-block-cost.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-text.h"
#include "ns3/rng-seed-manager.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace ns3::codededge
{

StoredLayer::StoredLayer(uint32_t theIndex,
                         const Layer& layer,
                         const Code& theCode,
                         const Scenario& scenario)
    : index(theIndex),
      code(theCode),
      patches(layer.patches),
      tiling(layer.weights.GetRows() > 0
                 ? CutByCode(code, layer.weights.GetRows(), layer.weights.GetCols(), patches)
                 : CutByCode(code, scenario.rows, scenario.cols)),
      shareLength(static_cast<uint32_t>(tiling.shareLength)),
      resultLength(static_cast<uint32_t>(tiling.resultLength)),
      weightGenerator(RngSeedManager::GetSeed(), RngSeedManager::GetRun()),
      workBefore(layer.workBefore),
      workAfter(layer.CountWorkAfter())
{
    const auto rowLength = static_cast<double>(tiling.groupChannels * tiling.taps);
    rowsPerChannel = static_cast<uint32_t>(patches.CountPositions());
    colsPerChannel = static_cast<uint32_t>(patches.GetArea());
    rows = static_cast<uint32_t>(tiling.rows * patches.CountPositions());
    cols = layer.weights.GetRows() > 0 ? static_cast<uint32_t>(layer.CountInputs()) : scenario.cols;
    rowTime = (layer.multiplyAddsPerRow > 0 ? layer.multiplyAddsPerRow : rowLength) / scenario.cols;
    inputBits = layer.inputBits;
    outputBits = layer.outputBits;
    weightCount = static_cast<double>(tiling.rows) * rowLength;
    weightBits = layer.weightBits;
}

void
StoredLayer::Store(const Layer& layer, StoredLayer* repetition)
{
    blockCosts = std::make_shared<std::vector<double>>(FindBlockCosts(layer, code));
    if (layer.weights.GetRows() > 0)
    {
        weights = &layer.weights;
        fixedPoint.emplace(code.GetField(), *weights, patches);
    }
    const SymbolMatrix symbols = EncodeWeights();
    blocks = std::make_shared<const CodedModel>(code.GetField(),
                                                code.GetBlockRows(),
                                                code.GetShape().inputParts,
                                                symbols,
                                                layer.GetStoredPatches());
    Random random(RngSeedManager::GetRun(), RngSeedManager::GetSeed() + (uint64_t{1} << 32));
    answerCheck.emplace(code.GetField(), symbols, random, patches);
    if (repetition != nullptr)
    {
        repetition->blockCosts = blockCosts;
        repetition->weights = weights;
        repetition->fixedPoint = fixedPoint->WithPositions(repetition->patches);
        repetition->blocks = blocks;
        repetition->answerCheck.emplace(code.GetField(), symbols, random, repetition->patches);
    }
}

SymbolMatrix
StoredLayer::EncodeWeights() const
{
    Random random = weightGenerator;
    return fixedPoint ? fixedPoint->EncodeModel(*weights)
                      : DrawUniform(code.GetField(), rows, cols, random);
}

Tiling
CutByCode(const Code& code, size_t rows, size_t cols, const Patches& patches)
{
    return {rows, cols, patches, code.GetShape().dataBlocks, code.GetShape().inputParts};
}

uint64_t
CheckPayloadSize(const Code& code, uint64_t users, const Tiling& tiling)
{
    const Code::Shape& shape = code.GetShape();
    const uint64_t rows = tiling.rows;
    const uint64_t cols = tiling.groupChannels * tiling.taps;
    Require(rows * cols <= limits::MATRIX_ENTRIES,
            "W has {} rows and {} cols, past the limit of {} entries",
            rows,
            cols,
            limits::MATRIX_ENTRIES);
    Require(shape.blocks * tiling.CountBlockEntries() <= limits::ROUND_SYMBOLS,
            "the codedBlocks of W are past the limit of {} symbols",
            limits::ROUND_SYMBOLS);

    constexpr uint64_t PER_MESSAGE = 32; // what a packet takes beside its payload, in symbols
    uint64_t perUser = (shape.shares + shape.inputParts + shape.masks) * tiling.shareLength +
                       code.CountDecoderSymbols(tiling.resultLength);
    for (const Code::Node& node : code.GetNodes())
    {
        perUser += node.shares.size() * (tiling.shareLength + PER_MESSAGE);
    }
    Require(perUser <= limits::ROUND_SYMBOLS / users,
            "a round would hold {} symbols, past the limit of {}; use fewer users, rows or cols",
            perUser * users,
            limits::ROUND_SYMBOLS);
    return perUser * users;
}

} // namespace ns3::codededge
