// SPDX-License-Identifier: GPL-2.0-only

// Fits the axes of an array to a model's input.

#include "ns3/coded-edge-array.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <format>
#include <functional>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

Axes
RemoveUnitAxes(Axes shape)
{
    std::erase(shape, 1);
    return shape;
}

uint64_t
CountEntries(const Axes& shape)
{
    return std::accumulate(shape.begin(), shape.end(), uint64_t{1}, std::multiplies<>());
}

/// Whether `coarse` is `fine` with adjacent axes merged, as 3 x 64 is of 3 x 8 x 8.
bool
IsMergeOf(Axes coarse, Axes fine)
{
    std::partial_sum(coarse.begin(), coarse.end(), coarse.begin(), std::multiplies<>());
    std::partial_sum(fine.begin(), fine.end(), fine.begin(), std::multiplies<>());
    return std::ranges::includes(fine, coarse);
}

/// The equivalent of np.moveaxis.
void
MoveAxis(Array& array, size_t from, size_t to)
{
    std::vector<size_t> strides(array.shape.size(), 1);
    for (size_t axis = strides.size() - 1; axis > 0; --axis)
    {
        strides[axis - 1] = strides[axis] * array.shape[axis];
    }
    for (size_t axis = from; axis != to; axis += from < to ? 1 : -1)
    {
        const size_t next = from < to ? axis + 1 : axis - 1;
        std::swap(strides[axis], strides[next]);
        std::swap(array.shape[axis], array.shape[next]);
    }
    const std::vector<double> stored = array.values.GetEntries();
    for (size_t i = 0; i < stored.size(); ++i)
    {
        array.values[0][i] = stored[GetOffset(i, array.shape, strides)];
    }
}

/// The only axis in which `shape` differs from `sample`, as in steps x users x features; or 0.
size_t
FindBatchAxis(Axes shape, const Axes& sample)
{
    const size_t axis = std::ranges::mismatch(shape, sample).in1 - shape.begin();
    if (axis < shape.size())
    {
        shape[axis] = 1;
    }
    return axis < shape.size() && shape == sample ? axis : 0;
}

/// Names an image's axis order. The channel axis is assumed to be the shortest.
std::string
DescribeOrder(const Axes& image)
{
    if (image.size() == 3 && image[0] < std::min(image[1], image[2]))
    {
        return " (channels first, NCHW)";
    }
    return image.size() == 3 && image[2] < std::min(image[0], image[1]) ? " (channels last, NHWC)"
                                                                        : "";
}

/// Moves the channel axis of each `image`. Returns false if that does not give `expected`.
bool
MoveChannels(Array& inputs, const Axes& image, const Axes& expected)
{
    const bool movesLast =
        expected == Axes{image[2], image[0], image[1]} && image[2] < std::min(image[0], image[1]);
    const bool movesFirst =
        expected == Axes{image[1], image[2], image[0]} && image[0] < std::min(image[1], image[2]);
    if (movesLast || movesFirst)
    {
        inputs.shape = {inputs.values.GetRows(), image[0], image[1], image[2]};
        MoveAxis(inputs, movesLast ? 3 : 1, movesLast ? 1 : 3);
    }
    return movesLast || movesFirst;
}

[[noreturn]] void
RejectOrder(const Array& inputs, const Axes& expected)
{
    const Axes& shape = inputs.shape;
    const bool areUsersLast = CountEntries(shape) == shape.back() * CountEntries(expected);
    const bool mayFit = CountEntries(shape) % CountEntries(expected) == 0;
    throw Error(std::format(
        "{} is {}, but the model takes its axes in the order users x {}{}{}{}",
        inputs.source,
        DescribeAxes(shape),
        DescribeAxes(expected),
        DescribeOrder(expected),
        areUsersLast && shape.back() > 1 ? "; the users seem to be on the last axis" : "",
        mayFit ? "; reorder the axes with NumPy's transpose or MATLAB's permute" : ""));
}

} // namespace

void
FitAxes(Array& inputs, const Axes& sample, Reading& reading)
{
    const std::string description = DescribeAxes(inputs.shape);
    const uint64_t width = CountEntries(sample);
    const uint64_t entryCount = inputs.values.GetEntries().size();
    const Axes expected = RemoveUnitAxes(sample);
    const bool isSingleInput = entryCount == width && inputs.values.GetRows() > 1 &&
                               (expected.size() > 1 || inputs.values.GetCols() == 1);
    if (inputs.shape.size() <= 2 && !isSingleInput)
    {
        return;
    }
    if (const size_t batchAxis = FindBatchAxis(inputs.shape, sample); batchAxis > 0)
    {
        MoveAxis(inputs, batchAxis, 0);
    }
    const uint64_t userCount = entryCount == width ? 1 : inputs.shape[0];
    if (entryCount != userCount * width)
    {
        RejectOrder(inputs, expected);
    }
    const Axes actual =
        RemoveUnitAxes({inputs.shape.begin() + (userCount > 1 ? 1 : 0), inputs.shape.end()});
    inputs.values.Resize(userCount, width);
    std::string order = "in row-major order";
    if (!IsMergeOf(actual, expected) && !IsMergeOf(expected, actual))
    {
        if (actual.size() != 3 || !MoveChannels(inputs, actual, expected))
        {
            RejectOrder(inputs, expected);
        }
        order = "reordered to the model's " + DescribeAxes(expected) + DescribeOrder(expected);
    }
    reading.AddDiagnostic(std::format("{}: read its {}{} as {}, {}",
                                      inputs.source,
                                      description,
                                      DescribeOrder(actual),
                                      FormatCount(userCount, "input"),
                                      order));
    inputs.shape = {userCount, width};
    inputs.header.clear();
    inputs.fileColumns.clear();
}

} // namespace ns3::codededge
