// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-round-plan.h"
#include "ns3/coded-edge-round-state.h"
#include "ns3/coded-edge-transport.h"

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// An open round on the radio. It holds the RoundState that all servers share, and wakes or stops
/// their workers.
class RadioRound
{
  public:
    /// The list must outlive the radio.
    explicit RadioRound(const std::vector<Ptr<EdgeApplication>>& edges);

    /// Resets all state.
    void Begin(const RoundPlan& round);

    const RoundPlan& GetRound() const
    {
        return *m_round;
    }

    RoundState& GetState() const
    {
        return *m_state;
    }

    /// The share at this index in the server's list has come from all users.
    void AddShare(uint32_t server, uint32_t shareIndex);
    NextTask BeginTask(uint32_t server);
    void RemoveServer(uint32_t server);
    /// These servers are out of reach, and take no more part.
    void LoseServers(const std::vector<uint32_t>& servers);
    /// Stops all work on the round.
    void Halt();

    /// The servers that send the result that was just taken. It is transmission CountSent() - 1.
    const std::vector<uint32_t>& Send(ResultId result);
    uint32_t CountSent() const;
    /// Empty if the transmission was rejected, or does not exist.
    std::vector<uint32_t> GetSenders(uint32_t transmission) const;

    /**
     * A user has found this transmission of a result wrong. Bans a server that sent it alone, and
     * wakes those who have work again. Returns the senders, or none if it was rejected before.
     */
    std::vector<uint32_t> Reject(uint32_t transmission, ResultId result);

    /// The last result that was sent did not arrive, because these servers are out of reach. If
    /// there are none, its senders failed together, and it is next sent by one alone.
    void LoseResult(ResultId result, const std::vector<uint32_t>& servers);

    /// Whether any server waits for its processor, sets up or computes.
    bool IsWorking() const;

    /// As Transport::ExplainFailure.
    TerminationStatus ExplainFailure(const std::string& limit, LostNodes lost) const;

    bool HasMessagesInTransit() const
    {
        return !arrivals.empty() && arrivals.back().pending;
    }

    void DropMessagesInTransit(EventQueue& queue)
    {
        for (EventQueue::Event& arrival : arrivals)
        {
            queue.Cancel(arrival);
        }
    }

    // The round's state on the channels, which RadioTransport keeps.
    std::deque<EventQueue::Event> arrivals;  ///< see RadioTransport::Propagate; the earliest first
    std::vector<Signalling::Packets> shares; ///< by user; held until `unshared` is 0
    size_t unshared = 0;
    bool isUploading = true;
    bool hasChanged = false; ///< since it was last served

  private:
    NodeWorker& GetWorker(uint32_t node) const;
    void WakeThoseWithWork();

    const std::vector<Ptr<EdgeApplication>>& m_edges;
    std::shared_ptr<const RoundPlan> m_round;
    std::unique_ptr<RoundState> m_state;
    std::vector<uint32_t> m_awaited;              ///< by node
    std::vector<std::vector<uint32_t>> m_senders; ///< by transmission; empty once it is rejected
    std::vector<uint32_t> m_unreachable;          ///< servers
};

} // namespace ns3::codededge
