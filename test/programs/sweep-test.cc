// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include <cstddef>
#include <format>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The baseline is calculated, so it is quick.
const char* const POINT = "coded-edge-optimize --scheme=nonprivate --maxNodes=5 --format=json";
const char* const SAMPLED =
    "coded-edge-optimize --family=paper --scheme=1 --maxNodes=3 --samples=64 --format=json";

std::string
Sweep(const std::string& more = "")
{
    return std::format("{} --gamma=0:0.5:0.1 {}", POINT, more);
}

Outcome
Merge(const std::string& files, const TemporaryDirectory& directory)
{
    return Execute("coded-edge-optimize --format=json --merge=" + files, directory);
}

testing::AssertionResult
IsRejected(const Outcome& outcome, const std::string& part)
{
    if (outcome.status != 1 || !outcome.out.empty())
    {
        return testing::AssertionFailure() << "was merged: " << outcome.err;
    }
    return Contains(outcome.err, part);
}

TEST(Sweep, NamesThePointsThatAMergeLacks)
{
    const TemporaryDirectory directory;
    for (const std::string shard : {"1", "2", "3"})
    {
        directory.Write(shard, Execute(Sweep("--shard=" + shard + "/3")).out);
    }
    Execute(": > empty; head -n 1 3 > cut", directory);
    const std::string third = "missing 2 of its 6 points: 3 (gamma = 0.2), 6 (gamma = 0.5)";
    EXPECT_TRUE(IsRejected(Merge("1,2", directory), third));
    EXPECT_TRUE(IsRejected(Merge("1,2,empty", directory), third));
    EXPECT_TRUE(
        IsRejected(Merge("1,2,cut", directory), "missing 1 of its 6 points: 6 (gamma = 0.5)"));

    const Outcome unsharded = Merge("1 --merge=2,empty --merge=3", directory);
    EXPECT_EQ(unsharded.out, Execute(Sweep()).out);
    EXPECT_TRUE(Contains(unsharded.err, "empty has no JSON line"));

    const Outcome partial = Merge("1,2 --partial=yes", directory);
    EXPECT_EQ(SplitString(partial.out, '\n').size(), 5U);
    EXPECT_TRUE(Contains(partial.err, third));
    directory.Write("one", Execute(std::format("{} --gamma=0:1:1 --shard=2/2", SAMPLED)).out);
    EXPECT_EQ(Merge("one --save=design.json", directory).status, 0);

    // A point fills a gap whichever command computed it, but only with the same settings.
    for (const char* other : {"--RngRun=2", "--samples=65", "--users=3"})
    {
        directory.Write("other", Execute(std::format("{} --gamma=0.5 {}", POINT, other)).out);
        EXPECT_TRUE(IsRejected(Merge("1,2,cut,other", directory), "6 (gamma = 0.5)")) << other;
    }
    directory.Write("again", Execute(std::format("{} --gamma=0.4:0.5:0.1", POINT)).out);
    EXPECT_TRUE(Contains(Merge("1,2,cut,again", directory).err, "merged 6 points"));
}

TEST(Sweep, SkipsATruncatedLine)
{
    const TemporaryDirectory directory;
    const std::string first = Execute(Sweep("--shard=1/2")).out;
    const std::string second = Execute(Sweep("--shard=2/2")).out;
    directory.Write("1", first);
    directory.Write("2", second);
    const size_t lastLine = first.rfind('\n', first.size() - 2) + 1;
    for (const std::string& cut : {first.substr(0, lastLine + 1),
                                   first.substr(0, lastLine + 5),
                                   first.substr(0, first.size() - 2),
                                   first.substr(0, first.rfind("0.") + 2),
                                   first.substr(0, lastLine + 99) + std::string(50, '\0')})
    {
        SCOPED_TRACE(cut.substr(lastLine));
        directory.Write("cut", cut);
        const Outcome partial = Merge("cut,2 --partial=yes", directory);
        EXPECT_EQ(SplitString(partial.out, '\n').size(), 6U);
        EXPECT_TRUE(Contains(partial.err, "cut, line 3 is truncated"));
        EXPECT_TRUE(IsRejected(Merge("cut,2", directory), "missing 1 of its 6 points: 5"));
        EXPECT_TRUE(Contains(Merge("cut,2,1", directory).err, "merged 6 points"));
    }
    directory.Write("joined", first.substr(0, lastLine + 99) + second);
    EXPECT_TRUE(Contains(Merge("joined --partial=yes", directory).err, "merged 5 points"));
    directory.Write("wrong", first + "{\"version\":]");
    EXPECT_TRUE(IsRejected(Merge("wrong --partial=yes", directory), "wrong, line 4"));
    directory.Write("loose", Execute(POINT).out + "{\"vers");
    EXPECT_TRUE(IsRejected(Merge("loose", directory), "line 2 is truncated"));
}

