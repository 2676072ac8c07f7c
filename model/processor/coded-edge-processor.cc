// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-processor.h"

#include <algorithm>
#include <cstdint>
#include <utility>

namespace ns3::codededge
{

NS_OBJECT_ENSURE_REGISTERED(Processor);

TypeId
Processor::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::codededge::Processor")
            .SetParent<Object>()
            .SetGroupName("CodedEdge")
            .AddConstructor<Processor>()
            .AddTraceSource("Activity",
                            "What the processor does from now on.",
                            MakeTraceSourceAccessor(&Processor::m_activityTrace),
                            "ns3::codededge::Processor::ActivityCallback")
            .AddTraceSource("Power",
                            "The processor was switched on or off.",
                            MakeTraceSourceAccessor(&Processor::m_powerTrace),
                            "ns3::codededge::Processor::PowerCallback");
    return tid;
}

Ptr<Processor>
Processor::Of(const Ptr<Node>& node)
{
    if (!node->GetObject<Processor>())
    {
        node->AggregateObject(CreateObject<Processor>());
    }
    return node->GetObject<Processor>();
}

double
Processor::GetSetupTime(const Work& work)
{
    return work.time;
}

double
Processor::GetTaskTime(const Work& work)
{
    return work.time;
}

void
Processor::SetPower(bool on)
{
    if (std::exchange(m_hasPower, on) != on)
    {
        m_powerTrace(on);
    }
}

bool
Processor::HasPower() const
{
    return m_hasPower;
}

bool
Processor::Request(const Claim& claim)
{
    m_claims.push_back(&claim);
    return m_claims.size() == 1;
}

void
Processor::Release(const Claim& claim)
{
    const auto found = std::ranges::find(m_claims, &claim);
    if (found == m_claims.end())
    {
        return;
    }
    const bool hadIt = found == m_claims.begin();
    m_claims.erase(found);
    if (hadIt && !m_claims.empty())
    {
        (*m_claims.front())();
    }
}

uint32_t
Processor::CountClaims() const
{
    return static_cast<uint32_t>(m_claims.size());
}

bool
Processor::IsBusy() const
{
    return m_computing > 0 || m_settingUp > 0;
}

void
Processor::Switch(Activity from, Activity to)
{
    for (const auto& [activity, change] : {std::pair(from, -1), std::pair(to, 1)})
    {
        m_settingUp += activity == Activity::SETTING_UP ? change : 0;
        m_computing += activity == Activity::COMPUTING ? change : 0;
    }
    if (from != to && !m_activityTrace.IsEmpty())
    {
        const Activity lesser = m_settingUp > 0 ? Activity::SETTING_UP : Activity::IDLE;
        m_activityTrace(m_computing > 0 ? Activity::COMPUTING : lesser);
    }
}

void
Processor::DoDispose()
{
    m_claims.clear();
    Object::DoDispose();
}

} // namespace ns3::codededge
