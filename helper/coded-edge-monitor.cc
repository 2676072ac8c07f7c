// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-monitor.h"

#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-run-report.h"
#include "ns3/coded-edge-run-stats.h"
#include "ns3/coded-edge-text.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <ostream>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

NS_OBJECT_ENSURE_REGISTERED(RoundMonitor);

TypeId
RoundMonitor::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::codededge::RoundMonitor").SetParent<Object>().SetGroupName("CodedEdge");
    return tid;
}

RoundMonitor::RoundMonitor(const Ptr<RoundCoordinator>& coordinator,
                           const std::vector<Ptr<CodedEdgeApplication>>& applications,
                           RunDescription description,
                           bool tracksInferences)
    : m_coordinator(coordinator),
      m_applications(applications),
      m_description(std::make_unique<RunDescription>(std::move(description))),
      m_tracksInferences(tracksInferences),
      m_stats(std::make_unique<RunStats>(m_description->scenario)),
      m_backlog(std::make_unique<Backlog>()),
      m_roundsDown(applications.size())
{
    SetTracesConnected(true);
}

RoundMonitor::~RoundMonitor()
{
    SetTracesConnected(false);
}

void
RoundMonitor::SetTracesConnected(bool isConnected)
{
    const auto updateTrace = [&](const char* name, const CallbackBase& sink) {
        if (isConnected)
        {
            m_coordinator->TraceConnectWithoutContext(name, sink);
        }
        else
        {
            m_coordinator->TraceDisconnectWithoutContext(name, sink);
        }
    };
    updateTrace(m_tracksInferences ? "InferenceEnded" : "RoundEnded",
                MakeCallback(&RoundMonitor::OnRoundEnded, this));
    updateTrace("RoundEnded", MakeCallback(&RunStats::AddLayerRound, m_stats.get()));
    updateTrace("LocalLayerEnded", MakeCallback(&RunStats::AddLayerRound, m_stats.get()));
    updateTrace("LiarCaught", MakeCallback(&RunStats::AddLie, m_stats.get()));
    updateTrace("RefillEnded", MakeCallback(&RunStats::AddRefill, m_stats.get()));
    updateTrace("RequestEnded", MakeCallback(&RoundMonitor::OnRequestEnded, this));
}

void
RoundMonitor::OnRoundEnded(const RoundRecord& record)
{
    m_stats->AddRound(record);
    for (size_t i = 0; i < m_applications.size(); ++i)
    {
        if (m_applications[i]->IsUp())
        {
            m_longestOutage = std::max(m_longestOutage, std::exchange(m_roundsDown[i], 0));
        }
        else
        {
            ++m_roundsDown[i];
        }
    }
}

void
RoundMonitor::OnRequestEnded(const RequestRecord& record)
{
    m_stats->AddRequest(record);
    m_firstArrival = std::min(m_firstArrival, record.arrival);
    m_lastEnd = Simulator::Now();
    m_backlog->Add(record.arrival.GetDouble(), Simulator::Now().GetDouble());
}

RunStats
RoundMonitor::GetStats() const
{
    RunStats stats = *m_stats; // the sums over records; the rest comes from the coordinator
    const RoundCoordinator::Status status = m_coordinator->GetStatus();
    stats.rounds.unfinished = status.unfinishedRounds;
    stats.requests.unfinished = status.unfinishedRequests;
    stats.rounds.AddOpen(status.openRoundAges, m_description->scenario.deadline);
    stats.requests.AddOpen(status.openRequestAges, m_description->scenario.deadline);
    const Time start = std::min({m_firstArrival, status.timedPeriod.start, m_lastEnd});
    stats.seconds = std::max(m_lastEnd - start, status.timedPeriod.length).GetSeconds();
    stats.hasLoneRequests = status.hasLoneRequests;
    stats.isCorrelated = status.isCorrelated;
    stats.overhead = status.overhead;
    stats.exposure = status.exposure;
    stats.malformed = GetDropCount(DropReason::MALFORMED);
    stats.duplicate = GetDropCount(DropReason::DUPLICATE);
    stats.late = GetDropCount(DropReason::LATE);
    stats.traffic = {.arrivalRate = status.arrivalRate * m_description->scenario.tau,
                     .inFlight = status.inFlight,
                     .localTime = status.localTime};
    const uint64_t groupSize = stats.hasLoneRequests ? 1 : stats.users.size();
    stats.backlog = m_backlog->GetGrowth(groupSize, stats.GetQueueLoad().queueCount);
    stats.longestOutage = m_longestOutage;
    // For an outage that has not ended, the shorter of the outage and the time before it counts.
    for (const uint64_t down : m_roundsDown)
    {
        stats.longestOutage =
            std::max(stats.longestOutage, std::min(down, stats.rounds.totals.count - down));
    }
    return stats;
}

