// SPDX-License-Identifier: GPL-2.0-only

#include "placed-system.h"
#include "wired-system.h"

#include <cmath>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Arithmetic, memory, cache, cipher and overhead are of similar size, so each can dominate.
Device
DrawDevice(Random& random)
{
    const auto drawAround = [&](double value) {
        return value * std::pow(10, 2 * random.DrawUniformReal() - 1);
    };
    return {.rate = drawAround(1e7),
            .fieldRate = drawAround(3e6),
            .memoryBandwidth = drawAround(1e7),
            .cacheSize = drawAround(1e4),
            .cacheBandwidth = drawAround(1e8),
            .cipherRate = drawAround(1e6),
            .linkRate = drawAround(1e7),
            .stepOverhead = drawAround(1e-4),
            .power = {{.compute = 7, .send = 4, .receive = 3, .idle = 0.5}}};
}

TEST(DeviceCosts, TheSimulationAndTheEvaluatorAgreeOnLatencyAndEnergy)
{
    ForSeeds(200, [](uint32_t seed) {
        Random random(seed);
        const auto [design, drawn] = seed % 2 == 0 ? DrawSystem(random) : DrawLinearSystem(random);
        SystemUnderTest system(design,
                               {.users = drawn.users,
                                .rows = drawn.rows,
                                .cols = drawn.cols,
                                .storage = 1,
                                .privacy = drawn.privacy,
                                .upload = drawn.upload,
                                .shareSeeds = seed % 3 == 0,
                                .encrypts = seed % 5 == 0});
        std::vector<Device> servers;
        while (servers.size() < design.nodes.size())
        {
            servers.push_back(DrawDevice(random));
        }
        system.helper.SetUserDevice(DrawDevice(random));
        system.helper.SetNodeDevices(servers);
        system.helper.SetMeanSetup(MilliSeconds(1));
        system.helper.SetRtt(MicroSeconds(uint64_t{seed} % 7 * 100));
        const RoundRecord& round = system.Run();
        ASSERT_TRUE(round.correct);

        Scenario scenario = system.helper.GetScenario();
        EXPECT_NEAR(Evaluator(design, scenario).GetLatency(round.setupTimes),
                    round.latency,
                    1e-8 * round.latency);
        scenario.minimizesEnergy = true;
        const double energy = system.requests.at(0).energy;
        EXPECT_NEAR(Evaluator(design, scenario).GetLatency(round.setupTimes) * scenario.tau,
                    energy,
                    1e-8 * energy);
    });
}

TEST(DeviceCosts, AServerReadsABlockOnceForAllUsers)
{
    const auto getComputationSeconds = [](uint32_t users) {
        SystemUnderTest system(MakePlainDesign(), MakePlainScenario({.users = users}));
        system.helper.SetUserRate(1e9);
        system.helper.SetNodeDevice({.rate = 1e12, .memoryBandwidth = 1e6, .linkRate = 1e9});
        system.helper.SetSetupTimes({0});
        return system.Run().GetPhases().computation.GetSeconds();
    };
    EXPECT_NEAR(getComputationSeconds(1), 0.12, 1e-8);
    EXPECT_NEAR(getComputationSeconds(9), 0.12, 1e-8);
}

/// Gives the user a link of 1 Mbit/s and a cipher of 1 MB/s. All else takes almost no time.
double
MeasureSlowUserSeconds(SystemUnderTest& system)
{
    system.helper.SetUserDevice({.rate = 1e12, .cipherRate = 1e6, .linkRate = 1e6});
    system.helper.SetNodeRate(1e12);
    system.helper.SetSetupTimes({0});
    system.Install();
    system.helper.ScheduleRounds(3);
    system.helper.StopWhenDone();
    Simulator::Run();
    return system.records.at(2).GetLatency().GetSeconds();
}

TEST(DeviceCosts, SocketsFollowTheLinkRateAndTheCipherRate)
{
    for (const bool isUdp : {false, true})
    {
        Scenario scenario = MakeOpenScenario(1);
        scenario.rows = scenario.cols = 1000;
        WiredSystem system(MakeCopiedDesign(1), {.udp = isUdp, .delay = "10us"}, scenario);
        const double expected = 2000 * (32 / 1e6 + 4 / 1e6);
        EXPECT_NEAR(MeasureSlowUserSeconds(system), 1.02 * expected, 0.02 * expected);
    }
}

TEST(DeviceCosts, ThePhysicalRadioFollowsTheLinkRate)
{
    PlacedSystem system(MakeCopiedDesign(1), MakeOpenScenario(1), 5);
    EXPECT_NEAR(MeasureSlowUserSeconds(system), 650 * 31 / 1e6, 1e-5);
}

TEST(DeviceFiles, EveryBuiltInDeviceSurvivesSavingAndLoading)
{
    const TemporaryDirectory directory;
    for (const Device& device : GetBuiltInDevices())
    {
        device.Save(directory.GetPath("first.json"));
        const Device loaded = Device::Load(directory.GetPath("first.json"));
        loaded.Save(directory.GetPath("second.json"));
        EXPECT_EQ(directory.Read("second.json"), directory.Read("first.json"));
        EXPECT_EQ(loaded.memory, device.memory);
        EXPECT_FALSE(loaded.source.empty());
    }
}

} // namespace

} // namespace ns3::codededge
