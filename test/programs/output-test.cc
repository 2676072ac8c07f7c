// SPDX-License-Identifier: GPL-2.0-only

// What the programs write, and what becomes of it when something goes wrong.

#include "test-support.h"

#include <algorithm>
#include <format>
#include <set>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

TEST(Output, RepeatsNoColumnsName)
{
    const std::string run = "coded-edge-run --rounds=2 ";
    for (const std::string& command :
         {run + "--format=csv",
          run + "--records=/dev/stdout",
          run + "--records=/dev/stdout --model=" + Digits("network.onnx"),
          run + "--requests=/dev/stdout",
          std::string("coded-edge-optimize --scheme=nonprivate --maxNodes=3 --format=csv")})
    {
        const std::vector<std::string> names =
            SplitString(SplitString(Execute(command).out, '\n')[0], ',');
        EXPECT_GT(names.size(), 6U) << command;
        EXPECT_EQ(std::set(names.begin(), names.end()).size(), names.size())
            << JoinStrings(names, ",");
    }
}

TEST(Output, HasTheUploadTimeAndModeUnderTheirOwnNames)
{
    const std::vector<std::string> lines =
        SplitString(Execute("coded-edge-run --rounds=1 --format=csv").out, '\n');
    const std::vector<std::string> names = SplitString(lines.at(0), ',');
    const auto get = [&](const char* name) {
        return SplitString(lines.at(1), ',').at(std::ranges::find(names, name) - names.begin());
    };
    EXPECT_GT(ParseReal(get("upload")), 0);
    EXPECT_EQ(get("uploadMode"), "tdma");
}

/// A directory with old files, which a failed run must leave as they are.
struct OldFiles : TemporaryDirectory
{
    explicit OldFiles(const std::string& list)
        : names(SplitString(list, ' '))
    {
        std::ranges::sort(names);
        for (const std::string& name : names)
        {
            Write(name, "old");
        }
    }

    void ExpectUnchanged() const
    {
        EXPECT_EQ(List(), names);
        for (const std::string& name : names)
        {
            EXPECT_EQ(Read(name), "old") << name;
        }
    }

    /// The command must print its report, and then fail for this reason.
    void ExpectFailure(const std::string& command, const std::string& reason) const
    {
        SCOPED_TRACE(command);
        const Outcome outcome = Execute(command, *this);
        EXPECT_EQ(outcome.status, 1);
        EXPECT_TRUE(Contains(outcome.out, "Mean latency"));
        EXPECT_TRUE(Contains(outcome.err, reason));
        ExpectUnchanged();
    }

    std::vector<std::string> names;
};

TEST(Output, KeepsTheReportAndAllOldFilesIfOneCannotBeWritten)
{
    const OldFiles directory("output picture records requests timeline");
    std::string run = "coded-edge-run --rows=18 --cols=2";
    for (const std::string& name : directory.names)
    {
        run += std::format(" --{}={}", name, name);
    }
    for (const std::string& name : directory.names)
    {
        directory.ExpectFailure(std::format("{} --rounds=3 --{}=/dev/full", run, name),
                                "/dev/full: cannot");
    }
    directory.ExpectFailure(
        run + " --rounds=3 --runs=2 --records=none --requests=none --timeline=/dev/full",
        "/dev/full: cannot");
    directory.ExpectFailure("ulimit -f 200; " + run + " --users=1", "records: cannot be written");
}

TEST(Output, StaysAsItWasIfSeveralRunsAreInterrupted)
{
    const OldFiles directory("p.svg t.svg y.csv");
    EXPECT_EQ(Execute("timeout -s INT 1 coded-edge-run --rounds=200 --runs=10000 --threads=1 "
                      "--output=y.csv --timeline=t.svg --picture=p.svg",
                      directory)
                  .status,
              124);
    directory.ExpectUnchanged();
}

TEST(Output, NeverHoldsACaptureThatWasCutShort)
{
    const OldFiles directory("c-node1.pcap c-wifi.pcap y.csv");
    const std::string run =
        "coded-edge-run --network=wifi --users=1 --nodes=3 --pcap=c --output=y.csv ";
    directory.ExpectFailure("ulimit -f 20; " + run + "--rounds=2", ".pcap: cannot be written");
    EXPECT_EQ(Execute("timeout -s INT 1 " + run + "--rounds=1000000", directory).status, 124);
    directory.ExpectUnchanged();
    EXPECT_EQ(Execute(run + "--rounds=2", directory).status, 0);
    EXPECT_EQ(JoinStrings(directory.List(), " "),
              "c-node1.pcap c-node2.pcap c-node3.pcap c-wifi.pcap y.csv");
    EXPECT_GT(directory.Read("c-wifi.pcap").size(), 20U * 1024);
}

} // namespace

} // namespace ns3::codededge
