// SPDX-License-Identifier: GPL-2.0-only

// One user generates 12 tokens with a small language model, privately against two colluding nodes.

#include "ns3/coded-edge-module.h"
#include "ns3/simulator.h"

#include <cstdint>
#include <iostream>

using namespace ns3;
using namespace ns3::codededge;

int
main(int argc, char* argv[])
{
    Options("coded-edge-generate", "A language model, token by token.").Parse(argc, argv);
    if (!CanReadOnnx())
    {
        std::cout << "This example needs a build with the ONNX library.\n";
        return 0;
    }

    Scenario scenario;
    scenario.privacy = 2;
    CodedEdgeHelper edge(MakePaperDesign({}, scenario), scenario);
    const Generation generation{.promptLength = 5, .tokenCount = 12};
    edge.SetLayeredModel(ReadDecoder(CODED_EDGE_DATA "/decoder/decoder.onnx", generation));
    edge.Install(NodeContainer(1), NodeContainer(9));
    edge.AssignStreams(0);

    const Ptr<RoundMonitor> monitor = edge.InstallMonitor();
    edge.ScheduleRequest(Seconds(0), 0, {45, 49, 72, 91, 3}, [&](const Answer& answer) {
        std::cout << "Tokens:";
        for (uint32_t index = 0; index < generation.tokenCount; ++index)
        {
            std::cout << " " << answer.values[index];
        }
        std::cout << "\n";
    });
    Simulator::Run();
    monitor->Print(std::cout);
    Simulator::Destroy();
}
