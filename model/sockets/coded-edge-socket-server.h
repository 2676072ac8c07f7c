// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-control-header.h"
#include "ns3/coded-edge-edge-application.h"
#include "ns3/coded-edge-link.h"
#include "ns3/coded-edge-round-plan.h"
#include "ns3/coded-edge-round-state.h"

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <vector>

namespace ns3::codededge
{

/**
 * One edge node's side of the protocol. It waits for no user: each task is computed for those whose
 * share is there and who still need it, and again for any who come later.
 */
class SocketServer
{
  public:
    /// For the measurement of phases, in the round's time.
    struct Times
    {
        double woken = 0; ///< when a share last set the node to work
        double finished = 0;
    };

    struct Callbacks
    {
        std::function<void(const Ptr<const Packet>&)> deliver;
        /// Makes one user's part of a result.
        std::function<Ptr<const Packet>(const RoundPlan&, ResultId, uint32_t, const Times&)> write;
    };

    SocketServer(EdgeApplication& edge,
                 Port& port,
                 Callbacks callbacks,
                 const Time& pollInterval,
                 bool reportsLoad);
    SocketServer(const SocketServer&) = delete;
    SocketServer& operator=(const SocketServer&) = delete;

    void SetUp(bool up);

    /// Allocates a round's state. Nothing happens in it until a packet names it.
    void AddRound(const RoundPlan& round);
    /// The round is freed as soon as all its users here are done, or at once if told to.
    void Close(uint32_t round, bool atOnce);

    /// Whether this round of the user's, or an earlier one, has or waits for the processor.
    bool WorksFor(uint32_t user, uint32_t round) const;

    void OnShare(const RoundPlan& round, uint32_t user, uint32_t shareIndex);
    NextTask BeginTask(const RoundPlan& round, uint32_t& users);
    void FinishTask(const RoundPlan& round);

  private:
    /// What the node knows of one user in one round. The flags are by task.
    struct Client
    {
        bool isServed = false; ///< it has sent a message in this session, and is not done
        bool isDone = false;
        bool knowsOfSetup = false;
        bool needsStatus = false;
        Time lastStatusTime;
        std::vector<bool> hasShare; ///< by index in the node's list of shares
        std::vector<bool> unneeded;
        std::vector<bool> requested;
        std::vector<bool> finished;
        std::vector<bool> sent;
        std::vector<Times> times;
    };

    struct Job
    {
        std::shared_ptr<const RoundPlan> round;
        bool isClosed = false;
        std::map<uint32_t, Client> clients{}; ///< by user
        double woken = 0;
        bool isSetUp = false;
        uint32_t task = 0;
        std::vector<uint32_t> users{}; ///< for whom that task is being computed
    };

    Client& AdmitClient(Job& job, uint32_t user);
    void OnMessage(uint32_t user, const Ptr<const Packet>& packet);
    void OnControl(Job& job, uint32_t user, const ControlHeader& control);
    void OnRestart(uint32_t user);
    std::vector<uint32_t> FindUsers(const Job& job, uint32_t task) const;
    void Update(Job& job);
    /// Sends the status and the results that are due. If `mayDefer`, another call will follow.
    void Report(Job& job, uint32_t user, Client& client, bool mayDefer);
    void CheckLeases();

    EdgeApplication& m_edge;
    Port& m_port;
    Callbacks m_callbacks;
    Time m_pollInterval;
    bool m_reportsLoad;             ///< to a user whose round begins or ends here
    std::map<uint32_t, Job> m_jobs; ///< by round
    std::vector<bool> m_isAbsent;   ///< by user: its lease expired while others wait
    std::map<const Code*, std::unique_ptr<RoundState>> m_views; ///< filled anew for each choice
    EventId m_leaseCheck;
};

} // namespace ns3::codededge
