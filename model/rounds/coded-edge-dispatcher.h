// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-coordinator.h"
#include "ns3/coded-edge-planner.h"
#include "ns3/coded-edge-round-recorder.h"
#include "ns3/coded-edge-transport.h"

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codededge
{

/// One user's vector, which waits for a round with one layer of the model.
struct LayerRequest
{
    virtual ~LayerRequest() = default;

    /// Its round has opened.
    virtual void OnStart()
    {
    }

    /// Its user is out of reach, and its round no longer keeps others from opening.
    virtual void OnRelease()
    {
    }

    /// If it completed, the user's application holds the answer during this call.
    virtual void OnEnd(const RoundPlan& round, const TerminationStatus& status) = 0;

    /// The time from which its waiting counts as latency; none if it does not count.
    virtual std::optional<Time> GetArrival() const
    {
        return std::nullopt;
    }

    /// The normalized time for which it has waited when a round opens.
    double GetWaiting(const Time& start, double tau) const
    {
        return (start - GetArrival().value_or(start)).GetSeconds() / tau;
    }

    uint32_t user = 0;
    uint32_t layer = 0;            ///< among those that servers store
    uint32_t pass = 0;             ///< through the model's layers, from 0
    uint64_t sequence = 0;         ///< smaller for older requests
    const double* input = nullptr; ///< null for random symbols
    bool awaitsAllUsers = false;   ///< until all have started
};

TerminationStatus MakeUserStoppedStatus(uint32_t user);

/// Opens rounds for the requests that wait, as many at once as may be, and closes them.
class Dispatcher final : public RoundControl
{
  public:
    struct Limits
    {
        const Time& timeout;      ///< zero for the transport's
        const uint32_t& inFlight; ///< rounds that may be open at once
    };

    Dispatcher(const Planner& planner,
               EventQueue& queue,
               RoundRecorder& recorder,
               Ptr<Transport> transport,
               std::vector<Ptr<UserApplication>> users,
               std::vector<Ptr<EdgeApplication>> edges,
               Limits limits,
               RoundCoordinator::Status& status);

    void Add(std::shared_ptr<LayerRequest> request);

    using Requests = std::vector<std::shared_ptr<LayerRequest>>;

    /// Supplies background rounds when no request waits. The next request interrupts one.
    struct IdleWork
    {
        virtual ~IdleWork() = default;

        /// For one layer; none if there is nothing to do.
        virtual Requests MakeRequests() = 0;
        /// A round that was not in the background has ended.
        virtual void OnRequestServed() = 0;
    };

    void SetIdleWork(std::unique_ptr<IdleWork> work);
    /// Sets a function that is called before each round opens.
    void SetOpeningCallback(std::function<void()> callback);

    /// Whether the user has started and is connected, or has stopped.
    bool IsReady(uint32_t user) const;
    /// Calls the function as soon as the user, or without one every user, is ready.
    void WhenAllReady(std::optional<uint32_t> user, const std::function<void()>& action);
    uint32_t CountSlots() const;

    /// One for each server. They are drawn for a layer that stays local too, to keep plans paired.
    std::vector<double> DrawSetupTimes() const;

    const Ptr<UserApplication>& GetUser(uint32_t user) const
    {
        return m_users[user];
    }

    void OnUserChanged(uint32_t user) override;
    void OnAnswer(const RoundPlan& round, uint32_t user) override;
    void OnStuck(const RoundPlan& round) override;
    void OnStalled(const RoundPlan& round, uint32_t user, bool stalled) override;

  private:
    struct ActiveRound
    {
        std::shared_ptr<const RoundPlan> round;
        Requests requests;         ///< by user of the round; null once ended
        std::vector<bool> stalled; ///< by user of the round
        size_t openRequestCount = 0;
        size_t answerCount = 0;
        bool holdsSlot = true;
        EventId timeout;
    };

    void WhenReady(uint32_t user, std::function<void()> action);
    void ScheduleStep();
    void Step();
    void ServeRequests();
    void StartIdleWork();
    void EndStoppedUsers();
    void ReleaseStalledRounds();
    void EvictStalledRound();
    Requests ListReady() const;
    /// Keeps the requests that can share a round with the oldest, and returns their servers.
    std::vector<uint32_t> SelectBatch(Requests& requests, bool isBackground) const;
    void OpenRound(const Requests& requests, std::vector<uint32_t> servers, bool isBackground);
    std::shared_ptr<const RoundPlan> MakePlan(const Requests& served,
                                              uint32_t layer,
                                              std::vector<uint32_t> servers,
                                              bool isBackground);
    void InterruptIdleWork();
    void StartTimeout(ActiveRound& open);
    void CheckProgress(uint32_t number, int idleTickCount);
    void OnTimeout(uint32_t number);
    void WarnOfTimeout(const TerminationStatus& status);
    void Abandon(uint32_t number, const std::string& limit);
    void EndAll(ActiveRound& open, const std::function<TerminationStatus(uint32_t user)>& explain);
    void EndRequest(ActiveRound& open, size_t userIndex, const TerminationStatus& status);
    void CloseIfEnded(ActiveRound& open);

    const Planner& m_planner;
    EventQueue& m_queue;
    RoundRecorder& m_recorder;
    Ptr<Transport> m_transport;
    std::vector<Ptr<UserApplication>> m_users;
    std::vector<Ptr<EdgeApplication>> m_edges;
    Limits m_limits;
    RoundCoordinator::Status& m_status;
    uint64_t m_maxOpenRounds; ///< rounds that fit into memory at once
    std::vector<std::deque<std::shared_ptr<LayerRequest>>> m_queues; ///< by user, the oldest first
    std::vector<std::vector<std::function<void()>>> m_whenReady;     ///< by user
    size_t m_waitingCount = 0;
    std::map<uint32_t, ActiveRound> m_open; ///< by number
    uint32_t m_usedSlotCount = 0;
    uint32_t m_lastNumber = 0;
    uint32_t m_lastBackground = FIRST_REFILL - 1;
    std::unique_ptr<IdleWork> m_idleWork;
    std::function<void()> m_onOpening;
    bool m_usersChanged = false;
    bool m_hasHadStalls = false;
    bool m_hasWarned = false;
    EventQueue::Event m_step;
};

} // namespace ns3::codededge
