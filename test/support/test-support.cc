// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include "ns3/coded-edge-design-check.h"
#include "ns3/coded-edge-input-file.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-output-file.h"
#include "ns3/coded-edge-privacy.h"
#include "ns3/coded-edge-report-json.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <format>
#include <functional>
#include <numeric>
#include <string>
#include <sys/wait.h>
#include <system_error>
#include <utility>
#include <vector>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

namespace ns3::codededge
{

namespace
{

std::vector<uint32_t>
DrawDistinctIndices(Random& random, uint32_t count, uint64_t length)
{
    std::vector<uint32_t> list(count);
    std::ranges::iota(list, 0);
    for (uint32_t i = count; i > 1; --i)
    {
        std::swap(list[i - 1], list[random.DrawUniformInteger(i)]);
    }
    list.resize(std::min<uint64_t>(length, count));
    return list;
}

Design
DrawDesign(Random& random, uint32_t privacy)
{
    const auto drawUpTo = [&](uint32_t max) {
        return static_cast<uint32_t>(1 + random.DrawUniformInteger(max));
    };
    Design design;
    design.scheme = drawUpTo(3);
    design.shares = drawUpTo(8);
    design.dataBlocks = drawUpTo(5);
    design.codedBlocks = design.dataBlocks + (design.scheme == 3 ? drawUpTo(5) - 1 : 0);
    design.wait = design.scheme == 1 ? drawUpTo(7) - 1 : 0;
    design.decoder = drawUpTo(2) == 1 ? DecoderKind::RANK : DecoderKind::PEELING;
    design.nodes.resize(drawUpTo(10));
    for (NodeAssignment& node : design.nodes)
    {
        node.blocks = DrawDistinctIndices(random,
                                          design.codedBlocks,
                                          drawUpTo(10) == 1 ? 0 : drawUpTo(design.dataBlocks));
        node.shares =
            DrawDistinctIndices(random, design.shares, drawUpTo(10) == 1 ? 0 : drawUpTo(3));
    }
    design.threshold = FindExposure(design, privacy).mostShares + 1;
    return design;
}

Scenario
DrawScenario(Random& random)
{
    const auto drawFrom = [&](const std::vector<double>& values) {
        return values[random.DrawUniformInteger(values.size())];
    };
    Scenario scenario;
    scenario.users = static_cast<uint32_t>(drawFrom({1, 2, 3, 9}));
    scenario.rows = static_cast<uint32_t>(drawFrom({1, 60, 101, 600}));
    scenario.cols = static_cast<uint32_t>(drawFrom({1, 7, 50}));
    scenario.storage = 1;
    scenario.gamma = drawFrom({0, 0.1, 0.5, 1, 1, 2, 3, 5 * random.DrawUniformReal()});
    scenario.tau = drawFrom({0.0005, 1e-10, 1.0 / 3});
    scenario.delta = drawFrom({0, 3});
    scenario.privacy = static_cast<uint32_t>(random.DrawUniformInteger(3));
    scenario.decodingCost =
        random.DrawUniformInteger(2) == 0 ? DecodingCost::PAPER : DecodingCost::ERASURE;
    Random link(Random(random).DrawUint64()); // a separate stream
    scenario.rtt = link.DrawUniformInteger(2) == 0
                       ? 0
                       : 25.0 * static_cast<double>(link.DrawUniformInteger(40));
    scenario.messageOverhead = link.DrawUniformInteger(3) == 0 ? 2.5 : 0;
    return scenario;
}

std::vector<Json>
ReadJsonLines(const std::string& file)
{
    std::vector<Json> lines;
    for (const std::string& line :
         SplitString(ReadFile(CODED_EDGE_ROOT "/test/data/" + file, limits::DATA_FILE_BYTES), '\n'))
    {
        if (!line.empty())
        {
            lines.push_back(Json::parse(line));
        }
    }
    return lines;
}

Scenario
ToReferenceScenario(const Json& json)
{
    Json scenario = ToJson(Scenario{});
    scenario.update(json);
    return ToScenario(scenario);
}

} // namespace

std::vector<ReferenceRound>
LoadReferenceRounds()
{
    std::vector<ReferenceRound> rounds;
    for (const char* file : {"rounds.jsonl", "rank-rounds.jsonl"})
    {
        for (const Json& json : ReadJsonLines(file))
        {
            rounds.push_back({.name = json["name"],
                              .scenario = ToReferenceScenario(json),
                              .design = ToDesign(json["design"], file),
                              .setupTimes = json["setupTimes"],
                              .decoding = json["decoding"],
                              .latency = json["latency"]});
        }
    }
    return rounds;
}

std::vector<ReferenceRound>
LoadLinearRounds()
{
    std::vector<ReferenceRound> rounds;
    for (const Json& json : ReadJsonLines("linear-rounds.jsonl"))
    {
        const std::string name = std::format("line {}", rounds.size() + 1);
        std::vector<double> setupTimes;
        for (const Json& time : json["setupTimes"])
        {
            setupTimes.push_back(time.is_null() ? HUGE_VAL : time.get<double>());
        }
        rounds.push_back({.name = name,
                          .scenario = ToReferenceScenario(json["scenario"]),
                          .design = ToDesign(json["design"], name),
                          .setupTimes = setupTimes,
                          .decoding = NO_ESTIMATE,
                          .latency = json["latency"]});
    }
    return rounds;
}

LinearDesign
DrawLinearDesign(Random& random)
{
    const auto drawUpTo = [&](uint32_t max) {
        return static_cast<uint32_t>(1 + random.DrawUniformInteger(max));
    };
    const auto drawRows = [&](uint32_t count, uint32_t length) {
        std::vector<LinearDesign::Row> rows(count, LinearDesign::Row(length));
        for (LinearDesign::Row& row : rows)
        {
            std::ranges::generate(row, [&] { return int64_t{drawUpTo(5)} - 3; });
        }
        return rows;
    };
    LinearDesign linear;
    linear.dataBlocks = drawUpTo(3);
    linear.inputParts = drawUpTo(2);
    const uint32_t shares = drawUpTo(7);
    const uint32_t blocks = drawUpTo(7);
    linear.shareRows = drawRows(shares, linear.inputParts + drawUpTo(4) - 1);
    linear.blockRows = drawRows(blocks, linear.dataBlocks * linear.inputParts);
    linear.nodes.resize(drawUpTo(10));
    for (std::vector<LinearDesign::Task>& tasks : linear.nodes)
    {
        const std::vector<uint32_t> storedBlocks =
            DrawDistinctIndices(random, blocks, drawUpTo(linear.dataBlocks * linear.inputParts));
        const std::vector<uint32_t> sentShares = DrawDistinctIndices(random, shares, drawUpTo(2));
        const auto taskCount = static_cast<uint32_t>(storedBlocks.size() * sentShares.size());
        for (const uint32_t task :
             DrawDistinctIndices(random, taskCount, drawUpTo(taskCount + 4) - 1))
        {
            tasks.push_back({.block = storedBlocks[task % storedBlocks.size()],
                             .share = sentShares[task / storedBlocks.size()]});
        }
    }
    return linear;
}

std::pair<Design, Scenario>
DrawLinearSystem(Random& random)
{
    Scenario scenario = DrawScenario(random);
    scenario.upload = random.DrawUniformInteger(2) == 0 ? Upload::TDMA : Upload::MULTICAST;
    while (true)
    {
        if (const Design design = MakeLinearDesign(DrawLinearDesign(random));
            FindFault(design, scenario).empty())
        {
            return {design, scenario};
        }
    }
}

std::pair<Design, Scenario>
DrawSystem(Random& random)
{
    const Scenario scenario = DrawScenario(random);
    while (true)
    {
        if (const Design design = DrawDesign(random, scenario.privacy);
            FindFault(design, scenario).empty())
        {
            return {design, scenario};
        }
    }
}

SymbolMatrix
DrawSymbols(Random& random, size_t rows, size_t cols, uint64_t prime)
{
    SymbolMatrix matrix(rows, cols);
    std::generate_n(matrix[0], rows * cols, [&] { return random.DrawUniformInteger(prime); });
    return matrix;
}

std::string
Digits(const std::string& name)
{
    return CODED_EDGE_ROOT "/examples/data/digits/" + name;
}

double
GetRelativeError(const RealMatrix& actual, const RealMatrix& expected)
{
    if (actual.GetRows() != expected.GetRows() || actual.GetCols() != expected.GetCols())
    {
        return HUGE_VAL;
    }
    double error = 0;
    double largest = 0;
    for (size_t i = 0; i < expected.GetEntries().size(); ++i)
    {
        error = std::max(error, std::abs(actual[0][i] - expected[0][i]));
        largest = std::max(largest, std::abs(expected[0][i]));
    }
    return error / largest;
}

testing::AssertionResult
Contains(const std::string& text, const std::string& part)
{
    return testing::AssertionResult(text.contains(part))
           << "looked for \"" << part << "\" in \"" << text << "\"";
}

std::string
GetErrorMessage(const std::function<void()>& action)
{
    try
    {
        action();
    }
    catch (const Error& error)
    {
        return error.what();
    }
    return "(accepted)";
}

std::string
GetErrorMessageInEvent(const std::function<void()>& action)
{
#ifdef __SANITIZE_ADDRESS__
    const __lsan::ScopedDisabler ignoreLeaks;
#endif
    return GetErrorMessage(action);
}

TemporaryDirectory::TemporaryDirectory()
    : m_path(std::filesystem::temp_directory_path() / "coded-edge-XXXXXX")
{
    Require(mkdtemp(m_path.data()) != nullptr, "mkdtemp failed for {}", m_path);
}

TemporaryDirectory::~TemporaryDirectory()
{
    std::error_code ignored;
    std::filesystem::remove_all(m_path, ignored);
}

std::string
TemporaryDirectory::GetPath(const std::string& name) const
{
    return m_path + "/" + name;
}

std::string
TemporaryDirectory::Write(const std::string& name, const std::string& bytes) const
{
    WriteFile(GetPath(name), bytes);
    return GetPath(name);
}

std::string
TemporaryDirectory::Read(const std::string& name) const
{
    return ReadFile(GetPath(name), limits::DATA_FILE_BYTES);
}

std::vector<std::string>
TemporaryDirectory::List() const
{
    std::vector<std::string> names;
    for (const auto& entry : std::filesystem::directory_iterator(m_path))
    {
        names.push_back(entry.path().filename());
    }
    std::ranges::sort(names);
    return names;
}

Outcome
Execute(const std::string& command, const TemporaryDirectory& directory)
{
#ifdef __SANITIZE_ADDRESS__
    const char* memoryLimit = ""; // the sanitizer reserves terabytes of address space
#else
    const char* memoryLimit = "ulimit -v 2097152 && ";
#endif
    const TemporaryDirectory streams;
    const std::string script =
        std::format("{}cd '{}' && PATH='{}':$PATH && {{ {}\n}} >'{}' 2>'{}' </dev/null",
                    memoryLimit,
                    directory.GetPath(),
                    CODED_EDGE_BIN,
                    command,
                    streams.GetPath("out"),
                    streams.GetPath("err"));
    // NOLINTNEXTLINE(bugprone-command-processor): `command` is a shell command line
    const int status = std::system(script.c_str());
    return {.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
            .out = streams.Read("out"),
            .err = streams.Read("err")};
}

Json
ExecuteForJson(const std::string& command, const TemporaryDirectory& directory)
{
    const Outcome outcome = Execute(command + " --format=json", directory);
    Require(outcome.status == 0,
            "{} exited with status {}: {}",
            command,
            outcome.status,
            outcome.err);
    return Json::parse(outcome.out);
}

std::vector<Json>
ExecuteForJsonLines(const std::string& command, const TemporaryDirectory& directory)
{
    const Outcome outcome = Execute(command + " --format=json", directory);
    EXPECT_EQ(outcome.status, 0) << outcome.err;
    std::vector<Json> lines;
    for (const std::string& line : SplitString(outcome.out, '\n'))
    {
        if (!line.empty())
        {
            lines.push_back(Json::parse(line));
        }
    }
    return lines;
}

std::string
ToUtf16(const std::string& text, bool bigEndian)
{
    std::string bytes;
    for (const char c : text)
    {
        bytes += bigEndian ? std::string{'\0', c} : std::string{c, '\0'};
    }
    return bytes;
}

} // namespace ns3::codededge
