// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include "ns3/coded-edge-baseline.h"
#include "ns3/coded-edge-constructions.h"
#include "ns3/coded-edge-device.h"
#include "ns3/coded-edge-evaluator.h"
#include "ns3/coded-edge-hybrid-design.h"
#include "ns3/coded-edge-linear-family.h"
#include "ns3/coded-edge-local-moves.h"
#include "ns3/coded-edge-rank-privacy.h"
#include "ns3/coded-edge-sampling.h"
#include "ns3/coded-edge-timing.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

TEST(Evaluator, GivesEveryReferenceLatency)
{
    const std::vector<ReferenceRound> rounds = LoadReferenceRounds();
    ASSERT_EQ(rounds.size(), 29U);
    for (const ReferenceRound& round : rounds)
    {
        EXPECT_NEAR(GetDecodingTime(round.design, round.scenario), round.decoding, 0.01)
            << round.name;
        EXPECT_NEAR(Evaluator(round.design, round.scenario).GetLatency(round.setupTimes),
                    round.latency,
                    0.01)
            << round.name;
    }
}

TEST(Bound, IsNeverAboveALatency)
{
    Random random(1);
    for (uint64_t seed = 0; seed < 3000; ++seed)
    {
        auto [design, scenario] = DrawSystem(random);
        size_t maxBlocks = 0;
        for (const NodeAssignment& node : design.nodes)
        {
            maxBlocks = std::max(maxBlocks, node.blocks.size());
        }
        scenario.storage = static_cast<double>(maxBlocks) / design.dataBlocks;
        const DesignParameters parameters{.codes = design,
                                          .nodes = static_cast<uint32_t>(design.nodes.size()),
                                          .sharesPerNode = design.GetSharesPerNode()};
        scenario.upload = seed % 2 == 0 ? Upload::TDMA : Upload::MULTICAST;
        scenario.shareSeeds = seed % 7 < 3;
        if (seed % 5 < 2)
        {
            scenario.downloadGamma = 4 * random.DrawUniformReal();
            scenario.userWork = UserWork::ALL;
            scenario.delta *= 100 * random.DrawUniformReal();
        }
        if (seed % 10 == 0)
        {
            scenario.userDevice = std::make_shared<Device>(Device{.rate = 1e6, .cipherRate = 1e3});
        }
        if (seed % 4 == 1)
        {
            scenario.hasRealUnits = true;
            scenario.rtt = 1000 * random.DrawUniformReal();
            scenario.messageOverhead = scenario.rtt / 10;
        }
        StragglerModel stragglers;
        if (seed % 3 == 0)
        {
            std::vector<double> speeds(design.nodes.size() + random.DrawUniformInteger(3));
            std::generate(speeds.begin(), speeds.end(), [&] {
                return 3 * random.DrawUniformReal();
            });
            stragglers = StragglerModel({{0, 100 * scenario.tau, 5000 * scenario.tau}}, speeds);
        }
        const double latency =
            Measure(stragglers.AssignToNodes(design, scenario), scenario, 1, seed, 1, stragglers)
                .mean;
        ASSERT_LE(LatencyBound(scenario, seed, 1, stragglers).Get(parameters),
                  GetEndOfInstant(latency));
    }
}

TEST(Bound, GivesTheFloorOfTheDefaultScenario)
{
    EXPECT_NEAR(GetMeanOrderedSetup({}, CountNodesNeeded({}), 9), 1516, 0.5);
}

SearchSettings
MakeSettings(uint32_t privacy, double gamma, std::vector<uint32_t> schemes = {2, 3, 1})
{
    SearchSettings settings;
    settings.scenario.privacy = privacy;
    settings.scenario.gamma = gamma;
    settings.space.schemes = std::move(schemes);
    settings.samples = 4096;
    settings.freshSamples = 100'000;
    settings.threads = 2;
    return settings;
}

