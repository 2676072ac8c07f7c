// SPDX-License-Identifier: GPL-2.0-only

// A custom code: a fountain code on W and Shamir's on x, built as rows and then checked.

#include "ns3/coded-edge-module.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <iostream>
#include <string>

using namespace ns3;
using namespace ns3::codededge;

namespace
{

constexpr uint32_t NODES = 9;
constexpr uint32_t DATA_BLOCKS = 12;

/// A block of an LT code: the sum of a few row blocks of W. Their number is drawn from
/// the ideal soliton distribution.
LinearDesign::Row
DrawBlock(UniformRandomVariable& random)
{
    const double drawn = std::ceil(1 / random.GetValue());
    const auto degree = drawn > DATA_BLOCKS ? 1 : static_cast<int>(drawn);
    LinearDesign::Row row(DATA_BLOCKS);
    while (std::ranges::count(row, 1) < degree)
    {
        row[random.GetInteger(0, DATA_BLOCKS - 1)] = 1;
    }
    return row;
}

Design
MakeFountainDesign(const Scenario& scenario)
{
    const auto random = CreateObject<UniformRandomVariable>();
    LinearDesign code;
    code.dataBlocks = DATA_BLOCKS;
    code.nodes.resize(NODES);
    for (uint32_t node = 0; node < NODES; ++node)
    {
        // The node's share is x + a R1 + a^2 R2 + ..., at the point a = node + 1.
        LinearDesign::Row share{1};
        while (share.size() <= scenario.privacy)
        {
            share.push_back(share.back() * (node + 1));
        }
        code.shareRows.push_back(share);

        // It multiplies that by as many new blocks as it can store.
        for (uint32_t i = 0; i < scenario.GetCapacity(DATA_BLOCKS); ++i)
        {
            code.nodes[node].push_back(
                {.block = static_cast<uint32_t>(code.blockRows.size()), .share = node});
            code.blockRows.push_back(DrawBlock(*random));
        }
    }
    return MakeLinearDesign(code);
}

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t rounds = 200;
    std::string path;
    Scenario scenario;
    Options options("coded-edge-fountain", "Builds a linear design, checks it and runs it.");
    options.AddCount("rounds", "rounds to run", rounds, 1, 1'000'000);
    options.AddCount("privacy", "maximum number of colluding nodes", scenario.privacy, 0, NODES);
    options.AddFile("save", "file for the design", path);
    options.Parse(argc, argv);

    const Design design = MakeFountainDesign(scenario);
    design.Check(scenario); // throws if it leaks, does not fit or cannot finish
    std::cout << "Colluders that learn nothing: " << FindPrivacyLevel(design) << "\n";
    if (!path.empty())
    {
        design.Save(path);
    }

    CodedEdgeHelper edge(design, scenario);
    edge.Install(NodeContainer(scenario.users), NodeContainer(NODES));
    edge.AssignStreams(0);
    const Ptr<RoundMonitor> monitor = edge.InstallMonitor();
    edge.ScheduleRounds(rounds);

    Simulator::Run();
    monitor->Print(std::cout);
    Simulator::Destroy();
}
