// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-program.h"

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <vector>

namespace ns3::codededge::graph
{

/// The immutable state that all passes share. The constants are folded.
struct CompiledGraph
{
    std::vector<Program::Step> steps;
    size_t inputCount; ///< the first steps are the inputs
    std::vector<size_t> outputs;
    std::vector<size_t> lastUses; ///< from FindLastUses
};

using PrivateTensors = std::map<size_t, std::vector<double>>; ///< by step

/// Computes `step` from the constants of `steps` and from `tensors`. @throws Error with its origin
std::vector<double> RunStep(const Program::Step& step,
                            std::span<const Program::Step> steps,
                            const PrivateTensors& tensors);

/// For each step, the last private step that reads it: steps.size() for an output, 0 if none.
std::vector<size_t> FindLastUses(std::span<const Program::Step> steps,
                                 std::span<const size_t> outputs);

/// The `count` LayeredModel::inputRanges, from the inputs' types and the tables that x indexes.
std::vector<uint64_t> FindInputRanges(const CompiledGraph& graph, size_t count);

LayeredModel::Pass CreatePass(std::shared_ptr<const CompiledGraph> graph);

} // namespace ns3::codededge::graph
