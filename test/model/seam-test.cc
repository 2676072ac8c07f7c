// SPDX-License-Identifier: GPL-2.0-only

// A script's own policy, processor and download model, and ns-3's own tools on our objects.

#include "system-under-test.h"

#include "ns3/basic-energy-source-helper.h"
#include "ns3/config-store.h"
#include "ns3/simple-device-energy-model.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <iostream>
#include <memory>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Uses every freedom: tasks from the back, waiting, single senders, and halting.
struct OddPolicy : Policy
{
    uint32_t ChooseTask(const RoundView& round, uint32_t node) override
    {
        for (uint32_t task = round.CountTasks(node); node % 2 == 0 && task-- > 0;)
        {
            if (round.IsOpen(node, task) && (node == 0 || round.HasShare(node, task)))
            {
                return task;
            }
        }
        return round.FindOpenTask(node);
    }

    bool ShouldHalt(const RoundView& round) override
    {
        return round.GetWaiting().size() > 9;
    }

    Choice ChooseResult(const RoundView& round) override
    {
        const uint32_t result = round.GetWaiting().back();
        const double latest = round.GetFinishTime(result) + 150;
        if (round.CountCopies(result) == 1 && round.GetTime() < latest)
        {
            return WaitUntil(latest);
        }
        return round.GetBlock(result) == 0 ? Send(result, {round.GetHolders(result).back()})
                                           : Send(result);
    }
};

TEST(Policies, ACustomPolicyGivesTheSameInSimulationAndEvaluator)
{
    Random random(3);
    int differing = 0;
    for (int trial = 0; trial < 1500; ++trial)
    {
        auto [design, scenario] = DrawSystem(random);
        scenario.upload = trial % 4 == 0 ? Upload::MULTICAST : Upload::TDMA;
        std::vector<double> times(design.nodes.size());
        std::generate(times.begin(), times.end(), [&] {
            return random.DrawUniformInteger(15) == 0
                       ? INFINITE_TIME
                       : 50.0 * static_cast<double>(random.DrawUniformInteger(12));
        });
        const auto policy = std::make_shared<OddPolicy>();
        SystemUnderTest system(design, scenario);
        system.helper.SetPolicy(policy);
        system.helper.SetSetupTimes(times);
        const RoundRecord& record = system.Run();
        const double expected = Evaluator(design, scenario, policy).GetLatency(times);
        ASSERT_EQ(record.correct, expected != INFINITE_TIME) << trial;
        ASSERT_TRUE(expected == INFINITE_TIME || std::abs(record.latency - expected) < 0.01)
            << trial;
        differing +=
            record.correct && expected != Evaluator(design, scenario).GetLatency(times) ? 1 : 0;
    }
    EXPECT_GT(differing, 500);
}

struct FixedChoice : Policy
{
    explicit FixedChoice(std::function<Choice(const RoundView&)> theRule)
        : rule(std::move(theRule))
    {
    }

    Choice ChooseResult(const RoundView& round) override
    {
        return rule(round);
    }

    std::function<Choice(const RoundView&)> rule;
};

TEST(Policies, ImpossibleChoicesAreRejected)
{
    const auto reject = [](const std::function<Policy::Choice(const RoundView&)>& rule) {
        return GetErrorMessage([&] {
            Evaluator(MakePaperDesign(), {}, std::make_shared<FixedChoice>(rule))
                .GetLatency(std::vector<double>(9));
        });
    };
    EXPECT_TRUE(Contains(reject([](auto&) { return Policy::Send(5000); }), "not waiting"));
    EXPECT_TRUE(Contains(reject([](auto& round) { return Policy::WaitUntil(round.GetTime()); }),
                         "not later"));
    EXPECT_TRUE(
        Contains(reject([](auto& round) { return Policy::Send(round.GetWaiting()[0], {8, 8}); }),
                 "holders"));
}

TEST(Policies, AnEndlessWaitEndsTheRoundAsGivenUp)
{
    SystemUnderTest system;
    system.helper.SetPolicy(
        std::make_shared<FixedChoice>([](auto&) { return Policy::WaitUntil(); }));
    EXPECT_EQ(system.Run().outcome, RoundOutcome::GIVEN_UP);
}

TEST(Policies, AWaitUntilATimeIsBookedAsDownload)
{
    struct Late : QueuePolicy
    {
        Choice ChooseResult(const RoundView& round) override
        {
            return round.GetTime() < 50'000 ? WaitUntil(50'000) : QueuePolicy::ChooseResult(round);
        }
    };

    SystemUnderTest system;
    system.helper.SetPolicy(std::make_shared<Late>());
    system.helper.SetSetupTimes(std::vector<double>(9, 2000));
    const RoundRecord& record = system.Run();
    EXPECT_NEAR(record.phases.upload + record.phases.computation, 50 + 2000 + 600.0 / 9, 1e-6);
    EXPECT_NEAR(AddPhases(record.phases), record.latency, 1e-6);
    EXPECT_GT(record.latency, 50'000);
}

