// SPDX-License-Identifier: GPL-2.0-only

// The physical radio on a SpectrumChannel. The example coexistence sets it beside a real Wi-Fi.

#include "placed-system.h"

#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/single-model-spectrum-channel.h"
#include "ns3/waveform-generator.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

constexpr double UPLINK = 5.18e9;
constexpr double DOWNLINK = 5.2e9;
constexpr double BITS = 50 * 31;

/// Servers at 100 m, on a channel without loss: a foreign signal arrives everywhere as it is sent.
class SharedSystem : public PlacedSystem
{
  public:
    explicit SharedSystem(uint32_t copies = 1, uint32_t userCount = 1)
        : PlacedSystem(MakeCopiedDesign(copies), MakeOpenScenario(userCount), 100),
          channel(CreateObject<MultiModelSpectrumChannel>())
    {
        radio->SetAttribute("SpectrumChannel", PointerValue(channel));
        helper.SetSetupTimes(std::vector<double>(copies, 0));
    }

    /// A signal 20 MHz wide, with so many times the power of the noise.
    void Disturb(double centre, double overNoise, double start, double seconds)
    {
        const auto signal = Create<SpectrumSignalParameters>();
        signal->psd = Create<SpectrumValue>(
            Create<SpectrumModel>(Bands{{centre - 10e6, centre, centre + 10e6}}));
        (*signal->psd)[0] = overNoise * std::pow(10, (-174 + 7 - 30) / 10.0);
        signal->duration = Seconds(seconds);
        signal->txPhy = CreateObject<WaveformGenerator>();
        Simulator::Schedule(Seconds(start), &SpectrumChannel::StartTx, channel, signal);
    }

    Ptr<SpectrumChannel> channel;
};

double
GetUplinkRate(double overNoise)
{
    return CalculateRate(CalculateSnr(23, 100) / (1 + overNoise));
}

TEST(Spectrum, OnlyForeignSignalsInOurBandsChangeARound)
{
    const auto simulate = [](bool isShared) {
        SharedSystem system(3, 4);
        system.Disturb(5.16e9, 1e6, 0, 10);
        system.Disturb(5.22e9, 1e6, 0, 10);
        if (!isShared)
        {
            system.transport = CreateObject<PhysicalRadio>();
        }
        return system.Run().latency;
    };
    EXPECT_EQ(simulate(true), simulate(false));
}

TEST(Spectrum, AShareIsSlowerForAsLongAsForeignSignalsOverlapIt)
{
    SharedSystem system;
    system.Disturb(UPLINK, 3, 5e-6, 10e-6);
    system.Disturb(UPLINK + 10e6, 4, 10e-6, 30e-6); // half of it is in the band
    const double early = 5e-6 * (GetUplinkRate(0) + GetUplinkRate(3) + GetUplinkRate(5));
    EXPECT_NEAR(system.MeasureUpload(), 15e-6 + (BITS - early) / GetUplinkRate(2), 2e-9);
    EXPECT_NEAR(system.uplinks.at(1).sinr, system.uplinks[0].sinr - 10 * std::log10(4), 1e-9);
    EXPECT_EQ(system.uplinks[1].start, MicroSeconds(5));
}

TEST(Spectrum, AForeignSignalLowersTheSinrOfEveryStream)
{
    const auto simulate = [](double overNoise) {
        SharedSystem system(4, 2);
        system.Disturb(DOWNLINK, overNoise, 0, 10);
        system.Run();
        return system.downlinks;
    };
    const std::vector<LinkRate> quiet = simulate(0);
    const std::vector<LinkRate> loud = simulate(9);
    ASSERT_EQ(loud.size(), 2U);
    for (size_t user = 0; user < 2; ++user)
    {
        EXPECT_NEAR(loud[user].sinr, quiet.at(user).sinr - 10, 1e-9);
    }
}

