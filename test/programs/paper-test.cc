// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include <format>
#include <string>
#include <utility>

namespace ns3::codededge
{

namespace
{

TEST(HybridOption, HasTheMeansOfTheBaselineAndSurvivesItsFile)
{
    // The fourth setup time is the mean of the fourth of nine: 4000 (1/9 + 1/8 + 1/7 + 1/6).
    const std::string run = "coded-edge-run --privacy=0 --rounds=1 "
                            "--setupTimes=0,2300,70,inf,2182.54,2190,900,inf,9000";
    const TemporaryDirectory directory;
    for (const auto& [gamma, mean] : {std::pair(0, 2828), std::pair(1, 3187), std::pair(5, 4621)})
    {
        const Json report = ExecuteForJson(std::format("{} --code=hybrid --gamma={}", run, gamma));
        EXPECT_NEAR(report["latency"]["mean"].get<double>(), mean, 0.5);
        EXPECT_EQ(report["correct"], 1);
        EXPECT_EQ(report["privacy"]["achieved"], 0);
        directory.Write("hybrid.json", report["design"].dump());
    }
    const Json loaded = ExecuteForJson(run + " --design=hybrid.json --upload=multicast", directory);
    EXPECT_NEAR(loaded["latency"]["mean"].get<double>(), 3187, 0.5);
    EXPECT_EQ(ExecuteForJson(run + " --code=hybrid --upload=tdma")["scenario"]["upload"], "tdma");
}

TEST(ReadingOption, FindsADesignThatRunDeals)
{
    const Json found = ExecuteForJson("coded-edge-optimize --family=paper --reading=third "
                                      "--scheme=1 --gamma=2.5 --samples=2048");
    const Json& design = found["design"];
    EXPECT_EQ(found["search"]["reading"], "third");
    EXPECT_EQ(design["nodes"].size(), 6U);
    const Json run =
        ExecuteForJson(std::format("coded-edge-run --dealing=modulo --scheme=1 --nodes=6 "
                                   "--rounds=1 --shares={} --wait={} --blocksPerNode={}",
                                   design["shares"].dump(),
                                   design["wait"].dump(),
                                   design["nodes"][0]["blocks"].size()));
    EXPECT_EQ(run["design"], design);
}

TEST(PaperOptions, AreRejectedWhereTheyHaveNoEffectOrNoLayout)
{
    for (const auto& [command, cause] :
         {std::pair("run --code=hybrid", "--privacy=0"),
          {"run --code=hybrid --privacy=0 --awaited=3", "awaited must be from 4"},
          {"run --code=hybrid --privacy=0 --replicas=7", "exceeds the storage"},
          {"run --code=hybrid --privacy=0 --nodes=40", "at most 2000"},
          {"run --code=hybrid --privacy=0 --codedBlocks=100", "a multiple of 84"},
          {"run --code=hybrid --privacy=0 --wait=4", "--wait"},
          {"run --code=hybrid --privacy=0 --dealing=modulo", "--dealing"},
          {"run --awaited=4", "--code=hybrid"},
          {"run --code=lagrange --replicas=2", "--replicas"},
          {"optimize --reading=third", "--family=paper"},
          {"optimize --reading=third --family=paper --sharesPerNode=1", "--sharesPerNode"}})
    {
        const Outcome outcome = Execute(std::format("coded-edge-{}", command));
        EXPECT_EQ(outcome.status, 1) << command;
        EXPECT_TRUE(Contains(outcome.err, cause));
    }
}

} // namespace

} // namespace ns3::codededge
