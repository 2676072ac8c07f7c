// SPDX-License-Identifier: GPL-2.0-only

// Runs the suite of an ns-3 tree's test.py against an installed ns-3.

#include "ns3/test.h"

int
main(int argc, char* argv[])
{
    return ns3::TestRunner::Run(argc, argv);
}
