// SPDX-License-Identifier: GPL-2.0-only

// The part of CodedEdgeHelper that takes real units, a precision, and the plain offload.

#include "ns3/boolean.h"
#include "ns3/coded-edge-helper.h"
#include "ns3/coded-edge-pad-stock.h"
#include "ns3/coded-edge-precision.h"
#include "ns3/coded-edge-result-verifier.h"
#include "ns3/coded-edge-text.h"
#include "ns3/coded-edge-timing.h"
#include "ns3/pointer.h"

#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The names of the members that Rates::ApplyDefaults reads and that differ from their defaults.
std::set<std::string>
ListChangedSymbols(const Scenario& scenario)
{
    std::set<std::string> names;
    const auto addIfChanged = [&](const char* name, auto member) {
        if (scenario.*member != Scenario().*member)
        {
            names.insert(name);
        }
    };
    addIfChanged("tau", &Scenario::tau);
    addIfChanged("delta", &Scenario::delta);
    addIfChanged("gamma", &Scenario::gamma);
    addIfChanged("downloadGamma", &Scenario::downloadGamma);
    addIfChanged("eta", &Scenario::eta);
    addIfChanged("deadline", &Scenario::deadline);
    addIfChanged("rtt", &Scenario::rtt);
    addIfChanged("messageOverhead", &Scenario::messageOverhead);
    addIfChanged("fieldCost", &Scenario::fieldCost);
    return names;
}

/// Whether the attribute EdgeApplication::SetupTime is set, in the factory or by
/// Config::SetDefault.
bool
HasSetupTime(const ObjectFactory& edgeFactory)
{
    PointerValue setupTime;
    edgeFactory.Create()->GetAttribute("SetupTime", setupTime);
    return setupTime.GetObject() != nullptr;
}

} // namespace

void
CodedEdgeHelper::SetRate(const char* method, std::optional<double> Rates::* member, double value)
{
    RequireInstalled(false, method);
    Require(value > 0, "CodedEdgeHelper::{} takes a value above 0, not {:.10g}", method, value);
    m_rates.*member = value;
}

void
CodedEdgeHelper::SetNodeRate(double multiplyAddsPerSecond)
{
    SetRate("SetNodeRate", &Rates::nodeRate, multiplyAddsPerSecond);
}

void
CodedEdgeHelper::SetUserRate(double multiplyAddsPerSecond)
{
    SetRate("SetUserRate", &Rates::userRate, multiplyAddsPerSecond);
}

void
CodedEdgeHelper::SetUserDevice(Device device)
{
    RequireInstalled(false, "SetUserDevice");
    m_rates.userDevice = std::move(device);
}

void
CodedEdgeHelper::SetNodeDevice(Device device)
{
    SetNodeDevices({std::move(device)});
}

void
CodedEdgeHelper::SetNodeDevices(std::vector<Device> devices)
{
    RequireInstalled(false, "SetNodeDevices");
    Require(devices.size() == 1 || devices.size() == m_pool,
            "SetNodeDevices takes one device, or one for each edge node, and not {}; {}",
            devices.size(),
            DescribePool());
    m_rates.nodeDevices = std::move(devices);
}

void
CodedEdgeHelper::SetUplink(DataRate rate)
{
    SetRate("SetUplink", &Rates::uplink, static_cast<double>(rate.GetBitRate()));
}

void
CodedEdgeHelper::SetDownlink(DataRate rate)
{
    SetRate("SetDownlink", &Rates::downlink, static_cast<double>(rate.GetBitRate()));
}

void
CodedEdgeHelper::SetMeanSetup(const Time& mean)
{
    SetRate("SetMeanSetup", &Rates::setup, mean.GetSeconds());
}

void
CodedEdgeHelper::SetDeadline(const Time& deadline)
{
    SetRate("SetDeadline", &Rates::deadline, deadline.GetSeconds());
}

void
CodedEdgeHelper::SetRtt(const Time& rtt)
{
    RequireInstalled(false, "SetRtt");
    Require(!rtt.IsStrictlyNegative(), "CodedEdgeHelper::SetRtt takes a time of at least 0");
    m_rates.rtt = rtt.GetSeconds();
}

