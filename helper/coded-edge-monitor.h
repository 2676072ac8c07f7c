// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-alternatives.h"
#include "ns3/coded-edge-coordinator.h"
#include "ns3/coded-edge-report-document.h"
#include "ns3/coded-edge-scenario.h"
#include "ns3/coded-edge-summary.h"

#include <cstdint>
#include <iosfwd>
#include <memory>
#include <string>
#include <vector>

namespace ns3::codededge
{

class Backlog;
struct RunDescription;
struct RunStats;

/**
 * Collects the results of one system's rounds and requests, by listening to its trace sources.
 * CodedEdgeHelper::InstallMonitor makes one. It can still be read after Simulator::Destroy.
 *
 * @code
 * Ptr<RoundMonitor> monitor = edge.InstallMonitor();
 * Simulator::Run();
 * double mean = monitor->GetSummary().mean;
 * @endcode
 *
 * For a model with layers, a "round" here is an entire inference.
 */
class RoundMonitor : public Object
{
  public:
    /// Consecutive rounds that were incomplete for the same cause.
    struct IncompleteRounds
    {
        uint32_t first;       ///< the number of the first round
        uint32_t count;       ///< the number of rounds
        RoundOutcome outcome; ///< how they ended
        std::string cause;    ///< a description of the outcome
    };

    /// Some rounds or requests that have ended.
    struct Totals
    {
        uint64_t count = 0;
        uint64_t completed = 0;
        uint64_t correct = 0;
        double mean = NO_ESTIMATE; ///< the normalized latency of those that completed
    };

    static TypeId GetTypeId();

    /// @cond INTERNAL
    RoundMonitor(const Ptr<RoundCoordinator>& coordinator,
                 const std::vector<Ptr<CodedEdgeApplication>>& applications,
                 RunDescription description,
                 bool tracksInferences);
    /// The statistics up to the current time.
    RunStats GetStats() const;
    /// The installed system, and its arrivals up to the current time.
    RunDescription GetDescription() const;
    /// @endcond
    ~RoundMonitor() override;

    /// The round counts, the latency, the miss probability, and whether the system was overloaded.
    LatencySummary GetSummary() const;

    /// The same over requests. Use it if each user has separate arrivals.
    LatencySummary GetRequestSummary() const;

    /// The rounds in which every user's answer equalled W x.
    uint64_t GetCorrectCount() const;

    /// All users' requests.
    Totals GetRequestTotals() const;
    /// One user's requests. @throws Error if there is no such user
    Totals GetUserTotals(uint32_t user) const;
    /// The rounds of one layer of the model.
    Totals GetLayerTotals(uint32_t layer) const;

    /// Means over the completed rounds, or over the completed requests if each user has separate
    /// arrivals.
    PhaseTimes GetMeanPhases() const;

    /// Completed requests per simulated second, from the first arrival to the last end of one.
    /// If requests arrive for a duration, the entire duration counts.
    double GetThroughput() const;

    /// The mean time in seconds for which a round was open.
    double GetMeanServiceTime() const;

    /// Every round that did not complete, with its cause.
    const std::vector<IncompleteRounds>& GetIncompleteRounds() const;
    /// The messages that users and nodes dropped for this reason.
    uint64_t GetDropCount(DropReason reason) const;
    /// The edge nodes that were shown to have lied, in order.
    std::vector<uint32_t> GetCaught() const;
    /// The fraction of the requests that used a pad.
    double GetPadHitRate() const;
    /// The completed rounds that gave users a pad. No other statistic includes them.
    uint64_t GetRefillCount() const;
    /// All zero except over sockets.
    Overhead GetOverhead() const;
    /// Who could have seen x. Requests are audited only over sockets.
    ExposureCounts GetExposure() const;
    /// The warning on the first answer with a large rounding error; empty if there is none.
    std::string GetRoundingWarning() const;

    /// Computing locally, and the plain offload on the nodes as they were at InstallMonitor.
    Alternatives GetAlternatives() const;

    /// The results up to the current time, as the document that `run` prints.
    Report GetReport() const;

    /// Writes GetReport() to `os`. As text, it omits the scenario and the design.
    void Print(std::ostream& os, ReportFormat format = ReportFormat::TEXT) const;

    /// Writes GetReport() to a file; see Report::Write.
    void WriteReport(const std::string& path) const;

  private:
    void SetTracesConnected(bool isConnected);
    void OnRoundEnded(const RoundRecord& record);
    void OnRequestEnded(const RequestRecord& record);

    Ptr<RoundCoordinator> m_coordinator;
    std::vector<Ptr<CodedEdgeApplication>> m_applications;
    std::unique_ptr<RunDescription> m_description;
    bool m_tracksInferences; ///< a request may take several rounds, which count as one
    std::unique_ptr<RunStats> m_stats;
    std::unique_ptr<Backlog> m_backlog;
    Time m_firstArrival = Time::Max();
    Time m_lastEnd;                     ///< of a request
    std::vector<uint64_t> m_roundsDown; ///< the length of each application's current outage
    uint64_t m_longestOutage = 0;       ///< of those that have ended, in rounds
};

} // namespace ns3::codededge
