// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-helper.h"
#include "ns3/coded-edge-timeline.h"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

/// How a network schedules uploads. The trace sources give only the end of each.
enum class UploadSlots
{
    FIXED,    ///< back to back, and of equal length
    VARIABLE, ///< back to back
    NONE      ///< concurrent, so each is drawn from the node's previous arrival
};

/// Turns the trace sources of a system's first round into a timeline.
class TimelineRecorder
{
  public:
    /// @param system is installed, and runs `design`
    TimelineRecorder(const CodedEdgeHelper& system, const Design& design, UploadSlots slots);

    const Timeline& GetTimeline() const
    {
        return m_timeline;
    }

  private:
    void ConnectFirstRound(const Ptr<Object>& source,
                           const char* name,
                           const std::function<void(const RoundStep&)>& handler);
    void ConnectEdge(const Ptr<EdgeApplication>& edge);
    void ConnectUser(const Ptr<UserApplication>& user);

    /// Ends the open bar of `node` at `time`, and opens one for `activity`, if any.
    void SwitchActivity(uint32_t node,
                        double time,
                        std::optional<Timeline::Activity> activity,
                        std::string tooltip = "");
    void OnRoundEnded(const RoundRecord& record);

    Timeline m_timeline;
    Time m_start;
    size_t m_nodeCount;
    double m_slotTime; ///< negative until the first share arrives
    bool m_slotsDiffer;
    double m_oneWayDelay;
    double m_channelFreeTime = 0;                         ///< as seen at the nodes
    std::vector<std::optional<Timeline::Bar>> m_openBars; ///< by node
    std::vector<double> m_lastArrival;                    ///< by node
    std::map<std::pair<uint32_t, uint32_t>, size_t>
        m_downloads; ///< the bar of each block and share
};

} // namespace ns3::codededge
