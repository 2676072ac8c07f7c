// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstdint>

/// The size limits of a model, for one sample.
namespace ns3::codededge::limits
{

/// Each for stored tensors, computed constants, layers' weights, and what a user holds at once.
constexpr uint64_t MODEL_ENTRIES = 250'000'000;
constexpr uint32_t MODEL_OPERATIONS = 10'000; ///< of an ONNX graph, with its functions inlined
constexpr uint32_t MODEL_LAYERS = 10'000;
constexpr uint64_t MODEL_USER_STEPS = 20'000'000'000;
constexpr uint64_t MODEL_MULTIPLY_ADDS = 200'000'000'000;
constexpr uint64_t MODEL_CODED_SYMBOLS = 1'000'000'000; ///< in the blocks of all layers

} // namespace ns3::codededge::limits
