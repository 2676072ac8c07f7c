// SPDX-License-Identifier: GPL-2.0-only

#include "system-under-test.h"

#include <cmath>
#include <cstdint>
#include <format>
#include <vector>

namespace ns3::codededge
{

namespace
{

TEST(LinearRound, HasEveryReferenceLatency)
{
    for (const ReferenceRound& round : LoadLinearRounds())
    {
        SystemUnderTest system(round.design, round.scenario);
        system.helper.SetSetupTimes(round.setupTimes);
        const RoundRecord& record = system.Run();
        EXPECT_NEAR(record.latency, round.latency, 1e-3) << round.name;
        EXPECT_TRUE(record.correct) << round.name;
    }
}

TEST(LinearRound, AgreesWithTheEvaluatorOnRandomSystemsAndSpeeds)
{
    Random random(2);
    int complete = 0;
    for (int trial = 0; trial < 600; ++trial)
    {
        // Every other design has the paper's codes, which multicast serves too.
        auto [design, scenario] = trial % 2 == 0 ? DrawLinearSystem(random) : DrawSystem(random);
        scenario.upload = trial % 4 == 0 ? Upload::TDMA : Upload::MULTICAST;
        scenario.shareSeeds = trial % 3 == 0;
        scenario.userWork = trial % 5 == 0 ? UserWork::ALL : UserWork::AUTO;
        SystemUnderTest system(design, scenario);
        std::vector<double> times;
        std::vector<double> speeds;
        while (times.size() < design.nodes.size())
        {
            times.push_back(random.DrawUniformInteger(15) == 0
                                ? INFINITE_TIME
                                : 100.0 * static_cast<double>(random.DrawUniformInteger(6)));
            speeds.push_back(random.DrawUniformInteger(4) == 0 ? 0.5 : 1);
        }
        system.helper.SetSetupTimes(times);
        system.Install();
        for (uint32_t node = 0; node < speeds.size(); ++node)
        {
            system.helper.GetEdge(node)->SetAttribute("Speed", DoubleValue(speeds[node]));
        }
        system.Run(2);
        Evaluator evaluator(design, scenario);
        evaluator.SetSpeeds(speeds);
        const double expected = evaluator.GetLatency(times);
        SCOPED_TRACE(std::format("trial {}: {}", trial, ToJson(design).dump()));
        ASSERT_EQ(system.records.at(1).correct, std::isfinite(expected));
        if (std::isfinite(expected))
        {
            ASSERT_NEAR(system.records[1].latency, expected, 0.01);
            ++complete;
        }
    }
    EXPECT_GT(complete, 300);
    EXPECT_LT(complete, 590);
}

TEST(LinearRound, SurvivesNodesThatComeAndGo)
{
    Scenario scenario;
    scenario.privacy = 2;
    SystemUnderTest system(MakeTwoStepDesign(7, 2), scenario);
    system.Install();
    ExpectSurvivalOfChurn(system, 400);
}

} // namespace

} // namespace ns3::codededge
