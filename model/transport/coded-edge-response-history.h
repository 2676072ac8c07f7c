// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-round-plan.h"
#include "ns3/coded-edge-server-selector.h"

#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

namespace ns3::codededge
{

/// The response times that each user has observed, from its own clock and the results that it has
/// accepted. It passes each observation to the selector, and keeps their moving averages.
class ResponseHistory
{
  public:
    explicit ResponseHistory(ServerSelector& selector);

    /// Starts the clock for those of `servers` that the user adds to the round now.
    void AddServers(const RoundPlan& round, uint32_t user, const std::vector<uint32_t>& servers);

    /// The user has accepted a result from `server`.
    void RecordResult(const RoundPlan& round, uint32_t user, uint32_t server);

    enum class Outcome : uint8_t
    {
        ANSWERED, ///< the user has enough results
        FAILED,
        CANCELLED ///< the user has stopped or was answered before, and observes nothing more
    };

    /// The user stops waiting for the servers that have not responded.
    void EndRequest(const RoundPlan& round, uint32_t user, Outcome outcome);

    struct Estimate
    {
        std::optional<double> seconds{}; ///< see PoolView::GetResponseTime
        uint64_t age = 0;                ///< see PoolView::GetResponseAge
    };

    Estimate GetEstimate(uint32_t user, uint32_t layer, uint32_t server) const;

  private:
    struct Average
    {
        double seconds = 0;
        double weight = 0;        ///< of its samples, after their decay
        uint64_t updateRound = 0; ///< Series::roundCount when it was last updated
    };

    /// One user's observations for one layer.
    struct Series
    {
        uint64_t roundCount = 0;
        double maxResponseSeconds = 0;
        std::map<uint32_t, Average> averages; ///< by server
    };

    /// By server, the round's time at which it joined; empty once it has responded.
    using StartTimes = std::map<uint32_t, std::optional<double>>;
    using Key = std::pair<uint32_t, uint32_t>;

    StartTimes& GetStartTimes(const RoundPlan& round, uint32_t user);
    void Record(const ResponseObservation& observation, bool hasFailed);

    ServerSelector& m_selector;
    std::map<Key, StartTimes> m_requests; ///< by round and user
    std::map<Key, Series> m_series;       ///< by user and layer
};

} // namespace ns3::codededge
