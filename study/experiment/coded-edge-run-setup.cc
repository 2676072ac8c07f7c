// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-run-setup.h"

#include "ns3/coded-edge-design-check.h"
#include "ns3/coded-edge-product.h"
#include "ns3/coded-edge-selector-types.h"
#include "ns3/coded-edge-setting-values.h"
#include "ns3/coded-edge-stored-layer.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The setting `select` must not list servers.
const SelectorType&
GetSelectorType(const Settings& settings)
{
    return SELECTOR_TYPES.at(static_cast<size_t>(*settings.GetNumber("select")));
}

/// The zero-based servers that `select` lists; empty if it names a selector.
std::vector<uint32_t>
ListSelectedServers(const Settings& settings)
{
    std::vector<uint32_t> servers;
    if (settings.GetNumber("select") < 0)
    {
        for (const std::string& number : SplitString(settings.GetText("select"), ','))
        {
            servers.push_back(static_cast<uint32_t>(ParseCount(number).value() - 1));
        }
    }
    return servers;
}

void
CheckServerSettings(const RunSetup& setup)
{
    const Settings& settings = setup.settings;
    const std::optional<uint32_t> perRound = settings.GetCount("perRound");
    Require(perRound <= setup.serverCount,
            "--perRound is more than the {} servers of the pool; raise --pool",
            setup.serverCount);
    const size_t listedCount = ListSelectedServers(settings).size();
    Require(listedCount == 0 || perRound.value_or(listedCount) == listedCount,
            "--perRound would have no effect: --select lists the servers");
    Require(listedCount > 0 || !GetSelectorType(settings).needsPositions ||
                setup.GetNetwork().HasPositions(),
            "--select={} needs the servers' positions, which --network=physical has",
            settings.GetText("select"));
    const bool usesAllServers = setup.serverCount == setup.design.AsPlan().CountNodes() &&
                                !settings.IsSpecified("select") &&
                                perRound.value_or(setup.serverCount) == setup.serverCount;
    Require(
        usesAllServers || !settings.IsSpecified("timeline"),
        "--timeline draws only rounds on all nodes of the design; leave out --pool and --select");
    for (const double liar : settings.GetNumbers("liars"))
    {
        Require(liar <= setup.serverCount,
                "--liars names node {}, but the {} has {}",
                liar,
                settings.IsSpecified("pool") ? "pool" : "design",
                FormatCount(setup.serverCount, "node"));
    }
}

/// The rows of the setting `arrivalTimes` that are within `duration` and each user's `rounds`.
std::vector<Arrival>
ReadArrivals(const RunSetup& setup)
{
    const Settings& settings = setup.settings;
    const std::string path = settings.GetPath("arrivalTimes");
    const std::optional<double> duration = settings.GetNumber("duration");
    const uint32_t maxCount = settings.GetCount("rounds").value_or(UINT32_MAX);
    std::vector<uint32_t> counts(setup.scenario.users);
    std::vector<Arrival> arrivals;
    for (const Arrival& arrival : ReadArrivalTimes(GetDataFile(settings, "arrivalTimes"),
                                                   setup.scenario.users,
                                                   settings.GetText("arrivalTimesUnit")))
    {
        if ((!duration || arrival.seconds < *duration) &&
            counts[arrival.user.value_or(0)]++ < maxCount)
        {
            arrivals.push_back(arrival);
        }
    }
    Require(!arrivals.empty(), "{}: has no arrival within --duration", path);
    Require(arrivals.front().user || !settings.IsSpecified("arrivals"),
            "--arrivals=perUser needs a column named user in {}",
            path);
    return arrivals;
}

} // namespace

