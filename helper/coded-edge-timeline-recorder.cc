// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-timeline-recorder.h"

#include "ns3/coded-edge-phases.h"
#include "ns3/coded-edge-text.h"
#include "ns3/coded-edge-timing.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cstdint>
#include <format>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

std::string
FormatResultName(const RoundStep& step)
{
    return std::format("block {} times share {}", step.block + 1, step.share + 1);
}

} // namespace

TimelineRecorder::TimelineRecorder(const CodedEdgeHelper& system,
                                   const Design& design,
                                   UploadSlots slots)
    : m_nodeCount(design.nodes.size()),
      m_slotTime(slots == UploadSlots::NONE ? INFINITE_TIME : -1),
      m_slotsDiffer(system.GetScenario().upload == Upload::MULTICAST ||
                    slots == UploadSlots::VARIABLE),
      m_oneWayDelay(system.GetScenario().rtt / 2),
      m_openBars(m_nodeCount),
      m_lastArrival(m_nodeCount)
{
    m_timeline.title = (design.linear        ? "Linear design"
                        : design.awaited > 0 ? "Baseline"
                                             : std::format("Scheme {}", design.scheme)) +
                       ", round 1: ";
    const Scenario& scenario = system.GetScenario();
    m_timeline.times = {.tau = scenario.tau, .hasRealUnits = scenario.hasRealUnits};
    for (uint32_t node = 0; node < m_nodeCount; ++node)
    {
        m_timeline.lanes.push_back({std::format("node {}", node + 1), {}});
        ConnectEdge(system.GetEdge(node));
    }
    m_timeline.lanes.push_back({"download", {}});
    m_timeline.lanes.push_back({"decoding", {}});
    for (uint32_t user = 0; user < scenario.users; ++user)
    {
        ConnectUser(system.GetUser(user));
    }

    ConnectFirstRound(system.GetCoordinator(), "RoundStarted", [this](const RoundStep& /* step */) {
        m_start = Simulator::Now();
    });
    ConnectFirstRound(system.GetCoordinator(), "NodesHalted", [this](const RoundStep& step) {
        for (uint32_t node = 0; node < m_nodeCount; ++node)
        {
            SwitchActivity(node, step.time, std::nullopt);
        }
    });
    ConnectFirstRound(system.GetCoordinator(), "ResultSent", [this](const RoundStep& step) {
        std::vector<Timeline::Bar>& bars = m_timeline.lanes[m_nodeCount].bars;
        m_downloads[{step.block, step.share}] = bars.size();
        bars.push_back({Timeline::DOWNLOAD,
                        step.time,
                        step.time,
                        FormatResultName(step) + ", held by " + FormatCount(step.copies, "node")});
    });
    system.GetCoordinator()->TraceConnectWithoutContext(
        "RoundEnded",
        MakeCallback(&TimelineRecorder::OnRoundEnded, this));
}

void
TimelineRecorder::ConnectFirstRound(const Ptr<Object>& source,
                                    const char* name,
                                    const std::function<void(const RoundStep&)>& handler)
{
    source->TraceConnectWithoutContext(
        name,
        Callback<void, const RoundStep&>([handler](const RoundStep& step) {
            if (step.round == 1)
            {
                handler(step);
            }
        }));
}

void
TimelineRecorder::ConnectEdge(const Ptr<EdgeApplication>& edge)
{
    ConnectFirstRound(edge, "ShareReceived", [this](const RoundStep& step) {
        if (m_slotsDiffer && step.time > m_channelFreeTime) // shares go back to back
        {
            m_slotTime = step.time - std::exchange(m_channelFreeTime, step.time);
        }
        m_slotTime =
            m_slotTime < 0 ? (step.time - m_channelFreeTime) / (step.index + 1) : m_slotTime;
        const double start =
            std::max(std::exchange(m_lastArrival[step.index], step.time), step.time - m_slotTime);
        m_timeline.lanes[step.index].bars.push_back(
            {Timeline::UPLOAD, start, step.time, std::format("share {}", step.share + 1)});
    });
    ConnectFirstRound(edge, "SetupStarted", [this](const RoundStep& step) {
        SwitchActivity(step.index, step.time, Timeline::SETUP);
    });
    ConnectFirstRound(edge, "ResultStarted", [this](const RoundStep& step) {
        SwitchActivity(step.index, step.time, Timeline::COMPUTATION, FormatResultName(step));
    });
    for (const char* name : {"SetupEnded", "ResultFinished"})
    {
        ConnectFirstRound(edge, name, [this](const RoundStep& step) {
            SwitchActivity(step.index, step.time, Timeline::IDLE);
        });
    }
    // Only the processor reports a cancelled setup.
    const auto onActivity = [this, node = edge->GetIndex()](Processor::Activity activity) {
        if (activity == Processor::Activity::IDLE && m_openBars[node] &&
            m_openBars[node]->activity == Timeline::SETUP)
        {
            SwitchActivity(node,
                           (Simulator::Now() - m_start).GetSeconds() / m_timeline.times.tau,
                           std::nullopt);
        }
    };
    edge->GetNode()->GetObject<Processor>()->TraceConnectWithoutContext(
        "Activity",
        Callback<void, Processor::Activity>(onActivity));
}

void
TimelineRecorder::ConnectUser(const Ptr<UserApplication>& user)
{
    ConnectFirstRound(user, "ShareSent", [this](const RoundStep& step) {
        m_channelFreeTime = step.time + m_oneWayDelay;
    });
    ConnectFirstRound(user, "ResultReceived", [this](const RoundStep& step) {
        m_timeline.lanes[m_nodeCount].bars[m_downloads.at({step.block, step.share})].end =
            step.time;
    });
    ConnectFirstRound(user, "DecodingStarted", [this](const RoundStep& step) {
        if (m_timeline.lanes.back().bars.empty())
        {
            m_timeline.lanes.back().bars.push_back({Timeline::DECODING, step.time, step.time, ""});
        }
    });
    ConnectFirstRound(user, "DecodingEnded", [this](const RoundStep& step) {
        m_timeline.lanes.back().bars.back().end = step.time;
    });
}

void
TimelineRecorder::SwitchActivity(uint32_t node,
                                 double time,
                                 std::optional<Timeline::Activity> activity,
                                 std::string tooltip)
{
    if (std::optional<Timeline::Bar> bar = std::exchange(m_openBars[node], std::nullopt))
    {
        bar->end = time;
        m_timeline.lanes[node].bars.push_back(*bar);
    }
    if (activity)
    {
        m_openBars[node] = {*activity, time, time, std::move(tooltip)};
    }
}

void
TimelineRecorder::OnRoundEnded(const RoundRecord& record)
{
    if (record.round != 1)
    {
        return;
    }
    m_timeline.length = GetServiceTime(record.phases);
    for (uint32_t node = 0; node < m_nodeCount; ++node)
    {
        SwitchActivity(node, m_timeline.length, std::nullopt);
    }
    m_timeline.title += record.cause.empty() ? "latency " + m_timeline.times.Format(record.latency)
                                             : "incomplete, " + record.cause;
}

} // namespace ns3::codededge
