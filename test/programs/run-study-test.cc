// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include "ns3/coded-edge-value-list.h"

#include <format>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Its users and nodes are quick, so that latency is mostly the setup time.
const char* const TINY_RUN =
    "coded-edge-run --users=1 --rows=2 --cols=1 --storage=1 --privacy=0 --gamma=0 ";

/// Writes designs in which any one of so many nodes can answer.
void
WriteCopies(const TemporaryDirectory& directory)
{
    std::string nodes;
    for (const char* name : {"one", "two", "three"})
    {
        nodes += std::format("{}{}", nodes.empty() ? "" : ",", R"({"blocks": [1], "shares": [1]})");
        directory.Write(name,
                        std::format("{}{}{}]}}",
                                    R"({"version": 1, "scheme": 2, "shares": 1, "threshold": 1, )",
                                    R"("dataBlocks": 1, "codedBlocks": 1, "nodes": [)",
                                    nodes));
    }
}

std::vector<Json>
RunForLines(const std::string& options, const TemporaryDirectory& directory)
{
    return ExecuteForJsonLines(TINY_RUN + options, directory);
}

TEST(RunStudy, RangesTakeUnitsAndFractions)
{
    for (const auto& [text, values] :
         {std::pair("-0.3:0.1:0.1", "-0.3 -0.2 -0.1 0 0.1"),
          std::pair("10Mbps:30Mbps:10Mbps", "10Mbps 20Mbps 30Mbps"),
          std::pair("500kbps:1Mbps:250kbps", "500kbps 750kbps 1000kbps"),
          std::pair("0:1s:500ms", "0ms 500ms 1000ms"),
          std::pair("500M:1.5G:1G", "0.5G 1.5G"),
          std::pair("1/3:1:1/3", "1/3 2/3 3/3")})
    {
        EXPECT_EQ(JoinStrings(ValueList::ParseRange(text).texts, " "), values);
    }
    EXPECT_TRUE(Contains(ValueList::ParseRange("0:1:0.4").warning, "stop at 0.8"));
    EXPECT_TRUE(
        Contains(GetErrorMessage([] { ValueList::ParseRange("1:2s:1s"); }), "one kind of unit"));
    EXPECT_TRUE(Contains(GetErrorMessage([] { ValueList::ParseRange("1e15:1000000000000002:1"); }),
                         "14 digits"));
}

TEST(RunStudy, EachPointAndDesignIsThePlainCommand)
{
    const TemporaryDirectory directory;
    WriteCopies(directory);
    const std::string rest = " --rounds=20 --runs=2 --arrivalRate=0.5 --inFlight=2";
    const std::vector<Json> lines =
        RunForLines("--compare=one,three --setup=100ms:0.2s:100ms --delta=1:3:1" + rest, directory);
    ASSERT_EQ(lines.size(), 6U);
    const Json& line = lines[4];
    const Json& difference = line["differences"][0];
    EXPECT_EQ(line["study"]["values"], Json({{"setup", 200}, {"delta", 2}}));
    for (const auto& [file, report] :
         {std::pair("one", line), std::pair("three", difference["report"])})
    {
        Json plain =
            RunForLines(std::format("--setup=200ms --delta=2 --design={}{}", file, rest), directory)
                .at(0);
        plain.erase("version");
        for (const auto& item : plain.items())
        {
            EXPECT_EQ(report[item.key()], item.value()) << item.key();
        }
    }
    EXPECT_EQ(difference["pairs"], 40);
    EXPECT_NEAR(difference["mean"],
                difference["report"]["latency"]["mean"].get<double>() -
                    line["latency"]["mean"].get<double>(),
                1e-6);
}

TEST(RunStudy, DesignsOfUnequalSizeGetTheSameDraws)
{
    // On the same draws, one more node that could answer never makes a round slower.
    const TemporaryDirectory directory;
    WriteCopies(directory);
    for (const Json& line :
         RunForLines("--compare=two,three,two --rounds=1 --RngRun=1:12:1", directory))
    {
        EXPECT_LE(line["differences"][0]["mean"], 1e-9);
        EXPECT_EQ(line["differences"][1]["mean"], 0);
        EXPECT_TRUE(line["differences"][0]["noInterval"].is_string());
    }
    const Json overloaded =
        RunForLines("--compare=one,two --rounds=200 --runs=2 --arrivalRate=3", directory).at(0);
    EXPECT_EQ(overloaded["differences"][0]["ci95"].dump(), "[null,null]");
    EXPECT_TRUE(Contains(overloaded["differences"][0]["noInterval"], "overloaded"));
}

