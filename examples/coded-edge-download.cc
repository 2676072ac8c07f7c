// SPDX-License-Identifier: GPL-2.0-only

// A custom download model: every node that joins a transmission costs pilot symbols.

#include "ns3/coded-edge-module.h"
#include "ns3/simulator.h"

#include <cstdint>
#include <iostream>
#include <vector>

using namespace ns3;
using namespace ns3::codededge;

class PilotChannel : public ZeroForcingChannel
{
    Transmission Transmit(const std::vector<uint32_t>& holders) override
    {
        const double pilotSeconds = 0.005 * static_cast<double>(holders.size() - 1);
        return {.duration =
                    ZeroForcingChannel::Transmit(holders).duration + pilotSeconds / GetTau(),
                .delivered = true};
    }
};

double
MeasureDownload(const Ptr<ZeroForcingChannel>& channel)
{
    CodedEdgeHelper edge(MakePaperDesign());
    edge.Install(NodeContainer(9), NodeContainer(9), CreateObject<RadioTransport>(channel));
    edge.AssignStreams(0);
    const Ptr<RoundMonitor> monitor = edge.InstallMonitor();
    edge.ScheduleRounds(500);
    Simulator::Run();
    Simulator::Destroy();
    return monitor->GetMeanPhases().download;
}

int
main(int argc, char* argv[])
{
    Options("coded-edge-download", "The cost of pilot symbols in zero-forcing.").Parse(argc, argv);
    std::cout << "Ideal download: " << MeasureDownload(CreateObject<ZeroForcingChannel>()) << "\n";
    std::cout << "With pilots: " << MeasureDownload(CreateObject<PilotChannel>()) << "\n";
}