void
CodedEdgeHelper::SetMessageOverhead(const Time& overhead)
{
    RequireInstalled(false, "SetMessageOverhead");
    Require(!overhead.IsStrictlyNegative(),
            "CodedEdgeHelper::SetMessageOverhead takes a time of at least 0");
    m_rates.messageOverhead = overhead.GetSeconds();
}

void
CodedEdgeHelper::SetFieldCost(double fieldCost)
{
    RequireInstalled(false, "SetFieldCost");
    m_scenario.fieldCost = fieldCost;
    m_hasFieldCost = true;
}

void
CodedEdgeHelper::SetPrecision(double precision, RealMatrix inputs)
{
    RequireInstalled(false, "SetPrecision");
    Require(precision > 0 && precision < 1 && inputs.GetRows() > 0,
            "SetPrecision takes a precision above 0 and below 1, and at least one input");
    m_scenario.precision = precision;
    m_typicalInputs = std::move(inputs);
}

void
CodedEdgeHelper::ApplyPrecision()
{
    if (m_typicalInputs.GetRows() == 0)
    {
        return;
    }
    Require(!m_field, "SetPrecision chooses the field, so SetField cannot be given too");
    const FieldTrial trial = ChooseFieldForPlan(m_model,
                                                m_typicalInputs,
                                                m_scenario.precision,
                                                m_plan.value_or(ModelPlan{{{"", m_design}}}),
                                                m_scenario);
    m_field = trial.field;
    m_scenario.largestOutput = trial.largestOutput;
    m_typicalInputs = {};
}

void
CodedEdgeHelper::ApplyRates()
{
    Require((!m_rates.uplink && !m_rates.downlink) || UsesGamma(),
            "SetUplink and SetDownlink would have no effect: this network has its own rates");
    Require(!m_rates.setup || (m_setupTimes.empty() && m_setupTrace.empty()),
            "SetMeanSetup would have no effect beside fixed or measured setup times");
    std::set<std::string> specified = ListChangedSymbols(m_scenario);
    Require(!m_rates.deadline || !specified.contains("deadline"),
            "SetDeadline and Scenario::deadline cannot be given together");
    Require(!m_rates.rtt || !specified.contains("rtt"),
            "SetRtt and Scenario::rtt cannot be given together");
    Require(!m_rates.messageOverhead || !specified.contains("messageOverhead"),
            "SetMessageOverhead and Scenario::messageOverhead cannot be given together");
    if (m_hasFieldCost)
    {
        specified.insert("fieldCost");
    }
    if (!m_setupTimes.empty() || !m_setupTrace.empty() ||
        (m_rates.HasRealUnits() && !m_rates.setup && HasSetupTime(m_edgeFactory)))
    {
        specified.insert("eta");
    }
    m_rates.ApplyDefaults(m_scenario, specified, !UsesGamma());
    m_scenario = m_rates.Normalize(m_scenario, Field(GetField()));
    m_scenario.hasIdealLinks = IsIdealNetwork();
    if (BooleanValue encrypts; m_transport->GetAttributeFailSafe("Encrypt", encrypts))
    {
        m_scenario.encrypts = encrypts.Get();
    }
    m_scenario.decodingCost =
        ResolveDecodingCost(m_scenario, m_plan ? m_plan->ListDesigns() : std::vector{m_design});
}

void
CodedEdgeHelper::CheckPlain() const
{
    if (!m_scenario.isPlain)
    {
        return;
    }
    Require(m_design == MakePlainDesign(),
            "a plain scenario takes only MakePlainDesign(), since a code needs the field");
    Require(m_padFactory.Create<PadStock>()->GetSize() == 0 &&
                !m_verifierFactory.Create<ResultVerifier>()->IsEnabled(),
            "the plain offload takes neither pads nor verify, since both need the field");
}

const Scenario&
CodedEdgeHelper::GetScenario() const
{
    RequireInstalled(true, "GetScenario");
    return m_scenario;
}

} // namespace ns3::codededge
