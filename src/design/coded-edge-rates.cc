// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-rates.h"

#include "ns3/coded-edge-device-cost.h"
#include "ns3/coded-edge-normalized-time.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <format>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Rounded to 13 digits, so that Rates::Of returns exactly the rates that Normalize was given.
std::optional<double>
DivideRounded(double dividend, double divisor)
{
    return ParseReal(std::format("{:.13g}", dividend / divisor));
}

/// Stores the devices of `rates` in `scenario`.
void
StoreDevices(const Rates& rates, Scenario& scenario)
{
    if (rates.userDevice)
    {
        rates.userDevice->Check();
        scenario.userDevice = std::make_shared<Device>(*rates.userDevice);
    }
    if (!rates.nodeDevices.empty())
    {
        std::ranges::for_each(rates.nodeDevices, &Device::Check);
        scenario.nodeDevices = std::make_shared<std::vector<Device>>(rates.nodeDevices);
        // With tau from the fastest server, the search's lower bounds hold for all.
        const Device& fastest =
            *std::ranges::max_element(rates.nodeDevices, {}, [&](const Device& device) {
                return device.GetFieldRate(scenario.symbolBits);
            });
        scenario.referenceRate = fastest.rate;
        scenario.fieldCost = fastest.rate / fastest.GetFieldRate(scenario.symbolBits);
    }
}

void
OverrideFieldRates(Device& device, double fieldCost)
{
    device.fieldRate = device.rate / fieldCost;
    device.wideFieldRate.reset();
}

} // namespace

bool
Rates::HasRealUnits() const
{
    return userRate || nodeRate || userDevice || !nodeDevices.empty();
}

void
Rates::ApplyDefaults(Scenario& scenario,
                     const std::set<std::string>& specifiedSymbols,
                     bool networkHasLink)
{
    const auto rejectBoth = [&](const char* name, bool isGiven, const char* symbol) {
        Require(!isGiven || !specifiedSymbols.contains(symbol),
                "{} and {} cannot be given together: they are two forms of one quantity",
                name,
                symbol);
    };
    rejectBoth("nodeRate", nodeRate.has_value(), "tau");
    rejectBoth("nodeDevice", !nodeDevices.empty(), "tau");
    rejectBoth("userRate", userRate.has_value(), "delta");
    rejectBoth("userDevice", userDevice.has_value(), "delta");
    rejectBoth("uplink", uplink.has_value(), "gamma");
    rejectBoth("downlink", downlink.has_value(), "gamma");
    rejectBoth("downlink", downlink.has_value(), "downloadGamma");
    rejectBoth("setup", setup.has_value(), "eta");
    Require(!userRate || !userDevice, "userRate and userDevice cannot be given together");
    Require(!nodeRate || nodeDevices.empty(), "nodeRate and nodeDevice cannot be given together");
    if (userRate && !nodeDevices.empty()) // the nodes' field cost must not apply to the user
    {
        userDevice = Device{.rate = *std::exchange(userRate, std::nullopt)};
    }
    if (specifiedSymbols.contains("fieldCost"))
    {
        if (userDevice)
        {
            OverrideFieldRates(*userDevice, scenario.fieldCost);
        }
        for (Device& device : nodeDevices)
        {
            OverrideFieldRates(device, scenario.fieldCost);
        }
    }
    Scenario withDevices;
    StoreDevices(*this, withDevices);
    if (const double cap = GetLinkCap(withDevices); std::isfinite(cap) && !networkHasLink)
    {
        linkCap = cap;
    }
    if (!uplink && !specifiedSymbols.contains("gamma"))
    {
        uplink = linkCap;
    }
    if (!downlink && !specifiedSymbols.contains("downloadGamma"))
    {
        downlink = uplink;
    }
    if (!HasRealUnits())
    {
        return;
    }

    std::vector<std::string> missing;
    const auto expect = [&](const char* name, bool isGiven, const char* symbol) {
        if (!isGiven && !specifiedSymbols.contains(symbol))
        {
            missing.push_back(std::format("--{}", name));
        }
    };
    expect("userRate", userRate || userDevice, "delta");
    expect("nodeRate", nodeRate || !nodeDevices.empty(), "tau");
    if (!networkHasLink)
    {
        expect("uplink", uplink.has_value(), "gamma");
    }
    expect("setup", setup.has_value(), "eta");
    Require(missing.empty(),
            "real units need the user's rate, the node's rate, the link rate and the mean setup "
            "time; missing: {}",
            JoinStrings(missing, ", "));
    if (!specifiedSymbols.contains("fieldCost"))
    {
        scenario.fieldCost = REAL_FIELD_COST;
    }
    if (!specifiedSymbols.contains("deadline"))
    {
        scenario.deadline = INFINITE_TIME; // Normalize replaces it if `deadline` is given
    }
}

