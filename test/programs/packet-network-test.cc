// SPDX-License-Identifier: GPL-2.0-only

// The speed of the built-in packet networks, and how well the ideal network predicts it.

#include "test-support.h"

#include <string>

namespace ns3::codededge
{

namespace
{

double
GetMeanSeconds(const std::string& options)
{
    const std::string run = "coded-edge-run --users=1 --userRate=5G --nodeRate=50G --setup=1ms ";
    return ExecuteForJson(run + options)["seconds"]["mean"];
}

/// Without SynchronizeBlockAckWindows, ns-3.37 stalls some of these runs for seconds.
TEST(Wifi, DoesNotStallInTheBlockAckRace)
{
    const Json report =
        ExecuteForJson("coded-edge-run --network=wifi --rounds=1 --users=6 --nodes=3 "
                       "--rows=6 --cols=2 --setupTimes=0,0,0 --runs=20");
    EXPECT_EQ(report["correct"], 20);
    EXPECT_LT(report["latency"]["p99"], 400); // 0.2 s
}

TEST(Wifi, TakesAtMostTwiceTheIdealNetworkAtItsPhyRate)
{
    const std::string system = "--nodes=3 --storage=1 --rows=2048 --cols=2048 --rounds=10 ";
    const double wifi = GetMeanSeconds(system + "--network=wifi");
    EXPECT_LT(wifi, 2 * GetMeanSeconds(system + "--uplink=292.5Mbps"));
    EXPECT_LT(GetMeanSeconds(system + "--network=wifi6"), wifi);
}

TEST(Wifi, IsPredictedByTheFittedValuesOfTheManual)
{
    const std::string system = "--nodes=6 --rows=1024 --cols=1024 --rounds=20 ";
    EXPECT_NEAR(GetMeanSeconds(system + "--uplink=220Mbps --rtt=0.84ms --messageOverhead=20us") /
                    GetMeanSeconds(system + "--network=wifi"),
                1,
                0.2);
}

} // namespace

} // namespace ns3::codededge
