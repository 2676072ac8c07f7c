// SPDX-License-Identifier: GPL-2.0-only

// The ONNX project's own test cases: each is either rejected, or gives the outputs stored with it.

#include "onnx-writer.h"
#include "test-support.h"

#include "ns3/coded-edge-graph.h"
#include "ns3/coded-edge-input-file.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-onnx.h"
#include "ns3/coded-edge-operator.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <filesystem>
#include <format>
#include <iostream>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge::writer
{

namespace
{

namespace fs = std::filesystem;

const char* const CASES = "/usr/share/libonnx-testdata/data";

std::string
ReadMessage(const fs::path& path)
{
    return ReadFile(path.string(), limits::DATA_FILE_BYTES);
}

graph::Tensor
ReadTensor(const fs::path& path)
{
    graph::Tensor tensor = graph::ParseTensor(ReadMessage(path)).second;
    Require(!path.string().contains("BFLOAT16") || tensor.type.kind != graph::Type::UNSIGNED,
            "ONNX 1.12 stores its bfloat16 as uint16");
    return tensor;
}

/// The files of a case's inputs or outputs.
std::vector<fs::path>
ListTensorFiles(const fs::path& directory, const char* kind)
{
    std::vector<fs::path> files;
    while (true)
    {
        fs::path file = directory / std::format("test_data_set_0/{}_{}.pb", kind, files.size());
        if (!fs::exists(file))
        {
            return files;
        }
        files.push_back(std::move(file));
    }
}

/// The part of each tensor that belongs to one sample, concatenated.
std::vector<double>
TakeSample(const std::vector<graph::Tensor>& tensors, size_t sample, size_t sampleCount)
{
    std::vector<double> values;
    for (const graph::Tensor& tensor : tensors)
    {
        const size_t count = tensor.values.size() / sampleCount;
        values.append_range(std::span(tensor.values).subspan(sample * count, count));
    }
    return values;
}

/// Runs a case with its first `privateCount` inputs as x, and the others as weights. Returns its
/// operators.
Names
RunCase(const fs::path& directory, size_t privateCount)
{
    std::string bytes = ReadMessage(directory / "model.onnx");
    std::vector<graph::Tensor> inputs;
    size_t entryCount = 0;
    for (const fs::path& file : ListTensorFiles(directory, "input"))
    {
        if (inputs.size() < privateCount)
        {
            entryCount += inputs.emplace_back(ReadTensor(file)).values.size();
        }
        else
        {
            bytes += Field(7, Field(5, ReadMessage(file)));
        }
    }
    const graph::Graph graph = graph::ParseOnnx(bytes);
    std::vector<graph::Tensor> outputs;
    for (const fs::path& file : ListTensorFiles(directory, "output"))
    {
        outputs.push_back(ReadTensor(file));
    }
    Require(entryCount > 0 && graph.inputs.size() == inputs.size(),
            "its input is empty or unused, or its weights have no names");
    Require(!directory.string().contains("D_int8_float"),
            "its stored output wraps, where QLinearMatMul is defined to saturate");
    // The stored outputs also round inside an operator.
    const bool isHalf = directory.filename().string().contains("16");
    const auto isClose = [tolerance = isHalf ? 1e-2 : 1e-3](double a, double b) {
        return a == b || (std::isnan(a) && std::isnan(b)) ||
               std::abs(a - b) <= tolerance * (0.01 + std::abs(b));
    };
    for (const int batchAxis : {NO_BATCH_AXIS, FIND_BATCH_AXIS})
    {
        const LayeredModel model = graph::ToLayeredModel(graph, {.batchAxis = batchAxis});
        const size_t sampleCount = entryCount / model.inputs;
        for (size_t sample = 0; sample < sampleCount; ++sample)
        {
            EXPECT_TRUE(std::ranges::equal(model.Evaluate(TakeSample(inputs, sample, sampleCount)),
                                           TakeSample(outputs, sample, sampleCount),
                                           isClose))
                << directory << " with batch axis " << batchAxis << " and " << inputs.size()
                << " private inputs";
        }
    }
    Names types;
    for (const graph::Operation& operation : graph.operations)
    {
        types.push_back(operation.type);
    }
    return types;
}

/// Set CODED_EDGE_ONNX_CASES to try the cases of a later ONNX, and to see why some are rejected.
TEST(OnnxConformance, GivesTheStoredOutputs)
{
    const char* customCases = std::getenv("CODED_EDGE_ONNX_CASES");
    const fs::path cases = customCases != nullptr ? customCases : CASES;
    if (!CanReadOnnx() || !fs::exists(cases))
    {
        GTEST_SKIP() << "needs the ONNX library and Debian's libonnx-testdata";
    }
    // ONNX 1.12 has no case for these that we can read; the other tests of ONNX have them.
    std::set<std::string> seen = {"Attention",
                                  "ConstantOfShape",
                                  "Gelu",
                                  "GroupNormalization",
                                  "IsInf",
                                  "IsNaN",
                                  "LpNormalization",
                                  "Mish",
                                  "RMSNormalization",
                                  "Range",
                                  "RotaryEmbedding",
                                  "Swish"};
    int passed = 0;
    for (const char* group : {"node", "pytorch-converted", "pytorch-operator"})
    {
        for (const auto& entry : fs::directory_iterator(cases / group))
        {
            bool hasPassed = false;
            const size_t inputCount = ListTensorFiles(entry.path(), "input").size();
            for (const size_t privateCount : std::set<size_t>{1, inputCount})
            {
                try
                {
                    seen.insert_range(RunCase(entry.path(), privateCount));
                    hasPassed = true;
                }
                catch (const Error& error)
                {
                    if (customCases != nullptr && privateCount == 1)
                    {
                        std::cout << entry.path().filename().string() << ": " << error.what()
                                  << "\n";
                    }
                }
            }
            passed += hasPassed ? 1 : 0;
        }
        std::cout << passed << " passed, up to " << group << "\n";
    }
    EXPECT_GE(passed, 758); // in ONNX 1.12
    for (const auto& [type, definition] : graph::GetOperators())
    {
        EXPECT_TRUE(seen.count(type) == 1 || type.contains('.')) << type;
    }
}

} // namespace

} // namespace ns3::codededge::writer
