// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-array-file.h"

#include "ns3/coded-edge-fixed-point.h"
#include "ns3/coded-edge-input-file.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-matrix-formats.h"
#include "ns3/coded-edge-selection.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cctype>
#include <cstddef>
#include <filesystem>
#include <format>
#include <string>
#include <system_error>

namespace ns3::codededge
{

namespace
{

/// @param[in,out] selection is left with the columns that remain to be selected
Array
ParseAnyFormat(const ArrayFile& file, std::string& selection, Reading& reading)
{
    if (IsNpy(file.bytes))
    {
        return ParseNpy(file.bytes, file.path);
    }
    if (IsZip(file.bytes))
    {
        return ParseNpz(file, selection);
    }
    if (IsMatFile(file.bytes))
    {
        Array array = ParseMatFile(file.bytes, file.path, selection);
        if (file.selection.empty())
        {
            reading.AddDiagnostic(array.source + ": read the file's only numeric array");
        }
        return array;
    }
    if (IsOnnxTensor(file.bytes, file.path))
    {
        return ParseOnnxTensor(file.bytes, file.path);
    }
    const std::string text = DecodeText(file.bytes, file.path);
    if (IsJsonArray(text))
    {
        return ParseJsonArray(text, file.path, selection, reading);
    }
    if (IsOctaveText(text))
    {
        return ParseOctaveText(text, file.path, selection);
    }
    selection.clear();
    return ParseTextMatrix(text, file, reading);
}

} // namespace

std::string
GetDataFilePath(const std::string& path)
{
    std::error_code error;
    for (size_t end = path.size(); end != std::string::npos && end > 0;
         end = path.rfind(':', end - 1))
    {
        const auto status = std::filesystem::status(path.substr(0, end), error);
        if (std::filesystem::exists(status) && !std::filesystem::is_directory(status))
        {
            return path.substr(0, end);
        }
    }
    return path;
}

ArrayFile
ArrayFile::Load(const DataFile& file)
{
    const std::string path = GetDataFilePath(file.path);
    Require(file.path != path + ":", "{}: a name must follow the colon", file.path);
    const char mark = file.format.decimal.value_or('.');
    Require(mark == '.' || mark == ',', "{}: the decimal mark must be '.' or ','", path);
    return {.path = path,
            .selection = file.path.substr(std::min(path.size() + 1, file.path.size())),
            .option = file.option,
            .format = file.format,
            .bytes = ReadFile(path, limits::DATA_FILE_BYTES)};
}

ArrayFile
ArrayFile::LoadTrace(const DataFile& file, const std::string& unit)
{
    Require(unit.empty() || unit == "auto" || ParseTimeUnit(unit) != TimeUnit::NONE,
            "{} is not a unit of time; use ns, us, ms, s, min or h",
            QuoteString(unit));
    ArrayFile trace = Load(file);
    trace.isTrace = true;
    trace.specifiedUnit = ParseTimeUnit(unit);
    return trace;
}

Array
ArrayFile::Parse(Reading& reading) const
{
    std::string columns = selection;
    Array array = ParseAnyFormat(*this, columns, reading);
    if (!columns.empty())
    {
        array.Squeeze();
        array.KeepColumns(
            SelectColumns(array.header, array.values.GetCols(), columns, array.source));
        array.isSelected = true;
    }
    if (!option.empty()) // a script may pass one TableFormat for files of any kind
    {
        Require(array.isText || (!format.header && !format.decimal),
                "{} would have no effect: {} is not delimited text",
                GetOptionName(format.header ? "Header" : "Decimal"),
                path);
        Require(!array.isSelected || !format.index,
                "{} would have no effect: the columns of {} are selected",
                GetOptionName("Index"),
                path);
        if (!array.isText && format.index == true)
        {
            array.Squeeze();
            array.SkipColumns({0}, "an index", reading);
        }
    }
    if (format.index == false)
    {
        array.indexEvidence = IndexEvidence::EXCLUDED;
    }
    if (!isTrace)
    {
        RequireFinite(array.values, array.source.c_str());
    }
    return array;
}

void
ArrayFile::SkipIndex(Array& array, Reading& reading) const
{
    if (array.indexEvidence < IndexEvidence::WEAK)
    {
        return;
    }
    const bool isWeak = array.indexEvidence == IndexEvidence::WEAK;
    const std::string message = DescribeAmbiguousIndex(array);
    if (reading.Choose({.message = message, .hasDefault = isWeak}))
    {
        array.SkipColumns({0}, "an index", reading);
        if (isWeak)
        {
            reading.RequireConfirmation(message);
        }
    }
}

std::string
ArrayFile::DescribeAmbiguousIndex(const Array& array) const
{
    return path + ": " + array.DescribeColumn(0) + " is ambiguous: it may be an index or data; " +
           SuggestOption("Index");
}

std::string
ArrayFile::GetOptionName(std::string member) const
{
    if (option.empty())
    {
        member[0] = static_cast<char>(std::tolower(member[0]));
        return "TableFormat::" + member;
    }
    return "--" + option + member;
}

std::string
ArrayFile::SuggestOption(const std::string& member) const
{
    const std::string name = GetOptionName(member);
    if (member == "Unit")
    {
        return option.empty() ? "specify the unit" : "specify " + name + "=ns, us, ms, s, min or h";
    }
    if (option.empty())
    {
        return "specify " + name;
    }
    return member == "Decimal" ? std::format("specify {0}=comma or {0}=point", name)
                               : std::format("specify {0}=yes or {0}=no", name);
}

} // namespace ns3::codededge
