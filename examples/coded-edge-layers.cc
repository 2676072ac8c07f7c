// SPDX-License-Identifier: GPL-2.0-only

// Two matrices with a custom function between them. One node corrupts every third round's results.

#include "ns3/coded-edge-module.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <iostream>
#include <vector>

using namespace ns3;
using namespace ns3::codededge;

int
main(int argc, char* argv[])
{
    Options("coded-edge-layers", "A small network, checked against a liar.").Parse(argc, argv);

    LayeredModel distance;
    distance.Append("hidden", {{1, -1}, {-1, 1}}, [](std::vector<double> y) {
        std::ranges::for_each(y, [](double& entry) { entry = std::max(entry, 0.0); });
        return y;
    });
    distance.Append("sum", {{1, 1}});

    CodedEdgeHelper edge(MakePaperDesign());
    edge.SetLayeredModel(distance);
    edge.SetVerify(true);
    edge.Install(NodeContainer(2), NodeContainer(9));
    edge.AssignStreams(0);
    edge.GetEdge(4)->SetCorruption(
        [](const RoundStep& step, const Field& field, std::vector<Symbol>& part) {
            part[0] = field.Add(part[0], step.round % 3 == 0 ? 1 : 0);
        });

    const Ptr<RoundMonitor> monitor = edge.InstallMonitor();
    edge.ScheduleRounds(50, 0, {{2, 5}, {7, 1.5}});
    edge.ScheduleRequest(Seconds(1000), 1, {2.5, 9}, [](const Answer& answer) {
        std::cout << "|2.5 - 9| = " << answer.values[0] << "\n";
    });
    Simulator::Run();
    monitor->Print(std::cout);
    Simulator::Destroy();
}
