// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/callback.h"
#include "ns3/net-device.h"
#include "ns3/packet.h"
#include "ns3/simple-ref-count.h"

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

/// Listens to ns-3's own traces for every packet that any node receives, overhears or sends on.
class PacketWatcher : public SimpleRefCount<PacketWatcher>
{
  public:
    using Listener = std::function<void(uint32_t node, const Packet& packet)>;

    /// The trace sources keep the watcher alive, so replace a listener before it is destroyed.
    Listener listener;

    /// Connects to the nodes and devices that are new since the last call.
    void Update();

    /// A kind of device that has no trace which the watcher knows; empty if there is none.
    const std::string& GetUnseen() const
    {
        return m_unseen;
    }

  private:
    struct Watched
    {
        uint32_t devices = 0;
        bool hasIp = false;
    };

    template <typename Ip>
    bool ConnectIp(const Ptr<Node>& node);
    bool ConnectDevice(const Ptr<NetDevice>& device);
    bool ConnectWifiDevice(const Ptr<NetDevice>& device);
    bool ConnectSingleUserFrames(Object& phy, uint32_t node);
    bool ConnectMultiUserFrames(Object& phy, uint32_t node);

    std::vector<Watched> m_nodes;
    std::string m_unseen;
    /// The BSS color and content of the OFDMA frames that are being sent, by the sender's PHY.
    std::multimap<const Object*, std::pair<uint8_t, Ptr<const Packet>>> m_multiUserFrames;
};

} // namespace ns3::codededge
