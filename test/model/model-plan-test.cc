// SPDX-License-Identifier: GPL-2.0-only

// Models whose layers run at the user or on designs of their own.

#include "small-models.h"
#include "wired-system.h"

#include "ns3/coded-edge-offloaded-layer.h"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// For DrawDepthwiseModel. Bit i of the mask offloads layer i.
ModelPlan
MakeMaskedPlan(uint32_t mask)
{
    PaperParameters three;
    three.nodes = 3;
    const std::vector<Design> designs{MakeLagrangeDesign(5, 1),
                                      MakePaperDesign(three),
                                      MakeMatDotDesign(4, 1)};
    ModelPlan plan;
    for (uint32_t layer = 0; layer < 3; ++layer)
    {
        plan.layers.push_back(
            {std::format("layer {}", layer + 1),
             (mask >> layer & 1) != 0 ? std::optional(designs[layer]) : std::nullopt});
    }
    return plan;
}

AnswerCallback
ExpectOutputsOf(const LayeredModel& model, const RealMatrix& inputs)
{
    return [=](const Answer& answer) {
        const std::vector<double> right =
            model.Evaluate({inputs[answer.user], inputs[answer.user + 1]});
        ASSERT_EQ(answer.values.size(), right.size());
        for (size_t i = 0; i < right.size(); ++i)
        {
            EXPECT_NEAR(answer.values[i], right[i], 1e-5);
        }
    };
}

TEST(ModelPlans, EveryPlacementGivesTheOutputsInTheTimeThatThePlannerCounts)
{
    ForSeeds(32, [](uint32_t seed) {
        Random random(seed);
        const LayeredModel model = DrawDepthwiseModel(random);
        const ModelPlan plan = MakeMaskedPlan(seed % 8);
        SearchSettings settings;
        Scenario& scenario = settings.scenario;
        scenario.users = 2;
        scenario.eta = 20;
        scenario.downloadGamma = 0.3;
        scenario.fieldCost = 2;
        scenario.decodingCost = ResolveDecodingCost(scenario, plan.ListDesigns());
        scenario.userWork = seed / 8 % 2 == 0 ? UserWork::ALL : UserWork::DECODING;
        scenario.shareSeeds = seed > 16;
        scenario.symbolBits = 61;
        SystemUnderTest system(plan, scenario);
        system.helper.SetLayeredModel(model);
        system.Install();
        const RealMatrix inputs = DrawWeights(random, 2, model.inputs);
        system.helper.ScheduleRounds(1, 0, inputs, ExpectOutputsOf(model, inputs));
        system.helper.StopWhenDone();
        Simulator::Run();

        double expected = 0;
        auto round = system.records.begin();
        for (uint32_t layer = 0; layer < 3; ++layer)
        {
            const auto size = Alternatives::LayerSize::Of(model.layers[layer], scenario);
            double time = size.GetLocalTime(scenario);
            if (const std::optional<Design>& design = plan.layers[layer].design)
            {
                ASSERT_EQ(round->layer, layer);
                ASSERT_EQ(round->servers.size(), design->nodes.size());
                std::vector<std::vector<double>> trace;
                for (const uint32_t server : round->servers)
                {
                    trace.push_back({round->setupTimes[server] * scenario.tau});
                }
                ++round;
                settings.stragglers = StragglerModel(trace, {});
                std::vector<double> sample(1);
                time =
                    OffloadedLayer(model.layers[layer], settings).AddSamples(*design, 0, sample) +
                    (scenario.userWork == UserWork::ALL ? size.userWork / 50 * 3 / 2 : 0);
            }
            EXPECT_NEAR(system.monitor->GetLayerTotals(layer).mean, time, 1e-6) << layer;
            EXPECT_EQ(system.monitor->GetLayerTotals(layer).completed, 1U);
            expected += time;
        }
        EXPECT_EQ(round, system.records.end());
        EXPECT_EQ(system.monitor->GetCorrectCount(), 1U);
        EXPECT_NEAR(system.monitor->GetSummary().mean, expected, 1e-6);
        if (seed % 8 == 0)
        {
            EXPECT_NEAR(expected, system.monitor->GetAlternatives().local, 1e-9);
        }
    });
}

TEST(ModelPlans, ALayerDrawsTheSameSetupTimesWhereverTheOthersRun)
{
    std::vector<double> firstNode;
    for (const uint32_t mask : {4, 5, 7})
    {
        Random random(1);
        SystemUnderTest system(MakeMaskedPlan(mask), {.users = 2});
        system.helper.SetLayeredModel(DrawDepthwiseModel(random));
        system.Install();
        system.helper.ScheduleRounds(3, 0, RealMatrix(2, 60));
        Simulator::Run();
        firstNode.push_back(system.records.back().setupTimes[0]);
    }
    EXPECT_EQ(firstNode, std::vector(3, firstNode[0]));
}

