// SPDX-License-Identifier: GPL-2.0-only

// What a C++ fragment in the manual may use without declaring it; see scripts/check-samples.py.

#pragma once

#include "ns3/coded-edge-module.h"
#include "ns3/core-module.h"
#include "ns3/network-module.h"

#include <iostream>

using namespace ns3;
using namespace ns3::codededge;

extern int argc;
extern char** argv;
extern Design design;
extern Scenario scenario;
extern CodedEdgeHelper edge;
extern Ptr<RoundMonitor> monitor;
extern NodeContainer users, edgeNodes, stations, servers;
