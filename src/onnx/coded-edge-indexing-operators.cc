// SPDX-License-Identifier: GPL-2.0-only

// The operators that read or write at indices, and TopK.

#include "ns3/coded-edge-operator.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <span>
#include <utility>
#include <vector>

namespace ns3::codededge::graph
{

namespace
{

/// For each entry of `indices`, the offset in `data` at which that entry is the index of `axis`.
std::vector<size_t>
LocateElements(const View& data, size_t axis, const View& indices)
{
    Shape strides = GetStrides(data.shape);
    const int64_t stride = std::exchange(strides[axis], 0);
    std::vector<size_t> offsets = GetOffsets(indices.shape, strides);
    for (size_t i = 0; i < offsets.size(); ++i)
    {
        offsets[i] +=
            stride * ResolveIndex(ToInteger(indices.values[i]), data.shape[axis], "index");
    }
    return offsets;
}

/// Adds a step whose inputs are the data, the indices along `axis`, and any updates.
Value
AddElementStep(const std::vector<Value>& inputs, size_t axis, const Shape& shape, Compute compute)
{
    const Value& data = inputs[0];
    const Value& indices = inputs[1];
    Require(indices.shape.size() == data.shape.size() && inputs.back().shape == indices.shape,
            "its indices of {} do not fit its other inputs",
            FormatShape(indices.shape));
    std::vector<size_t> axes;
    for (size_t other = 0; other < data.shape.size(); ++other)
    {
        Require(other == axis || indices.shape[other] <= data.shape[other],
                "its indices of {} are larger than its data of {}",
                FormatShape(indices.shape),
                FormatShape(data.shape));
        const bool isAligned = other != axis && indices.shape[other] == data.shape[other];
        axes.push_back(isAligned ? other : Operand::MIXED);
    }
    std::vector<Operand> operands;
    operands.reserve(inputs.size());
    for (const Value& input : inputs)
    {
        operands.push_back({input, axes});
    }
    Value result = data.program->Add(shape, data.type, operands, 0, std::move(compute));
    if (indices.isPrivate)
    {
        data.program->RecordLookUp(result, data, axis, indices);
    }
    return result;
}

Value
GatherElements(const Value& data, size_t axis, const Value& indices)
{
    const auto compute = [axis](std::span<const View> in, const Shape&, double* out) {
        for (const size_t offset : LocateElements(in[0], axis, in[1]))
        {
            *out++ = in[0].values[offset];
        }
    };
    return AddElementStep({data, indices}, axis, indices.shape, compute);
}

Value
ScatterElements(const Call& call, const std::vector<Value>& inputs, size_t axis)
{
    double (*const reductions[])(double, double) = {[](double, double y) { return y; },
                                                    [](double x, double y) { return x + y; },
                                                    [](double x, double y) { return x * y; },
                                                    fmax,
                                                    fmin};
    const auto reduce =
        reductions[call.GetChoice("reduction", {"none", "add", "mul", "max", "min"})];
    const auto compute = [axis, reduce](std::span<const View> in, const Shape&, double* out) {
        std::ranges::copy(in[0].values, out);
        const double* update = in[2].values.data();
        for (const size_t offset : LocateElements(in[0], axis, in[1]))
        {
            out[offset] = reduce(out[offset], *update++);
        }
    };
    return AddElementStep(inputs, axis, inputs[0].shape, compute);
}

/// The operands of GatherND or ScatterND, flattened for a gather or scatter along axis 1.
struct FlatIndexing
{
    Value data;    ///< groups x slices x the entries of a slice
    Value indices; ///< groups x tuples x 1
    Shape shape;   ///< of the selected slices, before flattening

    /// @param batchRank the number of leading axes that data and indices share
    FlatIndexing(const Call& call, size_t batchRank)
        : data(call[0]),
          indices(call[1])
    {
        const size_t last = ResolveIndex(-1, indices.shape.size());
        const size_t end = batchRank + indices.shape[last];
        Require(batchRank <= last && end <= data.shape.size() &&
                    SliceShape(data.shape, 0, batchRank) == SliceShape(indices.shape, 0, batchRank),
                "its indices of {} do not fit its data of {}",
                FormatShape(indices.shape),
                FormatShape(data.shape));
        shape = SliceShape(indices.shape, 0, last);
        shape.append_range(SliceShape(data.shape, end));
        const auto flatten = [sizes = SliceShape(data.shape, batchRank, end)](const Line& tuple,
                                                                              Line& to) {
            size_t index = 0;
            for (size_t i = 0; i < sizes.size(); ++i)
            {
                index = index * sizes[i] + ResolveIndex(ToInteger(tuple[i]), sizes[i], "index");
            }
            to[0] = static_cast<double>(index);
        };
        indices = MergeAxes(MapAlongAxis(indices, last, 1, flatten, 0, INT64), batchRank, last);
        data = MergeAxes(data, batchRank, end);
    }

