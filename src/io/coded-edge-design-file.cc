// SPDX-License-Identifier: GPL-2.0-only

// The three versions of a design file: the paper's codes, a linear design, and a plan.

#include "ns3/coded-edge-design-check.h"
#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-linear-design.h"
#include "ns3/coded-edge-model-plan.h"
#include "ns3/coded-edge-output-file.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <format>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

void
RequireDesignFile(const Json& object, const std::string& name)
{
    RequireKnownVersion(object, name, PLAN_VERSION);
    Require(!object.contains("design"),
            "{}: is a report; its key 'design' holds the design file",
            name);
}

uint32_t
ToCount(const Json& value, uint32_t min, const std::string& description)
{
    const auto count = ParseCount(value.dump());
    Require(count && *count >= min && *count <= UINT32_MAX,
            "{} must be an integer from {} to {}, not {}",
            description,
            min,
            UINT32_MAX,
            QuoteString(value.dump()));
    return static_cast<uint32_t>(*count);
}

std::vector<uint32_t>
ToIndices(const Json& node, const char* key, const std::string& context)
{
    Require(node[key].is_array(), "{}: '{}' must be a list, such as [1, 2]", context, key);
    const std::string description = std::format("{}: an entry of '{}'", context, key);
    std::vector<uint32_t> indices;
    for (const Json& entry : node[key])
    {
        indices.push_back(ToCount(entry, 1, description) - 1);
    }
    return indices;
}

Json
FromIndices(const std::vector<uint32_t>& indices)
{
    Json list = Json::array();
    for (const uint32_t index : indices)
    {
        list.push_back(index + 1);
    }
    return list;
}

Json
FromPaperDesign(const Design& design)
{
    Json nodes = Json::array();
    for (const NodeAssignment& node : design.nodes)
    {
        nodes.push_back(
            {{"blocks", FromIndices(node.blocks)}, {"shares", FromIndices(node.shares)}});
    }
    Json object{{"version", FORMAT_VERSION},
                {"scheme", design.scheme},
                {"shares", design.shares},
                {"threshold", design.threshold},
                {"dataBlocks", design.dataBlocks},
                {"codedBlocks", design.codedBlocks},
                {"wait", design.wait},
                {"decoder", GetName(design.decoder)}};
    if (design.awaited > 0)
    {
        object["awaited"] = design.awaited;
    }
    object["nodes"] = nodes;
    return object;
}

const Json&
GetNodes(const Json& object, const std::string& name)
{
    Require(object["nodes"].is_array(),
            "{}: 'nodes' must be a list with an object for each node",
            name);
    return object["nodes"];
}

Design
ToPaperDesign(const Json& object, const std::string& name)
{
    Require(!object.contains("shareRows"), "{}: has 'shareRows', so its version must be 2", name);
    RequireKeys(object,
                {"version", "scheme", "shares", "threshold", "dataBlocks", "codedBlocks", "nodes"},
                {"wait", "decoder", "awaited", "settings"},
                name);
    const auto count = [&](const char* key) {
        return ToCount(object.value(key, Json(0)), 0, std::format("{}: '{}'", name, key));
    };
    Design design;
    design.scheme = count("scheme");
    design.shares = count("shares");
    design.threshold = count("threshold");
    design.dataBlocks = count("dataBlocks");
    design.codedBlocks = count("codedBlocks");
    design.wait = count("wait");
    design.awaited = count("awaited");
    const Json decoder = object.value("decoder", Json(GetName(DecoderKind::PEELING)));
    design.decoder =
        decoder == GetName(DecoderKind::RANK) ? DecoderKind::RANK : DecoderKind::PEELING;
    Require(decoder == GetName(design.decoder),
            "{}: 'decoder' must be peeling or rank, not {}",
            name,
            QuoteString(decoder.dump()));
    for (const Json& node : GetNodes(object, name))
    {
        const std::string context = std::format("{}, node {}", name, design.nodes.size() + 1);
        RequireKeys(node, {"blocks", "shares"}, {}, context);
        design.nodes.push_back({.blocks = ToIndices(node, "blocks", context),
                                .shares = ToIndices(node, "shares", context)});
    }
    const std::string error = FindMalformation(design);
    Require(error.empty(), "{}: {}", name, error);
    return design;
}

