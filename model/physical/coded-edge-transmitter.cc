// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-transmitter.h"

#include "ns3/coded-edge-event-queue.h"
#include "ns3/coded-edge-normalized-time.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The minimum seconds of a wait, and of the burst after it, so that time advances.
constexpr double MIN_WAIT = 1e-6;

/// The minimum seconds of a burst on a SpectrumChannel.
constexpr double MIN_BURST = 1e-9;

/// A remainder below this many bits is a rounding error.
constexpr double NO_BITS = 1e-6;

} // namespace

Transmitter::Transmitter(LinkMeter theMeter,
                         std::unique_ptr<Band> band,
                         const TracedCallback<const LinkRate&>& trace)
    : meter(std::move(theMeter)),
      m_band(std::move(band)),
      m_trace(trace),
      m_random(m_band ? m_band->GetId() : 0, RngSeedManager::GetRun())
{
}

void
Transmitter::Clear()
{
    m_streams.clear();
    m_seconds = 0;
}

void
Transmitter::Add(uint32_t receiver, double bits, const LinkRate& link)
{
    m_streams.push_back({receiver, bits, link});
}

void
Transmitter::Remove(uint32_t receiver)
{
    const auto isIt = [receiver](const Stream& stream) { return stream.receiver == receiver; };
    std::erase_if(m_streams, isIt);
}

Transmitter::Segment
Transmitter::GetSegment(const Stream& stream, const Time& start) const
{
    if (!m_band)
    {
        return {stream.snr, INFINITE_TIME, start};
    }
    const auto [watts, until] = m_band->GetInterference(stream.receiver, start);
    return {stream.snr / (1 + watts / DbmToWatts(meter.GetBudget().noiseDbm)),
            until == Time::Max() ? INFINITE_TIME : (until - start).GetSeconds(),
            until};
}

double
Transmitter::PredictSeconds(const Stream& stream) const
{
    double seconds = 0;
    double bits = stream.bits;
    for (Time start = m_start;;)
    {
        const Segment segment = GetSegment(stream, start);
        const double rate = meter.GetBudget().GetRate(segment.sinr);
        if (bits <= rate * segment.seconds)
        {
            return seconds + bits / rate;
        }
        bits -= rate * segment.seconds;
        seconds += segment.seconds;
        start = segment.end;
    }
}

double
Transmitter::BeginBurst(const std::function<double(uint32_t receiver)>& getSnr,
                        const std::vector<Emission>& emissions)
{
    const LinkBudget& budget = meter.GetBudget();
    m_start = Simulator::Now();
    double needed = 0; // by the slowest stream that gets through
    double untilLost = INFINITE_TIME;
    double untilChange = INFINITE_TIME;
    bool isRetry = false;
    for (Stream& stream : m_streams)
    {
        stream.snr = getSnr(stream.receiver);
        const Segment segment = GetSegment(stream, m_start);
        if (budget.GetRate(segment.sinr) > 0)
        {
            needed = std::max(needed, PredictSeconds(stream));
            isRetry = isRetry || stream.outage > 0;
        }
        else
        {
            untilLost = std::min(untilLost, budget.maxOutage - stream.outage);
            untilChange = std::min(untilChange, segment.seconds);
        }
    }
    m_isWaiting = needed == 0;
    if (m_isWaiting)
    {
        // One tick more lets a neighbor that continues begin its next burst first.
        needed = std::max(untilChange + TimeStep(1).GetSeconds(), MIN_WAIT);
    }
    else if (m_band && isRetry)
    {
        // Neighbors that jam each other with bursts of equal length would collide in every retry.
        needed = std::max(needed, MIN_WAIT) * (1 + m_random.DrawUniformReal()) / 2;
    }
    else if (m_band)
    {
        needed = std::max(needed, MIN_BURST);
    }
    m_seconds = std::min({needed, std::max(untilLost, MIN_WAIT), meter.GetTimeLeft()});
    if (m_band && !m_isWaiting)
    {
        // ns-3's receivers take no signal without a duration.
        const Time duration = std::max(CheckedDelay(m_seconds), TimeStep(1));
        for (const Emission& emission : emissions)
        {
            m_band->Emit(emission.sender, emission.watts, duration);
        }
    }
    return m_seconds;
}

std::vector<uint32_t>
Transmitter::EndBurst()
{
    std::vector<uint32_t> lost;
    for (Stream& stream : m_streams)
    {
        Credit(stream);
        if (stream.isLost)
        {
            lost.push_back(stream.receiver);
        }
    }
    const auto isOver = [](const Stream& stream) { return stream.isLost || stream.bits < NO_BITS; };
    std::erase_if(m_streams, isOver);
    meter.PassTime(std::exchange(m_seconds, 0));
    return lost;
}

void
Transmitter::Credit(Stream& stream) const
{
    LinkRate& link = stream.link;
    link.start = m_start;
    for (double left = m_seconds; left > 0 && stream.bits >= NO_BITS && !stream.isLost;)
    {
        const Segment segment = GetSegment(stream, link.start);
        link.rate = m_isWaiting ? 0 : meter.GetBudget().GetRate(segment.sinr);
        link.seconds = std::min({left,
                                 m_isWaiting ? left : segment.seconds,
                                 link.rate > 0 ? stream.bits / link.rate : INFINITE_TIME});
        left -= link.seconds;
        stream.bits -= link.rate * link.seconds;
        stream.outage = link.rate > 0 ? 0 : stream.outage + link.seconds;
        stream.isLost = link.rate == 0 && stream.outage >= meter.GetBudget().maxOutage;
        if (!m_trace.IsEmpty())
        {
            link.sinr = 10 * std::log10(segment.sinr);
            m_trace(link);
        }
        link.start = segment.end;
    }
}

} // namespace ns3::codededge
