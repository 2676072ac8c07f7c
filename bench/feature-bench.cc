// SPDX-License-Identifier: GPL-2.0-only

// Times each feature through its program and through a script, on a small input and on one that is
// ten times as large.

#include "bench.h"

#include "ns3/coded-edge-optimizer.h"
#include "ns3/coded-edge-options.h"
#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-study.h"

#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <format>
#include <fstream>
#include <functional>
#include <sstream>
#include <string>
#include <tuple>
#include <vector>

namespace ns3::codededge
{

namespace
{

struct Feature
{
    std::string name;
    std::string options; ///< separated by spaces; {} stands for the size
    int smallSize;
    Program program = Program::RUN;
};

/// The options name files in the directory that PrepareDirectory fills.
std::vector<Feature>
ListFeatures()
{
    const std::string oneUser = "--users=1 --userRate=500M --nodeRate=50G --setup=1ms ";
    const std::string link = oneUser + "--uplink=200Mbps ";
    return {
        {"rounds", "--rounds={}", 200},
        {"users", "--rounds=2 --rows=18 --cols=2 --verify --users={}", 1000},
        {"rows", "--rounds=20 --rows={}", 6000},
        {"columns", "--rounds=20 --cols={}", 500},
        {"pool", "--rounds=200 --select=leastLoaded --pool={}", 100},
        {"load", "--arrivalRate=0.2 --arrivals=perUser --inFlight=4 --rounds={}", 50},
        {"pads", "--arrivalRate=0.05 --pads=2 --rounds={}", 100},
        {"liars", "--liars=2 --rounds={}", 100},
        {"seeds", "--shareSeeds --rounds={}", 100},
        {"rank decoder", "--scheme=3 --decoder=rank --rounds={}", 100},
        {"linear code", "--code=lagrange --rounds={}", 100},
        {"fading", "--network=fading --rounds={}", 100},
        {"physical radio",
         "--network=physical --users=2 --positions=data/positions.csv --rounds={}",
         100},
        {"Wi-Fi with TCP", oneUser + "--network=wifi --rounds={}", 3},
        {"Wi-Fi with UDP", oneUser + "--network=wifi --transport=udp --rounds={}", 3},
        {"LTE", oneUser + "--network=lte --rounds={}", 1},
        {"matrix file", "--rounds=1 --matrix=table{}.csv", 1000},
        {"inputs file", "--rounds=1 --inputs=table{}.csv --output=output.csv", 100},
        {"precision", link + "--rounds=1 --precision=1e-3 --matrix=table{}.csv", 1000},
        {"setup trace", "--rounds=100 --nodes=50 --setupTrace=table{}.csv", 1000},
        {"dense model", link + "--model=data/digits/network.onnx --rounds={}", 100},
        {"convolutions", link + "--model=data/resnet8/network.onnx --rounds={}", 1},
        {"records", "--rows=18 --records=rounds.csv --requests=requests.csv --rounds={}", 200},
        {"runs", "--rounds=20 --runs={}", 4},
        {"sweep", "--rounds=20 --format=json --delta=1:{}:1", 4},
        {"search", "--family=paper --maxNodes=6 --samples={}", 4096, Program::OPTIMIZE},
        {"local search", "--maxNodes=4 --effort={}e-1", 2, Program::OPTIMIZE},
    };
}

/// Makes a directory of the build tree the current one, and writes the input files there once.
void
PrepareDirectory()
{
    const bool isNew = std::filesystem::create_directory(CODED_EDGE_INPUTS);
    std::filesystem::current_path(CODED_EDGE_INPUTS);
    if (!isNew)
    {
        return;
    }
    std::filesystem::create_directory_symlink(CODED_EDGE_DATA, "data");
    Random random(1);
    for (const size_t rowCount : {100, 1000, 10'000})
    {
        constexpr size_t COLUMN_COUNT = 50;
        std::ofstream file(std::format("table{}.csv", rowCount));
        for (size_t i = 1; i <= rowCount * COLUMN_COUNT; ++i)
        {
            file << random.DrawUniformReal() << (i % COLUMN_COUNT == 0 ? '\n' : ',');
        }
    }
}

/// Does in this process what the program does. Returns the peak memory in MiB.
double
RunScript(Program program, const std::string& options)
{
    std::vector<std::string> words;
    std::istringstream stream("script " + options);
    for (std::string word; stream >> word;)
    {
        words.push_back(word);
    }
    std::vector<char*> arguments;
    arguments.reserve(words.size());
    for (std::string& word : words)
    {
        arguments.push_back(word.data());
    }
    Settings settings;
    Options parser("script", "");
    parser.AddSettings(settings, program);
    parser.Parse(static_cast<int>(arguments.size()), arguments.data());
    if (std::freopen("/dev/null", "w", stdout) != nullptr)
    {
        std::ignore = program == Program::RUN ? Study(settings).Run() : Optimizer(settings).Run();
    }
    return GetPeakMebibytes();
}

void
AddCommand(const std::string& name, Program program, const std::string& options)
{
    const std::string command =
        std::format("'{}' {} >/dev/null",
                    program == Program::RUN ? CODED_EDGE_RUN : CODED_EDGE_OPTIMIZE,
                    options);
    const auto timeCommand = [command](benchmark::State& state) {
        PrepareDirectory();
        while (state.KeepRunning())
        {
            // NOLINTNEXTLINE(bugprone-command-processor): `command` redirects its output
            if (std::system(command.c_str()) != 0)
            {
                state.SkipWithError("the program failed");
            }
        }
    };
    AddBenchmark(name, timeCommand, 1);
}

void
AddScript(const std::string& name, Program program, const std::string& options)
{
    const auto timeScript = [=](benchmark::State& state) {
        PrepareDirectory();
        TimeInChild(state, "MiB at peak", [&] { return RunScript(program, options); });
    };
    AddBenchmark(name, timeScript, 1);
}

} // namespace

void
AddFeatureBenchmarks()
{
    for (const Feature& feature : ListFeatures())
    {
        const std::string prefix = "feature/" + feature.name;
        for (const int factor : {1, 10})
        {
            const int size = factor * feature.smallSize;
            const std::string options =
                std::vformat(feature.options, std::make_format_args(size)) + " --threads=1";
            AddCommand(std::format("{}/{}x/program", prefix, factor), feature.program, options);
            AddScript(std::format("{}/{}x/script", prefix, factor), feature.program, options);
        }
        AddRatio(feature.name + ": large input over small, in a script",
                 prefix + "/10x/script",
                 prefix + "/1x/script");
        AddRatio(feature.name + ": program over script, on the large input",
                 prefix + "/10x/program",
                 prefix + "/10x/script");
    }
    for (const int cores : {1, 2})
    {
        AddCommand(std::format("runs/{}", cores),
                   Program::RUN,
                   std::format("--runs=4 --rounds=2000 --threads={}", cores));
    }
    AddRatio("Four runs: one core over two", "runs/1", "runs/2");
}

} // namespace ns3::codededge
