// SPDX-License-Identifier: GPL-2.0-only

// An experiment: how far is the download at finite SNR from the paper's gamma / min(rho, u)?
// Prints CSV: the mean download time over the ideal one, by SNR and by the number of copies.

#include "ns3/coded-edge-module.h"
#include "ns3/core-module.h"

#include <cstdint>
#include <iostream>

using namespace ns3;
using namespace ns3::codededge;

namespace
{

/// All nodes hold all of W and the one share, and finish at once, so every result has rho copies.
double
MeasureDownload(uint32_t copies, const Ptr<ZeroForcingChannel>& channel, uint32_t rounds)
{
    const Scenario scenario{.storage = 1, .privacy = 0};
    Design design;
    design.scheme = 1;
    design.wait = copies;
    design.nodes.assign(copies, {.blocks = {0}, .shares = {0}});

    CodedEdgeHelper edge(design, scenario);
    edge.Install(NodeContainer(scenario.users),
                 NodeContainer(copies),
                 CreateObject<RadioTransport>(channel));
    edge.AssignStreams(0);
    const Ptr<RoundMonitor> monitor = edge.InstallMonitor();
    edge.ScheduleRounds(rounds);
    Simulator::Run();
    Simulator::Destroy();
    return monitor->GetMeanPhases().download;
}

} // namespace

int
main(int argc, char* argv[])
{
    uint32_t rounds = 2000;
    Options options("fading-gap", "The download at finite SNR, relative to the ideal one.");
    options.AddCount("rounds", "rounds for each point", rounds, 1, 1'000'000);
    options.Parse(argc, argv);

    std::cout << "copies,10 dB,20 dB,30 dB,60 dB\n";
    for (uint32_t copies = 1; copies <= 9; ++copies)
    {
        const double ideal = MeasureDownload(copies, nullptr, 1);
        std::cout << copies;
        for (const double snr : {10, 20, 30, 60})
        {
            const auto channel = CreateObjectWithAttributes<FadingChannel>("Snr", DoubleValue(snr));
            std::cout << "," << MeasureDownload(copies, channel, rounds) / ideal;
        }
        std::cout << "\n";
    }
}