TEST(PaperSearch, FindsTheIndependentlyCalculatedOptima)
{
    EXPECT_NEAR(SearchPaperFamily(MakeSettings(1, 2.5, {1})).value().summary.mean, 7899, 79);
    EXPECT_NEAR(SearchPaperFamily(MakeSettings(4, 5, {1})).value().summary.mean, 36671, 367);
    EXPECT_NEAR(SearchPaperFamily(MakeSettings(1, 1, {2})).value().summary.mean, 4654, 47);
}

TEST(PaperSearch, LosesNothingByDroppingLosers)
{
    for (const Objective objective : {Objective::MEAN, Objective::P99, Objective::DEADLINE})
    {
        SearchSettings settings = MakeSettings(1, 1);
        settings.space.maxNodes = 5;
        settings.objective = objective;
        const Winner raced = SearchPaperFamily(settings).value();
        settings.dropsLosers = false;
        EXPECT_EQ(ToJson(raced.design), ToJson(SearchPaperFamily(settings).value().design));
    }
}

TEST(Race, EstimatesARareMissWithoutBias)
{
    // With one node that holds everything, the miss probability is that of one exponential.
    RaceRules rules;
    rules.scenario.gamma = 0;
    rules.scenario.deadline = 600 + 4000 * std::log(1e6);
    rules.score = WHOLE_MISS_SCORE;
    rules.samples = 65'536;
    Design alone;
    alone.nodes = {{.blocks = {0}, .shares = {0}}};
    EXPECT_NEAR(RunRace({alone}, rules).front().score, 1e-6, 0.1e-6);
}

TEST(Race, FindsTheOnlyImprovement)
{
    // One node does all the work, and each idle node before it delays its share by one slot. Only
    // the designs that use the second node have the first design's setup time.
    const auto makeDesign = [](size_t busyNode, size_t nodeCount) {
        Design design;
        design.nodes.resize(nodeCount);
        design.nodes[busyNode] = {.blocks = {0}, .shares = {0}};
        return design;
    };
    std::vector<Design> designs{makeDesign(1, 3), makeDesign(1, 2)};
    for (size_t node = 3; node < 20; ++node)
    {
        designs.push_back(makeDesign(node, node + 1));
    }
    RaceRules rules;
    rules.scenario.rows = 1; // so that the end of the upload often decides
    rules.scenario.gamma = 10;
    rules.stragglers = StragglerModel().ForRanking();
    rules.samples = 512;
    rules.budget = 2048;
    for (rules.seed = 0; rules.seed < 10; ++rules.seed)
    {
        EXPECT_TRUE(FindImprovements(designs, rules, 1).at(0).design == designs[1]);
        EXPECT_TRUE(FindImprovements({designs[1], designs[0]}, rules, 0).empty());
    }
}

TEST(StragglerModel, RankingSamplesFallIntoEveryQuantileOnce)
{
    constexpr size_t SAMPLE_COUNT = 64;
    std::vector<double> column(SAMPLE_COUNT);
    for (size_t i = 0; i < SAMPLE_COUNT; ++i)
    {
        column[i] = static_cast<double>(i * 37 % SAMPLE_COUNT);
    }
    const StragglerModel stragglers = StragglerModel({column}, {}).ForRanking();
    std::vector<double> times(70);
    std::vector<std::set<double>> drawn(times.size());
    std::set<std::pair<int, int>> cells; // of an 8 x 8 grid for the first two nodes
    for (uint64_t sample = 0; sample < SAMPLE_COUNT; ++sample)
    {
        stragglers.Draw({.tau = 1}, 5, sample, times);
        for (size_t node = 0; node < times.size(); ++node)
        {
            drawn[node].insert(times[node]);
        }
        cells.emplace(times[0] / 8, times[1] / 8);
    }
    EXPECT_EQ(drawn, std::vector(times.size(), std::set(column.begin(), column.end())));
    EXPECT_EQ(cells.size(), SAMPLE_COUNT);
}

