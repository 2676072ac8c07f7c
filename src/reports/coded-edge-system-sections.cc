// SPDX-License-Identifier: GPL-2.0-only

// The shared sections on the scenario, the design and its privacy.

#include "ns3/coded-edge-linear-design.h"
#include "ns3/coded-edge-model-plan.h"
#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-report-sections.h"
#include "ns3/coded-edge-text.h"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The devices and links in real units.
std::string
FormatRates(const Json& report, const Scenario& scenario)
{
    const auto listRates = [&](const std::string& keys, const char* unit) {
        std::vector<std::string> parts;
        for (const std::string& key : SplitString(keys, ' '))
        {
            if (const double rate = GetNumber(report, "/scenario/" + key); !std::isnan(rate))
            {
                const std::string name = key.substr(0, key.find("Rate"));
                parts.push_back(std::format("{} {}{}", name, FormatWithPrefix(rate), unit));
            }
        }
        return parts;
    };
    std::vector<std::string> link = listRates("uplink downlink", "bps");
    link.push_back(std::format("{}symbols of {}",
                               scenario.PacksSymbols() ? "packed " : "",
                               FormatCount(GetCount(report, "/scenario/symbolBits"), "bit")));
    if (const double setup = GetNumber(report, "/scenario/setup"); !std::isnan(setup))
    {
        link.push_back(std::format("mean setup {:.5g} s", setup));
    }
    if (scenario.rtt > 0)
    {
        link.push_back(std::format("round trip {:.5g} s", scenario.rtt * scenario.tau));
    }
    if (scenario.messageOverhead > 0)
    {
        link.push_back(
            std::format("message overhead {:.5g} s", scenario.messageOverhead * scenario.tau));
    }
    return FormatRows(scenario.hasRealUnits ? "Rates" : "In real units",
                      {std::format("multiply-adds per s: {}; field cost {:.10g}",
                                   JoinStrings(listRates("nodeRate userRate", ""), ", "),
                                   scenario.fieldCost),
                       JoinStrings(link, ", ")});
}

std::string
FormatDevices(const Json& report)
{
    std::vector<std::string> servers;
    for (const Json& device : GetField(report, "/scenario/nodeDevices"))
    {
        servers.push_back(QuoteString(GetText(device, "/name")));
    }
    const std::string user = GetText(report, "/scenario/userDevice/name");
    return FormatRows("Devices",
                      {user.empty() ? "" : "user " + QuoteString(user),
                       servers.empty() ? "" : "servers " + JoinStrings(servers, ", ")});
}

std::string
FormatLinearDesign(const LinearDesign& linear)
{
    const uint32_t parts = linear.inputParts;
    return FormatRows("Design",
                      {std::format("linear on {}, {} of x{} with {}, {} of 1/{} of W",
                                   FormatCount(linear.nodes.size(), "node"),
                                   FormatCount(linear.shareRows.size(), "share"),
                                   parts > 1 ? std::format(" in {} parts", parts) : "",
                                   FormatCount(linear.shareRows.front().size() - parts, "mask"),
                                   FormatCount(linear.blockRows.size(), "block"),
                                   linear.dataBlocks * parts),
                       "decoding is charged as erasures, as for every linear design"});
}

} // namespace

std::string
FormatScenario(const Json& report)
{
    const Scenario scenario = ToScenario(report.at("scenario"));
    const bool isNormalized = !scenario.hasRealUnits;
    std::string sizes = std::format(", W of {} x {}", scenario.rows, scenario.cols);
    if (report.contains("layers") || report["scenario"].contains("model"))
    {
        sizes = isNormalized ? std::format(", tau for rows of {} entries", scenario.cols) : "";
    }
    std::string text = FormatRows(
        "Scenario",
        {std::format("{}{}, storage {:.4g} of W per node",
                     FormatCount(scenario.users, "user"),
                     sizes,
                     scenario.storage),
         isNormalized ? std::format("1 unit = tau = {:.10g} s, gamma = {:.10g} units per symbol, "
                                    "eta = {:.10g} per s",
                                    scenario.tau,
                                    scenario.gamma,
                                    scenario.eta)
                      : "",
         std::format("{}{} decoding cost{}",
                     isNormalized ? std::format("delta = {:.10g} units per row, ", scenario.delta)
                                  : "",
                     scenario.decodingCost == DecodingCost::PAPER ? "the paper's" : "erasure",
                     scenario.upload == Upload::MULTICAST ? ", multicast upload" : ""),
         isNormalized && scenario.GetDownloadGamma() != scenario.gamma
             ? std::format("the download's gamma = {:.10g}", scenario.GetDownloadGamma())
             : "",
         scenario.userWork == UserWork::ALL
             ? "users are also charged for masks, shares and steps between layers"
             : "",
         scenario.shareSeeds ? "shares travel as seeds where the masks allow" : ""});
    if (report.contains("alternatives")) // the first releases had no real units
    {
        text += FormatDevices(report) + FormatRates(report, scenario);
    }
    if (GetFlag(report, "/scenario/plain"))
    {
        text += FormatRow("Code", "plain: x goes in the clear");
    }
    if (const std::string trace = GetText(report, "/scenario/setupTrace"); !trace.empty())
    {
        text += FormatRow("Setup times",
                          std::format("drawn from {}, so eta is not used", QuoteString(trace)));
    }
    std::vector<std::string> speeds;
    for (const double speed : GetField(report, "/scenario/speeds"))
    {
        speeds.push_back(std::format("{:.10g}", speed));
    }
    return text + FormatRows("Node speeds", {JoinStrings(speeds, ", ")});
}

