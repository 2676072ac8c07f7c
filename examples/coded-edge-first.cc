// SPDX-License-Identifier: GPL-2.0-only

// Nine users and nine edge nodes on the paper's network, with random data.

#include "ns3/coded-edge-module.h"
#include "ns3/simulator.h"

#include <cstdint>
#include <iostream>

using namespace ns3;
using namespace ns3::codededge;

int
main(int argc, char* argv[])
{
    uint32_t rounds = 1000;
    Options options("coded-edge-first", "The smallest complete script.");
    options.AddCount("rounds", "rounds to run", rounds, 1, 1'000'000);
    options.Parse(argc, argv);

    const NodeContainer users(9);
    const NodeContainer edgeNodes(9);
    CodedEdgeHelper edge(MakePaperDesign());
    edge.Install(users, edgeNodes);
    edge.AssignStreams(0);
    const Ptr<RoundMonitor> monitor = edge.InstallMonitor();
    edge.ScheduleRounds(rounds);

    Simulator::Run();
    monitor->Print(std::cout);
    Simulator::Destroy();
}
