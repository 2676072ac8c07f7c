// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include <algorithm>
#include <gtest/gtest.h>

namespace ns3::codededge
{

TEST(Calibrate, SavesADeviceThatSetsTheLocalTimeOfRun)
{
    const TemporaryDirectory directory;
    const Outcome outcome = Execute("coded-edge-calibrate --save=device.json", directory);
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    const Json device = Json::parse(directory.Read("device.json"));
    EXPECT_EQ(Json::parse(outcome.out), device);
    for (const char* key :
         {"fieldRate", "wideFieldRate", "memory", "memoryBandwidth", "cipherRate"})
    {
        EXPECT_GT(device.at(key).get<double>(), 0) << key;
    }

    // This W of 16 kB is smaller than any cache that calibrate reports.
    const Json report = ExecuteForJson(
        "coded-edge-run --users=1 --rows=64 --cols=64 --rounds=1 --userDevice=device.json "
        "--nodeDevice=device.json --uplink=1Gbps --setup=1ms",
        directory);
    const double expected = std::max(4096 / device["rate"].get<double>(),
                                     4 * 4096 / device["cacheBandwidth"].get<double>());
    EXPECT_NEAR(report["alternatives"]["local"]["seconds"].get<double>(),
                expected,
                1e-9 * expected);
}

// GSL's CBLAS is a tenth as fast, which would overstate the gain of offloading.
TEST(Calibrate, BindsItsFloatProductsToOpenBlas)
{
    const Outcome outcome =
        Execute("LD_BIND_NOW=1 LD_DEBUG=bindings coded-edge-calibrate --help 2>&1 | "
                "grep 'calibrate.*cblas_sgemv'");
    EXPECT_TRUE(Contains(outcome.out, "libopenblas"));
}

TEST(Calibrate, RejectsAnUnwritablePath)
{
    const Outcome outcome = Execute("coded-edge-calibrate --save=missing/device.json");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_TRUE(Contains(outcome.err, "missing/device.json"));
    EXPECT_EQ(outcome.out, "");
}

} // namespace ns3::codededge
