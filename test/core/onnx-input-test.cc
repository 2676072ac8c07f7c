// SPDX-License-Identifier: GPL-2.0-only

// Several inputs and outputs, and free sizes.

#include "onnx-fixture.h"

#include "ns3/coded-edge-data-files.h"
#include "ns3/coded-edge-graph.h"
#include "ns3/coded-edge-matrix-formats.h"

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace ns3::codededge::writer
{

namespace
{

using Sizes = std::vector<size_t>;

class OnnxInputs : public Onnx
{
  protected:
    void SetUp() override
    {
        if (!CanReadOnnx() || !CanReadNpz())
        {
            GTEST_SKIP() << "built without the ONNX library or libzip";
        }
    }

    Payload ReadFiles(const std::string& graph,
                      const std::string& inputs,
                      const OnnxOptions& options = {}) const
    {
        return ReadOnnxPayload(m_directory.Write("m.onnx", File(graph)),
                               {m_directory.Write("x", inputs), "inputs", {}},
                               options);
    }

    LayeredModel ReadSized(const std::string& graph, const OnnxOptions& options) const
    {
        return ReadOnnx(m_directory.Write("m.onnx", File(graph)), options);
    }

    /// y = x W + E[id].
    static std::string MakeTwoInputGraph(int64_t samples = 0)
    {
        return Input({samples, 2}) + Input({samples, 1}, "id", INT64) + Dense("x", "a") +
               Weights("E", {3}, {0, 100, 200}) + Op("Gather", {"E", "id"}, "e") +
               Op("Add", {"a", "e"}, "y") + Output();
    }

    /// The sum of x W over a sequence, which is axis 1.
    static std::string MakeSequenceGraph(int64_t samples = 0, const Names& names = {"n", "length"})
    {
        return Input({samples, 0, 2}, "x", FLOAT, names) + Dense("x", "a") + List("axis", {1}) +
               Op("ReduceSum", {"a", "axis"}, "y") + Output();
    }

    static std::string MakeZeroArray(const Axes& shape)
    {
        return FormatNpy(shape, Values(RequireArraySize(shape, "")), false);
    }
};

TEST_F(OnnxInputs, AreConcatenatedInTheOrderOfTheFile)
{
    for (const int64_t samples : {0, 1, 4})
    {
        const LayeredModel model = Read(MakeTwoInputGraph(samples));
        EXPECT_EQ(model.Evaluate({1, 10, 2}), (Values{231, 242}));
        EXPECT_EQ(model.inputTensors.at(1).name, "id");
        EXPECT_EQ(model.outputTensors.at(0).shape, (Sizes{1, 2}));
        EXPECT_EQ(model.inputRanges, (std::vector<uint64_t>{0, 0, 3}));
        EXPECT_EQ(model.layers[0].inputBits, (32 + 32 + 64) / 3);
    }
}

TEST_F(OnnxInputs, AreEachCheckedAgainstTheirOwnType)
{
    const LayeredModel model = Read(MakeTwoInputGraph());
    EXPECT_EQ(model.Evaluate({0.5, 0, 0}), (Values{0.5, 1}));
    EXPECT_TRUE(Contains(GetErrorMessage([&] { model.Evaluate({0, 0, 0.5}); }), "takes integers"));
}

TEST_F(OnnxInputs, AreMatchedToArraysByName)
{
    const std::string npz =
        FormatNpz({{2, 7, 1, 10}, {0, 7, 3, 4}}, {{"id", {}, true}, {"unused", {1}}, {"x", {2}}});
    EXPECT_EQ(ReadFiles(MakeTwoInputGraph(), npz).inputs, (RealMatrix{{1, 10, 2}, {3, 4, 0}}));
    EXPECT_EQ(ReadFiles(Input({0, 2}) + Dense() + Output(), npz).inputs,
              (RealMatrix{{1, 10}, {3, 4}}));
}

TEST_F(OnnxInputs, NeedAnArrayEach)
{
    const auto getError = [&](const std::string& file) {
        return GetErrorMessage([&] { ReadFiles(MakeTwoInputGraph(), file); });
    };
    EXPECT_TRUE(Contains(getError(FormatNpz({{1, 2}}, {{"x", {2}}})), "has no array 'id'"));
    EXPECT_TRUE(Contains(getError("1,2,0\n"), "takes a whole .npz file"));
    EXPECT_TRUE(Contains(getError(FormatNpz({{1, 2, 0, 0}}, {{"x", {2}}, {"id", {2}}})),
                         "x:id has 2 columns"));
}

TEST_F(OnnxInputs, TakeFreeSizesByName)
{
    EXPECT_EQ(
        ReadSized(MakeSequenceGraph(), {.inputSizes = {{"length", 2}}}).Evaluate({1, 0, 0, 1}),
        (Values{4, 6}));
    // A size that is specified is not the batch.
    EXPECT_EQ(ReadSized(MakeSequenceGraph(), {.inputSizes = {{"n", 3}, {"length", 2}}}).inputShape,
              (Sizes{3, 2, 2}));
    EXPECT_EQ(ReadSized(MakeSequenceGraph(0, {"", ""}), {.inputSizes = {{"x_1", 5}}}).inputs, 10U);
}

TEST_F(OnnxInputs, RejectAnUnknownOrMissingOrOversizedFreeSize)
{
    const auto getError = [&](const OnnxOptions& options) {
        return GetErrorMessage([&] { ReadSized(MakeSequenceGraph(), options); });
    };
    EXPECT_TRUE(Contains(getError({}), "has the free size 'length'; specify it as --inputSizes"));
    EXPECT_TRUE(Contains(getError({.inputSizes = {{"len", 2}}}), "it has 'length', 'n'"));
    EXPECT_TRUE(Contains(getError({.inputSizes = {{"length", 4'000'000'000}}}), "than the limit"));
}

TEST_F(OnnxInputs, TakeFreeSizesFromTheArrays)
{
    for (const std::string& graph : {MakeSequenceGraph(),
                                     MakeSequenceGraph(1, {"length"}),
                                     Input({1, 0, 2}) + Dense() + Output()})
    {
        for (const Axes& shape : {Axes{3, 5, 2}, Axes{3, 1, 5, 2}})
        {
            const Payload payload = ReadFiles(graph, MakeZeroArray(shape));
            EXPECT_EQ(payload.layered.value().inputShape, (Sizes{1, 5, 2}));
            EXPECT_EQ(payload.inputs.GetRows(), 3U);
        }
    }
}

TEST_F(OnnxInputs, RejectAnArrayThatDoesNotDetermineAFreeSize)
{
    for (const Axes& shape : {Axes{3, 10}, Axes{3, 2, 5}})
    {
        EXPECT_TRUE(
            Contains(GetErrorMessage([&] { ReadFiles(MakeSequenceGraph(), MakeZeroArray(shape)); }),
                     "does not determine"));
    }
}

TEST_F(OnnxInputs, DoNotTakeTimeStepsForUsers)
{
    const auto makeGraph = [](const Names& names) {
        return Input({0, 0, 2}, "x", FLOAT, names) + Dense("x", "a") +
               Op("ReduceMax", {"a"}, "y", Integers("axes", {0})) + Output();
    };
    EXPECT_TRUE(Contains(
        GetErrorMessage([&] { ReadFiles(makeGraph({"t", "n"}), MakeZeroArray({5, 3, 2})); }),
        "is not a batch axis"));
    EXPECT_EQ(
        ReadFiles(makeGraph({"t", "batch"}), MakeZeroArray({5, 3, 2}), {.inputSizes = {{"t", 5}}})
            .inputs.GetRows(),
        3U);
}

TEST_F(OnnxInputs, RejectATableWhoseIndexOrLabelWouldSetAFreeSize)
{
    const std::string graph = Input({0, 0}, "x", FLOAT, {"batch", "length"}) +
                              Op("ReduceMax", {"x"}, "m", Integers("axes", {1})) +
                              Weights("W", {1, 1}, {2}) + Op("MatMul", {"m", "W"}, "y") + Output();
    EXPECT_EQ(ReadFiles(graph, "7,8,9\n4,5,6\n").layered.value().inputs, 3U);
    for (const char* table : {"0,.5,.5\n1,.5,.5\n2,.5,.5\n", "a,b,target\n.5,.5,1\n"})
    {
        EXPECT_TRUE(Contains(GetErrorMessage([&] { ReadFiles(graph, table); }), "is ambiguous"));
    }
}

TEST_F(OnnxInputs, MayBeEmptyAndChangeBetweenTranslations)
{
    const graph::Graph graph =
        graph::ParseOnnx(File(Input({0, 2}, "past") + Input({1, 2}) + Dense("x", "a") +
                              Op("Concat", {"past", "a"}, "y", Integer("axis", 0)) + Output()));
    EXPECT_EQ(graph::TranslateGraph(graph, {{0, 2}, {1, 2}}).Evaluate({1, 10}), (Values{31, 42}));
    const LayeredModel weightless = graph::TranslateGraph(graph, {{1, 2}, {1, 2}}, false);
    EXPECT_TRUE(weightless.layers.at(0).weights.GetEntries().empty());
    const LayeredModel::Pass pass = weightless.begin();
    EXPECT_EQ(pass({5, 6, 1, 10}), (Values{1, 10}));
    EXPECT_EQ(pass({31, 42}), (Values{5, 6, 31, 42}));
}

} // namespace

} // namespace ns3::codededge::writer
