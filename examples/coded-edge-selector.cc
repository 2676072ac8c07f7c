// SPDX-License-Identifier: GPL-2.0-only

// A custom selector, which ranks servers by their queue length and the response times that
// its user has observed.

#include "ns3/coded-edge-module.h"
#include "ns3/core-module.h"

#include <cstdint>
#include <iostream>
#include <memory>

using namespace ns3;
using namespace ns3::codededge;

struct SoonestDone : ServerSelector
{
    double GetCost(const PoolView& pool, uint32_t server) override
    {
        // A server that this user has not tried yet costs 0, so each one is tried.
        return pool.GetResponseTime(server).value_or(0) * (pool.GetLoad(server) + 1);
    }

    bool PrefersDistinctNodes() const override
    {
        return true;
    }
};

double
MeasureMeanLatency(const std::shared_ptr<ServerSelector>& selector)
{
    CodedEdgeHelper edge(MakeTwoStepDesign(4, 1)); // any three of its four nodes suffice
    edge.SetPool(20);
    edge.SetSelector(selector);
    edge.SetInFlight(4);
    edge.Install(NodeContainer(9), NodeContainer(20));
    edge.AssignStreams(0);
    for (uint32_t server = 0; server < 20; ++server)
    {
        const double speed = server % 3 == 0 ? 1 : 0.1; // no selector is told
        edge.GetEdge(server)->SetAttribute("Speed", DoubleValue(speed));
    }
    const Ptr<RoundMonitor> monitor = edge.InstallMonitor();
    edge.ScheduleRounds(500, 0.1);
    Simulator::Run();
    Simulator::Destroy();
    return monitor->GetSummary().mean;
}

int
main(int argc, char* argv[])
{
    Options("coded-edge-selector", "Compares a selector with two built-in ones.").Parse(argc, argv);
    std::cout << "Soonest done: " << MeasureMeanLatency(std::make_shared<SoonestDone>()) << "\n";
    std::cout << "Fastest: " << MeasureMeanLatency(std::make_shared<FastestServers>()) << "\n";
    std::cout << "Random: " << MeasureMeanLatency(std::make_shared<RandomServers>()) << "\n";
}
