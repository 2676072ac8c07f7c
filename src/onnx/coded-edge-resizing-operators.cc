// SPDX-License-Identifier: GPL-2.0-only

// The operators that change the resolution of an image.

#include "ns3/coded-edge-operator.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace ns3::codededge::graph
{

namespace
{

/// The coordinate in the input of index `i` of the output. It is computed in single precision, as
/// runtimes do, because the last bit decides which pixel is the nearest.
std::function<float(float)>
MakeCoordinateTransform(const Call& call, float inputSize, float outputSize, float scale)
{
    const std::string mode = call.opset < 11
                                 ? "asymmetric"
                                 : call.GetText("coordinate_transformation_mode", "half_pixel");
    if (mode == "asymmetric" || mode == "tf_half_pixel_for_nn")
    {
        return [scale, offset = mode == "asymmetric" ? 0 : 0.5F](float i) {
            return (i + offset) / scale;
        };
    }
    if (mode == "align_corners" || (mode == "pytorch_half_pixel" && outputSize == 1))
    {
        // ONNX's test cases put the last corner at the size before rounding, and onnxruntime after.
        Require(
            mode != "align_corners" || call.GetText("mode", "nearest") == "nearest" ||
                std::abs(inputSize * scale - outputSize) < 1e-3,
            "align_corners is ambiguous where the scaled size is not an integer; export it with "
            "sizes instead of scales");
        return [=](float i) { return i * (inputSize - 1) / std::max(outputSize - 1, 1.0F); };
    }
    if (mode == "half_pixel_symmetric")
    {
        const float offset = inputSize / 2 * (1 - outputSize / (scale * inputSize));
        return [=](float i) { return static_cast<float>(offset + (i + 0.5) / scale - 0.5); };
    }
    Require(mode == "half_pixel" || mode == "pytorch_half_pixel",
            "coordinate_transformation_mode {} is not supported",
            QuoteString(mode));
    return [scale](float i) { return (i + 0.5F) / scale - 0.5F; };
}

/// Interpolates along one axis.
class Resampler
{
  public:
    Resampler(const Call& call, int64_t inputSize, int64_t outputSize, float scale)
        : m_order(call.GetChoice("mode", {"nearest", "linear", "cubic"})),
          m_rounding(
              call.opset < 11
                  ? (scale < 1 ? 3 : 2)
                  : call.GetChoice("nearest_mode",
                                   {"round_prefer_floor", "round_prefer_ceil", "floor", "ceil"})),
          m_cubic(call.GetReal("cubic_coeff_a", -0.75)),
          m_excludesOutside(call.GetFlag("exclude_outside")),
          m_width(call.GetFlag("antialias") ? std::max(1.0, 1.0 / scale) : 1),
          m_transform(MakeCoordinateTransform(call,
                                              static_cast<float>(inputSize),
                                              static_cast<float>(outputSize),
                                              scale))
    {
    }

    /// The radius of the filter, in input entries.
    double GetRadius() const
    {
        return static_cast<double>(m_order) * m_width;
    }

    void operator()(const Line& from, Line& to) const
    {
        const auto last = static_cast<double>(from.size() - 1);
        const auto at = [&](double index) {
            return from[static_cast<size_t>(std::clamp(index, 0.0, last))];
        };
        for (size_t i = 0; i < to.size(); ++i)
        {
            const double point = m_transform(static_cast<float>(i));
            if (m_order == 0)
            {
                const double nearest[] = {std::ceil(point - 0.5),
                                          std::floor(point + 0.5),
                                          std::floor(point),
                                          std::ceil(point)};
                to[i] = at(nearest[m_rounding]);
                continue;
            }
            double sum = 0;
            double weights = 0;
            double index = std::ceil(point - GetRadius());
            while (index < point + GetRadius())
            {
                const bool counts = !m_excludesOutside || (index >= 0 && index <= last);
                const double weight = counts ? GetWeight(std::abs(index - point) / m_width) : 0;
                sum += weight * at(index);
                weights += weight;
                ++index;
            }
            to[i] = sum / weights;
        }
    }

  private:
    double GetWeight(double distance) const
    {
        const double d = distance;
        const double a = m_cubic;
        return m_order == 1 ? 1 - d
               : d <= 1     ? ((a + 2) * d - (a + 3)) * d * d + 1
                            : ((d - 5) * d + 8) * d * a - 4 * a;
    }

    size_t m_order;
    size_t m_rounding;
    double m_cubic;
    bool m_excludesOutside;
    double m_width; ///< of the filter, which is widened against aliasing
    std::function<float(float)> m_transform;
};

Value
Resize(Call& call)
{
    Value x = call[0];
    const Shape axes = call.GetIntegers("axes", ListAxes(0, x.shape.size()));
    const Shape sizes = call.GetIntegers("sizes", {}, 3);
    std::vector<double> scales = sizes.empty() ? call.Read(call.opset < 11 ? 1 : 2) : Line();
    Require(sizes.size() + scales.size() == axes.size() && CountEntries(x.shape) > 0,
            "needs a scale or a size for each axis");
    for (size_t i = 0; i < sizes.size(); ++i)
    {
        scales.push_back(static_cast<double>(sizes[i]) /
                         static_cast<double>(x.shape[ResolveIndex(axes[i], x.shape.size())]));
    }
    const size_t policy =
        call.GetChoice("keep_aspect_ratio_policy", {"stretch", "not_larger", "not_smaller"});
    if (policy > 0 && !sizes.empty())
    {
        scales.assign(scales.size(),
                      policy == 1 ? std::ranges::min(scales) : std::ranges::max(scales));
    }
    for (size_t i = 0; i < axes.size(); ++i)
    {
        const size_t axis = ResolveIndex(axes[i], x.shape.size());
        const auto scale = static_cast<float>(scales[i]);
        const float scaled = scale * static_cast<float>(x.shape[axis]);
        const int64_t size = ToInteger(sizes.empty() ? std::floor(scaled) : std::round(scaled));
        Require(size > 0, "its result is empty");
        if (scale != 1)
        {
            const Resampler resampler(call, x.shape[axis], size, scale);
            x = MapAlongAxis(x, axis, size, resampler, 2 * resampler.GetRadius());
        }
    }
    return x;
}

/// PyTorch's PixelShuffle.
Value
DepthToSpace(Call& call)
{
    const Shape& old = call[0].shape;
    const int64_t side = call.GetInteger("blocksize", 0);
    Require(old.size() == 4 && side > 0, "takes images and a blocksize");
    const int64_t depth = old[1] / (side * side);
    const Value spread =
        call.GetChoice("mode", {"DCR", "CRD"}) == 0
            ? Transpose(Reshape(call[0], {old[0], side, side, depth, old[2], old[3]}),
                        {0, 3, 4, 1, 5, 2})
            : Transpose(Reshape(call[0], {old[0], depth, side, side, old[2], old[3]}),
                        {0, 1, 4, 2, 5, 3});
    return Reshape(spread, {old[0], depth, old[2] * side, old[3] * side});
}

} // namespace

Operators
GetResizingOperators()
{
    return {
        {"Resize",
         {Resize,
          "mode nearest_mode coordinate_transformation_mode cubic_coeff_a exclude_outside "
          "extrapolation_value antialias axes keep_aspect_ratio_policy"}},
        {"DepthToSpace", {DepthToSpace, "blocksize mode"}},
    };
}

} // namespace ns3::codededge::graph
