// SPDX-License-Identifier: GPL-2.0-only

// Reads numbers from JSON: nested lists, lists under keys, a list of records, or JSON Lines.

#include "ns3/coded-edge-cell.h"
#include "ns3/coded-edge-column-name.h"
#include "ns3/coded-edge-json.h"
#include "ns3/coded-edge-limits.h"
#include "ns3/coded-edge-matrix-formats.h"
#include "ns3/coded-edge-selection.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <format>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ns3::codededge
{

namespace
{

/// Parses one document, or JSON Lines as a list.
Json
ParseJsonDocuments(std::string_view text, const std::string& file)
{
    constexpr size_t MAX_KEYS = 20'000;
    // Estimates the size of the tree before it is built, in units of one number.
    uint64_t cost = std::ranges::count(text, ',');
    for (const char c : {'[', '{', '"', '\n'})
    {
        cost += (c == '\n' ? 1 : 3) * std::ranges::count(text, c);
    }
    Require(cost <= limits::MATRIX_ENTRIES,
            "{}: is past the limit of {} entries; save it as .npy",
            file,
            limits::MATRIX_ENTRIES);
    const size_t lineEnd = text.find('\n');
    if (text.find_first_not_of(" \t\r\n", lineEnd) == std::string_view::npos ||
        !Json::accept(text.substr(0, lineEnd)))
    {
        return ParseJson(std::string(text), file, MAX_KEYS);
    }
    Json records = Json::array();
    for (const std::string& line : SplitString(text, '\n'))
    {
        if (line.find_first_not_of(" \t\r") != std::string::npos)
        {
            records.push_back(ParseJson(line, file, MAX_KEYS));
        }
    }
    return records;
}

/// The values under one path of keys: one, or one for each record.
struct JsonField
{
    std::vector<const Json*> values;
    size_t recordCount = 0; ///< 0 outside a list of records
};

struct JsonFields
{
    std::vector<std::string> names; ///< keys joined by periods, in the order of the file
    std::map<std::string, JsonField> byName;

    void Add(const Json& value, const std::string& name, size_t recordCount)
    {
        if (value.is_object())
        {
            for (const auto& [key, member] : value.items())
            {
                Add(member, name.empty() ? key : std::format("{}.{}", name, key), recordCount);
            }
        }
        else if (recordCount == 0 && value.is_array() && !value.empty() && value[0].is_object())
        {
            for (const Json& record : value)
            {
                Add(record, name, value.size());
            }
        }
        else
        {
            if (!byName.contains(name))
            {
                names.push_back(name);
            }
            byName[name].values.push_back(&value);
            byName[name].recordCount = recordCount;
        }
    }
};

std::optional<double>
ToNumber(const Json& value)
{
    if (value.is_boolean())
    {
        return value.get<bool>() ? 1 : 0;
    }
    if (value.is_string())
    {
        return ParseCell(value.get_ref<const std::string&>(), '.');
    }
    return value.is_number() ? std::optional(value.get<double>()) : std::nullopt;
}

bool
ContainsNumber(const Json* value)
{
    const auto containsNumber = [](const Json& item) { return ContainsNumber(&item); };
    return value->is_array() ? std::ranges::any_of(*value, containsNumber)
                             : ToNumber(*value).has_value();
}

/// Copies the numbers of nested lists to `output` in row-major order, and advances it.
void
CopyNumbers(const Json& value, const Array& array, size_t axis, double*& output)
{
    const bool isLeaf = axis == array.shape.size();
    Require(isLeaf ? !value.is_array() : value.is_array() && value.size() == array.shape[axis],
            "{}: is ragged: its lists differ in length or depth",
            array.source);
    if (!isLeaf)
    {
        for (const Json& item : value)
        {
            CopyNumbers(item, array, axis + 1, output);
        }
        return;
    }
    const std::optional<double> number = ToNumber(value);
    if (!number ||
        (!value.is_number_float() && std::isfinite(*number) && std::abs(*number) >= 0x1p53))
    {
        throw Error(std::format("{}: value {} is {}, which {}",
                                array.source,
                                output - array.values[0] + 1,
                                QuoteString(value.dump()),
                                number ? "is an integer past 2^53" : "is not a number"));
    }
    *output++ = *number;
}

Array
ToArray(const JsonFields& fields, const std::string& name, const std::string& file)
{
    const JsonField& field = fields.byName.at(name);
    Require(field.values.size() == std::max<size_t>(field.recordCount, 1),
            "{}: not every record has {}",
            file,
            QuoteString(name));
    Axes shape(field.recordCount > 0 ? 1 : 0, field.recordCount);
    for (const Json* list = field.values[0]; list && list->is_array();
         list = list->empty() ? nullptr : &list->front())
    {
        shape.push_back(list->size());
    }
    Array array = MakeArray(shape, name.empty() ? file : file + ":" + name);
    array.caption = name;
    double* output = array.values[0];
    for (const Json* value : field.values)
    {
        CopyNumbers(*value, array, field.recordCount > 0 ? 1 : 0, output);
    }
    return array;
}

/// Records such as {"label": 7, "a": 2.5} are rows, with a column for each key.
Array
JoinRecords(const JsonFields& fields,
            const std::vector<size_t>& columns,
            size_t rowCount,
            const std::string& file)
{
    Array array = MakeArray({rowCount, columns.size()}, file);
    array.header = fields.names;
    array.fileColumns = columns;
    for (size_t i = 0; i < columns.size(); ++i)
    {
        const Array column = ToArray(fields, fields.names[columns[i]], file);
        Require(column.shape.size() == 1,
                "{}: is a list in each record, not a number",
                column.source);
        for (size_t row = 0; row < rowCount; ++row)
        {
            array.values[row][i] = column.values[0][row];
        }
    }
    return array;
}

} // namespace

bool
IsJsonArray(std::string_view text)
{
    constexpr const char* WHITESPACE = " \t\r\n";
    const size_t first = text.find_first_not_of(WHITESPACE);
    if (first == std::string_view::npos || (text[first] != '[' && text[first] != '{'))
    {
        return false;
    }
    // A table may start with a title such as [ms] or [2024 run], and JSON may be truncated.
    const std::string_view rest = text.substr(first + 1);
    const std::string_view line = rest.substr(0, rest.find_first_of("\r\n"));
    const char last = text[text.find_last_not_of(WHITESPACE)];
    return last == ']' || last == '}' || line.find_first_of("[{\"") == 0 ||
           line.find_first_not_of("0123456789+-.eE, \t") == std::string_view::npos;
}

Array
ParseJsonArray(std::string_view text,
               const std::string& file,
               std::string& selection,
               Reading& reading)
{
    const Json document = ParseJsonDocuments(text, file);
    JsonFields fields;
    fields.Add(document, "", 0);
    if (std::ranges::all_of(fields.names, IsInteger)) // a writer that sorts keys puts 10 before 2
    {
        std::ranges::sort(fields.names, {}, [](const std::string& name) {
            return ParseReal(name);
        });
    }
    std::vector<size_t> numericFields;
    std::vector<std::string> numericNames;
    std::string units;
    bool hasLists = false;
    for (size_t i = 0; i < fields.names.size(); ++i)
    {
        const std::string& name = fields.names[i];
        const std::vector<const Json*>& values = fields.byName[name].values;
        if (std::ranges::any_of(values, ContainsNumber) ||
            std::ranges::all_of(values, &Json::is_null) || name.empty() || IsDurationName(name))
        {
            numericFields.push_back(i);
            numericNames.push_back(name);
            hasLists = hasLists || values[0]->is_array();
        }
        else if (ContainsWord(name, {"unit", "units"}))
        {
            for (const Json* value : values)
            {
                units += units.contains(value->dump()) ? "" : "\nunit " + value->dump();
            }
        }
    }
    Require(!numericFields.empty(), "{}: holds no numbers", file);

    Array array;
    if (document.is_array() && !hasLists)
    {
        const bool isSelected = !selection.empty();
        array = JoinRecords(fields,
                            isSelected
                                ? SelectColumns(fields.names, fields.names.size(), selection, file)
                                : numericFields,
                            document.size(),
                            file);
        array.isSelected = isSelected;
        selection.clear();
        if (!isSelected && fields.names.size() > 1)
        {
            reading.AddDiagnostic(file + ": read the keys " + FormatNames(numericNames) +
                                  " as columns");
        }
    }
    else if (fields.names == std::vector<std::string>{""})
    {
        array = ToArray(fields, "", file);
    }
    else
    {
        Require(!selection.empty() || hasLists || numericFields.size() == 1,
                "{}: has keys where lists should be; in pandas, write it with orient='values'",
                file);
        array = ToArray(fields, numericNames[SelectArray(numericNames, selection, file)], file);
        if (array.caption == "data" && document.contains("columns") && // pandas' orient="split"
            document["columns"].size() == array.values.GetCols())
        {
            for (const Json& name : document["columns"])
            {
                array.header.push_back(name.is_string() ? name.get<std::string>() : name.dump());
            }
        }
    }
    array.caption += units;
    return array;
}

} // namespace ns3::codededge
