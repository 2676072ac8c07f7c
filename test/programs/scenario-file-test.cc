// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// A command that must fail, and its message.
std::string
GetFailure(const std::string& command, const TemporaryDirectory& directory)
{
    const Outcome outcome = Execute(command, directory);
    EXPECT_EQ(outcome.status, 1) << command;
    EXPECT_EQ(outcome.out, "") << command;
    return outcome.err;
}

/// One alternative from each group. Most combinations are valid.
std::string
DrawOptions(Random& random)
{
    const std::vector<std::vector<std::string>> groups{
        {"--users=2 --rows=12 --cols=4",
         "--matrix=data/w.csv --inputs=data/x.csv",
         "--matrix=data/w.csv --users=3 --precision=1e-3"},
        {"",
         "--scheme=1 --nodes=6",
         "--scheme=3",
         "--code=lagrange --nodes=5",
         "--code=two-step --nodes=4 --storage=1"},
        {"",
         "--gamma=0.3 --delta=2",
         "--tau=1e-4 --eta=20 --deadline=900",
         "--userRate=pi4 --nodeRate=2G --uplink=3Mbps --setup=2ms --rtt=4ms --deadline=9ms"},
        {"--rounds=7",
         "--rounds=4 --runs=2",
         "--rounds=5 --arrivalRate=0.2 --arrivals=perUser",
         "--duration=30s --arrivalRate=0.3 --inFlight=all"},
        {"", "--network=fading --snr=7.5", "--upload=multicast", "--shareSeeds=true"},
        {"",
         "--liars=2",
         "--pads=2",
         "--pool=12 --select=random",
         "--ns3::codededge::EdgeApplication::Speed=2"},
        {"", "--RngRun=17", "--RngSeed=5"}};
    std::string options;
    for (const std::vector<std::string>& group : groups)
    {
        options += " " + group[random.DrawUniformInteger(group.size())];
    }
    return options;
}

TEST(ScenarioFile, AReportRepeatsItsRunForRandomSettings)
{
    const TemporaryDirectory directory;
    Execute("mkdir data elsewhere", directory);
    directory.Write("data/w.csv", "0.5,2,3\n4,5,-6\n1,1,1.5\n");
    directory.Write("data/x.csv", "1,2,3.5\n-1,0,2\n");
    Random random(29);
    int repeatedCount = 0;
    for (int trial = 0; trial < 30; ++trial)
    {
        const std::string options = DrawOptions(random);
        const Outcome first = Execute("coded-edge-run --format=json" + options, directory);
        if (first.status == 0)
        {
            directory.Write("elsewhere/report.json", first.out);
            EXPECT_EQ(
                ExecuteForJson("cd elsewhere && coded-edge-run --scenario=report.json", directory),
                Json::parse(first.out))
                << options;
            ++repeatedCount;
        }
    }
    EXPECT_GE(repeatedCount, 22);
}

TEST(ScenarioFile, AReportHasTheAttributesOfTheEnvironment)
{
    const TemporaryDirectory directory;
    const Json expected = ExecuteForJson("NS_ATTRIBUTE_DEFAULT=ns3::codededge::EdgeApplication::"
                                         "Speed=0.1 coded-edge-run --rounds=3");
    directory.Write("report.json", expected.dump());
    EXPECT_EQ(ExecuteForJson("coded-edge-run --scenario=report.json", directory), expected);
}

TEST(ScenarioFile, TheCommandLineWinsEvenWithADefault)
{
    const TemporaryDirectory directory;
    directory.Write("s.json",
                    R"({"network": "fading", "rounds": 50, "uplink": "1Mbps", "users": 2})");
    EXPECT_EQ(
        ExecuteForJson("coded-edge-run --scenario=s.json --network=ideal --duration=9s --gamma=2",
                       directory),
        ExecuteForJson("coded-edge-run --users=2 --duration=9s --gamma=2"));
}

TEST(ScenarioFile, AnotherNetworkDropsTheSettingsOfTheFilesNetwork)
{
    const TemporaryDirectory directory;
    directory.Write("ideal.json", R"({"uplink": "1Mbps", "users": 1, "rounds": 1})");
    directory.Write("wifi.json", R"({"network": "wifi", "transport": "udp", "rounds": 1})");
    EXPECT_EQ(ExecuteForJson("coded-edge-run --scenario=ideal.json --network=wifi6", directory),
              ExecuteForJson("coded-edge-run --users=1 --rounds=1 --network=wifi6"));
    EXPECT_EQ(ExecuteForJson("coded-edge-run --scenario=wifi.json --network=fading", directory),
              ExecuteForJson("coded-edge-run --rounds=1 --network=fading"));
    EXPECT_EQ(
        Execute("coded-edge-run --scenario=ideal.json --network=wifi,wifi6", directory).status,
        0);
}

TEST(ScenarioFile, ASettingWithNoEffectInItsOwnFileIsAnError)
{
    const TemporaryDirectory directory;
    directory.Write("s.json", R"({"network": "wifi", "uplink": "1Mbps"})");
    EXPECT_TRUE(Contains(GetFailure("coded-edge-run --scenario=s.json --rounds=1", directory),
                         "--uplink would have no effect"));
}

TEST(ScenarioFile, PathsAreRelativeToTheFile)
{
    const TemporaryDirectory directory;
    Execute("mkdir study", directory);
    directory.Write("study/w.csv", "1,2,3\n4,5,6\n");
    directory.Write("study/s.json", R"({"matrix": "w.csv", "rounds": 1})");
    EXPECT_EQ(
        ExecuteForJson("coded-edge-run --scenario=study/s.json", directory)["scenario"]["cols"],
        3);
}