Scenario
Rates::Normalize(Scenario scenario, const Field& field) const
{
    scenario.symbolBits = CountSymbolBits(field);
    StoreDevices(*this, scenario);
    scenario.Check();
    const auto apply = [&](const char* name, const std::optional<double>& value, const auto& set) {
        if (!value)
        {
            return;
        }
        Require(*value > 0 && std::isfinite(*value),
                "{} must be above 0, not {:.10g}",
                name,
                *value);
        set(*value);
        try
        {
            scenario.Check();
        }
        catch (const Error& error)
        {
            throw Error(
                std::format("{} of {:.10g} is out of range here: {}", name, *value, error.what()));
        }
    };
    const double row = scenario.cols * scenario.fieldCost;
    const double bits = 1.0 * scenario.users * CountSymbolBits(field);
    apply("nodeRate", nodeDevices.empty() ? nodeRate : scenario.referenceRate, [&](double rate) {
        scenario.tau = scenario.users * row / rate;
    });
    const double tau = scenario.tau;
    apply("userRate", userDevice ? userDevice->rate : userRate, [&](double rate) {
        scenario.delta = scenario.cols * scenario.GetUserFieldCost() / (rate * tau);
    });
    apply("uplink", uplink, [&](double rate) {
        scenario.downloadGamma = scenario.GetDownloadGamma();
        scenario.gamma = bits / (rate * tau);
    });
    apply("downlink", downlink, [&](double rate) { scenario.downloadGamma = bits / (rate * tau); });
    apply("linkRate", linkCap, [&](double rate) {
        scenario.downloadGamma = std::max(scenario.GetDownloadGamma(), bits / (rate * tau));
        scenario.gamma = std::max(scenario.gamma, bits / (rate * tau));
    });
    apply("setup", setup, [&](double seconds) { scenario.eta = 1 / seconds; });
    scenario.deadline = deadline ? *deadline / tau : scenario.deadline;
    scenario.rtt = rtt ? *rtt / tau : scenario.rtt;
    scenario.messageOverhead = messageOverhead ? *messageOverhead / tau : scenario.messageOverhead;
    scenario.hasRealUnits = scenario.hasRealUnits || HasRealUnits();
    if ((userRate || userDevice) && scenario.userWork == UserWork::AUTO)
    {
        scenario.userWork = UserWork::ALL;
    }
    scenario.Check();
    return scenario;
}

Rates
Rates::Of(const Scenario& scenario, const Field& field)
{
    const double row = scenario.cols * scenario.fieldCost;
    const double bits = 1.0 * scenario.users * CountSymbolBits(field);
    return {.nodeRate = DivideRounded(scenario.users * row, scenario.tau),
            .userRate = DivideRounded(scenario.cols * scenario.GetUserFieldCost(),
                                      scenario.delta * scenario.tau),
            .uplink = DivideRounded(bits, scenario.gamma * scenario.tau),
            .downlink = DivideRounded(bits, scenario.GetDownloadGamma() * scenario.tau),
            .setup = DivideRounded(1, scenario.eta),
            .deadline = DivideRounded(scenario.deadline * scenario.tau, 1),
            .rtt = DivideRounded(scenario.rtt * scenario.tau, 1),
            .messageOverhead = DivideRounded(scenario.messageOverhead * scenario.tau, 1)};
}

uint32_t
CountSymbolBits(const Field& field)
{
    return std::bit_width(field.GetPrime() - 1);
}

} // namespace ns3::codededge
