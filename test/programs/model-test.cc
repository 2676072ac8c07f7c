// SPDX-License-Identifier: GPL-2.0-only

// run --model.

#include "onnx-fixture.h"

#include "ns3/coded-edge-data-files.h"
#include "ns3/coded-edge-input-file.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-matrix-file.h"
#include "ns3/coded-edge-text.h"

#include <cmath>
#include <cstddef>
#include <format>
#include <string>
#include <vector>

namespace ns3::codededge::writer
{

namespace
{

class ModelRun : public Onnx
{
  protected:
    std::string Prepare(const std::string& graph, const std::string& inputs = "") const
    {
        m_directory.Write("m.onnx", File(graph));
        m_directory.Write("x.csv", inputs);
        return std::format("coded-edge-run --model=m.onnx {}",
                           inputs.empty() ? "" : "--inputs=x.csv --output=y.csv ");
    }

    static std::string Waves(const std::string& name, const Shape& shape)
    {
        std::vector<float> values(graph::CountEntries(shape));
        for (size_t i = 0; i < values.size(); ++i)
        {
            values[i] = std::sin(static_cast<float>(i * i + 1));
        }
        return Weights(name, shape, values);
    }

    /// A padded convolution with a stride, and a dense layer on a sequence.
    static std::string Network(int groups)
    {
        return Input({0, 4, 5, 5}) + Waves("K", {10, 4 / groups, 3, 3}) +
               Op("Conv",
                  {"x", "K"},
                  "c",
                  Integers("pads", {1, 1, 1, 1}) + Integers("strides", {2, 1}) +
                      Integer("group", groups)) +
               Op("Relu", {"c"}, "r") + Waves("W", {5, 2}) + Op("MatMul", {"r", "W"}, "y") +
               Output();
    }
};

TEST_F(ModelRun, ConvolutionsWorkWithEveryDesignNetworkCheckAndPad)
{
    Values x(100);
    Names cells;
    for (size_t i = 0; i < x.size(); ++i)
    {
        cells.push_back(FormatExact(x[i] = std::cos(static_cast<double>(i * i))));
    }
    const Values y = Read(Network(2)).Evaluate(x);
    const std::string command = Prepare(Network(2), JoinStrings(cells, ",") + "\n");
    for (const char* more : {"--gamma=0.1 --scheme=1 --verify",
                             "--gamma=0.1 --scheme=3",
                             "--gamma=0.1 --code=lagrange --verify --liars=3 --network=fading",
                             "--gamma=0.1 --code=matdot --verify --liars=3",
                             "--gamma=0.1 --code=staircase --inFlight=all",
                             "--code=two-step --verify --liars=3 --network=wifi --transport=udp"})
    {
        const Json report =
            ExecuteForJson(command + "--rounds=3 --eta=50 --pads=1 --arrivalRate=0.05 " + more,
                           m_directory);
        EXPECT_EQ(report["correct"], 3) << more;
        EXPECT_GT(report["pads"]["hitRate"], 0) << more;
        const Values got = ReadMatrix(m_directory.GetPath("y.csv")).GetEntries();
        ASSERT_EQ(got.size(), y.size());
        for (size_t i = 0; i < y.size(); ++i)
        {
            ASSERT_NEAR(got[i], y[i], 1e-5) << more;
        }
    }
}

TEST_F(ModelRun, KeepsTheReleasedLatencies)
{
    const std::string command = Prepare(Network(1)) + "--rounds=20 ";
    const Json report = ExecuteForJson(command, m_directory);
    EXPECT_EQ(report["layers"][0]["rows"], 150);
    EXPECT_EQ(report["layers"][0]["cols"], 100);
    EXPECT_NEAR(report["latency"]["mean"].get<double>(), 7193.099959686434, 1e-6);
    EXPECT_NEAR(ExecuteForJson(command + "--code=matdot --network=fading --verify",
                               m_directory)["latency"]["mean"]
                    .get<double>(),
                4970.427782613716,
                1e-6);
}

TEST_F(ModelRun, ChargesACodedBlockForBothChannelsOfADepthwiseConvolution)
{
    // 11 x 11 positions, 2 channels and 9 taps, where tau is for 50 multiply-adds.
    const std::string command =
        Prepare(Input({1, 2, 13, 13}) + Waves("K", {2, 1, 3, 3}) +
                Op("Conv", {"x", "K"}, "y", Integer("group", 2)) + Output());
    const Json report = ExecuteForJson(
        command + "--code=lagrange --gamma=0 --delta=0 --rounds=1 --setupTimes=0,0,0,0,0,0,0,0,0",
        m_directory);
    EXPECT_NEAR(report["latency"]["mean"].get<double>(), 121 * 2 * 9 / 50.0, 1e-9);
}

TEST_F(ModelRun, WritesNoOutputIfRoundingLosesOne)
{
    const std::string graph = Input({1, 2}) + Weights("W", {2, 2}, {0.7, 0, 0, 0.3}) +
                              Op("MatMul", {"x", "W"}, "a") + Op("Relu", {"a"}, "y") + Output();
    const Outcome outcome = Execute(Prepare(graph, "1e12,1.25\n") + "--rounds=1", m_directory);
    EXPECT_EQ(outcome.status, 1);
    EXPECT_TRUE(Contains(outcome.err, "gives 0 for output 2 of user 1, expected 0.375"));
    EXPECT_EQ(m_directory.List(), (Names{"m.onnx", "x.csv"}));
}

TEST_F(ModelRun, WritesMinusInfinityWithoutRoundingError)
{
    const std::string command =
        Prepare(Input({0, 2}) + Dense("x", "a") + Weights("m", {2}, {-INFINITY, 0}) +
                    Op("Add", {"a", "m"}, "y") + Output(),
                "1,10\n");
    EXPECT_EQ(ExecuteForJson(command + "--rounds=1", m_directory)["roundingError"], 0);
    EXPECT_EQ(m_directory.Read("y.csv"), "-inf,42\n");
}

TEST_F(ModelRun, TakesTheBatchAxis)
{
    const std::string command =
        Prepare(Input({2, 2}) + Dense() + Output(), "1,0,0,1\n") + "--rounds=1";
    EXPECT_TRUE(Contains(Execute(command, m_directory).err, "--batchAxis"));
    EXPECT_EQ(Execute(command + " --batchAxis=none", m_directory).status, 0);
    EXPECT_EQ(m_directory.Read("y.csv"), "1,2,3,4\n");
    EXPECT_TRUE(
        Contains(Execute(command + " --batchAxis=1", m_directory).err, "is not a batch axis"));
    EXPECT_TRUE(Contains(Execute("coded-edge-run --batchAxis=0").err, "needs --model"));
}

TEST_F(ModelRun, DrawsIntegerInputsForAnIntegerModel)
{
    const std::string command =
        Prepare(Input({1, 2}, "x", UINT8) + Op("Cast", {"x"}, "f", Integer("to", FLOAT)) +
                Dense("f") + Output());
    EXPECT_EQ(ExecuteForJson(command + "--rounds=1", m_directory)["correct"], 1);
}

TEST_F(ModelRun, DescribesTheUsersProducts)
{
    // Two products of 4 x 2 x 4 by the user, after one of 4 x 2 x 2 by the nodes.
    const std::string command = Prepare(Input({4, 2}) + Dense("x", "a") +
                                        Op("Gemm", {"a", "a"}, "s", Integer("transB", 1)) +
                                        Op("MatMul", {"s", "a"}, "y") + Output()) +
                                "--describe ";
    const Json report = ExecuteForJson(command, m_directory);
    EXPECT_EQ(report["userMultiplyAdds"], 64);
    EXPECT_EQ(report["total"]["multiplyAdds"], 80);
    EXPECT_TRUE(Contains(Execute(command, m_directory).out, "User's products"));
}

TEST_F(ModelRun, MatchesOnnxRuntime)
{
    for (const char* name : {"float32-threshold",
                             "float32-shape",
                             "float16-cast",
                             "bool-product",
                             "resize",
                             "resize-shape"})
    {
        const std::string stem = std::format("{}/test/data/models/{}", CODED_EDGE_ROOT, name);
        ExecuteForJson(std::format("coded-edge-run --model={0}.onnx --inputs={0}-inputs.npy "
                                   "--output=y.csv --privacy=2 --rounds=1",
                                   stem),
                       m_directory);
        EXPECT_LT(GetRelativeError(ReadMatrix(m_directory.GetPath("y.csv")),
                                   ReadMatrix(stem + "-expected.npy")),
                  1e-6)
            << name;
    }
}

class ModelCase : public ModelRun, public testing::WithParamInterface<const char*>
{
};

TEST_P(ModelCase, MatchesOnnxRuntimeByOutputName)
{
    if (!CanReadNpz())
    {
        GTEST_SKIP() << "built without libzip";
    }
    const std::string stem = std::format("{}/test/data/models/{}", CODED_EDGE_ROOT, GetParam());
    ExecuteForJson(std::format("coded-edge-run --model={0}.onnx --inputs={0}-inputs.npz "
                               "--output=y.npz --privacy=2 --rounds=1",
                               stem),
                   m_directory);
    const Json outputs = Json::parse(ReadFile(stem + "-expected.json", limits::DATA_FILE_BYTES));
    for (const auto& [name, list] : outputs.items())
    {
        RealMatrix actual = ReadMatrix(m_directory.GetPath("y.npz") + ":" + name);
        actual.Resize(1, actual.GetEntries().size());
        EXPECT_LT(
            GetRelativeError(actual, ReadMatrix(std::format("{}-expected.json:{}", stem, name))),
            2e-6)
            << name;
    }
}

INSTANTIATE_TEST_SUITE_P(Exports,
                         ModelCase,
                         testing::Values("labels",
                                         "masked",
                                         "ranking",
                                         "gather",
                                         "free-size",
                                         "functions",
                                         "recurrent",
                                         "qoperator",
                                         "int4",
                                         "gru-lengths",
                                         "int4-zero-points",
                                         "quantized-cnn",
                                         "rotary-cache"));

TEST_F(ModelRun, StoresInputSizesInAPlanThatRuns)
{
    const std::string model =
        std::format("--model={}/test/data/models/free-size.onnx --inputSizes=h=6,w=5 ",
                    CODED_EDGE_ROOT);
    EXPECT_EQ(ExecuteForJson("coded-edge-run --describe " + model, m_directory)["inputShape"],
              Json({1, 3, 6, 5}));
    ExecuteForJson("coded-edge-optimize --users=1 --maxNodes=3 --save=plan.json " + model,
                   m_directory);
    const Json report =
        ExecuteForJson("coded-edge-run --scenario=plan.json --rounds=2", m_directory);
    EXPECT_EQ(report["settings"]["inputSizes"], "h=6,w=5");
    EXPECT_EQ(report["correct"], 2);
}

TEST_F(ModelRun, DescribesLayersWithoutSimulating)
{
    const std::string command = Prepare(Network(2)) + "--describe --code=lagrange ";
    const Json report = ExecuteForJson(command, m_directory);
    EXPECT_FALSE(report.contains("latency"));
    // 7 x 13 taps lie off the padding. Each of 9 nodes gets a share, and 2 x 2 results come back.
    EXPECT_EQ(report["layers"][0],
              Json({{"name", "Conv_1"},
                    {"shape", "10 x 18"},
                    {"positions", 15},
                    {"groups", 2},
                    {"cols", 100},
                    {"rows", 150},
                    {"weights", 180},
                    {"multiplyAdds", 10 * 2 * 7 * 13},
                    {"bytesUp", 9 * (16 + 8 * 100)},
                    {"bytesDown", 4 * (16 + 8 * 75)}}));
    EXPECT_EQ(report["total"]["multiplyAdds"], 1820 + 30 * 10);
    EXPECT_TRUE(Contains(Execute(command, m_directory).out, "2120"));
    EXPECT_TRUE(Contains(Execute(command + "--format=csv", m_directory).out,
                         "\nMatMul_2,2 x 5,30,1,150,60,10,300,"));
    EXPECT_TRUE(
        Contains(Execute(command + "--output=y.csv", m_directory).err, "--describe and --output"));
    EXPECT_TRUE(Contains(Execute("coded-edge-run --describe").err, "needs --model"));
}

} // namespace

} // namespace ns3::codededge::writer