TEST(ScenarioFile, EachProgramIgnoresTheSettingsOfTheOther)
{
    const TemporaryDirectory directory;
    directory.Write(
        "s.json",
        R"({"family": "paper", "maxNodes": 4, "samples": 64, "nodes": 6, "liars": [2, 3], "gamma": 0.5})");
    EXPECT_EQ(
        ExecuteForJson("coded-edge-run --rounds=1 --scenario=s.json", directory)["settings"].dump(),
        R"({"RngRun":1,"RngSeed":1,"gamma":0.5,"liars":"2,3","nodes":6,"rounds":1})");
    EXPECT_EQ(ExecuteForJson("coded-edge-optimize --scenario=s.json", directory)["settings"].dump(),
              R"({"RngRun":1,"RngSeed":1,"family":"paper","gamma":0.5,"maxNodes":4,"samples":64})");
}

TEST(ScenarioFile, AnInvalidEntryIsNamed)
{
    const TemporaryDirectory directory;
    for (const auto& [contents, cause] :
         {std::pair(R"({"uplnk": "1Mbps"})",
                    "'uplnk': there is no such option; the nearest name is uplink"),
          std::pair(R"({"users": true})", "'users': expected an integer"),
          std::pair(R"({"users": {"a": 1}})", "'users': expected a number, a string or a list"),
          std::pair(R"({"model": 3})", "'model': expected a file name"),
          std::pair(R"({"setup": 20})", "'setup': expected a time with its unit"),
          std::pair(R"({"records": "r.csv"})", "a file to be written"),
          std::pair(R"({"snr": 10})", "--snr would have no effect"),
          std::pair(R"({"users": 1, "users": 2})", "users"),
          std::pair("[1]", "expected a JSON object")})
    {
        directory.Write("s.json", contents);
        EXPECT_TRUE(Contains(GetFailure("coded-edge-run --scenario=s.json", directory), cause));
    }
}

const char* const SAVED_SEARCH =
    "coded-edge-optimize --family=paper --scheme=2 --maxNodes=4 --samples=256 --users=1 "
    "--userRate=50M --nodeRate=5G --uplink=20Mbps --setup=1ms --save=best.json";

TEST(ScenarioFile, ASavedDesignCarriesItsSettings)
{
    const TemporaryDirectory directory;
    const Json search = ExecuteForJson(SAVED_SEARCH, directory);
    const Json run = ExecuteForJson("coded-edge-run --scenario=best.json --rounds=2000", directory);
    EXPECT_EQ(run["design"], search["design"]);
    EXPECT_NEAR(run["seconds"]["mean"].get<double>() / search["seconds"]["mean"].get<double>(),
                1,
                0.05);
    EXPECT_EQ(ExecuteForJson("coded-edge-optimize --scenario=best.json", directory), search);
}

TEST(ScenarioFile, TakingOnlyTheDesignWarnsOfTheOtherSettings)
{
    const TemporaryDirectory directory;
    Execute(SAVED_SEARCH, directory);
    const std::string run = "coded-edge-run --design=best.json --rounds=2 --users=1 --userRate=50M "
                            "--nodeRate=5G --setup=1ms ";
    EXPECT_TRUE(Contains(Execute(run + "--uplink=5Mbps --rtt=1ms", directory).err,
                         "other values of uplink, rtt;"));
    EXPECT_FALSE(
        Contains(Execute(run + "--uplink=20000kbps --rows=600", directory).err, "other values"));
    const Outcome overridden =
        Execute("coded-edge-run --scenario=best.json --rounds=2 --rtt=1ms", directory);
    EXPECT_EQ(overridden.status, 0);
    EXPECT_FALSE(Contains(overridden.err, "other values"));
}

TEST(ScenarioFile, CandidatesMayDifferInAnySetting)
{
    const TemporaryDirectory directory;
    directory.Write("slow.json", R"({"tau": 0.001, "gamma": 2})");
    directory.Write("fading.json", R"({"network": "fading"})");
    const std::string common = "coded-edge-run --users=2 --rows=9 --cols=2 --rounds=20 ";
    const Json line = ExecuteForJson(common + "--snr=3 --compare=slow.json,fading.json", directory);
    const Json slow = ExecuteForJson(common + "--tau=0.001 --gamma=2");
    const Json fading = ExecuteForJson(common + "--network=fading --snr=3");
    EXPECT_EQ(line["seconds"], slow["seconds"]);
    EXPECT_EQ(line["differences"][0]["report"]["seconds"], fading["seconds"]);
    EXPECT_NEAR(line["differences"][0]["mean"].get<double>() * 0.001,
                fading["seconds"]["mean"].get<double>() - slow["seconds"]["mean"].get<double>(),
                1e-9);
}

TEST(SpecifiedSettings, ASizeThatContradictsAFileIsAnErrorEvenAtItsUsualValue)
{
    const TemporaryDirectory directory;
    directory.Write("w.csv", "1,2,3\n4,5,6\n");
    EXPECT_TRUE(Contains(GetFailure("coded-edge-run --matrix=w.csv --cols=50", directory),
                         "--cols=50 contradicts w.csv"));
    EXPECT_TRUE(Contains(GetFailure("coded-edge-run --matrix=w.csv --rows=600", directory),
                         "--rows=600 contradicts w.csv"));
    EXPECT_TRUE(Contains(GetFailure("coded-edge-run --model=m.onnx --cols=9", directory),
                         "--cols and --model"));
}

} // namespace

} // namespace ns3::codededge
