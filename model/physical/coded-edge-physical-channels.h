// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-rayleigh.h"
#include "ns3/coded-edge-transmitter.h"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

// The two directions of a PhysicalRadio. The traces that they are given must outlive the
// simulation.

namespace ns3::codededge
{

/// In a slot the users send one after another. Empty slots, and servers out of reach, take no time.
class PhysicalUpload : public TdmaChannel
{
  public:
    void Connect(Transmitter transmitter, const TracedCallback<const RoundStep&>& outOfReach);

  private:
    void DoDispose() override;
    double BeginSlot(const RoundPlan& round,
                     uint32_t share,
                     const std::vector<uint32_t>& servers,
                     double end) override;
    std::optional<double> ContinueSlot() override;
    bool HasReached(uint32_t server) const override;

    void MarkUnreachable(const std::vector<uint32_t>& servers);

    std::optional<Transmitter> m_transmitter;
    const TracedCallback<const RoundStep&>* m_outOfReach = nullptr;
    const RoundPlan* m_round = nullptr;
    uint32_t m_number = 0;           ///< of that round, which may have ended
    std::vector<uint32_t> m_lost;    ///< its servers that are out of reach
    std::vector<uint32_t> m_servers; ///< the others of this slot
    double m_bits = 0;               ///< that each user sends in this slot
    size_t m_begun = 0;              ///< how many users have begun to send in this slot
    std::vector<Transmitter::Emission> m_emissions;
};

/// The zero-forcing of FadingChannel, with each stream at the rate of its own SINR.
class PhysicalDownload : public ZeroForcingChannel
{
  public:
    void Connect(Transmitter transmitter,
                 const TracedCallback<const RoundStep&>& outOfReach,
                 const TracedCallback<const ComplexMatrix&>& channelDrawn);
    void AssignStream(int64_t stream) override;

  private:
    void DoDispose() override;
    Transmission Transmit(const std::vector<uint32_t>& holders) override;
    std::optional<Transmission> Continue() override;

    void BeginGroup(const UserGroups& groups);
    void DrawChannel(const UserGroups& groups);
    Transmission MarkUnreachable(const std::vector<uint32_t>& servers);

    std::optional<Transmitter> m_transmitter;
    const TracedCallback<const RoundStep&>* m_outOfReach = nullptr;
    const TracedCallback<const ComplexMatrix&>* m_channelDrawn = nullptr;
    Ptr<UniformRandomVariable> m_uniform = CreateObject<UniformRandomVariable>();
    std::vector<uint32_t> m_senders; ///< none once the result is lost
    size_t m_begun = 0;              ///< how many groups
    double m_snr = 0;                ///< of every stream, with the last draw
    std::vector<Transmitter::Emission> m_emissions;
};

} // namespace ns3::codededge
