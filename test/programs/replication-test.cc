// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include <cmath>
#include <format>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

double
Get(const Json& report, const std::string& pointer)
{
    return report.at(Json::json_pointer(pointer));
}

TEST(Replications, EqualTheirSeparateRuns)
{
    for (const std::string& options : std::vector<std::string>{
             "--arrivalRate=0.3 --deadline=9000",
             "--ns3::codededge::RoundCoordinator::Timeout=3s",
             "--arrivals=perUser --arrivalRate=0.02 --pads=2 --liars=2 --verify=true",
             "--ns3::codededge::EdgeApplication::SetupTime=ns3::ParetoRandomVariable",
             "--matrix=" + Digits("weights.csv")})
    {
        SCOPED_TRACE(options);
        const std::string command = "coded-edge-run --users=3 --rounds=100 " + options;
        const Json pooled = ExecuteForJson(command + " --RngRun=5 --runs=4 --threads=3");
        EXPECT_EQ(pooled, ExecuteForJson(command + " --RngRun=5 --runs=4 --threads=1"));
        std::vector<Json> runs;
        for (int run = 5; run < 9; ++run)
        {
            runs.push_back(ExecuteForJson(std::format("{} --RngRun={}", command, run)));
        }
        const auto sum = [&](const std::string& figure, const char* weight = nullptr) {
            double total = 0;
            for (const Json& run : runs)
            {
                total += Get(run, figure) * (weight == nullptr ? 1 : Get(run, weight));
            }
            return total;
        };
        for (const char* count : {"/rounds",
                                  "/completed",
                                  "/correct",
                                  "/requests/count",
                                  "/requests/correct",
                                  "/dropped/late",
                                  "/pads/refills"})
        {
            EXPECT_EQ(Get(pooled, count), sum(count)) << count;
        }
        const char* weight = Contains(options, "perUser") ? "/requests/completed" : "/completed";
        for (const char* mean : {"/latency/mean", "/phases/decoding"})
        {
            EXPECT_NEAR(Get(pooled, mean), sum(mean, weight) / sum(weight), 1e-6) << mean;
        }
        EXPECT_NEAR(Get(pooled, "/deadline/missProbability"),
                    sum("/deadline/missProbability") / 4,
                    1e-12);
        EXPECT_EQ(pooled["caught"], runs[0]["caught"]);
        EXPECT_EQ(pooled["scenario"], runs[0]["scenario"]);
        EXPECT_EQ(pooled["runs"], 4);
        if (Contains(options, "arrivalRate"))
        {
            EXPECT_EQ(pooled["transient"], true);
        }
        else if (pooled["completed"] == pooled["rounds"])
        {
            const double mean = sum("/latency/mean") / 4;
            const double variance = (sum("/latency/mean", "/latency/mean") - 4 * mean * mean) / 3;
            EXPECT_NEAR(Get(pooled, "/latency/ci95/1"),
                        mean + 3.182446 * std::sqrt(variance / 4),
                        0.01);
        }
        else
        {
            EXPECT_EQ(Get(pooled, "/incomplete/0/rounds"), sum("/incomplete/0/rounds"));
        }
    }
}

TEST(Replications, PrintTheMessagesAndRefillsOfAllRuns)
{
    const std::string command =
        "coded-edge-run --network=wifi --users=2 --rounds=8 --pads=1 --arrivalRate=0.05 --runs=2 "
        "--rows=60 --eta=1000";
    const Json report = ExecuteForJson(command);
    const std::string text = Execute(command).out;
    for (const auto& [count, unit] : {std::pair("/signalling/messages", " messages"),
                                      {"/signalling/bytes", " bytes"},
                                      {"/sentInVain/messages", " results"},
                                      {"/sentInVain/bytes", " bytes"},
                                      {"/dropped/late", " late"},
                                      {"/pads/refills", " refills"}})
    {
        EXPECT_GT(Get(report, count), 1) << count;
        EXPECT_TRUE(Contains(text, " " + report.at(Json::json_pointer(count)).dump() + unit));
    }
}

TEST(Replications, ReadEachFileOnceAndWriteTheFirstRunsAnswers)
{
    const TemporaryDirectory directory;
    const Outcome outcome = Execute("printf 'a,b\\n1.5,2\\n' | coded-edge-run --matrix=/dev/stdin "
                                    "--rounds=5 --runs=3 --output=three.csv",
                                    directory);
    EXPECT_TRUE(Contains(outcome.out, "15 run, 15 completed, 15 correct"));
    EXPECT_EQ(outcome.err, "/dev/stdin: skipped the title or header, to line 1\n");
    Execute("echo 1.5,2 | coded-edge-run --matrix=/dev/stdin --rounds=5 --output=one.csv",
            directory);
    EXPECT_EQ(directory.Read("three.csv"), directory.Read("one.csv"));
}

TEST(Replications, EndWithTheErrorOfARun)
{
    for (const auto& [options, part] :
         {std::pair("--setupTimes=1,2", "setupTimes"), {"--network=wifi --pcap=p", "--pcap"}})
    {
        const Outcome outcome = Execute(std::format("coded-edge-run --runs=5 {}", options));
        EXPECT_EQ(outcome.status, 1);
        EXPECT_EQ(outcome.out, "");
        EXPECT_EQ(SplitString(outcome.err, '\n').size(), 2U) << outcome.err;
        EXPECT_TRUE(Contains(outcome.err, part));
    }
}

TEST(Replications, GiveNoIntervalIfOverloaded)
{
    const std::string command = "coded-edge-run --users=2 --rounds=300 --inFlight=all --runs=4 ";
    const Outcome json = Execute(command + "--arrivalRate=1 --format=json");
    const Json report = Json::parse(json.out);
    EXPECT_EQ(report["overloaded"], true);
    EXPECT_TRUE(report["latency"]["ci95"][0].is_null());
    EXPECT_TRUE(report["deadline"]["ci95"][1].is_null());
    EXPECT_TRUE(Contains(json.err, "warning: overloaded"));
    const std::string text = Execute(command + "--arrivalRate=1").out;
    EXPECT_TRUE(Contains(text, "Overloaded"));
    EXPECT_FALSE(Contains(text, "95% interval"));
    for (const char* rate : {"0", "0.15"})
    {
        const Json stable = ExecuteForJson(command + "--arrivalRate=" + rate);
        EXPECT_EQ(stable["overloaded"], false);
        EXPECT_GT(stable["latency"]["ci95"][0], 0);
    }
}

} // namespace

} // namespace ns3::codededge
