// SPDX-License-Identifier: GPL-2.0-only

#include "test-support.h"

#include "ns3/coded-edge-experiment.h"
#include "ns3/coded-edge-networks.h"
#include "ns3/coded-edge-optimizer.h"
#include "ns3/coded-edge-paper-design.h"
#include "ns3/coded-edge-radio-transport.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>

namespace ns3::codededge
{

namespace
{

Settings
MakeSmallSettings()
{
    return {{"users", "2"}, {"rows", "9"}, {"cols", "2"}, {"rounds", "20"}};
}

double
MeasureMean(const Settings& settings, const ScriptHooks& hooks = {})
{
    return Experiment(settings, hooks).Run().GetNumber("/latency/mean");
}

TEST(Experiment, EqualsTheHelperWithTheSameSettings)
{
    const Scenario scenario{.users = 2, .rows = 9, .cols = 2};
    CodedEdgeHelper edge(MakePaperDesign({}, scenario), scenario);
    edge.Install(NodeContainer(2), NodeContainer(9));
    edge.AssignStreams(0);
    const Ptr<RoundMonitor> monitor = edge.InstallMonitor();
    edge.ScheduleRounds(20);
    Simulator::Run();
    Simulator::Destroy();
    EXPECT_EQ(MeasureMean(MakeSmallSettings()), monitor->GetSummary().mean);
}

TEST(Experiment, RestoresTheOptionsOfNs3)
{
    const double expected = MeasureMean(MakeSmallSettings());
    const uint64_t run = RngSeedManager::GetRun();
    Settings settings = MakeSmallSettings();
    settings.Set("RngRun", 7);
    settings.Set("ns3::codededge::EdgeApplication::SetupTime", "ns3::UniformRandomVariable[Max=1]");
    EXPECT_NE(MeasureMean(settings), expected);
    EXPECT_EQ(RngSeedManager::GetRun(), run);
    EXPECT_EQ(MeasureMean(MakeSmallSettings()), expected);
}

TEST(Experiment, AHookEqualsTheSettingThatItReplaces)
{
    Settings settings = MakeSmallSettings();
    settings.Set("pool", 14);
    const double actual =
        MeasureMean(settings, {.beforeInstall = [](CodedEdgeHelper& edge, const Settings&) {
                        edge.SetSelector(std::make_shared<RandomServers>());
                    }});
    EXPECT_NE(actual, MeasureMean(settings));
    settings.Set("select", "random");
    EXPECT_EQ(actual, MeasureMean(settings));
}

TEST(Experiment, TheReportOfAHookIsNoScenarioFile)
{
    const TemporaryDirectory directory;
    const std::string path = directory.GetPath("report.json");
    Experiment(MakeSmallSettings(), {.afterInstall = [](CodedEdgeHelper&, const Settings&) {}})
        .Run()
        .Write(path);
    EXPECT_TRUE(
        Contains(GetErrorMessage([&] { Settings::Load(path); }), "only that script can repeat it"));
}

TEST(Experiment, UsesARegisteredNetwork)
{
    static size_t builtNodeCount = 0;
    RegisterNetwork({.name = "counted", .build = [](Network& network) {
                         builtNodeCount = network.users.GetN() + network.edges.GetN();
                         network.transport = CreateObject<RadioTransport>();
                     }});
    Settings settings = MakeSmallSettings();
    settings.Set("network", "counted");
    EXPECT_EQ(MeasureMean(settings), MeasureMean(MakeSmallSettings()));
    EXPECT_EQ(builtNodeCount, 11U);
}

TEST(Experiment, RejectsWhatItCannotHonor)
{
    for (const auto& [entry, cause] :
         {std::pair(Settings::Entry{"gamma", "1,2"}, "several values"),
          std::pair(Settings::Entry{"plot", "p.svg"}, "needs a Study"),
          std::pair(Settings::Entry{"family", "paper"}, "is a setting of optimize"),
          std::pair(Settings::Entry{"gama", "1"}, "the nearest name is gamma")})
    {
        EXPECT_TRUE(Contains(GetErrorMessage([&] { Experiment(Settings{entry}).Run(); }), cause));
    }
}

TEST(Optimizer, FindsWhatTheProgramFinds)
{
    const SearchResult best =
        Optimizer({{"family", "paper"}, {"maxNodes", "4"}, {"samples", "64"}}).FindBest();
    const Json expected =
        ExecuteForJson("coded-edge-optimize --family=paper --maxNodes=4 --samples=64");
    EXPECT_EQ(best.report.GetNumber("/latency/mean"), expected["latency"]["mean"]);
    EXPECT_EQ(ToJson(best.design.value()), expected["design"]);
}

} // namespace

} // namespace ns3::codededge
