// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-matrix.h"
#include "ns3/coded-edge-radio-transport.h"
#include "ns3/nstime.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/traced-callback.h"

#include <complex>
#include <cstdint>
#include <tuple>

namespace ns3::codededge
{

class PhysicalDownload;
class PhysicalUpload;
struct LinkBudget;

/// A time interval in which one message had one SINR on a PhysicalRadio.
struct LinkRate
{
    uint32_t round = 0;
    uint32_t user = 0;
    uint32_t server = 0; ///< on the download, the first of those that send together
    Time start{};
    double seconds = 0; ///< how long it lasted
    double sinr = 0;    ///< in dB
    double rate = 0;    ///< in bit/s; 0 below MinSinr

    using TracedCallback = void (*)(const LinkRate& link);
};

/**
 * TDMA and zero-forcing at the rates of a link budget, in place of gamma. Every user and edge node
 * needs a mobility model, and a server out of reach is a straggler. See docs/physical-radio.md.
 *
 * @code
 * auto radio = CreateObject<PhysicalRadio>();
 * radio->SetAttribute("Bandwidth", DoubleValue(40e6));
 * edge.Install(users, edgeNodes, radio);
 * @endcode
 *
 * Install throws an Error if the scenario sets gamma, or the SpectrumChannel cannot carry our
 * bands.
 *
 * A server is also out of reach after MaxOutage without progress. What it failed to send is fetched
 * from the others, which set up again if Scheme 1 had stopped them.
 *
 * On a SpectrumChannel our signals are flat, and each server has the power that the precoder gives
 * it. We receive the signals of other devices on our own node, but ns-3 passes none of ours to
 * them. It cannot take a signal back, so ours may outlast a round by up to one CoherenceTime.
 */
class PhysicalRadio : public RadioTransport
{
  public:
    static TypeId GetTypeId();
    PhysicalRadio();
    ~PhysicalRadio() override;

    /// A row per user served and a column per sender. An entry's squared magnitude is its SNR.
    using MatrixCallback = void (*)(const Matrix<std::complex<double>>& channel);

    /// @cond INTERNAL
    void Check(const Scenario& scenario, const NodeContainer& nodes) const override;

    /// @endcond

  protected:
    void DoDispose() override;

  private:
    /// What ties the radio to a SpectrumChannel: the channel, the frequency and the bandwidth.
    using Tuning = std::tuple<const Channel*, double, double>;

    PhysicalRadio(const Ptr<PhysicalUpload>& upload, const Ptr<PhysicalDownload>& download);

    void DoInstall() override;
    Tuning GetTuning() const;
    LinkBudget GetBudget() const;

    Ptr<PhysicalUpload> m_physicalUpload;
    Ptr<PhysicalDownload> m_physicalDownload;
    double m_bandwidth = 0;
    double m_frequency = 0;
    double m_userPowerDbm = 0;
    double m_nodePowerDbm = 0;
    double m_noiseFigureDb = 0;
    double m_minSinrDb = 0;
    Time m_coherenceTime;
    Time m_maxOutage;
    Ptr<PropagationLossModel> m_lossModel;
    Ptr<Channel> m_spectrumChannel; ///< by its base, as the spectrum module is optional
    Tuning m_installedTuning;
    TracedCallback<const LinkRate&> m_uplinkRate;
    TracedCallback<const LinkRate&> m_downlinkRate;
    TracedCallback<const Matrix<std::complex<double>>&> m_channelDrawn;
    TracedCallback<const RoundStep&> m_outOfReach;
};

} // namespace ns3::codededge
