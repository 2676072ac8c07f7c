// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-run-design.h"

#include "ns3/coded-edge-alternatives.h"
#include "ns3/coded-edge-constructions.h"
#include "ns3/coded-edge-hybrid-design.h"
#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-networks.h"
#include "ns3/coded-edge-paper-design.h"
#include "ns3/coded-edge-scenario-file.h"
#include "ns3/coded-edge-text.h"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>

namespace ns3::codededge
{

namespace
{

/// A report of optimize has its winner under "design".
RunDesign
LoadRunDesign(const std::string& path)
{
    const Json file = ReadJsonObject(path);
    const bool isReport = file.contains("search") && file.contains("design");
    const Json& object = isReport ? file["design"] : file;
    RequireKnownVersion(object, path, PLAN_VERSION);
    RunDesign design;
    if (object["version"] == PLAN_VERSION)
    {
        design.plan = ToPlan(object, path);
    }
    else
    {
        design.single = ToDesign(object, path);
    }
    if (file.contains("settings"))
    {
        design.isSearched = true;
    }
    return design;
}

Design
MakePaperDesignFromSettings(const Settings& settings, const Scenario& scenario)
{
    PaperParameters parameters;
    if (settings.IsSpecified("scheme"))
    {
        parameters.scheme = *settings.GetCount("scheme") + 1;
        Require(parameters.scheme <= 3,
                "--scheme={} is for optimize; run takes 1, 2 or 3",
                settings.GetText("scheme"));
    }
    parameters.nodes = settings.GetCount("nodes").value_or(parameters.nodes);
    parameters.blocksPerNode = settings.GetCount("blocksPerNode");
    parameters.shares = settings.GetCount("shares");
    parameters.sharesPerNode = settings.GetCount("sharesPerNode");
    parameters.threshold = settings.GetCount("threshold");
    parameters.dataBlocks = settings.GetCount("dataBlocks");
    parameters.codedBlocks = settings.GetCount("codedBlocks");
    parameters.wait = settings.GetCount("wait").value_or(0);
    parameters.decoder =
        settings.GetText("decoder") == "rank" ? DecoderKind::RANK : DecoderKind::PEELING;
    parameters.dealing = settings.GetText("dealing") == "modulo" ? Dealing::MODULO : Dealing::PAPER;
    return MakePaperDesign(parameters, scenario);
}

/// The fewest equal parts of W of which a node can store one, and at least 2.
uint32_t
CountStorableParts(const Scenario& scenario)
{
    uint32_t count = 2;
    while (count < limits::RANK_UNKNOWNS && scenario.GetCapacity(count) == 0)
    {
        ++count;
    }
    return count;
}

Design
ConstructDesign(const Settings& settings, Scenario& scenario)
{
    const std::string code = settings.GetText("code");
    const uint32_t nodeCount = settings.GetCount("nodes").value_or(PaperParameters().nodes);
    if (code == "plain")
    {
        Require(settings.GetCount("nodes").value_or(1) == 1,
                "--code=plain puts all of W on one node, so --nodes must be 1");
        Require(settings.GetNumber("storage").value_or(1) == 1,
                "--code=plain puts all of W on one node, so --storage must be 1");
        Require(settings.GetCount("privacy").value_or(0) == 0,
                "--code=plain sends x in the clear, so --privacy must be 0");
        scenario = MakePlainScenario(scenario);
        return MakePlainDesign();
    }
    if (code == "hybrid")
    {
        Require(scenario.privacy == 0,
                "--code=hybrid sends x in the clear, so it needs --privacy=0");
        if (!settings.IsSpecified("upload") &&
            !GetNetworkType(settings.GetText("network")).usesSockets)
        {
            scenario.upload = Upload::MULTICAST;
        }
        return MakeHybridDesign({.nodes = nodeCount,
                                 .replicas = settings.GetCount("replicas"),
                                 .codedBlocks = settings.GetCount("codedBlocks"),
                                 .dataBlocks = settings.GetCount("dataBlocks"),
                                 .awaited = settings.GetCount("awaited")},
                                scenario);
    }
    if (code == "lagrange")
    {
        return MakeLagrangeDesign(
            nodeCount,
            scenario.privacy,
            settings.GetCount("dataBlocks").value_or(CountStorableParts(scenario)));
    }
    if (code == "matdot")
    {
        return MakeMatDotDesign(
            nodeCount,
            scenario.privacy,
            settings.GetCount("inputParts").value_or(CountStorableParts(scenario)));
    }
    if (code == "staircase")
    {
        return MakeStaircaseDesign(nodeCount, scenario.privacy);
    }
    if (code == "two-step")
    {
        return MakeTwoStepDesign(nodeCount, scenario.privacy);
    }
    return MakePaperDesignFromSettings(settings, scenario);
}

} // namespace

ModelPlan
RunDesign::AsPlan() const
{
    return plan.value_or(ModelPlan{{{"", single}}});
}

RunDesign
MakeRunDesign(const Settings& settings, Scenario& scenario)
{
    if (settings.IsSpecified("design"))
    {
        return LoadRunDesign(settings.GetPath("design"));
    }
    RunDesign design{.single = ConstructDesign(settings, scenario)};
    if (!scenario.isPlain)
    {
        design.isSearched = false;
    }
    return design;
}

} // namespace ns3::codededge