int64_t
ToCoefficient(const Json& value, const std::string& context)
{
    if (value.is_number_integer() &&
        (!value.is_number_unsigned() || value.get<uint64_t>() <= INT64_MAX))
    {
        return value.get<int64_t>();
    }
    // A number that is written with a point or an exponent may have been rounded, if it is large.
    const double real = value.is_number() ? value.get<double>() : NAN;
    Require(real == std::floor(real),
            "{} has {}, which is not an integer",
            context,
            QuoteString(value.dump()));
    Require(std::abs(real) < 0x1p53,
            "{} has {}, which is too large to be exact; write it in digits and below 2^63, or "
            "modulo the size of the field",
            context,
            QuoteString(value.dump()));
    return static_cast<int64_t>(real);
}

std::vector<LinearDesign::Row>
ToRows(const Json& object, const char* key, const std::string& name)
{
    const Json& list = object[key];
    const auto isList = [](const Json& value) { return value.is_array(); };
    Require(list.is_array() && std::ranges::all_of(list, isList),
            "{}: '{}' must be a list of rows, such as [[1, 2], [1, 6]]",
            name,
            key);
    std::vector<LinearDesign::Row> rows;
    for (const Json& entries : list)
    {
        LinearDesign::Row& row = rows.emplace_back();
        const std::string context = std::format("{}: row {} of {}", name, rows.size(), key);
        for (const Json& entry : entries)
        {
            row.push_back(ToCoefficient(entry, context));
        }
    }
    return rows;
}

std::vector<LinearDesign::Task>
ToTasks(const Json& node, const std::string& context)
{
    RequireKeys(node, {"tasks"}, {}, context);
    const Json& list = node["tasks"];
    const auto isPair = [](const Json& value) { return value.is_array() && value.size() == 2; };
    Require(list.is_array() && std::ranges::all_of(list, isPair),
            "{}: 'tasks' must be a list of pairs [block, share], such as [[1, 1], [2, 1]]",
            context);
    const std::string description = context + ": an index in 'tasks'";
    std::vector<LinearDesign::Task> tasks;
    for (const Json& task : list)
    {
        tasks.push_back({.block = ToCount(task[0], 1, description) - 1,
                         .share = ToCount(task[1], 1, description) - 1});
    }
    return tasks;
}

Design
ToLinearDesign(const Json& object, const std::string& name)
{
    Require(!object.contains("scheme"), "{}: has a 'scheme', so its version must be 1", name);
    RequireKeys(object,
                {"version", "dataBlocks", "shareRows", "blockRows", "nodes"},
                {"inputParts", "settings"},
                name);
    LinearDesign linear;
    linear.dataBlocks = ToCount(object["dataBlocks"], 1, name + ": 'dataBlocks'");
    linear.inputParts = ToCount(object.value("inputParts", Json(1)), 1, name + ": 'inputParts'");
    linear.shareRows = ToRows(object, "shareRows", name);
    linear.blockRows = ToRows(object, "blockRows", name);
    for (const Json& node : GetNodes(object, name))
    {
        linear.nodes.push_back(
            ToTasks(node, std::format("{}, node {}", name, linear.nodes.size() + 1)));
    }
    return CallWithErrorContext(name, [&] { return MakeLinearDesign(std::move(linear)); });
}

Json
FromLinearDesign(const LinearDesign& linear)
{
    Json nodes = Json::array();
    for (const std::vector<LinearDesign::Task>& tasks : linear.nodes)
    {
        Json list = Json::array();
        for (const auto [block, share] : tasks)
        {
            list.push_back(FromIndices({block, share}));
        }
        nodes.push_back({{"tasks", list}});
    }
    return {{"version", LINEAR_VERSION},
            {"dataBlocks", linear.dataBlocks},
            {"inputParts", linear.inputParts},
            {"shareRows", linear.shareRows},
            {"blockRows", linear.blockRows},
            {"nodes", nodes}};
}

