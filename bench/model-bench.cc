// SPDX-License-Identifier: GPL-2.0-only

// One private inference of ResNet-18, against the products that its nodes must compute.

#include "bench.h"

#include "ns3/coded-edge-graph.h"
#include "ns3/coded-edge-helper.h"
#include "ns3/coded-edge-onnx.h"
#include "ns3/coded-edge-paper-design.h"
#include "ns3/coded-edge-product.h"
#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-text.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// The graph as exporters write it, with random weights and batch normalization folded into them.
class ResNet18
{
  public:
    ResNet18()
    {
        std::string x = Add("Relu", {AddConvolution("x", 3, 64, 7, 2)});
        x = Add("MaxPool",
                {x},
                {{"kernel_shape", {3, 3}}, {"strides", {2, 2}}, {"pads", {1, 1, 1, 1}}});
        int64_t from = 64;
        for (const int64_t to : {64, 64, 128, 128, 256, 256, 512, 512})
        {
            const std::string inner = Add("Relu", {AddConvolution(x, from, to, 3, to / from)});
            const std::string main = AddConvolution(inner, to, to, 3, 1);
            x = Add("Relu",
                    {Add("Add", {main, to == from ? x : AddConvolution(x, from, to, 1, 2)})});
            from = to;
        }
        x = Add("Flatten", {Add("GlobalAveragePool", {x})});
        m_graph.outputs = {Add("Gemm",
                               {x, AddRandomConstant({1000, 512}), AddRandomConstant({1000})},
                               {{"transB", {1}}})};
    }

    LayeredModel MakeModel() const
    {
        return graph::ToLayeredModel(m_graph, {});
    }

  private:
    std::string Add(const char* type,
                    std::vector<std::string> inputs,
                    const std::map<std::string, graph::Shape>& attributes = {})
    {
        graph::Operation operation{type,
                                   "",
                                   std::move(inputs),
                                   {std::format("y{}", m_graph.operations.size())},
                                   {}};
        for (const auto& [name, list] : attributes)
        {
            operation.attributes[name].numbers =
                std::make_shared<graph::Tensor>(graph::Tensor{{}, {list.begin(), list.end()}});
        }
        return m_graph.operations.emplace_back(std::move(operation)).outputs[0];
    }

    std::string AddRandomConstant(const graph::Shape& shape)
    {
        graph::Tensor tensor{shape, std::vector<double>(graph::CountEntries(shape))};
        const double size = std::sqrt(6 / graph::BoundEntries(graph::SliceShape(shape, 1)));
        std::generate(tensor.values.begin(), tensor.values.end(), [&] {
            return size * (2 * m_random.DrawUniformReal() - 1);
        });
        std::string name = std::format("w{}", m_graph.constants.size());
        m_graph.constants[name] = std::make_shared<graph::Tensor>(std::move(tensor));
        return name;
    }

    std::string AddConvolution(const std::string& x,
                               int64_t from,
                               int64_t to,
                               int64_t side,
                               int64_t stride)
    {
        return Add("Conv",
                   {x, AddRandomConstant({to, from, side, side}), AddRandomConstant({to})},
                   {{"strides", {stride, stride}}, {"pads", graph::Shape(4, side / 2)}});
    }

    graph::Graph m_graph{17, {{"x", {1, 3, 224, 224}, {"", "", "", ""}, {}}}, {}, {}, {}};
    Random m_random{1};
};

Scenario
MakeOneUserScenario()
{
    return {.users = 1, .privacy = 2};
}

/// Includes encoding the weights, all of the user's work, and measuring the rounding error.
void
TimeInference(benchmark::State& state)
{
    TimeInChild(state, "MiB at peak", [] {
        const Scenario scenario = MakeOneUserScenario();
        const Design design = MakePaperDesign({}, scenario);
        CodedEdgeHelper system(design, scenario);
        system.SetLayeredModel(ResNet18().MakeModel());
        system.Install(NodeContainer(1), NodeContainer(static_cast<uint32_t>(design.nodes.size())));
        const Ptr<RoundMonitor> monitor = system.InstallMonitor();
        RealMatrix image(1, size_t{3} * 224 * 224);
        Random random(2);
        std::generate_n(image[0], image.GetCols(), [&] { return random.DrawUniformReal(); });
        system.ScheduleRounds(1, 0, image);
        Simulator::Run();
        Require(monitor->GetRequestTotals().correct == 1, "the inference failed");
        return GetPeakMebibytes();
    });
}

/// For each layer, times k k' products of a block with patches that are already extracted.
void
TimeBareProducts(benchmark::State& state)
{
    const Field field(Field::PRIME_61);
    const Design design = MakePaperDesign({}, MakeOneUserScenario());
    std::vector<std::pair<PackedMatrix, SymbolMatrix>> factors;
    for (const Layer& layer : ResNet18().MakeModel().layers)
    {
        const size_t rows = (layer.weights.GetRows() - 1) / design.dataBlocks + 1;
        const size_t cols = layer.weights.GetCols();
        const size_t positions = layer.patches.CountPositions();
        // The longer side is the one that is packed, as kernels are fastest that way.
        const size_t longer = std::max(rows, positions);
        factors.emplace_back(
            PackedMatrix(field, MakeRandomMatrix(longer, cols, field.GetPrime())[0], longer, cols),
            MakeRandomMatrix(std::min(rows, positions), cols, field.GetPrime()));
    }
    SymbolMatrix product;
    while (state.KeepRunning())
    {
        for (const auto& [packed, vectors] : factors)
        {
            for (uint32_t result = 0; result < design.threshold * design.dataBlocks; ++result)
            {
                packed.Apply(field, vectors, product);
            }
        }
    }
}

} // namespace

void
AddModelBenchmarks()
{
    AddBenchmark("model/ResNet-18", TimeInference, 2);
    AddBenchmark("model/ResNet-18, bare products", TimeBareProducts, 2);
    AddRatio("One inference of ResNet-18, over its bare products",
             "model/ResNet-18",
             "model/ResNet-18, bare products");
}

} // namespace ns3::codededge
