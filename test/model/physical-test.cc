// SPDX-License-Identifier: GPL-2.0-only

#include "placed-system.h"

#include "ns3/constant-velocity-mobility-model.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <format>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

using Coefficients = Matrix<std::complex<double>>;

constexpr double SHARE_BITS = 50 * 31;

TEST(Physical, AnUploadTakesWhatTheLinkBudgetSaysUpToTheEdgeOfReach)
{
    const auto measure = [](double metres, uint64_t prime = Field::PRIME_31) {
        PlacedSystem system(MakeCopiedDesign(1), MakeOpenScenario(1), metres);
        system.helper.SetField(prime);
        const double seconds = system.MeasureUpload();
        EXPECT_EQ(system.records[0].correct, metres < 324);
        EXPECT_EQ(system.uplinks.size(), metres < 324 ? 1U : 0U);
        for (const LinkRate& link : system.uplinks)
        {
            EXPECT_NEAR(link.sinr, 10 * std::log10(CalculateSnr(23, metres)), 1e-9);
            EXPECT_NEAR(link.rate, CalculateRate(CalculateSnr(23, metres)), 1e-3);
        }
        return seconds;
    };
    for (const double metres : {10.0, 30.0, 100.0, 200.0, 300.0, 323.8})
    {
        EXPECT_NEAR(measure(metres), SHARE_BITS / CalculateRate(CalculateSnr(23, metres)), 1e-13);
    }
    EXPECT_NEAR(measure(100), 21.8e-6, 0.05e-6);
    EXPECT_NEAR(measure(100, Field::PRIME_61), measure(100) * 61 / 31, 1e-13);
    EXPECT_NEAR(measure(100, 257), measure(100) * 9 / 31, 1e-13);
    EXPECT_EQ(measure(324.1), 0);
}

TEST(Physical, EveryAttributeEntersTheBudget)
{
    PlacedSystem system(MakeCopiedDesign(1), MakeOpenScenario(1), 1000);
    system.Install();
    system.radio->SetAttribute("Bandwidth", DoubleValue(1e6));
    system.radio->SetAttribute("UserPower", DoubleValue(-14));
    system.radio->SetAttribute("NoiseFigure", DoubleValue(10));
    system.radio->SetAttribute("MinSinr", DoubleValue(-11));
    system.radio->SetAttribute(
        "PropagationLossModel",
        StringValue("ns3::LogDistancePropagationLossModel[Exponent=2|ReferenceLoss=40]"));
    // -14 dBm less 100 dB is 10 dB under the noise of -104 dBm.
    EXPECT_NEAR(system.MeasureUpload(), SHARE_BITS / (1e6 * std::log2(1.1)), 1e-12);
}

TEST(Physical, UsersSendInTurnAndAMulticastGoesAtTheWorstRateInReach)
{
    for (const Upload upload : {Upload::TDMA, Upload::MULTICAST})
    {
        Scenario scenario = MakeOpenScenario(2);
        scenario.upload = upload;
        Design design = MakeCopiedDesign(3);
        design.wait = 2;
        PlacedSystem system(design, scenario, 100);
        PlacedSystem::Move(system.users.Get(1), 150);
        PlacedSystem::Move(system.edges.Get(1), 400); // in reach of the second user only
        PlacedSystem::Move(system.edges.Get(2), 200);
        const auto time = [](double metres) {
            return SHARE_BITS / CalculateRate(CalculateSnr(23, metres));
        };
        EXPECT_NEAR(system.MeasureUpload(),
                    time(200) + time(50) + (upload == Upload::TDMA ? time(100) + time(50) : 0),
                    1e-13);
        EXPECT_TRUE(system.records[0].correct);
        ASSERT_EQ(system.outOfReach.size(), 1U);
        EXPECT_EQ(system.outOfReach[0].index, 1U);
    }
}

