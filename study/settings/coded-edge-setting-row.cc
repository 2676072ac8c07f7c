// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-setting-row.h"

#include "ns3/coded-edge-data-files.h"
#include "ns3/coded-edge-setting-values.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <format>
#include <functional>
#include <optional>
#include <string>
#include <system_error>
#include <type_traits>
#include <variant>
#include <vector>

namespace ns3::codededge
{

namespace
{

template <typename... Visitors>
struct Overloaded : Visitors...
{
    using Visitors::operator()...;
};

bool
IsBuiltInName(const ValueType& type, const std::string& text)
{
    return type.isName != nullptr && type.isName(text);
}

/// A path may contain commas, and so may the columns in FILE:NAME.
bool
IsListOfFiles(const ValueType& type, const std::string& text)
{
    return std::ranges::all_of(SplitString(text, ','), [&](const std::string& path) {
        std::error_code error;
        return IsBuiltInName(type, path) || std::filesystem::exists(GetDataFilePath(path), error);
    });
}

} // namespace

ValueType
MakeCountType(uint64_t min, uint64_t max)
{
    return {.parse = [=](const std::string& text) {
        return static_cast<double>(ToCount(text, min, max));
    }};
}

ValueType
MakeLimitType(uint32_t max)
{
    return {.parse = [=](const std::string& text) {
        return static_cast<double>(text == "all" ? UINT32_MAX : ToCount(text, 1, max));
    }};
}

ValueType
MakeRealType(double min, double max)
{
    return {.parse = [=](const std::string& text) { return ToReal(text, min, max); }};
}

ValueType
MakePositiveType(double (*parse)(const std::string&))
{
    return {.parse = [=](const std::string& text) {
        const double value = parse(text);
        Require(value > 0, "the value must be above 0");
        return value;
    }};
}

ValueType
MakeChoiceType(const std::string& choices)
{
    const auto listChoices = [=] { return SplitString(choices, ' '); };
    return {.parse =
                [=](const std::string& text) {
                    return static_cast<double>(ToChoiceIndex(text, listChoices()));
                },
            .listChoices = listChoices};
}

ValueType
MakeListType(ValueType element)
{
    element.kind = ValueType::Kind::LIST;
    return element;
}

ValueType
MakeSwitchType()
{
    return {.kind = ValueType::Kind::SWITCH, .parse = ToSwitch, .listChoices = [] {
                return SplitString("true false", ' ');
            }};
}

bool
SettingRow::AppliesTo(Program program) const
{
    return scope != (program == Program::RUN ? Scope::OPTIMIZE : Scope::RUN);
}

bool
SettingRow::IsFile() const
{
    return type.parse == nullptr;
}

bool
SettingRow::IsScenarioMember() const
{
    return !std::holds_alternative<std::monostate>(target) &&
           !std::holds_alternative<std::optional<double> Rates::*>(target);
}

bool
SettingRow::IsDefault(const std::string& text) const
{
    if (defaultText == "none" || defaultText == "auto")
    {
        return defaultText == "none" ? IsNone(text) : text == "auto";
    }
    return !ParseSweep(name, text) && type.parse(text) == type.parse(defaultText);
}

std::string
SettingRow::ConvertPaths(const std::string& text,
                         const std::function<std::string(const std::string&)>& convert,
                         bool isList) const
{
    if (IsDefault(text))
    {
        return text;
    }
    const bool isSplit = isList || type.kind == ValueType::Kind::FILE_LIST;
    std::vector<std::string> paths = isSplit ? SplitString(text, ',') : std::vector{text};
    for (std::string& path : paths)
    {
        if (!IsBuiltInName(type, path))
        {
            path = convert(path);
            path.insert(0, IsBuiltInName(type, path) ? "./" : "");
        }
    }
    return JoinStrings(paths, ",");
}

std::string
SettingRow::FormatHelp() const
{
    return type.listChoices ? help + ": " + JoinStrings(type.listChoices(), ", ") : help;
}

void
SettingRow::Assign(const std::string& text, Scenario& scenario, Rates& rates) const
{
    if (name == "deadline" && Quantity(text).number && !Quantity(text).unit.empty())
    {
        rates.deadline = type.parse(text);
        return;
    }
    std::visit(
        Overloaded{[](std::monostate) {},
                   [&](std::optional<double> Rates::* member) { rates.*member = type.parse(text); },
                   [&](std::optional<double> Scenario::* member) {
                       scenario.*member =
                           text == "auto" ? std::nullopt : std::optional(type.parse(text));
                   },
                   [&]<typename Value>(Value Scenario::* member) {
                       using Number = std::conditional_t<std::is_enum_v<Value>, int, double>;
                       scenario.*member = static_cast<Value>(static_cast<Number>(type.parse(text)));
                   }},
        target);
    scenario.Check();
}

std::string
SettingRow::FormatMember(const Scenario& scenario) const
{
    return std::visit(
        Overloaded{[](auto /* other */) { return std::string(); },
                   [&](std::optional<double> Scenario::* member) {
                       return scenario.*member ? FormatExact(*(scenario.*member)) : "auto";
                   },
                   [&]<typename Value>(Value Scenario::* member) {
                       if constexpr (std::is_enum_v<Value>)
                       {
                           return type.listChoices()[static_cast<size_t>(scenario.*member)];
                       }
                       else
                       {
                           return std::format("{}", scenario.*member);
                       }
                   }},
        target);
}

const SettingRow*
FindSettingRow(const std::string& name)
{
    const auto row = std::ranges::find(GetSettingRows(), name, &SettingRow::name);
    return row == GetSettingRows().end() ? nullptr : &*row;
}

SettingRow::Role
GetSettingRole(const std::string& name)
{
    const SettingRow* row = FindSettingRow(name);
    return row != nullptr ? row->role : SettingRow::Role::MEASUREMENT;
}

bool
Excludes(const std::string& name, const std::string& other)
{
    const SettingRow* row = FindSettingRow(name);
    return row != nullptr && std::ranges::contains(SplitString(row->excludes, ' '), other);
}

std::optional<ValueList>
ParseSweep(const std::string& name, const std::string& text)
{
    const SettingRow* row = FindSettingRow(name);
    if (row != nullptr &&
        (row->role == SettingRow::Role::OUTPUT || row->type.kind == ValueType::Kind::LIST ||
         row->type.kind == ValueType::Kind::FILE_LIST))
    {
        return std::nullopt;
    }
    if (row != nullptr && row->IsFile())
    {
        return text.contains(',') && IsListOfFiles(row->type, text)
                   ? std::optional(ValueList{.texts = SplitString(text, ',')})
                   : std::nullopt;
    }
    // An attribute's value may be an address, or a structure in brackets.
    const bool startsWithNumber = text.find_first_of("0123456789+-.") == 0;
    const bool isAddress =
        row == nullptr && (std::ranges::count(text, ':') != 2 || text.contains("::"));
    if (startsWithNumber && text.contains(':') && !isAddress)
    {
        return ValueList::ParseRange(text);
    }
    const bool isServerList = name == "select" && startsWithNumber;
    if (text.contains(',') && !text.contains('{') && !isServerList)
    {
        return ValueList::ParseList(text);
    }
    return std::nullopt;
}

} // namespace ns3::codededge