RunSetup::RunSetup(Settings specified)
    : ResolvedSettings(std::move(specified), Program::RUN),
      design(MakeRunDesign(settings, scenario)),
      attributes(CollectAttributes(settings))
{
    const std::vector<Design> designs = design.AsPlan().ListDesigns();
    scenario.decodingCost = ResolveDecodingCost(scenario, designs);
    Require(scenario.decodingCost != DecodingCost::PAPER ||
                std::ranges::none_of(
                    designs,
                    [](const Design& layerDesign) { return layerDesign.linear != nullptr; }),
            "--decodingCost=paper would have no effect: a linear design is charged for erasures");
    if (design.plan)
    {
        Require(settings.IsSpecified("model"),
                "{} is a plan, which needs its --model",
                settings.GetPath("design"));
        Require(!settings.IsSpecified("timeline") && !settings.IsSpecified("picture"),
                "--timeline and --picture draw one design, and no plan; optimize --picture draws a "
                "plan");
    }
    else
    {
        CheckBeforeField(design.single, scenario);
    }
    Require(settings.GetCount("runs").value_or(1) == 1 || !settings.IsSpecified("pcap"),
            "--pcap captures one run; instead of --runs, give each its own --RngRun");

    // A plan that offloads nothing suits any number of servers that the settings describe.
    const size_t describedCount = std::max({size_t{1},
                                            speeds.size(),
                                            settings.GetNumbers("setupTimes").size(),
                                            rates.nodeDevices.size()});
    serverCount = settings.GetCount("pool").value_or(
        designs.empty() ? describedCount : design.AsPlan().CountNodes());
    CheckServerSettings(*this);
}

void
RunSetup::Prepare()
{
    if (settings.IsSpecified("kernel"))
    {
        SelectKernel(settings.GetText("kernel"));
    }
    ReadPayloadFiles();
    if (!payload.layered)
    {
        const Code code(design.single, design.single.GetDefaultField());
        CheckPayloadSize(code, scenario.users, CutByCode(code, scenario.rows, scenario.cols));
    }
    else if (design.plan) // a plan for another model must not be blamed on the field
    {
        design.plan->Check(*payload.layered, scenario, field);
    }
    SelectField(design.AsPlan());
    Complete(serverCount);
    if (settings.IsSpecified("arrivalTimes"))
    {
        arrivals = ReadArrivals(*this);
    }
}

void
RunSetup::Configure(CodedEdgeHelper& helper) const
{
    helper.SetPool(serverCount);
    const uint32_t perRound = settings.GetCount("perRound").value_or(0);
    if (const std::vector<uint32_t> servers = ListSelectedServers(settings); !servers.empty())
    {
        helper.SetServers(servers);
    }
    else if (settings.IsSpecified("select") || (perRound > 0 && perRound < serverCount))
    {
        helper.SetSelector(GetSelectorType(settings).create(), perRound);
    }
    if (settings.IsSpecified("setupTimes"))
    {
        helper.SetSetupTimes(GetSetupTimes());
    }
    if (settings.IsSpecified("verify"))
    {
        helper.SetVerify(settings.GetNumber("verify") == 1);
    }
    helper.SetInFlight(*settings.GetCount("inFlight"));
    helper.SetPads(*settings.GetCount("pads"));
}

std::vector<double>
RunSetup::GetSetupTimes() const
{
    std::vector<double> times = settings.GetNumbers("setupTimes");
    const std::vector<std::string> texts = SplitString(settings.GetText("setupTimes"), ',');
    for (size_t server = 0; server < times.size(); ++server)
    {
        times[server] /= Quantity(texts[server]).unit.empty() ? 1 : scenario.tau;
    }
    return times;
}

bool
RunSetup::IsPerUser() const
{
    return arrivals.empty() ? settings.GetText("arrivals") == "perUser"
                            : arrivals.front().user.has_value();
}

uint32_t
RunSetup::CountRounds() const
{
    if (!arrivals.empty())
    {
        return static_cast<uint32_t>((arrivals.size() - 1) / (IsPerUser() ? scenario.users : 1) +
                                     1);
    }
    const uint32_t defaultCount = GetNetwork().usesSockets ? 10 : 1000;
    return settings.GetCount("rounds").value_or(settings.IsSpecified("generate") ? 1
                                                                                 : defaultCount);
}

} // namespace ns3::codededge
