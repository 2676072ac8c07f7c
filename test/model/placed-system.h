// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "system-under-test.h"

#include "ns3/constant-position-mobility-model.h"

#include <cmath>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/// The default link budget by hand: log-distance loss, and noise over 20 MHz with a figure of 7 dB.
inline double
CalculateSnr(double powerDbm, double metres)
{
    const double lossDb = 46.6777 + 30 * std::log10(metres);
    return std::pow(10, (powerDbm - lossDb + 174 - 7) / 10) / 20e6;
}

inline double
CalculateRate(double sinr)
{
    return 20e6 * std::log(1 + sinr) / std::log(2);
}

/// Without privacy: every node has the one share and all of W, and the round waits for all copies.
inline Design
MakeCopiedDesign(uint32_t copies)
{
    return {.scheme = 1, .wait = copies, .nodes = {copies, {{0}, {0}}}};
}

inline Scenario
MakeOpenScenario(uint32_t users)
{
    Scenario scenario{.users = users, .rows = 600, .cols = 50, .storage = 1};
    scenario.privacy = 0;
    return scenario;
}

/// On a PhysicalRadio, with the users at the origin and the servers at a distance along x.
class PlacedSystem : public SystemUnderTest
{
  public:
    template <typename DesignOrPlan = Design>
    PlacedSystem(const DesignOrPlan& design, const Scenario& scenario, double distance)
        : SystemUnderTest(design, scenario),
          radio(CreateObject<PhysicalRadio>())
    {
        transport = radio;
        const NodeContainer nodes(users, edges);
        for (uint32_t i = 0; i < nodes.GetN(); ++i)
        {
            nodes.Get(i)->AggregateObject(CreateObject<ConstantPositionMobilityModel>());
            Move(nodes.Get(i), i < users.GetN() ? 0 : distance);
        }
        Collect("UplinkRate", uplinks);
        Collect("DownlinkRate", downlinks);
        Collect("OutOfReach", outOfReach);
    }

    static void Move(const Ptr<Node>& node, double x)
    {
        node->GetObject<MobilityModel>()->SetPosition({x, 0, 0});
    }

    template <typename Entry>
    void Collect(const char* source, std::vector<Entry>& list)
    {
        const auto add = [&list](const Entry& entry) { list.push_back(entry); };
        EXPECT_TRUE(radio->TraceConnectWithoutContext(source, Callback<void, const Entry&>(add)));
    }

    /// The seconds of the first round's upload.
    double MeasureUpload()
    {
        return Run().phases.upload * Scenario{}.tau;
    }

    Ptr<PhysicalRadio> radio;
    std::vector<LinkRate> uplinks;
    std::vector<LinkRate> downlinks;
    std::vector<RoundStep> outOfReach;
};

} // namespace ns3::codededge
