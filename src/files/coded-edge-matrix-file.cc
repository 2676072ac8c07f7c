// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-matrix-file.h"

#include "ns3/coded-edge-array-file.h"
#include "ns3/coded-edge-cell.h"
#include "ns3/coded-edge-column-match.h"
#include "ns3/coded-edge-column-name.h"
#include "ns3/coded-edge-data-files.h"
#include "ns3/coded-edge-input-file.h"
#include "ns3/coded-edge-matrix-formats.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <format>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

std::optional<ArrayFile>
LoadOptionalFile(const DataFile& file)
{
    return file.path.empty() ? std::nullopt : std::optional(ArrayFile::Load(file));
}

Array
ParseWithoutIndex(const ArrayFile& file, Reading& reading)
{
    Array array = file.Parse(reading);
    file.SkipIndex(array, reading);
    return array;
}

void
FitInputs(Array& x, const ArrayFile& file, const Axes& sample, Reading& reading)
{
    const bool isDecimalColumn = x.hasDecimalCommas && x.header.empty();
    FitAxes(x, sample, reading);
    if (isDecimalColumn && x.values.GetCols() > 1)
    {
        reading.RequireConfirmation(std::format("{}: is ambiguous: it may be one x with decimal "
                                                "commas, or two that must be transposed; {}",
                                                file.path,
                                                file.SuggestOption("Decimal")));
    }
}

/// One input of a model, with a row for each user.
RealMatrix
ReadModelInput(const ArrayFile& file, const NamedTensor& input)
{
    return Reading::Resolve([&](Reading& reading) {
        Array x = ParseWithoutIndex(file, reading);
        SkipLabels(x, {}, false, reading);
        if (input.CountEntries() == 1 && x.shape.size() == 1) // a scalar for each user
        {
            x.values.Resize(x.shape[0], 1);
        }
        FitInputs(x, file, {input.shape.begin(), input.shape.end()}, reading);
        Require(x.values.GetCols() == input.CountEntries(),
                "{} has {}, but the model takes {}; put one user's input, flattened, in each "
                "row, or specify with --batchAxis which axis counts samples, if any{}",
                x.source,
                FormatCount(x.values.GetCols(), "column"),
                FormatCount(input.CountEntries(), "value"),
                SuggestSelection(x, input.CountEntries()));
        return Reading::Result{std::move(x.values)};
    })[0];
}

/// All inputs of a model, concatenated in a row for each user.
RealMatrix
ReadModelInputs(ArrayFile file, const LayeredModel& model)
{
    const std::vector<NamedTensor>& inputs = model.inputTensors;
    if (inputs.size() <= 1)
    {
        const NamedTensor input = inputs.empty() ? NamedTensor{"", {model.inputs}} : inputs[0];
        file.inputName = input.name;
        return ReadModelInput(file, input);
    }
    Require(IsZip(file.bytes) && file.selection.empty(),
            "{}: the model has {} inputs, so it takes a whole .npz file with an array for each, "
            "such as {} and {}",
            file.path,
            inputs.size(),
            QuoteString(inputs[0].name),
            QuoteString(inputs[1].name));
    RealMatrix rows;
    size_t firstColumn = 0;
    for (const NamedTensor& input : inputs)
    {
        file.selection = input.name;
        const RealMatrix part = ReadModelInput(file, input);
        if (firstColumn == 0)
        {
            RequireArraySize({part.GetRows(), model.inputs}, file.path);
            rows.Resize(part.GetRows(), model.inputs);
        }
        Require(part.GetRows() == rows.GetRows(),
                "{}: {} is for {}, but {} is for {}; the users are the first axis of each array",
                file.path,
                QuoteString(inputs[0].name),
                FormatCount(rows.GetRows(), "user"),
                QuoteString(input.name),
                part.GetRows());
        for (size_t row = 0; row < rows.GetRows(); ++row)
        {
            std::copy_n(part[row], part.GetCols(), rows[row] + firstColumn);
        }
        firstColumn += part.GetCols();
    }
    return rows;
}

