// SPDX-License-Identifier: GPL-2.0-only

#include "bench.h"

#include "ns3/coded-edge-answer-check.h"
#include "ns3/coded-edge-evaluator.h"
#include "ns3/coded-edge-fading-channel.h"
#include "ns3/coded-edge-helper.h"
#include "ns3/coded-edge-message.h"
#include "ns3/coded-edge-paper-design.h"
#include "ns3/coded-edge-physical-radio.h"
#include "ns3/coded-edge-product.h"
#include "ns3/coded-edge-straggler-model.h"
#include "ns3/coded-edge-text.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/simulator.h"

#include <cstddef>
#include <cstdint>
#include <format>
#include <functional>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

constexpr uint32_t ROUNDS = 200;

/// For rounds/default and rounds/baseline, whose best of 5 varies by more than most changes gain.
constexpr int REPETITIONS = 40;

/// The operation counts that determine the minimum cost of a simulation.
struct Work
{
    uint64_t events = 0;
    uint64_t shares = 0;  ///< packets
    uint64_t results = 0; ///< products, each sent as a packet to every user
};

/// Creates nodes 5 m apart in a row.
NodeContainer
CreateNodeRow(size_t count, double y)
{
    NodeContainer nodes(static_cast<uint32_t>(count));
    for (uint32_t i = 0; i < count; ++i)
    {
        const auto mobility = CreateObject<ConstantPositionMobilityModel>();
        mobility->SetPosition({5.0 * i, y, 0});
        nodes.Get(i)->AggregateObject(mobility);
    }
    return nodes;
}

/// Installs and runs a simulation.
Work
Simulate(const Scenario& scenario,
         uint32_t rounds,
         const Design& design = MakePaperDesign(),
         const Ptr<Transport>& transport = nullptr)
{
    CodedEdgeHelper system(design, scenario);
    system.Install(CreateNodeRow(scenario.users, 0),
                   CreateNodeRow(design.nodes.size(), 80),
                   transport);
    system.AssignStreams(0);
    const Ptr<RoundMonitor> monitor = system.InstallMonitor();
    system.ScheduleRounds(rounds);
    Simulator::Run();
    Work work{.events = Simulator::GetEventCount(),
              .results = uint64_t{rounds} * design.threshold * design.dataBlocks};
    for (const NodeAssignment& node : design.nodes)
    {
        work.shares += node.shares.size() * scenario.users * rounds;
    }
    Simulator::Destroy();
    Require(monitor->GetCorrectCount() == rounds, "a round gave no correct answer");
    return work;
}

/// Creates `count` packets from bytes, and reads each back.
void
CopyPackets(uint64_t count, size_t symbols)
{
    std::vector<uint8_t> bytes(MessageHeader::SIZE + 4 * symbols);
    const auto size = static_cast<uint32_t>(bytes.size());
    for (uint64_t i = 0; i < count; ++i)
    {
        Create<Packet>(bytes.data(), size)->CopyData(bytes.data(), size);
    }
}

void
RunEvents(uint64_t count)
{
    if (count > 0)
    {
        Simulator::Schedule(TimeStep(1), &RunEvents, count - 1);
    }
}

/// Times only the unavoidable work of the default rounds: events, packets, and the products for
/// results, sharing, decoding and the check.
void
TimeBaseline(benchmark::State& state)
{
    const Scenario scenario;
    const Design design = MakePaperDesign();
    const Work work = Simulate(scenario, ROUNDS);
    const Field field(Field::PRIME_31);
    const auto random = [](size_t rows, size_t cols) {
        return MakeRandomMatrix(rows, cols, Field::PRIME_31);
    };
    const size_t blockRows = (scenario.rows + design.dataBlocks - 1) / design.dataBlocks;
    const PackedMatrix block(field, random(blockRows, scenario.cols)[0], blockRows, scenario.cols);
    Random probes(1);
    const AnswerCheck answerCheck(field, random(scenario.rows, scenario.cols), probes);
    const SymbolMatrix shares = random(scenario.users, scenario.cols);
    const SymbolMatrix powers = random(design.shares, design.threshold);
    const SymbolMatrix masks = random(design.threshold, scenario.cols);
    const SymbolMatrix weights = random(1, design.threshold);
    const SymbolMatrix parts = random(design.threshold, blockRows);
    SymbolMatrix product;
    SymbolMatrix check;
    SymbolMatrix scratch(design.shares, scenario.cols + blockRows);
    while (state.KeepRunning())
    {
        for (uint64_t i = 0; i < work.results; ++i)
        {
            block.Apply(field, shares, product);
        }
        for (uint32_t round = 0; round < ROUNDS; ++round)
        {
            answerCheck.Expect(shares, check);
        }
        for (uint32_t i = 0; i < ROUNDS * scenario.users; ++i)
        {
            Multiply(field, powers, masks, scratch[0]);
        }
        for (uint32_t i = 0; i < ROUNDS * scenario.users * design.dataBlocks; ++i)
        {
            Multiply(field, weights, parts, scratch[0]);
        }
        CopyPackets(work.shares, scenario.cols);
        CopyPackets(work.results * scenario.users, blockRows);
        RunEvents(work.events);
        Simulator::Run();
        Simulator::Destroy();
    }
}