TEST(Physical, ALongMessageFollowsAMovingUser)
{
    PlacedSystem system(MakeCopiedDesign(1), MakeOpenScenario(1), 20);
    system.users = NodeContainer(1);
    const auto drive = CreateObject<ConstantVelocityMobilityModel>();
    drive->SetVelocity({-1000, 0, 0});
    system.users.Get(0)->AggregateObject(drive);
    system.radio->SetAttribute("Bandwidth", DoubleValue(1e3));
    system.radio->SetAttribute("CoherenceTime", TimeValue(MicroSeconds(100)));
    double seconds = 0;
    for (double bits = 0; bits < SHARE_BITS; seconds += 1e-6)
    {
        bits += 1e-3 * std::log2(1 + 20e3 * CalculateSnr(23, 20 + 1000 * seconds));
    }
    EXPECT_NEAR(system.MeasureUpload(), seconds, 1e-3 * seconds);
}

/// c^2 from the rows of (H H*)^-1 H, by Gauss-Jordan elimination.
double
CalculateZeroForcingSnr(const Coefficients& h)
{
    const size_t users = h.GetRows();
    std::vector<std::vector<std::complex<double>>> rows(users);
    for (size_t i = 0; i < users; ++i)
    {
        rows[i].resize(users);
        for (size_t j = 0; j < h.GetCols(); ++j)
        {
            for (size_t k = 0; k < users; ++k)
            {
                rows[i][k] += h[i][j] * std::conj(h[k][j]);
            }
            rows[i].push_back(h[i][j]);
        }
    }
    for (size_t pivot = 0; pivot < users; ++pivot)
    {
        for (size_t i = 0; i < users; ++i)
        {
            const std::complex<double> factor = rows[i][pivot] / rows[pivot][pivot];
            for (size_t k = 0; i != pivot && k < rows[i].size(); ++k)
            {
                rows[i][k] -= factor * rows[pivot][k];
            }
        }
    }
    double maxPower = 0;
    for (size_t j = 0; j < h.GetCols(); ++j)
    {
        double power = 0;
        for (size_t i = 0; i < users; ++i)
        {
            power += std::norm(rows[i][users + j] / rows[i][i]);
        }
        maxPower = std::max(maxPower, power);
    }
    return 1 / maxPower;
}

TEST(Physical, DownloadRatesAreThoseOfThePrecoder)
{
    struct Case
    {
        uint32_t copies;
        uint32_t users;
        uint32_t groups;
    };

    for (const Case& c : {Case{1, 3, 3}, Case{4, 6, 3}, Case{5, 5, 1}, Case{7, 2, 1}})
    {
        ForSeeds(10, [&](uint32_t /* seed */) {
            PlacedSystem system(MakeCopiedDesign(c.copies), MakeOpenScenario(c.users), 20);
            PlacedSystem::Move(system.edges.Get(0), 10);
            std::vector<Coefficients> channels;
            system.Collect("ChannelDrawn", channels);
            ASSERT_TRUE(system.Run().correct);
            const uint32_t size = std::min(c.copies, c.users);
            ASSERT_EQ(channels.size(), c.groups);
            ASSERT_EQ(system.downlinks.size(), c.groups * size);
            double seconds = 0;
            std::vector<double> bits(c.users);
            for (size_t i = 0; i < system.downlinks.size(); ++i)
            {
                const LinkRate& link = system.downlinks[i];
                const double snr = CalculateZeroForcingSnr(channels[i / size]);
                EXPECT_NEAR(link.sinr, 10 * std::log10(snr), 1e-6);
                EXPECT_NEAR(link.rate, CalculateRate(snr), 10);
                bits[link.user] += link.rate * link.seconds;
                seconds += 600.0 * 31 * c.users / (c.groups * size * size) / CalculateRate(snr);
            }
            EXPECT_NEAR(system.records[0].phases.download * Scenario{}.tau, seconds, 1e-10);
            std::ranges::for_each(bits, [](double b) { EXPECT_NEAR(b, 600 * 31, 1e-6); });
        });
    }
}

