// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-operator.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace ns3::codededge::graph
{

namespace
{

enum class AutoPad
{
    NOTSET,
    VALID,
    SAME_UPPER,
    SAME_LOWER,
};

int64_t
GetExtent(const Window& window)
{
    return (window.kernel - 1) * window.dilation + 1;
}

void
FitWindow(Window& window, AutoPad mode, bool roundsUp)
{
    if (mode != AutoPad::NOTSET)
    {
        const int64_t lastStart = (window.size - 1) / window.stride * window.stride;
        const int64_t padding =
            mode == AutoPad::VALID
                ? 0
                : std::max<int64_t>(0, lastStart + GetExtent(window) - window.size);
        window.before = (padding + (mode == AutoPad::SAME_LOWER ? 1 : 0)) / 2;
        window.after = padding - window.before;
    }
    const int64_t slack = window.before + window.size + window.after - GetExtent(window);
    // With ceil_mode, a last position may overhang, unless it starts past the input.
    const int64_t overhang = roundsUp ? window.stride - 1 : 0;
    Require(slack + overhang >= 0, "its kernel is larger than its input");
    window.positions = (slack + overhang) / window.stride + 1;
    if (overhang > 0 && (window.positions - 1) * window.stride >= window.before + window.size)
    {
        --window.positions;
    }
}

/// For a transposed convolution. @param outputSize 0 if the pads determine it
void
FitTransposedWindow(Window& window, AutoPad mode, int64_t extra, int64_t outputSize)
{
    const int64_t full = (window.size - 1) * window.stride + GetExtent(window) + extra;
    if (outputSize == 0 && (mode == AutoPad::SAME_UPPER || mode == AutoPad::SAME_LOWER))
    {
        outputSize = window.size * window.stride;
    }
    if (outputSize != 0)
    {
        const int64_t padding = std::max<int64_t>(0, full - outputSize);
        window.before = (padding + (mode == AutoPad::SAME_UPPER ? 0 : 1)) / 2;
    }
    window.isTransposed = true;
    window.positions = outputSize != 0 ? outputSize : full - window.before - window.after;
    Require(window.positions > 0, "its result is empty");
}

} // namespace

std::vector<Window>
ReadWindows(const Call& call, const Shape& input, const Shape& kernel, bool isTransposed)
{
    const size_t rank = kernel.size();
    CheckShape(kernel);
    Require(rank > 0 && input.size() == rank + 2, "its kernel does not fit the input's axes");
    const Shape strides = call.GetIntegers("strides", Shape(rank, 1));
    const Shape dilations = call.GetIntegers("dilations", Shape(rank, 1));
    const Shape pads = call.GetIntegers("pads", Shape(2 * rank, 0));
    const Shape extras = call.GetIntegers("output_padding", Shape(rank, 0));
    const Shape outputSize = call.GetIntegers("output_shape", Shape(rank, 0));
    Require(extras.size() == rank && outputSize.size() == rank && strides.size() == rank &&
                dilations.size() == rank && pads.size() == 2 * rank,
            "strides, dilations or pads do not fit the input's axes");
    const auto mode = static_cast<AutoPad>(
        call.GetChoice("auto_pad", {"NOTSET", "VALID", "SAME_UPPER", "SAME_LOWER"}));
    std::vector<Window> windows;
    for (size_t i = 0; i < rank; ++i)
    {
        Window window{{input[i + 2], 0, kernel[i], strides[i], dilations[i], pads[i]},
                      pads[rank + i]};
        Require(std::min({window.size, window.kernel, window.stride, window.dilation}) > 0 &&
                    std::min(window.before, window.after) >= 0,
                "a size, stride, dilation or pad is too small");
        if (isTransposed)
        {
            FitTransposedWindow(window, mode, extras[i], outputSize[i]);
        }
        else
        {
            FitWindow(window, mode, call.GetFlag("ceil_mode"));
        }
        windows.push_back(window);
    }
    return windows;
}

} // namespace ns3::codededge::graph
