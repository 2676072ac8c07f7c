// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-calibration.h"

#include "ns3/coded-edge-answer-check.h"
#include "ns3/coded-edge-device-cost.h"
#include "ns3/coded-edge-product.h"
#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-share-seed.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <barrier>
#include <boost/math/statistics/univariate_statistics.hpp>
#include <cblas.h>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <functional>
#include <limits>
#include <sched.h>
#include <thread>
#include <unistd.h>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

using Step = std::function<void()>;

/**
 * The median time of a step, while `threadCount` threads repeat it.
 * @param makeStep is called on each thread, so that each has its own data
 */
double
MeasureStepSeconds(uint32_t threadCount, const std::function<Step()>& makeStep)
{
    constexpr size_t SAMPLE_COUNT = 7;
    constexpr double MIN_SAMPLE_SECONDS = 0.02;
    std::vector<double> samples;
    samples.reserve(SAMPLE_COUNT);
    uint64_t stepCount = 0;
    auto start = std::chrono::steady_clock::now();
    // A sample ends with the slowest thread. One that is too short only warms the caches up.
    std::barrier sampleEnd(threadCount, [&]() noexcept {
        const auto now = std::chrono::steady_clock::now();
        const std::chrono::duration<double> elapsed = now - std::exchange(start, now);
        if (stepCount > 0 && elapsed.count() >= MIN_SAMPLE_SECONDS)
        {
            samples.push_back(elapsed.count() / static_cast<double>(stepCount));
        }
        else
        {
            stepCount = std::max<uint64_t>(1, 2 * stepCount);
        }
    });
    std::vector<std::jthread> threads;
    threads.reserve(threadCount);
    for (uint32_t index = 0; index < threadCount; ++index)
    {
        threads.emplace_back([&, index] {
            PinToCore(index);
            const Step step = makeStep();
            sampleEnd.arrive_and_wait();
            while (samples.size() < SAMPLE_COUNT)
            {
                for (uint64_t i = 0; i < stepCount; ++i)
                {
                    step();
                }
                sampleEnd.arrive_and_wait();
            }
        });
    }
    threads.clear(); // joins them
    return GetMedian(samples);
}

double
MeasurePlainRate(const CalibrationLoad& load)
{
    constexpr uint32_t SIZE = 256;
    return std::pow(SIZE, 3) /
           MeasureStepSeconds(load.processes, [] { return FloatProduct(SIZE, SIZE, SIZE); });
}

double
MeasureFieldRate(const CalibrationLoad& load, const Field& field)
{
    constexpr size_t ROWS = 256;
    constexpr size_t COLS = 1024;
    Random random(1);
    const SymbolMatrix weights = DrawUniform(field, ROWS, COLS, random);
    const SymbolMatrix shares = DrawUniform(field, load.users, COLS, random);
    const double seconds = MeasureStepSeconds(load.processes, [&] {
        return [&,
                block = PackedMatrix(field, weights[0], ROWS, COLS),
                results = SymbolMatrix()]() mutable { block.Apply(field, shares, results); };
    });
    return static_cast<double>(ROWS * COLS * load.users) / seconds;
}

/// In bytes of 31-bit symbols, which is how masks are charged.
double
MeasureCipherRate(const CalibrationLoad& load)
{
    constexpr size_t SYMBOL_COUNT = 4096;
    const Field field(Field::PRIME_31);
    const double seconds = MeasureStepSeconds(load.processes, [&] {
        return [&, masks = std::vector<Symbol>(SYMBOL_COUNT)]() mutable {
            ExpandSeed({}, field, masks.data(), masks.size());
        };
    });
    return sizeof(uint32_t) * SYMBOL_COUNT / seconds;
}

struct ReadSample
{
    double bytes;
    double secondsPerByte;
};

/// Times products of one vector with ever larger square matrices.
std::vector<ReadSample>
MeasureReads(const CalibrationLoad& load, double maxBytes)
{
    std::vector<ReadSample> samples;
    for (uint32_t side = 256; sizeof(float) * std::pow(side, 2) <= maxBytes; side += side / 20 * 4)
    {
        const double bytes = sizeof(float) * std::pow(side, 2);
        const double seconds =
            MeasureStepSeconds(load.processes, [=] { return FloatProduct(side, side); });
        samples.push_back({.bytes = bytes, .secondsPerByte = seconds / bytes});
    }
    return samples;
}