LatencySummary
RoundMonitor::GetSummary() const
{
    const RunStats stats = GetStats();
    return stats.Summarize(stats.rounds);
}

LatencySummary
RoundMonitor::GetRequestSummary() const
{
    const RunStats stats = GetStats();
    return stats.Summarize(stats.requests);
}

uint64_t
RoundMonitor::GetCorrectCount() const
{
    return m_stats->rounds.totals.correct;
}

RoundMonitor::Totals
RoundMonitor::GetRequestTotals() const
{
    return m_stats->requests.totals;
}

RoundMonitor::Totals
RoundMonitor::GetUserTotals(uint32_t user) const
{
    Require(user < m_stats->users.size(), "there is no user with index {}", user);
    return m_stats->users[user];
}

RoundMonitor::Totals
RoundMonitor::GetLayerTotals(uint32_t layer) const
{
    return layer < m_stats->layers.size() ? m_stats->layers[layer] : Totals();
}

PhaseTimes
RoundMonitor::GetMeanPhases() const
{
    return GetStats().GetMeanPhases();
}

double
RoundMonitor::GetThroughput() const
{
    return GetStats().GetThroughput();
}

double
RoundMonitor::GetMeanServiceTime() const
{
    return m_stats->GetMeanServiceTime() * m_description->scenario.tau;
}

const std::vector<RoundMonitor::IncompleteRounds>&
RoundMonitor::GetIncompleteRounds() const
{
    return m_stats->incomplete;
}

std::vector<uint32_t>
RoundMonitor::GetCaught() const
{
    return m_stats->GetCaught();
}

double
RoundMonitor::GetPadHitRate() const
{
    return m_stats->GetPadHitRate();
}

uint64_t
RoundMonitor::GetRefillCount() const
{
    return m_stats->refills;
}

uint64_t
RoundMonitor::GetDropCount(DropReason reason) const
{
    uint64_t count = 0;
    for (const Ptr<CodedEdgeApplication>& application : m_applications)
    {
        count += application->GetDropCount(reason);
    }
    return count;
}

ExposureCounts
RoundMonitor::GetExposure() const
{
    return m_coordinator->GetStatus().exposure;
}

Overhead
RoundMonitor::GetOverhead() const
{
    return m_coordinator->GetStatus().overhead;
}

std::string
RoundMonitor::GetRoundingWarning() const
{
    return m_stats->roundingWarning;
}

Alternatives
RoundMonitor::GetAlternatives() const
{
    const RunStats& stats = GetStats();
    const bool hasQueues = stats.traffic.arrivalRate > 0 || stats.traffic.inFlight > 1 ||
                           stats.hasLoneRequests || m_coordinator->GetStatus().hasArrivalTrace ||
                           (!m_tracksInferences && stats.GetMeanPhases().waiting > 0);
    Alternatives alternatives = m_description->alternatives;
    alternatives.plain = hasQueues ? NO_ESTIMATE : alternatives.plain;
    alternatives.plainWhole = hasQueues ? NO_ESTIMATE : alternatives.plainWhole;
    return alternatives;
}

RunDescription
RoundMonitor::GetDescription() const
{
    const RoundCoordinator::Status status = m_coordinator->GetStatus();
    const bool isUnlimited = status.inFlight == RoundCoordinator::ALL_ROUNDS;
    RunDescription description = *m_description;
    description.alternatives = GetAlternatives();
    description.options.update({{"arrivalRate", status.arrivalRate},
                                {"arrivals", status.hasLoneRequests ? "perUser" : "together"},
                                {"inFlight", isUnlimited ? Json("all") : Json(status.inFlight)}});
    return description;
}

Report
RoundMonitor::GetReport() const
{
    return Report(FormatJson(MakeRunReport(ToJson(GetDescription()), GetStats())));
}

void
RoundMonitor::Print(std::ostream& os, ReportFormat format) const
{
    GetReport().Print(os, format);
}

void
RoundMonitor::WriteReport(const std::string& path) const
{
    GetReport().Write(path);
}

} // namespace ns3::codededge
