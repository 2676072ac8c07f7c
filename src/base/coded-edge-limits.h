// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include <cstdint>

/// Input that exceeds one of these limits is rejected before any allocation; see docs/limits.md.
namespace ns3::codededge::limits
{

constexpr uint32_t USERS = 10'000;
constexpr uint32_t NODES = 1'000;
constexpr uint32_t SEARCH_NODES = 64;
constexpr uint32_t CODE_LENGTH = 2'000;    ///< n and n'
constexpr uint32_t RANK_UNKNOWNS = 1'024;  ///< k k' under the rank decoder
constexpr uint32_t TASKS = 4'000'000;      ///< results that all nodes together may compute
constexpr uint32_t DIMENSION = 10'000'000; ///< m and r
constexpr uint64_t MATRIX_ENTRIES = 100'000'000;
constexpr uint64_t ROUND_SYMBOLS = 200'000'000;     ///< symbols held at once for one round
constexpr uint32_t LINEAR_TASKS = 100'000;          ///< of all nodes of a linear design
constexpr uint32_t LINEAR_COEFFICIENTS = 2'000'000; ///< in the equations of its distinct results
constexpr uint32_t ROUNDS = 1'000'000'000;
constexpr uint32_t SWEEP_POINTS = 100'000;
constexpr uint32_t THREADS = 1'024;
constexpr uint64_t DATA_FILE_BYTES = uint64_t{1} << 30;
constexpr uint64_t DESIGN_FILE_BYTES = uint64_t{1} << 25;
constexpr int JSON_DEPTH = 16;

} // namespace ns3::codededge::limits
