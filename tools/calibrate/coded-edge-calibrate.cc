// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-calibration.h"
#include "ns3/coded-edge-device.h"
#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-options.h"
#include "ns3/coded-edge-output-file.h"
#include "ns3/coded-edge-text.h"

#include <string>

using namespace ns3::codededge;

int
main(int argc, char* argv[])
{
    CalibrationLoad load;
    std::string path;
    Options options("coded-edge-calibrate",
                    "Measures one core of this machine, and prints it as a device file.");
    options.AddFile("save",
                    "also write the device file here, for --userDevice or --nodeDevice",
                    path);
    options.AddCount("processes",
                     "servers that share this machine's cores and memory",
                     load.processes,
                     1,
                     64);
    options.AddCount("users", "vectors in each field product", load.users, 1, 1000);
    Require(options.Parse(argc, argv).empty(), "ns-3's attributes have no effect on a calibration");
    if (!path.empty())
    {
        RequireWritable(path);
    }

    const Device device = CalibrateDevice(load);
    PrintNow(ToJson(device).dump(2) + "\n");
    if (!path.empty())
    {
        device.Save(path);
    }
}
