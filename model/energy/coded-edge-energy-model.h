// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-processor.h"
#include "ns3/device-energy-model.h"
#include "ns3/energy-source.h"
#include "ns3/event-id.h"
#include "ns3/nstime.h"

/// @cond INTERNAL
namespace ns3::energy
{
} // namespace ns3::energy

/// ns-3's energy classes moved into ns3::energy in 3.42. These names find them in either place.
namespace ns3::codededge::anyversion
{
using namespace ns3::energy;
using Model = DeviceEnergyModel;
using Source = EnergySource;
} // namespace ns3::codededge::anyversion

/// @endcond

namespace ns3::codededge
{

/**
 * Draws what a node's Processor uses from one of ns-3's energy sources, for an edge node or a user.
 * At the moment when the source is depleted, the node's edge applications fail and its users stop,
 * until it is recharged. Install it after CodedEdgeHelper::Install:
 *
 * @code
 * #include "ns3/basic-energy-source-helper.h"
 * auto batteries = BasicEnergySourceHelper().Install(edgeNodes);
 * Ptr<ComputeEnergyModel> model = ComputeEnergyModel::Install(batteries.Get(0));
 * model->SetAttribute("ComputingPower", DoubleValue(15));
 * @endcode
 */
class ComputeEnergyModel : public anyversion::Model
{
  public:
    static TypeId GetTypeId();

    /**
     * @param source an ns-3 EnergySource that is installed on a node
     * @return a new model, which follows that node's processor
     * @throws Error if the source is on no node
     */
    static Ptr<ComputeEnergyModel> Install(const Ptr<anyversion::Source>& source);

    /// In joules, up to the present. Read it before Simulator::Destroy.
    double GetTotalEnergyConsumption() const override;

    /// @cond INTERNAL
    void SetEnergySource(Ptr<anyversion::Source> source) override;
    void ChangeState(int newState) override;
    void HandleEnergyDepletion() override;
    void HandleEnergyRecharged() override;
    void HandleEnergyChanged() override;
    /// @endcond

  private:
    void DoDispose() override;
    double DoGetCurrentA() const override;
    double GetPower() const;
    void AccumulateEnergy();
    void SetDepleted(bool depleted);
    void ScheduleForecast();
    void Forecast();

    double m_idlePower = 0;
    double m_setupPower = 0;
    double m_computingPower = 0;
    Ptr<anyversion::Source> m_source;
    Processor::Activity m_activity = Processor::Activity::IDLE;
    bool m_isDepleted = false;
    bool m_isExhausted = false; ///< depleted, though the source has not said so
    bool m_forecastIsDue = false;
    EventId m_nextForecast;
    double m_joules = 0;
    Time m_accumulatedUntil;
};

} // namespace ns3::codededge
