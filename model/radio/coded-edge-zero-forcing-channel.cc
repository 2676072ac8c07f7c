// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-zero-forcing-channel.h"

#include "ns3/coded-edge-round-plan.h"
#include "ns3/coded-edge-text.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::codededge
{

NS_OBJECT_ENSURE_REGISTERED(ZeroForcingChannel);

struct ZeroForcingChannel::Impl
{
    std::shared_ptr<const RoundPlan> round; ///< null while the channel is idle
    Packets packets;                        ///< by user of the round; empty if the result is lost
    size_t next = 0;
    EventQueue::Event step{};
};

TypeId
ZeroForcingChannel::GetTypeId()
{
    static const TypeId tid = TypeId("ns3::codededge::ZeroForcingChannel")
                                  .SetParent<RadioChannel>()
                                  .SetGroupName("CodedEdge")
                                  .AddConstructor<ZeroForcingChannel>();
    return tid;
}

ZeroForcingChannel::ZeroForcingChannel()
    : m_impl(std::make_unique<Impl>())
{
    m_impl->step = {EventQueue::Priority::ARRIVAL, 0, [this] { DeliverNext(); }};
}

ZeroForcingChannel::~ZeroForcingChannel() = default;

void
ZeroForcingChannel::DoDispose()
{
    m_impl->round.reset();
    m_impl->packets.clear();
    RadioChannel::DoDispose();
}

void
ZeroForcingChannel::AssignStream(int64_t /* stream */)
{
}

void
ZeroForcingChannel::Start(const RoundPlan& round,
                          const std::vector<uint32_t>& senders,
                          Packets parts)
{
    for (const Ptr<const Packet>& part : parts)
    {
        NotifyQueued(senders.front(), part);
    }
    m_impl->round = round.shared_from_this();
    const Transmission transmission = Transmit(senders);
    Require(transmission.duration >= 0 && transmission.duration < INFINITE_TIME,
            "the download model gave a duration of {:.10g}",
            transmission.duration);
    m_impl->packets = transmission.delivered ? std::move(parts) : Packets();
    m_impl->next = 0;
    m_impl->step.context = m_receiverIds[round.users.front()];
    const double overhead = round.timing.GetMessageOverhead(static_cast<uint32_t>(senders.size()));
    m_queue->Schedule(m_impl->step, m_queue->Now() + transmission.duration + overhead);
}

uint32_t
ZeroForcingChannel::GetRound() const
{
    return m_impl->round ? m_impl->round->number : IDLE;
}

void
ZeroForcingChannel::Cancel()
{
    m_queue->Cancel(m_impl->step);
    m_impl->round.reset();
}

ZeroForcingChannel::Transmission
ZeroForcingChannel::Transmit(const std::vector<uint32_t>& holders)
{
    return {m_impl->round->timing.GetDownloadTime(static_cast<uint32_t>(holders.size())), true};
}

std::optional<ZeroForcingChannel::Transmission>
ZeroForcingChannel::Continue()
{
    return std::nullopt;
}

const RoundPlan&
ZeroForcingChannel::GetPlan() const
{
    return *m_impl->round;
}

std::vector<uint32_t>
ZeroForcingChannel::GetUsers() const
{
    return m_impl->round->users;
}

/// Each user receives in a separate event, which runs in its node's context.
void
ZeroForcingChannel::DeliverNext()
{
    Impl& impl = *m_impl;
    if (const std::optional<Transmission> more = impl.next == 0 ? Continue() : std::nullopt)
    {
        impl.packets.resize(more->delivered ? impl.packets.size() : 0);
        return m_queue->Schedule(impl.step, m_queue->Now() + more->duration);
    }
    if (impl.next < impl.packets.size())
    {
        m_callbacks.onTransmitted(impl.round->number,
                                  impl.round->users[impl.next],
                                  impl.packets[impl.next]);
        impl.packets[impl.next] = nullptr;
    }
    if (++impl.next < impl.packets.size())
    {
        impl.step.context = m_receiverIds[impl.round->users[impl.next]];
        return m_queue->ScheduleNow(impl.step);
    }
    m_callbacks.onDone(std::exchange(impl.round, nullptr)->number);
}

} // namespace ns3::codededge