std::string
FormatDesign(const Design& design)
{
    if (design.linear)
    {
        return FormatLinearDesign(*design.linear);
    }
    const std::string nodes = FormatCount(design.nodes.size(), "node");
    const std::string blocks =
        design.codedBlocks == design.dataBlocks
            ? "W uncoded in " + FormatCount(design.dataBlocks, "block")
            : std::format("({}, {}) code on W", design.codedBlocks, design.dataBlocks);
    if (design.awaited > 0)
    {
        return FormatRow(
            "Design",
            std::format("nonprivate baseline (our reconstruction) on {}, {}, waits for {}",
                        nodes,
                        blocks,
                        FormatCount(design.awaited, "whole node")));
    }
    return FormatRow("Design",
                     std::format("Scheme {} on {}, ({}, {}) sharing, {}, {} decoder{}",
                                 design.scheme,
                                 nodes,
                                 design.shares,
                                 design.threshold,
                                 blocks,
                                 GetName(design.decoder),
                                 design.wait > 0
                                     ? std::format(", waits for {} results per block", design.wait)
                                     : ""));
}

std::string
FormatPlan(const ModelPlan& plan)
{
    const size_t offloadedCount = CountOffloaded(plan);
    return FormatRow("Plan",
                     offloadedCount == 0 ? "compute locally, and offload nothing"
                                         : std::format("offload {} of {}, to at most {}",
                                                       offloadedCount,
                                                       FormatCount(plan.layers.size(), "layer"),
                                                       FormatCount(plan.CountNodes(), "node")));
}

std::string
FormatPrivacy(const Json& report)
{
    if (!IsOffloading(report))
    {
        return FormatRow("Privacy", "x never leaves the user");
    }
    const uint64_t achieved = GetCount(report, "/privacy/achieved");
    const uint64_t requested = GetCount(report, "/privacy/requested");
    if (achieved == 0)
    {
        return FormatRow(
            "Privacy",
            std::format("none: a single node can learn the inputs ({} requested)", requested));
    }
    const std::string colluders = FormatCount(achieved, "colluding node");
    std::string status = std::format("holds against {} ({} requested)", colluders, requested);
    if (GetExposureStatus(report) == ExposureStatus::EXPOSED)
    {
        const bool isEncrypted =
            GetFlag(report, "/scenario/encrypt") || GetFlag(report, "/search/encrypt");
        status =
            std::format("broken by the network{}. The design alone resists {}",
                        isEncrypted || GetFlag(report, "/script") ? "" : "; try --encrypt=true",
                        colluders);
    }
    else if (GetExposureStatus(report) == ExposureStatus::UNKNOWN)
    {
        status = "unknown on this network. The design alone resists " + colluders;
    }
    return FormatRows(
        "Privacy",
        {status,
         GetFlag(report, "/scenario/shareSeeds")
             ? "only if they cannot break ChaCha20, the generator that expands the seeds"
             : ""});
}

std::string
FormatExposure(const Json& report)
{
    if (GetCount(report, "/exposure/requests") == 0)
    {
        return "";
    }
    const std::string requests = FormatCount(GetCount(report, "/exposure/requests"), "request");
    const std::string device = GetText(report, "/exposure/unseen");
    const std::string blindSpot = std::format("the packets of {} cannot be seen", device);
    if (GetExposureStatus(report) != ExposureStatus::EXPOSED)
    {
        return FormatRow("Exposure",
                         device.empty() ? "none in " + requests : "unknown: " + blindSpot);
    }
    const uint64_t maxCount = GetCount(report, "/exposure/sawMostRequests");
    return FormatRows(
        "Exposure",
        {std::format(
             "privacy is broken: of {}, one bystander could see {}, and colluding servers {}",
             requests,
             GetCount(report, "/exposure/toOneBystander"),
             GetCount(report, "/exposure/toColluders")),
         maxCount > 0 ? std::format("ns-3's node {} saw most: {}",
                                    GetCount(report, "/exposure/sawMost"),
                                    FormatCount(maxCount, "request"))
                      : "",
         device.empty() ? "" : "there may be more, as " + blindSpot});
}

} // namespace ns3::codededge