TEST(Spectrum, AMessageWaitsForAJammerButNoLongerThanMaxOutage)
{
    const auto simulate = [](double band, double seconds, const Time& maxOutage) {
        SharedSystem system(2, 2);
        system.radio->SetAttribute("MaxOutage", TimeValue(maxOutage));
        system.Disturb(band, 1e6, 5e-6, seconds);
        return RoundRecord(system.Run());
    };
    const double tau = Scenario{}.tau;
    const RoundRecord late = simulate(UPLINK, 0.05, Seconds(0.1));
    EXPECT_TRUE(late.correct);
    EXPECT_NEAR(late.phases.upload * tau, 0.05 + 4 * BITS / GetUplinkRate(0), 2e-9);

    const std::string cause = "too few results with nodes 1 and 2 out of reach";
    EXPECT_EQ(simulate(UPLINK, 0.05, Seconds(0)).cause, cause);
    const RoundRecord noShares = simulate(UPLINK, 1000, Seconds(0.1));
    EXPECT_EQ(noShares.cause, cause);
    EXPECT_NEAR(noShares.phases.upload * tau, 0.2, 1e-4);
    const RoundRecord noResults = simulate(DOWNLINK, 1000, Seconds(0.1));
    EXPECT_EQ(noResults.cause, cause);
    EXPECT_NEAR(noResults.phases.download * tau, 0.3, 1e-4); // together, and then each alone
}

TEST(Spectrum, OurSignalsHaveTheBandsPowersAndDurationsOfTheMessages)
{
    SharedSystem system(3, 2);
    std::vector<Ptr<SpectrumSignalParameters>> signals;
    system.channel->TraceConnectWithoutContext(
        "TxSigParams",
        Callback<void, Ptr<SpectrumSignalParameters>>(
            [&](const Ptr<SpectrumSignalParameters>& signal) { signals.push_back(signal); }));
    system.Run();
    ASSERT_EQ(signals.size(), 3U * 2 + 3);
    double strongest = 0;
    for (size_t i = 0; i < signals.size(); ++i)
    {
        const bool isShare = i < 6;
        const SpectrumSignalParameters& signal = *signals[i];
        EXPECT_EQ(signal.txPhy->GetDevice()->GetNode(),
                  isShare ? system.users.Get(i % 2) : system.edges.Get(i % 3));
        EXPECT_EQ(signal.psd->ConstBandsBegin()->fl, (isShare ? UPLINK : DOWNLINK) - 10e6);
        EXPECT_EQ(signal.psd->ConstBandsBegin()->fh, (isShare ? UPLINK : DOWNLINK) + 10e6);
        EXPECT_NEAR(signal.duration.GetSeconds(),
                    isShare ? BITS / GetUplinkRate(0) : system.downlinks.at(0).seconds,
                    1e-9);
        const double watts = Integral(*signal.psd);
        EXPECT_TRUE(!isShare || std::abs(watts - 0.19953) < 1e-5) << watts;
        strongest = std::max(strongest, watts);
    }
    EXPECT_NEAR(strongest, 1, 1e-9);
}

TEST(Spectrum, TwoSystemsDisturbEachOther)
{
    SharedSystem first;
    SharedSystem second;
    first.channel->AddPropagationLossModel(CreateObject<LogDistancePropagationLossModel>());
    second.radio->SetAttribute("SpectrumChannel", PointerValue(first.channel));
    second.Install();
    second.helper.ScheduleRounds(1);
    const double snr = CalculateSnr(23, 100);
    EXPECT_NEAR(first.MeasureUpload(), BITS / CalculateRate(snr / (1 + snr)), 2e-8);
}

TEST(Spectrum, RejectsAChannelThatCannotWork)
{
    EXPECT_TRUE(Contains(GetErrorMessage([] {
                             SharedSystem system;
                             system.radio->SetAttribute(
                                 "SpectrumChannel",
                                 PointerValue(CreateObject<SingleModelSpectrumChannel>()));
                             system.Install();
                         }),
                         "not an ns3::SingleModelSpectrumChannel"));
    EXPECT_TRUE(Contains(GetErrorMessageInEvent([] {
                             SharedSystem system;
                             system.Install();
                             system.radio->SetAttribute("Frequency", DoubleValue(2.4e9));
                             system.Run();
                         }),
                         "before Install"));
}

} // namespace

} // namespace ns3::codededge
