// SPDX-License-Identifier: GPL-2.0-only

#include "system-under-test.h"

#include "ns3/coded-edge-baseline.h"

#include <cstdint>
#include <vector>

namespace ns3::codededge
{

namespace
{

std::vector<std::vector<uint32_t>>
DealModulo(uint32_t nodes, uint32_t blocksPerNode, uint32_t shares)
{
    PaperParameters parameters;
    parameters.nodes = nodes;
    parameters.blocksPerNode = blocksPerNode;
    parameters.shares = shares;
    parameters.dealing = Dealing::MODULO;
    std::vector<std::vector<uint32_t>> lists;
    for (const NodeAssignment& node : MakePaperDesign(parameters).nodes)
    {
        lists.push_back(node.shares);
    }
    return lists;
}

TEST(ThirdReading, DealsModuloAndLeavesOutRepeatsAndCuts)
{
    using Lists = std::vector<std::vector<uint32_t>>;
    EXPECT_EQ(DealModulo(5, 2, 3), (Lists{{0, 2}, {1, 0}, {2, 1}, {0, 2}, {1, 0}})); // a = 2
    EXPECT_EQ(DealModulo(6, 3, 3), (Lists{{0}, {1}, {2}, {0}, {1}, {2}}));           // a = 1
    EXPECT_EQ(DealModulo(5, 3, 3), (Lists{{0}, {1}, {2, 0}, {0, 1}, {1, 2}}));       // a = 2
}

/// The winner of Scheme 1, whose first rounds in ns-3 must be the evaluator's.
Winner
FindAndRerun(uint32_t privacy, double gamma)
{
    SearchSettings settings;
    settings.scenario.privacy = privacy;
    settings.scenario.gamma = gamma;
    settings.space.schemes = {1};
    settings.space.isThirdReading = true;
    settings.samples = 2048;
    settings.freshSamples = 20'000;
    Winner winner = SearchPaperFamily(settings).value();
    EXPECT_EQ(winner.design.threshold, winner.design.shares);
    EXPECT_GE(FindPrivacyLevel(winner.design), privacy);

    SystemUnderTest system(winner.design, settings.scenario);
    system.Run(10);
    Evaluator evaluator(winner.design, settings.scenario);
    for (const RoundRecord& record : system.records)
    {
        EXPECT_TRUE(record.correct);
        EXPECT_NEAR(record.latency, evaluator.GetLatency(record.setupTimes), 0.01);
    }
    return winner;
}

TEST(ThirdReading, HasThePublishedRatiosAndItsWinnersHoldInNs3)
{
    for (const double gamma : {0, 5})
    {
        const std::vector<double> published =
            gamma == 0 ? std::vector{1.7, 2.8, 4.0, 4.5} : std::vector{2.3, 3.7, 5.0, 8.0};
        Scenario scenario;
        scenario.gamma = gamma;
        const double baseline = SearchBaseline(scenario, 9, Objective::MEAN).value().summary.mean;
        for (uint32_t privacy = 1; privacy <= 4; ++privacy)
        {
            EXPECT_NEAR(FindAndRerun(privacy, gamma).summary.mean / baseline,
                        published[privacy - 1],
                        0.1)
                << "z = " << privacy << ", gamma = " << gamma;
        }
    }
}

} // namespace

} // namespace ns3::codededge
