// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include <format>
#include <string>
#include <utility>

namespace ns3::codededge
{

namespace
{

TEST(PoolOptions, AListRunsTheDesignOfJustThoseNodes)
{
    const TemporaryDirectory directory;
    const std::string run = "coded-edge-run --code=two-step --rounds=1 ";
    const Json listed = ExecuteForJson(
        run + "--nodes=4 --pool=7 --select=7,5,6 --setupTimes=0,0,0,0,10,500,20 --records=r.csv",
        directory);
    EXPECT_EQ(listed.at("latency"),
              ExecuteForJson(run + "--nodes=3 --setupTimes=10,500,20").at("latency"));
    EXPECT_TRUE(Contains(directory.Read("r.csv"), ",setup7,servers,latencySeconds\n"));
    EXPECT_TRUE(Contains(directory.Read("r.csv"), ",5 6 7,"));
}

TEST(PoolOptions, SelectorsWorkWithLayersPadsAndChecks)
{
    for (const std::string select : {"random", "leastLoaded", "all"})
    {
        const Json report = ExecuteForJson(std::format(
            "coded-edge-run --model={} --inputs={} --code=lagrange --pool=30 --perRound=6 "
            "--rounds=4 --arrivalRate=0.01 --pads=1 --liars=2 --verify --select={}",
            Digits("network.onnx"),
            Digits("network-inputs.csv"),
            select));
        EXPECT_EQ(report.at("correct"), 4) << select;
    }
}

TEST(PoolOptions, NonsenseIsRejected)
{
    for (const auto& [options, cause] : {std::pair("--select=1", "cannot finish"),
                                         {"--select=1,2,12", "no server 12"},
                                         {"--select=1,1,2,3", "none twice"},
                                         {"--select=best", "leastLoaded"},
                                         {"--select=nearest", "positions"},
                                         {"--perRound=10", "raise --pool"},
                                         {"--pool=12 --speeds=1,1,1,1,1,1,1,1,1", "12 nodes"},
                                         {"--encrypt=true", "--network=wifi"}})
    {
        const Outcome outcome = Execute(std::format("coded-edge-run {}", options));
        EXPECT_EQ(outcome.status, 1) << options;
        EXPECT_TRUE(Contains(outcome.err, cause));
    }
}

TEST(ExposureReport, TheAccessPointSeesEveryRequestOnlyIfEncryptionIsTurnedOff)
{
    for (const std::string network : {"wifi", "lte"})
    {
        const std::string run = "coded-edge-run --users=2 --rounds=1 --eta=20 --network=" + network;
        const Json report = ExecuteForJson(run + " --encrypt=false");
        EXPECT_EQ(report["privacy"]["holds"], false);
        EXPECT_EQ(ExecuteForJson(run)["privacy"]["holds"], true);
        const Json& open = report.at("exposure");
        EXPECT_EQ(open.at("requests"), 2);
        EXPECT_EQ(open.at("toOneBystander"), 2);
        EXPECT_EQ(open.at("toColluders"), 0);
        EXPECT_FALSE(Contains(Execute(run + " --encrypt=false").out, "holds"));
        const Outcome encrypted = Execute(run);
        EXPECT_TRUE(Contains(encrypted.out, "1 completed, 1 correct"));
        EXPECT_TRUE(Contains(encrypted.out, "none in 2 requests"));
        EXPECT_TRUE(Contains(encrypted.out, "holds against"));
    }
}

} // namespace

} // namespace ns3::codededge
