// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-evaluator.h"

#include "ns3/coded-edge-alternatives.h"
#include "ns3/coded-edge-block-cost.h"
#include "ns3/coded-edge-design-check.h"
#include "ns3/coded-edge-round-state.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

/// A discrete-event loop that drives a RoundState with the durations of a RoundTiming.
class Evaluator::Impl
{
  public:
    Impl(std::unique_ptr<Code> code, const Scenario& scenario, std::shared_ptr<Policy> policy)
        : m_code(std::move(code)),
          m_policy(std::move(policy)),
          m_timing(*m_code, scenario),
          m_upload(m_timing.PlanUpload()),
          m_round(*m_code, *m_policy),
          m_uploadStart(m_timing.GetSharingTime() + scenario.rtt / 2),
          m_nodes(m_code->GetNodes().size())
    {
        ComputeTaskTimes();
        for (uint32_t node = 0; node < m_nodes.size(); ++node)
        {
            for (uint32_t shareIndex = 0; shareIndex < m_code->GetNodes()[node].shares.size();
                 ++shareIndex)
            {
                m_round.SetArrival(node, shareIndex, GetArrival(node, shareIndex));
                m_nodes[node].firstShare =
                    std::min(m_nodes[node].firstShare, GetArrival(node, shareIndex));
            }
        }
    }

    void SetSpeeds(const std::vector<double>& speeds)
    {
        Require(speeds.size() == m_nodes.size(), "expected {} speeds", m_nodes.size());
        for (size_t node = 0; node < speeds.size(); ++node)
        {
            Require(speeds[node] > 0, "a speed must be above 0");
            m_nodes[node].slowness = 1 / speeds[node];
        }
    }

    void SetLayer(const Layer& layer, double rowTime)
    {
        const Scenario scenario = m_timing.GetScenario();
        Workload load = Workload::Of(scenario);
        load.rowTime = rowTime;
        load.blockCosts = std::make_shared<std::vector<double>>(FindBlockCosts(layer, *m_code));
        load.weightCount =
            static_cast<double>(Alternatives::LayerSize::Of(layer, scenario).weights);
        m_timing = RoundTiming(*m_code, scenario, std::move(load), scenario.users);
        ComputeTaskTimes();
    }

    double Run(const std::vector<double>& setupTimes)
    {
        double nextEventTime = StartRound(setupTimes);
        double channelFree = m_uploadStart + m_timing.GetUploadTime(m_upload.end);
        double haltTime = INFINITE_TIME;
        while (true)
        {
            const double now =
                std::min(nextEventTime, std::max(channelFree, m_round.GetNextChoice()));
            if (now == INFINITE_TIME)
            {
                return INFINITE_TIME;
            }
            const double instantEnd = GetEndOfInstant(now);
            m_round.SetTime(now);
            if (nextEventTime <= instantEnd)
            {
                nextEventTime = RunDueEvents(now, instantEnd);
            }
            if (m_round.TestHalt())
            {
                nextEventTime = INFINITE_TIME;
                haltTime = std::min(haltTime, now);
                channelFree = m_round.GetDecoder().CountAdded() == 0 ? now : channelFree;
            }
            while (std::max(channelFree, m_round.GetNextChoice()) <= instantEnd)
            {
                if (const auto download = m_round.Take())
                {
                    channelFree = now + m_timing.GetDownloadTime(download.senders) +
                                  m_timing.GetMessageOverhead(download.senders);
                }
                if (m_round.IsComplete())
                {
                    return FinishRound(channelFree, haltTime);
                }
            }
        }
    }

  private:
    struct Node
    {
        double firstShare = INFINITE_TIME; ///< its arrival time
        double slowness = 1;               ///< the inverse of the speed
        std::vector<double> taskTimes;     ///< at speed 1
    };

    struct NodeEvent
    {
        double time;
        uint32_t node;
    };

    double GetArrival(uint32_t node, uint32_t shareIndex) const
    {
        return m_uploadStart + m_timing.GetUploadTime(m_upload.arrivals[node][shareIndex]);
    }

    void ComputeTaskTimes()
    {
        const uint32_t users = m_timing.GetScenario().users;
        for (uint32_t node = 0; node < m_nodes.size(); ++node)
        {
            m_nodes[node].taskTimes.clear();
            for (const Code::Task& task : m_code->GetNodes()[node].tasks)
            {
                m_nodes[node].taskTimes.push_back(
                    m_timing.GetTaskTime(node, m_code->GetNodes()[node], task.result, users));
            }
        }
    }