TEST(RunStudy, IntervalsOfDifferencesCoverTheTruth)
{
    // The first of n exponential setups takes 1/n of the mean, so these are M/M/1 queues that serve
    // 2 and 4 rounds per s. The rest of a round's time is negligible.
    const TemporaryDirectory directory;
    WriteCopies(directory);
    for (const auto& [rate, options] :
         {std::pair(0.0, "--rounds=100"), std::pair(1.0, "--rounds=700")})
    {
        const double truth = (1 / (4 - rate) - 1 / (2 - rate)) / 1e-6;
        int given = 0;
        int covering = 0;
        for (const Json& line : RunForLines(std::format("--compare=one,two --eta=2 --tau=1e-6 "
                                                        "--RngRun=1:50:1 --arrivalRate={:.10g} {}",
                                                        rate,
                                                        options),
                                            directory))
        {
            const Json& interval = line["differences"][0]["ci95"];
            given += interval[0].is_number() ? 1 : 0;
            covering +=
                interval[0].is_number() && interval[0] < truth && truth < interval[1] ? 1 : 0;
        }
        EXPECT_GE(given, 30) << options;
        EXPECT_GE(covering, 0.88 * given) << options;
    }
}

TEST(RunStudy, ShardsMergeToTheWholeInEachFormat)
{
    const TemporaryDirectory directory;
    WriteCopies(directory);
    const std::string study =
        std::format("{}--compare=one,two --rounds=3 --setup=1s:3s:1s ", TINY_RUN);
    Execute(std::format("for i in 1 2; do {}--format=json --shard=$i/2 > $i; done; {}--format=json "
                        "--shard=2/2 --eta=2 --setup=none --delta=1:3:1 > other",
                        study,
                        study),
            directory);
    for (const std::string format : {"json", "csv", "text"})
    {
        const std::string unsharded =
            Execute(std::format("{}--format={}", study, format), directory).out;
        EXPECT_EQ(Execute("coded-edge-run --merge=2,1,2 --format=" + format, directory).out,
                  unsharded);
        EXPECT_EQ(SplitString(unsharded, '\n').size() - 1,
                  format == "json"  ? 3U
                  : format == "csv" ? 7U
                                    : 9U);
    }
    const Outcome lacking = Execute("coded-edge-run --merge=1,other", directory);
    EXPECT_EQ(lacking.status, 1);
    EXPECT_TRUE(Contains(lacking.err, "missing 1 of its 3 points: 2 (setup = 2s)"));
    EXPECT_EQ(Execute("coded-edge-run --merge=1 --partial=yes", directory).status, 0);
    EXPECT_TRUE(Contains(Execute("coded-edge-optimize --merge=1", directory).err, "not a line of"));
}

TEST(RunStudy, ShardsOfDifferentExperimentsStayApart)
{
    const TemporaryDirectory directory;
    WriteCopies(directory);
    const auto merge = [&](const std::string& before, const std::string& ranges) {
        const std::string study =
            std::format("{}--design=d --rounds=3 --format=json {}", TINY_RUN, ranges);
        Execute(
            std::format("cp one d; {} --shard=1/2 > 1; {}{} --shard=2/2 > 2", study, before, study),
            directory);
        return Execute("coded-edge-run --merge=1,2", directory);
    };
    const std::string range = "--delta=1:2:1";
    EXPECT_EQ(merge("", range).status, 0);
    EXPECT_EQ(merge("", "--network=fading --snr=10:20:10").status, 0);
    EXPECT_TRUE(Contains(merge("cp two d; ", range).err, "missing 1 of its 2 points"));
    EXPECT_TRUE(
        Contains(merge("NS_ATTRIBUTE_DEFAULT=ns3::codededge::EdgeApplication::Speed=9 ", range).err,
                 "missing 1 of its 2 points"));

    merge("NS_GLOBAL_VALUE=RngRun=7 ", range);
    Execute("coded-edge-run --merge=1,2 --partial=yes --plot=p.plt", directory);
    EXPECT_TRUE(Contains(directory.Read("p.plt"), "RngRun=7"));
}

