// SPDX-License-Identifier: GPL-2.0-only

#include "small-models.h"
#include "test-support.h"

#include "ns3/coded-edge-alternatives.h"
#include "ns3/coded-edge-constructions.h"
#include "ns3/coded-edge-evaluator.h"
#include "ns3/coded-edge-model-plan.h"
#include "ns3/coded-edge-normalized-time.h"
#include "ns3/coded-edge-offloaded-layer.h"
#include "ns3/coded-edge-rates.h"
#include "ns3/coded-edge-search.h"

#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

namespace
{

double
GetLatencyWithoutSetup(const Design& design, const Scenario& scenario)
{
    return Evaluator(design, scenario).GetLatency(std::vector<double>(design.nodes.size()));
}

TEST(RealUnits, ANetworkMayBringTheLink)
{
    Rates rates{.nodeRate = 1e9, .userRate = 1e8, .setup = 1e-3};
    Scenario scenario;
    EXPECT_TRUE(Contains(GetErrorMessage([&] { rates.ApplyDefaults(scenario, {}, false); }),
                         "missing: --uplink"));
    EXPECT_NO_THROW(rates.ApplyDefaults(scenario, {}, true));
}

TEST(RealUnits, SpecifiedSymbolsAreKept)
{
    Rates rates{.nodeRate = 1e9};
    Scenario scenario;
    rates.ApplyDefaults(scenario, {"delta", "gamma", "eta", "deadline", "fieldCost"}, false);
    EXPECT_EQ(scenario.fieldCost, 1);
    EXPECT_EQ(scenario.deadline, 1e4);
}

TEST(RealUnits, AFailedRoundMissesAnInfiniteDeadline)
{
    EXPECT_TRUE(MissesDeadline(INFINITE_TIME, INFINITE_TIME));
    EXPECT_FALSE(MissesDeadline(1e300, INFINITE_TIME));
}

TEST(RealUnits, ASearchByDeadlineNeedsADeadline)
{
    const SearchSettings settings{.scenario = {.deadline = INFINITE_TIME},
                                  .objective = Objective::DEADLINE};
    EXPECT_TRUE(Contains(GetErrorMessage([&] { SearchPaperFamily(settings); }), "--deadline"));
}

TEST(DecodingCost, AutoIsThePapersOnlyForItsCodesInNormalizedUnits)
{
    const Design paper = MakePaperDesign();
    EXPECT_EQ(ResolveDecodingCost({}, {paper}), DecodingCost::PAPER);
    EXPECT_EQ(ResolveDecodingCost({}, {paper, MakeTwoStepDesign(5, 1)}), DecodingCost::ERASURE);
    EXPECT_EQ(ResolveDecodingCost({.hasRealUnits = true}, {paper}), DecodingCost::ERASURE);
    EXPECT_EQ(
        ResolveDecodingCost({.decodingCost = DecodingCost::PAPER, .hasRealUnits = true}, {paper}),
        DecodingCost::PAPER);
}

TEST(DecodingCost, ASharingOfTwoIsNotFreeWithRealUnits)
{
    Rates rates{.nodeRate = 50e9, .userRate = 1e6, .uplink = 200e6, .setup = 1e-3};
    Scenario scenario{.users = 1, .rows = 4096, .cols = 4, .storage = 1};
    rates.ApplyDefaults(scenario, {}, false);
    scenario = rates.Normalize(scenario);
    const Winner winner =
        SearchPaperFamily(
            {.scenario = scenario, .space = {.maxNodes = 4}, .samples = 1024, .freshSamples = 4096})
            .value();
    EXPECT_NEAR(winner.summary.mean / FindAlternatives(scenario).local, 1.8, 0.1);
}

TEST(Padding, IsChargedOnlyWithRealUnits)
{
    const Design design = MakePaperDesign();
    EXPECT_DOUBLE_EQ(
        GetLatencyWithoutSetup(design, {.rows = 1, .hasRealUnits = true}),
        GetLatencyWithoutSetup(design, {.rows = 9, .decodingCost = DecodingCost::ERASURE}));
    EXPECT_LT(GetLatencyWithoutSetup(design, {.rows = 1}),
              GetLatencyWithoutSetup(design, {.rows = 9}));
}

TEST(Padding, OfTheInputIsCharged)
{
    const Design design = MakeMatDotDesign(5, 1, 2);
    const auto getUploadTime = [&](uint32_t cols) {
        Scenario scenario{.cols = cols,
                          .gamma = 1000,
                          .delta = 0,
                          .downloadGamma = 0,
                          .hasRealUnits = true};
        return GetLatencyWithoutSetup(design, scenario);
    };
    EXPECT_NEAR(getUploadTime(3) / getUploadTime(4), 1, 0.01);
}

TEST(Padding, OfAConvolutionIsChargedByChannel)
{
    const auto getLatency = [](size_t channels) {
        Random random(1);
        const Layer layer{.name = "convolution",
                          .weights = DrawWeights(random, channels, 3),
                          .patches = {.axes = {{.size = 10, .positions = 8, .kernel = 3}}}};
        std::vector<double> latencies(1);
        return OffloadedLayer(layer, {.scenario = {.eta = 1e3, .hasRealUnits = true}})
            .AddSamples(MakeLagrangeDesign(4, 1, 2), 1, latencies);
    };
    EXPECT_NEAR(getLatency(3), getLatency(4), 1e-9);
}

TEST(PlainOffload, SendsTheWidthOfTheModelsTypes)
{
    Random random(1);
    const Layer layer{.name = "W",
                      .weights = DrawWeights(random, 2, 100),
                      .inputBits = 8,
                      .outputBits = 16};
    const Scenario scenario{.cols = 100, .symbolBits = 61, .hasRealUnits = true};
    const Alternatives alternatives =
        Alternatives::Of(scenario, {Alternatives::LayerSize::Of(layer, scenario)}, 0);
    EXPECT_DOUBLE_EQ(alternatives.plain, (100 * 8 + 2 * 16) / 61.0 + 2);
}

TEST(Rtt, IsAddedToARoundAndToThePlainOffload)
{
    const Design design = MakePaperDesign();
    EXPECT_DOUBLE_EQ(GetLatencyWithoutSetup(design, {.rtt = 40}),
                     GetLatencyWithoutSetup(design, {}) + 40);
    EXPECT_EQ(FindAlternatives({.rtt = 40}).plain, 5250 + 40);
    EXPECT_EQ(FindAlternatives({.rtt = 40}).local, 1800);
}

TEST(MessageOverhead, IsChargedForEachUsersShareAndResult)
{
    const Scenario scenario{.users = 4, .messageOverhead = 10};
    EXPECT_DOUBLE_EQ(FindAlternatives(scenario).plain, 5250 + 4 * 2 * 10);
    EXPECT_DOUBLE_EQ(GetLatencyWithoutSetup(MakePlainDesign(), MakePlainScenario(scenario)),
                     1250 + 4 * 2 * 10);
}

TEST(MessageOverhead, IsNotChargedForAnEmptySlot)
{
    // The second node has no share. With gamma = 0, only one share and one result take time.
    const Design design{.nodes = {{.blocks = {0}, .shares = {0}}, {}}};
    const Scenario scenario{.users = 1, .storage = 1, .gamma = 0, .privacy = 0};
    Scenario withOverhead = scenario;
    withOverhead.messageOverhead = 1000;
    EXPECT_DOUBLE_EQ(GetLatencyWithoutSetup(design, withOverhead),
                     GetLatencyWithoutSetup(design, scenario) + 2000);
}

TEST(DesignFiles, MayHaveSettings)
{
    for (const Design& design : {MakePaperDesign(), MakeTwoStepDesign(5, 1)})
    {
        Json file = ToJson(design);
        file["settings"] = {{"users", 1}};
        EXPECT_EQ(ToDesign(file, "design.json"), design);
    }
    Json file = ToJson(ModelPlan{.layers = {{.name = "W", .design = MakePaperDesign()}}});
    file["settings"] = {{"users", 1}};
    EXPECT_EQ(ToPlan(file, "plan.json").layers.at(0).design, MakePaperDesign());
}

} // namespace

} // namespace ns3::codededge
