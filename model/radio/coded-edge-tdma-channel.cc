// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-tdma-channel.h"

#include "ns3/coded-edge-round-plan.h"
#include "ns3/log.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeTdmaChannel");
NS_OBJECT_ENSURE_REGISTERED(TdmaChannel);

namespace
{

/// One share reaches one node.
struct Slot
{
    UploadPlan::Offset end;
    uint32_t node;
    uint32_t share;
};

/// The upload of a round. Only where there are seeds does it differ from layer to layer.
struct UploadFrame
{
    explicit UploadFrame(const RoundPlan& round)
        : coding(round.coding),
          cols(round.layer.cols)
    {
        const UploadPlan upload = round.timing.PlanUpload();
        end = upload.end;
        for (uint32_t node = 0; node < round.code.GetNodes().size(); ++node)
        {
            const std::vector<uint32_t>& shares = round.code.GetNodes()[node].shares;
            for (size_t shareIndex = 0; shareIndex < shares.size(); ++shareIndex)
            {
                slots.push_back({upload.arrivals[node][shareIndex], node, shares[shareIndex]});
            }
        }
        std::ranges::stable_sort(slots, {}, [](const Slot& slot) { return slot.end.messages; });
    }

    bool Suits(const RoundPlan& round) const
    {
        return round.coding == coding &&
               (round.timing.GetSeeding() == nullptr || round.layer.cols == cols);
    }

    std::shared_ptr<const Coding> coding;
    uint32_t cols;
    std::vector<Slot> slots;
    UploadPlan::Offset end;
};

struct QueuedRound
{
    std::shared_ptr<const RoundPlan> round;
    std::shared_ptr<const UploadFrame> frame;
    std::vector<RadioChannel::Packets> shares; ///< by user of the round
};

} // namespace

struct TdmaChannel::Impl
{
    std::shared_ptr<const UploadFrame> frame; ///< of the newest round
    std::deque<QueuedRound> queue;            ///< the first is on the air
    double start = 0;
    size_t next = 0;               ///< the slot's index; slots.size() for trailing empty ones
    std::vector<uint32_t> servers; ///< of the slot on the air
    EventQueue::Event step{};
};

TypeId
TdmaChannel::GetTypeId()
{
    static const TypeId tid = TypeId("ns3::codededge::TdmaChannel")
                                  .SetParent<RadioChannel>()
                                  .SetGroupName("CodedEdge")
                                  .AddConstructor<TdmaChannel>();
    return tid;
}

TdmaChannel::TdmaChannel()
    : m_impl(std::make_unique<Impl>())
{
    m_impl->step = {EventQueue::Priority::ARRIVAL, 1, [this] { EndSlot(); }};
}

TdmaChannel::~TdmaChannel() = default;

void
TdmaChannel::DoDispose()
{
    m_impl->queue.clear();
    RadioChannel::DoDispose();
}

void
TdmaChannel::AddRound(const RoundPlan& round, std::vector<Packets> shares)
{
    for (size_t userIndex = 0; userIndex < shares.size(); ++userIndex)
    {
        for (const Code::Node& node : round.code.GetNodes())
        {
            for (const uint32_t share : node.shares)
            {
                NotifyQueued(round.users[userIndex], shares[userIndex][share]);
            }
        }
    }

    if (!m_impl->frame || !m_impl->frame->Suits(round))
    {
        m_impl->frame = std::make_shared<UploadFrame>(round);
    }
    m_impl->queue.push_back(
        {.round = round.shared_from_this(), .frame = m_impl->frame, .shares = std::move(shares)});
    if (m_impl->queue.size() == 1)
    {
        Start();
    }
}

void
TdmaChannel::Cancel(uint32_t round)
{
    const auto found = std::ranges::find(m_impl->queue, round, [](const QueuedRound& queued) {
        return queued.round->number;
    });
    if (found == m_impl->queue.end())
    {
        return;
    }
    const bool isTransmitting = found == m_impl->queue.begin();
    m_impl->queue.erase(found);
    if (isTransmitting)
    {
        m_queue->Cancel(m_impl->step);
        Start();
    }
}

void
TdmaChannel::Start()
{
    m_impl->start = m_queue->Now();
    m_impl->next = 0;
    if (!m_impl->queue.empty())
    {
        ScheduleSlot();
    }
}

void
TdmaChannel::ScheduleSlot()
{
    const QueuedRound& current = m_impl->queue.front();
    const std::vector<Slot>& slots = current.frame->slots;
    const Slot* slot = m_impl->next < slots.size() ? &slots[m_impl->next] : nullptr;
    const UploadPlan::Offset end = slot != nullptr ? slot->end : current.frame->end;
    m_impl->step.context =
        slot != nullptr ? m_receiverIds[current.round->servers[slot->node]] : EventQueue::NO_NODE;
    if (slot != nullptr && m_impl->next > 0 && slots[m_impl->next - 1].end.messages == end.messages)
    {
        return m_queue->ScheduleNow(m_impl->step); // the next receiver of a multicast
    }
    m_impl->servers.clear();
    for (size_t i = m_impl->next; i < slots.size() && slots[i].end.messages == end.messages; ++i)
    {
        m_impl->servers.push_back(current.round->servers[slots[i].node]);
    }
    const double time = m_impl->start + current.round->timing.GetUploadTime(end);
    const uint32_t share = slot != nullptr ? slot->share : 0;
    m_queue->Schedule(m_impl->step, BeginSlot(*current.round, share, m_impl->servers, time));
}

double
TdmaChannel::BeginSlot(const RoundPlan& /* round */,
                       uint32_t /* share */,
                       const std::vector<uint32_t>& /* servers */,
                       double end)
{
    return end;
}

std::optional<double>
TdmaChannel::ContinueSlot()
{
    return std::nullopt;
}

bool
TdmaChannel::HasReached(uint32_t /* server */) const
{
    return true;
}

void
TdmaChannel::EndSlot()
{
    if (const std::optional<double> more = ContinueSlot())
    {
        return m_queue->Schedule(m_impl->step, m_queue->Now() + *more);
    }
    const QueuedRound& current = m_impl->queue.front();
    if (m_impl->next == current.frame->slots.size())
    {
        const uint32_t round = current.round->number;
        NS_LOG_INFO("round " << round << ": the upload ends");
        m_impl->queue.pop_front();
        Start();
        return m_callbacks.onDone(round);
    }
    const Slot& slot = current.frame->slots[m_impl->next++];
    if (const uint32_t server = current.round->servers[slot.node]; HasReached(server))
    {
        for (const Packets& shares : current.shares)
        {
            m_callbacks.onTransmitted(current.round->number, server, shares[slot.share]);
        }
    }
    ScheduleSlot();
}

} // namespace ns3::codededge
