// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-optimizer.h"
#include "ns3/coded-edge-options.h"

using namespace ns3::codededge;

int
main(int argc, char* argv[])
{
    Settings settings;
    Options options(
        "coded-edge-optimize",
        "Finds the best design, or the best plan for a model, at one point or over a sweep.");
    options.AddSettings(settings, Program::OPTIMIZE);
    options.Parse(argc, argv);
    Optimizer(settings).Run();
}
