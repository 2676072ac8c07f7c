// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-energy-model.h"

#include "ns3/coded-edge-text.h"
#include "ns3/double.h"
#include "ns3/log.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <initializer_list>
#include <tuple>
#include <utility>

namespace ns3::codededge
{

NS_LOG_COMPONENT_DEFINE("CodedEdgeComputeEnergyModel");
NS_OBJECT_ENSURE_REGISTERED(ComputeEnergyModel);

namespace
{

/// A source's current for all its devices, less what it harvests, is protected.
struct CurrentReader : anyversion::Source
{
    static double Read(anyversion::Source& source)
    {
        return (source.*&CurrentReader::CalculateTotalCurrent)();
    }
};

/// The joules at which a source calls itself depleted or recharged, by the first of these
/// attributes that it has.
double
GetLevel(const anyversion::Source& source,
         std::initializer_list<const char*> names,
         double otherwise)
{
    DoubleValue part(otherwise);
    std::ignore = std::ranges::any_of(names, [&](const char* name) {
        return source.GetAttributeFailSafe(name, part);
    });
    return part.Get() * source.GetInitialEnergy();
}

} // namespace

TypeId
ComputeEnergyModel::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::codededge::ComputeEnergyModel")
            .SetParent<anyversion::Model>()
            .SetGroupName("CodedEdge")
            .AddConstructor<ComputeEnergyModel>()
            .AddAttribute("IdlePower",
                          "Watts while the processor has no work.",
                          DoubleValue(0),
                          MakeDoubleAccessor(&ComputeEnergyModel::m_idlePower),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("SetupPower",
                          "Watts during a setup.",
                          DoubleValue(1),
                          MakeDoubleAccessor(&ComputeEnergyModel::m_setupPower),
                          MakeDoubleChecker<double>(0))
            .AddAttribute("ComputingPower",
                          "Watts while an edge node multiplies, or a user checks or decodes.",
                          DoubleValue(5),
                          MakeDoubleAccessor(&ComputeEnergyModel::m_computingPower),
                          MakeDoubleChecker<double>(0));
    return tid;
}

Ptr<ComputeEnergyModel>
ComputeEnergyModel::Install(const Ptr<anyversion::Source>& source)
{
    Require(source && source->GetNode(), "an energy source must be installed on a node first");
    Ptr<ComputeEnergyModel> model = CreateObject<ComputeEnergyModel>();
    model->SetEnergySource(source);
    source->AppendDeviceEnergyModel(model);
    return model;
}

void
ComputeEnergyModel::SetEnergySource(Ptr<anyversion::Source> source)
{
    m_source = source;
    m_accumulatedUntil = Simulator::Now();
    const Callback<void, Processor::Activity> onActivity(
        [this](auto activity) { ChangeState(static_cast<int>(activity)); });
    Processor::Of(source->GetNode())->TraceConnectWithoutContext("Activity", onActivity);
    ScheduleForecast();
}

void
ComputeEnergyModel::DoDispose()
{
    m_source = nullptr;
    anyversion::Model::DoDispose();
}

double
ComputeEnergyModel::GetPower() const
{
    const double working =
        m_activity == Processor::Activity::COMPUTING ? m_computingPower : m_setupPower;
    const double power = m_activity == Processor::Activity::IDLE ? m_idlePower : working;
    return m_isDepleted ? 0 : power;
}

double
ComputeEnergyModel::DoGetCurrentA() const
{
    return GetPower() / m_source->GetSupplyVoltage();
}

double
ComputeEnergyModel::GetTotalEnergyConsumption() const
{
    return m_joules + GetPower() * (Simulator::Now() - m_accumulatedUntil).GetSeconds();
}

void
ComputeEnergyModel::AccumulateEnergy()
{
    m_joules = GetTotalEnergyConsumption();
    m_accumulatedUntil = Simulator::Now();
}

void
ComputeEnergyModel::ChangeState(int newState)
{
    AccumulateEnergy();
    m_source->UpdateEnergySource(); // which charges the old state for the time that has passed
    m_activity = static_cast<Processor::Activity>(newState);
    ScheduleForecast();
}

void
ComputeEnergyModel::HandleEnergyDepletion()
{
    SetDepleted(true);
}

void
ComputeEnergyModel::HandleEnergyRecharged()
{
    SetDepleted(false);
}

void
ComputeEnergyModel::HandleEnergyChanged()
{
    ScheduleForecast();
}

/// Devices update their source before they change their current, so the forecast comes after that.
void
ComputeEnergyModel::ScheduleForecast()
{
    if (!std::exchange(m_forecastIsDue, true))
    {
        Simulator::ScheduleNow(&ComputeEnergyModel::Forecast, this);
    }
}

/// A source updates itself only periodically. This schedules an update for when it runs out.
void
ComputeEnergyModel::Forecast()
{
    const double joules = m_source->GetRemainingEnergy(); // which it brings up to date
    m_forecastIsDue = false;
    Simulator::Remove(m_nextForecast);
    const double watts = CurrentReader::Read(*m_source) * m_source->GetSupplyVoltage();
    if (m_isDepleted || watts <= 0)
    {
        const double high = GetLevel(*m_source, {"BasicEnergyHighBatteryThreshold"}, 0.15);
        if (m_isExhausted && joules > high)
        {
            SetDepleted(false);
        }
        return;
    }
    // A source must not be overdrawn, and rounds both time and energy to ticks of the clock.
    const double tick = TimeStep(1).GetSeconds();
    const double reserve = 2 * (1 + watts) * tick + 1e-12 * m_source->GetInitialEnergy();
    if (joules <= 2 * reserve) // with a threshold of 0, it would never call itself depleted
    {
        SetDepleted(true);
        m_isExhausted = true;
        return;
    }
    const double low = GetLevel(*m_source,
                                {"BasicEnergyLowBatteryThreshold",
                                 "LiIonEnergyLowBatteryThreshold",
                                 "RvBatteryModelLowBatteryThreshold"},
                                0);
    // A battery's voltage sags, so the end is approached in halves.
    const double left = (joules - std::max(joules > low ? low : 0, reserve)) / watts;
    const Time delay = Seconds(left > 1e-3 ? std::min(left / 2, 100.0) : left);
    m_nextForecast =
        Simulator::Schedule(Max(delay, TimeStep(1)), &ComputeEnergyModel::ScheduleForecast, this);
}

/// The source may be reporting from within a step of the processor, so the switch comes after it.
void
ComputeEnergyModel::SetDepleted(bool depleted)
{
    AccumulateEnergy();
    m_isDepleted = depleted;
    m_isExhausted = false;
    ScheduleForecast();
    NS_LOG_INFO("the source is " << (depleted ? "depleted" : "recharged"));
    const Ptr<Node> node = m_source->GetNode();
    Simulator::ScheduleWithContext(node->GetId(),
                                   Time(),
                                   &Processor::SetPower,
                                   Processor::Of(node),
                                   !depleted);
}

} // namespace ns3::codededge
