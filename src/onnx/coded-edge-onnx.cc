// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-onnx.h"

#include "ns3/coded-edge-graph.h"
#include "ns3/coded-edge-input-file.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-text.h"

#include <string>
#include <utility>

namespace ns3::codededge
{

LayeredModel
ReadOnnx(const std::string& path, const OnnxOptions& options)
{
    std::string bytes = ReadFile(path, limits::DATA_FILE_BYTES);
    return CallWithErrorContext(path, [&] {
        const graph::Graph graph = graph::ParseOnnx(std::move(bytes), path);
        LayeredModel model = graph::ToLayeredModel(graph, options);
        model.Check();
        return model;
    });
}

LayeredModel
ReadOnnx(const std::string& path, int batchAxis)
{
    return ReadOnnx(path, OnnxOptions{.batchAxis = batchAxis});
}

bool
CanReadOnnx()
{
#ifdef CODED_EDGE_WITH_ONNX
    return true;
#else
    return false;
#endif
}

} // namespace ns3::codededge
