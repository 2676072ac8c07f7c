// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-datagram-header.h"
#include "ns3/nstime.h"

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <vector>

namespace ns3::codededge
{

/**
 * One end of two byte streams over datagrams that may be lost, repeated or reordered: selective
 * repeat, with a window that grows and shrinks as TCP's does. It has no socket and no clock.
 */
class SelectiveRepeat
{
  public:
    /// The maximum number of segments that either end keeps for one direction.
    static constexpr uint32_t WINDOW = 64;

    /// Gives the next bytes to send, or null.
    using Source = std::function<Ptr<Packet>()>;

    /// The next datagram to send, if any is due. Its session and its user are left to the caller.
    std::optional<DatagramHeader> Emit(const Time& now, const Source& source);

    /// Returns the segments that are now in order.
    std::vector<Ptr<Packet>> Absorb(const DatagramHeader& datagram, const Time& now);

    /// Marks all segments in flight as lost. A probe repeats only the first.
    void Expire(bool probes = false);

    /// Makes the next Emit acknowledge what has arrived, even if it has no segment to carry that.
    void Acknowledge();

    bool OwesAcknowledgement() const
    {
        return m_unacknowledged > 0;
    }

    bool HasUnacknowledged() const
    {
        return !m_sent.empty();
    }

    /// In bytes.
    uint64_t CountUnacknowledged() const;

    /// The smoothed round trip; zero before the first is measured.
    Time GetRoundTrip() const
    {
        return m_roundTrip;
    }

    /// After how long without an acknowledgement to call Expire; zero if that is not known.
    Time GetTimeout() const
    {
        return m_roundTrip + 4 * m_variation;
    }

    size_t CountSegmentsKept() const
    {
        return m_sent.size() + m_early.size();
    }

  private:
    struct Segment
    {
        Ptr<Packet> bytes;
        uint64_t turn = 0; ///< counts transmissions
        bool isUnderWay = false;
        bool hasArrived = false;
    };

    Segment* FindSegmentToSend(const Source& source, uint32_t& number);
    void ProcessAcknowledgement(const DatagramHeader& datagram);
    void UpdateRoundTrip(const Time& sample);
    void Shrink();

    std::deque<Segment> m_sent; ///< from the first that is not acknowledged
    uint32_t m_first = 0;
    uint64_t m_turns = 0;
    uint64_t m_shrunkAt = 0; ///< the losses of one window shrink it once
    double m_window = 4;
    double m_threshold = WINDOW;
    Time m_roundTrip;
    Time m_variation;

    std::map<uint32_t, Ptr<Packet>> m_early; ///< segments that wait for one before them
    uint32_t m_expected = 0;
    uint32_t m_unacknowledged = 0;
    bool m_mustAcknowledge = false;
    uint32_t m_echo = 0;
};

} // namespace ns3::codededge
