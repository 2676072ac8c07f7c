// SPDX-License-Identifier: GPL-2.0-only

#include "system-under-test.h"

#include "ns3/coded-edge-precoder.h"
#include "ns3/mobility-helper.h"
#include "ns3/mobility-model.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Scheme 1 without privacy, in which every result has so many copies. Its ideal download is 600 /
/// min(copies, u).
class CopiedSystem : public SystemUnderTest
{
  public:
    CopiedSystem(uint32_t copies, uint32_t userCount, double snr)
        : SystemUnderTest({.scheme = 1, .wait = copies, .nodes = {copies, {{0}, {0}}}},
                          {.users = userCount,
                           .rows = 600,
                           .cols = 1,
                           .storage = 1,
                           .gamma = 1,
                           .tau = 0.0005,
                           .eta = 0.5,
                           .delta = 3,
                           .privacy = 0}),
          channel(CreateObjectWithAttributes<FadingChannel>("Snr", DoubleValue(snr)))
    {
        Install(CreateObject<RadioTransport>(channel));
    }

    double MeasureDownload(uint32_t rounds)
    {
        Run(rounds);
        EXPECT_EQ(monitor->GetCorrectCount(), rounds);
        return monitor->GetMeanPhases().download;
    }

    std::vector<ComplexMatrix> CollectChannels(uint32_t rounds)
    {
        std::vector<ComplexMatrix> drawn;
        channel->TraceConnectWithoutContext(
            "ChannelDrawn",
            Callback<void, const ComplexMatrix&>(
                [&](const ComplexMatrix& matrix) { drawn.push_back(matrix); }));
        Run(rounds);
        return drawn;
    }

    Ptr<FadingChannel> channel;
};

void
ExpectZeroForcing(const ComplexMatrix& channel)
{
    const Precoder precoder = ComputePrecoder(channel);
    const double amplitude = std::sqrt(precoder.receivedPower);
    std::vector<double> nodePowers(channel.GetCols());
    for (size_t beam = 0; beam < channel.GetRows(); ++beam)
    {
        for (size_t user = 0; user < channel.GetRows(); ++user)
        {
            std::complex<double> received = 0;
            for (size_t node = 0; node < channel.GetCols(); ++node)
            {
                received += channel[user][node] * precoder.beams[node][beam];
            }
            ASSERT_LT(std::abs(received / amplitude - (user == beam ? 1.0 : 0.0)), 1e-9);
        }
        for (size_t node = 0; node < channel.GetCols(); ++node)
        {
            nodePowers[node] += std::norm(precoder.beams[node][beam]);
        }
    }
    ASSERT_NEAR(*std::ranges::max_element(nodePowers), 1, 1e-12);
}

TEST(Fading, OtherUsersGetNoInterferenceAndNoNodeExceedsItsPower)
{
    for (const auto& [copies, users] : {std::pair(1U, 3U), {4, 9}, {6, 6}, {7, 3}})
    {
        const std::vector<ComplexMatrix> channels =
            CopiedSystem(copies, users, 20).CollectChannels(5);
        ASSERT_GE(channels.size(), 5U);
        ASSERT_EQ(channels[0].GetRows(), std::min(copies, users));
        std::ranges::for_each(channels, ExpectZeroForcing);
    }
    EXPECT_EQ(ComputePrecoder(ComplexMatrix(2, 2)).receivedPower, 0);
}

TEST(Fading, TheGainOfASquareSystemIsExponential)
{
    std::vector<double> gains;
    for (const ComplexMatrix& channel : CopiedSystem(4, 4, 20).CollectChannels(1000))
    {
        const Precoder precoder = ComputePrecoder(channel);
        double beamPower = 0;
        for (size_t node = 0; node < 4; ++node)
        {
            beamPower += std::norm(precoder.beams[node][0]);
        }
        gains.push_back(precoder.receivedPower / beamPower);
    }
    std::ranges::sort(gains);
    const auto count = static_cast<double>(gains.size());
    ASSERT_GT(count, 5000);
    double distance = 0;
    for (size_t i = 0; i < gains.size(); ++i)
    {
        distance =
            std::max(distance, std::abs(1 - std::exp(-gains[i]) - static_cast<double>(i) / count));
    }
    EXPECT_LT(distance * std::sqrt(count), 1.95); // Kolmogorov-Smirnov at 0.1%
}

TEST(Fading, OneLinkHasTheErgodicRateOfRayleighFading)
{
    // At a mean SNR of s, E ln(1 + s g) = -exp(1/s) Ei(-1/s).
    const double expected = 600 * std::log(11) / (-std::exp(0.1) * std::expint(-0.1));
    EXPECT_NEAR(CopiedSystem(1, 1, 10).MeasureDownload(1000), expected, 0.015 * expected);
}

TEST(Fading, TheDownloadApproachesTheIdealAsSnrRises)
{
    double previous = INFINITE_TIME;
    for (const double snr : {10, 20, 30, 60, 300})
    {
        const double ratio = CopiedSystem(4, 9, snr).MeasureDownload(100) / 150;
        EXPECT_LT(ratio, previous);
        EXPECT_GT(ratio, 1);
        previous = ratio;
    }
    EXPECT_LT(previous, 1.04);
}

TEST(Fading, PathLossLowersTheSnrUntilTheUserIsOutOfReach)
{
    const auto simulate = [](double distance) {
        CopiedSystem system(1, 1, 20);
        MobilityHelper().Install(NodeContainer(system.users, system.edges));
        system.users.Get(0)->GetObject<MobilityModel>()->SetPosition({distance, 0, 0});
        system.channel->SetAttribute(
            "PropagationLossModel",
            StringValue("ns3::LogDistancePropagationLossModel[Exponent=1|ReferenceLoss=80]"));
        return system.Run();
    };
    EXPECT_NEAR(simulate(1).phases.download, CopiedSystem(1, 1, 20).MeasureDownload(1), 1e-6);
    const double tenDbLower = simulate(10).phases.download;
    EXPECT_NEAR(tenDbLower,
                CopiedSystem(1, 1, 10).MeasureDownload(1) * std::log(101) / std::log(11),
                0.15 * tenDbLower);
    EXPECT_EQ(simulate(1e9).outcome, RoundOutcome::MESSAGES_LOST);
}

} // namespace

} // namespace ns3::codededge
