// SPDX-License-Identifier: GPL-2.0-only

// Twenty users have their handwritten digits classified by nodes that never see an image.

#include "ns3/coded-edge-module.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cstdint>
#include <iostream>
#include <string>

using namespace ns3;
using namespace ns3::codededge;

int
main(int argc, char* argv[])
{
    std::string directory = CODED_EDGE_DATA "/digits";
    Options options("coded-edge-digits", "Classifies handwritten digits in private.");
    options.AddFile("data", "directory with weights.csv, inputs.csv and labels.csv", directory);
    options.Parse(argc, argv);
    const RealMatrix images = ReadMatrix(directory + "/inputs.csv");
    const RealMatrix labels = ReadMatrix(directory + "/labels.csv");

    CodedEdgeHelper edge(MakePaperDesign());
    edge.SetModel(ReadMatrix(directory + "/weights.csv"));
    edge.Install(NodeContainer(static_cast<uint32_t>(images.GetRows())), NodeContainer(9));
    edge.AssignStreams(0);

    int correctCount = 0;
    edge.ScheduleRound(Seconds(1), images, [&](const Answer& answer) {
        const auto& scores = answer.values;
        const auto digit = std::ranges::max_element(scores) - scores.begin();
        const auto label = static_cast<int>(labels.GetEntries().at(answer.user));
        correctCount += digit == label ? 1 : 0;
        std::cout << "At " << Simulator::Now().GetSeconds() << " s, user " << answer.user + 1
                  << " reads digit " << digit << " (label " << label << ")\n";
    });

    Simulator::Run();
    std::cout << correctCount << " of " << images.GetRows() << " digits match their label\n";
    Simulator::Destroy();
}
