// SPDX-License-Identifier: GPL-2.0-only

#include "onnx-fixture.h"

#include "ns3/coded-edge-input-file.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-matrix-file.h"
#include "ns3/coded-edge-onnx.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace ns3::codededge::writer
{

namespace
{

TEST(WithoutOnnx, NamesTheMissingPackage)
{
    if (CanReadOnnx())
    {
        GTEST_SKIP() << "built with the ONNX library";
    }
    EXPECT_TRUE(Contains(GetErrorMessage([] { ReadOnnx(Digits("network.onnx")); }), "libonnx-dev"));
}

TEST_F(Onnx, MatchesScikitLearnOnTheDigits)
{
    const LayeredModel model = ReadOnnx(Digits("network.onnx"));
    ASSERT_EQ(model.layers.size(), 2U);
    EXPECT_EQ(model.layers[0].name, "hidden");
    const RealMatrix inputs = ReadMatrix(Digits("network-inputs.csv"));
    RealMatrix outputs(inputs.GetRows(), 10);
    for (size_t user = 0; user < inputs.GetRows(); ++user)
    {
        const Values y = model.Evaluate({inputs[user], inputs[user] + inputs.GetCols()});
        ASSERT_EQ(y.size(), 10U);
        std::copy(y.begin(), y.end(), outputs[user]);
    }
    EXPECT_LT(GetRelativeError(outputs, ReadMatrix(Digits("network-expected.csv"))), 1e-10);
}

TEST_F(Onnx, LeavesTheBiasToTheUser)
{
    const LayeredModel model = Read(
        Input({0, 2}) + Weights("W", {3, 2}, {1, 2, 3, 4, 5, 6}) + Weights("b", {3}, {7, 8, 9}) +
        Op("Gemm", {"x", "W", "b"}, "y", Integer("transB", 1)) + Output());
    EXPECT_EQ(model.layers.at(0).name, "Gemm_1");
    EXPECT_EQ(model.layers[0].weights, (RealMatrix{{1, 2}, {3, 4}, {5, 6}}));
    EXPECT_EQ(model.layers[0].multiplyAddsPerRow, 2);
    const LayeredModel::Pass pass = model.begin();
    EXPECT_EQ(pass({1, -1}), (Values{1, -1}));
    EXPECT_TRUE(Contains(GetErrorMessage([&] { pass({1}); }), "needs 3 values"));
    EXPECT_EQ(pass({10, 20, 30}), (Values{17, 28, 39}));
    EXPECT_TRUE(Contains(GetErrorMessage([&] { pass({1, -1}); }), "has ended"));
}

TEST_F(Onnx, ChargesAConvolutionForItsKernelAlone)
{
    const Layer layer = Read(Input({0, 1, 4}) + Weights("W", {1, 1, 3}, {1, 2, 3}) +
                             Op("Conv", {"x", "W"}, "y", Integers("pads", {1, 1})) + Output())
                            .layers.at(0);
    EXPECT_EQ(layer.weights, (RealMatrix{{1, 2, 3}}));
    EXPECT_EQ(layer.Apply({1, 10, 100, 1000}), (Values{32, 321, 3210, 2100}));
    EXPECT_EQ(layer.multiplyAddsPerRow, 2.5);
}

TEST_F(Onnx, TakesWeightsOnTheLeftAndFoldsConstants)
{
    const LayeredModel model =
        Read(Input({2}) + Dense("W", "WW") + Op("MatMul", {"WW", "x"}, "y") + Output());
    ASSERT_EQ(model.layers.size(), 1U);
    EXPECT_EQ(model.layers[0].weights, (RealMatrix{{7, 10}, {15, 22}}));
}

TEST_F(Onnx, FollowsBranchesInAnyOrder)
{
    const LayeredModel model =
        Read(Input({1, 2}) + Op("Add", {"b", "x"}, "y") + Op("Gemm", {"r", "W", "a"}, "b") +
             Op("Relu", {"a"}, "r") + Dense("x", "a") + Op("Unused", {"x"}, "u") + Output() +
             Output("a"));
    // a = (1, -2), r = (1, 0), b = (1, 2) + a
    EXPECT_EQ(model.Evaluate({-5, 2}), (Values{-3, 2, 1, -2}));

    const LayeredModel::Pass first = model.begin();
    first({-5, 2});
    first({1, -2});
    model.begin()({100, 100});
    EXPECT_EQ(first({1, 2}), (Values{-3, 2, 1, -2}));
}

TEST_F(Onnx, FoldsShapeComputations)
{
    const LayeredModel model = Read(
        Input({0, 2, 1}) + Op("Shape", {"x"}, "s") + Stored("0", {}, INT64, Field(7, 0)) +
            Op("Gather", {"s", "0"}, "n") + Op("Unsqueeze", {"n"}, "u", Integers("axes", {0})) +
            List("5", {5}) + List("2", {2}) + Op("Div", {"5", "2"}, "half") +
            Op("Concat", {"u", "half"}, "t", Integer("axis", 0)) + Op("Reshape", {"x", "t"}, "f") +
            Op("ConstantOfShape", {"t"}, "zeros") + Op("Sub", {"zeros", "f"}, "g") + Dense("g") +
            Output(),
        11);
    EXPECT_EQ(model.Evaluate({1, 10}), (Values{-31, -42}));
}

class OnnxIntegers : public Onnx
{
  protected:
    /// Applies a binary operator of this type to x and a constant.
    double Apply(const char* operation, int type, int64_t constant, double x) const
    {
        return Read(Input({1}, "x", type) +
                    Stored("c", {1}, type, Field(type == INT64 ? 7 : 5, constant)) +
                    Op(operation, {"x", "c"}, "i") + Op("Cast", {"i"}, "f", Integer("to", FLOAT)) +
                    Weights("W", {1}, {1}) + Op("MatMul", {"f", "W"}, "y") + Output())
            .Evaluate({x})
            .at(0);
    }
};

TEST_F(OnnxIntegers, WrapAndTruncateInArithmetic)
{
    EXPECT_EQ(Apply("Sub", UINT8, 5, 3), 254);
    EXPECT_EQ(Apply("Add", INT8, 100, 100), -56);
    EXPECT_EQ(Apply("Div", INT8, 2, -7), -3);
    EXPECT_EQ(Apply("Mul", INT32, 2147483647, 2147483645), 3); // (-1) (-3), modulo 2^32
}

TEST_F(OnnxIntegers, AreRejectedIfADoubleCannotRepresentThem)
{
    EXPECT_TRUE(Contains(GetErrorMessage([&] { Apply("Mul", INT64, 1LL << 40, 0x1p20); }),
                         "Mul 'i': an integer"));
    EXPECT_TRUE(Contains(GetErrorMessage([&] { Apply("Div", INT32, 0, 1); }), "divided by zero"));
}

TEST_F(OnnxIntegers, AreRejectedOutsideTheInputType)
{
    for (const double x : {256.0, -1.0, 0.5})
    {
        EXPECT_TRUE(Contains(GetErrorMessage([&] { Apply("Add", UINT8, 1, x); }), "from 0 to 255"));
    }
}

TEST_F(OnnxIntegers, WrapInCastsAndLayers)
{
    EXPECT_EQ(
        Read(Input({2}) + Dense("x", "a") + Op("Cast", {"a"}, "y", Integer("to", INT8)) + Output())
            .Evaluate({100.5, 0}),
        (Values{100, -55}));
    EXPECT_EQ(Read(Input({1}, "x", INT32) + Stored("W", {1}, INT32, Field(5, 65537)) +
                   Op("MatMul", {"x", "W"}, "y") + Output())
                  .Evaluate({65536}),
              Values{65536});
}

TEST_F(Onnx, TakesMinusInfinityForAMask)
{
    const std::string masked = Input({0, 2}) + Dense("x", "a") + Weights("m", {2}, {-INFINITY, 0}) +
                               Op("Add", {"a", "m"}, "b") + Output();
    EXPECT_EQ(Read(masked + Op("Softmax", {"b"}, "y")).Evaluate({1, -1}), (Values{0, 1}));
    EXPECT_EQ(Read(masked + Op("LogSoftmax", {"b"}, "y")).Evaluate({1, -1}),
              (Values{-HUGE_VAL, 0}));
}

TEST_F(Onnx, ReturnsAClassifiersLabelAndScores)
{
    const std::string ml = Field(7, "ai.onnx.ml");
    const std::string classifier =
        Input({0, 2}) +
        Op("Scaler", {"x"}, "s", ml + Reals("offset", {1, 2}) + Reals("scale", {0.5})) +
        Dense("s", "a") + Op("ArgMax", {"a"}, "i", Integer("axis", 1)) +
        Op("ArrayFeatureExtractor", {"classes", "i"}, "label", ml) + Op("ZipMap", {"a"}, "y", ml) +
        Output("label", INT64) + Field(12, Field(1, "y") + Field(2, Field(4, "")));
    const LayeredModel model = Read(classifier + List("classes", {70, 80}));
    EXPECT_EQ(model.Evaluate({3, 22}), (Values{80, 31, 42}));
    EXPECT_EQ(model.isIntegerOutput, (std::vector{true, false, false}));
    const std::string strings = Stored("classes", {2}, STRING, Fields(6, Names{"no", "yes"}));
    EXPECT_EQ(Read(classifier + strings).Evaluate({3, 22}), (Values{1, 31, 42}));
}

TEST_F(Onnx, SanitizesLayerNames)
{
    const LayeredModel model = Read(Input({1}) + Weights("W", {1}, {1}) + Output() +
                                    Op("MatMul", {"x", "W"}, "y", Field(3, "\xC3\xA9\n\xFFz")));
    EXPECT_EQ(model.layers.at(0).name, "\xC3\xA9 z");
}

TEST_F(Onnx, RejectsUnsupportedGraphs)
{
    const std::string start = Input({0, 2}) + Dense("x", "a") + Output();
    EXPECT_TRUE(Rejects(start + Op("Loop", {"a"}, "b") + Op("Det", {"b"}, "y"),
                        "m.onnx: uses operators that are not supported: 'Det', 'Loop'"));
    EXPECT_TRUE(Rejects(start + Op("Relu", {"a"}, "y", Field(7, "my")), "'my.Relu'"));
    EXPECT_TRUE(
        Rejects(start + Op("Add", {"a", "a"}, "y", Integer("axis", 0)), "attribute 'axis'"));
    EXPECT_TRUE(Rejects(start + Op("MatMul", {"a", "x"}, "b") + Op("Relu", {"b"}, "y"),
                        "cannot multiply 1 x 2 by 1 x 2"));
    EXPECT_TRUE(
        Rejects(start + Op("Reshape", {"a", "x"}, "y"), "Reshape 'y': input 2 must be a constant"));
    EXPECT_TRUE(Rejects(start + Op("BatchNormalization", {"a"}, "y", Integer("training_mode", 1)),
                        "training mode"));
    EXPECT_TRUE(Rejects(start + Op("Dropout", {"a"}, "b", Field(2, "y")), "needs 'y'"));
    EXPECT_TRUE(Rejects(Input({0, 2}) + Op("Relu", {"x"}, "y") + Output(), "has no layer"));
}

TEST_F(Onnx, RejectsMalformedGraphs)
{
    const std::string start = Input({0, 2}) + Output();
    const std::string product = start + Op("MatMul", {"x", "W"}, "y");
    EXPECT_TRUE(Rejects(start + Dense("a") + Op("Add", {"x", "y"}, "a"), "cycle"));
    EXPECT_TRUE(Rejects(start + Dense() + Op("Relu", {"x"}, "y"), "'y' is computed twice"));
    EXPECT_TRUE(Rejects(product, "needs 'W'"));
    EXPECT_TRUE(Rejects(product + Weights("W", {2, 2}, {1, 2, 3}), "do not match its shape"));
    EXPECT_TRUE(Rejects(product + Weights("W", {-2, -1}, {1, 2}), "negative size"));
    EXPECT_TRUE(Rejects(product + Weights("W", {2}, {1, NAN}), "'W': contains NaN"));
    EXPECT_TRUE(Rejects(product + Weights("W", {2}, {1, -INFINITY}), "is not a finite number"));
}

class OnnxExternalData : public Onnx
{
  protected:
    /// A product with the two weights at `location`.
    static std::string MakeGraph(const std::string& location,
                                 const std::string& offset = "4",
                                 const std::string& length = "8")
    {
        const auto entry = [](const char* key, const std::string& value) {
            return Field(13, Field(1, key) + Field(2, value));
        };
        return Input({0, 2}) + Op("MatMul", {"x", "W"}, "y") + Output() +
               Stored("W",
                      {2},
                      FLOAT,
                      entry("location", location) + entry("offset", offset) +
                          entry("length", length) + Field(14, 1));
    }

    std::string WriteWeights(const std::string& name) const
    {
        std::filesystem::create_directories(
            std::filesystem::path(m_directory.GetPath(name)).parent_path());
        return m_directory.Write(name, Floats({0, 1, 2}));
    }

    std::string CreateLink(const std::string& name, const std::string& target) const
    {
        const std::filesystem::path path = m_directory.GetPath(name);
        std::filesystem::create_directories(path.parent_path());
        std::filesystem::create_symlink(target, path);
        return path;
    }

    /// Lays the model out as Hugging Face's cache does, and returns its path.
    std::string CreateCache(const std::string& location) const
    {
        WriteWeights("blobs/b2");
        m_directory.Write("blobs/b1", File(MakeGraph(location)));
        CreateLink("snapshots/x/model.onnx_data", "../../blobs/b2");
        return CreateLink("snapshots/x/model.onnx", "../../blobs/b1");
    }
};

TEST_F(OnnxExternalData, IsReadBelowTheModelsDirectory)
{
    CreateLink("link", WriteWeights("sub/w.bin"));
    for (const char* location : {"sub/w.bin", "./sub/../sub/w.bin", "link"})
    {
        EXPECT_EQ(Read(MakeGraph(location)).Evaluate({1, 10}), Values{21});
    }
}

TEST_F(OnnxExternalData, IsReadBesideASymbolicLinkToTheModel)
{
    const std::string path = CreateCache("model.onnx_data");
    EXPECT_EQ(ReadOnnx(path).Evaluate({1, 10}), Values{21});
    EXPECT_EQ(ReadOnnx(CreateLink("project/m.onnx", path)).Evaluate({1, 10}), Values{21});
}

TEST_F(OnnxExternalData, IsReadBesideTheTargetOfASymbolicLink)
{
    EXPECT_EQ(ReadOnnx(CreateCache("b2")).Evaluate({1, 10}), Values{21});
}

TEST_F(OnnxExternalData, IsRejectedOutsideTheDirectoriesOfALinkedModel)
{
    const std::string path = CreateCache("");
    CreateLink("snapshots/x/link", WriteWeights("other/w.bin"));
    for (const std::string& location :
         Names{"link", "../../blobs/b2", "../other/w.bin", m_directory.GetPath("blobs/b2")})
    {
        m_directory.Write("blobs/b1", File(MakeGraph(location)));
        EXPECT_TRUE(
            Contains(GetErrorMessage([&] { ReadOnnx(path); }), "is not a path in or below"));
    }
}

TEST_F(OnnxExternalData, IsRejectedOutsideTheModelsDirectory)
{
    const TemporaryDirectory outside;
    const std::filesystem::path file = outside.Write("w.bin", Floats({0, 1, 2}));
    CreateLink("file", file);
    CreateLink("directory", file.parent_path());
    for (const std::string& location : Names{file,
                                             WriteWeights("w.bin"),
                                             file.lexically_relative(m_directory.GetPath("")),
                                             "file",
                                             "directory/w.bin",
                                             {"w.bin\0x", 7}})
    {
        EXPECT_TRUE(
            Rejects(MakeGraph(location), "is not a path in or below the model's directory"));
    }
}

TEST_F(OnnxExternalData, IsRejectedIfItDoesNotMatchTheTensor)
{
    WriteWeights("sub/w.bin");
    EXPECT_TRUE(Rejects(MakeGraph("sub"), "is not a regular file"));
    EXPECT_TRUE(Rejects(MakeGraph("missing"), "'W': its external data, 'missing', cannot be read"));
    EXPECT_TRUE(Rejects(MakeGraph("sub/w.bin", "8"), "is truncated"));
    EXPECT_TRUE(Rejects(MakeGraph("sub/w.bin", "0", "12"), "does not fit its shape"));
    EXPECT_TRUE(Rejects(MakeGraph("sub/w.bin", "-4"), "does not fit its shape"));
}

TEST_F(Onnx, RejectsEveryTruncatedFile)
{
    const std::string bytes = ReadFile(Digits("network.onnx"), limits::DATA_FILE_BYTES);
    for (size_t lost = 1; lost <= bytes.size(); lost += lost < 200 ? 1 : 97)
    {
        const std::string path = m_directory.Write("m.onnx", bytes.substr(0, bytes.size() - lost));
        EXPECT_TRUE(Contains(GetErrorMessage([&] { ReadOnnx(path); }), "or is damaged")) << lost;
    }
    EXPECT_TRUE(Contains(GetErrorMessage([] { ReadOnnx(Digits("weights.csv")); }),
                         "not in the ONNX format"));
}

TEST_F(Onnx, RejectsOversizedModelsBeforeAllocating)
{
    const auto ones = [](const Shape& shape) {
        return List("s", shape) + Op("ConstantOfShape", {"s"}, "W") + Output();
    };
    EXPECT_TRUE(
        Rejects(Input({1, 900, 100, 100}) + ones({900, 900, 9, 9}) + Op("Conv", {"x", "W"}, "y"),
                "Conv 'y': the layers take more multiply-adds than the limit"));
    EXPECT_TRUE(
        Rejects(Input({1, 1, 2000, 2000}) + ones({3, 1, 1, 1}) + Op("Conv", {"x", "W"}, "y"),
                "its input or output has more entries than the limit"));
    EXPECT_TRUE(Rejects(Input({1, 9500}) + ones({9500, 9500}) + Op("MatMul", {"x", "W"}, "a") +
                            Op("MatMul", {"a", "W"}, "y"),
                        "the computed constants have more entries than the limit"));
    EXPECT_TRUE(Rejects(Input({9500, 1}) + ones({9500}) + Op("Add", {"x", "W"}, "a") +
                            Op("Transpose", {"a"}, "b") + Op("Add", {"a", "b"}, "y"),
                        "a user would hold more entries at once than the limit"));
    EXPECT_TRUE(
        Rejects(Input({1, 1LL << 62, 4}) + Dense() + Output(), "more entries than the limit"));
    EXPECT_TRUE(Rejects(Input({1, 2}) + Weights("W", {1LL << 32, 1LL << 32}, {}) +
                            Op("MatMul", {"x", "W"}, "y") + Output(),
                        "more entries than the limit"));
    EXPECT_TRUE(
        Rejects(Input({1, 1, 3000, 3000}) + Output() +
                    Op("MaxPool",
                       {"x"},
                       "y",
                       Integers("kernel_shape", {9000, 1}) + Integers("pads", {5000, 0, 5000, 0})),
                "more steps than the limit"));
}

TEST_F(Onnx, RejectsOversizedFilesBeforeParsing)
{
    const auto repeat = [](const std::string& part, int count) {
        std::string bytes;
        while (count-- > 0)
        {
            bytes += part;
        }
        return bytes;
    };
    EXPECT_TRUE(Rejects(repeat(Field(1, ""), 10'001), "more operations than the limit"));
    EXPECT_TRUE(Rejects(repeat(Field(5, ""), 3'000'000), "would unpack to more than"));

    const std::string path = m_directory.Write("large.onnx", File(""));
    std::filesystem::resize_file(path, limits::DATA_FILE_BYTES + 1);
    EXPECT_TRUE(Contains(GetErrorMessage([&] { ReadOnnx(path); }), "larger than the limit"));
}

} // namespace

} // namespace ns3::codededge::writer
