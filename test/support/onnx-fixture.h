// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "onnx-writer.h"
#include "test-support.h"

#include "ns3/coded-edge-onnx.h"

#include <string>
#include <vector>

namespace ns3::codededge::writer
{

using Values = std::vector<double>;

class Onnx : public testing::Test
{
  protected:
    void SetUp() override
    {
        if (!CanReadOnnx())
        {
            GTEST_SKIP() << "built without the ONNX library";
        }
    }

    LayeredModel Read(const std::string& graph,
                      int opset = 13,
                      int batchAxis = FIND_BATCH_AXIS) const
    {
        return ReadOnnx(m_directory.Write("m.onnx", File(graph, opset)), batchAxis);
    }

    testing::AssertionResult Rejects(const std::string& graph, const std::string& part) const
    {
        return Contains(GetErrorMessage([&] { Read(graph); }), part);
    }

    /// A product with the matrix whose rows are 1 2 and 3 4.
    static std::string Dense(const std::string& from = "x", const std::string& to = "y")
    {
        return Weights("W", {2, 2}, {1, 2, 3, 4}) + Op("MatMul", {from, "W"}, to);
    }

    TemporaryDirectory m_directory;
};

} // namespace ns3::codededge::writer