void
TimeEvaluator(benchmark::State& state)
{
    const Scenario scenario;
    const Design design = MakePaperDesign();
    std::vector<double> times(design.nodes.size());
    for (uint64_t seed = 0; state.KeepRunning(); ++seed)
    {
        Evaluator evaluator(design, scenario);
        for (uint32_t round = 0; round < ROUNDS; ++round)
        {
            StragglerModel().Draw(scenario, seed, round, times);
            benchmark::DoNotOptimize(evaluator.GetLatency(times));
        }
    }
}

void
TimeMemoryGrowth(benchmark::State& state)
{
    TimeInChild(state, "times the peak memory of 1000 rounds", [] {
        Simulate({}, 1000);
        const double before = GetPeakMebibytes();
        Simulate({}, 10'000);
        return GetPeakMebibytes() / before;
    });
}

void
TimeLargeCase(benchmark::State& state)
{
    const Scenario scenario{.users = 100, .rows = 4096, .cols = 4096};
    PaperParameters parameters;
    parameters.nodes = 50;
    TimeInChild(state, "MiB at peak", [&] {
        Simulate(scenario, 1, MakePaperDesign(parameters));
        return GetPeakMebibytes();
    });
    state.counters["MiB of W, x and W x"] =
        8.0 * (scenario.rows * scenario.cols + scenario.users * (scenario.rows + scenario.cols)) /
        (1 << 20);
}

/// Two verified rounds with tiny payloads, so that the per-user overhead dominates.
void
TimeVerifyingUsers(benchmark::State& state, uint32_t users)
{
    while (state.KeepRunning())
    {
        CodedEdgeHelper system(MakePaperDesign(), {.users = users, .rows = 18, .cols = 2});
        system.SetVerify(true);
        system.Install(NodeContainer(users), NodeContainer(9));
        system.ScheduleRounds(2);
        Simulator::Run();
        Simulator::Destroy();
    }
}

/// As many rounds of 300 nodes as may be open at once.
void
TimeOpenRounds(benchmark::State& state)
{
    TimeInChild(state, "MiB at peak", [] {
        PaperParameters parameters;
        parameters.nodes = 300;
        CodedEdgeHelper system(MakePaperDesign(parameters), {.users = 1, .rows = 1, .cols = 1});
        system.SetInFlight(RoundCoordinator::ALL_ROUNDS);
        system.Install(NodeContainer(1), NodeContainer(300));
        system.ScheduleRounds(1000);
        Simulator::Stop(MilliSeconds(1));
        Simulator::Run();
        return GetPeakMebibytes();
    });
}

std::function<void(benchmark::State&)>
TimeRounds(const Scenario& scenario, uint32_t rounds)
{
    return [=](benchmark::State& state) {
        while (state.KeepRunning())
        {
            Simulate(scenario, rounds);
        }
    };
}

void
AddSimulation(const std::string& name, const Scenario& scenario, uint32_t rounds)
{
    AddBenchmark("rounds/" + name, TimeRounds(scenario, rounds));
    AddRatio("Time for " + name + ", over the default", "rounds/" + name, "rounds/default");
}

/// At 80 m, the physical download has about the 20 dB that fading has by default.
void
AddRadios()
{
    const auto add = [](const std::string& name, const std::function<Ptr<Transport>()>& make) {
        AddBenchmark("radio/" + name, [make](benchmark::State& state) {
            while (state.KeepRunning())
            {
                Simulate({}, ROUNDS, MakePaperDesign(), make());
            }
        });
    };
    add("fading", [] { return CreateObject<RadioTransport>(CreateObject<FadingChannel>()); });
    add("physical", [] { return CreateObject<PhysicalRadio>(); });
    AddRatio("Rounds on the physical radio, over those on fading",
             "radio/physical",
             "radio/fading");
}

} // namespace

void
AddRoundBenchmarks()
{
    AddBenchmark("rounds/baseline", TimeBaseline, REPETITIONS);
    AddRatio("Rounds in ns-3, over their products, events and packets",
             "rounds/default",
             "rounds/baseline");
    AddBenchmark("rounds/evaluator", TimeEvaluator);
    AddRatio("Rounds in ns-3, over the evaluator", "rounds/default", "rounds/evaluator");

    const Scenario defaults;
    AddBenchmark("rounds/default", TimeRounds(defaults, ROUNDS), REPETITIONS);
    AddSimulation("10x rounds", defaults, 10 * ROUNDS);
    AddSimulation("10x users", {.users = 10 * defaults.users}, ROUNDS);
    AddSimulation("10x rows", {.rows = 10 * defaults.rows}, ROUNDS);
    AddSimulation("10x columns", {.cols = 10 * defaults.cols}, ROUNDS);
    AddRadios();

    for (const uint32_t users : {1000, 10'000})
    {
        AddBenchmark(std::format("growth/{} verifying users", users),
                     [users](benchmark::State& state) { TimeVerifyingUsers(state, users); });
    }
    AddRatio("Time for 10000 verifying users, over 1000",
             "growth/10000 verifying users",
             "growth/1000 verifying users");
    AddBenchmark("growth/open rounds of 300 nodes", TimeOpenRounds, 1);
    AddBenchmark("memory/10000 rounds", TimeMemoryGrowth);
    AddBenchmark("large/4096x4096, 100 users, 50 nodes", TimeLargeCase);
}

} // namespace ns3::codededge
