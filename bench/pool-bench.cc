// SPDX-License-Identifier: GPL-2.0-only

#include "bench.h"

#include "ns3/coded-edge-helper.h"
#include "ns3/coded-edge-paper-design.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <memory>

namespace ns3::codededge
{

namespace
{

/// Returns the seconds for default rounds on 9 of `pool` servers, excluding the time to draw the
/// setup times of the pool.
double
TimePoolRounds(uint32_t pool)
{
    constexpr uint32_t ROUND_COUNT = 200;
    using Clock = std::chrono::steady_clock;
    CodedEdgeHelper system(MakePaperDesign());
    system.SetPool(pool);
    system.SetSelector(std::make_shared<RandomServers>(), 9);
    system.Install(NodeContainer(9), NodeContainer(pool));
    const Ptr<RoundMonitor> monitor = system.InstallMonitor();
    Simulator::Run();
    const Clock::time_point start = Clock::now();
    system.ScheduleRounds(ROUND_COUNT);
    Simulator::Run();
    const Clock::time_point end = Clock::now();
    for (uint32_t draw = 0; draw < ROUND_COUNT * pool; ++draw)
    {
        benchmark::DoNotOptimize(system.GetEdge(draw % pool)->DrawSetupTime());
    }
    const std::chrono::duration<double> elapsed = (end - start) - (Clock::now() - end);
    Simulator::Destroy();
    return elapsed.count();
}

} // namespace

void
AddPoolBenchmarks()
{
    AddBenchmark(
        "pool/9 of 1000 servers",
        [](benchmark::State& state) {
            double smallPoolSeconds = 1e9;
            double largePoolSeconds = 1e9;
            while (state.KeepRunning())
            {
                for (int repetition = 0; repetition < 10; ++repetition)
                {
                    smallPoolSeconds = std::min(smallPoolSeconds, TimePoolRounds(9));
                    largePoolSeconds = std::min(largePoolSeconds, TimePoolRounds(1000));
                }
            }
            state.counters["times the rounds on 9 of 9, without setup draws"] =
                largePoolSeconds / smallPoolSeconds;
        },
        1);
}

} // namespace ns3::codededge
