// SPDX-License-Identifier: GPL-2.0-only

// A custom processor: setup is faster for 10 s after a task, and it throttles after six tasks.

#include "ns3/coded-edge-module.h"
#include "ns3/simulator.h"

#include <cstdint>
#include <iostream>

using namespace ns3;
using namespace ns3::codededge;

class WarmProcessor : public Processor
{
    double GetSetupTime(const Work& work) override
    {
        m_taskCount = 0;
        return Simulator::Now() < m_warmUntil ? work.time / 10 : work.time;
    }

    double GetTaskTime(const Work& work) override
    {
        m_warmUntil = Simulator::Now() + Seconds(10);
        return ++m_taskCount > 6 ? 2 * work.time : work.time;
    }

    Time m_warmUntil;
    int m_taskCount = 0;
};

int
main(int argc, char* argv[])
{
    Options("coded-edge-processor", "Nodes that stay warm for ten seconds.").Parse(argc, argv);
    for (const double rate : {0.01, 0.1})
    {
        CodedEdgeHelper edge(MakePaperDesign());
        for (uint32_t node = 0; node < 9; ++node)
        {
            edge.SetProcessor(node, CreateObject<WarmProcessor>());
        }
        edge.Install(NodeContainer(9), NodeContainer(9));
        edge.AssignStreams(0);
        const Ptr<RoundMonitor> monitor = edge.InstallMonitor();
        edge.ScheduleRounds(500, rate);
        Simulator::Run();
        Simulator::Destroy();
        std::cout << "At " << rate << " rounds per s, computation takes "
                  << monitor->GetMeanPhases().computation << " units\n";
    }
}
