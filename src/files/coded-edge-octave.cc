// SPDX-License-Identifier: GPL-2.0-only

// Reads the text format of Octave's save.

#include "ns3/coded-edge-cell.h"
#include "ns3/coded-edge-matrix-formats.h"
#include "ns3/coded-edge-selection.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>

namespace ns3::codededge
{

namespace
{

/// The rest of the first line that starts with "# key: ".
std::string_view
GetOctaveField(std::string_view text, const std::string& key)
{
    const size_t start = text.find("# " + key + ": ");
    text.remove_prefix(start == std::string_view::npos ? text.size() : start + key.size() + 4);
    text = text.substr(0, text.find_first_of("\r\n"));
    return text.substr(0, text.find_last_not_of(" \t") + 1);
}

} // namespace

bool
IsOctaveText(std::string_view text)
{
    if (!text.starts_with('#') || GetOctaveField(text, "name").empty())
    {
        return false;
    }
    const std::string_view type = GetOctaveField(text, "type");
    return text.starts_with("# Created by Octave") || type.ends_with("matrix") ||
           type.ends_with("scalar");
}

Array
ParseOctaveText(std::string_view text, const std::string& file, std::string& selection)
{
    Require(text.find("# name: ") == text.rfind("# name: "),
            "{}: has a second variable; save one matrix per file",
            file);
    const std::string name(GetOctaveField(text, "name"));
    SelectArray({name}, selection, file);
    const std::string_view type = GetOctaveField(text, "type");
    const std::string_view rank = GetOctaveField(text, "ndims");
    const bool isColumnMajor = !rank.empty();
    const bool isDense =
        type.starts_with("int") || type.starts_with("uint") ||
        IsOneOf(type, {"matrix", "scalar", "float matrix", "float scalar", "bool matrix", "bool"});
    Require(isDense && (!isColumnMajor || rank == "2"),
            "{}: its {} is not a dense matrix of two dimensions; save it as CSV",
            file,
            QuoteString(type));

    uint64_t rowCount = ParseCount(GetOctaveField(text, "rows")).value_or(1);
    uint64_t columnCount = ParseCount(GetOctaveField(text, "columns")).value_or(1);
    text.remove_prefix(text.rfind('#'));
    std::istringstream body{
        std::string(text.substr(std::min(text.find_first_of("\r\n"), text.size())))};
    if (isColumnMajor) // the body starts with the size
    {
        body >> rowCount >> columnCount;
    }
    Require(RequireArraySize({rowCount, columnCount}, file) <= text.size(),
            "{}: truncated data",
            file);
    Array array = MakeArray({rowCount, columnCount}, file + ":" + name);
    array.caption = name;
    size_t count = 0;
    for (std::string word; body >> word; ++count)
    {
        const std::optional<double> value = ParseCell(word, '.');
        Require(value.has_value(), "{}: value {} is not a number", file, count + 1);
        if (count < rowCount * columnCount)
        {
            array.values[0][isColumnMajor ? count % rowCount * columnCount + count / rowCount
                                          : count] = *value;
        }
    }
    Require(count == rowCount * columnCount,
            "{}: has {}, but declares the size {} x {}",
            file,
            FormatCount(count, "number"),
            rowCount,
            columnCount);
    return array;
}

} // namespace ns3::codededge
