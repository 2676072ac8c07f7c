// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-matrix.h"
#include "ns3/coded-edge-zero-forcing-channel.h"
#include "ns3/nstime.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/random-variable-stream.h"

#include <complex>
#include <cstdint>
#include <vector>

namespace ns3::codededge
{

/**
 * The zero-forcing download at finite SNR, under Rayleigh block fading; see docs/networks.md.
 *
 * With g users at a time, the u users form u / gcd(u, g) groups around a ring, which share the
 * ideal time equally. A link with a loss of L dB at the start of a result has the variance
 * 10^((ReferenceLoss - L) / 10). The precoder's scale c has c^2 = 1 / max_j sum_i |V_ji|^2.
 *
 * Two bounds keep the work finite. A draw lasts at least 1/100 of a group's ideal time. A result is
 * lost if a group takes over 1000 times that time, or 1000 draws if that is longer.
 */
class FadingChannel : public ZeroForcingChannel
{
  public:
    static TypeId GetTypeId();
    FadingChannel();

    void AssignStream(int64_t stream) override;

    /// The channel matrix of one coherence interval: a row per user served, a column per node.
    using MatrixCallback = void (*)(const Matrix<std::complex<double>>& channel);

  private:
    void DoDispose() override;
    Transmission Transmit(const std::vector<uint32_t>& holders) override;

    /// Serves one group of users what the ideal channel would in the given time.
    Transmission ServeGroup(const RealMatrix& amplitudes, double idealTime);

    /// Draws a channel, and returns its rate over that of one link without fading.
    double DrawRelativeRate(const RealMatrix& amplitudes);

    /// The root mean square of a link's coefficient.
    double GetAmplitude(uint32_t node, uint32_t user) const;

    double m_snrDb = 0;
    double m_referenceLossDb = 0;
    Time m_coherenceTime;
    Ptr<PropagationLossModel> m_lossModel;
    Ptr<UniformRandomVariable> m_uniform;
    TracedCallback<const Matrix<std::complex<double>>&> m_channelDrawn;
};

} // namespace ns3::codededge
