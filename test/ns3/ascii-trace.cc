// SPDX-License-Identifier: GPL-2.0-only

// Prints an ASCII trace of one round over sockets. It is a separate program, because packet
// printing must be enabled before the first packet is created. With an argument, the time
// resolution is one femtosecond.

#include "wired-system.h"

#include <iostream>

using namespace ns3;
using namespace ns3::codededge;

int
main(int argc, char* /* argv */[])
{
    Time::SetResolution(argc > 1 ? Time::FS : Time::NS);
    Packet::EnablePrinting();
    for (const bool udp : {false, true})
    {
        WiredSystem system(MakeLagrangeDesign(4, 1),
                           {.udp = udp},
                           {.users = 1, .rows = 2, .cols = 2});
        system.sockets->SetAttribute("Encrypt", BooleanValue(false)); // to print the headers
        PointToPointHelper().EnableAscii(Create<OutputStreamWrapper>(&std::cout), system.users);
        const bool correct = system.Run().correct;
        std::cout << "correct " << correct << "\n";
    }
}
