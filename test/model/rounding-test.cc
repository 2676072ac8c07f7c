// SPDX-License-Identifier: GPL-2.0-only

// A request returns outputs that keep their digits, or throws.

#include "system-under-test.h"

#include "ns3/coded-edge-layered-model.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

class Rounding : public testing::Test
{
  protected:
    using Values = std::vector<double>;

    /// Runs one request on `weights`, as a plain W or as a model's only layer.
    void Multiply(const RealMatrix& weights, const RealMatrix& x, bool isModel = false)
    {
        SystemUnderTest system(MakePaperDesign(), {.users = 1});
        if (isModel)
        {
            LayeredModel model;
            model.Append("W", weights, m_activation);
            system.helper.SetLayeredModel(model);
        }
        else
        {
            system.helper.SetModel(weights);
        }
        if (m_typicalInputs)
        {
            system.helper.SetPrecision(1e-3, *m_typicalInputs);
        }
        else
        {
            system.helper.SetField(m_prime);
        }
        system.Install();
        system.helper.ScheduleRound(Seconds(0), x, [&](const Answer& answer) {
            m_answer = answer;
        });
        Simulator::Run();
        m_warning = system.monitor->GetRoundingWarning();
    }

    /// Expects the error both for a plain W and for a model.
    void ExpectError(const RealMatrix& weights, const RealMatrix& x, const std::string& part)
    {
        for (const bool isModel : {false, true})
        {
            EXPECT_TRUE(
                Contains(GetErrorMessageInEvent([&] { Multiply(weights, x, isModel); }), part))
                << isModel;
        }
    }

    uint64_t m_prime = Field::PRIME_61;
    std::optional<RealMatrix> m_typicalInputs;
    LayeredModel::Pass m_activation;
    Answer m_answer;
    std::string m_warning;
};

TEST_F(Rounding, LeavesTheBitsThatWDoesNotNeedToX)
{
    const RealMatrix half{{0.5, 0}, {0, 0.5}};
    Multiply(half, {{1700000000.5, 0.25}});
    EXPECT_EQ(m_answer.values, (Values{850000000.25, 0.125}));
    Multiply(half, {{2500000.5, 0.0123}});
    EXPECT_NEAR(m_answer.values.at(1), 0.00615, 1e-11);
}

TEST_F(Rounding, RejectsAnOutputWhoseTermsAreLost)
{
    ExpectError({{0.7, 0}, {0, 0.3}}, {{1.7e9, 0.25}}, "0 for output 2 of user 1, expected 0.075");
    ExpectError({{0.7, 0}, {0, 0.3}}, {{1.7, 1e-10}}, "0 for output 2 of user 1, expected 3e-11");
}

TEST_F(Rounding, RejectsADifferenceOfLargeInputs)
{
    ExpectError({{0.7, -0.7}, {0.3, 0.1}}, {{1700000000.5, 1700000000.25}}, "for output 1");
}

TEST_F(Rounding, RejectsAWrongInteger)
{
    ExpectError({{3e9, 1}, {1, 2}}, {{3000000001, 7}}, "expected the integer 9000000003000000007");
}

TEST_F(Rounding, AcceptsAnOutputWhoseTermsCancel)
{
    Multiply({{0.1, 0.2, -0.3}, {0.1, 0.2, 0.3}}, {{1, 1, 1}});
    EXPECT_NEAR(m_answer.values.at(0), 0, 1e-8);
    EXPECT_EQ(m_warning, "");
}

TEST_F(Rounding, AcceptsALostActivationThatNoOutputDependsOn)
{
    m_activation = [](const Values& y) { return Values{y[0] + y[1]}; };
    Multiply({{0.7, 0}, {0, 0.3}}, {{1e12, 1.25}}, true);
    EXPECT_NEAR(m_answer.values.at(0), 7e11, 1e3);
}

TEST_F(Rounding, WarnsOfAnErrorThatLeavesThreeDigits)
{
    m_prime = Field::PRIME_31;
    Multiply({{0.7}}, {{0.7}});
    EXPECT_NEAR(m_answer.values.at(0), 0.49, 0.49e-3);
    EXPECT_TRUE(Contains(m_warning, "of the largest output"));
}

TEST_F(Rounding, AcceptsALostOutputThatThePrecisionAllows)
{
    m_typicalInputs = RealMatrix{{1.7e9, 0.25}};
    Multiply({{0.7, 0}, {0, 0.3}}, *m_typicalInputs);
    EXPECT_NEAR(m_answer.values.at(0), 1.19e9, 1.19e6);
}

TEST_F(Rounding, RejectsAnInputThatMissesThePrecision)
{
    m_typicalInputs = RealMatrix{{1, 1}}; // exact in the smallest field
    ExpectError({{1, -1}}, {{1000.3, 1000.1}}, "above the precision of 0.001");
}

TEST_F(Rounding, BoundsTheErrorOfEachOutput)
{
    Random random(5);
    for (int trial = 0; trial < 200; ++trial)
    {
        const auto draw = [&] {
            return (0.5 + random.DrawUniformReal()) *
                   std::pow(10, random.DrawUniformInteger(trial % 3 + 1));
        };
        RealMatrix weights(2, 2);
        RealMatrix x(1, 2);
        // Multiples of 1/4 need fewer bits than the field offers.
        std::generate_n(weights[0], 4, [&] {
            return trial % 2 == 0 ? std::round(draw()) / 4 : draw();
        });
        std::generate_n(x[0], 2, draw);
        Multiply(weights, x);
        for (size_t row = 0; row < 2; ++row)
        {
            const long double expected =
                1.0L * weights[row][0] * x[0][0] + 1.0L * weights[row][1] * x[0][1];
            ASSERT_LE(std::abs(m_answer.values.at(row) - expected), m_answer.errorBounds.at(row))
                << trial;
        }
    }
}

} // namespace

} // namespace ns3::codededge
