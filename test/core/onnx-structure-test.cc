// SPDX-License-Identifier: GPL-2.0-only

// Functions, recurrent layers and indexing: what ONNX's own cases do not check.

#include "onnx-fixture.h"

#include <cstdint>
#include <format>
#include <string>
#include <vector>

namespace ns3::codededge::writer
{

namespace
{

class OnnxFunctions : public Onnx
{
  protected:
    /// A function of the domain "my", from "in" to "out". `body` is made of Op.
    static std::string Define(const std::string& name,
                              std::vector<std::string> body,
                              const std::string& more = "")
    {
        std::string operations;
        for (std::string& operation : body)
        {
            operation[0] = Field(7, "")[0]; // a function lists its operations in another field
            operations += operation;
        }
        return Field(25,
                     Field(1, name) + Field(4, "in") + Field(5, "out") + operations +
                         Field(10, "my") + more);
    }

    static std::string Invoke(const std::string& name,
                              const std::string& from,
                              const std::string& to,
                              const std::string& more = "")
    {
        return Op(name, {from}, to, Field(7, "my") + more);
    }

    static std::string Refer(const std::string& attribute, const std::string& source)
    {
        return Field(5, Field(1, attribute) + Field(21, source));
    }

    LayeredModel ReadWith(const std::string& functions, const std::string& operations) const
    {
        const std::string graph = Input({1, 2}) + Dense("x", "a") + operations + Output();
        return ReadOnnx(m_directory.Write("m.onnx", File(graph) + functions));
    }
};

TEST_F(OnnxFunctions, KeepTheirLocalNamesApart)
{
    const std::string square =
        Define("Square", {Op("Neg", {"in"}, "a"), Op("Mul", {"a", "a"}, "out")});
    EXPECT_EQ(
        ReadWith(square, Invoke("Square", "a", "b") + Invoke("Square", "b", "y")).Evaluate({1, 0}),
        (Values{1, 16}));
}

TEST_F(OnnxFunctions, PassAttributesAndDefaultsToNestedCalls)
{
    const std::string functions =
        Define("Inner",
               {Op("LeakyRelu", {"in"}, "out", Refer("alpha", "slope"))},
               Field(11, Field(1, "slope") + Field(3, 3))) +
        Define("Outer", {Invoke("Inner", "in", "out", Refer("slope", "factor"))});
    EXPECT_EQ(
        ReadWith(functions, Invoke("Outer", "a", "y", Integer("factor", 5))).Evaluate({-1, 0}),
        (Values{-5, -10}));
    EXPECT_EQ(ReadWith(functions, Invoke("Outer", "a", "y")).Evaluate({-1, 0}), (Values{-3, -6}));
}

TEST_F(OnnxFunctions, AreRejectedIfRecursiveOrOverloadedOrUnsupported)
{
    const auto getError = [&](const std::string& functions) {
        return GetErrorMessage([&] { ReadWith(functions, Invoke("F", "a", "y")); });
    };
    const std::string determinant = Define("F", {Op("Det", {"in"}, "out")});
    EXPECT_TRUE(Contains(getError(Define("F", {Invoke("F", "in", "out")})), "'my.F' is recursive"));
    EXPECT_TRUE(Contains(getError(determinant + determinant), "has overloads"));
    EXPECT_TRUE(Contains(getError(determinant), "not supported: 'Det'"));
}

TEST_F(OnnxFunctions, CannotExpandPastTheLimit)
{
    std::string functions = Define("F40", {Op("Neg", {"in"}, "out")});
    for (int level = 0; level < 40; ++level)
    {
        const std::string next = std::format("F{}", level + 1);
        functions += Define(std::format("F{}", level),
                            {Invoke(next, "in", "half"), Invoke(next, "half", "out")});
    }
    EXPECT_TRUE(Contains(GetErrorMessage([&] { ReadWith(functions, Invoke("F0", "a", "y")); }),
                         "more operations than the limit"));
}

/// h = relu(2 x + 3 h), for a free batch on axis 1.
std::string
MakeRnnGraph(int64_t length)
{
    return Input({length, 0, 1}) + Weights("W", {1, 1, 1}, {2}) + Weights("R", {1, 1, 1}, {3}) +
           Op("RNN",
              {"x", "W", "R"},
              "y",
              Field(3, "rnn") + Field(5, Field(1, "activations") + Field(9, "Relu"))) +
           Output();
}

TEST_F(Onnx, OffloadsTheInputsOfARecurrenceAtOnceAndItsStateAtEachStep)
{
    const LayeredModel model = Read(MakeRnnGraph(3));
    EXPECT_EQ(model.Evaluate({1, 1, 1}), (Values{2, 8, 26}));
    ASSERT_EQ(model.layers.size(), 3U); // the first state is a constant
    EXPECT_EQ(model.layers[0].CountInputs(), 3U);
    EXPECT_EQ(model.layers[2].name, "rnn");
    EXPECT_EQ(model.layers[2].weights, RealMatrix({{3}}));
}

TEST_F(Onnx, ChargesARecurrentStepTheSameAtAnyLength)
{
    EXPECT_EQ(Read(MakeRnnGraph(50)).layers[1].workAfter,
              Read(MakeRnnGraph(4)).layers[1].workAfter);
}

TEST_F(Onnx, RejectsARecurrencePastTheLimitOfLayers)
{
    EXPECT_TRUE(Rejects(MakeRnnGraph(10'001), "more layers than the limit"));
}

TEST_F(Onnx, CountsTheStoredBitsOfOnnxRuntimesQuantizedWeights)
{
    const std::string directory = CODED_EDGE_ROOT "/test/data/models/";
    EXPECT_EQ(ReadOnnx(directory + "int4.onnx").layers.at(0).weightBits, 4);
    EXPECT_EQ(ReadOnnx(directory + "qoperator.onnx").layers.at(0).weightBits, 8);
}

TEST_F(Onnx, TakesAMaskThatIsIndexedBySampleForABatch)
{
    const auto read = [&](const Shape& tuples) {
        return Read(Input({2, 2}) + Stored("i", {2, 2, 2}, INT64, Fields(7, tuples)) +
                    Op("GatherND", {"x", "i"}, "g") + Dense("g") + Output());
    };
    EXPECT_EQ(read({0, 1, 0, 0, 1, 1, 1, 0}).Evaluate({10, 1}), (Values{31, 42}));
    EXPECT_EQ(read({1, 0, 1, 1, 0, 0, 0, 1}).Evaluate({0, 1, 1, 0}), (Values{1, 2, 3, 4}));
}

TEST_F(Onnx, RejectsAScatterOutOfRange)
{
    const LayeredModel model = Read(
        Input({1, 1}, "x", INT64) + Weights("zeros", {1, 2}, {0, 0}) + Weights("one", {1, 1}, {1}) +
        Op("ScatterElements", {"zeros", "x", "one"}, "s", Integer("axis", 1)) + Dense("s") +
        Output());
    EXPECT_EQ(model.Evaluate({1}), (Values{3, 4}));
    EXPECT_TRUE(Contains(GetErrorMessage([&] { model.Evaluate({2}); }), "index 2 is out of range"));
}

} // namespace

} // namespace ns3::codededge::writer
