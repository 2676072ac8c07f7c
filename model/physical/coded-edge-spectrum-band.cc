// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-band.h"
#include "ns3/coded-edge-text.h"

#ifdef CODED_EDGE_WITH_SPECTRUM

#include "ns3/multi-model-spectrum-channel.h"
#include "ns3/net-device.h"
#include "ns3/node.h"
#include "ns3/simulator.h"
#include "ns3/spectrum-phy.h"
#include "ns3/spectrum-signal-parameters.h"
#include "ns3/spectrum-value.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#endif

namespace ns3::codededge
{

#ifdef CODED_EDGE_WITH_SPECTRUM

namespace
{

struct Signal
{
    Time start;
    Time end;
    double watts;
};

/// One node's antenna in one band. It records other networks' signals.
class BandPhy : public SpectrumPhy
{
  public:
    /// @param lastSignal the band's last signal. Its address also tells the band's antennas from
    /// others
    BandPhy(const Ptr<NetDevice>& device,
            bool isSender,
            const Ptr<const SpectrumModel>& model,
            std::shared_ptr<const Signal> lastSignal)
        : m_device(device),
          m_isSender(isSender),
          m_model(model),
          m_lastSignal(std::move(lastSignal))
    {
    }

    void StartRx(Ptr<SpectrumSignalParameters> signal) override
    {
        const auto* sender = dynamic_cast<const BandPhy*>(PeekPointer(signal->txPhy));
        if (sender != nullptr && sender->m_lastSignal == m_lastSignal)
        {
            return;
        }
        // What overlaps our own signal counts when that ends, which rounding may delay by a tick.
        const Time now = Simulator::Now();
        const Time past = now <= m_lastSignal->end + TimeStep(1) ? m_lastSignal->start : now;
        std::erase_if(m_signals, [&](const Signal& other) { return other.end <= past; });
        if (const double watts = Integral(*signal->psd); watts > 0)
        {
            m_signals.push_back({now, now + signal->duration, watts});
        }
    }

    Band::Interference GetInterference(const Time& time) const
    {
        Band::Interference sum{0, Time::Max()};
        for (const Signal& signal : m_signals)
        {
            if (time < signal.end)
            {
                sum.watts += signal.start <= time ? signal.watts : 0;
                sum.until = std::min(sum.until, signal.start <= time ? signal.end : signal.start);
            }
        }
        return sum;
    }

    Ptr<MobilityModel> GetMobility() const override
    {
        return m_device->GetNode()->GetObject<MobilityModel>();
    }

    /// A receiver reports no device, as the channel passes no signal between devices of one node.
    /// A sender must report one, which SpectrumWifiPhy dereferences.
    Ptr<NetDevice> GetDevice() const override
    {
        return m_isSender ? m_device : nullptr;
    }

    // clang-format off
    void SetDevice(Ptr<NetDevice> device) override { m_device = device; }
    void SetMobility(Ptr<MobilityModel> /* mobility */) override {} // it is the node's
    void SetChannel(Ptr<SpectrumChannel> /* channel */) override {} // the band sends
    Ptr<const SpectrumModel> GetRxSpectrumModel() const override { return m_model; }
    Ptr<Object> GetAntenna() const override { return nullptr; } // isotropic

    // clang-format on

  private:
    Ptr<NetDevice> m_device;
    bool m_isSender;
    Ptr<const SpectrumModel> m_model;
    std::shared_ptr<const Signal> m_lastSignal;
    std::vector<Signal> m_signals;
};

class SpectrumBand : public Band
{
  public:
    SpectrumBand(const Ptr<SpectrumChannel>& channel,
                 const Channel& way,
                 size_t senders,
                 const BandInfo& edges)
        : m_channel(channel),
          m_model(Create<SpectrumModel>(Bands{edges})),
          m_width(edges.fh - edges.fl)
    {
        for (size_t i = 0; i < way.GetNDevices(); ++i)
        {
            (i < senders ? m_senders : m_receivers)
                .push_back(
                    CreateObject<BandPhy>(way.GetDevice(i), i < senders, m_model, m_lastSignal));
        }
        for (const Ptr<BandPhy>& receiver : m_receivers)
        {
            channel->AddRx(receiver);
        }
    }

    uint64_t GetId() const override
    {
        const Ptr<NetDevice> device = m_senders.front()->GetDevice();
        return uint64_t{device->GetNode()->GetId()} << 32 | device->GetIfIndex();
    }

    void Emit(uint32_t sender, double watts, const Time& duration) override
    {
        *m_lastSignal = {Simulator::Now(), Simulator::Now() + duration, watts};
        const auto signal = Create<SpectrumSignalParameters>();
        signal->psd = Create<SpectrumValue>(m_model);
        (*signal->psd)[0] = watts / m_width;
        signal->duration = duration;
        signal->txPhy = m_senders[sender];
        m_channel->StartTx(signal);
    }

    Interference GetInterference(uint32_t receiver, const Time& time) const override
    {
        return m_receivers[receiver]->GetInterference(time);
    }

  private:
    Ptr<SpectrumChannel> m_channel;
    Ptr<const SpectrumModel> m_model;
    double m_width;
    std::shared_ptr<Signal> m_lastSignal = std::make_shared<Signal>();
    std::vector<Ptr<BandPhy>> m_senders;
    std::vector<Ptr<BandPhy>> m_receivers;
};

} // namespace

void
Band::Check(const Ptr<Channel>& spectrum)
{
    const auto channel = DynamicCast<MultiModelSpectrumChannel>(spectrum);
    Require(
        channel != nullptr,
        "a PhysicalRadio's SpectrumChannel must be an ns3::MultiModelSpectrumChannel, not an {}",
        spectrum->GetInstanceTypeId().GetName());
    Require(!channel->GetPhasedArraySpectrumPropagationLossModel(),
            "a PhysicalRadio has no antenna arrays, which this SpectrumChannel's loss model needs");
}

std::unique_ptr<Band>
Band::Join(const Ptr<Channel>& spectrum,
           const Channel& way,
           size_t senders,
           double low,
           double high)
{
    return std::make_unique<SpectrumBand>(DynamicCast<SpectrumChannel>(spectrum),
                                          way,
                                          senders,
                                          BandInfo{low, (low + high) / 2, high});
}

#else

void
Band::Check(const Ptr<Channel>& /* spectrum */)
{
    throw Error("a SpectrumChannel needs coded-edge to be built with the ns-3 module spectrum");
}

std::unique_ptr<Band>
Band::Join(const Ptr<Channel>& spectrum,
           const Channel& /* way */,
           size_t /* senders */,
           double /* low */,
           double /* high */)
{
    Check(spectrum);
    return nullptr;
}

#endif

} // namespace ns3::codededge
