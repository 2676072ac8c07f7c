// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include "ns3/coded-edge-layered-model.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace ns3::codededge
{

namespace
{

using Values = std::vector<double>;

/// The distance between two numbers.
LayeredModel
MakeDistance()
{
    LayeredModel model;
    model.Append("hidden", {{1, -1}, {-1, 1}}, [](Values y) {
        for (double& entry : y)
        {
            entry = std::max(entry, 0.0);
        }
        return y;
    });
    model.Append("sum", {{1, 1}});
    return model;
}

TEST(LayeredModel, ChainsMatricesAndFunctions)
{
    LayeredModel model = MakeDistance();
    model.Check();
    EXPECT_EQ(model.inputs, 2U);
    EXPECT_EQ(model.Evaluate({2, 5}), Values{3});
    const LayeredModel copy = model;
    model.Append("both", {{2}, {-3}}, [](const Values& y) { return Values{y[0], y[1], 1}; });
    EXPECT_EQ(model.Evaluate({5, 1}), (Values{8, -12, 1}));
    EXPECT_EQ(copy.Evaluate({5, 1}), Values{4});
}

TEST(LayeredModel, KeepsPassesIndependent)
{
    const LayeredModel model = MakeDistance();
    const LayeredModel::Pass first = model.begin();
    const LayeredModel::Pass second = model.begin();
    EXPECT_EQ(first({2, 5}), (Values{2, 5}));
    EXPECT_EQ(first({-3, 3}), (Values{0, 3}));
    EXPECT_EQ(second({-1, -2}), (Values{-1, -2}));
    EXPECT_EQ(first({-3}), Values{-3});
    EXPECT_EQ(second({1, -1}), (Values{1, 0}));
}

TEST(LayeredModel, RejectsAnInvalidModel)
{
    const auto expectError = [](const auto& change, const char* part) {
        LayeredModel model = MakeDistance();
        change(model);
        EXPECT_TRUE(Contains(GetErrorMessage([&] {
                                 model.Check();
                                 model.Evaluate({2, 5});
                             }),
                             part));
    };
    expectError([](auto& model) { model = {}; }, "has no layer");
    expectError([](auto& model) { model.begin = {}; }, "begin is not set");
    expectError([](auto& model) { model.inputs = 3; }, "takes 3 inputs, but was given 2");
    expectError([](auto& model) { model.Append("e", {}); }, "has no weights");
    expectError([](auto& model) { model.Append("w", {{1, 1}}); }, "takes 2 values, but was");
    expectError([](auto& model) { model.layers[1].weights[0][1] = NAN; }, "column 2 of layer 2");
    expectError([](auto& model) { model.layers[0].multiplyAddsPerRow = 3; }, "from 0 to 2");
}

} // namespace

} // namespace ns3::codededge
