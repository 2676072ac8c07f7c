// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/coded-edge-settings.h"

#include "ns3/coded-edge-ns3-options.h"
#include "ns3/coded-edge-setting-row.h"
#include "ns3/coded-edge-setting-values.h"
#include "ns3/coded-edge-text.h"

#include <algorithm>
#include <cstdint>
#include <format>
#include <initializer_list>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace ns3::codededge
{

namespace
{

const SettingRow&
GetSettingRow(const std::string& name)
{
    if (const SettingRow* row = FindSettingRow(name))
    {
        return *row;
    }
    const auto nearest = std::ranges::min_element(GetSettingRows(), {}, [&](const SettingRow& row) {
        return CountEdits(name, row.name);
    });
    Require(!name.contains("::"),
            "there is no such option; --PrintTypeIds and --PrintAttributes list those of ns-3");
    throw Error(std::format("there is no such option; the nearest name is {}", nearest->name));
}

void
ValidateValue(const SettingRow& row, const std::string& text)
{
    if (row.IsFile())
    {
        Require(!text.empty(), "expected a file name");
    }
    else if (!row.IsDefault(text))
    {
        const bool isList = row.type.kind == ValueType::Kind::LIST;
        for (const std::string& element : isList ? SplitString(text, ',') : std::vector{text})
        {
            row.type.parse(element);
        }
        Scenario scenario;
        Rates rates;
        row.Assign(text, scenario, rates);
    }
}

} // namespace

Settings::Settings(std::initializer_list<Entry> entries)
{
    for (const Entry& entry : entries)
    {
        Set(entry.name, entry.text);
    }
}

void
Settings::Set(const std::string& name, const std::string& text)
{
    CallWithErrorContext(QuoteString(name + "=" + text),
                         [&] { Add({.name = name, .text = text}); });
}

void
Settings::Set(const std::string& name, double value)
{
    Set(name, FormatExact(value));
}

void
Settings::Add(Entry entry)
{
    const SettingRow* row = IsNs3Option(entry.name) ? nullptr : &GetSettingRow(entry.name);
    const std::optional<ValueList> sweep = ParseSweep(entry.name, entry.text);
    for (const std::string& text : sweep ? sweep->texts : std::vector{entry.text})
    {
        if (row != nullptr)
        {
            ValidateValue(*row, text);
        }
        else
        {
            ValidateNs3Option(entry.name, text);
        }
    }
    Erase(entry.name);
    m_entries.push_back(std::move(entry));
}

void
Settings::Erase(const std::string& name)
{
    std::erase_if(m_entries, [&](const Entry& entry) { return entry.name == name; });
}

void
Settings::Update(const Settings& overrides)
{
    for (const Entry& added : overrides.ListSpecified())
    {
        std::erase_if(m_entries, [&](const Entry& entry) {
            return !entry.isFromCommandLine &&
                   (Excludes(added.name, entry.name) || Excludes(entry.name, added.name));
        });
    }
    for (const Entry& entry : overrides.m_entries)
    {
        Erase(entry.name);
        m_entries.push_back(entry);
    }
}

bool
Settings::IsSpecified(const std::string& name) const
{
    const auto entry = std::ranges::find(m_entries, name, &Entry::name);
    const SettingRow* row = FindSettingRow(name);
    Require(row != nullptr || name.contains("::") || IsNs3Option(name),
            "there is no setting {}",
            QuoteString(name));
    return entry != m_entries.end() && (row == nullptr || !row->IsDefault(entry->text));
}

std::string
Settings::GetText(const std::string& name) const
{
    if (IsSpecified(name))
    {
        return std::ranges::find(m_entries, name, &Entry::name)->text;
    }
    const SettingRow* row = FindSettingRow(name);
    return row == nullptr ? "" : row->defaultText;
}

std::optional<double>
Settings::GetNumber(const std::string& name) const
{
    const SettingRow& row = GetSettingRow(name);
    Require(!row.IsFile(), "the setting {} is a file name, and not a number", name);
    if (!IsSpecified(name) && (row.defaultText == "auto" || row.defaultText == "none"))
    {
        return std::nullopt;
    }
    return row.type.parse(GetText(name));
}

std::optional<uint32_t>
Settings::GetCount(const std::string& name) const
{
    return GetNumber(name).transform([](double number) { return static_cast<uint32_t>(number); });
}

std::vector<double>
Settings::GetNumbers(const std::string& name) const
{
    const SettingRow& row = GetSettingRow(name);
    Require(row.type.kind == ValueType::Kind::LIST,
            "the setting {} is not a list of numbers",
            name);
    std::vector<double> numbers;
    if (IsSpecified(name))
    {
        for (const std::string& element : SplitString(GetText(name), ','))
        {
            numbers.push_back(row.type.parse(element));
        }
    }
    return numbers;
}

std::string
Settings::GetPath(const std::string& name) const
{
    return IsSpecified(name) ? GetText(name) : "";
}

std::vector<Settings::Entry>
Settings::ListSpecified() const
{
    std::vector<Entry> specified = m_entries;
    std::erase_if(specified, [this](const Entry& entry) { return !IsSpecified(entry.name); });
    return specified;
}

void
RegisterSetting(const std::string& name, double defaultValue, const std::string& help)
{
    Require(FindSettingRow(name) == nullptr && !IsNs3Option(name),
            "RegisterSetting: there is a setting {} already",
            QuoteString(name));
    GetSettingRows().push_back({.name = name,
                                .defaultText = FormatExact(defaultValue),
                                .type = MakeRealType(),
                                .help = help,
                                .scope = SettingRow::Scope::RUN});
}

} // namespace ns3::codededge