TEST(RunStudy, PicturesShowTheReportsFigures)
{
    const TemporaryDirectory directory;
    WriteCopies(directory);
    const std::vector<Json> lines =
        RunForLines("--compare=one,three --eta=2 --arrivalRate=0.5:3:2.5 "
                    "--rounds=200 --runs=2 --plot=p.plt --cdf=c.plt",
                    directory);
    ASSERT_EQ(lines.size(), 2U);
    const Json& latency = lines[0]["latency"];
    const std::string plot = directory.Read("p.plt");
    EXPECT_TRUE(Contains(plot,
                         std::format("\n0.5 {:.10g}\ne\n0.5 {:.10g} {:.10g}\ne\n",
                                     latency["mean"].get<double>(),
                                     latency["ci95"][0].get<double>(),
                                     latency["ci95"][1].get<double>())));
    EXPECT_TRUE(Contains(plot, "Overloaded, so left out: one at 3\""));
    EXPECT_TRUE(Contains(directory.Read("c.plt"),
                         std::format("\n{:.10g} 0.95\n", latency["p95"].get<double>())));
    EXPECT_TRUE(Contains(directory.Read("c.plt"), "one, arrivalRate = 3 (overloaded)"));

    // Where a unit is not the same at all points, the axis is in seconds.
    RunForLines("--design=one --rounds=3 --tau=1:2:1 --plot=p.svg", directory);
    EXPECT_TRUE(Contains(directory.Read("p.svg"), "mean latency (s)"));

    const std::string plain = std::format("{}--design=one --rounds=3", TINY_RUN);
    EXPECT_EQ(Execute(plain + " --cdf=c.svg", directory).out, Execute(plain, directory).out);
    EXPECT_TRUE(Contains(directory.Read("c.svg"), "Distribution"));
}

TEST(RunStudy, RejectsBeforeItPrints)
{
    const TemporaryDirectory directory;
    WriteCopies(directory);
    for (const auto& [options, cause] :
         {std::pair("--design=one --delta=1:2:1 --timeline=t.svg", "one design at one point"),
          std::pair("--compare=one,two --output=y.csv", "one design at one point"),
          std::pair("--compare=one,two --design=one", "cannot be given together"),
          std::pair("--compare=one,absent", "absent: cannot be read"),
          std::pair("--compare=one", "two design or scenario files"),
          std::pair("--compare=one,/dev/null", "no pipe"),
          std::pair("--design=one --privacy=0:1:1", "with privacy = 1: "),
          std::pair("--design=one --plot=p.svg", "--plot needs a range"),
          std::pair("--design=one --delta=1:2:1 --shard=1/2 --cdf=c.svg", "whole sweep"),
          std::pair("--design=one --delta=1:2", "start:stop:step"),
          std::pair("--merge=one", "cannot be combined with --merge")})
    {
        const Outcome outcome = Execute(std::format("{}{}", TINY_RUN, options), directory);
        EXPECT_EQ(outcome.status, 1) << options;
        EXPECT_EQ(outcome.out, "") << options;
        EXPECT_TRUE(Contains(outcome.err, cause));
    }
    EXPECT_EQ(directory.List().size(), 3U);
}

TEST(RunStudy, RowsOfSeveralRunsAreThoseOfEach)
{
    const TemporaryDirectory directory;
    WriteCopies(directory);
    const std::string run = "--design=two --rounds=2 --records=records --requests=requests ";
    RunForLines(run + "--RngRun=6", directory);
    const std::vector<std::pair<std::string, std::string>> alone{
        {"records", directory.Read("records")},
        {"requests", directory.Read("requests")}};
    RunForLines(run + "--RngRun=5 --runs=3", directory);
    for (const auto& [name, text] : alone)
    {
        const std::vector<std::string> one = SplitString(text, '\n');
        const std::vector<std::string> all = SplitString(directory.Read(name), '\n');
        ASSERT_EQ(all.size(), 8U);
        EXPECT_EQ(all[0], one[0] + ",run");
        EXPECT_EQ(all[4], one[2] + ",6");
    }
}

TEST(RunStudy, ThroughputIsThatOfTheCompletedRequests)
{
    const TemporaryDirectory directory;
    WriteCopies(directory);
    const Json report = RunForLines("--design=two --users=3 --rounds=10 --runs=2", directory).at(0);
    EXPECT_NEAR(report["throughput"], 3 / report["seconds"]["mean"].get<double>(), 1e-5);
    const Json late = RunForLines("--design=one --rounds=3 --setupTimes=2s "
                                  "--ns3::codededge::RoundCoordinator::Timeout=1s",
                                  directory)
                          .at(0);
    EXPECT_EQ(late["throughput"], 0);
}

} // namespace

} // namespace ns3::codededge
