// SPDX-License-Identifier: GPL-2.0-only

// A car drives past a row of servers on the physical radio, and makes ten requests a second.

#include "ns3/coded-edge-module.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/simulator.h"

#include <cmath>
#include <cstdint>
#include <iomanip>
#include <iostream>
#include <map>

using namespace ns3;
using namespace ns3::codededge;

namespace
{

constexpr double START = -450; // m from the middle of the row
constexpr double SPEED = 20;   // m/s

/// The request counts of one 100 m segment of the road.
struct Segment
{
    uint32_t requestCount = 0;
    uint32_t answerCount = 0;
    double latencySum = 0; ///< of the answered requests, in seconds
};

} // namespace

int
main(int argc, char* argv[])
{
    Options("coded-edge-drive", "The latency as a function of the distance.").Parse(argc, argv);

    const NodeContainer car(1);
    const auto motion = CreateObject<ConstantVelocityMobilityModel>();
    motion->SetPosition({START, 0, 0});
    motion->SetVelocity({SPEED, 0, 0});
    car.Get(0)->AggregateObject(motion);
    const NodeContainer servers(9);
    for (uint32_t j = 0; j < servers.GetN(); ++j) // 5 m apart, and 20 m off the road
    {
        const auto mobility = CreateObject<ConstantPositionMobilityModel>();
        mobility->SetPosition({5.0 * j - 20, 20, 0});
        servers.Get(j)->AggregateObject(mobility);
    }

    // The servers are fast, so that the radio dominates the latency.
    const Scenario scenario{.users = 1, .cols = 500, .tau = 1e-6, .eta = 1000};
    CodedEdgeHelper edge(MakePaperDesign({}, scenario), scenario);
    edge.Install(car, servers, CreateObject<PhysicalRadio>());
    edge.AssignStreams(0);

    std::map<int64_t, Segment> segments;
    edge.GetCoordinator()->TraceConnectWithoutContext(
        "RequestEnded",
        Callback<void, const RequestRecord&>([&](const RequestRecord& request) {
            const double x = START + SPEED * request.arrival.GetSeconds();
            Segment& segment = segments[100 * std::lround(x / 100)];
            ++segment.requestCount;
            segment.answerCount += request.correct ? 1 : 0;
            segment.latencySum += request.correct ? request.latency * scenario.tau : 0;
        }));
    for (Time time = MilliSeconds(50); START + SPEED * time.GetSeconds() < -START;
         time += MilliSeconds(100))
    {
        edge.ScheduleRequest(time, 0);
    }
    Simulator::Run();
    Simulator::Destroy();

    std::cout << std::fixed << std::setprecision(1);
    for (const auto& [x, segment] : segments)
    {
        std::cout << "Around" << std::setw(5) << x << " m: " << segment.answerCount << " of "
                  << segment.requestCount << " answered";
        if (segment.answerCount > 0)
        {
            std::cout << ", in " << 1000 * segment.latencySum / segment.answerCount << " ms";
        }
        std::cout << "\n";
    }
}
