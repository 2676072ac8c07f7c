// SPDX-License-Identifier: GPL-2.0-only

// Measures --fieldCost on this machine. This file is compiled with -march=native.

#include "bench.h"

#include "ns3/coded-edge-product.h"
#include "ns3/coded-edge-text.h"

#include <Eigen/Core>
#include <cstdint>
#include <format>
#include <string>

namespace ns3::codededge
{

namespace
{

/// Eigen reads W row by row for one vector, and packs it first for more.
template <int Layout>
void
TimeFloats(benchmark::State& state, ProductShape shape)
{
    using Weights = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Layout>;
    const auto rows = static_cast<Eigen::Index>(shape.rows);
    const auto cols = static_cast<Eigen::Index>(shape.cols);
    const auto users = static_cast<Eigen::Index>(shape.users);
    const Weights model = Weights::Constant(rows, cols, 0.5F);
    const Eigen::MatrixXf inputs = Eigen::MatrixXf::Constant(cols, users, 0.25F);
    Eigen::MatrixXf product(rows, users);
    while (state.KeepRunning())
    {
        product.noalias() = model * inputs;
        benchmark::DoNotOptimize(product.data());
        benchmark::ClobberMemory();
    }
}

} // namespace

void
AddFieldCostBenchmarks()
{
    for (const ProductShape shape : {ProductShape{.rows = 200, .cols = 50, .users = 9},
                                     {.rows = 1000, .cols = 784, .users = 100},
                                     {.rows = 4096, .cols = 4096, .users = 1}})
    {
        const std::string size = std::format("{}x{}x{}", shape.rows, shape.cols, shape.users);
        const std::string prefix = "fieldCost/" + size + "/";
        const auto timeFloats =
            shape.users == 1 ? TimeFloats<Eigen::RowMajor> : TimeFloats<Eigen::ColMajor>;
        AddBenchmark(prefix + "float", [=](benchmark::State& state) { timeFloats(state, shape); });
        for (const int bits : {31, 61})
        {
            AddBenchmark(std::format("{}{}", prefix, bits), [=](benchmark::State& state) {
                TimeKernel(state, shape, (uint64_t{1} << bits) - 1, ListKernels().back());
            });
            AddRatio(std::format("--fieldCost for q = 2^{} - 1, in a product of {}", bits, size),
                     std::format("{}{}", prefix, bits),
                     prefix + "float");
        }
    }
}

} // namespace ns3::codededge
