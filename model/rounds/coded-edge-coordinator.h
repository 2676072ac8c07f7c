// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-edge-application.h"
#include "ns3/coded-edge-round-record.h"
#include "ns3/coded-edge-transport.h"
#include "ns3/coded-edge-user-application.h"
#include "ns3/object.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace ns3::codededge
{

class Arrivals;
class Dispatcher;
struct LayeredModel;

/**
 * One system as ns-3 sees it: the attributes and trace sources that concern whole rounds. Its
 * Config path is /CodedEdgeList/i, with i counting the systems from 0 as they are installed.
 *
 * @code
 * edge.GetCoordinator()->SetAttribute("Timeout", TimeValue(Seconds(30)));
 * Config::Set("/CodedEdgeList/0/InFlight", UintegerValue(2));
 * @endcode
 */
class RoundCoordinator : public Object
{
  public:
    /// The value of the attribute InFlight that sets no limit.
    static constexpr uint32_t ALL_ROUNDS = UINT32_MAX;

    static TypeId GetTypeId();
    RoundCoordinator();
    ~RoundCoordinator() override;

    /// The rounds of all users together that were asked for and have not ended, future ones too.
    size_t CountUnfinishedRounds() const;

    /// The same for requests, however they were asked for.
    size_t CountUnfinishedRequests() const;

    /// @cond INTERNAL
    /// Joins the applications, which are on their nodes, and the transport into one system.
    /// @param model has the planner's weights; without `begin` for one W
    void Install(std::unique_ptr<Planner> planner,
                 const Ptr<Transport>& transport,
                 const std::vector<Ptr<UserApplication>>& users,
                 const std::vector<Ptr<EdgeApplication>>& edges,
                 LayeredModel&& model);
    /// The simulation has been destroyed.
    bool IsDestroyed() const;
    Arrivals& GetArrivals() const;
    Dispatcher& GetDispatcher() const;
    void StopWhenDone();

    /// What a monitor needs beside the trace sources. It can be read after Simulator::Destroy.
    /// The RequestTracker, Dispatcher and Arrivals each write their part, and GetStatus the rest.
    struct Status
    {
        uint64_t unfinishedRounds = 0; ///< submissions for all users together
        uint64_t unfinishedRequests = 0;
        bool hasLoneRequests = false; ///< whether any submission was for a single user
        bool isCorrelated = false;    ///< by the network, pads, overlap or other systems
        Overhead overhead;
        double arrivalRate = 0; ///< per second, if all series of requests have the same
        bool hasArrivalTrace = false;
        /// The normalized ages of the rounds and requests that have arrived and not ended.
        std::vector<double> openRoundAges{};
        std::vector<double> openRequestAges{};
        ExposureCounts exposure{};
        uint32_t inFlight = 1;
        double localTime = 0; ///< normalized, of the layers that a user computes for a request
        /// Of the series that have a duration. GetStatus cuts its length to the part that has
        /// elapsed.
        ArrivalPeriod timedPeriod{};
    };

    Status GetStatus() const;
    /// @endcond

  private:
    struct Impl;

    void DoDispose() override;
    void OnRoundEnded(const RoundRecord& record);
    void StopIfDone() const;

    std::unique_ptr<Impl> m_impl;
    Status m_status;
    Ptr<Transport> m_transport;
    Time m_timeout;
    uint32_t m_inFlight = 1;
    bool m_stopsWhenDone = false;

    TracedCallback<const RoundStep&> m_roundStarted;
    TracedCallback<const RoundStep&> m_nodesHalted;
    TracedCallback<const RoundStep&> m_resultSent;
    TracedCallback<const RoundStep&> m_liarCaught;
    TracedCallback<const RoundRecord&> m_roundEnded;
    TracedCallback<const RoundRecord&> m_refillEnded;
    TracedCallback<const RoundRecord&> m_localLayerEnded;
    TracedCallback<const RequestRecord&> m_requestEnded;
    TracedCallback<const RoundRecord&> m_inferenceEnded;
};

} // namespace ns3::codededge