TEST(Physical, EachCoefficientHasItsLinksMeanSnr)
{
    PlacedSystem system(MakeCopiedDesign(3), MakeOpenScenario(2), 40);
    system.radio->SetAttribute("NodePower", DoubleValue(36));
    PlacedSystem::Move(system.users.Get(1), 30);
    PlacedSystem::Move(system.edges.Get(2), 90);
    std::vector<Coefficients> channels;
    system.Collect("ChannelDrawn", channels);
    system.Run(2000);
    const std::vector<double> metres{40, 40, 90, 10, 10, 60};
    for (size_t entry = 0; entry < metres.size(); ++entry)
    {
        double sum = 0;
        for (const Coefficients& channel : channels)
        {
            sum += std::norm(channel[0][entry]) / CalculateSnr(36, metres[entry]);
        }
        EXPECT_NEAR(sum / static_cast<double>(channels.size()), 1, 0.09); // 4 standard errors
    }
}

TEST(Physical, FadesAndWeakZeroForcingDelayARoundButDoNotEndIt)
{
    PlacedSystem system(MakeCopiedDesign(6), MakeOpenScenario(6), 320);
    system.radio->SetAttribute("NodePower", DoubleValue(23));
    system.Install();
    uint32_t sentAlone = 0;
    Listen(system.helper.GetCoordinator(), "ResultSent", [&](const RoundStep& step) {
        sentAlone += step.copies == 1 ? 1 : 0;
    });
    system.Run(100);
    EXPECT_EQ(system.monitor->GetCorrectCount(), 100U);
    EXPECT_GT(sentAlone, 10U);
    for (const LinkRate& link : system.downlinks)
    {
        ASSERT_EQ(link.rate == 0, link.sinr < -5);
    }
}

TEST(Physical, AServerOutOfReachEitherWayIsLikeADeadOne)
{
    uint32_t completed = 0;
    ForSeeds(60, [&](uint32_t seed) {
        Random random(seed);
        const Design design = MakeSchemeDesign(1 + seed % 3);
        std::vector<uint32_t> lost;
        for (uint32_t server = 0; server < 9; ++server)
        {
            lost.resize(lost.size() + (random.DrawUniformInteger(2) == 0 ? 1 : 0), server);
        }
        const auto simulate = [&](bool areDead) {
            PlacedSystem system(design, {.users = 3, .rows = 60, .cols = 10}, 0);
            const auto loss = CreateObject<MatrixPropagationLossModel>();
            loss->SetDefaultLoss(60);
            system.radio->SetAttribute("PropagationLossModel", PointerValue(loss));
            system.Install();
            for (const uint32_t server : lost)
            {
                auto from = system.users.Get(server % 3)->GetObject<MobilityModel>();
                auto to = system.edges.Get(server)->GetObject<MobilityModel>();
                if (server % 2 == 0)
                {
                    std::swap(from, to);
                }
                if (areDead)
                {
                    system.helper.GetEdge(server)->Fail();
                }
                else
                {
                    loss->SetLoss(from, to, 200, false);
                }
            }
            return RoundRecord(system.Run());
        };
        const RoundRecord dead = simulate(true);
        const RoundRecord far = simulate(false);
        ASSERT_EQ(far.correct, dead.correct);
        if (far.correct)
        {
            ++completed;
            EXPECT_LE(far.phases.upload, dead.phases.upload);
            EXPECT_NEAR(far.latency, dead.latency, 0.5); // the slots that it did not take
            return;
        }
        EXPECT_EQ(far.outcome, RoundOutcome::NODES_LOST);
        EXPECT_EQ(far.cause,
                  "too few results with " + FormatIndices("node", lost) + " out of reach");
    });
    EXPECT_GT(completed, 10U);
    EXPECT_LT(completed, 55U);
}

