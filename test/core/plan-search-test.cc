// SPDX-License-Identifier: GPL-2.0-only

#include "small-models.h"
#include "test-support.h"

#include "ns3/coded-edge-alternatives.h"
#include "ns3/coded-edge-constructions.h"
#include "ns3/coded-edge-offloaded-layer.h"
#include "ns3/coded-edge-paper-design.h"
#include "ns3/coded-edge-plan-search.h"
#include "ns3/coded-edge-sampling.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

using LayerOptions = std::vector<std::vector<LayerCost>>;

/// The minimum time of all selections that fit.
double
EnumerateSelections(const LayerOptions& layers, double memory, double storage, size_t from = 0)
{
    if (memory < 0 || storage < 0 || from == layers.size())
    {
        return memory < 0 || storage < 0 ? INFINITE_TIME : 0;
    }
    double best = INFINITE_TIME;
    for (const LayerCost& option : layers[from])
    {
        best = std::min(best,
                        option.time + EnumerateSelections(layers,
                                                          memory - option.memory,
                                                          storage - option.storage,
                                                          from + 1));
    }
    return best;
}

TEST(Knapsack, FindsTheBestOfAllSelectionsAndNeverLosesTheLocalOne)
{
    Random random(24);
    int infeasible = 0;
    for (int trial = 0; trial < 400; ++trial)
    {
        const auto draw = [&](uint64_t max) {
            return static_cast<double>(random.DrawUniformInteger(max));
        };
        LayerOptions layers(1 + random.DrawUniformInteger(6));
        double local = 0;
        for (std::vector<LayerCost>& options : layers)
        {
            options = {{draw(50), 1 + draw(9), 0}, {draw(50), 0, draw(9)}, {draw(50), 0, draw(9)}};
            local += options[0].time;
        }
        const double memory = trial % 4 == 0 ? INFINITE_TIME : draw(20);
        const double storage = trial % 5 == 0 ? INFINITE_TIME : draw(20);
        const auto found = SolveKnapsack(layers, memory, storage, 1000);
        ASSERT_EQ(found ? found->time : INFINITE_TIME,
                  EnumerateSelections(layers, memory, storage));
        infeasible += found ? 0 : 1;
        for (const auto& selection : {found, SolveKnapsack(layers, memory, storage, 2)})
        {
            LayerOptions chosen;
            for (size_t layer = 0; selection && layer < layers.size(); ++layer)
            {
                chosen.push_back({layers[layer][selection->choices[layer]]});
            }
            EXPECT_EQ(EnumerateSelections(chosen, memory, storage),
                      selection ? selection->time : 0);
            EXPECT_TRUE(memory != INFINITE_TIME || selection.value().time <= local);
        }
    }
    EXPECT_GT(infeasible, 10);
}