ModelPlan::LayerAssignment
ToLayerAssignment(const Json& layer, const std::string& context)
{
    RequireKeys(layer, {"name"}, {"where", "design"}, context);
    Require(layer["name"].is_string(), "{}: 'name' must be a string", context);
    const bool hasDesign = layer.contains("design");
    Require(layer.value("where", Json("edge")) == (hasDesign ? "edge" : "user"),
            R"({}: must have either "where": "user" or a "design")",
            context);
    return {layer["name"].get<std::string>(),
            hasDesign ? std::optional(ToDesign(layer["design"], context)) : std::nullopt};
}

} // namespace

Json
ToJson(const Design& design)
{
    return design.linear ? FromLinearDesign(*design.linear) : FromPaperDesign(design);
}

Design
ToDesign(const Json& object, const std::string& name)
{
    RequireDesignFile(object, name);
    Require(object["version"] != PLAN_VERSION,
            "{}: has version 3, and so is a plan for a model, not one design",
            name);
    return object["version"] == LINEAR_VERSION ? ToLinearDesign(object, name)
                                               : ToPaperDesign(object, name);
}

void
WriteDesignFile(const std::string& path, const Json& object)
{
    // Each entry of an array gets a line of its own.
    std::vector<std::string> members;
    for (const auto& item : object.items())
    {
        std::string member = Json(item.key()).dump() + ":";
        if (!item.value().is_array())
        {
            members.push_back(member + item.value().dump());
            continue;
        }
        std::vector<std::string> lines;
        for (const Json& entry : item.value())
        {
            lines.push_back("  " + entry.dump());
        }
        members.push_back("\n " + member + "[\n" + JoinStrings(lines, ",\n") + "]");
    }
    WriteFile(path, "{" + JoinStrings(members, ",") + "}\n");
}

Design
Design::Load(const std::string& path)
{
    return ToDesign(ReadJsonFile(path), path);
}

void
Design::Save(const std::string& path) const
{
    const std::string error = FindMalformation(*this);
    Require(error.empty(), "{}: not written: {}", path, error);
    WriteDesignFile(path, ToJson(*this));
}

Json
ToJson(const ModelPlan& plan)
{
    Json layers = Json::array();
    for (const auto& [name, design] : plan.layers)
    {
        layers.push_back({{"name", name}});
        layers.back()[design ? "design" : "where"] = design ? ToJson(*design) : Json("user");
    }
    return {{"version", PLAN_VERSION}, {"layers", layers}};
}

ModelPlan
ToPlan(const Json& object, const std::string& name)
{
    RequireKnownVersion(object, name, PLAN_VERSION);
    Require(object["version"] == PLAN_VERSION, "{}: is one design; a plan has version 3", name);
    RequireKeys(object, {"version", "layers"}, {"settings"}, name);
    Require(object["layers"].is_array() && !object["layers"].empty(),
            "{}: 'layers' must be a list with an object for each layer",
            name);
    ModelPlan plan;
    for (const Json& layer : object["layers"])
    {
        plan.layers.push_back(
            ToLayerAssignment(layer, std::format("{}, layer {}", name, plan.layers.size() + 1)));
    }
    return plan;
}

ModelPlan
ModelPlan::Load(const std::string& path)
{
    const Json object = ReadJsonFile(path);
    RequireDesignFile(object, path);
    return ToPlan(object, path);
}

void
ModelPlan::Save(const std::string& path) const
{
    Require(!layers.empty(), "{}: not written: the plan has no layer", path);
    for (const auto& [name, design] : layers)
    {
        const std::string error = design ? FindMalformation(*design) : "";
        Require(error.empty(), "{}: not written: in layer {}, {}", path, QuoteString(name), error);
    }
    WriteDesignFile(path, ToJson(*this));
}

} // namespace ns3::codededge
