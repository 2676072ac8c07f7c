// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-matrix.h"

#include <benchmark/benchmark.h>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>

namespace ns3::codededge
{

/// Registers a benchmark that is timed by the wall clock. 0 repetitions select the default.
void AddBenchmark(const std::string& name,
                  const std::function<void(benchmark::State&)>& body,
                  int repetitions = 0);

/// Adds an output line with the time of benchmark `numerator` divided by that of `denominator`.
void AddRatio(const std::string& label,
              const std::string& numerator,
              const std::string& denominator);

double GetPeakMebibytes();

/// Times `job` in a child process, which has a separate peak memory. `counter` reports its result.
void TimeInChild(benchmark::State& state,
                 const std::string& counter,
                 const std::function<double()>& job);

SymbolMatrix MakeRandomMatrix(size_t rows, size_t cols, uint64_t prime);

struct ProductShape
{
    size_t rows;
    size_t cols;
    size_t users;
};

enum class Weights
{
    UNIFORM,     ///< random symbols, as in a parity block
    FIXED_POINT, ///< reals, as FixedPoint encodes them
    INT8
};

/// Times one product. As in a round, W is packed beforehand and the shares are not.
void TimeKernel(benchmark::State& state,
                ProductShape shape,
                uint64_t prime,
                const std::string& kernel,
                Weights weights = Weights::UNIFORM);

void AddProductBenchmarks();
void AddFieldCostBenchmarks();
void AddRoundBenchmarks();
void AddModelBenchmarks();
void AddPoolBenchmarks();
void AddSearchBenchmarks();
void AddFeatureBenchmarks();

} // namespace ns3::codededge
