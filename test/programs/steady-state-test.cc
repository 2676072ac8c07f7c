// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include <cmath>
#include <format>
#include <string>
#include <tuple>

namespace ns3::codededge
{

namespace
{

TEST(SteadyStateReport, MarksManyShortRunsAsTransient)
{
    const Json report = ExecuteForJson("coded-edge-run --arrivalRate=0.3 --rounds=100 --runs=40");
    EXPECT_EQ(report["transient"], true);
    EXPECT_GT(report["requiredRounds"], 4000);
    for (const char* key : {"ci95", "p50Ci95", "p95Ci95", "p99Ci95"})
    {
        EXPECT_TRUE(report["latency"].at(key)[0].is_null()) << key;
    }
    EXPECT_TRUE(report["deadline"]["ci95"][0].is_null());
}

TEST(SteadyStateReport, AdvisesMoreRoundsAndNotMoreRuns)
{
    const std::string command = "coded-edge-run --arrivalRate=0.3 --rounds=100";
    const Outcome outcome = Execute(command);
    EXPECT_TRUE(
        Contains(outcome.out, "--rounds=" + ExecuteForJson(command)["requiredRounds"].dump()));
    EXPECT_FALSE(Contains(outcome.out + outcome.err, "--runs"));
}

TEST(SteadyStateReport, CoversTheSteadyStateWithTheRequiredRounds)
{
    // One node whose setup takes 1 s on average. The rest of a round is negligible, so this is an
    // M/M/1 queue. At a load of 0.6, its latency is exponential with a mean of 2.5 s.
    const TemporaryDirectory directory;
    directory.Write("one.json", R"({"version": 1, "scheme": 2, "shares": 1, "threshold": 1,
        "dataBlocks": 1, "codedBlocks": 1, "nodes": [{"blocks": [1], "shares": [1]}]})");
    const std::string queue =
        "coded-edge-run --design=one.json --users=1 --rows=2 --cols=1 "
        "--storage=1 --privacy=0 --gamma=0 --eta=1 --tau=1e-6 --arrivalRate=0.6";
    constexpr double MEAN = 2.5e6;
    for (const auto& [options, lengthOption, unit, lengthPerRound] :
         {std::tuple("--runs=1", "rounds", "", 1.0),
          {"--runs=8", "rounds", "", 1.0},
          {"--runs=8", "duration", "s", 1 / 0.6},
          {"--runs=8 --arrivals=perUser", "rounds", "", 1.0},
          {"--runs=8 --inFlight=all", "rounds", "", 1.0}})
    {
        const std::string command = std::format("{} {} --{}=", queue, options, lengthOption);
        SCOPED_TRACE(command);
        const Json shortRuns = ExecuteForJson(command + "100" + unit, directory);
        ASSERT_EQ(shortRuns["transient"], true);
        const double length = shortRuns["requiredRounds"].get<double>() * lengthPerRound;
        const Json report =
            ExecuteForJson(std::format("{}{:.0f}{}", command, length, unit), directory);
        ASSERT_EQ(report["transient"], false);
        for (const auto& [key, expected] : {std::tuple("ci95", MEAN),
                                            {"p50Ci95", MEAN * std::log(2)},
                                            {"p95Ci95", MEAN * std::log(20)}})
        {
            EXPECT_LT(report["latency"].at(key)[0].get<double>(), expected) << key;
            EXPECT_GT(report["latency"].at(key)[1].get<double>(), expected) << key;
        }
    }
}

} // namespace

} // namespace ns3::codededge