TEST(Sweep, NumbersThePointsOfEveryAxis)
{
    const TemporaryDirectory directory;
    directory.Write(
        "all",
        Execute(
            std::format(
                "{} --gamma=0:1:0.3333333333333333 --privacy=2:3:1 --maxNodes=1:3:2 --storage=1",
                SAMPLED))
            .out);
    EXPECT_TRUE(Contains(Merge("all", directory).err, "merged 16 points"));
    EXPECT_EQ(Json::parse(SplitString(directory.Read("all"), '\n')[11])["sweep"]["point"], 12);
    Execute("sed 12d all > most; sed '1s/\"count\":4/\"count\":0/' all > damaged", directory);
    EXPECT_TRUE(
        IsRejected(Merge("most", directory), ": 12 (maxNodes = 3, privacy = 2, gamma = 1);"));
    EXPECT_TRUE(IsRejected(Merge("damaged", directory), "damaged, line 1"));
}

TEST(Sweep, FindsItsShardUnderEachLauncher)
{
    const std::string batch = "SLURM_JOB_ID=9 SLURM_NTASKS=4 SLURM_PROCID=0 ";
    const std::string step = "SLURM_STEP_NUM_TASKS=4 ";
    const std::string array = "SLURM_ARRAY_TASK_ID=4 SLURM_ARRAY_TASK_MIN=2 SLURM_ARRAY_TASK_MAX=6 "
                              "SLURM_ARRAY_TASK_STEP=2 SLURM_ARRAY_TASK_COUNT=3 ";
    const std::vector<std::pair<std::string, std::string>> cases{
        {batch, "1/1"},
        {batch + step, "1/4"},
        {batch + "SLURM_STEP_NUM_TASKS=2 SLURM_PROCID=1 ", "2/2"},
        {batch + array, "2/3"},
        {batch + array + step + "SLURM_PROCID=1 ", "6/12"},
        {"PMI_RANK=2 PMI_SIZE=3 ", "3/3"},
        {batch + "SLURM_STEP_NUM_TASKS=1 PMI_RANK=1 PMI_SIZE=4 ", "2/4"},
        {batch + "OMPI_COMM_WORLD_RANK=3 OMPI_COMM_WORLD_SIZE=5 ", "4/5"}};
    for (const auto& [variables, shard] : cases)
    {
        const Outcome found = Execute(variables + Sweep("--shard=auto"));
        EXPECT_TRUE(Contains(found.err, "shard " + shard + ", from ")) << variables;
        EXPECT_EQ(found.out, Execute(Sweep("--shard=" + shard)).out);
    }
    EXPECT_TRUE(
        IsRejected(Execute(array + "SLURM_ARRAY_TASK_MAX=9 " + Sweep("--shard=auto")), "regular"));
}

TEST(Sweep, PlotsOneSeriesOfPointsThatEachHaveTheirOwnRun)
{
    const TemporaryDirectory directory;
    std::string lines;
    for (int run = 0; run < 4; ++run)
    {
        lines += Execute(std::format("{} --gamma={} --RngRun={}", SAMPLED, run / 2, run)).out;
    }
    directory.Write("sem", lines);
    ASSERT_EQ(Merge("sem --plot=p.plt", directory).status, 0);
    EXPECT_FALSE(Contains(directory.Read("p.plt"), "RngRun"));
    const std::vector<std::string> reports = SplitString(lines, '\n');
    const auto mean = [&](int run) {
        return Json::parse(reports[run])["latency"]["mean"].get<double>();
    };
    EXPECT_TRUE(Contains(directory.Read("p.plt"),
                         std::format("{:.6f}", (mean(2) + mean(3)) / 2).substr(0, 5)));

    directory.Write("two", Execute(Sweep("--RngRun=1")).out + Execute(Sweep("--RngRun=2")).out);
    ASSERT_EQ(Merge("two --plot=p.plt", directory).status, 0);
    EXPECT_TRUE(Contains(directory.Read("p.plt"), "RngRun=2"));
}

/// SEM takes the last "--" of a line of help for the option's name, if a colon or the like follows.
TEST(Sweep, HasHelpThatSemCanRead)
{
    for (const char* program : {"coded-edge-optimize", "coded-edge-run"})
    {
        const std::string help = Execute(std::format("{} --PrintHelp", program)).out;
        ASSERT_TRUE(Contains(help, "--gamma:"));
        for (const std::string& line :
             SplitString(help.substr(0, help.find("General Arguments")), '\n'))
        {
            const size_t second = line.find("--", line.find("--") + 2);
            EXPECT_EQ(line.find_first_of("?:|=", second), std::string::npos) << line;
        }
    }
}

TEST(Sweep, RejectsOptionsWithoutEffect)
{
    EXPECT_TRUE(IsRejected(Execute(Sweep("--partial=yes")), "--partial"));
    EXPECT_TRUE(IsRejected(Merge("a --shard=1/2", TemporaryDirectory()), "--shard"));
}

} // namespace

} // namespace ns3::codededge
