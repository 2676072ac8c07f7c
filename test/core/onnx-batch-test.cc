// SPDX-License-Identifier: GPL-2.0-only

// Which axis of a model's input is a batch.

#include "onnx-fixture.h"

#include <string>

namespace ns3::codededge::writer
{

namespace
{

TEST_F(Onnx, TakesOneSampleOfAFixedBatch)
{
    for (const Shape& target : {Shape{6, 2}, Shape{6, -1}, Shape{-1, 2}, Shape{0, 2}})
    {
        const LayeredModel model = Read(Input({6, 1, 2}) + List("t", target) +
                                        Op("Reshape", {"x", "t"}, "f") + Dense("f") + Output());
        EXPECT_EQ(model.Evaluate({1, 10}), (Values{31, 42}));
    }
}

TEST_F(Onnx, FollowsABatchThroughOtherAxes)
{
    // As PyTorch's attention does: the batch goes second, and then shares an axis with the heads.
    const LayeredModel model =
        Read(Input({3, 2, 2}) + Op("Transpose", {"x"}, "t", Integers("perm", {1, 0, 2})) +
             List("s", {6, 2}) + Op("Reshape", {"t", "s"}, "r") + Dense("r", "a") +
             Weights("same", {6, 1}, {1, 1, 1, 2, 2, 2}) + Op("Add", {"a", "same"}, "b") +
             List("u", {2, 3, 2}) + Op("Reshape", {"b", "u"}, "c") +
             Op("Transpose", {"c"}, "y", Integers("perm", {1, 0, 2})) + Output());
    EXPECT_EQ(model.Evaluate({1, 0, 0, 1}), (Values{2, 3, 5, 6}));
}

TEST_F(Onnx, DoesNotTakeAnAxisThatIsMixedForABatch)
{
    const std::string start = Input({2, 2}) + Dense("x", "a") + Output();
    const Values same =
        Read(start + Op("Softmax", {"a"}, "y", Integer("axis", 0))).Evaluate({1, 2, 1, 2});
    EXPECT_NEAR(same.at(3), 0.5, 1e-15);
    EXPECT_EQ(Read(start + Op("Add", {"a", "W"}, "y")).Evaluate({1, 0, 0, 1}),
              (Values{2, 4, 6, 8}));
    EXPECT_EQ(
        Read(Input({2, 1}) + Op("Transpose", {"x"}, "t") + Dense("t") + Output()).Evaluate({1, 10}),
        (Values{31, 42}));
}

TEST_F(Onnx, DetectsMixingThatNoTrialInputWouldShow)
{
    // Whatever is mixed, the output is the same for all but huge inputs.
    const std::string end = Dense("m", "a") + Weights("b", {2}, {0, 1e9}) +
                            Op("Add", {"a", "b"}, "s") +
                            Op("ArgMax", {"s"}, "y", Integer("axis", -1)) + Output();
    const std::string indices = List("i", {0, 2, 1, 3});
    for (const std::string& mixing :
         {Op("ReduceMean", {"x"}, "r", Integers("axes", {0})) + Op("Sub", {"x", "r"}, "m"),
          Op("Softmax", {"x"}, "m", Integer("axis", 0)),
          indices + Op("Gather", {"x", "i"}, "m"),
          Weights("time", {4, 1}, {0, 1e-9, 0, 0}) + Op("Add", {"x", "time"}, "m"),
          Op("Gemm", {"x", "x"}, "g", Integer("transB", 1)) + Op("MatMul", {"g", "x"}, "m")})
    {
        const std::string graph = Input({4, 2}).append(mixing).append(end);
        EXPECT_EQ(Read(graph).inputs, 8U);
        EXPECT_TRUE(Contains(GetErrorMessage([&] { Read(graph, 13, 0); }),
                             "axis 0 of its input is not a batch axis"));
    }
    const LayeredModel centred =
        Read(Input({2, 2}) + Op("ReduceMean", {"x"}, "r", Integers("axes", {0})) +
             Op("Sub", {"x", "r"}, "m") + end);
    EXPECT_EQ(centred.Evaluate({4e9, 0, 0, 0}), (Values{1, 0}));
}

TEST_F(Onnx, RejectsAFreeAxisThatIsNotABatchAxis)
{
    const std::string start = Input({0, 2}) + Dense("x", "a") + Output();
    const std::string mean = start + Op("ReduceMean", {"a"}, "y", Integers("axes", {0}));
    EXPECT_TRUE(Rejects(mean, "not a batch axis, since ReduceMean 'y'"));
    EXPECT_TRUE(Rejects(mean, "--batchAxis=0"));
    EXPECT_EQ(Read(mean, 13, 0).Evaluate({1, 10}), (Values{31, 42}));
    EXPECT_TRUE(Rejects(start + Weights("time", {3, 1}, {1, 2, 3}) + Op("Add", {"a", "time"}, "y"),
                        "not a batch axis"));
    // This one is for a single sample, and would fail for more.
    EXPECT_EQ(Read(Input({0, 2, 1}) + List("s", {1, -1}) + Op("Reshape", {"x", "s"}, "f") +
                   Dense("f") + Output())
                  .Evaluate({1, 10}),
              (Values{31, 42}));
}

TEST_F(Onnx, UsesTheSpecifiedBatchAxis)
{
    const std::string sum =
        Dense("x", "a") + Op("ReduceMax", {"a"}, "y", Integers("axes", {0})) + Output();
    EXPECT_EQ(Read(Input({2, 3, 2}) + sum).inputs, 12U);
    EXPECT_EQ(Read(Input({2, 3, 2}) + sum, 13, 1).Evaluate({1, 0, -1, 1}), (Values{2, 2}));
    EXPECT_EQ(Read(Input({2, 0, 2}) + sum).Evaluate({1, 0, -1, 1}), (Values{2, 2}));
    const std::string rows = Input({2, 2}) + Dense() + Output();
    EXPECT_EQ(Read(rows, 13, NO_BATCH_AXIS).Evaluate({1, 0, 0, 1}), (Values{1, 2, 3, 4}));
    EXPECT_TRUE(Contains(GetErrorMessage([&] { Read(rows, 13, 2); }), "has no axis 2"));
    EXPECT_TRUE(Contains(GetErrorMessage([&] { Read(Input({2, 0, 2}) + sum, 13, 0); }),
                         "has the free size 'N'"));
}

} // namespace

} // namespace ns3::codededge::writer
