// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-selective-repeat.h"

#include "ns3/log.h"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeSelectiveRepeat");

namespace
{

/// Radio links lose packets without any congestion, so the window never closes further.
constexpr double SMALLEST_WINDOW = 4;

uint32_t
MakeStamp(const Time& time)
{
    return static_cast<uint32_t>(time.GetMicroSeconds()) | 1;
}

} // namespace

std::optional<DatagramHeader>
SelectiveRepeat::Emit(const Time& now, const Source& source)
{
    DatagramHeader datagram;
    if (Segment* segment = FindSegmentToSend(source, datagram.number))
    {
        segment->isUnderWay = true;
        segment->turn = ++m_turns;
        datagram.segment = segment->bytes;
    }
    else if (!m_mustAcknowledge)
    {
        return std::nullopt;
    }
    datagram.expected = m_expected;
    for (const auto& early : m_early)
    {
        datagram.received |= uint64_t{1} << (early.first - m_expected - 1);
    }
    datagram.stamp = MakeStamp(now);
    datagram.echo = std::exchange(m_echo, 0);
    m_unacknowledged = 0;
    m_mustAcknowledge = false;
    return datagram;
}

SelectiveRepeat::Segment*
SelectiveRepeat::FindSegmentToSend(const Source& source, uint32_t& number)
{
    const auto underWay =
        std::ranges::count_if(m_sent, [](auto& segment) { return segment.isUnderWay; });
    if (static_cast<double>(underWay) + 1 > m_window)
    {
        return nullptr;
    }
    const auto lost = std::ranges::find_if(m_sent, [](const Segment& segment) {
        return !segment.isUnderWay && !segment.hasArrived;
    });
    number = m_first + static_cast<uint32_t>(lost - m_sent.begin());
    if (lost != m_sent.end())
    {
        return &*lost;
    }
    const Ptr<Packet> bytes = m_sent.size() < WINDOW ? source() : nullptr;
    return bytes ? &m_sent.emplace_back(Segment{bytes}) : nullptr;
}

std::vector<Ptr<Packet>>
SelectiveRepeat::Absorb(const DatagramHeader& datagram, const Time& now)
{
    ProcessAcknowledgement(datagram);
    if (const uint32_t sample = MakeStamp(now) - datagram.echo;
        datagram.echo != 0 && sample < INT32_MAX)
    {
        UpdateRoundTrip(MicroSeconds(sample + 1));
    }
    std::vector<Ptr<Packet>> inOrder;
    if (!datagram.segment)
    {
        return inOrder;
    }
    // Every second segment is acknowledged at once, and so is any that shows a loss.
    m_mustAcknowledge = m_mustAcknowledge || ++m_unacknowledged > 1 ||
                        datagram.number != m_expected || !m_early.empty();
    m_echo = datagram.stamp;
    if (datagram.number - m_expected < WINDOW)
    {
        m_early.emplace(datagram.number, datagram.segment);
    }
    for (auto next = m_early.find(m_expected); next != m_early.end();
         next = m_early.find(++m_expected))
    {
        inOrder.push_back(next->second);
        m_early.erase(next);
    }
    return inOrder;
}

void
SelectiveRepeat::ProcessAcknowledgement(const DatagramHeader& datagram)
{
    const uint32_t done = datagram.expected - m_first;
    if (done > m_sent.size()) // it is outdated, or names segments that were never sent
    {
        return;
    }
    uint64_t lastTurn = 0;
    for (uint32_t i = 0; i < m_sent.size(); ++i)
    {
        Segment& segment = m_sent[i];
        const bool arrived =
            i < done || (i > done && (datagram.received >> (i - done - 1) & 1) != 0);
        if (arrived && !std::exchange(segment.hasArrived, true))
        {
            segment.isUnderWay = false;
            lastTurn = std::max(lastTurn, segment.turn);
            m_window =
                std::min<double>(m_window + (m_window < m_threshold ? 1 : 1 / m_window), WINDOW);
        }
    }
    m_sent.erase(m_sent.begin(), m_sent.begin() + done);
    m_first += done;
    for (Segment& segment : m_sent)
    {
        // A segment is lost if one that left after it has arrived.
        if (segment.isUnderWay && segment.turn < lastTurn)
        {
            segment.isUnderWay = false;
            if (segment.turn > m_shrunkAt)
            {
                Shrink();
            }
        }
    }
}

void
SelectiveRepeat::UpdateRoundTrip(const Time& sample)
{
    const bool isFirst = m_roundTrip.IsZero();
    m_variation = isFirst ? sample / 2 : (3 * m_variation + Abs(m_roundTrip - sample)) / 4;
    m_roundTrip = isFirst ? sample : (7 * m_roundTrip + sample) / 8;
}

void
SelectiveRepeat::Shrink()
{
    m_window = m_threshold = std::max(m_window / 2, SMALLEST_WINDOW);
    m_shrunkAt = m_turns;
    NS_LOG_LOGIC("a loss shrinks the window to " << m_window);
}

void
SelectiveRepeat::Expire(bool probes)
{
    Shrink();
    m_window = probes ? 1 : SMALLEST_WINDOW;
    for (Segment& segment : m_sent)
    {
        segment.isUnderWay = false;
    }
}

uint64_t
SelectiveRepeat::CountUnacknowledged() const
{
    uint64_t bytes = 0;
    for (const Segment& segment : m_sent)
    {
        bytes += segment.bytes->GetSize();
    }
    return bytes;
}

void
SelectiveRepeat::Acknowledge()
{
    m_mustAcknowledge = true;
}

} // namespace ns3::codededge
