// SPDX-License-Identifier: GPL-2.0-only

// A custom policy: wait briefly for a second copy, which halves a download. It does
// not pay in the paper's scenario, as the idle channel costs more than the copy saves.

#include "ns3/coded-edge-module.h"
#include "ns3/simulator.h"

#include <iostream>
#include <memory>

using namespace ns3;
using namespace ns3::codededge;

struct WaitForASecondCopy : QueuePolicy
{
    Choice ChooseResult(const RoundView& round) override
    {
        Choice best = QueuePolicy::ChooseResult(round);
        const double latest = round.GetFinishTime(*best.result) + 100;
        const bool hasOneCopy = round.CountCopies(*best.result) == 1;
        return hasOneCopy && round.GetTime() < latest ? WaitUntil(latest) : best;
    }
};

int
main(int argc, char* argv[])
{
    Scenario scenario;
    Options options("coded-edge-policy", "Compares a policy with the paper's queue.");
    options.AddScenario(scenario);
    options.Parse(argc, argv);
    const Design design = MakePaperDesign({}, scenario);

    CodedEdgeHelper edge(design, scenario);
    edge.SetPolicy(std::make_shared<WaitForASecondCopy>());
    edge.Install(NodeContainer(scenario.users), NodeContainer(9));
    edge.AssignStreams(0);
    const Ptr<RoundMonitor> monitor = edge.InstallMonitor();

    // The evaluator gives each round's latency under the paper's queue, for the same setup times.
    Evaluator queue(design, scenario);
    double sum = 0;
    int slowerCount = 0;
    edge.GetCoordinator()->TraceConnectWithoutContext(
        "RoundEnded",
        Callback<void, const RoundRecord&>([&](const RoundRecord& record) {
            const double paired = queue.GetLatency(record.setupTimes);
            sum += paired;
            slowerCount += record.latency > paired + 1e-6 ? 1 : 0;
        }));
    edge.ScheduleRounds(1000);
    Simulator::Run();
    std::cout << "Mean with waiting: " << monitor->GetSummary().mean
              << "\nMean with the paper's queue: " << sum / 1000 << "\nWaiting was slower in "
              << slowerCount << " of 1000 rounds\n";
    Simulator::Destroy();
}
