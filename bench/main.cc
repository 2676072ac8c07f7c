// SPDX-License-Identifier: GPL-2.0-only

// Runs the benchmarks in random interleaving, and prints ratios of their best times.

#include "bench.h"

#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <iostream>
#include <map>
#include <print>
#include <string>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>
#include <vector>

namespace ns3::codededge
{

namespace
{

struct Ratio
{
    std::string label;
    std::string numerator;
    std::string denominator;
};

std::vector<Ratio> g_ratios;

/// Keeps each benchmark's fastest repetition, which is the one that other programs disturbed least.
class RatioReporter : public benchmark::BenchmarkReporter
{
  public:
    bool ReportContext(const Context& context) override
    {
        PrintBasicContext(&std::cerr, context);
        return true;
    }

    void ReportRuns(const std::vector<Run>& runs) override
    {
        for (const Run& run : runs)
        {
            if (run.run_type != Run::RT_Iteration)
            {
                continue;
            }
            Run& best = m_best.emplace(run.run_name.function_name, run).first->second;
            if (GetSeconds(run) < GetSeconds(best))
            {
                best = run;
            }
        }
    }

    void Finalize() override
    {
        for (const auto& [name, run] : m_best)
        {
            std::print("{:<50}{:.3g} s", name, GetSeconds(run));
            for (const auto& [counter, value] : run.counters)
            {
                std::print(", {:.4g} {}", value.value, counter);
            }
            std::println();
        }
        std::println();
        for (const Ratio& ratio : g_ratios)
        {
            if (m_best.contains(ratio.numerator) && m_best.contains(ratio.denominator))
            {
                std::println("{:<70}{:.2f}x",
                             ratio.label,
                             GetSeconds(m_best.at(ratio.numerator)) /
                                 GetSeconds(m_best.at(ratio.denominator)));
            }
        }
    }

  private:
    static double GetSeconds(const Run& run)
    {
        return run.real_accumulated_time / static_cast<double>(run.iterations);
    }

    std::map<std::string, Run> m_best;
};

} // namespace

void
AddBenchmark(const std::string& name,
             const std::function<void(benchmark::State&)>& body,
             int repetitions)
{
    auto* registered = benchmark::RegisterBenchmark(name.c_str(), body)->UseRealTime();
    if (repetitions > 0)
    {
        registered->Repetitions(repetitions);
    }
}

void
AddRatio(const std::string& label, const std::string& numerator, const std::string& denominator)
{
    g_ratios.push_back({.label = label, .numerator = numerator, .denominator = denominator});
}

double
GetPeakMebibytes()
{
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return static_cast<double>(usage.ru_maxrss) / 1024;
}

void
TimeInChild(benchmark::State& state, const std::string& counter, const std::function<double()>& job)
{
    while (state.KeepRunning())
    {
        std::array<int, 2> pipeEnds{};
        Require(pipe(pipeEnds.data()) == 0, "pipe() failed");
        double value = 0;
        const pid_t child = fork();
        if (child == 0)
        {
            value = job();
            std::_Exit(write(pipeEnds[1], &value, sizeof value) > 0 ? 0 : 1);
        }
        close(pipeEnds[1]);
        Require(read(pipeEnds[0], &value, sizeof value) > 0 && waitpid(child, nullptr, 0) == child,
                "the child process failed");
        close(pipeEnds[0]);
        state.counters[counter] = value;
    }
}

SymbolMatrix
MakeRandomMatrix(size_t rows, size_t cols, uint64_t prime)
{
    Random random(rows, cols);
    SymbolMatrix matrix(rows, cols);
    std::generate_n(matrix[0], rows * cols, [&] { return random.DrawUniformInteger(prime); });
    return matrix;
}

} // namespace ns3::codededge

int
main(int argc, char* argv[])
{
    using namespace ns3::codededge;
    std::vector<std::string> defaults{"--benchmark_repetitions=5",
                                      "--benchmark_min_time=0.1",
                                      "--benchmark_enable_random_interleaving=true"};
    std::vector<char*> arguments{argv[0]};
    for (std::string& option : defaults)
    {
        arguments.push_back(option.data());
    }
    arguments.insert(arguments.end(), argv + 1, argv + argc);
    auto count = static_cast<int>(arguments.size());
    benchmark::Initialize(&count, arguments.data());
    if (benchmark::ReportUnrecognizedArguments(count, arguments.data()))
    {
        return 1;
    }
    AddProductBenchmarks();
    AddFieldCostBenchmarks();
    AddRoundBenchmarks();
    AddModelBenchmarks();
    AddPoolBenchmarks();
    AddSearchBenchmarks();
    AddFeatureBenchmarks();
    RatioReporter reporter;
    return benchmark::RunSpecifiedBenchmarks(&reporter) > 0 ? 0 : 1;
}