TEST(Physical, OthersTakeOverFromAServerThatLeavesWithItsResults)
{
    ForSeeds(45, [](uint32_t seed) {
        const uint32_t first = seed / 3 % 9;
        PlacedSystem system(MakeSchemeDesign(1 + seed % 3),
                            {.users = 2, .rows = 60, .cols = 10},
                            30);
        Random random(seed);
        std::vector<double> times(9);
        std::generate(times.begin(), times.end(), [&] {
            return 200 + 4000 * random.DrawUniformReal();
        });
        times[first] = 100;
        system.helper.SetSetupTimes(times);
        system.Install();
        Listen(system.helper.GetEdge(first), "ResultFinished", [&](const RoundStep& /* step */) {
            PlacedSystem::Move(system.edges.Get(first), 1000);
        });
        EXPECT_TRUE(system.Run().correct) << system.records[0].cause;
        ASSERT_EQ(system.outOfReach.size(), 1U);
        EXPECT_EQ(system.outOfReach[0].index, first);
    });
}

TEST(Physical, LayersOnSomeServersSurviveComingsAndGoingsWithPadsChecksAndOverlap)
{
    uint64_t correct = 0;
    ForSeeds(40, [&](uint32_t seed) {
        Scenario scenario{.users = 3, .rows = 6, .cols = 6};
        scenario.upload = seed % 2 == 0 ? Upload::TDMA : Upload::MULTICAST;
        scenario.tau = 1e-5;
        scenario.eta = 1e4;
        const ModelPlan plan{
            {{"layer 0", MakeSchemeDesign(1 + seed % 3)}, {"layer 1", MakeLagrangeDesign(9, 1)}}};
        PlacedSystem system(plan, scenario, 50);
        LayeredModel model;
        for (const uint32_t layer : {0, 1})
        {
            RealMatrix weights(6, 6);
            std::fill_n(weights[0], 36, 1 + layer);
            model.Append(std::format("layer {}", layer), weights);
        }
        system.helper.SetLayeredModel(model);
        const std::vector<uint32_t> servers{0, 1, 2, 3, 4, 5, 7, 8};
        system.helper.SetServers(servers);
        system.helper.SetInFlight(3);
        system.helper.SetPads(1);
        system.helper.SetVerify(true);
        system.Install();
        // Scheme 1 does not survive a liar on any radio.
        system.helper.GetEdge(4)->SetAttribute("Lies", BooleanValue(seed % 3 > 0));
        Random random(seed);
        for (int move = 0; move < 300; ++move)
        {
            Simulator::Schedule(
                Seconds(0.02 * random.DrawUniformReal()),
                &PlacedSystem::Move,
                system.edges.Get(static_cast<uint32_t>(random.DrawUniformInteger(9))),
                random.DrawUniformInteger(4) == 0 ? 1000 : 50);
        }
        RealMatrix inputs(3, 6);
        std::fill_n(inputs[0], 18, 1);
        system.helper.ScheduleRequests(10, 500, inputs, [](const Answer& answer) {
            EXPECT_EQ(answer.values, std::vector<double>(6, 72));
        });
        Simulator::Run();
        ASSERT_EQ(system.requests.size(), 30U);
        for (const RequestRecord& request : system.requests)
        {
            correct += request.correct ? 1 : 0;
            EXPECT_TRUE(request.correct || Contains(request.cause, "out of reach"))
                << request.cause;
        }
        for (const LinkRate& link : system.uplinks)
        {
            ASSERT_TRUE(std::ranges::contains(servers, link.server));
        }
    });
    EXPECT_GT(correct, 600U);
    EXPECT_LT(correct, 1200U);
}

TEST(Physical, RejectsGammaAndNodesWithoutPositions)
{
    Scenario scenario;
    scenario.gamma = 2;
    EXPECT_TRUE(
        Contains(GetErrorMessage([&] { PlacedSystem(MakePaperDesign(), scenario, 10).Run(); }),
                 "link budget"));
    EXPECT_TRUE(Contains(GetErrorMessageInEvent([] {
                             SystemUnderTest system;
                             system.transport = CreateObject<PhysicalRadio>();
                             system.Run();
                         }),
                         "mobility model"));
}

} // namespace

} // namespace ns3::codededge