TEST(Baseline, HasTheIndependentlyCalculatedMean)
{
    for (const double gamma : {0, 1, 5})
    {
        Scenario scenario;
        scenario.gamma = gamma;
        const Baseline best = SearchBaseline(scenario, 9, Objective::MEAN).value();
        EXPECT_NEAR(best.summary.mean, 2828 + 358.7 * gamma, 1);
        EXPECT_EQ(std::tuple(best.nodes, best.awaited, best.replicas, best.expansion),
                  std::tuple(9U, 4U, 6U, 1.0));
        scenario.decodingCost = DecodingCost::ERASURE;
        EXPECT_NEAR(SearchBaseline(scenario, 9, Objective::MEAN).value().summary.mean,
                    2583 + 358.7 * gamma,
                    1);
    }
}

TEST(Baseline, EqualsTheEvaluatorOnItsWinner)
{
    Random random(7);
    std::set<uint32_t> nodeCounts;
    for (int trial = 0; trial < 60; ++trial)
    {
        Scenario scenario{.users = 1 + static_cast<uint32_t>(random.DrawUniformInteger(9)),
                          .rows = 60,
                          .cols = 200,
                          .storage = trial % 3 == 2 ? 0.5 : 1,
                          .gamma = std::pow(10, 4 * random.DrawUniformReal() - 2),
                          .delta = std::pow(10, -4 * random.DrawUniformReal()),
                          .privacy = 0,
                          .upload = Upload::MULTICAST,
                          .rtt = 100.0 * (trial % 4),
                          .messageOverhead = 3.0 * (trial % 5),
                          .hasRealUnits = trial >= 30};
        const Baseline best = SearchBaseline(scenario, 1 + trial % 6, Objective::MEAN).value();
        const Design design = MakeHybridDesign(best.GetParameters(), scenario);
        // The awaited nodes are ready at the mean of their order statistic, and no others answer.
        std::vector<double> times(best.awaited,
                                  GetMeanOrderedSetup(scenario, best.awaited, best.nodes));
        times.resize(best.nodes, INFINITE_TIME);
        ASSERT_NEAR(Evaluator(design, scenario).GetLatency(times), best.summary.mean, 1e-6)
            << trial;
        nodeCounts.insert(best.nodes);
    }
    EXPECT_TRUE(nodeCounts.contains(1) && nodeCounts.contains(2) && nodeCounts.contains(6));
}

