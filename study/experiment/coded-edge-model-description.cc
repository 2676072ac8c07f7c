// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-model-description.h"

#include "ns3/coded-edge-design-check.h"
#include "ns3/coded-edge-layer-traffic.h"
#include "ns3/coded-edge-report-csv.h"
#include "ns3/coded-edge-report-json.h"
#include "ns3/coded-edge-report-sections.h"
#include "ns3/coded-edge-report-text.h"
#include "ns3/coded-edge-tensor.h"
#include "ns3/coded-edge-text.h"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <optional>
#include <string>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The keys of a layer. Those from FIRST_SUMMED on have a total.
const std::vector<std::string> LAYER_KEYS = {"name",
                                             "shape",
                                             "positions",
                                             "groups",
                                             "cols",
                                             "rows",
                                             "weights",
                                             "multiplyAdds",
                                             "bytesUp",
                                             "bytesDown"};
constexpr size_t FIRST_SUMMED = 6;

/// The layers, and the user's own products if there are any.
Json
ListRows(const Json& report)
{
    Json rows = report["layers"];
    if (report["userMultiplyAdds"] > 0)
    {
        rows.push_back({{"name", "User's products"}, {"multiplyAdds", report["userMultiplyAdds"]}});
    }
    return rows;
}

std::string
FormatLayerTable(const Json& report)
{
    std::vector<std::vector<std::string>> lines{{"Layer",
                                                 "W",
                                                 "Positions",
                                                 "Groups",
                                                 "Inputs",
                                                 "Outputs",
                                                 "Weights",
                                                 "Multiply-adds",
                                                 "Bytes up",
                                                 "Bytes down"}};
    Json rows = ListRows(report);
    rows.push_back(report["total"]);
    rows.back()["name"] = "Total";
    for (const Json& row : rows)
    {
        lines.emplace_back();
        for (const std::string& key : LAYER_KEYS)
        {
            lines.back().push_back(GetText(row, "/" + key));
        }
    }
    return FormatTable(lines, 1);
}

} // namespace

std::string
DescribeModel(const RunSetup& run)
{
    const LayeredModel& model = *run.payload.layered;
    const Field& field = run.field;
    if (run.design.plan)
    {
        run.design.plan->Check(model, run.scenario, field);
    }
    else
    {
        CheckInField(run.design.single, run.scenario, field);
    }
    Json report = {{"inputShape", model.inputShape}, {"field", field.GetPrime()}};
    const ModelPlan plan =
        run.design.plan.value_or(MakeUniformPlan(model.layers, run.design.single));
    LayerTraffic traffic;
    for (const Layer& layer : model.layers)
    {
        const std::optional<Design>& design = plan.layers[report["layers"].size()].design;
        traffic = design ? LayerTraffic(*design, layer, run.scenario, field) : LayerTraffic();
        const RealMatrix& w = layer.weights;
        report["layers"].push_back(
            {{"name", layer.name},
             {"shape", std::format("{} x {}", w.GetRows(), w.GetCols())},
             {"positions", layer.patches.CountPositions()},
             {"groups", layer.patches.groups},
             {"cols", layer.CountInputs()},
             {"rows", layer.CountOutputs()},
             {"weights", layer.CountWeights()},
             {"multiplyAdds",
              layer.isLookup && !design ? 0 : std::llround(layer.CountMultiplyAdds())},
             {"bytesUp", traffic.bytesUp},
             {"bytesDown", traffic.bytesDown}});
    }
    report["userMultiplyAdds"] = std::llround(model.userMultiplyAdds);
    const Json rows = ListRows(report);
    std::vector<CsvColumn> columns;
    for (const std::string& key : LAYER_KEYS)
    {
        columns.push_back({key, "/" + key});
        if (columns.size() > FIRST_SUMMED)
        {
            uint64_t total = 0;
            for (const Json& row : rows)
            {
                total += row.value(key, uint64_t{0});
            }
            report["total"][key] = total;
        }
    }
    if (run.settings.GetText("format") == "json")
    {
        return report.dump() + "\n";
    }
    if (run.settings.GetText("format") == "csv")
    {
        std::string text = FormatCsvHeader(columns);
        for (const Json& row : rows)
        {
            text += FormatCsvRow(columns, row);
        }
        return text;
    }
    std::vector<std::string> inputs;
    inputs.reserve(model.inputTensors.size());
    for (const NamedTensor& input : model.inputTensors)
    {
        inputs.push_back((model.inputTensors.size() > 1 ? QuoteString(input.name) + " of " : "") +
                         graph::FormatShape({input.shape.begin(), input.shape.end()}));
    }
    const std::string messageCounts =
        FormatCount(traffic.shares, "share") + " and " + FormatCount(traffic.results, "result");
    return FormatRow("Input",
                     std::format("{} from each user, as {}",
                                 FormatCount(model.inputs, "value"),
                                 JoinStrings(inputs, ", "))) +
           (run.design.plan ? FormatPlan(*run.design.plan) : FormatDesign(run.design.single)) +
           FormatRow("Bytes",
                     std::format("of one user's {} for each layer, in a field of {} elements",
                                 run.design.plan ? "shares and results" : messageCounts,
                                 field.GetPrime())) +
           "\n" + FormatLayerTable(report);
}

} // namespace ns3::codededge