/// Sets the bandwidths that fit `samples`, given the device's cacheSize.
void
FitBandwidths(const std::vector<ReadSample>& samples, Device& device)
{
    std::vector<double> hitTimes;
    std::vector<double> missTimes;
    for (const auto& [bytes, secondsPerByte] : samples)
    {
        const double hitRate = *device.cacheSize / bytes;
        if (hitRate >= 1)
        {
            hitTimes.push_back(secondsPerByte);
        }
        else
        {
            missTimes.push_back((secondsPerByte - hitRate * GetMedian(hitTimes)) / (1 - hitRate));
        }
    }
    device.cacheBandwidth = 1 / GetMedian(hitTimes);
    device.memoryBandwidth = 1 / std::max(GetMedian(hitTimes), GetMedian(missTimes));
}

/// Tries each size of `samples` as the cache's, and returns the device with the least error.
Device
FitCache(const std::vector<ReadSample>& samples, Device device)
{
    Device best;
    double minError = std::numeric_limits<double>::infinity();
    for (size_t index = 0; index + 1 < samples.size(); ++index)
    {
        device.cacheSize = samples[index].bytes;
        FitBandwidths(samples, device);
        double error = 0;
        for (const auto& [bytes, secondsPerByte] : samples)
        {
            error += std::abs(std::log(GetSecondsPerByte(device, bytes) / secondsPerByte));
        }
        if (error < minError)
        {
            minError = error;
            best = device;
        }
    }
    return best;
}

} // namespace

Device
CalibrateDevice(const CalibrationLoad& load)
{
    RequireSeedGenerator();
    const Device device{
        .name = "calibrated",
        .source = std::format(
            "measured by coded-edge calibrate --processes={} --users={}, with the {} kernel and {}",
            load.processes,
            load.users,
            ListKernels().back(),
            openblas_get_config()),
        .rate = MeasurePlainRate(load),
        .fieldRate = MeasureFieldRate(load, Field(Field::PRIME_31)),
        .wideFieldRate = MeasureFieldRate(load, Field(Field::PRIME_61)),
        .memory = sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE) / load.processes,
        .cipherRate = MeasureCipherRate(load)};
    const double maxBytes = std::min(0x1p29 / load.processes, *device.memory / 4);
    return FitCache(MeasureReads(load, maxBytes), device);
}

void
PinToCore(uint32_t index)
{
    cpu_set_t cores;
    sched_getaffinity(0, sizeof cores, &cores);
    const uint32_t selectedIndex = index % CPU_COUNT(&cores);
    uint32_t coreIndex = 0;
    for (int core = 0; core < CPU_SETSIZE; ++core)
    {
        if (CPU_ISSET(core, &cores) && coreIndex++ != selectedIndex)
        {
            CPU_CLR(core, &cores);
        }
    }
    sched_setaffinity(0, sizeof cores, &cores);
}

FloatProduct::FloatProduct(uint32_t rows, uint32_t cols, uint32_t vectorCount)
    : m_rows(static_cast<int>(rows)),
      m_cols(static_cast<int>(cols)),
      m_vectorCount(static_cast<int>(vectorCount)),
      m_weights(size_t{rows} * cols, 0.5F),
      m_inputs(size_t{vectorCount} * cols, 0.25F),
      m_outputs(size_t{vectorCount} * rows)
{
    openblas_set_num_threads(1);
}

void
FloatProduct::operator()()
{
    if (m_vectorCount == 1)
    {
        cblas_sgemv(CblasRowMajor,
                    CblasNoTrans,
                    m_rows,
                    m_cols,
                    1,
                    m_weights.data(),
                    m_cols,
                    m_inputs.data(),
                    1,
                    0,
                    m_outputs.data(),
                    1);
        return;
    }
    cblas_sgemm(CblasRowMajor,
                CblasNoTrans,
                CblasNoTrans,
                m_rows,
                m_vectorCount,
                m_cols,
                1,
                m_weights.data(),
                m_cols,
                m_inputs.data(),
                m_vectorCount,
                0,
                m_outputs.data(),
                m_vectorCount);
}

double
GetMedian(std::vector<double> values)
{
    return boost::math::statistics::median(values);
}

} // namespace ns3::codededge
