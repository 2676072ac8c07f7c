// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-free-sizes.h"

#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <format>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace ns3::codededge::graph
{

namespace
{

void
BindSize(Graph::Input& input, size_t axis, size_t size)
{
    input.shape[axis] = static_cast<int64_t>(size);
    input.freeSizes[axis].clear();
}

/// Whether the last axes of `array` are those of `input`, after any axis for the users.
bool
MatchesArray(const Graph::Input& input, const std::vector<size_t>& array, bool allowsSameRank)
{
    const size_t rank = input.shape.size();
    if (array.size() != rank + 1 && (array.size() != rank || !allowsSameRank))
    {
        return false;
    }
    for (size_t index = 1; index < array.size(); ++index)
    {
        const size_t axis = index + rank - array.size();
        if (input.freeSizes[axis].empty() && static_cast<size_t>(input.shape[axis]) != array[index])
        {
            return false;
        }
    }
    return true;
}

/// "1 x 3 x 'height' x 'width'".
std::string
FormatDeclaredShape(const Graph::Input& input)
{
    std::vector<std::string> sizes;
    for (size_t axis = 0; axis < input.shape.size(); ++axis)
    {
        const std::string& name = input.freeSizes[axis];
        sizes.push_back(name.empty() ? std::to_string(input.shape[axis]) : QuoteString(name));
    }
    return JoinStrings(sizes, " x ");
}

/// @param batchAxis stays free; it may be past the last axis
void
BindInputSizes(Graph::Input& input, size_t batchAxis, const OnnxOptions& options)
{
    const size_t rank = input.shape.size();
    std::vector<size_t> axes;
    for (size_t axis = 0; axis < rank; ++axis)
    {
        if (axis != batchAxis && !input.freeSizes[axis].empty())
        {
            axes.push_back(axis);
        }
    }
    if (axes.empty())
    {
        return;
    }
    const auto array =
        options.getArrayShape ? options.getArrayShape(input.name) : std::vector<size_t>();
    // An array's first axis counts the users, so it can replace only the model's first axis.
    const bool allowsSameRank = options.batchAxis == NO_BATCH_AXIS ||
                                (axes[0] > 0 && (batchAxis == 0 || batchAxis >= rank));
    Require(MatchesArray(input, array, allowsSameRank),
            "its input {} of {} has the free size {}{}; specify it as --inputSizes=NAME=SIZE, or "
            "give --inputs an array with an axis for the users and then those axes{}",
            QuoteString(input.name),
            FormatDeclaredShape(input),
            QuoteString(input.freeSizes[axes[0]]),
            array.empty() ? ""
                          : std::format(", which an array of {} does not determine",
                                        FormatShape({array.begin(), array.end()})),
            input.name == "input_ids" || input.name.starts_with("past_key_values")
                ? "; a decoder takes --generate instead"
                : "");
    for (const size_t axis : axes)
    {
        BindSize(input, axis, array[axis + array.size() - rank]);
    }
}

} // namespace

void
BindNamedSizes(Inputs& inputs, const OnnxOptions& options)
{
    std::set<std::string> names;
    for (Graph::Input& input : inputs)
    {
        for (size_t axis = 0; axis < input.shape.size(); ++axis)
        {
            const std::string name = input.freeSizes[axis];
            if (!name.empty())
            {
                names.insert(QuoteString(name));
                if (options.inputSizes.contains(name))
                {
                    BindSize(input, axis, options.inputSizes.at(name));
                }
            }
        }
    }
    for (const auto& [name, size] : options.inputSizes)
    {
        Require(names.contains(QuoteString(name)),
                "has no free size {} for --inputSizes; it has {}",
                QuoteString(name),
                names.empty() ? "none" : JoinStrings({names.begin(), names.end()}, ", "));
    }
}

bool
IsNamedBatch(const Graph::Input& input, size_t axis)
{
    const std::string& name = input.freeSizes[axis];
    return (name.starts_with("batch") || name.starts_with("Batch")) &&
           !name.starts_with(input.name);
}

std::optional<size_t>
FindFreeBatchAxis(const Graph::Input& input, int batchAxis)
{
    std::vector<size_t> axes;
    for (size_t axis = 0; axis < input.shape.size(); ++axis)
    {
        if (!input.freeSizes[axis].empty() &&
            (batchAxis == FIND_BATCH_AXIS || static_cast<int>(axis) == batchAxis))
        {
            if (IsNamedBatch(input, axis))
            {
                return axis;
            }
            axes.push_back(axis);
        }
    }
    const bool isFound = axes.size() == 1 || (!axes.empty() && axes[0] == 0);
    return isFound ? std::optional(axes[0]) : std::nullopt;
}

void
BindArraySizes(Inputs& inputs, std::optional<size_t> batchAxis, const OnnxOptions& options)
{
    const std::string batchName = batchAxis ? inputs[0].freeSizes[*batchAxis] : "";
    for (Graph::Input& input : inputs)
    {
        // Another input has the batch under the same name, or else on the same axis.
        const std::vector<std::string>& names = input.freeSizes;
        size_t axis = batchAxis.value_or(SIZE_MAX);
        if (batchAxis && &input != inputs.data() && std::ranges::contains(names, batchName))
        {
            axis = std::ranges::find(names, batchName) - names.begin();
        }
        BindInputSizes(input, axis, options);
    }
}

} // namespace ns3::codededge::graph