    /// Returns the round's latency, or its GetSearchCost.
    double FinishRound(double downloadEnd, double haltTime)
    {
        const Scenario& scenario = m_timing.GetScenario();
        Decoder& decoder = m_round.GetDecoder();
        const double decodingTime = m_timing.GetDecodingTime(decoder);
        // The other half of the round trip is part of m_uploadStart.
        const double latency = downloadEnd + decodingTime + scenario.rtt / 2;
        if (!scenario.minimizesEnergy)
        {
            return latency;
        }
        const double sharingTime = m_uploadStart - scenario.rtt / 2;
        return GetSearchCost(scenario,
                             {.compute = sharingTime + decodingTime,
                              .send = m_timing.GetSendTime(haltTime - sharingTime),
                              .receive = m_timing.GetReceiveTime(decoder.CountAdded(), 0)},
                             latency);
    }

    /// Returns the time of the first event.
    double StartRound(const std::vector<double>& setupTimes)
    {
        Require(setupTimes.size() == m_nodes.size(),
                "expected {} setup times, one per node",
                m_nodes.size());
        m_round.Reset();
        m_events.clear();
        for (uint32_t node = 0; node < m_nodes.size(); ++node)
        {
            Require(setupTimes[node] >= 0, "a setup time must be at least 0");
            AddEvent({.time = m_nodes[node].firstShare + setupTimes[node], .node = node});
        }
        return GetNextEventTime();
    }

    double GetNextEventTime() const
    {
        return m_events.empty() ? INFINITE_TIME : m_events.back().time;
    }

    void AddEvent(NodeEvent event)
    {
        if (event.time != INFINITE_TIME)
        {
            m_events.emplace_back();
            ReplaceLastEvent(event);
        }
    }

    /// Overwrites the last event with `event`, and restores the order by one insertion sort step.
    void ReplaceLastEvent(NodeEvent event)
    {
        NodeEvent* slot = &m_events.back();
        for (; slot != m_events.data() && (slot - 1)->time < event.time; --slot)
        {
            *slot = *(slot - 1);
        }
        *slot = event;
    }

    /// Runs all events up to `instantEnd`, and returns the time of the next one.
    double RunDueEvents(double now, double instantEnd)
    {
        while (!m_events.empty() && m_events.back().time <= instantEnd)
        {
            // Within an instant, nodes act in their order.
            NodeEvent* last = &m_events.back();
            for (NodeEvent* other = last; other != m_events.data() && other[-1].time <= instantEnd;)
            {
                --other;
                if (other->node < last->node)
                {
                    std::swap(*other, *last);
                }
            }
            const uint32_t node = last->node;
            const double time = AdvanceNode(node, now);
            if (time == INFINITE_TIME)
            {
                m_events.pop_back();
            }
            else
            {
                ReplaceLastEvent({.time = time, .node = node});
            }
        }
        return GetNextEventTime();
    }

    /// Finishes the node's task, starts its next one, and returns the time of its next event.
    double AdvanceNode(uint32_t node, double now)
    {
        m_round.FinishTask(node);
        const NextTask next = m_round.BeginTask(node);
        if (next.kind == NextTask::COMPUTE)
        {
            return now + m_nodes[node].taskTimes[next.task] * m_nodes[node].slowness;
        }
        return next.kind == NextTask::DONE
                   ? INFINITE_TIME
                   : GetArrival(node, m_code->GetNodes()[node].tasks[next.task].shareIndex);
    }

    std::unique_ptr<Code> m_code;
    std::shared_ptr<Policy> m_policy;
    RoundTiming m_timing;
    UploadPlan m_upload;
    RoundState m_round;
    double m_uploadStart;
    std::vector<Node> m_nodes;
    std::vector<NodeEvent> m_events; ///< in descending order of time
};

Evaluator::Evaluator(const Design& design, const Scenario& scenario, std::shared_ptr<Policy> policy)
    : Evaluator(design, scenario, design.GetDefaultField(), std::move(policy))
{
}

Evaluator::Evaluator(const Design& design,
                     const Scenario& scenario,
                     const Field& field,
                     std::shared_ptr<Policy> policy)
{
    scenario.Check();
    const std::string error = FindMalformation(design);
    Require(error.empty(), "{}", error);
    m_impl = std::make_unique<Impl>(std::make_unique<Code>(design, field),
                                    scenario,
                                    policy ? std::move(policy) : MakePaperPolicy(design));
}

Evaluator::Evaluator(Evaluator&&) noexcept = default;
Evaluator& Evaluator::operator=(Evaluator&&) noexcept = default;
Evaluator::~Evaluator() = default;

void
Evaluator::SetSpeeds(const std::vector<double>& speeds)
{
    m_impl->SetSpeeds(speeds);
}

void
Evaluator::SetLayer(const Layer& layer, double rowTime)
{
    m_impl->SetLayer(layer, rowTime);
}

double
Evaluator::GetLatency(const std::vector<double>& setupTimes)
{
    return m_impl->Run(setupTimes);
}

} // namespace ns3::codededge
