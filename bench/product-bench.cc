// SPDX-License-Identifier: GPL-2.0-only

#include "bench.h"

#include "ns3/coded-edge-fixed-point.h"
#include "ns3/coded-edge-product.h"
#include "ns3/coded-edge-random.h"

#include <algorithm>
#include <cblas.h>
#include <cstddef>
#include <cstdint>
#include <format>
#include <string>
#include <utility>
#include <vector>

// FLINT's macros would break the headers above.
// clang-format off
#include "flint-matrix.h"

// clang-format on

namespace ns3::codededge
{

namespace
{

/// The prime 2^bits - offset.
struct Prime
{
    int bits;
    int offset;
};

SymbolMatrix
MakeWeights(ProductShape shape, const Field& field, Weights kind)
{
    if (kind == Weights::UNIFORM)
    {
        return MakeRandomMatrix(shape.rows, shape.cols, field.GetPrime());
    }
    Random random(1);
    RealMatrix weights(shape.rows, shape.cols);
    std::generate_n(weights[0], shape.rows * shape.cols, [&] {
        return kind == Weights::INT8 ? static_cast<double>(random.DrawUniformInteger(256)) - 128
                                     : random.DrawUniformReal() - 0.5;
    });
    return FixedPoint(field, weights).EncodeModel(weights);
}

void
TimeFlint(benchmark::State& state, ProductShape shape, uint64_t prime, Weights weights)
{
    const FlintMatrix model(MakeWeights(shape, Field(prime), weights), prime);
    const FlintMatrix shares(MakeRandomMatrix(shape.cols, shape.users, prime), prime);
    FlintMatrix product(SymbolMatrix(shape.rows, shape.users), prime);
    while (state.KeepRunning())
    {
        product.SetToProduct(model, shares);
    }
}

/// Times sgemv on one core.
void
TimeOpenBlas(benchmark::State& state, int size)
{
    openblas_set_num_threads(1);
    const std::vector<float> model(static_cast<size_t>(size) * size, 0.5F);
    const std::vector<float> x(size, 0.25F);
    std::vector<float> y(size);
    while (state.KeepRunning())
    {
        cblas_sgemv(CblasRowMajor,
                    CblasNoTrans,
                    size,
                    size,
                    1,
                    model.data(),
                    size,
                    x.data(),
                    1,
                    0,
                    y.data(),
                    1);
    }
}

/// Compares each of `kernels` with FLINT.
void
AddComparison(Prime form,
              ProductShape shape,
              const std::pair<std::string, Weights>& weights,
              const std::vector<std::string>& kernels)
{
    const uint64_t prime = (uint64_t{1} << form.bits) - form.offset;
    const std::string prefix = std::format("product/{}-{}/{}x{}x{}/{}/",
                                           form.bits,
                                           form.offset,
                                           shape.rows,
                                           shape.cols,
                                           shape.users,
                                           weights.first);
    const Weights kind = weights.second;
    AddBenchmark(prefix + "flint",
                 [=](benchmark::State& state) { TimeFlint(state, shape, prime, kind); });
    for (const std::string& kernel : kernels)
    {
        AddBenchmark(prefix + kernel, [=](benchmark::State& state) {
            TimeKernel(state, shape, prime, kernel, kind);
        });
        AddRatio(std::format("{}: FLINT over {}", prefix, kernel),
                 prefix + "flint",
                 prefix + kernel);
        if (shape.users == 1)
        {
            AddRatio(std::format("{}: {} over sgemv", prefix, kernel),
                     prefix + kernel,
                     "product/sgemv");
        }
    }
}

} // namespace

void
TimeKernel(benchmark::State& state,
           ProductShape shape,
           uint64_t prime,
           const std::string& kernel,
           Weights weights)
{
    SelectKernel(kernel);
    const Field field(prime);
    const PackedMatrix model(field, MakeWeights(shape, field, weights)[0], shape.rows, shape.cols);
    const SymbolMatrix shares = MakeRandomMatrix(shape.users, shape.cols, prime);
    SymbolMatrix product;
    while (state.KeepRunning())
    {
        model.Apply(field, shares, product);
    }
    SelectKernel(ListKernels().back());
}

void
AddProductBenchmarks()
{
    benchmark::AddCustomContext("FLINT", FLINT_VERSION);
    benchmark::AddCustomContext("OpenBLAS", openblas_get_config());
    constexpr int SIZE = 4096;
    AddBenchmark("product/sgemv", [](benchmark::State& state) { TimeOpenBlas(state, SIZE); });
    const std::vector<std::string> fastest{ListKernels().back()};
    const ProductShape batch{.rows = 1000, .cols = 784, .users = 100};
    for (const Prime form : {Prime{.bits = 31, .offset = 1}, {.bits = 61, .offset = 1}})
    {
        // The last shape is a block of a convolution, on 56 x 56 patches.
        for (const ProductShape shape : {batch,
                                         {.rows = 67, .cols = 50, .users = 9},
                                         {.rows = SIZE, .cols = SIZE, .users = 1},
                                         {.rows = 22, .cols = 576, .users = 3136}})
        {
            AddComparison(form, shape, {"uniform", Weights::UNIFORM}, ListKernels());
            AddComparison(form, shape, {"fixed", Weights::FIXED_POINT}, fastest);
            AddComparison(form, shape, {"int8", Weights::INT8}, fastest);
        }
    }
    // The next smaller primes, which have no special form, and the largest prime.
    for (const Prime form :
         {Prime{.bits = 31, .offset = 19}, {.bits = 61, .offset = 31}, {.bits = 62, .offset = 57}})
    {
        AddComparison(form, batch, {"uniform", Weights::UNIFORM}, fastest);
    }
}

} // namespace ns3::codededge
