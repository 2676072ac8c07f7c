// SPDX-License-Identifier: GPL-2.0-only

// Heavy-tailed setup times, one slow node, Poisson arrivals, and nodes that fail and come back.

#include "ns3/coded-edge-module.h"
#include "ns3/core-module.h"

#include <cstdint>
#include <iostream>

using namespace ns3;
using namespace ns3::codededge;

int
main(int argc, char* argv[])
{
    Options options("coded-edge-stragglers", "Pareto stragglers and node failures under load.");
    options.Parse(argc, argv);

    CodedEdgeHelper edge(MakePaperDesign());
    edge.SetEdgeAttribute("SetupTime", StringValue("ns3::ParetoRandomVariable[Scale=1|Shape=2]"));
    edge.Install(NodeContainer(9), NodeContainer(9));
    edge.AssignStreams(0);
    edge.GetEdge(8)->SetAttribute("Speed", DoubleValue(0.25));

    // The code tolerates one failed node, but not the seven that are down from 500 s to 550 s.
    Simulator::Schedule(Seconds(100), &EdgeApplication::Fail, edge.GetEdge(0));
    for (uint32_t node = 1; node < 7; ++node)
    {
        Simulator::Schedule(Seconds(500), &EdgeApplication::Fail, edge.GetEdge(node));
        Simulator::Schedule(Seconds(550), &EdgeApplication::Recover, edge.GetEdge(node));
    }

    const Ptr<RoundMonitor> monitor = edge.InstallMonitor();
    edge.ScheduleRounds(500, 0.1);
    Simulator::Run();
    monitor->Print(std::cout);
    Simulator::Destroy();
}
