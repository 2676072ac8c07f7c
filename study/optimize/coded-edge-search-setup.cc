// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-search-setup.h"

#include "ns3/coded-edge-device-cost.h"
#include "ns3/coded-edge-gain-map.h"
#include "ns3/coded-edge-memory-check.h"
#include "ns3/coded-edge-normalized-time.h"
#include "ns3/coded-edge-runner.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

void
CheckSearchSettings(const SearchSetup& setup)
{
    const Settings& settings = setup.settings;
    const auto rejectAny = [&](const char* names, const char* reason) {
        for (const std::string& name : SplitString(names, ' '))
        {
            Require(!settings.IsSpecified(name), "--{} {}", name, reason);
        }
    };
    for (const auto& [name, text] : GetNs3Options(settings))
    {
        Require(!name.contains("::"),
                "--{} would have no effect: searches take the built-in networks as they are",
                name);
    }
    if (setup.isBaseline)
    {
        Require(settings.GetCount("privacy").value_or(0) == 0,
                "--scheme=nonprivate sends x in the clear, so --privacy must be 0");
        rejectAny("setupTrace speeds network model map picture reading save",
                  "cannot be used with --scheme=nonprivate: that baseline is calculated for one W, "
                  "equal nodes and the ideal network, and has no design file");
    }
    if (setup.minimizesEnergy)
    {
        Require(setup.rates.userDevice && setup.rates.userDevice->power,
                "--objective=energy needs a --userDevice with 'power'");
        Require(!setup.HasRace() && !setup.isBaseline,
                "--objective=energy takes neither --network nor --scheme=nonprivate; search on the "
                "ideal network, and give the winner to run");
    }
    Require(setup.rates.nodeDevices.size() <= 1 ||
                (!setup.isBaseline && !settings.IsSpecified("map")),
            "--map and --scheme=nonprivate need equal nodes, so --nodeDevice must be one device");
    if (setup.HasRace())
    {
        rejectAny("map picture", "shows the ideal network; leave out --network");
        const char* defaults = std::getenv("NS_ATTRIBUTE_DEFAULT");
        Require(defaults == nullptr || *defaults == 0,
                "--network takes the built-in networks as they are; unset NS_ATTRIBUTE_DEFAULT");
    }
    else
    {
        rejectAny("runs rounds",
                  "needs a --network other than ideal; the evaluator takes --samples");
    }
    if (settings.IsSpecified("model"))
    {
        Require(setup.search.objective == Objective::MEAN,
                "--objective must be mean with --model, or energy, because only the means of "
                "layers add up");
    }
    else
    {
        rejectAny("picture", "needs --model");
    }
    if (settings.IsSpecified("map"))
    {
        rejectAny("setupTrace speeds objective",
                  "cannot be used with --map, which compares means with the plain offload on equal "
                  "nodes with exponential setup times");
    }
    const bool usesSymbolSize = setup.HasDataFiles() || setup.scenario.shareSeeds ||
                                setup.rates.uplink || setup.rates.downlink ||
                                setup.GetNetwork().HasOwnRates();
    Require(usesSymbolSize || !settings.IsSpecified("field"),
            "--field would have no effect without --uplink or --downlink");
    if (setup.family == "linear")
    {
        Require(
            setup.search.space.Allows(3) && !setup.isBaseline,
            "--family=linear takes --scheme=all or 3: linear designs follow the rules of Scheme 3");
        Require(settings.GetText("decodingCost") != "paper",
                "--family=linear charges decoding as erasures, so --decodingCost must be erasure");
    }
}

} // namespace

SearchSetup::SearchSetup(Settings specified)
    : ResolvedSettings(std::move(specified), Program::OPTIMIZE),
      family(settings.GetText("family")),
      isBaseline(settings.GetText("scheme") == "nonprivate"),
      minimizesEnergy(settings.GetText("objective") == "energy")
{
    if (const auto scheme = ParseCount(settings.GetText("scheme")))
    {
        search.space.schemes = {static_cast<uint32_t>(*scheme)};
    }
    search.space.maxNodes = *settings.GetCount("maxNodes");
    search.space.sharesPerNode =
        settings.GetCount("sharesPerNode").value_or(PaperParameters::ALL_SHARES);
    search.space.isThirdReading = settings.GetText("reading") == "third";
    search.objective =
        minimizesEnergy ? Objective::MEAN : static_cast<Objective>(*settings.GetCount("objective"));
    search.samples = *settings.GetCount("samples");
    search.effort = *settings.GetNumber("effort");
    search.threads = CountThreads(settings);
    CheckSearchSettings(*this);
    if (isBaseline)
    {
        scenario.privacy = 0;
    }
    if (family == "linear") // the winner may have the paper's codes, and `run` must charge it alike
    {
        scenario.decodingCost = DecodingCost::ERASURE;
        settings.Set("decodingCost", "erasure");
    }
}

void
SearchSetup::Prepare()
{
    ReadPayloadFiles();
    SelectField({});                   // as if all layers were offloaded
    scenario.largestOutput = HUGE_VAL; // a race simulates other plans than the field was chosen for
    if (payload.layered)
    {
        DrawMissingPayload();
    }
    Complete(search.space.maxNodes);
    SetModelSize(scenario, Alternatives::LayerSize::Of(GetLayers(), scenario));
    search.scenario = scenario;
    search.scenario.storage = std::min(scenario.storage, GetStorageLimit(scenario));
    // A speed for each node makes the search treat the nodes as unequal.
    search.stragglers = StragglerModel(setupTrace,
                                       speeds.empty() && HasUnequalDevices(scenario)
                                           ? std::vector<double>(search.space.maxNodes, 1)
                                           : speeds);
    search.seed = GetRunSeed();
    if (settings.IsSpecified("map"))
    {
        RequireMappable(scenario);
        Require(!settings.IsSpecified("generate") ||
                    (settings.GetCount("generate") > 1 && scenario.rtt > 0),
                "--map of a decoder shows tokens per second over round trips, so it needs --rtt "
                "above 0 and --generate above 1");
    }
}

SearchSettings
SearchSetup::ApplyObjective(SearchSettings point) const
{
    point.scenario.minimizesEnergy = minimizesEnergy;
    return point;
}

const std::vector<Layer>&
SearchSetup::GetLayers() const
{
    static const std::vector<Layer> singleLayer(1);
    return payload.layered ? payload.layered->layers : singleLayer;
}

bool
SearchSetup::HasRace() const
{
    return settings.IsSpecified("network");
}

} // namespace ns3::codededge
