// SPDX-License-Identifier: GPL-2.0-only

#pragma once

#include "ns3/coded-edge-layered-model.h"
#include "ns3/coded-edge-random.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <format>
#include <utility>
#include <vector>

namespace ns3::codededge
{

inline RealMatrix
DrawWeights(Random& random, size_t rows, size_t cols)
{
    RealMatrix matrix(rows, cols);
    std::generate_n(matrix[0], rows * cols, [&] { return 2 * random.DrawUniformReal() - 1; });
    return matrix;
}

/// Dense layers between vectors of these lengths, each with a leaky ReLU.
inline LayeredModel
DrawChain(Random& random, const std::vector<size_t>& widths)
{
    LayeredModel model;
    for (size_t layer = 1; layer < widths.size(); ++layer)
    {
        model.Append(std::format("layer {}", layer),
                     DrawWeights(random, widths[layer], widths[layer - 1]),
                     [](std::vector<double> y) {
                         for (double& entry : y)
                         {
                             entry = std::max(entry, entry / 8);
                         }
                         return y;
                     });
    }
    return model;
}

/// A depthwise convolution of 3 taps on 6 channels of 10, and then two dense layers.
inline LayeredModel
DrawDepthwiseModel(Random& random)
{
    LayeredModel model = DrawChain(random, {60, 48, 12, 6});
    model.layers[0].weights = DrawWeights(random, 6, 3);
    model.layers[0].patches = {6, {{10, 8, 3}}};
    model.layers[0].workBefore = 100;
    return model;
}

} // namespace ns3::codededge