    /// Reshapes to 3 axes, which are split before axis `first` and before axis `second`.
    static Value MergeAxes(const Value& x, size_t first, size_t second)
    {
        return Reshape(x,
                       {static_cast<int64_t>(CountEntries(x.shape, 0, first)),
                        static_cast<int64_t>(CountEntries(x.shape, first, second)),
                        static_cast<int64_t>(CountEntries(x.shape, second))});
    }

    /// An index for each entry of each slice.
    Value ExpandIndices() const
    {
        return Expand(indices, {1, 1, data.shape[2]});
    }
};

/// Whether each tuple of constant indices starts with its own index along their first axis.
bool
IndexesOwnSample(const Call& call)
{
    const Shape& shape = call[1].shape;
    if (call[1].isPrivate || shape.size() < 2 || shape[0] != call[0].shape[0] || shape.back() == 0)
    {
        return false;
    }
    const std::vector<double>& tuples = call.Read(1);
    for (size_t i = 0; i < tuples.size(); i += shape.back())
    {
        if (const size_t sample = i / CountEntries(shape, 1);
            tuples[i] != static_cast<double>(sample))
        {
            return false;
        }
    }
    return true;
}

Value
GatherNd(Call& call)
{
    size_t batchRank = ResolveIndex(call.GetInteger("batch_dims", 0), call[0].shape.size());
    // Transformers index their masks by sample and key. That does not mix the samples.
    if (batchRank == 0 && call[0].batch && IndexesOwnSample(call))
    {
        const Shape& shape = call[1].shape;
        call.inputs[1] = TakeRange(call[1], shape.size() - 1, 1, shape.back() - 1);
        batchRank = 1;
    }
    const FlatIndexing flat(call, batchRank);
    return Reshape(batchRank == 0 ? LookUp(flat.data, 1, flat.indices)
                                  : GatherElements(flat.data, 1, flat.ExpandIndices()),
                   flat.shape);
}

Value
ScatterNd(Call& call)
{
    const FlatIndexing flat(call, 0);
    const Value indices = flat.ExpandIndices();
    return Reshape(ScatterElements(call, {flat.data, indices, Reshape(call[2], indices.shape)}, 1),
                   call[0].shape);
}

Value
Scatter(Call& call)
{
    return ScatterElements(call, {call[0], call[1], call[2]}, call.GetAxis(0));
}

/// Always sorts. Of equal entries the first wins.
Value
TopK(Call& call)
{
    const size_t axis = call.GetAxis(-1);
    const int64_t count = call.GetInteger("k", -1, 1);
    Require(count >= 0 && count <= call[0].shape[axis],
            "k is {}, for an axis of size {}",
            count,
            call[0].shape[axis]);
    const double sign = call.GetFlag("largest", true) ? -1 : 1;
    const auto sort = [sign](const Line& from, Line& to) {
        std::vector<std::pair<double, size_t>> keys(from.size());
        for (size_t i = 0; i < from.size(); ++i)
        {
            keys[i] = {std::isnan(from[i]) ? HUGE_VAL : sign * from[i], i};
        }
        std::partial_sort(keys.begin(), keys.begin() + std::ssize(to), keys.end());
        for (size_t i = 0; i < to.size(); ++i)
        {
            to[i] = static_cast<double>(keys[i].second);
        }
    };
    call.laterOutputs = {MapAlongAxis(call[0], axis, count, sort, 0, INT64)};
    return GatherElements(call[0], axis, call.laterOutputs[0]);
}

} // namespace

Operators
GetIndexingOperators()
{
    return {
        {"Gather", {[](Call& c) { return LookUp(c[0], c.GetAxis(0), c[1]); }, "axis"}},
        {"GatherElements",
         {[](Call& c) { return GatherElements(c[0], c.GetAxis(0), c[1]); }, "axis"}},
        {"GatherND", {GatherNd, "batch_dims"}},
        {"Scatter", {Scatter, "axis"}},
        {"ScatterElements", {Scatter, "axis reduction"}},
        {"ScatterND", {ScatterNd, "reduction"}},
        {"TopK", {TopK, "axis k largest sorted"}},
    };
}

} // namespace ns3::codededge::graph
