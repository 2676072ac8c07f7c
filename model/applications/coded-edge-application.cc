// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-application.h"

#include "ns3/coded-edge-round-plan.h"
#include "ns3/coded-edge-script-call.h"
#include "ns3/log.h"
#include "ns3/simulator.h"

#include <cstddef>
#include <cstdint>
#include <utility>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeApplication");
NS_OBJECT_ENSURE_REGISTERED(CodedEdgeApplication);

TypeId
CodedEdgeApplication::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::codededge::CodedEdgeApplication")
            .SetParent<Application>()
            .SetGroupName("CodedEdge")
            .AddTraceSource("Drop",
                            "A malformed, duplicate or late message was dropped.",
                            MakeTraceSourceAccessor(&CodedEdgeApplication::m_dropTrace),
                            "ns3::codededge::CodedEdgeApplication::DropCallback");
    return tid;
}

uint32_t
CodedEdgeApplication::GetIndex() const
{
    return m_index;
}

uint64_t
CodedEdgeApplication::GetDropCount(DropReason reason) const
{
    return m_drops.at(static_cast<size_t>(reason));
}

void
CodedEdgeApplication::Join(uint32_t index, const SystemContext& system)
{
    m_queue = &system.queue;
    m_recorder = &system.recorder;
    m_signalling = &system.signalling;
    m_index = index;
    m_processor = Processor::Of(GetNode());
    m_processor->TraceConnectWithoutContext("Power", Callback<void, bool>([this](bool /* on */) {
                                                UpdateUp();
                                            }));
}

bool
CodedEdgeApplication::IsInstalled() const
{
    return m_signalling != nullptr;
}

void
CodedEdgeApplication::Detach()
{
    m_signalling = nullptr;
}

void
CodedEdgeApplication::DoDispose()
{
    Detach();
    m_processor = nullptr;
    Application::DoDispose();
}

void
CodedEdgeApplication::StartApplication()
{
    m_lifecycle = m_lifecycle == Lifecycle::STOPPED ? Lifecycle::STOPPED : Lifecycle::STARTED;
    UpdateUp();
}

void
CodedEdgeApplication::StopApplication()
{
    m_lifecycle = Lifecycle::STOPPED;
    UpdateUp();
}

void
CodedEdgeApplication::UpdateUp()
{
    if (ScriptCall::IsUnderWay())
    {
        Simulator::ScheduleNow(&CodedEdgeApplication::UpdateUp, this);
    }
    else if (IsInstalled())
    {
        m_isUp = m_lifecycle == Lifecycle::STARTED && !m_failed && m_processor->HasPower();
        OnUpChanged();
    }
}

void
CodedEdgeApplication::SetActivity(Processor::Activity activity)
{
    if (activity != m_activity)
    {
        const ScriptCall call;
        m_processor->Switch(std::exchange(m_activity, activity), activity);
    }
}

void
CodedEdgeApplication::Drop(const Ptr<const Packet>& packet, DropReason reason)
{
    ++m_drops.at(static_cast<size_t>(reason));
    NS_LOG_INFO("a message of " << packet->GetSize() << " bytes is dropped as "
                                << (reason == DropReason::MALFORMED ? "malformed" : "redundant"));
    m_dropTrace(packet, reason);
}

void
CodedEdgeApplication::Trace(const TracedCallback<const RoundStep&>& source,
                            const RoundPlan& round,
                            uint32_t result) const
{
    if (!source.IsEmpty())
    {
        source(round.MakeStep(m_index, result));
    }
}

} // namespace ns3::codededge
