// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-band.h"
#include "ns3/coded-edge-link-meter.h"
#include "ns3/coded-edge-physical-radio.h"
#include "ns3/coded-edge-random.h"

#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

namespace ns3::codededge
{

/**
 * Carries bits to several receivers at once, each at B log2(1 + SINR).
 *
 * A signal's duration is fixed when it begins, and foreign signals come unannounced. So it sends in
 * bursts. Each is planned as if the foreign signals at its start were the last, and is credited at
 * its end with what the SINRs really carried. The next burst takes the rest. A burst does not end
 * when a foreign signal does, or two neighbors would cut each other's bursts ever shorter.
 */
class Transmitter
{
  public:
    struct Emission
    {
        uint32_t sender;
        double watts;
    };

    /// @param band null without a SpectrumChannel
    Transmitter(LinkMeter theMeter,
                std::unique_ptr<Band> band,
                const TracedCallback<const LinkRate&>& trace);

    /// Forgets all streams, and the burst that is on the air.
    void Clear();
    /// @param link names the stream in the trace
    void Add(uint32_t receiver, double bits, const LinkRate& link);
    void Remove(uint32_t receiver);

    /// Whether any stream has bits left.
    bool IsBusy() const
    {
        return !m_streams.empty();
    }

    /// Returns the burst's seconds. Nothing is emitted if no stream would get through.
    double BeginBurst(const std::function<double(uint32_t receiver)>& getSnr,
                      const std::vector<Emission>& emissions);

    /// Ends the burst, if there is one. Returns the receivers that it gives up on, as they have had
    /// nothing for MaxOutage.
    std::vector<uint32_t> EndBurst();

    LinkMeter meter; ///< its last measurement holds for a burst

  private:
    struct Stream
    {
        uint32_t receiver;
        double bits; ///< that are left
        LinkRate link;
        double snr = 0;
        double outage = 0; ///< seconds since it last got through
        bool isLost = false;
    };

    struct Segment
    {
        double sinr;
        double seconds; ///< for which it holds
        Time end;
    };

    Segment GetSegment(const Stream& stream, const Time& start) const;
    /// The seconds that `stream` needs from now if no further foreign signal begins.
    double PredictSeconds(const Stream& stream) const;
    void Credit(Stream& stream) const;

    std::unique_ptr<Band> m_band;
    const TracedCallback<const LinkRate&>& m_trace;
    Random m_random; ///< breaks ties with neighbors, and takes from no stream of ns-3
    std::vector<Stream> m_streams;
    Time m_start;
    double m_seconds = 0; ///< of the burst; 0 if there is none
    bool m_isWaiting = false;
};

} // namespace ns3::codededge