TEST(Seams, AProcessorAndADownloadModelSetTheTimes)
{
    struct Slow : Processor
    {
        double GetSetupTime(const Work& work) override
        {
            return work.time + 7;
        }

        double GetTaskTime(const Work& work) override
        {
            return 3 * work.time;
        }
    };

    struct HalfRate : ZeroForcingChannel
    {
        Transmission Transmit(const std::vector<uint32_t>& holders) override
        {
            EXPECT_EQ(GetUsers(), (std::vector<uint32_t>{0, 1}));
            return {2 * ZeroForcingChannel::Transmit(holders).duration, true};
        }
    };

    SystemUnderTest system({.scheme = 2, .nodes = {{{0}, {0}}}},
                           {.users = 2,
                            .rows = 600,
                            .cols = 50,
                            .storage = 1,
                            .gamma = 1,
                            .tau = 1,
                            .eta = 0.5,
                            .delta = 0,
                            .privacy = 0});
    system.helper.SetSetupTimes({100});
    system.helper.SetProcessor(0, CreateObject<Slow>());
    system.Install(CreateObject<RadioTransport>(CreateObject<HalfRate>()));
    EXPECT_NEAR(system.Run().latency, 50 + 107 + 1800 + 1200, 1e-6);
    EXPECT_EQ(system.records[0].setupTimes[0], 107);
}

TEST(Seams, AScriptsCodeMayMakeItsNodeFailInTheMiddleOfAStep)
{
    struct Fragile : Processor
    {
        double GetSetupTime(const Work& work) override
        {
            SetPower(--callsLeft > 0);
            return work.time;
        }

        double GetTaskTime(const Work& work) override
        {
            return GetSetupTime(work);
        }

        int callsLeft = 0;
    };

    ForSeeds(6, [](uint32_t seed) {
        SystemUnderTest system;
        system.helper.SetSetupTimes(std::vector<double>(9));
        const auto fragile = CreateObject<Fragile>();
        fragile->callsLeft = static_cast<int>(seed);
        system.helper.SetProcessor(0, fragile);
        system.Install();
        uint32_t changes = 0;
        Processor::Of(system.edges.Get(1))
            ->TraceConnectWithoutContext(
                "Activity",
                Callback<void, Processor::Activity>([&](Processor::Activity /* activity */) {
                    if (++changes == seed)
                    {
                        system.helper.GetEdge(1)->Fail();
                    }
                }));
        system.Run(5);
        std::vector<double> times(9);
        times[0] = times[1] = INFINITE_TIME;
        EXPECT_EQ(system.monitor->GetCorrectCount(), 5U);
        EXPECT_NEAR(system.records.at(4).latency,
                    Evaluator(MakePaperDesign(), {}).GetLatency(times),
                    1e-6);
    });
}

TEST(Energy, IsDrawnForSetupTasksAndDecodingUntilTheBatteryIsEmpty)
{
    const Scenario scenario{.users = 1,
                            .rows = 600,
                            .cols = 50,
                            .storage = 1,
                            .gamma = 1,
                            .tau = 0.001,
                            .eta = 0.5,
                            .delta = 3,
                            .privacy = 0,
                            .decodingCost = DecodingCost::ERASURE};
    SystemUnderTest system({.scheme = 2, .shares = 2, .threshold = 2, .nodes = {{{0}, {0, 1}}}},
                           scenario);
    system.helper.SetSetupTimes({2000});
    system.Install();
    BasicEnergySourceHelper battery;
    battery.Set("BasicEnergySourceInitialEnergyJ", DoubleValue(100));
    const auto sources = battery.Install(NodeContainer(system.edges, system.users));
    const auto node = ComputeEnergyModel::Install(sources.Get(0));
    const auto user = ComputeEnergyModel::Install(sources.Get(1));
    user->SetAttribute("ComputingPower", DoubleValue(2));
    system.helper.StopWhenDone();
    const double decoding = system.Run(2).phases.decoding * scenario.tau;
    const double perRound = 2 * 1 + 1.2 * 5;
    EXPECT_NEAR(node->GetTotalEnergyConsumption(), 2 * perRound, 1e-6);
    EXPECT_NEAR(sources.Get(0)->GetRemainingEnergy(), 100 - 2 * perRound, 1e-6);
    EXPECT_GT(decoding, 0);
    EXPECT_NEAR(user->GetTotalEnergyConsumption(), 2 * 2 * decoding, 1e-6);
    system.Run(12);
    EXPECT_EQ(system.monitor->GetCorrectCount(), 11U); // ns-3 calls it empty at a tenth
    EXPECT_EQ(system.records.back().cause, "too few results with node 1 dead");
}

