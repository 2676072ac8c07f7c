// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-fading-channel.h"

#include "ns3/coded-edge-rayleigh.h"
#include "ns3/double.h"
#include "ns3/pointer.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

NS_OBJECT_ENSURE_REGISTERED(FadingChannel);

namespace
{

/// A group that takes this many times its ideal time is out of reach, and its result is lost.
constexpr double OUTAGE_FACTOR = 1000;

/// Bounds the work where the coherence time is far shorter than a transmission.
constexpr double MAX_DRAWS_PER_IDEAL_TIME = 100;

} // namespace

TypeId
FadingChannel::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::codededge::FadingChannel")
            .SetParent<ZeroForcingChannel>()
            .SetGroupName("CodedEdge")
            .AddConstructor<FadingChannel>()
            .AddAttribute("Snr",
                          "The mean SNR in dB of one link from a node at full power.",
                          DoubleValue(20),
                          MakeDoubleAccessor(&FadingChannel::m_snrDb),
                          MakeDoubleChecker<double>(-30, 300))
            .AddAttribute("CoherenceTime",
                          "How long one draw of the channel lasts.",
                          TimeValue(MilliSeconds(10)),
                          MakeTimeAccessor(&FadingChannel::m_coherenceTime),
                          MakeTimeChecker(Seconds(0)))
            .AddAttribute(
                "PropagationLossModel",
                "The path loss between nodes and users. If unset, all links have the same.",
                PointerValue(),
                MakePointerAccessor(&FadingChannel::m_lossModel),
                MakePointerChecker<PropagationLossModel>())
            .AddAttribute("ReferenceLoss",
                          "The path loss in dB of a link whose mean SNR is Snr.",
                          DoubleValue(80),
                          MakeDoubleAccessor(&FadingChannel::m_referenceLossDb),
                          MakeDoubleChecker<double>(0, 300))
            .AddTraceSource("ChannelDrawn",
                            "A coherence interval begins with this channel matrix.",
                            MakeTraceSourceAccessor(&FadingChannel::m_channelDrawn),
                            "ns3::codededge::FadingChannel::MatrixCallback");
    return tid;
}

FadingChannel::FadingChannel()
    : m_uniform(CreateObject<UniformRandomVariable>())
{
}

void
FadingChannel::AssignStream(int64_t stream)
{
    m_uniform->SetStream(stream);
}

void
FadingChannel::DoDispose()
{
    m_lossModel = nullptr;
    ZeroForcingChannel::DoDispose();
}

ZeroForcingChannel::Transmission
FadingChannel::Transmit(const std::vector<uint32_t>& holders)
{
    const std::vector<uint32_t> users = GetUsers();
    const UserGroups groups(users.size(), holders.size());
    const double idealTime =
        ZeroForcingChannel::Transmit(holders).duration / static_cast<double>(groups.count);
    Transmission total{0, true};
    RealMatrix amplitudes(groups.size, holders.size());
    for (size_t group = 0; group < groups.count && total.delivered; ++group)
    {
        for (size_t i = 0; i < groups.size; ++i)
        {
            for (size_t j = 0; j < holders.size(); ++j)
            {
                amplitudes[i][j] = GetAmplitude(holders[j], users[groups.GetUser(group, i)]);
            }
        }
        const Transmission part = ServeGroup(amplitudes, idealTime);
        total = {total.duration + part.duration, part.delivered};
    }
    return total;
}

ZeroForcingChannel::Transmission
FadingChannel::ServeGroup(const RealMatrix& amplitudes, double idealTime)
{
    const double interval =
        std::max(m_coherenceTime.GetSeconds() / GetTau(), idealTime / MAX_DRAWS_PER_IDEAL_TIME);
    double left = idealTime;
    double elapsed = 0;
    while (left > 0)
    {
        if (elapsed > OUTAGE_FACTOR * std::max(idealTime, interval))
        {
            return {elapsed, false};
        }
        const double rate = DrawRelativeRate(amplitudes);
        elapsed += rate * interval >= left ? left / rate : interval;
        left -= rate * interval;
    }
    return {elapsed, true};
}

double
FadingChannel::DrawRelativeRate(const RealMatrix& amplitudes)
{
    const ComplexMatrix channel = DrawRayleigh(amplitudes, *m_uniform);
    m_channelDrawn(channel);
    const double snr = std::pow(10, m_snrDb / 10);
    return std::log1p(snr * ComputePrecoder(channel).receivedPower) / std::log1p(snr);
}

double
FadingChannel::GetAmplitude(uint32_t node, uint32_t user) const
{
    if (!m_lossModel)
    {
        return 1;
    }
    const double gainDb = m_lossModel->CalcRxPower(0,
                                                   GetMobility(GetSenderNode(node)),
                                                   GetMobility(GetReceiverNode(user)));
    return std::pow(10, (gainDb + m_referenceLossDb) / 20);
}

} // namespace ns3::codededge
