// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-options.h"
#include "ns3/coded-edge-study.h"

using namespace ns3::codededge;

int
main(int argc, char* argv[])
{
    Settings settings;
    Options options("coded-edge-run",
                    "Simulates rounds of private coded inference in ns-3, with real payloads.");
    options.AddSettings(settings, Program::RUN);
    options.Parse(argc, argv);
    Study(settings).Run();
}