TEST(PlanSearch, EqualsTheBestOfAllPlacementsUnderBothLimits)
{
    std::set<size_t> offloadedCounts;
    for (uint64_t seed = 1; seed <= 12; ++seed)
    {
        Random random(seed);
        const LayeredModel model = DrawChain(random, {8, 60, 60, 60, 4 + 2 * seed});
        SearchSettings settings;
        settings.scenario = {.users = 1,
                             .storage = seed % 2 == 0 ? 0.45 : 1,
                             .gamma = 0.1 * static_cast<double>(1 + seed % 3),
                             .eta = 100,
                             .delta = 2.0 * static_cast<double>(seed)};
        settings.scenario.decodingCost = DecodingCost::ERASURE;
        settings.space.maxNodes = 4;
        settings.samples = 4096;
        const double memory = seed % 3 == 0 ? 4 * 4500 : INFINITE_TIME;

        // A search that knows two designs: one holds all of W, and the other half.
        const std::vector<Design> designs{MakeLagrangeDesign(3, 1, 1), MakeLagrangeDesign(4, 1, 2)};
        std::set<std::pair<uint32_t, double>> searched;
        const auto method = [&](const SearchSettings& layer) -> std::optional<Winner> {
            EXPECT_TRUE(searched
                            .emplace(layer.scenario.rows * 100 + layer.scenario.cols,
                                     layer.scenario.storage)
                            .second)
                << "layers of one shape share a search";
            const auto getMean = [&](const Design& design) {
                return Measure(design, layer.scenario, 4096, 1, 1, layer.stragglers).mean;
            };
            const bool halves =
                layer.scenario.storage < 1 || getMean(designs[1]) < getMean(designs[0]);
            return Winner{designs[halves ? 1 : 0], {}};
        };
        const MeasuredPlan found = PlanSearch(model.layers, settings, method, memory).Run().value();
        found.plan.Check(model, settings.scenario, Field(Field::PRIME_61));

        LayerOptions layers;
        double weights = 0;
        double chosen = 0;
        size_t offloaded = 0;
        for (size_t index = 0; index < model.layers.size(); ++index)
        {
            const Layer& layer = model.layers[index];
            const auto size = static_cast<double>(layer.weights.GetEntries().size());
            weights += size;
            layers.push_back({{size / 50 * settings.scenario.delta, 4 * size, 0}});
            size_t choice = 0;
            for (const Design& design : designs)
            {
                std::vector<double> samples(4096);
                choice = found.plan.layers[index].design == design ? layers.back().size() : choice;
                layers.back().push_back(
                    {OffloadedLayer(layer, settings).AddSamples(design, seed, samples),
                     0,
                     size / design.dataBlocks});
            }
            chosen += layers.back()[choice].time;
            offloaded += choice > 0 ? 1 : 0;
        }
        const double best =
            EnumerateSelections(layers, memory, settings.scenario.storage * weights);
        EXPECT_NEAR(chosen, best, 0.002 * best) << seed;
        EXPECT_NEAR(found.summary.mean, best, 0.02 * best) << seed;
        EXPECT_LE(found.memory, memory);
        offloadedCounts.insert(offloaded);
    }
    EXPECT_GE(offloadedCounts.size(), 3U);
}

TEST(PlanSearch, GivesOneLayerMoreThanItsPartOfTheStorage)
{
    // Half of the large layer fits, as the small ones stay with the user, and no leaner design
    // does.
    Random random(1);
    const LayeredModel model = DrawChain(random, {10, 60, 60, 10});
    SearchSettings settings;
    settings.scenario = {.users = 1, .storage = 0.4};
    settings.space.maxNodes = 4;
    settings.samples = 256;
    const auto method = [](const SearchSettings& layer) -> std::optional<Winner> {
        const double storage = layer.scenario.storage;
        return storage < 0.5
                   ? std::nullopt
                   : std::optional(Winner{MakeLagrangeDesign(4, 1, storage < 1 ? 2 : 1), {}});
    };
    const auto found = PlanSearch(model.layers, settings, method, 4 * 1200).Run();
    ASSERT_TRUE(found.has_value());
    EXPECT_EQ(CountOffloaded(found->plan), 1U);
    EXPECT_DOUBLE_EQ(found->storage, 1800.0 / 4800);
}

TEST(PlanSearch, CountsEmbeddingsInTheUsersMemory)
{
    Random random(1);
    LayeredModel model = DrawChain(random, {2, 3});
    model.layers[0].tableEntries = 100;
    SearchSettings settings;
    settings.scenario.storage = 1;
    settings.samples = 256;
    const auto plan = [&](double memory) {
        const auto method = [](const SearchSettings&) {
            return std::optional(Winner{MakeLagrangeDesign(3, 1, 1), {}});
        };
        return PlanSearch(model.layers, settings, method, memory).Run();
    };
    EXPECT_FALSE(plan(399).has_value());
    EXPECT_EQ(plan(423).value().memory, 400);
    EXPECT_EQ(plan(424).value().memory, 424);
    const auto sizes = Alternatives::LayerSize::Of(model.layers, settings.scenario);
    EXPECT_EQ(Alternatives::Of(settings.scenario, sizes, 0).weightBytes, 424U);
}

/// Plans one layer with `outputs` outputs, for a user who cannot store it.
std::optional<MeasuredPlan>
PlanOneLayer(size_t outputs, const Scenario& scenario)
{
    Random random(1);
    const LayeredModel model = DrawChain(random, {400, outputs});
    const SearchSettings settings{.scenario = scenario, .samples = 256, .effort = 0.05};
    const auto search = [](const SearchSettings& layer) {
        return SearchFreely(layer, std::nullopt);
    };
    return PlanSearch(model.layers, settings, search, 0).Run();
}

