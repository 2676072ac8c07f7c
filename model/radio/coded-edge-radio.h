// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/channel.h"
#include "ns3/net-device.h"
#include "ns3/node-container.h"
#include "ns3/traced-callback.h"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

namespace ns3::codededge
{

class EventQueue;
class RadioDevice;

/// What the upload and the download channel have in common: a device on every user and edge node.
class RadioChannel : public Channel
{
  public:
    static TypeId GetTypeId();

    /// The senders' devices come first, then the receivers'.
    std::size_t GetNDevices() const override;
    Ptr<NetDevice> GetDevice(std::size_t i) const override;

    /// @cond INTERNAL
    using Packets = std::vector<Ptr<const Packet>>;

    /// The channel's interface to its transport.
    struct Callbacks
    {
        /// A packet has left the channel for this receiver.
        std::function<void(uint32_t round, uint32_t receiver, const Ptr<const Packet>& packet)>
            onTransmitted;
        /// The round's upload, or one result, no longer occupies the channel.
        std::function<void(uint32_t round)> onDone;
        /// The transmission has failed because these servers are out of reach or, if there are
        /// none, because several sent it jointly.
        std::function<void(uint32_t round, const std::vector<uint32_t>& servers)> onLost;
    };

    /// @throws Error if it already serves a system
    void Check() const;
    void Install(EventQueue& queue,
                 const NodeContainer& senders,
                 const NodeContainer& receivers,
                 Callbacks callbacks);
    /// Fires the trace source Rx of the receiver's device.
    void NotifyReceived(uint32_t receiver, const Ptr<const Packet>& packet) const;
    /// @endcond

  protected:
    /// The ns-3 node of an edge node on the download, or of a user on the upload.
    Ptr<Node> GetSenderNode(uint32_t sender) const;
    /// The ns-3 node of a user on the download, or of an edge node on the upload.
    Ptr<Node> GetReceiverNode(uint32_t receiver) const;
    /// The seconds in one unit of normalized time.
    double GetTau() const;

    /// @cond INTERNAL
    void DoDispose() override;
    void NotifyQueued(uint32_t sender, const Ptr<const Packet>& packet) const;

    EventQueue* m_queue = nullptr;
    Callbacks m_callbacks;
    std::vector<uint32_t> m_receiverIds; ///< of their ns-3 nodes
                                         /// @endcond

  private:
    std::vector<Ptr<RadioDevice>> m_devices;
    uint32_t m_senders = 0;
};

/// A node's attachment to a RadioChannel. It carries this module's messages only: Send throws an
/// Error.
class RadioDevice : public NetDevice
{
  public:
    static TypeId GetTypeId();

    bool Send(Ptr<Packet> packet, const Address& dest, uint16_t protocolNumber) override;
    bool SendFrom(Ptr<Packet> packet,
                  const Address& source,
                  const Address& dest,
                  uint16_t protocolNumber) override;
    Ptr<Channel> GetChannel() const override;
    Address GetAddress() const override;
    Address GetBroadcast() const override;
    Address GetMulticast(Ipv4Address group) const override;
    Address GetMulticast(Ipv6Address group) const override;
    Ptr<Node> GetNode() const override;
    void SetNode(Ptr<Node> node) override;

    // clang-format off
    void SetIfIndex(uint32_t index) override { m_ifIndex = index; }
    uint32_t GetIfIndex() const override { return m_ifIndex; }
    void SetAddress(Address address) override { m_address = address; }
    bool SetMtu(uint16_t /* mtu */) override { return false; } // messages travel whole
    uint16_t GetMtu() const override { return UINT16_MAX; }
    bool IsLinkUp() const override { return channel != nullptr; }
    void AddLinkChangeCallback(Callback<void> /* callback */) override {}
    void SetReceiveCallback(ReceiveCallback /* callback */) override {}
    void SetPromiscReceiveCallback(PromiscReceiveCallback /* callback */) override {}
    bool IsBroadcast() const override { return false; }
    bool IsMulticast() const override { return false; }
    bool IsBridge() const override { return false; }
    bool IsPointToPoint() const override { return false; }
    bool NeedsArp() const override { return false; }
    bool SupportsSendFrom() const override { return false; }

    // clang-format on

    /// @cond INTERNAL
    // Its RadioChannel sets the first, and fires the others.
    RadioChannel* channel = nullptr;
    TracedCallback<Ptr<const Packet>> txTrace;
    TracedCallback<Ptr<const Packet>> rxTrace;
    /// @endcond

  private:
    void DoDispose() override;

    uint32_t m_ifIndex = 0;
    Address m_address;
    Ptr<Node> m_node;
};

} // namespace ns3::codededge