TEST(Baseline, HasTheTailOfItsSampledOrderStatistic)
{
    Scenario scenario;
    scenario.deadline = 5000;
    const Baseline best = SearchBaseline(scenario, 9, Objective::MEAN).value();
    const double fixed =
        best.summary.mean - GetMeanOrderedSetup(scenario, best.awaited, best.nodes);
    double late = 0;
    double pastP95 = 0;
    std::vector<double> times(best.nodes);
    for (int sample = 0; sample < 100'000; ++sample)
    {
        StragglerModel().Draw(scenario, 1, sample, times);
        std::ranges::sort(times);
        late += fixed + times[best.awaited - 1] > scenario.deadline ? 1e-5 : 0;
        pastP95 += fixed + times[best.awaited - 1] > best.summary.p95 ? 1e-5 : 0;
    }
    EXPECT_NEAR(best.summary.missProbability, late, 0.003);
    EXPECT_NEAR(pastP95, 0.05, 0.003);
}

TEST(FreeSearch, ReachesTheKnownMeans)
{
    for (const auto& [privacy, gamma, target] :
         {std::tuple(1U, 0.0, 2097), {1, 1, 2758}, {1, 4.5, 6245}, {2, 1, 4115}})
    {
        SearchSettings settings = MakeSettings(privacy, gamma);
        settings.scenario.decodingCost = DecodingCost::ERASURE;
        settings.effort = 0.1;
        EXPECT_LT(SearchFreely(settings, std::nullopt).value().summary.mean, 1.005 * target);
    }
}

TEST(FreeSearch, IsAcceptableAndAsGoodAsThePaperElsewhere)
{
    Random random(2);
    for (int trial = 0; trial < 8; ++trial)
    {
        SearchSettings settings = MakeSettings(trial % 3, 3 * random.DrawUniformReal());
        settings.scenario.storage = std::array{0.4, 0.5, 0.75, 1.0}[trial % 4];
        settings.scenario.users = 1 + trial;
        settings.scenario.rows = 100 + 300 * trial;
        settings.scenario.eta = 0.2 + 5 * random.DrawUniformReal();
        settings.space.maxNodes = 8 - trial % 3;
        settings.freshSamples = 20'000;
        settings.effort = 0.05;
        // Without the paper's winner to fall back on, so that the search itself is tested.
        const Winner found = SearchFreely(settings, std::nullopt).value();
        EXPECT_NO_THROW(found.design.Check(settings.scenario));
        EXPECT_LE(found.design.nodes.size(), settings.space.maxNodes);
        EXPECT_LT(found.summary.mean, 1.02 * SearchPaperFamily(settings).value().summary.mean)
            << trial;
    }
}

TEST(LinearSearch, ReachesTheIndependentlyCalculatedMeans)
{
    for (const auto& [privacy, gamma, target] :
         {std::tuple(1U, 0.0, 2028), {3, 1, 4608}, {4, 4.5, 11984}})
    {
        SearchSettings settings = MakeSettings(privacy, gamma);
        settings.samples = 1024;
        settings.freshSamples = 50'000;
        settings.effort = 0.01;
        const Winner found = SearchLinearly(settings, std::nullopt).value();
        EXPECT_LT(found.summary.mean, 1.01 * target);
        EXPECT_NO_THROW(found.design.Check(settings.scenario, Field(Field::PRIME_61)));
    }
}

TEST(LinearSearch, MovesOnlyAmongPrivateDesigns)
{
    Random random(4);
    for (const bool keepsIdleNodes : {false, true})
    {
        Scenario scenario;
        scenario.privacy = 2;
        const SearchSpace space{.schemes = {3},
                                .maxNodes = 6,
                                .sharesPerNode = 2,
                                .keepsIdleNodes = keepsIdleNodes};
        const LinearFamily family(space, scenario);
        Design design = MakeTwoStepDesign(6, 2);
        LinearDesign linear = *design.linear;
        linear.blockRows.resize(12, linear.blockRows.back()); // W3 at each of the 6 points
        design = MakeLinearDesign(linear);
        for (int step = 0; step < 1000; ++step)
        {
            design = family.MakeNeighbor(design, random);
            ASSERT_EQ(TestRanks(design, 2, Field(Field::PRIME_31)).outcome,
                      RankTestResult::PRIVATE);
            ASSERT_TRUE(keepsIdleNodes ? design.nodes.size() == 6 : design.nodes.size() <= 6);
        }
    }
}

TEST(StragglerModel, DrawsEachNodesTimeFromItsOwnColumn)
{
    // Each node is set up after 0 or after 1, 2 or 3 seconds, and the first of them decides.
    const StragglerModel stragglers({{0, 1}, {0, 2}, {0, 3}}, {});
    RaceRules rules;
    rules.scenario.gamma = 0;
    rules.scenario.deadline = 1000;
    rules.stragglers = stragglers;
    rules.score = WHOLE_MISS_SCORE;
    rules.samples = 65'536;
    Design everyone;
    everyone.nodes.assign(3, {.blocks = {0}, .shares = {0}});
    const ScoredDesign scored = RunRace({everyone}, rules).front();
    EXPECT_NEAR(scored.score, 1.0 / 8, 0.005);
    EXPECT_NEAR(scored.mean, 600 + 2000.0 / 8, 10);
    rules.scenario.storage = 1;
    rules.scenario.privacy = 0;
    EXPECT_NEAR(GetFloor(rules.scenario, stragglers, 3), 2000.0 / 8, 6);
}

TEST(StragglerModel, ASearchAvoidsASlowNode)
{
    // Every node is set up at once, and three that are fast can do the work.
    SearchSettings settings = MakeSettings(1, 0);
    settings.scenario.delta = 0;
    settings.space.maxNodes = 4;
    settings.stragglers = StragglerModel({{0}}, {0.001, 2, 2, 2});
    settings.samples = settings.freshSamples = 64;
    settings.effort = 0.05;
    for (const Winner& winner : {SearchFreely(settings, std::nullopt).value(),
                                 SearchLinearly(settings, std::nullopt).value()})
    {
        EXPECT_EQ(winner.design.nodes.size(), 4U);
        EXPECT_LE(winner.summary.mean, 600.0 / 2 + 1e-6);
    }
}

TEST(StragglerModel, ASearchAddsRedundancyAgainstLostProbes)
{
    // Without losses two nodes would be fastest, as all others only lengthen the upload.
    SearchSettings settings = MakeSettings(1, 10);
    settings.scenario.storage = 1;
    settings.space.maxNodes = 4;
    std::vector<double> column(9, 0.001);
    column.push_back(INFINITE_TIME);
    settings.stragglers = StragglerModel({column}, {});
    settings.samples = 512;
    settings.freshSamples = 5000;
    for (const Objective objective : {Objective::MEAN, Objective::P99})
    {
        settings.objective = objective;
        const LatencySummary summary = SearchPaperFamily(settings).value().summary;
        EXPECT_GT(summary.completed, 0.99 * static_cast<double>(summary.rounds));
        EXPECT_TRUE(std::isfinite(summary.mean) && std::isfinite(summary.p99));
    }
    EXPECT_DOUBLE_EQ(std::round(GetFloor(settings.scenario, settings.stragglers, 4)), 2);
}

TEST(Search, CorrectsItsGuessOfAPercentileThatJumpsToAnOutlier)
{
    // An eighth of the setups take 5 s. They reach the percentile unless enough nodes are spare.
    SearchSettings settings = MakeSettings(1, 40, {2});
    settings.scenario.downloadGamma = 0;
    settings.scenario.storage = 1;
    settings.space.maxNodes = 6;
    settings.stragglers = StragglerModel({{0, 0, 0, 0, 0, 0, 0, 5}}, {});
    settings.freshSamples = 10'000;
    const LatencySummary forMean = SearchPaperFamily(settings).value().summary;

    std::vector<double> fractions;
    settings.progress = [&](double fraction) { fractions.push_back(fraction); };
    settings.objective = Objective::P99;
    const LatencySummary forPercentile = SearchPaperFamily(settings).value().summary;
    EXPECT_LT(forPercentile.p99, 0.8 * forMean.p99);
    EXPECT_TRUE(std::ranges::is_sorted(fractions));
    EXPECT_GT(fractions.back(), 0.8) << "the second search did not run";
}

TEST(Search, PrefersFewerFailuresToALowerMean)
{
    Winner reliable;
    reliable.summary.rounds = reliable.summary.completed = 100;
    reliable.summary.mean = 20;
    Winner fast = reliable;
    fast.summary.completed = 80;
    fast.summary.mean = 10;
    EXPECT_EQ(SelectBetter(fast, reliable, Objective::MEAN).value().summary.mean, 20);
}

TEST(LocalMoves, StayWithinTheSearchSpace)
{
    Random random(3);
    const SearchSpace space{.schemes = {2}, .maxNodes = 9, .sharesPerNode = 2};
    Design design = MakePaperDesign();
    for (int step = 0; step < 3000; ++step)
    {
        const Design neighbor = MakeNeighbor(design, space, {}, random);
        if (GetErrorMessage([&] { neighbor.Check({}); }) != "(accepted)")
        {
            continue;
        }
        design = neighbor;
        ASSERT_EQ(design.scheme, 2U);
        ASSERT_LE(design.nodes.size(), 9U);
        ASSERT_LE(design.GetSharesPerNode(), 2U);
    }
    EXPECT_FALSE(design == MakePaperDesign());
}

} // namespace

} // namespace ns3::codededge
