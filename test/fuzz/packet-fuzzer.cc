// SPDX-License-Identifier: GPL-2.0-only

// Splits any byte stream into messages, which both applications receive during a round.

#include "fuzz-target.h"

#include "ns3/coded-edge-framing.h"
#include "ns3/coded-edge-helper.h"
#include "ns3/coded-edge-paper-design.h"
#include "ns3/simulator.h"

#include <cstddef>
#include <cstdint>

using namespace ns3;
using namespace ns3::codededge;

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    // Shares and results of one symbol each: a message has 20 bytes, and 32 with a seed. Nodes
    // accept a seed only where the round has one, and packed symbols always.
    Scenario scenario{.users = 1, .rows = 2, .cols = 1, .storage = 1};
    scenario.shareSeeds = (size & 2) != 0;
    scenario.precision = (size & 4) != 0 ? 0.5 : 0;
    PaperParameters parameters;
    parameters.scheme = 3;
    parameters.nodes = 3;
    parameters.dataBlocks = 2;
    parameters.decoder = size % 2 == 0 ? DecoderKind::RANK : DecoderKind::PEELING;
    CodedEdgeHelper system(MakePaperDesign(parameters, scenario), scenario);
    system.Install(NodeContainer(1), NodeContainer(3));
    system.AssignStreams(0);
    const Ptr<RoundMonitor> monitor = system.InstallMonitor();
    system.ScheduleRounds(1);
    Simulator::Stop(MicroSeconds(1));
    Simulator::Run();

    FrameReader reader;
    reader.Append(Packet(data, static_cast<uint32_t>(size)));
    while (const Ptr<Packet> message = reader.Next())
    {
        system.GetUser(0)->Receive(message);
        system.GetEdge(0)->Receive(message);
    }
    Simulator::Run();
    Expect(monitor->GetSummary().rounds == 1);
    Simulator::Destroy();
    return 0;
}
