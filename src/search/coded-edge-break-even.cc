// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-break-even.h"

#include "ns3/coded-edge-device-cost.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <optional>

namespace ns3::codededge
{

namespace
{

/**
 * The root of an increasing function from `low` on, by false position. Latency is nearly linear in
 * gamma and linear in the round trip, so a few evaluations suffice.
 * @param high above `low`; it grows until it brackets the root
 */
std::optional<double>
FindRoot(const std::function<double(double)>& function, double low, double high, double max)
{
    double lowValue = function(low);
    if (!(lowValue < 0))
    {
        return std::nullopt;
    }
    const double tolerance = -1e-4 * lowValue;
    double highValue = function(high);
    while (highValue < 0 && high < max)
    {
        high = std::min(8 * high, max);
        highValue = function(high);
    }
    if (highValue < 0)
    {
        return std::nullopt;
    }
    double root = high;
    double value = highValue;
    for (int step = 0; step < 50 && std::abs(value) > tolerance; ++step)
    {
        root = low + (high - low) * lowValue / (lowValue - highValue);
        value = function(root);
        (value < 0 ? low : high) = root;
        (value < 0 ? lowValue : highValue) = value;
    }
    return root;
}

} // namespace

BreakEven
FindBreakEven(const Scenario& scenario,
              const std::function<double(const Scenario&)>& getExcess,
              bool variesDownlink)
{
    const auto getExcessAtGamma = [&](double gamma) {
        Scenario varied = scenario;
        varied.downloadGamma = variesDownlink ? gamma : scenario.GetDownloadGamma();
        varied.gamma = gamma;
        return getExcess(varied);
    };
    const auto getExcessAtRtt = [&](double rtt) {
        Scenario varied = scenario;
        varied.rtt = rtt;
        return getExcess(varied);
    };
    const double gammaTimesRate = 1.0 * scenario.users * scenario.symbolBits / scenario.tau;
    const double minGamma = gammaTimesRate / GetLinkCap(scenario);
    const std::optional<double> gamma =
        FindRoot(getExcessAtGamma,
                 minGamma,
                 std::clamp(2 * scenario.gamma, 1e-3, Scenario::MAX_GAMMA),
                 Scenario::MAX_GAMMA);
    const std::optional<double> rtt = FindRoot(getExcessAtRtt, 0, 1 / scenario.tau, 1e18);
    return {.linkRate = gamma.transform([&](double root) { return gammaTimesRate / root; }),
            .rtt = rtt.transform([&](double root) { return root * scenario.tau; })};
}

} // namespace ns3::codededge
