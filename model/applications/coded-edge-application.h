// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/application.h"
#include "ns3/coded-edge-processor.h"
#include "ns3/coded-edge-round-record.h"
#include "ns3/coded-edge-signalling.h"
#include "ns3/packet.h"
#include "ns3/random-variable-stream.h"
#include "ns3/traced-callback.h"

#include <array>
#include <cstdint>

// Application::AssignStreams came with this header, in ns-3.42.
#if __has_include("ns3/application-helper.h")
#define CODED_EDGE_OVERRIDES_FROM_3_42 override
#else
#define CODED_EDGE_OVERRIDES_FROM_3_42
#endif

namespace ns3::codededge
{

/// The base of users and edge nodes: an index in one system, and counts of dropped messages.
class CodedEdgeApplication : public Application
{
  public:
    static TypeId GetTypeId();

    /// Its index among the users, or among the edge nodes, from 0.
    uint32_t GetIndex() const;

    /// How many messages it has dropped for this reason.
    uint64_t GetDropCount(DropReason reason) const;

    /// Hands the application a message, as its transport does.
    virtual void Receive(const Ptr<const Packet>& packet) = 0;

    using DropCallback = void (*)(Ptr<const Packet> packet, DropReason reason);

    /// @cond INTERNAL
    /// Called when Simulator::Destroy has disposed of its system.
    void Detach();

    /// Whether it has started, has not stopped or failed, and has power.
    bool IsUp() const
    {
        return m_isUp;
    }

  protected:
    enum class Lifecycle
    {
        NOT_STARTED,
        STARTED,
        STOPPED
    };

    /// The application must be on its node.
    void Join(uint32_t index, const SystemContext& system);
    void DoDispose() override;
    /// Whether it belongs to a system, and the simulation has not been destroyed.
    bool IsInstalled() const;
    void Drop(const Ptr<const Packet>& packet, DropReason reason);
    void SetActivity(Processor::Activity activity);
    /// Recomputes IsUp. Call it after changing m_lifecycle or m_failed.
    void UpdateUp();
    virtual void OnUpChanged() = 0;

    /// Reports a step to a trace source, if a sink is connected.
    void Trace(const TracedCallback<const RoundStep&>& source,
               const RoundPlan& round,
               uint32_t result = 0) const;

    EventQueue* m_queue = nullptr;
    RoundRecorder* m_recorder = nullptr;
    Signalling* m_signalling = nullptr;
    Ptr<Processor> m_processor;
    Lifecycle m_lifecycle = Lifecycle::NOT_STARTED;
    bool m_failed = false;
    /// @endcond

  private:
    void StartApplication() override;
    void StopApplication() override;

    uint32_t m_index = 0;
    bool m_isUp = false;
    Processor::Activity m_activity = Processor::Activity::IDLE;
    std::array<uint64_t, 3> m_drops{};
    TracedCallback<Ptr<const Packet>, DropReason> m_dropTrace;
};

} // namespace ns3::codededge