TEST(Energy, ANodeStopsAtTheMomentWhenItsSourceRunsOut)
{
    ForSeeds(24, [](uint32_t seed) {
        const double threshold = seed % 2 == 0 ? 0.1 : 0;
        const double radioWatts = seed % 4 == 0 ? 0.3 : 0; // another device on the same source
        SystemUnderTest system;
        system.Install();
        BasicEnergySourceHelper battery;
        battery.Set("BasicEnergyLowBatteryThreshold", DoubleValue(threshold));
        const auto source = battery.Install(system.edges.Get(0)).Get(0);
        const auto meter = ComputeEnergyModel::Install(source);
        meter->SetAttribute("ComputingPower", DoubleValue(15));
        const auto other = CreateObject<SimpleDeviceEnergyModel>();
        other->SetEnergySource(source);
        source->AppendDeviceEnergyModel(other);
        other->SetCurrentA(radioWatts / source->GetSupplyVoltage());
        double drawn = 0;
        Processor::Of(system.edges.Get(0))
            ->TraceConnectWithoutContext("Power", Callback<void, bool>([&](bool) {
                                             drawn = meter->GetTotalEnergyConsumption() +
                                                     radioWatts * Simulator::Now().GetSeconds();
                                             other->SetCurrentA(0);
                                         }));
        system.helper.StopWhenDone();
        system.Run(20);
        EXPECT_NEAR(drawn, 10 * (1 - threshold), 1e-5);
        EXPECT_GE(source->GetRemainingEnergy(), 0);
    });
}

TEST(Ns3Integration, ARadioDeviceRejectsOtherTraffic)
{
    SystemUnderTest system;
    system.Install();
    const Ptr<NetDevice> device = system.users.Get(0)->GetDevice(0);
    EXPECT_TRUE(Contains(
        GetErrorMessage([&] { device->Send(Create<Packet>(8), device->GetBroadcast(), 0); }),
        "only its system's shares and results"));
}

TEST(Ns3Integration, StepsRunInTheirOwnNodesContext)
{
    SystemUnderTest system(MakeSchemeDesign(2), {.users = 3});
    system.helper.SetInFlight(3);
    const ApplicationContainer applications = system.Install();
    int steps = 0;
    for (uint32_t i = 0; i < applications.GetN(); ++i)
    {
        for (const std::string& name : SplitString(
                 i < 3 ? "ShareSent ResultReceived DecodingStarted DecodingEnded"
                       : "ShareReceived SetupStarted SetupEnded ResultStarted ResultFinished",
                 ' '))
        {
            const uint32_t node = applications.Get(i)->GetNode()->GetId();
            Listen(applications.Get(i),
                   name.c_str(),
                   [&steps, node, name](const RoundStep& /* step */) {
                       ASSERT_EQ(Simulator::GetContext(), node) << name;
                       ++steps;
                   });
        }
    }
    system.Run(10);
    EXPECT_GT(steps, 1000);
}

TEST(Ns3Integration, TheLogHasEveryStepOfARoundInOrder)
{
    const std::vector<std::string> names = SplitString("Rounds User Node Radio", ' ');
    std::ostringstream log;
    std::streambuf* const old = std::clog.rdbuf(log.rdbuf());
    for (const std::string& name : names)
    {
        LogComponentEnable(("CodedEdge" + name).c_str(), LOG_LEVEL_INFO);
    }
    SystemUnderTest().Run();
    LogComponentDisableAll(LOG_LEVEL_ALL);
    std::clog.rdbuf(old);
    size_t position = 0;
    for (const std::string& part :
         SplitString("opens,sends its shares,has share,sets up,holds "
                     "block,goes out,decodes,has its answer,ends: latency",
                     ','))
    {
        position = log.str().find(part, position);
        ASSERT_NE(position, std::string::npos) << part;
    }
}

TEST(Ns3Integration, ConfigStoreSavesAndRestoresAttributes)
{
    const TemporaryDirectory directory;
    for (const std::string mode : {"Save", "Load"})
    {
        SystemUnderTest system;
        const auto channel = CreateObject<FadingChannel>();
        system.Install(CreateObject<RadioTransport>(channel));
        if (mode == "Save")
        {
            Config::Set("/CodedEdgeList/0/Timeout", TimeValue(Seconds(77)));
            Config::Set("/CodedEdgeList/*/Transport/$ns3::codededge::RadioTransport/Download/"
                        "$ns3::codededge::FadingChannel/Snr",
                        DoubleValue(7));
        }
        Config::SetDefault("ns3::ConfigStore::Filename",
                           StringValue(directory.GetPath("saved.txt")));
        Config::SetDefault("ns3::ConfigStore::Mode", StringValue(mode));
        ConfigStore().ConfigureAttributes();
        TimeValue timeout;
        DoubleValue snr;
        system.helper.GetCoordinator()->GetAttribute("Timeout", timeout);
        channel->GetAttribute("Snr", snr);
        EXPECT_EQ(timeout.Get(), Seconds(77));
        EXPECT_EQ(snr.Get(), 7);
    }
    Config::Reset();
}

} // namespace

} // namespace ns3::codededge
