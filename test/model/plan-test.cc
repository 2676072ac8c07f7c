// SPDX-License-Identifier: GPL-2.0-only

// Rounds of one system that differ in their design and their servers.

#include "wired-system.h"

#include <cstddef>
#include <cstdint>
#include <format>
#include <map>
#include <set>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Two layers of 6 x 6.
LayeredModel
MakeTwoLayerModel()
{
    LayeredModel model;
    for (const uint32_t layer : {0, 1})
    {
        RealMatrix weights(6, 6);
        for (size_t i = 0; i < 6; ++i)
        {
            weights[i][(i + 1) % 6] = 2 + layer;
        }
        model.Append(std::format("layer {}", layer), weights);
    }
    return model;
}

using PlansOnSockets = OnSockets;

TEST_P(PlansOnSockets, EachLayerReachesOnlyItsServersWithPadsChecksAndOverlap)
{
    ForSeeds(4, [](uint32_t /* seed */) {
        PaperParameters parameters;
        parameters.scheme = 1;
        parameters.nodes = 3;
        const ModelPlan plan{
            {{"layer 0", MakePaperDesign(parameters)}, {"layer 1", MakeLagrangeDesign(5, 1)}}};
        const std::vector<std::set<uint32_t>> expectedServers{{0, 1, 2}, {0, 1, 2, 3, 4}};
        WiredSystem system(plan, Wire(), {.users = 2, .rows = 6, .cols = 6});
        system.helper.SetLayeredModel(MakeTwoLayerModel());
        system.helper.SetInFlight(2);
        system.helper.SetPads(1);
        system.helper.SetVerify(true);
        system.Install();
        system.helper.GetEdge(4)->SetAttribute("Lies", BooleanValue(true));
        std::map<uint32_t, std::set<uint32_t>> reached;
        for (uint32_t server = 0; server < 5; ++server)
        {
            Listen(system.helper.GetEdge(server), "ShareReceived", [&](const RoundStep& step) {
                reached[step.round].insert(step.index);
            });
        }
        system.helper.ScheduleRequests(5, 0.05, RealMatrix(2, 6));
        Simulator::Run();
        EXPECT_EQ(system.monitor->GetRequestTotals().correct, 10U);
        for (const RoundRecord& record : system.records)
        {
            EXPECT_EQ(reached[record.round], expectedServers[record.layer]);
        }
    });
}

CODED_EDGE_ON_BOTH_PROTOCOLS(PlansOnSockets);

} // namespace

} // namespace ns3::codededge