TEST(PlanSearch, OffloadsAPrimeNumberOfOutputs)
{
    for (const bool hasRealUnits : {false, true})
    {
        const auto found = PlanOneLayer(43, {.gamma = 0, .eta = 1e4, .hasRealUnits = hasRealUnits});
        EXPECT_EQ(CountOffloaded(found.value().plan), 1U);
        EXPECT_TRUE(found->isExact);
    }
}

TEST(PlanSearch, DoesNotPadChannelsWherePaddingIsNotCharged)
{
    const auto found = PlanOneLayer(7, {.storage = 1, .gamma = 0, .eta = 1e4});
    EXPECT_EQ(7 % found.value().plan.layers[0].design.value().dataBlocks, 0U);
    EXPECT_FALSE(PlanOneLayer(7, {.storage = 0.13, .gamma = 0, .eta = 1e4}));
}

TEST(PlanSearch, IsNotExactIfItExcludedAFasterDesign)
{
    Random random(1);
    const LayeredModel model = DrawChain(random, {400, 7});
    const SearchSettings settings{.scenario = {.storage = 1, .gamma = 0, .eta = 1e4, .delta = 1},
                                  .samples = 256};
    PlanSearch search(
        model.layers,
        settings,
        [](const SearchSettings&) { return std::nullopt; },
        INFINITE_TIME);
    search.Add(MakeLagrangeDesign(4, 1, 2));
    const MeasuredPlan found = search.Run().value();
    EXPECT_EQ(CountOffloaded(found.plan), 0U);
    EXPECT_FALSE(found.isExact);
}

TEST(PlanSearch, ChargesTheRttOnceForEachOffloadedLayer)
{
    Random random(1);
    const LayeredModel model = DrawChain(random, {8, 60, 30, 4});
    const auto getMean = [&](double rtt) {
        const SearchSettings settings{.scenario = {.storage = 1, .rtt = rtt}, .samples = 256};
        const auto search = [](const SearchSettings&) {
            return Winner{.design = MakeLagrangeDesign(3, 1, 1)};
        };
        return PlanSearch(model.layers, settings, search, 0).Run().value().summary.mean;
    };
    EXPECT_NEAR(getMean(500) - getMean(0), 3 * 500, 1e-6);
}

TEST(PlanFiles, SurviveSavingAndLoading)
{
    const TemporaryDirectory directory;
    const std::string path = directory.GetPath("plan.json");
    const ModelPlan plan{
        {{"a \"b\"", std::nullopt}, {"c", MakePaperDesign()}, {"c", MakeMatDotDesign(5, 1)}}};
    plan.Save(path);
    EXPECT_EQ(ToJson(ModelPlan::Load(path)), ToJson(plan));
    EXPECT_EQ(ModelPlan::Load(path).layers[2].design, plan.layers[2].design);
    EXPECT_TRUE(Contains(directory.Read("plan.json"), R"({"name":"a \"b\"","where":"user"})"));
}

TEST(PlanFiles, InvalidOnesAreRejected)
{
    const TemporaryDirectory directory;
    const std::string path = directory.GetPath("plan.json");
    for (const auto& [layers, fault] : std::vector<std::pair<std::string, std::string>>{
             {"[]", "'layers' must be a list"},
             {"[1]", "layer 1: must be an object"},
             {R"([{"name": "a"}])", "must have either"},
             {R"([{"name": 1, "where": "user"}])", "'name' must be a string"},
             {R"([{"name": "a", "where": "cloud"}])", "must have either"},
             {R"([{"name": "a", "where": "user", "design": {"version": 1}}])", "must have either"},
             {R"([{"name": "a", "design": {"version": 3}}])", "layer 1: has version 3"},
             {R"([{"name": "a", "design": {"version": 1}}])", "layer 1: lacks the key 'scheme'"}})
    {
        directory.Write("plan.json", R"({"version": 3, "layers": )" + layers + "}");
        EXPECT_TRUE(Contains(GetErrorMessage([&] { ModelPlan::Load(path); }), fault));
    }
    MakePaperDesign().Save(path);
    EXPECT_TRUE(Contains(GetErrorMessage([&] { ModelPlan::Load(path); }), "is one design"));
}

} // namespace

} // namespace ns3::codededge