/// The shape of an array that determines free sizes. No model's shape can resolve an ambiguity
/// then.
std::vector<size_t>
ReadArrayShape(const ArrayFile& file)
{
    Reading reading;
    const Array array = file.Parse(reading);
    Require(array.indexEvidence != IndexEvidence::STRONG, "{}", file.DescribeAmbiguousIndex(array));
    for (size_t column = 0; column < array.values.GetCols() && !array.header.empty(); ++column)
    {
        const std::string name = array.GetName(column);
        Require(array.isSelected || !(IsLabelName(name) || IsTimeName(name)),
                "{0}: {1} is ambiguous: it may be a label or data; select the columns as {0}:NAMES",
                file.path,
                array.DescribeColumn(column));
    }
    return {array.shape.begin(), array.shape.end()};
}

Payload
MakeModelPayload(LayeredModel model, std::optional<ArrayFile> file)
{
    RealMatrix inputs = file ? ReadModelInputs(std::move(*file), model) : RealMatrix();
    return {.model = {}, .layered = std::move(model), .inputs = std::move(inputs)};
}

} // namespace

Payload
ReadOnnxPayload(const std::string& modelPath, const DataFile& inputs, OnnxOptions options)
{
    std::optional<ArrayFile> file = LoadOptionalFile(inputs);
    if (file)
    {
        options.getArrayShape = [&file](const std::string& name) {
            file->inputName = name;
            return ReadArrayShape(*file);
        };
    }
    LayeredModel model = ReadOnnx(modelPath, options);
    return MakeModelPayload(std::move(model), std::move(file));
}

Payload
ReadPayload(const DataFile& matrix, const DataFile& inputs, std::optional<LayeredModel> layered)
{
    if (layered)
    {
        return MakeModelPayload(std::move(*layered), LoadOptionalFile(inputs));
    }
    const std::optional<ArrayFile> wFile = LoadOptionalFile(matrix);
    const std::optional<ArrayFile> xFile = LoadOptionalFile(inputs);
    auto [model, inputRows] = Reading::Resolve([&](Reading& reading) {
        Array w = wFile ? ParseWithoutIndex(*wFile, reading) : Array();
        w.Squeeze();
        Array x = xFile ? ParseWithoutIndex(*xFile, reading) : Array();
        SkipLabels(w, x, true, reading);
        SkipLabels(x, w, false, reading);
        if (xFile && wFile)
        {
            FitInputs(x, *xFile, {w.values.GetCols()}, reading);
            MatchColumnsByName(w, x, reading);
            RequireSameWidth(w, x);
        }
        else if (x.shape.size() > 2)
        {
            FitAxes(x, {x.values.GetCols()}, reading);
        }
        return Reading::Result{std::move(w.values), std::move(x.values)};
    });
    return {.model = std::move(model), .layered = {}, .inputs = std::move(inputRows)};
}

RealMatrix
ReadMatrix(const std::string& path, const TableFormat& format)
{
    const ArrayFile file = ArrayFile::Load({.path = path, .option = "", .format = format});
    return Reading::Resolve([&](Reading& reading) {
        Array array = file.Parse(reading);
        if (array.indexEvidence != IndexEvidence::EXCLUDED && array.isText && !array.isSelected &&
            array.values.GetCols() > 1 && IsOneOf(array.GetName(0), {"id", "index"}))
        {
            array.indexEvidence = IndexEvidence::STRONG;
        }
        file.SkipIndex(array, reading);
        if (array.shape.size() > 2)
        {
            reading.AddDiagnostic(std::format("{}: read its {} as {}, in row-major order",
                                              array.source,
                                              DescribeAxes(array.shape),
                                              FormatCount(array.shape[0], "row")));
        }
        return Reading::Result{std::move(array.values)};
    })[0];
}

} // namespace ns3::codededge