TEST(ModelPlans, EachUserComputesOneLayerAtATimeUntilItStops)
{
    Random random(1);
    const LayeredModel model = DrawChain(random, {50, 100}); // 300 units, or 0.15 s
    SystemUnderTest system(ModelPlan{{{"layer 1", std::nullopt}}}, {.users = 2});
    system.helper.SetLayeredModel(model);
    system.Install().Get(1)->SetStopTime(Seconds(1.2));
    for (const uint32_t user : {0, 0, 1, 1, 1})
    {
        system.helper.ScheduleRequest(Seconds(1), user, std::vector<double>(50));
    }
    system.helper.ScheduleRequest(Seconds(2), 1, std::vector<double>(50));
    system.helper.StopWhenDone();
    Simulator::Schedule(Seconds(9), [] {});
    Simulator::Run();
    EXPECT_EQ(Simulator::Now(), Seconds(2));
    std::vector<std::string> ends;
    for (const RequestRecord& record : system.requests)
    {
        EXPECT_FALSE(record.hadPad);
        ends.push_back(record.outcome == RoundOutcome::USER_STOPPED
                           ? std::format("{} stopped", record.user)
                           : std::format("{}: {:.10g} with {:.10g}",
                                         record.user,
                                         record.latency,
                                         record.phases.waiting));
    }
    EXPECT_EQ(JoinStrings(ends, ", "),
              "0: 300 with 0, 1: 300 with 0, 1 stopped, 1 stopped, 0: 600 with 300, 1 stopped");
}

TEST(ModelPlans, OneThatDoesNotFitIsRejected)
{
    const auto reject = [](const ModelPlan& plan, const Scenario& scenario, bool hasModel = true) {
        Random random(1);
        SystemUnderTest system(plan, scenario);
        if (hasModel)
        {
            system.helper.SetLayeredModel(DrawDepthwiseModel(random));
        }
        return GetErrorMessage([&] { system.Install(); });
    };
    ModelPlan plan = MakeMaskedPlan(7);
    Scenario scenario;
    EXPECT_TRUE(Contains(reject(plan, scenario, false), "a plan needs its model"));
    scenario.privacy = 2;
    EXPECT_TRUE(Contains(reject(plan, scenario), "in layer 1 ('layer 1') of the plan, "));
    scenario = {};
    scenario.storage = 0.64; // (18 / 2 + 576 * 2 / 3 + 72 / 2) / 666 is 0.644
    EXPECT_TRUE(Contains(reject(plan, scenario), "node 1 holds 0.644144 of the model's weights"));
    MakeMaskedPlan(5).Check(
        [] {
            Random random(1);
            return DrawDepthwiseModel(random);
        }(),
        {9, 600, 50, 0.07},
        Field(Field::PRIME_61));
    plan.layers[1].name = "other";
    EXPECT_TRUE(Contains(reject(plan, {}), "its layer 2 is 'other', and the model's is 'layer 2'"));
    plan.layers.pop_back();
    EXPECT_TRUE(Contains(reject(plan, {}), "it has 2 layers, and the model 3"));
}

using ModelPlansOnSockets = OnSockets;

TEST_P(ModelPlansOnSockets, EveryPlacementWorksWithPoolsPadsLiarsAndOverlap)
{
    ForSeeds(8, [](uint32_t seed) {
        Random random(seed);
        const LayeredModel model = DrawDepthwiseModel(random);
        const bool hasPool = seed % 3 == 0;
        WiredSystem system(MakeMaskedPlan(seed % 8), Wire(), {.users = 2}, hasPool ? 10 : 0);
        if (hasPool)
        {
            system.helper.SetSelector(std::make_shared<RandomServers>());
        }
        system.helper.SetLayeredModel(model);
        system.helper.SetInFlight(2);
        system.helper.SetPads(1);
        system.helper.SetVerify(true);
        system.Install();
        if (seed == 1)
        {
            system.helper.GetEdge(4)->SetAttribute("Lies", BooleanValue(true));
        }
        const RealMatrix inputs = DrawWeights(random, 2, model.inputs);
        system.helper.ScheduleRequests(3, 0.02, inputs, ExpectOutputsOf(model, inputs));
        system.helper.ScheduleRounds(1, 0, inputs, ExpectOutputsOf(model, inputs));
        system.helper.StopWhenDone();
        Simulator::Run();
        EXPECT_EQ(system.monitor->GetRequestTotals().correct, 8U);
        EXPECT_EQ(system.monitor->GetExposure().requests, seed == 8 ? 0U : 8U);
        EXPECT_EQ(system.monitor->GetRefillCount() > 0, seed != 8);
    });
}

CODED_EDGE_ON_BOTH_PROTOCOLS(ModelPlansOnSockets);

} // namespace

} // namespace ns3::codededge
